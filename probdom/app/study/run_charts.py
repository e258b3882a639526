"""Charts with one row for each problem and operator. ``customdata`` is a run's index in `Plan.runs`."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from probdom.app.shared.tables import number
from probdom.app.study.answers import distinct_numbers, finding_in_words, leading_row
from probdom.app.study.charts import emphasis
from probdom.app.study.tables import p_value_text
from probdom.arrays import Floats
from probdom.indicators.registry import INDICATORS
from probdom.plot.style import NEUTRAL, Chart, Look, Trace, axis, chart, fitting_axis, operator_looks
from probdom.studies.plan import Plan, RunKey
from probdom.studies.statistics import NO_DIFFERENCE
from probdom.studies.study import Study
from probdom.text import chart_label

_MARKS = {"better": " ▲", "worse": " ▼"}
# A row is higher than a line of text, so that no two labels can overlap.
_ROW_PIXELS = 26
_MIN_PLOT_PIXELS = 250
# The room around the rows: above for the menu and a heading, in all, and at the right for the numbers.
_TOP_PIXELS = 48
_FRAME_PIXELS = 110
_NUMBER_PIXELS = 72


class _Rows:
    """The rows of a chart: a heading for each problem, and under it a row for each operator.

    Rows exist before their first run ends, so that the chart keeps its size while a study is running.
    """

    def __init__(self, plan: Plan, operators: Collection[str], comparisons: pd.DataFrame) -> None:
        self._looks, self._comparisons = operator_looks(plan.operators), comparisons
        self._rows = [(problem, label) for problem in plan.problems for label in (None, *operators)]
        self._lead = leading_row(comparisons) if len(comparisons) else None

    def __iter__(self) -> Iterator[tuple[int, str, str, Look]]:
        for y, (problem, label) in enumerate(self._rows):
            if label is not None:
                yield y, problem, label, self._looks[label]

    def style(self, label: str) -> Trace:
        """The leading rival and the baseline stand out, and the other operators recede."""
        return emphasis(label, () if self._lead is None else (self._lead.operator, self._lead.baseline))

    def chart(self, traces: list[Trace], xaxis: Trace, numbers: Mapping[int, str], heading: str) -> Chart:
        """The traces between the rows' names at the left and their ``numbers`` at the right."""
        findings = {(row.problem, row.operator): row.finding for row in self._comparisons.itertuples()}
        ticks, notes = [], [_note(1, y, text) for y, text in numbers.items()]
        notes.append(_note(1, 1, heading) | {"yref": "paper", "yanchor": "bottom"})
        for y, (problem, label) in enumerate(self._rows):
            if label is not None:
                mark = _MARKS.get(findings.get((problem, label), ""), "")
                ticks.append(chart_label(self._looks[label].title) + mark)
                continue
            ticks.append(f"<b>{chart_label(problem)}</b>")
            if self._lead is not None and (finding := findings.get((problem, self._lead.operator))):
                rival, baseline = (self._looks[name].title for name in self._lead[["operator", "baseline"]])
                words = finding if finding == NO_DIFFERENCE else finding_in_words(finding, rival, baseline)
                notes.append(_note(0, y, chart_label(words)))
        places = list(range(len(ticks)))
        yaxis = axis("", tickvals=places, ticktext=ticks, range=[len(ticks) - 0.4, -0.6], showgrid=False)
        band = {
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "fillcolor": NEUTRAL,
            "opacity": 0.12,
            "line": {"width": 0},
        }
        bands = [
            band | {"y0": y - 0.3, "y1": y + 0.3, "layer": "below"}
            for y, (_, label) in enumerate(self._rows)
            if label is None
        ]
        return chart(
            traces,
            _FRAME_PIXELS + max(_ROW_PIXELS * len(ticks), _MIN_PLOT_PIXELS),
            xaxis=xaxis,
            yaxis=yaxis,
            annotations=notes,
            shapes=bands,
            showlegend=False,
            margin={"l": 8, "r": _NUMBER_PIXELS, "t": _TOP_PIXELS, "b": 8},
        )


