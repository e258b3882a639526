"""The figures of a study."""

from collections.abc import Callable, Mapping
from typing import Any

import moocore
import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.indicators.points import finite_points, signs_of
from probdom.indicators.registry import INDICATORS
from probdom.plot.fronts import FrontView
from probdom.plot.labels import label_ends
from probdom.plot.style import (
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
from probdom.studies.statistics import quartiles
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import chart_label

ATTAINMENT_CAPTION = (
    "Attainment: half of an operator's runs reach its line. The band spans what a quarter reach and what "
    "three quarters do."
)
_MAX_PLACES = 400


def front_figures(study: Study, problem: str) -> list[tuple[str, go.Figure]]:
    """The median-ε runs halfway and at their end, with captions."""
    last = study.plan.settings.generations
    moments = (f"Generation {last // 2}", f"Generation {last}")
    if not study.plan.same_generations:
        moments = ("The front after half the evaluations", "The last front")
    shown = list(zip(moments, (True, False), strict=True))
    # A single objective is drawn against the variables, and those are kept of the last front alone.
    return [
        (f"{moment} of each contender's median-ε run.", _median_fronts(study, problem, halfway))
        for moment, halfway in (shown if _view(study, problem).shows_objectives else shown[1:])
    ]


def curve_figures(study: Study, problem: str) -> list[tuple[str, go.Figure]]:
    """ε and DCI as the runs go on, with captions."""
    curves = study.scoring.curves_of(problem)
    if not study.plan.same_generations:
        curves = _at_common_evaluations(curves)
    return [
        (
            f"Median {INDICATORS[name].title}; the band holds the middle half of the runs.",
            _progress(study, problem, curves, name),
        )
        for name in ("epsilon", "dci")
    ]


def sweep_figure(swept: SweepResults, problem: str) -> tuple[str, go.Figure]:
    """Final quality against the value of one setting, with a caption. ``customdata`` is the value."""
    table, indicator = swept.table(problem), swept.indicator(problem)
    looks = operator_looks(next(iter(swept.studies.values())).plan.operators)
    traces = _banded(table, "value", looks, "lines+markers", lambda _, rows: rows.value.tolist())
    values = table.value.unique()
    ticks = {"tickmode": "array", "tickvals": values, "ticktext": [f"{v:,.10g}" for v in values]}
    quality = "IGD+ to the union" if indicator == "igd_plus" else INDICATORS[indicator].title
    yaxis = fitting_axis(f"{quality} (smaller is better)", table[["q1", "median", "q3"]].to_numpy())
    caption = f"{problem}: the median of the final fronts; the band holds the middle half of the runs."
    xaxis = fitting_axis(swept.sweep.title, values) | ticks
    return caption, go.Figure(label_ends(chart(traces, 380, xaxis=xaxis, yaxis=yaxis)))


def _median_fronts(study: Study, problem: str, halfway: bool) -> go.Figure:
    """One front from each operator's median-ε run."""
    view, looks = _view(study, problem), operator_looks(study.plan.operators)
    fronts = {}
    for label, key in study.scoring.median_runs(problem).items():
        run = study.outcomes[key]
        middle = (
            (len(run.sizes) - 1) // 2
            if study.plan.same_generations
            else run.generation_at(run.evaluations[-1] / 2)
        )
        fronts[label] = run.front(middle) if halfway else view.place(run.x, run.front(-1))
    box, places, traces = view.box(list(fronts.values())), _median_places(study, problem), []
    for label, front in fronts.items():
        trace = view.trace(looks[label], front)
        if beyond := view.beyond(front, box):
            trace["name"] += f" ({beyond} off the axes)"
        traces.append(trace | {"customdata": [places[label]] * len(trace["x"])})
    return go.Figure(view.figure(traces, box, 380))


def _median_places(study: Study, problem: str) -> dict[str, int]:
    """What a click on an operator's line or front leads to: its median run's place in `Plan.runs`."""
    runs = study.plan.runs()
    return {label: runs.index(key) for label, key in study.scoring.median_runs(problem).items()}


def _at_common_evaluations(curves: pd.DataFrame) -> pd.DataFrame:
    """Each run's newest scores at the same evaluations as the other runs of its operator."""
    parts = []
    for _, own in curves.groupby("operator", sort=False):
        spent = np.unique(own.evaluations[own.evaluations >= own.groupby("seed").evaluations.min().max()])
        places = spent[np.unique(np.linspace(0, len(spent) - 1, _MAX_PLACES).round().astype(int))]
        parts += [
            run.iloc[run.evaluations.searchsorted(places, side="right") - 1].assign(evaluations=places)
            for _, run in own.groupby("seed")
        ]
    return pd.concat(parts)


def _progress(study: Study, problem: str, curves: pd.DataFrame, indicator: str) -> go.Figure:
    """The median of an indicator as the runs go on, in its interquartile band."""
    along = "generation" if study.plan.same_generations else "evaluations"
    table = quartiles(curves, ["operator", along], indicator).reset_index()
    title = INDICATORS[indicator].axis_title
    yaxis = (
        fitting_axis(title, table[["q1", "median", "q3"]].to_numpy())
        if indicator == "epsilon"
        else axis(title, range=[-0.03, 1.03])
    )
    xaxis = (
        axis("Generation") if study.plan.same_generations else fitting_axis("Evaluations spent", table[along])
    )
    looks, places = operator_looks(study.plan.operators), _median_places(study, problem)
    traces = _banded(table, along, looks, "lines", lambda label, rows: [places[label]] * len(rows))
    return go.Figure(label_ends(chart(traces, 360, xaxis=xaxis, yaxis=yaxis)))


def attainment(study: Study, problem: str) -> go.Figure:
    """For two objectives: what half of each operator's runs attain, between what a quarter and three do."""
    view, looks = _view(study, problem), operator_looks(study.plan.operators)
    signs = signs_of(study.plan.problems[problem].directions(2))
    runs = study.scoring.runs_of(problem)
    box = view.box([outcome.front(-1) for outcome in runs.values()])
    far = (np.array(list(view.ranges(box).values())) * signs[:, None]).max(axis=1)
    traces, places = [], _median_places(study, problem)
    for label, look in looks.items():
        fronts = [finite_points(run.front(-1)) * signs for key, run in runs.items() if key.operator == label]
        if fronts:
            best, median, worst = (_staircase(fronts, share, far) * signs for share in (0.25, 0.5, 0.75))
            points: Trace = {
                "x": median[:, 0],
                "y": median[:, 1],
                "customdata": [places[label]] * len(median),
            }
            traces += [
                _band(np.concatenate([best, worst[::-1]]), look),
                look.trace("lines", legendgroup=look.title, **points),
            ]
    return go.Figure(view.figure(traces, box, 420))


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
    problem, points = study.plan.problems[name], study.scoring.reference(name)
    title = "True front" if study.plan.reference == "true" else "Union of all runs"
    return view_of(problem, points, title)


def _banded(
    table: pd.DataFrame,
    x: str,
    looks: Mapping[str, Look],
    mode: str,
    targets: Callable[[str, pd.DataFrame], list[Any]],
) -> list[Trace]:
    bands, medians = [], []
    for label, rows in table.groupby("operator", sort=False):
        look, finite = looks[label], rows[np.isfinite(rows.q3)]
        bands.append(_band(np.concatenate([finite[[x, "q1"]], finite[[x, "q3"]][::-1]]), look))
        style = mode if len(rows) > 1 else "markers"
        points = {"x": rows[x].to_numpy(), "y": rows["median"].to_numpy(), "customdata": targets(label, rows)}
        medians.append(look.trace(style, legendgroup=look.title, **points))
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
