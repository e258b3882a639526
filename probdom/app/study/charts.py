"""A study's curves and fronts. A click on an operator's line leads to its median run in `Plan.runs`."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.indicators.points import finite_points, signs_of
from probdom.indicators.registry import INDICATORS
from probdom.plot.fronts import FrontView
from probdom.plot.labels import label_ends
from probdom.plot.style import (
    NEUTRAL,
    Chart,
    Look,
    Trace,
    axis,
    chart,
    fitting_axis,
    line,
    operator_looks,
    translucent,
)
from probdom.plot.views import view_of
from probdom.studies.attainment import attained_points, share_ahead, staircase
from probdom.studies.statistics import NO_DIFFERENCE, Overtaking, quartiles
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import chart_label

# Curves against evaluations are drawn at this many points at most, which looks smooth at any width.
_MAX_POINTS = 400
_RECEDING_OPACITY = 0.35
_HEIGHT = 380


def emphasis(label: str, pair: Collection[str]) -> Trace:
    """The style of an operator's traces. Outside the ``pair`` that the answer is about, they recede."""
    return {"legendgroup": label, "opacity": 1 if label in pair or not pair else _RECEDING_OPACITY}


def progress_tables(study: Study, problem: str) -> dict[str, pd.DataFrame]:
    """For ε and DCI, each operator's quartiles over the runs. ``x`` is the generation or the evaluations."""
    curves, along = study.scoring.curves_of(problem), "generation"
    if not study.plan.same_generations:
        curves, along = _at_common_evaluations(curves), "evaluations"
    curves = curves.assign(x=curves[along])
    return {name: quartiles(curves, ["operator", "x"], name).reset_index() for name in ("epsilon", "dci")}


def progress_chart(
    study: Study, problem: str, indicator: str, table: pd.DataFrame, pair: Collection[str]
) -> Chart:
    """One of the `progress_tables`, as medians in their interquartile bands."""
    looks, places = operator_looks(study.plan.operators), _median_places(study, problem)
    traces = _banded(table, looks, pair, "lines", lambda label, rows: [places[label]] * len(rows))
    xaxis = _x_axis("Evaluations spent", table.x.tolist())
    if study.plan.same_generations:
        xaxis = axis("Generation", range=[0, max(int(table.x.max()), 1)])
    yaxis = _quartile_axis(indicator, table)
    if indicator == "dci":
        yaxis = axis(_y_title("dci"), range=[-0.03, 1.03])
    return label_ends(chart(traces, _HEIGHT, xaxis=xaxis, yaxis=yaxis))


def overtaking_guide(lead: Overtaking) -> Trace:
    """A dotted line from the end of one curve back to where the other curve reached that level."""
    guide = line([lead.moment, lead.end], [lead.level] * 2, "Same ε", NEUTRAL, "dot", 2, showlegend=False)
    return guide | {"mode": "lines+markers", "marker": {"color": NEUTRAL, "size": 8}, "hoverinfo": "skip"}


def sweep_chart(
    swept: SweepResults, problem: str, findings: Mapping[float, str], pair: Collection[str]
) -> Chart:
    """Final quality against the swept setting, with the ``findings`` under it. A click gives the value."""
    table, looks = swept.table(problem), operator_looks(swept.plan.operators)
    traces = _banded(
        table.assign(x=table.value), looks, pair, "lines+markers", lambda _, rows: rows.x.tolist()
    )
    values = table.value.unique().tolist()
    clear = {value: f"<br>{word}" for value, word in findings.items() if word != NO_DIFFERENCE}
    ticks = {"tickvals": values, "ticktext": [f"{value:,.10g}{clear.get(value, '')}" for value in values]}
    xaxis = _x_axis(swept.sweep.title, values) | ticks
    yaxis = _quartile_axis(swept.indicator(problem), table)
    return label_ends(chart(traces, _HEIGHT, xaxis=xaxis, yaxis=yaxis))


def front_charts(study: Study, problem: str, pair: Collection[str]) -> dict[str, Chart]:
    """The front of each operator's median-ε run at its end and halfway, by the name of that moment."""
    last, view = study.plan.settings.generations, _view(study, problem)
    moments = {"At the end": False, "After half of the evaluations": True}
    if study.plan.same_generations:
        moments = {f"At the end, in generation {last}": False, f"Halfway, in generation {last // 2}": True}
    # A single objective is drawn against the variables, and a study keeps those only for the last front.
    return {
        moment: _median_fronts(study, problem, view, halfway, pair)
        for moment, halfway in moments.items()
        if view.shows_objectives or not halfway
    }


