"""The figures of a study."""

from collections.abc import Mapping

import moocore
import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.figures.fronts import FrontView
from probdom.figures.style import (
    INDICATOR_NAMES,
    Look,
    Trace,
    axis,
    figure,
    fitting_axis,
    line,
    operator_looks,
    translucent,
)
from probdom.indicators.points import finite_points, signs_of
from probdom.studies.statistics import quartiles
from probdom.studies.study import Study
from probdom.text import chart_label

ATTAINMENT_CAPTION = (
    "Attainment: half of an operator's runs reach its line. The band spans what a quarter reach and what "
    "three quarters do."
)
_CURVE_TITLES = {"epsilon": "ε (lower is better)", "dci": "DCI (higher is better)"}


def front_figures(study: Study, problem: str) -> list[tuple[str, go.Figure]]:
    """The median-ε runs at the halfway and the last generation, with captions."""
    last = study.plan.settings.generations
    return [
        (
            f"Generation {generation} of each operator's median-ε run.",
            _median_fronts(study, problem, generation),
        )
        for generation in (last // 2, last)
    ]


def curve_figures(study: Study, problem: str) -> list[tuple[str, go.Figure]]:
    """ε and DCI for each generation, with captions."""
    curves = study.curves_of(problem)
    return [
        (
            f"Median {INDICATOR_NAMES[name]}; the band holds the middle half of the runs.",
            _progress(study, curves, name),
        )
        for name in _CURVE_TITLES
    ]


def _median_fronts(study: Study, problem: str, generation: int) -> go.Figure:
    """One generation's front from each operator's median-ε run."""
    view, looks = _view(study, problem), operator_looks(study.plan.operators)
    fronts = {label: outcome.front(generation) for label, outcome in study.median_runs(problem).items()}
    traces = [view.trace(looks[label], front) for label, front in fronts.items()]
    box = view.box(list(fronts.values()))
    for trace, front in zip(traces, fronts.values(), strict=True):
        if beyond := view.beyond(front, box):
            trace["name"] += f" ({beyond} off the axes)"
    return view.figure(traces, box, 380)


def _progress(study: Study, curves: pd.DataFrame, indicator: str) -> go.Figure:
    """The median of an indicator for each generation, in its interquartile band."""
    table = quartiles(curves, ["operator", "generation"], indicator).reset_index()
    title = _CURVE_TITLES[indicator]
    yaxis = (
        fitting_axis(title, table[["q1", "q3"]].to_numpy())
        if indicator == "epsilon"
        else axis(title, range=[-0.03, 1.03])
    )
    traces = _banded(table, "generation", operator_looks(study.plan.operators), "lines")
    return figure(traces, 360, xaxis=axis("Generation"), yaxis=yaxis)


def sweep_curves(study: Study, table: pd.DataFrame, setting: str, quality: str) -> go.Figure:
    """Final quality against the value of one setting."""
    traces = _banded(table, "value", operator_looks(study.plan.operators), "lines+markers")
    values = table.value.unique()
    xaxis = fitting_axis(setting, values) | {
        "tickmode": "array",
        "tickvals": values,
        "ticktext": [f"{v:g}" for v in values],
    }
    return figure(
        traces,
        400,
        xaxis=xaxis,
        yaxis=fitting_axis(f"{quality} (lower is better)", table[["q1", "q3"]].to_numpy()),
    )


def diagonals(study: Study) -> go.Figure:
    """The mean diagonal distance of the final fronts, by problem and operator."""
    looks, summary = operator_looks(study.plan.operators), study.summary
    traces = []
    for i, (label, rows) in enumerate(summary.groupby("operator", sort=False)):
        places = rows.problem.map(study.problems.index) + 0.6 * ((i + 0.5) / len(looks) - 0.5)
        hover = {"text": rows.problem.map(chart_label), "hoverinfo": "text+y+name"}
        traces.append(looks[label].trace("markers", 10, x=places, y=rows.diagonal_mean, **hover))
    ticks = {
        "tickvals": list(range(len(study.problems))),
        "ticktext": [chart_label(p) for p in study.problems],
    }
    xaxis = axis("Problem", range=[-0.5, len(study.problems) - 0.5], **ticks)
    return figure(
        traces,
        380,
        xaxis=xaxis,
        yaxis=fitting_axis("Mean diagonal (lower is more robust)", summary.diagonal_mean),
    )


def attainment(study: Study, problem: str) -> go.Figure:
    """For two objectives: what half of each operator's runs attain, between what a quarter and three do."""
    view, looks = _view(study, problem), operator_looks(study.plan.operators)
    signs = signs_of(study.plan.problems[problem].directions(2))
    runs = study.runs_of(problem)
    box = view.box([outcome.front(-1) for outcome in runs.values()])
    far = (np.array(list(view.ranges(box).values())) * signs[:, None]).max(axis=1)
    traces = []
    for label, look in looks.items():
        fronts = [finite_points(run.front(-1)) * signs for key, run in runs.items() if key.operator == label]
        if fronts:
            best, median, worst = (_staircase(fronts, share, far) * signs for share in (0.25, 0.5, 0.75))
            traces += [
                _band(np.concatenate([best, worst[::-1]]), look),
                look.trace("lines", x=median[:, 0], y=median[:, 1], legendgroup=look.title),
            ]
    return view.figure(traces, box, 420)


def _staircase(fronts: list[Floats], share: float, far: Floats) -> Floats:
    """The corners of the region that at least ``share`` of the fronts weakly dominate, out to ``far``."""
    # A run with no finite solution attains nothing in view, but still counts.
    filled = [front if len(front) else far[None] for front in fronts]
    sets = np.repeat(np.arange(len(filled)), [len(front) for front in filled])
    points = moocore.eaf(np.concatenate(filled), sets, percentiles=[100 * share])[:, :2]
    points = points[points[:, 0].argsort()]
    x = np.append(points[:, 0].repeat(2), max(far[0], points[-1, 0]))
    return np.column_stack([x, np.append(max(far[1], points[0, 1]), points[:, 1].repeat(2))])


def _view(study: Study, name: str) -> FrontView:
    problem, points = study.plan.problems[name], study.reference(name)
    title = "True front" if study.plan.reference == "true" else "Union of all runs"
    return FrontView(points, title, problem.names(points.shape[1]), problem.directions(points.shape[1]))


def _banded(table: pd.DataFrame, x: str, looks: Mapping[str, Look], mode: str) -> list[Trace]:
    bands, medians = [], []
    for label, rows in table.groupby("operator", sort=False):
        look, finite = looks[label], rows[np.isfinite(rows.q3)]
        bands.append(_band(np.concatenate([finite[[x, "q1"]], finite[[x, "q3"]][::-1]]), look))
        style = mode if len(rows) > 1 else "markers"
        medians.append(
            look.trace(style, x=rows[x].to_numpy(), y=rows["median"].to_numpy(), legendgroup=look.title)
        )
    return bands + medians


def _band(outline: Floats, look: Look) -> Trace:
    style: Trace = {"fill": "toself", "fillcolor": translucent(look.color, 0.16), "hoverinfo": "skip"}
    name = chart_label(f"{look.title}, quartiles")
    return line(
        outline[:, 0],
        outline[:, 1],
        name,
        look.color,
        width=0,
        legendgroup=look.title,
        showlegend=False,
        **style,
    )
