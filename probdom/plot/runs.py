"""The final fronts of runs, and their indicators over time: on the page Run, and for a notebook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.indicators.registry import INDICATORS
from probdom.optimizers.convergence import Histories, clock_of, common_reference, convergence
from probdom.optimizers.record import Generation, Run
from probdom.plot.fronts import FrontView
from probdom.plot.labels import label_ends
from probdom.plot.style import (
    Chart,
    Look,
    Trace,
    as_figure,
    axis,
    chart,
    fitting_axis,
    nth_look,
    operator_looks,
)
from probdom.plot.views import view_of
from probdom.problems.problem import Problem
from probdom.problems.reference import yardstick

_HEIGHT = 480
#: The room above each panel of `curves_chart` for its title, as a share of the height of all panels.
_TITLE_SHARE = 0.08
#: The least distance between two labels, as a share of a panel. The lowest panels have four lines of text.
_LABEL_GAP = 0.25
#: An offline file uses the system's font, whose labels can be this much wider.
_SPARE_PIXELS = 8


def front(*runs: Run) -> go.Figure:
    """Plot the final front of each run, with the spread of each solution's samples.

    Parameters
    ----------
    *runs : Run
        One or more results of `optimize` or `search`, with the same objectives.

    Returns
    -------
    plotly.graph_objects.Figure
        A plane for two objectives, a 3-D scene for three, and parallel axes for more. A single objective
        is plotted against the first variable.

    Raises
    ------
    ValueError
        If no run is given, an argument is not a `Run`, or the runs differ in their objectives.

    See Also
    --------
    indicators : How the fronts improved during the runs.

    Notes
    -----
    A marker is the mean of a solution's samples. Its bars reach from the least sample to the greatest.
    A faint marker is a solution that was not shown to be feasible. The true front is drawn in gray where
    it is known. The axes hold every finite solution, but may cut off long bars.

    Examples
    --------
    >>> import probdom
    >>> runs = [
    ...     probdom.optimize("UZDT1", operator=name, generations=5, n_samples=10, seed=1)
    ...     for name in ("reduced", "mean")
    ... ]
    >>> figure = probdom.plot.front(*runs)
    >>> [trace.name for trace in figure.data if trace.mode == "markers"]
    ['True front', 'reduced', 'mean']
    """
    looks, histories, reference = _prepare(runs)
    view = reference_view(runs[0].problem, histories, reference)
    finals = {label: history[-1] for label, history in histories.items()}
    points = [view.place(final.x, final.means) for final in finals.values()]
    box = view.around(np.concatenate([view.reference, *points]))
    drawn = fronts_chart(view, finals, looks, box, view.shows_spread)
    if reference != "true":
        # The union of the fronts would only repeat the solutions that are drawn anyway.
        drawn["data"] = [trace for trace in drawn["data"] if trace["name"] != view.reference_name]
    return as_figure(drawn)


def indicators(*runs: Run) -> go.Figure:
    """Plot ε and DCI for each generation of each run.

    Parameters
    ----------
    *runs : Run
        One or more results of `optimize` or `search`, with the same objectives.

    Returns
    -------
    plotly.graph_objects.Figure
        The additive ε above DCI, with one line for each run. The horizontal axis counts generations, or
        evaluations if the steps of the runs differ in cost.

    Raises
    ------
    ValueError
        If no run is given, an argument is not a `Run`, or the runs differ in their objectives.

    See Also
    --------
    front : The final fronts.
    probdom.Run.indicators : The same numbers for one run, as a table.

    Notes
    -----
    All runs are measured against one reference front. It is the true front where that is known, and
    otherwise the non-dominated solutions of all final fronts together. Only feasible solutions count.

    Examples
    --------
    >>> import probdom
    >>> run = probdom.optimize("UZDT1", generations=5, n_samples=10, seed=1)
    >>> epsilon, dci = probdom.plot.indicators(run).data
    >>> epsilon.x.tolist()
    [0, 1, 2, 3, 4, 5]
    """
    looks, histories, reference = _prepare(runs)
    problem = runs[0].problem
    curves = convergence(histories, yardstick(problem, common_reference(problem, histories, reference)))
    titles = {name: INDICATORS[name].axis_title for name in ("epsilon", "dci")}
    return as_figure(curves_chart(curves, titles, looks, clock_of(histories)))


def reference_view(problem: Problem, histories: Histories, reference: str) -> FrontView:
    """The view that draws fronts against the ``true`` front, or against the ``union`` of the last fronts."""
    name = "True front" if problem.knows_front and reference == "true" else "Best final solutions"
    return view_of(problem, common_reference(problem, histories, reference), name)


def fronts_chart(
    view: FrontView,
    fronts: Mapping[str, Generation],
    looks: Mapping[str, Look],
    box: Floats,
    spread: bool,
) -> Chart:
    """One front for each label, above the bars of its ``spread``."""
    bars, markers = [], []
    for label, shown in fronts.items():
        points, low, high = (view.place(shown.x, values) for values in (shown.means, shown.low, shown.high))
        trace: Trace = view.trace(looks[label], points) | {"legendgroup": looks[label].title}
        if view.axes == "xy" and not shown.feasible.all():
            trace["marker"]["opacity"] = np.where(shown.feasible, 1, 0.4).tolist()
        if (labels := view.value_labels(shown.x)) is not None:
            trace |= {"hovertext": labels, "hoverinfo": "text+y+name"}
        markers.append(trace)
        bars.append(view.spread(looks[label], points, low, high))
    drawn = view.figure([*bars, *markers] if spread else markers, box, _HEIGHT)
    drawn["layout"] |= {"showlegend": True, "hovermode": "closest"}
    return drawn


def curves_chart(
    curves: pd.DataFrame, titles: Mapping[str, str], looks: Mapping[str, Look], clock: str
) -> Chart:
    """One panel for each column that ``titles`` names, against the column ``clock``.

    The lines of the top panel end in their names, and the other lines end in their last values.
    """
    if clock == "generation":
        time_axis = axis("Generation", range=[0, max(int(curves[clock].max()), 1)])
    else:
        time_axis = _with_few_ticks(fitting_axis("Evaluations", curves[clock].to_numpy(float)), "~s")
    layout: dict[str, Any] = {"xaxis": time_axis | {"anchor": _y_axis(len(titles))}, "annotations": []}
    traces: list[Trace] = []
    right_margins, last_time = [], curves[clock].max()
    for place, (measure, title) in enumerate(titles.items(), 1):
        name, top = _y_axis(place), 1 - (place - 1) / len(titles)
        scale = axis("", range=[-0.03, 1.03]) if measure == "dci" else fitting_axis("", curves[measure])
        lines = [
            looks[label].trace("lines" if len(rows) > 1 else "markers", yaxis=name)
            | {"x": rows[clock].to_numpy(), "y": rows[measure].to_numpy(float)}
            for label, rows in curves[np.isfinite(curves[measure])].groupby("operator", sort=False)
        ]
        texts = [line["name"] if place == 1 else _two_digits(line["y"][-1]) for line in lines]
        named = [
            line | {"name": text, "x": [*line["x"], last_time], "y": [*line["y"], line["y"][-1]]}
            for line, text in zip(lines, texts, strict=True)
        ]
        panel = label_ends(chart(named, xaxis=time_axis, yaxis=scale), gap=_LABEL_GAP)["layout"]
        domain = [max(top - 1 / len(titles), 0), top - _TITLE_SHARE]
        layout[name.replace("y", "yaxis")] = _with_few_ticks(panel["yaxis"]) | {"domain": domain, "nticks": 4}
        corner = {"xref": "paper", "yref": f"{name} domain", "x": 0, "y": 1}
        layout["annotations"] += [
            {"text": title, "showarrow": False, "xanchor": "left", "yanchor": "bottom", **corner},
            *(note | {"yref": name, "ayref": name} for note in panel.get("annotations", ())),
        ]
        right_margins.append(panel["margin"]["r"])
        traces += [*lines, *(_leader(line, last_time) for line in lines if line["x"][-1] < last_time)]
    drawn = chart(traces, _HEIGHT, showlegend=False, **layout)
    drawn["layout"]["margin"]["r"] = max(right_margins) + _SPARE_PIXELS
    return drawn


def _leader(line: Trace, last_time: float) -> Trace:
    """A dotted line from the end of a shorter run to its label."""
    path = {"x": [line["x"][-1], last_time], "y": [line["y"][-1]] * 2, "mode": "lines", "hoverinfo": "skip"}
    return (
        line | path | {"name": f"{line['name']}, ended", "line": line["line"] | {"dash": "dot", "width": 1}}
    )


def _two_digits(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 10 else f"{value:#.2g}".replace("-", "−")


def _y_axis(place: int) -> str:
    return "y" if place == 1 else f"y{place}"


def _with_few_ticks(scale: dict[str, Any], number_format: str = "~g") -> dict[str, Any]:
    """A wide logarithmic axis with ticks at powers of ten only, because a small panel has room for few."""
    if scale.get("type") != "log" or np.ptp(scale["range"]) < 1.6:
        return scale
    unticked = {key: value for key, value in scale.items() if key not in ("tickvals", "ticktext")}
    return unticked | {"dtick": 2 if np.ptp(scale["range"]) > 4 else 1, "tickformat": number_format}


def _prepare(runs: Sequence[Run]) -> tuple[dict[str, Look], Histories, str]:
    """Check a user's runs. Give each a look and its history by label, and choose the kind of reference."""
    if not runs:
        raise InputError("give at least one run, as in front(run)")
    for place, run in enumerate(runs, 1):
        if not isinstance(run, Run):
            hint = " Put a star before a list of runs." if isinstance(run, list | tuple) else ""
            raise InputError(f"argument {place} must be a Run, not a {type(run).__name__}.{hint}")
        if run.objective_names != runs[0].objective_names or (run.maximize != runs[0].maximize).any():
            raise InputError(f"run {place} differs from run 1 in the names or directions of its objectives")
    looks = _looks_of(runs)
    same_truth = all(
        run.problem.knows_front and np.array_equal(run.problem.pareto_front(), runs[0].problem.pareto_front())
        for run in runs
    )
    histories = {label: run.history for label, run in zip(looks, runs, strict=True)}
    return looks, histories, "true" if same_truth else "union"


def _looks_of(runs: Sequence[Run]) -> dict[str, Look]:
    """Runs have the looks of their operators. Runs of one operator are told apart by seed, or by number."""
    labels = [run.method or run.operator.label for run in runs]
    looks, counts = operator_looks(labels), Counter(labels)
    if len(looks) == len(runs):
        return looks
    seeds_differ = len({(label, run.seed) for label, run in zip(labels, runs, strict=True)}) == len(runs)
    titles = []
    for place, (label, run) in enumerate(zip(labels, runs, strict=True), 1):
        suffix = f", seed {run.seed}" if seeds_differ else f", run {place}"
        titles.append(looks[label].title + (suffix if counts[label] > 1 else ""))
    return {title: nth_look(title, place, place) for place, title in enumerate(titles)}
