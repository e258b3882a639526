"""A race as data for the player: the two charts, and the solutions of every frame.

The player finds a trace of the front's chart by its name, and fills in the solutions of the current frame.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from probdom.app.run.remarks import lucky_solutions
from probdom.app.run.scores import TRUE_IGD, Scores
from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.glossary import term
from probdom.app.shared.markup import inline_html
from probdom.arrays import Floats, Ints
from probdom.indicators.registry import INDICATORS
from probdom.optimizers.convergence import Histories, clock_of, counts_generations
from probdom.optimizers.record import Generation
from probdom.plot.fronts import FrontView, better, short
from probdom.plot.runs import curves_chart, fronts_chart, reference_view
from probdom.plot.style import COLORS, INK, NEUTRAL, Chart, Look, operator_looks, translucent
from probdom.problems.problem import Problem
from probdom.text import listing

#: The paper's 400 generations and their random start. A longer run is shown at evenly spaced steps.
_MOST_FRAMES = 401
#: Large fronts get fewer frames, so that the browser receives at most about 4 MB.
_MOST_NUMBERS = 600_000
#: The axes are fitted at this many frames, and glide from each to the next.
_ZOOM_STOPS = 25
#: The color, the symbol and the size of the traces that mark solutions, by name.
_MARKS = {
    "Kept by luck": (translucent(COLORS[8], 0.25), "circle", 22),
    "Outside the brush": (translucent(NEUTRAL, 0.3), "x", 5),
    "Its samples": (translucent(NEUTRAL, 0.45), "circle", 3.5),
    "Its neighbor": (NEUTRAL, "square-open", 17),
    "Selected": (INK, "circle-open", 24),
}


class Display(NamedTuple):
    """How a race is measured and shown.

    With ``zoom``, the axes close in as the fronts do. With ``close_up``, they fit the leader alone.
    """

    reference: str = "true"
    kind: str = "additive"
    spread: bool = True
    noise_free: bool = False
    zoom: bool = True
    close_up: bool = False


class Replay(NamedTuple):
    """Two charts, the ``frames``, and the ``key`` that explains the charts in Markdown.

    In ``frames``, ``times`` is each frame's place on the ``clock``, and ``boxes`` holds its axis ranges.
    There is one list of boxes, or on parallel axes one list for each contender.
    """

    front: Chart
    curves: Chart | None
    frames: dict[str, Any]
    key: str

    def encode(self) -> dict[str, str]:
        """The texts that the player reads."""
        curves = chart_json(self.curves) if self.curves else "null"
        charts = {"front": chart_json(self.front), "curves": curves}
        return charts | {"frames": chart_json(self.frames), "legend": inline_html(self.key)}


class _Track(NamedTuple):
    """A contender's fronts, and the step that each frame shows. Before the first front, the step is -1."""

    history: Sequence[Generation]
    steps: Ints


def make_replay(problem: Problem, histories: Histories, display: Display, scores: Scores | None) -> Replay:
    """Without ``scores`` the race is still running, and there is one frame with the newest fronts."""
    view = reference_view(problem, histories, display.reference)
    clock, looks = clock_of(histories), operator_looks(histories)
    display = display._replace(
        noise_free=display.noise_free and problem.knows_front and view.shows_objectives,
        spread=display.spread and view.shows_spread,
    )
    own_times = [np.array([getattr(front, clock) for front in history]) for history in histories.values()]
    times = _frame_times(histories, own_times, display)[None if scores else -1 :]
    tracks = {
        label: _Track(history, own.searchsorted(times, side="right") - 1)
        for (label, history), own in zip(histories.items(), own_times, strict=True)
    }
    groups = [list(tracks.values())] if view.axes else [[track] for track in tracks.values()]
    boxes = [_boxes(view, group, display) for group in groups]
    names = [label.partition("(")[0] for label in histories]
    keys = names if len(set(names)) == len(names) else list(histories)
    contenders = [
        {"key": key} | _identity(view, looks[label]) | _solutions(problem, view, track, display)
        for key, (label, track) in zip(keys, tracks.items(), strict=True)
    ]
    if scores and scores.measures[0] == TRUE_IGD and view.axes == "xy":
        for entry, history in zip(contenders, histories.values(), strict=True):
            entry["lucky"] = np.flatnonzero(lucky_solutions(problem, history).any(axis=1)).tolist()
    frames = {
        "view": view.describe(),
        "clock": clock,
        "times": times.tolist(),
        "boxes": [view.limits(box) for box in boxes],
        "contenders": contenders,
    }
    curves = curves_chart(scores.curves, _titles(problem, scores), looks, clock) if scores else None
    front = _front_chart(view, histories, looks, boxes[0][-1], display)
    return Replay(front, curves, frames, _key(display, scores))


def _front_chart(
    view: FrontView, histories: Histories, looks: dict[str, Look], box: Floats, display: Display
) -> Chart:
    """The final fronts, and empty traces for all else that the player may show."""
    finals, nothing = {label: history[-1] for label, history in histories.items()}, view.reference[:0]
    drawn = fronts_chart(view, finals, looks, box, display.spread)
    if display.noise_free:
        drawn["data"] += [view.trace(look, nothing, True) | {"hoverinfo": "skip"} for look in looks.values()]
    quiet = {"showlegend": False, "hoverinfo": "skip"} | ({"cliponaxis": False} if view.axes == "xy" else {})
    drawn["data"] += [view.marks(nothing, name, *style) | quiet for name, style in _MARKS.items()]
    if not view.axes:
        # On parallel axes, a drag is a brush.
        drawn["layout"]["dragmode"] = False
    return drawn


