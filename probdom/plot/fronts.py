"""Fronts against a reference: in a plane, in space, or on parallel axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from probdom.arrays import Bools, Floats, spans
from probdom.indicators.points import finite_points
from probdom.plot.style import NEUTRAL, Chart, Look, Trace, axis, chart, dots, line, translucent
from probdom.text import chart_label

# Plotly's 3-D scenes know only a few markers.
_SPATIAL_SYMBOLS = {name: name for name in ("circle", "cross", "diamond", "square")} | {
    "x": "diamond-open",
    "hexagon": "square-open",
}
_MOST_REFERENCE_LINES = 60
#: The reference is drawn with one point in each cell of a grid with this many cells along an axis. In a
#: large chart, a cell is a little narrower than a point.
_REFERENCE_CELLS = 300
#: The bars of the spread are opaque up to this length, as a share of the reference's extent. Longer bars
#: are fainter in proportion, down to the least opacity, so that they do not hide the solutions.
_OPAQUE_BAR_LENGTH, _LEAST_BAR_OPACITY = 0.04, 0.25
#: `FrontView.box` leaves out solutions that lie this many times as far out as the bulk of the best front.
_FAR_FACTOR = 3


class FrontView:
    """Turns points ``[solution, objective]`` into traces, whatever the number of objectives.

    ``axes`` is "xy" for a plane, "xyz" for a 3-D scene, and empty for parallel axes.
    """

    #: Whether `place` leaves the objectives as they are.
    shows_objectives = True
    #: Whether a solution's samples differ in their places.
    shows_spread = True

    def __init__(self, reference: Floats, reference_name: str, names: Sequence[str], maximize: Bools) -> None:
        self.reference, self.reference_name = reference, reference_name
        self.names, self.maximize = [chart_label(name) for name in names], maximize
        self.titles = [f"{name} ({better(up)})" for name, up in zip(self.names, maximize, strict=True)]
        self.axes = {2: "xy", 3: "xyz"}.get(len(names), "")
        self._low = reference.min(axis=0)
        extent = reference.max(axis=0) - self._low
        self._high = (extent > 0).astype(float)
        self._extent = np.where(extent > 0, extent, np.where(self._low != 0, np.abs(self._low) / 10, 1.0))
        self.decimals = decimals_for(self._extent, 4)

    def place(self, x: Floats, values: Floats) -> Floats:
        """Where solutions with these variables and objectives are drawn."""
        return values

    def value_labels(self, x: Floats) -> list[str] | None:
        """Each solution's value on the horizontal axis as text, if its place there is not that value."""
        return None

    def figure(self, traces: Sequence[Trace], box: Floats, height: int = 400) -> Chart:
        """The traces over the reference, showing ``box``."""
        layout: dict[str, Any]
        if self.axes == "xyz":
            scene = {
                f"{a}axis": {"title": {"text": t, "font": {"size": 12}}, "nticks": 4}
                for a, t in zip("xyz", self.titles, strict=True)
            }
            camera = {"eye": {"x": 1.65, "y": 1.1, "z": 0.7}, "center": {"x": 0, "y": 0, "z": -0.18}}
            layout = {"scene": {**scene, "aspectmode": "cube", "camera": camera}}
        elif self.axes:
            layout = {"xaxis": axis(self.titles[0]), "yaxis": axis(self.titles[1])}
        else:
            alike = len(set(self.maximize.tolist())) == 1
            texts = self.names if alike else [title.replace(" (", "<br>(") for title in self.titles]
            ticks = {
                "tickvals": list(range(len(texts))),
                "ticktext": texts,
                "range": [-0.2, len(texts) - 0.8],
            }
            layout = {
                "xaxis": axis(f"Objective ({better(self.maximize[0])})" if alike else "Objective", **ticks),
                "yaxis": axis("Scaled value (the reference spans 0 to 1)"),
            }
        for name, ends in self.ranges(box).items():
            layout.get("scene", layout)[f"{name}axis"]["range"] = ends
        drawn = chart([*self.backdrop(), *traces], height, **layout)
        drawn["layout"]["legend"]["itemsizing"] = "constant"
        return drawn

    def trace(self, look: Look, points: Floats, noise_free: bool = False) -> Trace:
        """A front's markers: hollow where observed, small and solid where free of noise."""
        trace = look.trace("markers" if self.axes else "lines+markers", 5 if noise_free else 9)
        if self.axes == "xyz":
            symbol = _SPATIAL_SYMBOLS.get(look.symbol, "circle-open")
            marker = {"color": look.color, "symbol": symbol, "size": 2.2 if noise_free else 4.5}
            trace |= {"type": "scatter3d", "marker": marker}
        elif noise_free:
            trace["marker"] |= {"symbol": look.symbol, "line": {"width": 0}}
        if not self.axes:
            trace["line"] |= {"width": 0.7 if noise_free else 1.6, "color": translucent(look.color, 0.6)}
        if noise_free:
            trace["name"] += ", noise-free"
        return trace | self.coordinates(points)

    def spread(self, look: Look, points: Floats, low: Floats, high: Floats) -> Trace:
        """Bars through each point, from its least sample to its greatest, along each objective."""
        count, n_obj = points.shape
        # The shape is [solution, bar, (start, end, gap), objective].
        ends = np.stack([low, high, np.full_like(low, np.nan)], axis=1)[:, None]
        along = np.eye(n_obj, dtype=bool)[:, None]
        if self.axes:
            bars = np.where(along | np.isnan(ends), ends, points[:, None, None])
            coordinates = self.coordinates(bars.reshape(-1, n_obj))
        else:
            heights = ((ends[:, 0] - self._low) / self._extent).swapaxes(1, 2)
            coordinates = {"x": np.arange(n_obj).repeat(3).tolist() * count, "y": short(heights.ravel(), 4)}
        lengths = finite_points(spans(low, high) / self._extent)
        length = max(np.median(lengths.max(axis=1)) if len(lengths) else 0, _OPAQUE_BAR_LENGTH)
        # A scene draws the same length about a third as long as a plane does.
        opaque = _OPAQUE_BAR_LENGTH * (3 if self.axes == "xyz" else 1)
        opacity = round(float(np.clip(opaque / length, _LEAST_BAR_OPACITY, 1)), 2)
        name = f"{chart_label(look.title)}, spread"
        if self.axes == "xyz":
            # A scene ignores the opacity of a line's color.
            trace = line(None, None, name, look.color, width=3, type="scatter3d", opacity=opacity)
        elif self.axes:
            trace = line(None, None, name, translucent(look.color, opacity), width=2)
        else:
            trace = line(None, None, name, translucent(look.color, opacity / 2), width=8)
        return trace | coordinates | {"hoverinfo": "skip", "showlegend": False, "legendgroup": look.title}

    def marks(self, points: Floats, name: str, color: str, symbol: str, size: Any) -> Trace:
        """Plain markers. On parallel axes they are lines, and a larger ``size`` is a wider one."""
        if self.axes == "xyz":
            spatial = "cross" if symbol == "x" else symbol
            trace = dots(None, None, name, color, spatial, size / 2, type="scatter3d")
        elif self.axes:
            trace = dots(None, None, name, color, symbol, size)
        else:
            trace = line(None, None, name, color, "dot" if symbol == "x" else "solid", np.mean(size) / 7)
        return trace | self.coordinates(points)

    def ties(self, starts: Floats, ends: Floats, name: str) -> Trace:
        """A thin line from each of ``starts`` to its end."""
        path = np.stack([starts, ends, np.full_like(ends, np.nan)], axis=1).reshape(-1, ends.shape[1])
        kind = "scatter3d" if self.axes == "xyz" else "scatter"
        style = line(None, None, name, NEUTRAL, "dot", 1.5, type=kind, hoverinfo="skip")
        return style | self.coordinates(path)

    def coordinates(self, points: Floats) -> dict[str, list[Any]]:
        """The ``x``, ``y`` and perhaps ``z`` of a trace. Infinite values are gaps."""
        if self.axes:
            return dict(zip(self.axes, short(points.T, self.decimals), strict=True))
        return {"x": [*range(len(self.titles)), None] * len(points), "y": self._parallel(points - self._low)}

    def box(self, fronts: Sequence[Floats]) -> Floats:
        """What to show, ``[(low, high), objective]``, in units in which the reference spans 0 to 1.

        The box holds the reference and the bulk of the front that is nearest to it. Solutions that lie
        much farther out are left outside, so that they do not shrink the picture.
        """
        scaled = [(points - self._low) / self._extent for points in map(finite_points, fronts) if len(points)]
        if not scaled:
            return np.array([np.zeros_like(self._low), np.ones_like(self._low)])
        typical = min(np.sort(np.abs(points - 0.5).max(axis=1))[len(points) * 3 // 4] for points in scaled)
        points = np.concatenate(scaled)
        near = points[np.abs(points - 0.5).max(axis=1) <= _FAR_FACTOR * max(typical, 0.5)]
        low, high = np.minimum(near.min(axis=0), 0), np.maximum(near.max(axis=0), self._high)
        return np.array([low, np.maximum(high, low + 0.01)])

    def around(self, points: Floats) -> Floats:
        """The least `box` that holds all finite points, wherever the reference is."""
        if not len(points := finite_points(points)):
            return self.box([])
        scaled = (points - self._low) / self._extent
        low, high = scaled.min(axis=0), scaled.max(axis=0)
        return np.array([low - (low == high) / 2, high + (low == high) / 2])

    def limits(self, boxes: Floats) -> list[Any]:
        """The ends of the axes, ``[..., axis, (low, high)]``, that show a box or each of many."""
        padded = _padded(boxes)
        if not self.axes:
            return short(
                np.stack([padded.min(axis=(-2, -1)), padded.max(axis=(-2, -1))], -1)[..., None, :], 4
            )
        return short((self._low + padded * self._extent).swapaxes(-2, -1), self.decimals)

    def ranges(self, box: Floats) -> dict[str, list[float]]:
        """The range of each axis that shows ``box``, by the axis's letter."""
        return dict(zip(self.axes or "y", self.limits(box), strict=True))

    def describe(self) -> dict[str, Any]:
        """What a script needs to draw points as this view does."""
        scale = {"low": self._low.tolist(), "extent": self._extent.tolist()}
        return {"axes": self.axes, "names": self.names, "objectives": self.shows_objectives} | scale

    def beyond(self, points: Floats, box: Floats) -> int:
        """How many points fall outside the axes."""
        scaled, (low, high) = (points - self._low) / self._extent, _padded(box)
        if not self.axes:
            low, high = low.min(), high.max()
        return int(((scaled < low) | (scaled > high)).any(axis=1).sum())

    def backdrop(self) -> list[Trace]:
        """The traces behind the solutions. One of them has the name of the reference."""
        return [self._reference_trace()]

    def _reference_trace(self) -> Trace:
        shared = {"name": self.reference_name, "hoverinfo": "skip"}
        if not self.axes and len(self.titles) > 1:
            shown = self.reference[:: -(-len(self.reference) // _MOST_REFERENCE_LINES)]
            style = {"color": translucent(NEUTRAL, 0.16), "width": 1}
            return {"type": "scatter", "mode": "lines", "line": style, **shared, **self.coordinates(shown)}
        kind, size = (
            ("scatter3d", 1.6) if self.axes == "xyz" else ("scatter", 3 if len(self.reference) > 99 else 5)
        )
        # Points that would be drawn on top of each other only slow the chart down.
        cells = ((self.reference - self._low) / self._extent * _REFERENCE_CELLS).round()
        distinct = np.sort(np.unique(cells, axis=0, return_index=True)[1])
        marker = {"color": NEUTRAL, "size": size}
        return {
            "type": kind,
            "mode": "markers",
            "marker": marker,
            **shared,
            **self.coordinates(self.reference[distinct]),
        }

    def _parallel(self, offsets: Floats) -> list[Any]:
        return short(np.column_stack([offsets / self._extent, np.full(len(offsets), np.nan)]).ravel(), 4)


def short(values: Floats, decimals: int) -> list[Any]:
    """Nested lists of short numbers for JSON, which has no infinity."""
    rounded, finite = values.round(decimals), np.isfinite(values)
    return list(
        (rounded if finite.all() else np.where(finite, rounded.astype(object), np.array(None))).tolist()
    )


def decimals_for(sizes: Floats, digits: int) -> int:
    """How many decimals show the smallest of these sizes with ``digits`` digits after its first."""
    positive = sizes[np.isfinite(sizes) & (sizes > 0)]
    return min(digits - int(np.floor(np.log10(positive.min()))), 100) if len(positive) else 12


def better(maximize: bool) -> str:
    """An objective's direction in words."""
    return f"{'larger' if maximize else 'smaller'} is better"


def _padded(box: Floats) -> Floats:
    return box + np.array([[-0.05], [0.05]]) * np.diff(box, axis=-2)
