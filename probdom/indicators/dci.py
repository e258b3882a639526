"""The diversity comparison indicator of Li, Yang and Liu (2014)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from probdom.arrays import Floats
from probdom.checks import as_array, as_count
from probdom.errors import InputError
from probdom.indicators.points import as_fronts, signs_of

# A point within this fraction of a box below an edge counts as on the edge, and so in the upper box.
_EDGE_ROUNDING = 1e-9


def default_divisions(n_obj: int) -> int:
    """Boxes along each objective. With more objectives, a small front could reach few of a fine grid."""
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
    """Compute the diversity comparison indicator: how much of a reference front a front comes near.

    Parameters
    ----------
    front : array_like, shape (n_points, n_objectives)
        The front to judge. Points with an infinite value are left out.
    reference : array_like, shape (n_reference_points, n_objectives)
        The front to measure against, such as the true Pareto front.
    divisions : int, optional
        The number of grid boxes along each objective. The default is 25 for one or two objectives, 10 for
        three, and 5 for more.
    bounds : (lower, upper), optional
        The corners of the grid. Each is one number, or one for each objective. By default the grid spans
        the reference and half a box more.
    maximize : bool or sequence of bool, default False
        Whether larger is better: one flag for all objectives, or one for each.

    Returns
    -------
    float
        From 0 to 1, and larger is better. It is 1 if the front has a point in every box of the reference.

    Raises
    ------
    ValueError
        If the fronts are empty, hold NaN or differ in their number of objectives, if the reference has no
        finite point, or if `divisions` or `bounds` is not valid.

    Notes
    -----
    The indicator is that of Li, Yang and Liu (2014). It is a mean over the grid boxes that hold a
    reference point::

        DCI = mean of max(0, 1 − D² / (m + 1))

    Here m is the number of objectives, and D is the distance, counted in boxes, to the nearest box that
    holds a point of the front. So a front that is far from the reference scores 0, however well it is
    spread.

    Examples
    --------
    This front reaches one of the two reference points:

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
