"""The main picture: the two densities with their handles, above the two CDFs on the same axis of values."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from probdom.app.compare.comparison import Comparison
from probdom.app.shared.live.handles import Brush, Changes, Handle, Point
from probdom.distributions import reshaping
from probdom.distributions.families import BINS, Member
from probdom.distributions.outline import Outline, outline, window
from probdom.operators.base import Sketch
from probdom.plot import pair as marks
from probdom.plot.style import INK, NEUTRAL, SIDE_COLORS, Chart, Trace, axis, chart, line, translucent
from probdom.text import probability

#: The axis reaches this share of its length beyond the curves on each side, as room to drag into.
_ROOM = 0.12
#: The axis of densities reaches this far above the higher peak, as room to make a curve narrower.
_HEADROOM = 1.3
#: After a drag, the old axes stay if the curves still take up this share of them.
_LEAST_USED = 0.4
_CDF_PANEL = {"yaxis": "y2"}


class Ranges(NamedTuple):
    """The axis of values, the top of the axis of densities, and where the value a starts."""

    start: float
    stop: float
    top: float
    middle: float


class Drag(NamedTuple):
    """What holds only while a curve is dragged."""

    ranges: Ranges
    waiting: frozenset[str]
    #: The area under each curve as it is shown. A sketch is scaled to 1 only when the pen is lifted.
    areas: tuple[float, float] = (1.0, 1.0)


def ranges_for(comparison: Comparison) -> Ranges:
    """The ranges of the origins while they suit the pair, so that a small drag moves no axis."""
    needed, before = _fitting(comparison.members, 0, 1.08), _fitting(comparison.origins, _ROOM, _HEADROOM)
    width, spare = before.stop - before.start, (needed.stop - needed.start) / 20
    inside = before.start <= needed.start + spare and needed.stop - spare <= before.stop
    large = needed.stop - needed.start > _LEAST_USED * width and needed.top > _LEAST_USED * before.top
    return (
        before
        if inside and large and needed.top <= before.top
        else _fitting(comparison.members, _ROOM, _HEADROOM)
    )


def _fitting(members: Sequence[Member], room: float, headroom: float) -> Ranges:
    a, b = (member.distribution for member in members)
    start, stop, step = window(a, b)
    middle = float(f"{start + (stop - start) // (2 * step) * step:.12g}")
    peak = max(outline(side, start, stop).peak for side in (a, b))
    return Ranges(start - room * (stop - start), stop + room * (stop - start), headroom * peak, middle)


def curve_chart(
    comparison: Comparison,
    sketches: Sequence[Sketch | None],
    at: float,
    drag: Drag,
    pen: int | None,
    rug: bool,
) -> Chart:
    """``sketches`` are what the chosen operator keeps. ``pen`` is the side that can be drawn on, if any."""
    start, stop, top, _ = drag.ranges
    shapes = [outline(member.distribution, start, stop) for member in comparison.members]
    shapes = [s._replace(height=s.height * area) for s, area in zip(shapes, drag.areas, strict=True)]
    traces, notes = [marks.shade_below(shapes[1], at)], []
    handles: list[Handle | Brush] = []
    for side, member in enumerate(comparison.members):
        traces.append(marks.density_trace(shapes[side], side))
        traces.append(marks.cdf_trace(member.distribution, side, (start, stop)) | _CDF_PANEL)
        if sketch := sketches[side]:
            seen = marks.sketch_trace(sketch, f"{'AB'[side]} as seen", side, top, (start, stop))
            traces.append(seen | _CDF_PANEL if sketch.kind == "cdf" else seen)
        if rug:
            traces.append(marks.rug_trace(comparison.samples[side], side, top))
        move, spread = _curve_handles(comparison, side, shapes[side], drag)
        handles += [spread, move]
        traces.append(_handle_guides(move, spread))
        notes.append(_name_beside(move, side, comparison))
    if pen is not None:
        traces.insert(0, _bin_guides(comparison.members[pen], pen, top))
        handles.insert(0, _brush(comparison, pen, drag))
    below = float(comparison.pair.b.distribution.below(at))
    handles.insert(0, _value_handle(at, below, drag.ranges))
    direction = "larger wins →" if comparison.pair.maximize else "← smaller wins"
    return chart(
        traces,
        520,
        xaxis=axis(f"Value ({direction})", range=[start, stop], anchor="y2", fixedrange=True),
        yaxis=axis(marks.height_title(shapes), range=[-0.11 * top, top], domain=[0.38, 1], fixedrange=True),
        yaxis2=axis("CDF", range=[-0.06, 1.06], domain=[0, 0.36], tickvals=[0, 0.5, 1], fixedrange=True),
        shapes=[_value_line(at)],
        annotations=[*notes, _value_note(at, below)],
        margin={"l": 66, "r": 26, "t": 8, "b": 60},
        showlegend=False,
    ) | {"handles": handles}


def _changes(comparison: Comparison, side: int, member: Member, drag: Drag) -> Changes:
    key = "ab"[side]
    drag = drag._replace(waiting=comparison.slow_operators())
    return {key: member, f"origin_{key}": comparison.origins[side], "drag": drag}


def _curve_handles(comparison: Comparison, side: int, shape: Outline, drag: Drag) -> tuple[Handle, Handle]:
    member, name, top = comparison.members[side], "AB"[side], drag.ranges.top
    center, spread = reshaping.locate(member)
    # A knob sits on its curve, but never so low that the two knobs of a narrow curve would meet.
    on_curve = np.interp([center, center + spread], shape.x, shape.height) if len(shape.x) else np.zeros(2)
    upper = float(np.clip(on_curve[0], 0.25 * top, 0.92 * top))
    lower = float(np.clip(on_curve[1], 0.1 * top, 0.62 * upper))

    def handle(label: str, x: float, y: float, spoken: str, change: Callable[[float], Member]) -> Handle:
        def move(to: float, _: float) -> Changes:
            return _changes(comparison, side, change(to), drag)

        return Handle(label, x, y, move, SIDE_COLORS[side], spoken=spoken)

    return (
        handle(f"Move {name}", center, upper, f"center {center:.4g}", lambda x: reshaping.moved(member, x)),
        handle(
            f"Spread of {name}",
            center + spread,
            lower,
            f"spread {spread:.3g}",
            lambda x: reshaping.stretched(member, x - center),
        ),
    )


def _handle_guides(move: Handle, spread: Handle) -> Trace:
    """A hairline from the center's knob to the spread's knob, which shows what the second one measures."""
    x, y = [move.x, move.x, spread.x], [move.y, spread.y, spread.y]
    return line(x, y, "Center and spread", translucent(move.color, 0.6), width=1, hoverinfo="skip")


def _name_beside(move: Handle, side: int, comparison: Comparison) -> dict[str, Any]:
    other = reshaping.locate(comparison.members[1 - side])[0]
    outward = 1 if (move.x, side) > (other, 1 - side) else -1
    text, font = f"<b>{'AB'[side]}</b>", {"color": move.color, "size": 22}
    place = {"x": move.x, "y": move.y, "xshift": 22 * outward, "yshift": 22}
    return {"text": text, "font": font, "showarrow": False, **place}


def _brush(comparison: Comparison, side: int, drag: Drag) -> Brush:
    def follow(stroke: Sequence[Point]) -> Changes:
        member, area = reshaping.sketched(comparison.members[side], stroke)
        return _changes(comparison, side, member, drag._replace(areas=(1.0, area) if side else (area, 1.0)))

    return Brush(f"Draw {'AB'[side]}", follow)


def _bin_guides(member: Member, side: int, top: float) -> Trace:
    edges = np.linspace(member.values[0], member.values[1], BINS + 1)
    heights = np.tile([0, top, np.nan], BINS + 1)
    return line(
        edges.repeat(3), heights, "Bins", translucent(SIDE_COLORS[side], 0.18), width=1, hoverinfo="skip"
    )


def _value_handle(at: float, below: float, ranges: Ranges) -> Handle:
    digits = -math.floor(math.log10((ranges.stop - ranges.start) / 500))

    def move(x: float, _: float) -> Changes:
        return {"at": round(min(max(x, ranges.start), ranges.stop), digits)}

    return Handle(
        "Value a", at, below, move, NEUTRAL, spoken=f"{at:.8g}", caption="a", axes=("x", "y2"), line=True
    )


def _value_line(at: float) -> dict[str, Any]:
    style = {"color": NEUTRAL, "width": 1.5, "dash": "dot"}
    return {"type": "line", "x0": at, "x1": at, "y0": 0, "y1": 1, "yref": "paper", "line": style}


def _value_note(at: float, below: float) -> dict[str, Any]:
    """The CDFs leave the top left corner of their panel empty."""
    text = f"a = {at:.8g}<br>Pr(B &lt; a): <b>{probability(below, 3)}</b>"
    corner = {"xref": "paper", "x": 0, "xanchor": "left", "yref": "y2", "y": 0.98, "yanchor": "top"}
    return {"text": text, "align": "left", "font": {"color": INK, "size": 15}, "showarrow": False, **corner}
