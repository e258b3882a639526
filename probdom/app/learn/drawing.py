"""The marks that the lesson's charts share. The charts are labelled in place, and have no legend."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from probdom.app.shared.live.handles import Handle
from probdom.arrays import Floats
from probdom.plot.style import (
    COLORS,
    INK,
    NEUTRAL,
    Axes,
    Chart,
    Trace,
    axis,
    chart,
    line,
    translucent,
    two_panels,
)

#: The height on a phone. In a wider window, a chart fills the first screen.
HEIGHT = 380
#: The color of what a chart is about, where that is neither route.
ACCENT = COLORS[6]
WARNING = COLORS[7]
#: The axes of the second panel, for a handle.
SECOND = ("x2", "y2")
#: One line of a key. It is enough for the larger text of Present.
_LINE_PIXELS = 23
_FONT_PIXELS = 15

Annotation: TypeAlias = dict[str, Any]


def one_panel(
    traces: Sequence[Trace],
    axes: Axes,
    notes: Sequence[Annotation] = (),
    handles: Sequence[Handle] = (),
    **layout: Any,
) -> Chart:
    """A chart with one pair of axes."""
    return _finish(chart(traces, HEIGHT, xaxis=axes[0], yaxis=axes[1], **layout), notes, handles)


def side_by_side(
    traces: tuple[Sequence[Trace], Sequence[Trace]],
    axes: tuple[Axes, Axes],
    notes: Sequence[Annotation] = (),
    handles: Sequence[Handle] = (),
    split: float = 0.5,
) -> Chart:
    """A chart with a left and a right panel."""
    return _finish(two_panels(*traces, *axes, HEIGHT, split, gap=0.1), notes, handles)


def _finish(drawn: Chart, notes: Sequence[Annotation], handles: Sequence[Handle]) -> Chart:
    # Without this dragmode, a pointer that just misses a handle would zoom the chart.
    more = {"annotations": list(notes), "showlegend": False, "dragmode": False}
    return drawn | {"layout": drawn["layout"] | more, "handles": list(handles)}


def share_axis(title: str) -> dict[str, Any]:
    """An axis from 0% to 100%, with room for a key above it."""
    shares = [0, 0.25, 0.5, 0.75, 1]
    return axis(title, range=[-0.05, 1.28], tickvals=shares, ticktext=[f"{share:.0%}" for share in shares])


def key(corner: str, *lines: str | tuple[str, str], panel: int = 1) -> list[Annotation]:
    """Lines of text in a ``corner`` of a panel, such as "top left". A line may be ``(text, color)``.

    The lines are spaced in pixels, so they stay apart at any size of the chart.
    """
    vertical, horizontal = corner.split()
    at_top, at_right, suffix = vertical == "top", horizontal == "right", "" if panel == 1 else panel
    place = {"xref": f"x{suffix} domain", "x": int(at_right), "xanchor": horizontal}
    # The download menu stands in the top right corner.
    place |= {"xshift": (-28 if at_top else -4) if at_right else 4}
    place |= {"yref": f"y{suffix} domain", "y": int(at_top), "yanchor": vertical, "showarrow": False}
    notes = []
    for row, entry in enumerate(lines):
        text, color = (entry, INK) if isinstance(entry, str) else entry
        shift = _LINE_PIXELS * (-row if at_top else len(lines) - 1 - row)
        notes.append(place | {"text": text, "yshift": shift, "font": {"size": _FONT_PIXELS, "color": color}})
    return notes


def arrow(start: ArrayLike, end: ArrayLike, color: str, text: str = "", **more: Any) -> Annotation:
    """An arrow in the first panel, with ``text`` at its start."""
    (tail_x, tail_y), (x, y) = np.asarray([start, end]).tolist()
    place = {"x": x, "y": y, "ax": tail_x, "ay": tail_y, "axref": "x", "ayref": "y"}
    look = {"arrowcolor": color, "arrowhead": 3, "font": {"size": _FONT_PIXELS, "color": color}}
    return place | look | {"text": text, "arrowwidth": 1.5} | more


def shade(x: ArrayLike, y: ArrayLike, name: str, color: str, opacity: float = 0.2) -> Trace:
    """The inside of an outline."""
    fill = {"fill": "toself", "fillcolor": translucent(color, opacity), "hoverinfo": "skip"}
    return line(x, y, name, color, width=0) | fill


def boxes(corners: ArrayLike, size: ArrayLike, name: str, color: str, opacity: float) -> Trace:
    """Rectangles of one ``size``, from their lower left corners ``[box, (x, y)]``."""
    around = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0], [np.nan, np.nan]]) * np.asarray(size)
    return shade(*xy(np.reshape(corners, (-1, 1, 2)) + around), name, color, opacity)


def staircase(front: Floats, corner: tuple[float, float]) -> tuple[list[float], list[float]]:
    """The x and y of the edge of all that ``front`` dominates, up to ``corner``."""
    x, y = front[front[:, 0].argsort()].T
    return [*x.repeat(2), corner[0]], [corner[1], *y.repeat(2)]


def dominated_region(front: Floats, corner: tuple[float, float]) -> Trace:
    """All that lies above and to the right of a point of ``front``, up to ``corner``."""
    x, y = staircase(front, corner)
    return shade([*x, corner[0]], [*y, corner[1]], "Dominated by the front", ACCENT, 0.1)


def xy(points: ArrayLike) -> tuple[Floats, Floats]:
    """The two columns of one point or of several."""
    x, y = np.reshape(points, (-1, 2)).T
    return x, y


def segments(starts: ArrayLike, ends: ArrayLike) -> tuple[Floats, Floats]:
    """The x and y of a line that joins each start to its end, with gaps in between."""
    return xy(np.stack(np.broadcast_arrays(starts, np.reshape(ends, (-1, 2)), np.nan), axis=1))


def guide(x: ArrayLike, y: ArrayLike, name: str, color: str = NEUTRAL) -> Trace:
    """A thin dashed line to read something against."""
    return line(x, y, name, color, "dash", 1.5)
