"""Reading a scene as a student does: the numbers in its words, and what its picture shows."""

import html
import re
from functools import cache

import numpy as np

NUMBER = r"\d[\d,]*(?:\.\d+)?%?"


def scene_of(topic, **changes):
    """Several tests read the same scenes, and none changes them."""
    return _built(topic, tuple((topic.defaults | changes).values()))


@cache
def _built(topic, values):
    return topic.build(**dict(zip(topic.defaults, values, strict=True)))


def bold(text):
    """The numbers that stand out in a text, as they are written."""
    return re.findall(rf"\*\*({NUMBER})\*\*", text)


def bold_values(text):
    return [float(number.replace(",", "").rstrip("%")) for number in bold(text)]


def written_in(figure, revealed):
    """The numbers in a picture's labels and at its named ticks."""
    shown = [trace for trace in figure.data if trace.mode == "text" and (revealed or not trace.meta)]
    labels = [text for trace in shown for text in trace.text]
    ticks = [text for axis in ("xaxis", "yaxis") for text in figure.layout[axis].ticktext or ()]
    return {number.rstrip(",") for number in re.findall(NUMBER, " ".join([*labels, *ticks]))}


def points(scene, name):
    """``[point, (x, y)]`` of the traces of this name, without the gaps between their pieces."""
    found = [np.column_stack([t.x, t.y]) for t in scene.figure.data if html.unescape(t.name) == name]
    rows = np.concatenate(found or [np.empty((0, 2))]).astype(float)
    return rows[np.isfinite(rows).all(axis=1)]


def corners(scene, name):
    """The lower left corner of each box."""
    return points(scene, name)[::5]


def area_of(scene, name):
    """The area within an outline, by the shoelace formula."""
    x, y = points(scene, name).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
