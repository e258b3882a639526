"""A race as data for the player: every step's fronts, with the scores beside them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from probdom.app.run.findings import strays
from probdom.app.run.scores import Histories, Scores, by_generation, reference_of
from probdom.arrays import Floats, Ints
from probdom.indicators.registry import INDICATORS
from probdom.optimizers.record import Generation
from probdom.plot.fronts import FrontView, better, short
from probdom.plot.labels import label_ends
from probdom.plot.style import (
    COLORS,
    NEUTRAL,
    Look,
    Trace,
    axis,
    chart,
    figure,
    fitting_axis,
    operator_looks,
    translucent,
)
from probdom.plot.views import view_of
from probdom.problems.problem import Problem

_MOST_FRAMES = 401
_MOST_NUMBERS = 600_000
_ZOOM_STOPS = 25
_HEIGHT = 400


class Display(NamedTuple):
    """How a race is measured and shown.

    ``follow`` lets the axes close in with the fronts; ``close_up`` fits them to the leader alone.
    """

    reference: str = "true"
    kind: str = "additive"
    spread: bool = False
    noise_free: bool = False
    follow: bool = True
    close_up: bool = False


def replay(problem: Problem, histories: Histories, display: Display, scores: Scores | None) -> dict[str, Any]:
    """What the player draws. Without ``scores`` the race is still on, and only its newest fronts are given.

    ``at`` has each frame's place on the clock, and ``boxes`` its axis ranges: once, or on parallel axes
    for each lane. A lane's ``shown`` says which of its ``steps`` each frame has, or -1 before its first.
    """
    points = scores.reference if scores else reference_of(problem, histories, display.reference)
    true = problem.knows_front and display.reference == "true"
    view = view_of(problem, points, "True front (the best possible)" if true else "Best final solutions")
    clock, looks = "generation" if by_generation(histories) else "evaluations", operator_looks(histories)
    times = [np.array([getattr(front, clock) for front in history]) for history in histories.values()]
    noise_free = display.noise_free and problem.knows_front and view.shows_objectives
    display = display._replace(noise_free=noise_free, spread=display.spread and view.shows_objectives)
    at = _moments(histories, times, 1 + 2 * display.spread + noise_free)[None if scores else -1 :]
    places = [own.searchsorted(at, side="right") - 1 for own in times]
    names = [label.partition("(")[0] for label in histories]
    keys = names if len(set(names)) == len(names) else list(histories)
    lanes = [
        {"key": key, "title": looks[label].title, "color": looks[label].color}
        | _lane(problem, view, history, shown, display)
        for key, (label, history), shown in zip(keys, histories.items(), places, strict=True)
    ]
    if scores and problem.knows_front and view.shows_objectives and view.axes == "xy":
        for lane, history in zip(lanes, histories.values(), strict=True):
            lane["strays"] = np.flatnonzero(strays(problem, history).any(axis=1)).tolist()
    rivals = list(zip(histories.values(), places, strict=True))
    boxes = [_boxes(view, group, display) for group in ([rivals] if view.axes else [[one] for one in rivals])]
    drawn = go.Figure(view.figure(_traces(view, list(looks.values()), display), boxes[0][-1], _HEIGHT))
    drawn.update_layout(showlegend=True, hovermode="closest", **({} if view.axes else {"dragmode": False}))
    return {
        "front": drawn.to_dict(),
        "curves": scores and _curves(problem, scores, looks, clock).to_dict(),
        "view": view.describe() | {"first": len(view.backdrop())},
        "clock": clock,
        "at": at.tolist(),
        "boxes": [view.limits(box) for box in boxes],
        "lanes": lanes,
    }


def _moments(histories: Histories, times: Sequence[Ints], layers: int) -> Ints:
    """Whenever a front changes, or as many of these moments as the browser can take."""
    moments = np.unique(np.concatenate(times))
    each = layers * sum(np.mean([front.means.size for front in history]) for history in histories.values())
    count = int(np.clip(_MOST_NUMBERS // each, 2, _MOST_FRAMES))
    return np.unique(moments[np.linspace(0, len(moments) - 1, count).round().astype(int)])


def _lane(
    problem: Problem, view: FrontView, history: Sequence[Generation], places: Ints, display: Display
) -> dict[str, Any]:
    steps = np.unique(places[places >= 0])

    def joined(field: str) -> Any:
        return np.concatenate([getattr(history[step], field) for step in steps])

    x, feasible = joined("x"), joined("feasible")
    layers = {"points": view.place(x, joined("means"))}
    if display.spread:
        layers |= {"low": joined("low"), "high": joined("high")}
    if display.noise_free:
        layers["truth"] = problem.nominal(x)
    return {
        "steps": steps.tolist(),
        "shown": np.where(places >= 0, steps.searchsorted(places), -1).tolist(),
        "starts": np.cumsum([0, *(len(history[step].x) for step in steps)]).tolist(),
        **{name: short(values, view.decimals) for name, values in layers.items()},
        **({} if by_generation({"": history}) else {"counts": _samples_spent(history, steps)}),
        **({} if feasible.all() else {"feasible": feasible.astype(int).tolist()}),
    }


def _samples_spent(history: Sequence[Generation], steps: Ints) -> list[int]:
    """The samples behind each solution. A last front of equal counts is a fresh check, on top of them."""
    counts = [history[step].counts for step in steps]
    if steps[-1] == len(history) - 1 and not np.ptp(counts[-1]):
        before = {
            x.tobytes(): n for front in history[:-1] for x, n in zip(front.x, front.counts, strict=True)
        }
        counts[-1] = counts[-1] + [before.get(x.tobytes(), 0) for x in history[-1].x]
    return list(np.concatenate(counts).tolist())


def _boxes(view: FrontView, rivals: Sequence[tuple[Sequence[Generation], Ints]], display: Display) -> Floats:
    """Each frame's box. They only ever shrink, and smoothly, so that the axes do not jitter."""
    length = len(rivals[0][1])
    stops = np.unique(np.geomspace(1, length, _ZOOM_STOPS).round().astype(int)) - 1
    boxes: list[Floats] = []
    for stop in stops[::-1] if display.follow else stops[-1:]:
        fronts = [history[places[stop]] for history, places in rivals if places[stop] >= 0]
        points = [view.place(front.x, front.means) for front in fronts]
        each = [view.box(points)] if display.close_up or not points else [view.box([one]) for one in points]
        held = np.array(each + boxes[-1:])
        boxes.append(np.array([held[:, 0].min(axis=0), held[:, 1].max(axis=0)]))
    ends = np.reshape(boxes[::-1], (len(boxes), -1)).T
    between = [np.interp(np.arange(length), stops[-len(boxes) :], end) for end in ends]
    return np.transpose(between).reshape(length, 2, -1)


