"""The volume that a front dominates: exact where that is quick, and estimated elsewhere."""

from functools import lru_cache

import moocore
import numpy as np

from probdom.arrays import Floats

# For each number of objectives, the largest front whose volume is computed exactly. The time for that grows
# exponentially: 20 points take microseconds with 5 objectives, and minutes with 16.
_MAX_EXACT = {2: np.inf, 3: np.inf, 4: np.inf, 5: 2000, 6: 250, 7: 100, 8: 50, 9: 32, 10: 25, 11: 18, 12: 16}
# The random points of an estimate. So many give an error of about 1%.
_DRAWS = 2**14


def hypervolume(front: Floats, corner: float) -> float:
    """The volume of the union of the boxes from each point up to ``corner`` on every objective."""
    inside = front[(front < corner).all(axis=1)]
    n_points, n_obj = inside.shape
    if not n_points:
        return 0.0
    if n_obj == 1:
        # moocore 0.2 crashes on one objective.
        return float(corner - inside.min())
    if n_points <= _MAX_EXACT.get(n_obj, 0):
        return float(moocore.hypervolume(inside, ref=np.full(n_obj, corner)))
    return _estimate(corner - inside)


def _estimate(sides: Floats) -> float:
    """The volume of a union of boxes that start at the origin, by the method of Karp and Luby.

    A point drawn from a box counts 1/k if k boxes hold it. Unlike points drawn from all of the space,
    these keep their relative error with any number of objectives.
    """
    sides = sides[np.lexsort(sides.T)]
    logs = np.log(sides).sum(axis=1)
    volumes = np.exp(logs - logs.max()).cumsum()
    box = volumes.searchsorted((np.arange(_DRAWS) + 0.5) / _DRAWS * volumes[-1])
    holds = np.ones((len(sides), _DRAWS), dtype=bool)
    for lengths, shares in zip(sides.T.astype(np.float32), _unit_draws(sides.shape[1]), strict=True):
        holds &= lengths[box] * shares <= lengths[:, None]
    return float(np.exp(logs.max()) * volumes[-1] * (1 / holds.sum(axis=0, dtype=np.int32)).mean())


@lru_cache(maxsize=1)
def _unit_draws(n_obj: int) -> np.ndarray:
    """Points in the unit cube. They are seeded, so that a front always gets the same score."""
    return np.random.default_rng(0).random((n_obj, _DRAWS), dtype=np.float32)