def _identity(view: FrontView, look: Look) -> dict[str, Any]:
    """A contender's title, its color, and the names of its traces."""
    nothing = view.reference[:0]
    traces = {
        "solutions": view.trace(look, nothing),
        "spread": view.spread(look, nothing, nothing, nothing),
        "truth": view.trace(look, nothing, noise_free=True),
    }
    names = {role: trace["name"] for role, trace in traces.items()}
    return {"title": look.title, "color": look.color, "traces": names}


def _solutions(problem: Problem, view: FrontView, track: _Track, display: Display) -> dict[str, Any]:
    """The fronts that the frames show.

    ``fronts`` lists the rows of each front in ``columns``, where a solution that survives is stored once.
    ``steps`` is each front's place in the history. ``shown`` is each frame's front, or -1.
    """
    steps = np.unique(track.steps[track.steps >= 0])
    fronts = [track.history[step] for step in steps]

    def joined(field: str) -> Any:
        return np.concatenate([getattr(front, field) for front in fronts])

    counts = joined("counts") if counts_generations(track.history) else _samples_spent(track.history, steps)
    x, means, feasible = joined("x"), joined("means"), joined("feasible")
    identity = np.column_stack([x, means, counts, feasible])
    _, first, rows = np.unique(identity, axis=0, return_index=True, return_inverse=True)
    places = {"point": means} | ({"low": joined("low"), "high": joined("high")} if display.spread else {})
    columns = {name: short(view.place(x, values)[first], view.decimals) for name, values in places.items()}
    if display.noise_free:
        columns["truth"] = short(problem.nominal(x[first]), view.decimals)
    if not counts_generations(track.history):
        columns["count"] = counts[first].tolist()
    if not feasible.all():
        columns["unsafe"] = (~feasible[first]).tolist()
    if (labels := view.value_labels(x[first])) is not None:
        columns["label"] = labels
    ends = np.cumsum([len(front.x) for front in fronts])[:-1]
    return {
        "columns": columns,
        "fronts": [part.tolist() for part in np.split(rows.ravel(), ends)],
        "steps": steps.tolist(),
        "shown": np.where(track.steps >= 0, steps.searchsorted(track.steps), -1).tolist(),
    }


def _samples_spent(history: Sequence[Generation], steps: Ints) -> Ints:
    """The samples behind each solution. A last front of equal counts is a fresh check, which adds to them."""
    counts = [history[step].counts for step in steps]
    if steps[-1] == len(history) - 1 and not np.ptp(counts[-1]):
        before = {
            x.tobytes(): n for front in history[:-1] for x, n in zip(front.x, front.counts, strict=True)
        }
        counts[-1] = counts[-1] + [before.get(x.tobytes(), 0) for x in history[-1].x]
    return np.concatenate(counts)


def _frame_times(histories: Histories, own_times: Sequence[Ints], display: Display) -> Ints:
    """Every time at which a front changes, or as many of these times as the browser can take."""
    times, layers = np.unique(np.concatenate(own_times)), 1 + 2 * display.spread + display.noise_free
    each = layers * sum(np.mean([front.means.size for front in history]) for history in histories.values())
    count = int(np.clip(_MOST_NUMBERS // each, 2, _MOST_FRAMES))
    return np.unique(times[np.linspace(0, len(times) - 1, count).round().astype(int)])


def _boxes(view: FrontView, tracks: Sequence[_Track], display: Display) -> Floats:
    """Each frame's box. The boxes only ever shrink, and smoothly, so that the axes do not jitter."""
    length = len(tracks[0].steps)
    stops = np.unique(np.geomspace(1, length, _ZOOM_STOPS).round().astype(int)) - 1
    boxes: list[Floats] = []
    for stop in stops[::-1] if display.zoom else stops[-1:]:
        fronts = [history[steps[stop]] for history, steps in tracks if steps[stop] >= 0]
        points = [view.place(front.x, front.means) for front in fronts]
        each = [view.box(points)] if display.close_up or not points else [view.box([one]) for one in points]
        held = np.array(each + boxes[-1:])
        boxes.append(np.array([held[:, 0].min(axis=0), held[:, 1].max(axis=0)]))
    ends = np.reshape(boxes[::-1], (len(boxes), -1)).T
    between = [np.interp(np.arange(length), stops[-len(boxes) :], end) for end in ends]
    return np.transpose(between).reshape(length, 2, -1)


def _titles(problem: Problem, scores: Scores) -> dict[str, str]:
    """The title of each curve's panel."""
    if scores.measures == ("best",):
        return {"best": f"Best value ({better(problem.directions(1)[0])})"}
    titles = {measure: INDICATORS[measure].axis_title for measure in scores.measures}
    # IGD+ also grows where a front has gaps, so it must not be called a distance beside the answer.
    return titles | ({TRUE_IGD: "IGD+, average gap (smaller is better)"} if TRUE_IGD in titles else {})


def _key(display: Display, scores: Scores | None) -> str:
    sentences = [f"Bars show the {term('spread')} of the samples."] if display.spread else []
    if scores and scores.measures[0] in INDICATORS:
        words = {TRUE_IGD: "IGD+"}
        curves = [
            term(INDICATORS[name].title, words.get(name, INDICATORS[name].word)) for name in scores.measures
        ]
        sentences.append(f"The curves show {listing(curves)}.")
    return " ".join(sentences)
