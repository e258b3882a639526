"""The safety margin that a reliability demands, on the problems whose answer is known."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import zoom
from scipy.spatial import KDTree
from scipy.special import ndtri

from probdom.arrays import Floats
from probdom.problems.chance import ChanceBenchmark

RELIABILITIES = (0.5, 0.8, 0.9, 0.95, 0.99, 0.999)
# The points along one side of three grids: for the costly probabilities, for the picture, and for the edge.
_COARSE, _DRAWN, _FINE = 41, 81, 401


class Terrain(NamedTuple):
    """The plane of the two variables, as grids ``[y, x]``, and the ``edge`` of the allowed region.

    ``violation`` is the worst constraint's noise-free value. ``safety`` is the least chance to hold, as a
    normal quantile, which is nearly linear between the points of the grid.
    """

    x: Floats
    y: Floats
    violation: Floats
    safety: Floats
    edge: KDTree


def terrain(problem: ChanceBenchmark) -> Terrain:
    """The terrain of a problem, which does not depend on its reliability."""
    return _terrain(type(problem), problem.noise)


def margins(problem: ChanceBenchmark) -> pd.DataFrame:
    """A row for each of several reliabilities: the best designs, and their least distance to a limit."""
    reliabilities = sorted({*RELIABILITIES, problem.default_reliability, float(problem.reliability[0])})
    rows = [_margin(type(problem), problem.noise, reliability) for reliability in reliabilities]
    return pd.DataFrame([row for row in rows if row], columns=["reliability", "margin", "designs"])


@lru_cache(maxsize=128)
def _margin(
    kind: type[ChanceBenchmark], noise: float, reliability: float
) -> tuple[float, float, Floats] | None:
    """One row of `margins`, or None if the reliability is out of reach."""
    problem = kind(noise=noise, reliability=reliability)
    if not problem.knows_front:
        return None
    designs = problem.best_designs()
    inside = (problem.nominal_constraints(designs) <= 0).all(axis=1)
    return reliability, (terrain(problem).edge.query(designs)[0] * inside).min(), designs


@lru_cache(maxsize=8)
def _terrain(kind: type[ChanceBenchmark], noise: float) -> Terrain:
    problem = kind(noise=noise)

    def grid(count: int) -> Floats:
        return np.stack(np.meshgrid(*np.linspace(problem.lower, problem.upper, count).T), axis=-1)

    def violation(points: Floats) -> Floats:
        return problem.nominal_constraints(points.reshape(-1, 2)).max(axis=1).reshape(points.shape[:-1])

    drawn, fine = grid(_DRAWN), grid(_FINE)
    chances = problem.chance_to_hold(grid(_COARSE).reshape(-1, 2)).T.reshape(-1, _COARSE, _COARSE)
    # Each constraint is refined on its own, or the corner where two meet would be cut off.
    safety = np.min(
        [zoom(ndtri(one.clip(1e-15, 1 - 1e-15)), _DRAWN / _COARSE, order=1) for one in chances], axis=0
    )
    values = violation(fine)
    edge = np.concatenate([_crossings(fine, values), _crossings(fine.swapaxes(0, 1), values.T)])
    return Terrain(drawn[0, :, 0], drawn[:, 0, 1], violation(drawn), safety, KDTree(edge))


def _crossings(points: Floats, values: Floats) -> Floats:
    """Where the values pass 0 from one row to the next."""
    passes = (values[:-1] > 0) != (values[1:] > 0)
    before, after = values[:-1][passes, None], values[1:][passes, None]
    return (points[:-1][passes] * after - points[1:][passes] * before) / (after - before)
