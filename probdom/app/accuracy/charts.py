"""The charts of the curves, with the cursor for N, the target and the answer marked on them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from probdom.app.accuracy.results import QUANTILE, Needs, Results, two_digits
from probdom.app.accuracy.settings import TARGET
from probdom.app.shared.live.handles import Changes, Handle
from probdom.plot.accuracy import (
    HEIGHT,
    Curve,
    Curves,
    Emphasis,
    curve_chart,
    curve_traces,
    drawable_errors,
    error_chart,
    error_title,
)
from probdom.plot.labels import label_ends
from probdom.plot.style import (
    INK,
    NEUTRAL,
    Chart,
    Look,
    Trace,
    axis,
    chart,
    dots,
    line,
    log_axis,
    translucent,
)
from probdom.text import chart_label, duration

_SILENT: dict[str, Any] = {"showlegend": False, "hoverinfo": "skip"}
#: The time axis spans at least these seconds. That holds the usual times, so it hardly moves when they come.
_USUAL_SECONDS = (1e-8, 1e-4)
#: The distance between two names, as a share of the y axis. It is one line of text on a phone and in Present.
_GAP = 1 / 18
#: The cursor's knob stands this share of the y axis above the x axis, where it covers no tick.
_KNOB_HEIGHT = 0.035
#: The cursor snaps to a measured size within this factor, which is about three pixels.
_SNAP = 1.06
#: An arrow key moves a handle by this share of its value. That reaches the next stop in both directions.
_SIZE_STEP, _TARGET_STEP = 1 / 6, 0.35
#: A floor is drawn for a line that ends within this factor of it. Further off, it would seem to belong to
#: another line.
_NEAR_FLOOR = 1.5


class Cursor(NamedTuple):
    """The N that is looked at, and the operators that stand out."""

    n: int
    emphasis: Emphasis


def errors(results: Results, cursor: Cursor, target: float) -> Chart:
    """The error against N, with the target, the floors, and the N that the operator in focus needs."""
    looks, focus, largest = results.setup.looks, cursor.emphasis.focus, results.largest
    base = error_chart(results.errors, looks, (1, largest), QUANTILE, cursor.emphasis)
    drawn, bottom = drawable_errors(results.errors)
    needs, under, over, notes = results.needs(target), [], [], []
    for label, need in needs.items():
        if _floor_explains(
            need.floor, drawn[label].values[-1], label == focus or need.floor > target, bottom
        ):
            under += _floor(need.floor, largest, looks[label])
    if focus in needs and math.isfinite(n := needs[focus].n):
        shown = min(n, largest)
        over = [_star(n, target, looks[focus])] if n <= largest else []
        words = f"needs N ≈ {two_digits(n):,}{' →' * (n > largest)}"
        side = "right" if shown > largest**0.5 else "left"
        notes = [_note(words, shown, target, looks[focus].color, side, "top", 8)]
    marked = _with_cursor(
        _with_target(base, target, (1.0, largest), "left"), results, drawn, cursor, "Samples N"
    )
    return _named(_adding(marked, under, over, notes), results, cursor)


def wrong_verdicts(results: Results, cursor: Cursor, wrong: Curves) -> Chart:
    """The share of wrong verdicts against N."""
    base = curve_chart(wrong, results.setup.looks, (1, results.largest), _share_axis(), cursor.emphasis)
    return _named(_with_cursor(base, results, wrong, cursor, "Samples N"), results, cursor)


def times(results: Results, cursor: Cursor, labels: Sequence[str]) -> Chart:
    """The time for one estimate against N. A corner lists the emphasized operators' times at the cursor."""
    looks = results.setup.looks
    curves = {label: curve for label, curve in results.seconds().items() if label in labels}
    base = _time_chart(results, cursor, curves, "Time for one estimate")
    at_cursor = {label: curves[label].at(cursor.n) for label in _emphasized(curves, cursor)}
    # The lines rise to the right, so the upper left corner is empty.
    corner = {"xref": "paper", "yref": "paper", "x": 0.04, "xanchor": "left", "yanchor": "top"}
    rows = [
        (f"{chart_label(looks[label].title)}: <b>{duration(at_cursor[label])}</b>", looks[label].color)
        for label in sorted(at_cursor, key=lambda label: -at_cursor[label])
    ] or [("Measuring…", INK)]
    notes = [
        {"text": text, "font": {"size": 14, "color": color}, "y": 1 - _GAP * row, "showarrow": False} | corner
        for row, (text, color) in enumerate(rows)
    ]
    marked = _with_cursor(base, results, curves, cursor, "Samples N on the time chart")
    if curves:
        # The cursor's line ends above the slowest operator, so that it does not cross the corner.
        upright = marked["data"][0]
        upright["y"] = [upright["y"][0], 1.5 * max(curve.at(cursor.n) for curve in curves.values())]
    return _adding(marked, notes=notes)