def _median_fronts(
    study: Study, problem: str, view: FrontView, halfway: bool, pair: Collection[str]
) -> Chart:
    looks, fronts = operator_looks(study.plan.operators), {}
    for label, key in study.scoring.median_runs(problem).items():
        run = study.outcomes[key]
        middle = (len(run.sizes) - 1) // 2
        if not study.plan.same_generations:
            middle = run.generation_at(run.evaluations[-1] / 2)
        fronts[label] = run.front(middle) if halfway else view.place(run.x, run.front(-1))
    box, places, traces = view.box(list(fronts.values())), _median_places(study, problem), []
    for label, front in fronts.items():
        trace = view.trace(looks[label], front) | emphasis(label, pair)
        if beyond := view.beyond(front, box):
            trace["name"] += f" ({beyond} off the axes)"
        traces.append(trace | {"customdata": [places[label]] * len(trace["x"])})
    return view.figure(traces, box, _HEIGHT)


def attainment_chart(study: Study, problem: str, pair: Collection[str]) -> tuple[Chart, dict[str, float]]:
    """What half of each operator's runs reach on two objectives, and where each of the ``pair`` is ahead."""
    view, looks = _view(study, problem), operator_looks(study.plan.operators)
    signs, runs = signs_of(study.plan.problems[problem].directions(2)), study.scoring.runs_of(problem)
    box = view.box([outcome.front(-1) for outcome in runs.values()])
    far = (np.array(view.limits(box)) * signs[:, None]).max(axis=1)
    traces, medians = [], {}
    for label, place in _median_places(study, problem).items():
        fronts = [finite_points(run.front(-1)) * signs for key, run in runs.items() if key.operator == label]
        levels = [attained_points(fronts, share, far) for share in (0.25, 0.5, 0.75)]
        best, median, worst = (staircase(points, far) * signs for points in levels)
        middle = looks[label].trace("lines", x=median[:, 0], y=median[:, 1], customdata=[place] * len(median))
        band = _band(np.concatenate([best, worst[::-1]]), looks[label])
        traces += [band | emphasis(label, pair), middle | emphasis(label, pair)]
        medians[label] = levels[1]
    reference = study.scoring.reference(problem) * signs
    shares = {a: share_ahead(medians[a], medians[b], reference) for a in pair for b in pair if a != b}
    return view.figure(traces, box, _HEIGHT), shares


def _median_places(study: Study, problem: str) -> dict[str, int]:
    runs = study.plan.runs()
    return {label: runs.index(key) for label, key in study.scoring.median_runs(problem).items()}


def _at_common_evaluations(curves: pd.DataFrame) -> pd.DataFrame:
    """Each run's newest scores at the same evaluations as the other runs of its operator."""
    parts = []
    for _, own in curves.groupby("operator", sort=False):
        spent = np.unique(own.evaluations[own.evaluations >= own.groupby("seed").evaluations.min().max()])
        places = spent[np.unique(np.linspace(0, len(spent) - 1, _MAX_POINTS).round().astype(int))]
        parts += [
            run.iloc[run.evaluations.searchsorted(places, side="right") - 1].assign(evaluations=places)
            for _, run in own.groupby("seed")
        ]
    return pd.concat(parts)


def _view(study: Study, name: str) -> FrontView:
    title = "True front" if study.plan.reference == "true" else "Best of all runs"
    return view_of(study.plan.problems[name], study.scoring.reference(name), title)


def _x_axis(title: str, values: list[float]) -> dict[str, Any]:
    """An axis with a fixed range. Otherwise Plotly would stretch it to hold the lines' names."""
    margin = (max(values) - min(values)) / 25 or 1
    return {"range": [min(values) - margin, max(values) + margin]} | fitting_axis(title, values)


def _y_title(indicator: str) -> str:
    """The title takes two lines, because one line would be longer than a small chart is high."""
    return f"{INDICATORS[indicator].label}<br>({INDICATORS[indicator].direction})"


def _quartile_axis(indicator: str, table: pd.DataFrame) -> dict[str, Any]:
    return fitting_axis(_y_title(indicator), table[["q1", "median", "q3"]].to_numpy())


def _banded(
    table: pd.DataFrame,
    looks: Mapping[str, Look],
    pair: Collection[str],
    mode: str,
    targets: Callable[[str, pd.DataFrame], list[Any]],
) -> list[Trace]:
    """Each operator's median against ``x``, over its interquartile band. ``targets`` gives the customdata."""
    bands, medians = [], []
    for label, rows in table.groupby("operator", sort=False):
        look, finite, style = looks[label], rows[np.isfinite(rows.q3)], emphasis(label, pair)
        bands.append(_band(np.concatenate([finite[["x", "q1"]], finite[["x", "q3"]][::-1]]), look) | style)
        points = {"x": rows.x.to_numpy(), "y": rows["median"].to_numpy(), "customdata": targets(label, rows)}
        medians.append(look.trace(mode if len(rows) > 1 else "markers", **points, **style))
    return bands + medians


def _band(outline: Floats, look: Look) -> Trace:
    style = {"fill": "toself", "fillcolor": translucent(look.color, 0.16), "hoverinfo": "skip"}
    name = chart_label(f"{look.title}, quartiles")
    return line(outline[:, 0], outline[:, 1], name, look.color, width=0, showlegend=False) | style
