"""Reading a scene as a student does: the numbers in its words, and what its chart shows."""

import html
import re

import numpy as np

NUMBER = r"\d[\d,]*(?:\.\d+)?%?"


def scene_of(topic, revealed=True, **changes):
    return topic.build(revealed=revealed, **topic.defaults | changes)


def some_stops(slider, count=13):
    """Stops over the whole range, with both ends."""
    places = np.unique(np.linspace(0, len(slider.stops) - 1, count, dtype=int))
    return [slider.stops[place] for place in places]


def bold(text):
    """The numbers that stand out in a text, as they are written."""
    return re.findall(rf"\*\*({NUMBER})\*\*", text)


def bold_values(text):
    return [float(number.replace(",", "").rstrip("%")) for number in bold(text)]


def labels(scene):
    return [trace for trace in scene.chart["data"] if trace["mode"] == "text"]


def points(scene, name):
    """``[point, (x, y)]`` of the traces of this name, without the gaps between their pieces."""
    found = [np.c_[t["x"], t["y"]] for t in scene.chart["data"] if html.unescape(t["name"]) == name]
    rows = np.concatenate(found or [np.empty((0, 2))]).astype(float)
    return rows[np.isfinite(rows).all(axis=1)]


def corners(scene, name):
    """The lower left corner of each box."""
    return points(scene, name)[::5]


def area_of(scene, name):
    """The area within an outline, by the shoelace formula."""
    x, y = points(scene, name).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