def step_times(results: Results, cursor: Cursor, curves: Curves, title: str) -> Chart:
    """The time of one step, preparing or comparing, against N."""
    base = _time_chart(results, cursor, curves, title)
    return _named(_with_cursor(base, results, curves, cursor, f"Samples N: {title}"), results, cursor)


def error_against_time(results: Results, cursor: Cursor, rivals: int, target: float, needs: Needs) -> Chart:
    """Each operator's path as N grows. A star marks where the operator in focus reaches the target."""
    drawn, bottom = drawable_errors(results.errors)
    base = _against_time(results, cursor, drawn, rivals, log_axis(error_title(QUANTILE), bottom, 1))
    left, right = (10**end for end in base["layout"]["xaxis"]["range"])
    need = needs.get(cursor.emphasis.focus)
    if results.compare and need and left < need.seconds(rivals) < right:
        place, look = (need.seconds(rivals), target), results.setup.looks[cursor.emphasis.focus]
        note = _note(f"N ≈ {two_digits(need.n):,}", *place, look.color, "right", "top", 8)
        base = _adding(base, over=[_star(*place, look)], notes=[note])
    return _with_target(base, target, (1.3 * left, right), "right")


def verdicts_against_time(results: Results, cursor: Cursor, rivals: int, wrong: Curves) -> Chart:
    """Each operator's share of wrong verdicts against its time, as N grows."""
    return _against_time(results, cursor, wrong, rivals, _share_axis())


def _against_time(
    results: Results, cursor: Cursor, measure: Curves, rivals: int, yaxis: dict[str, Any]
) -> Chart:
    looks, seconds = results.setup.looks, results.seconds(rivals)
    both = {
        label: Curve(n[: len(seconds[label].n)], values[: len(seconds[label].n)])
        for label, (n, values) in measure.items()
        if label in seconds
    }
    traces, marks = curve_traces(both, looks, cursor.emphasis), []
    for trace in traces:
        label = trace["customdata"][0][0]
        trace["x"] = seconds[label].values[: len(trace["y"])]
        trace["hovertemplate"] = trace["hovertemplate"].replace("<extra>", " in %{x}s<extra>")
        place = [seconds[label].at(cursor.n)], [_height(both[label], cursor.n, yaxis)]
        marks.append(_dot(*place, looks[label]) | {"opacity": trace.get("opacity", 1)})
    # The axis holds the times for any number of rivals, so it stands still while that number is dragged.
    extremes = [curves[label] for curves in (results.compare, results.seconds()) for label in both]
    xaxis = _time_axis("Time for one comparison, with the summaries reused", extremes)
    base = chart(traces, HEIGHT, xaxis=xaxis, yaxis=yaxis, hovermode="closest", showlegend=False)
    # These lines end all over the plot, where their names would cover other lines. So a faint guide leads
    # from each end to the right edge, and the name stands there.
    edge = 10 ** xaxis["range"][1]
    guides = [
        line([trace["x"][-1], edge], [trace["y"][-1]] * 2, trace["name"], trace["line"]["color"], "dot", 0.6)
        for trace in traces
    ]
    named = _named(base | {"data": guides}, results, cursor)
    return _adding(named | {"data": traces}, [guide | _SILENT | {"opacity": 0.5} for guide in guides], marks)


def _time_chart(results: Results, cursor: Cursor, curves: Curves, title: str) -> Chart:
    yaxis = _time_axis(title, list(curves.values()))
    base = curve_chart(curves, results.setup.looks, (1, results.largest), yaxis, cursor.emphasis)
    for trace in base["data"]:
        trace["hovertemplate"] = trace["hovertemplate"].replace("<extra>", "s<extra>")
    return base


def _with_cursor(base: Chart, results: Results, curves: Curves, cursor: Cursor, name: str) -> Chart:
    """Add the cursor's line, its handle, and a dot where it crosses each emphasized curve."""

    def move(n: float, _: float) -> Changes:
        n = min(max(n, 1), results.largest)
        near = [size for size in results.sizes if size / _SNAP < n < size * _SNAP]
        return {"samples": near[0] if near else two_digits(n)}

    yaxis, n = base["layout"]["yaxis"], cursor.n
    heights = np.interp([_KNOB_HEIGHT, 1], [0, 1], yaxis["range"])
    knob, top = (10**heights if yaxis.get("type") == "log" else heights).tolist()
    upright = line([n, n], [knob, top], "Cursor", NEUTRAL, width=1.5, **_SILENT)
    marks = [
        _dot([n], [_height(curves[label], n, yaxis)], results.setup.looks[label])
        for label in _emphasized(curves, cursor)
    ]
    side = "right" if n > results.largest**0.5 else "left"
    note = _note(f"N = {n:,}", n, 1, INK, side, "middle", 13) | {"y": float(heights[0]), "yshift": 0}
    handle = Handle(
        name, n, knob, move, NEUTRAL, spoken=f"{n:,}", step=(max(1, n * _SIZE_STEP), 0), line=True
    )
    return _adding(base, [upright], marks, [note], [handle])