def runs_chart(study: Study, comparisons: pd.DataFrame, indicator: str, center: str = "median") -> Chart:
    """A dot for each run, with a bar at the ``median``, or at the diagonals' ``average`` in its interval."""
    columns = [indicator] if center == "median" else ["diagonal_mean", "diagonal_low", "diagonal_high"]
    summary = study.summary.set_index(["problem", "operator"])[columns].dropna(subset=columns[0])
    finals, places = study.finals, {key: i for i, key in enumerate(study.plan.runs())}
    xaxis, edge = _axis(INDICATORS[indicator].axis_title, finals[indicator].to_numpy(), summary.to_numpy())
    rows, traces, middles = _Rows(study.plan, study.plan.operators, comparisons), [], {}
    texts = summary[columns[0]].groupby("problem").transform(distinct_numbers)
    for y, problem, label, look in rows:
        if (problem, label) not in summary.index:
            continue
        runs = finals[(finals.problem == problem) & (finals.operator == label)]
        values, (middle, *interval) = runs[indicator].to_numpy(), summary.loc[(problem, label)]
        dots = look.trace(
            "markers",
            10,
            x=np.minimum(values, edge),
            # The dots are spread over the row, so that equal runs can be told apart and clicked.
            y=y + 0.5 * ((np.arange(len(runs)) + 0.5) / len(runs) - 0.5),
            customdata=[places[RunKey(problem, label, seed)] for seed in runs.seed],
            text=[f"seed {seed}: {number(value)}" for seed, value in zip(runs.seed, values, strict=True)],
            hoverinfo="text+name",
        )
        bar = _estimate(look, min(middle, edge), y, interval, hoverinfo="skip")
        bar["marker"] |= {"symbol": "line-ns-open", "size": 22, "line": {"width": 4}}
        traces += [dots | rows.style(label), bar | rows.style(label) | {"name": f"{bar['name']}, {center}"}]
        middles[y] = texts[problem, label]
    return rows.chart(traces, xaxis, middles, center)


def chance_chart(study: Study, comparisons: pd.DataFrame) -> Chart:
    """The probability that an operator's run beats the baseline's, in its interval."""
    baseline, found = comparisons.baseline.iloc[0], comparisons.set_index(["problem", "operator"])
    rivals = [label for label in study.plan.operators if label != baseline]
    rows, traces, p_values = _Rows(study.plan, rivals, comparisons), [], {}
    for y, problem, label, look in rows:
        if (problem, label) in found.index:
            row = found.loc[(problem, label)]
            point = _estimate(look, row.prob_better, y, [row.low, row.high], hoverinfo="x+name")
            traces.append(point | rows.style(label))
            p_values[y] = chart_label(p_value_text(row.p_holm))
    title = f"Chance to beat {chart_label(operator_looks(study.plan.operators)[baseline].title)}"
    ticks = {"tickvals": [0, 0.5, 1], "ticktext": ["0%", "50%", "100%"], "range": [-0.05, 1.05]}
    return rows.chart(traces, axis(title, **ticks), p_values, "p")


def _estimate(look: Look, x: float, y: int, interval: list[float], **more: Any) -> Trace:
    trace = look.trace("markers", 12, x=[x], y=[y], **more)
    if interval and np.isfinite(interval).all():
        reach = {"array": [interval[1] - x], "arrayminus": [x - interval[0]]}
        trace["error_x"] = reach | {"color": look.color, "thickness": 2.5, "width": 6}
    return trace


def _note(x: int, y: int, text: str) -> dict[str, Any]:
    """Words in a row, starting at the plot's left edge (``x`` = 0) or at its right edge (1)."""
    return {"text": text, "x": x, "y": y, "xref": "paper", "xanchor": "left", "xshift": 6, "showarrow": False}


def _axis(title: str, values: Floats, estimates: Floats) -> tuple[dict[str, Any], float]:
    """An axis for the values and the estimates, and the place at its right where infinite values go."""
    shown = np.concatenate([values, estimates[estimates > 0]])
    shown = shown[np.isfinite(shown)]
    fitted = fitting_axis(title, shown)
    if not np.isinf(values).any():
        return fitted, np.inf
    # Infinity gets a place of its own, and no tick near it may suggest a number.
    ends = np.array([shown.min(), shown.max()] if len(shown) else [0.0, 0.0])
    logarithmic = fitted.get("type") == "log"
    ticks = (
        [t for t in fitted["tickvals"] if t <= ends[1]] if logarithmic else np.unique([*ends, ends.mean()])
    )
    low, high = np.log10(ends) if logarithmic else ends
    span = high - low or 1
    edge = 10 ** (high + span / 4) if logarithmic else high + span / 4
    labels = {"tickvals": [*ticks, edge], "ticktext": [*(f"{tick:.3g}" for tick in ticks), "∞"]}
    return fitted | labels | {"range": [low - 0.05 * span, high + 0.3 * span]}, edge
