"""Fronts as arrays of points."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Bools, Floats
from probdom.checks import as_array, as_directions
from probdom.errors import InputError


def finite_points(points: Floats) -> Floats:
    """The rows that hold no infinite value."""
    finite = np.isfinite(points)
    return points if finite.all() else points[finite.all(axis=1)]


def signs_of(maximize: Bools) -> Floats:
    """The factors that turn every objective into one to minimize."""
    return np.where(maximize, -1.0, 1.0)


def as_fronts(
    front: ArrayLike, reference: ArrayLike, maximize: bool | Sequence[bool]
) -> tuple[Floats, Floats, Bools]:
    """Check an indicator's arguments; give the finite points of both, and the directions."""
    ours = as_array(front, "front", ("point", "objective"))
    theirs = finite_points(as_array(reference, "reference", ("point", "objective")))
    if ours.shape[1] != theirs.shape[1]:
        raise InputError(f"front has {ours.shape[1]} objectives but reference has {theirs.shape[1]}")
    if not len(theirs):
        raise InputError("reference has no point whose values are all finite")
    return finite_points(ours), theirs, as_directions(maximize, ours.shape[1])