def _traces(view: FrontView, looks: Sequence[Look], display: Display) -> list[Trace]:
    """Empty traces, in the order in which the player fills them."""
    nothing = view.reference[:0]
    traces: list[Trace] = [view.trace(look, nothing) | {"hoverinfo": "text"} for look in looks]
    for trace in traces:
        trace["marker"]["opacity"] = 1
    if display.spread:
        for trace, look in zip(traces, looks, strict=True):
            bars = {"type": "data", "symmetric": False, "color": translucent(look.color, 0.7), "width": 0}
            trace |= {f"error_{name}": bars | {"thickness": 1.2} for name in view.axes or "y"}
    if display.noise_free:
        traces += [view.trace(look, nothing, noise_free=True) | {"hoverinfo": "skip"} for look in looks]
    overlays = (
        ("Strays", translucent(COLORS[8], 0.25), "circle", 22),
        ("Outside the brush", translucent(NEUTRAL, 0.3), "x", 5),
        ("Its samples", translucent(NEUTRAL, 0.45), "circle", 3.5),
        ("Its neighbor", NEUTRAL, "square-open", 17),
        ("Selected", NEUTRAL, "circle-open", 24),
    )
    quiet = {"showlegend": False, "hoverinfo": "skip"}
    edge = {"cliponaxis": False} if view.axes == "xy" else {}
    return traces + [view.marks(nothing, *style) | quiet | edge for style in overlays]


def _curves(problem: Problem, scores: Scores, looks: Mapping[str, Look], clock: str) -> go.Figure:
    """One panel for each measure, the deciding one on top."""
    curves, count = scores.curves, len(scores.measures)
    first, last = curves[clock].min(), curves[clock].max()
    if clock == "generation":
        time_axis = axis("Generation", range=[0, max(last, 1)])
    else:
        time_axis = _powers_of_ten(fitting_axis("Evaluations spent", [first, last]), "~s")
    layout: dict[str, Any] = {"xaxis": time_axis | {"anchor": f"y{count}"}, "annotations": []}
    traces, margins = [], []
    for place, measure in enumerate(scores.measures, 1):
        top = 1 - (place - 1) / count - 0.065
        scale = axis("", range=[-0.03, 1.03]) if measure == "dci" else fitting_axis("", curves[measure])
        scale = _powers_of_ten(scale)
        layout[f"yaxis{place}"] = scale | {"domain": [max(1 - place / count + 0.01, 0), top], "nticks": 4}
        title = (
            INDICATORS[measure].axis_title
            if measure in INDICATORS
            else f"Best value ({better(problem.directions(1)[0])})"
        )
        corner = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append({"text": title, "showarrow": False, "font": {"size": 12}, **corner})
        for label, rows in curves[np.isfinite(curves[measure])].groupby("operator", sort=False):
            mode = "lines" if len(rows) > 1 else "markers"
            points = {"x": rows[clock].to_numpy(), "y": rows[measure].to_numpy(np.float32)}
            traces.append(looks[label].trace(mode, **points, yaxis=f"y{place}"))
        # Each panel is labeled as if it stood alone: the top one with names, the others with last values.
        own = [
            trace | ({"name": f"{trace['y'][-1]:.3g}"} if place > 1 else {})
            for trace in traces
            if trace["yaxis"] == f"y{place}"
        ]
        labeled = label_ends(chart(own, xaxis=time_axis, yaxis=scale), gap=count / 25)["layout"]
        layout["annotations"] += [
            note | {"yref": f"y{place}", "ayref": f"y{place}"} for note in labeled.get("annotations", ())
        ]
        margins.append(labeled["margin"])
    widest = max(margins, key=lambda margin: margin["r"])
    return figure(traces, _HEIGHT, dragmode=False, showlegend=False, margin=widest, **layout)


def _powers_of_ten(scale: dict[str, Any], spec: str = "~g") -> dict[str, Any]:
    """A small panel has room for few ticks."""
    if scale.get("type") != "log" or np.ptp(scale["range"]) < 1.6:
        return scale
    return scale | {
        "tickvals": None,
        "ticktext": None,
        "dtick": 1 + (np.ptp(scale["range"]) > 5),
        "tickformat": spec,
    }
