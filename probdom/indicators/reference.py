"""A reference front, prepared once to measure many fronts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import moocore
import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Bools, Floats
from probdom.checks import as_array, as_choice, as_directions
from probdom.errors import InputError
from probdom.indicators.dci import Grid
from probdom.indicators.hypervolume import hypervolume
from probdom.indicators.points import as_fronts, finite_points, signs_of

EPSILON_KINDS = ("additive", "multiplicative")
# The scaled reference spans [1, 2]. The usual 10% beyond that lets its end points add volume too.
_HYPERVOLUME_CORNER = 2.1
# The largest number of objectives that moocore accepts.
_MAX_FOR_MOOCORE = 255


class Reference:
    """A reference front that measures other fronts.

    Each objective is scaled so that the reference spans [1, 2] and smaller is better. Points with an
    infinite value are penalties, not trade-offs, and are left out.
    """

    def __init__(self, points: ArrayLike, maximize: bool | Sequence[bool] | Bools = False) -> None:
        given = finite_points(as_array(points, "reference", ("point", "objective")))
        if not len(given):
            raise InputError("reference has no point whose values are all finite")
        self._signs = signs_of(as_directions(maximize, given.shape[1]))
        oriented = given * self._signs
        self._low = oriented.min(axis=0)
        extent = oriented.max(axis=0) - self._low
        self._extent = np.where(extent > 0, extent, 1.0)
        self.points = self.map(given)
        self._grid = Grid(self.points)

    def map(self, front: Floats) -> Floats:
        """The finite points of a front in the reference's units."""
        if front.shape[1] != len(self._low):
            raise InputError(f"front has {front.shape[1]} objectives but reference has {len(self._low)}")
        return (finite_points(front) * self._signs - self._low) / self._extent + 1

    def measure(self, front: Floats, kind: str = "additive") -> dict[str, float]:
        """ε, DCI, hypervolume and IGD+ of a front that is given in the units of the objectives."""
        mapped = self.map(front)
        return {
            "epsilon": _epsilon(mapped, self.points, kind),
            "dci": self._grid.score(mapped),
            "hypervolume": hypervolume(mapped, _HYPERVOLUME_CORNER),
            "igd_plus": _igd_plus(mapped, self.points),
        }

    def igd_plus(self, front: Floats) -> float:
        """IGD+ alone."""
        return _igd_plus(self.map(front), self.points)

    def convergence(self, front: Floats, kind: str = "additive") -> tuple[float, float]:
        """Only ε and DCI, because hypervolume is slow with many objectives."""
        mapped = self.map(front)
        return _epsilon(mapped, self.points, kind), self._grid.score(mapped)


def epsilon(
    front: ArrayLike,
    reference: ArrayLike,
    *,
    kind: str = "additive",
    normalize: bool = True,
    maximize: bool | Sequence[bool] = False,
) -> float:
    """Compute the ε indicator: how much a front must improve to cover a reference front.

    Parameters
    ----------
    front : array_like, shape (n_points, n_objectives)
        The front to judge. Points with an infinite value are left out.
    reference : array_like, shape (n_reference_points, n_objectives)
        The front to measure against, such as the true Pareto front.
    kind : {"additive", "multiplicative"}, default "additive"
        Whether the improvement is a shift or a factor.
    normalize : bool, default True
        Whether to scale each objective first, so that the reference spans [1, 2]. An objective on which
        the reference is constant is only shifted.
    maximize : bool or sequence of bool, default False
        Whether larger is better: one flag for all objectives, or one for each.

    Returns
    -------
    float
        Smaller is better. The reference itself scores 0, or 1 if `kind` is multiplicative. A front with
        no finite point scores infinity.

    Raises
    ------
    ValueError
        If the fronts are empty, hold NaN or differ in their number of objectives, or if the reference has
        no finite point. Also if a multiplicative ε without `normalize` meets a value that is not positive.

    Notes
    -----
    With all objectives minimized, p a point of the front, r a reference point and k an objective::

        additive ε       = max over r of (min over p of (max over k of p[k] − r[k]))
        multiplicative ε = max over r of (min over p of (max over k of p[k] / r[k]))

    Examples
    --------
    The front is 1 behind the reference, which spans 4 on each objective:

    >>> front, reference = [[1, 5], [5, 1]], [[0, 4], [4, 0]]
    >>> epsilon(front, reference)
    0.25
    >>> epsilon(front, reference, normalize=False)
    1.0
    """
    kind = as_choice(kind, "kind", EPSILON_KINDS)
    ours, theirs, directions = as_fronts(front, reference, maximize)
    if normalize:
        mapping = Reference(theirs, directions)
        return _epsilon(mapping.map(ours), mapping.points, kind)
    if kind == "additive":
        return _epsilon(ours * signs_of(directions), theirs * signs_of(directions), kind)
    for name, points in (("front", ours), ("reference", theirs)):
        if (points <= 0).any():
            raise InputError(f"{name} must be positive for a multiplicative ε without normalize")
    return _epsilon(ours ** signs_of(directions), theirs ** signs_of(directions), kind)


def union_front(fronts: Iterable[Floats], maximize: bool | Bools = False) -> Floats:
    """The distinct finite points that no point of any front dominates."""
    points = finite_points(np.concatenate(list(fronts)))
    if not len(points):
        return points
    oriented = points * signs_of(as_directions(maximize, points.shape[1]))
    if 1 < points.shape[1] <= _MAX_FOR_MOOCORE:
        return np.asarray(points[moocore.is_nondominated(oriented)])
    distinct, first = np.unique(oriented, axis=0, return_index=True)
    return points[np.sort(first[[(distinct <= point).all(axis=1).sum() == 1 for point in distinct]])]


def _epsilon(front: Floats, reference: Floats, kind: str) -> float:
    if not len(front):
        return np.inf
    if front.shape[1] == 1:
        front, reference = front.repeat(2, axis=1), reference.repeat(2, axis=1)
    if kind == "additive":
        return float(moocore.epsilon_additive(front, ref=reference))
    # Noise can put a point below 0 on the mapped scale, where no factor is needed at all.
    return float(moocore.epsilon_mult(np.maximum(front, np.finfo(float).tiny), ref=reference))


def _igd_plus(front: Floats, reference: Floats) -> float:
    if not len(front):
        return np.inf
    if front.shape[1] == 1:
        return float(np.maximum(front.min() - reference, 0).mean())
    return float(moocore.igd_plus(front, ref=reference))
