"""Every operator's estimate for one pair, on the scale that the threshold cuts into three verdicts."""

from typing import Any

import numpy as np

from probdom.accuracy.estimates import Estimate
from probdom.app.compare.comparison import Comparison
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import THRESHOLD
from probdom.plot.style import (
    INK,
    NEUTRAL,
    SIDE_COLORS,
    Chart,
    Trace,
    axis,
    chart,
    dots,
    label,
    line,
    translucent,
)
from probdom.text import counted

_WRONG = "#D55E00"
_WINNERS = {1: "A", -1: "B", 0: "draw"}
#: Above the operators' rows stand the names of the verdicts and the exact value. Below them is γ's handle.
_VERDICTS_ROW, _EXACT_ROW, _TOP = -1.45, -0.9, -1.75


def operator_chart(comparison: Comparison) -> Chart:
    """A row for each operator. A point's customdata is its operator's name."""
    pair, names = comparison.pair, list(comparison.operators)
    rows = np.arange(len(names), dtype=float)
    bottom, sign = len(names) + 0.1, 1 if pair.maximize else -1
    tracks = np.tile([0, 1, np.nan], len(rows)), rows.repeat(3)
    exact_side = "middle left" if pair.exact > 0.5 else "middle right"
    traces = [
        line(*tracks, "Scale", translucent(NEUTRAL, 0.35), width=1, hoverinfo="skip"),
        line([pair.exact] * 2, [_EXACT_ROW - 0.2, rows[-1] + 0.3], "Exact", INK, width=2, hoverinfo="skip"),
        label(pair.exact, _EXACT_ROW, f" exact {pair.exact:.4f} ", exact_side),
        _names(comparison, rows),
        _marks(comparison, comparison.known, "From the distributions", "diamond-open", 14),
        _marks(comparison, comparison.sampled, f"From {counted(comparison.n, 'sample')}", "circle", 11),
        *_verdict_bars(comparison, sign),
        label(0, _VERDICTS_ROW, f" {_WINNERS[-sign]} is better", "middle right", SIDE_COLORS[sign > 0]),
        label(1, _VERDICTS_ROW, f"{_WINNERS[sign]} is better ", "middle left", SIDE_COLORS[sign < 0]),
        label(0.5, _VERDICTS_ROW, "draw" * (pair.threshold > 0.58), "middle center", NEUTRAL),
        label(pair.threshold, bottom - 0.45, f"γ = {pair.threshold:g}    ", "middle left"),
    ]
    zones = [
        _zone(0, 1 - pair.threshold, SIDE_COLORS[sign > 0]),
        _zone(pair.threshold, 1, SIDE_COLORS[sign < 0]),
    ]
    handle = Handle.for_slider(THRESHOLD, pair.threshold, bottom - 0.45, NEUTRAL, label="Move γ")
    return chart(
        traces,
        520,
        xaxis=axis("Estimate of Pr(A > B)", range=[-0.025, 1.025], showgrid=False, fixedrange=True),
        yaxis={"range": [bottom, _TOP], "visible": False, "fixedrange": True},
        margin={"l": 8, "r": 26, "t": 8, "b": 60},
        showlegend=False,
        shapes=zones,
    ) | {"handles": [handle]}


def _zone(start: float, stop: float, color: str) -> dict[str, Any]:
    place = {"x0": start, "x1": stop, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    return {"type": "rect", "fillcolor": translucent(color, 0.12), "line": {"width": 0}, **place}


def _names(comparison: Comparison, rows: np.ndarray) -> Trace:
    """Each name stands above its row, on the side away from the exact value, where few marks are."""
    wrong = [comparison.is_wrong(found) for found in comparison.sampled.values()]
    texts = []
    for (name, found), is_wrong in zip(comparison.sampled.items(), wrong, strict=True):
        text = f"<b>{name}</b>" if name == comparison.chosen.name else name
        if found.probability is None and found.verdict is not None:
            text += f" says “{_WINNERS[found.verdict]}”"
        texts.append(f" {text}{' ✗' * is_wrong} ")
    x, place = (0, "top right") if comparison.pair.exact >= 0.4 else (1, "top left")
    trace = label(np.full(len(rows), x), rows - 0.06, texts, place)
    trace["textfont"]["color"] = [_WRONG if is_wrong else INK for is_wrong in wrong]
    return trace


def _marks(
    comparison: Comparison, estimates: dict[str, Estimate], title: str, symbol: str, size: int
) -> Trace:
    found = [
        (row, name, one) for row, (name, one) in enumerate(estimates.items()) if one.probability is not None
    ]
    trace = dots(
        [one.probability for *_, one in found], [row for row, *_ in found], title, NEUTRAL, symbol, size
    )
    right = NEUTRAL if "open" in symbol else INK
    trace["marker"]["color"] = [_WRONG if comparison.is_wrong(one) else right for *_, one in found]
    return trace | {"customdata": [name for _, name, _ in found], "hovertemplate": "%{customdata}: %{x:.4f}"}


def _verdict_bars(comparison: Comparison, sign: int) -> list[Trace]:
    """An operator without a probability has no point on the scale, so a bar marks the zone of its verdict."""
    edges = [0, 1 - comparison.pair.threshold, comparison.pair.threshold, 1]
    bars = []
    for row, (name, found) in enumerate(comparison.sampled.items()):
        if found.probability is None and found.verdict is not None:
            zone = 1 + found.verdict * sign
            color = _WRONG if comparison.is_wrong(found) else INK
            across = np.linspace(edges[zone], edges[zone + 1], 9)
            more = {
                "customdata": [name] * len(across),
                "hovertemplate": "Gives a verdict only<extra></extra>",
            }
            bars.append(line(across, np.full(len(across), row), name, color, width=4) | more)
    return bars
