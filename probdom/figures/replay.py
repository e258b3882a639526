"""A race as frames for the player: the fronts of each generation, with ε and DCI beside them."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

from probdom.arrays import Floats
from probdom.experiments.race import Histories
from probdom.figures.fronts import FrontView
from probdom.figures.style import Look, axis, figure, fitting_axis, operator_looks, translucent
from probdom.text import counted

_MOST_FRAMES = 401
_MOST_NUMBERS = 600_000
_HEIGHT = 410


def replay(
    view: FrontView,
    histories: Histories,
    curves: pd.DataFrame | None,
    *,
    spread: bool = False,
    nominal: Callable[[Floats], Floats] | None = None,
    follow: bool = True,
) -> str:
    """JSON for the player: ``front`` and ``curves`` are figures, ``frames`` are updates to the first.

    ``follow`` lets the axes close in with the fronts; otherwise they stay where they end.
    """
    looks = operator_looks(histories)
    shown = _shown_places(histories, 1 + 2 * spread + (nominal is not None))
    by_frame = [[history[place] for history in histories.values()] for place in shown]
    boxes = _closing_in(
        np.array([view.box([front.means for front in fronts]) for fronts in by_frame]), follow
    )
    frames = []
    for fronts, box in zip(by_frame, boxes, strict=True):
        updates = [
            view.coordinates(front.means)
            | (view.spreads(front.means, front.low, front.high) if spread else {})
            for front in fronts
        ]
        if nominal is not None:
            updates += [view.coordinates(nominal(front.x)) for front in fronts]
        beyond = sum(view.beyond(front.means, box) for front in fronts)
        frames.append(
            {
                "generation": fronts[0].generation,
                "data": {key: [update.get(key, []) for update in updates] for key in updates[0]},
                "layout": view.ranges(box),
                "note": f"{counted(beyond, 'solution')} beyond the axes" if beyond else "",
            }
        )
    finals = dict(zip(histories, by_frame[-1], strict=True))
    traces = [
        view.trace(looks[label], front.means) | _bars(view, looks[label], spread)
        for label, front in finals.items()
    ]
    if nominal is not None:
        traces += [
            view.trace(looks[label], nominal(front.x), noise_free=True) for label, front in finals.items()
        ]
    figures = {"front": view.figure(traces, boxes[-1], _HEIGHT)}
    if curves is not None:
        figures["curves"] = _convergence_figure(curves, looks)
    plain = {name: drawn.to_dict() for name, drawn in figures.items()}
    return str(to_json_plotly({**plain, "frames": frames}))


def _shown_places(histories: Histories, layers: int) -> list[int]:
    """Every generation, or evenly spaced ones if the browser would get too much."""
    numbers = layers * sum(front.means.size for history in histories.values() for front in history)
    length = min(len(history) for history in histories.values())
    count = max(2, min(_MOST_FRAMES, length * _MOST_NUMBERS // numbers))
    return list(np.unique(np.linspace(0, length - 1, count).round().astype(int)).tolist())


def _closing_in(boxes: Floats, follow: bool) -> Floats:
    """Boxes that only ever shrink, so that the axes do not jitter."""
    if not follow:
        return boxes[-1:].repeat(len(boxes), axis=0)
    backward = boxes[::-1]
    return np.stack([np.minimum.accumulate(backward[:, 0]), np.maximum.accumulate(backward[:, 1])], axis=1)[
        ::-1
    ]


def _bars(view: FrontView, look: Look, visible: bool) -> dict[str, Any]:
    style = {
        "type": "data",
        "symmetric": False,
        "color": translucent(look.color, 0.7),
        "thickness": 1.2,
        "width": 0,
    }
    return {f"error_{name}": style for name in view.axes or "y"} if visible else {}


def _convergence_figure(curves: pd.DataFrame, looks: Mapping[str, Look]) -> go.Figure:
    traces = [
        looks[label].trace("lines", x=rows.generation.to_numpy(), y=rows[column].to_numpy(), yaxis=yaxis)
        | {"legendgroup": label, "showlegend": yaxis == "y"}
        for label, rows in curves.groupby("operator", sort=False)
        for column, yaxis in (("epsilon", "y"), ("dci", "y2"))
    ]
    return figure(
        traces,
        _HEIGHT,
        dragmode=False,
        xaxis=axis("Generation", anchor="y2", range=[0, max(curves.generation.max(), 1)]),
        yaxis=fitting_axis("ε (lower is better)", curves.epsilon, domain=[0.54, 1]),
        yaxis2=axis("DCI (higher is better)", domain=[0, 0.46], range=[-0.03, 1.03]),
    )