def _with_target(base: Chart, target: float, span: tuple[float, float], side: str) -> Chart:
    """Add the target's line and its handle. Its name stands on the ``side`` that the curves leave free."""
    left, right = span
    level = line([left, right], [target] * 2, "Target", NEUTRAL, "dash", 2, **_SILENT)
    step = 0, target * _TARGET_STEP
    handle = Handle.for_slider(
        TARGET, left, target, NEUTRAL, label="Move the target", direction="y", step=step, line=True
    )
    words, x = (f"target {target:g}", left) if side == "left" else ("target", right)
    note = _note(words, x, target, INK, side, "bottom", 12 * (side == "left")) | {"yshift": 0}
    return _adding(base, [level], notes=[note], handles=[handle])


def _adding(
    base: Chart,
    under: Sequence[Trace] = (),
    over: Sequence[Trace] = (),
    notes: Sequence[Mapping[str, Any]] = (),
    handles: Sequence[Handle] = (),
) -> Chart:
    layout = base["layout"] | {"annotations": [*base["layout"].get("annotations", ()), *notes]}
    data = [*under, *base["data"], *over]
    return {"data": data, "layout": layout, "handles": [*base.get("handles", ()), *handles]}


def _named(base: Chart, results: Results, cursor: Cursor) -> Chart:
    return label_ends(base, [chart_label(results.setup.looks[cursor.emphasis.focus].title)], _GAP)


def _emphasized(curves: Curves, cursor: Cursor) -> list[str]:
    """The emphasized operators whose curves have reached the cursor."""
    chosen = {cursor.emphasis.focus, *cursor.emphasis.beside}
    return [label for label, curve in curves.items() if label in chosen and cursor.n <= curve.n[-1]]


def _height(curve: Curve, n: int, yaxis: dict[str, Any]) -> float:
    """Where the drawn line is at ``n``."""
    if yaxis.get("type") == "log":
        return curve.at(n)
    return float(np.interp(math.log(n), np.log(curve.n), curve.values))


def _floor_explains(floor: float, end: float, matters: bool, bottom: float) -> bool:
    """A floor is drawn under a line that ends near it. One that ``matters`` is drawn under any line."""
    return bottom <= floor and 0.9 * floor < end and (matters or end < _NEAR_FLOOR * floor)


def _floor(error: float, largest: int, look: Look) -> list[Trace]:
    """A shaded ledge under the last stretch of a line."""
    span, shade = [largest**0.6, largest], {"fill": "tonexty", "fillcolor": translucent(look.color, 0.15)}
    color = translucent(look.color, 0.5)
    return [
        line(span, [error / 1.3] * 2, "Ledge", color, width=0, **_SILENT),
        line(span, [error] * 2, f"Floor of {chart_label(look.title)}", color, width=1, **shade, **_SILENT),
    ]


def _dot(x: Sequence[float], y: Sequence[float], look: Look) -> Trace:
    return dots(x, y, "At the cursor", look.color, "circle", 13, **_SILENT)


def _star(x: float, y: float, look: Look) -> Trace:
    star = dots([x], [y], "Reaches the target", look.color, "star", 22, cliponaxis=False, **_SILENT)
    star["marker"]["line"] = {"color": INK, "width": 1.2}
    return star


def _note(text: str, x: float, y: float, color: str, xanchor: str, yanchor: str, gap: int) -> dict[str, Any]:
    """Bold words beside a point on logarithmic axes, ``gap`` pixels away from it."""
    place = {"x": math.log10(x), "y": math.log10(y), "xanchor": xanchor, "yanchor": yanchor}
    shift = {"xshift": gap if xanchor == "left" else -gap, "yshift": gap if yanchor == "bottom" else -gap}
    return (
        {"text": f"<b>{text}</b>", "showarrow": False, "font": {"size": 14, "color": color}} | place | shift
    )


def _share_axis() -> dict[str, Any]:
    return axis("Wrong verdicts", range=[-0.1, 1.1], tickformat=".0%", hoverformat=".1%")


def _time_axis(title: str, curves: Sequence[Curve]) -> dict[str, Any]:
    seconds = np.concatenate([_USUAL_SECONDS, *(curve.values for curve in curves)])
    span = [math.log10(seconds.min() / 2), math.log10(seconds.max() * 2)]
    ticks = [10.0**power for power in range(math.ceil(span[0]), math.floor(span[1]) + 1)]
    names = [duration(tick * 1.0001) for tick in ticks]
    return axis(title, type="log", range=span, tickvals=ticks, ticktext=names, hoverformat=".2~s")
