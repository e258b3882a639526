"""The diversity comparison indicator of Li, Yang and Liu (2014)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from probdom.arrays import Floats
from probdom.checks import as_array, as_count
from probdom.errors import InputError
from probdom.indicators.points import as_fronts, signs_of

# A point on an edge up to rounding opens the upper box, in any units.
_EDGE_ROUNDING = 1e-9


def default_divisions(n_obj: int) -> int:
    """Boxes an axis: fewer with more objectives, or a small front could reach none of them."""
    return 25 if n_obj <= 2 else 10 if n_obj == 3 else 5


class Grid:
    """The boxes that hold a point of a reference front."""

    def __init__(
        self, reference: Floats, divisions: int | None = None, bounds: tuple[Floats, Floats] | None = None
    ) -> None:
        divisions = divisions or default_divisions(reference.shape[1])
        if bounds is None:
            self._low = reference.min(axis=0)
            extent = (reference.max(axis=0) - self._low) * (1 + 1 / (2 * divisions))
        else:
            self._low, extent = bounds[0], bounds[1] - bounds[0]
        # A flat objective has no scale of its own, and is measured in its own units.
        self._box = np.where(extent > 0, extent, 1.0) / divisions
        self._targets = np.unique(self._boxes(reference), axis=0)

    def score(self, front: Floats) -> float:
        """The mean over the reference's boxes of max(0, 1 − D²/(m + 1)), D boxes from the front."""
        if not len(front):
            return 0.0
        squared = cdist(self._boxes(front), self._targets, "sqeuclidean").min(axis=0)
        return float(np.maximum(1 - squared / (front.shape[1] + 1), 0).sum()) / len(squared)

    def _boxes(self, points: Floats) -> Floats:
        return np.asarray(np.floor((points - self._low) / self._box + _EDGE_ROUNDING))


def dci(
    front: ArrayLike,
    reference: ArrayLike,
    *,
    divisions: int | None = None,
    bounds: tuple[ArrayLike, ArrayLike] | None = None,
    maximize: bool | Sequence[bool] = False,
) -> float:
    """How much of ``reference`` has a point of ``front`` nearby, from 0 to 1; higher is better.

    The grid has ``divisions`` boxes an axis. It spans ``bounds``, (lower, upper), or else the
    reference and half a box more.

    >>> dci([[0, 1]], [[0, 1], [1, 0]])
    0.5
    """
    ours, theirs, directions = as_fronts(front, reference, maximize)
    signs = signs_of(directions)
    if divisions is not None:
        divisions = as_count(divisions, "divisions")
    corners = None if bounds is None else np.sort(_as_bounds(bounds, len(signs)) * signs, axis=0)
    grid = Grid(theirs * signs, divisions, None if corners is None else (corners[0], corners[1]))
    return grid.score(ours * signs)


def _as_bounds(bounds: Any, n_obj: int) -> Floats:
    try:
        lower, upper = (np.broadcast_to(side, n_obj) for side in bounds)
    except (TypeError, ValueError):
        raise InputError(f"bounds must be (lower, upper), each one number or {n_obj} of them") from None
    corners = as_array([lower, upper], "bounds", ("side", "objective"))
    if not (np.isfinite(corners).all() and (corners[0] < corners[1]).all()):
        raise InputError("bounds must be finite, with lower below upper on every objective")
    return corners
