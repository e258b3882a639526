"""Choosing the few points that stand for a front. Points are scaled, and smaller is better."""

import moocore
import numpy as np
from scipy.spatial.distance import cdist

from probdom.arrays import Bools, Floats, Ints

#: A point that is this share of the front's extent behind another point on one objective is a stray,
#: unless it is surely ahead by the second share on some other objective.
_FAR_BEHIND, _CLEAR = 0.2, 1e-3
#: A gain on one objective must be worth this share of the losses on the others. This cuts off the parts
#: of a front that are over 50 times steeper than its diagonal, which add next to nothing to IGD+.
_LEAST_TRADE = 0.02
#: Each drawn front is thinned to this many points for each of its dimensions, up to three.
_POINTS_PER_DRAW = 40
#: Further draws are left out once their fronts hold this many points. With more picks than the second
#: number, exchanging them gains little. Both limits keep a large `size` from taking minutes.
_MOST_DRAWN_POINTS, _MOST_EXCHANGED = 4000, 100


def extents(points: Floats) -> Floats:
    """The distance from the 10th to the 90th percentile on each axis, or 1 where that is 0."""
    low, high = np.quantile(points, [0.1, 0.9], axis=0)
    return np.where(high > low, high - low, 1.0)


def rescaled(points: Floats, scale: Floats) -> Floats:
    """``scale``, moved toward the extent of the scaled ``points`` without their outermost tenths."""
    ordered, trim = np.sort(points, axis=0), len(points) // 10
    extent = (ordered[-1 - trim] - ordered[trim]) * len(points) / (len(points) - 2 * trim)
    # It moves slowly, so that a front which shrinks for one round does not shrink for good. Only a scale
    # that a huge penalty has inflated drops at once.
    factor = np.sqrt(np.clip(extent, 0.5, 2)) * np.minimum(extent / 1e-4, 1)
    # A scale near the rounding error or near underflow would only magnify those errors.
    return scale * np.where(extent > 1e-9 * np.abs(ordered[trim]) + 1e-50 / scale, factor, 1.0)


def undominated(points: Floats) -> Ints:
    """The points that no other dominates; one of each that are equal."""
    if points.shape[1] == 1 or not len(points):
        return np.argsort(points[:, 0], kind="stable")[:1]
    return np.flatnonzero(moocore.is_nondominated(points))


def bound_trade_offs(points: Floats) -> Floats:
    """Shear the points, so that a tiny gain for a large loss no longer saves a point from being dominated."""
    return points + _LEAST_TRADE * points.sum(axis=-1, keepdims=True)


def gaps(others: Floats, points: Floats) -> Floats:
    """``[i, j]``: how much point j could worsen on all objectives before other i dominates it."""
    most = np.subtract.outer(others[:, 0], points[:, 0])
    for theirs, ours in zip(others.T[1:], points.T[1:], strict=True):
        np.maximum(most, np.subtract.outer(theirs, ours), out=most)
    return most


def leads(points: Floats, others: Floats) -> Floats:
    """How far each point is ahead of all ``others``; negative if it is behind."""
    return gaps(others, points).min(axis=0)


def merits(points: Floats) -> Floats:
    """How far each point is ahead of the others, kept between 1e-9 and 1."""
    return np.clip((gaps(points, points) + np.diag(np.full(len(points), np.inf))).min(axis=0), 1e-9, 1)


def strays(points: Floats, errors: Floats) -> Bools:
    """The points that are far behind another point, and ahead of it by no more than their ``errors``."""
    certain = gaps(points - errors, points + errors)
    found = np.asarray(((certain < _CLEAR) & (certain.T > _FAR_BEHIND)).any(axis=0))
    return found & ~found.all()


def shortfalls(points: Floats, count: int) -> Floats:
    """``[i, j]``: how far point i is from dominating point j, as IGD+ measures it.

    A point in a crowd counts for less, so that ``count`` picks spread over the front, not over the crowd.
    """
    squares = _squared_shortfalls(points, points)
    return np.sqrt(squares) / _crowding(squares + squares.T, count)


def expected_shortfalls(draws: Floats, count: int) -> Floats:
    """`shortfalls` from the fronts of all draws of ``[draw, point, objective]``, side by side.

    The sum of the least entries of some rows is then those points' expected IGD+, up to a factor.
    """
    parts, most = [], max(_POINTS_PER_DRAW * min(draws.shape[-1] - 1, 3), 2 * count)
    for points in draws[: _MOST_DRAWN_POINTS // most + 1]:
        best = points[undominated(bound_trade_offs(points))]
        best = best[thin(best, most)] if len(best) > most else best
        squares = _squared_shortfalls(best, best)
        weights = 1 / _crowding(squares + squares.T, count)
        parts.append(np.sqrt(_squared_shortfalls(points, best)) * weights / weights.sum())
    return np.hstack(parts)


def spread_out(points: Floats, count: int) -> Ints:
    """``count`` points, each as far from those before as can be, beginning at an end of the front."""
    picks, nearest = [int(points[:, 0].argmin())], np.full(len(points), np.inf)
    distances = cdist(points, points)
    while len(picks) < count:
        nearest = np.minimum(nearest, distances[picks[-1]])
        picks.append(int(nearest.argmax()))
    return np.unique(picks)


def _squared_shortfalls(points: Floats, others: Floats) -> Floats:
    squares = np.zeros((len(points), len(others)))
    for ours, theirs in zip(points.T, others.T, strict=True):
        squares += np.maximum(np.subtract.outer(ours, theirs), 0) ** 2
    return squares


def _crowding(squared_distances: Floats, count: int) -> Floats:
    """For each point, about how many points lie within the spacing that ``count`` even picks would have."""
    size = len(squared_distances)
    rank = min(size // count + 1, size - 1)
    radius = max(2 * np.partition(squared_distances, rank, axis=1)[:, rank].mean(), 1e-18)
    return np.maximum(1 - squared_distances / radius, 0).sum(axis=0)


def cover(distances: Floats, count: int) -> Ints:
    """Greedily pick rows of ``[point, target]``, so that the targets' least distances have a small sum."""
    remaining, ones = distances.copy(), np.ones(distances.shape[1])
    picks, total = [], np.inf
    for _ in range(min(count, len(distances))):
        sums = remaining @ ones
        if sums[best := int(sums.argmin())] >= total:
            break
        picks.append(best)
        total = sums[best]
        np.minimum(remaining, remaining[best].copy(), out=remaining)
    return np.array(picks, int)


def best_cover(distances: Floats, count: int) -> Ints:
    """`cover`, improved by exchanging one pick at a time."""
    picks = cover(distances, count)
    for _ in range(4 if 1 < len(picks) <= _MOST_EXCHANGED else 0):
        before = picks.copy()
        for i in range(len(picks)):
            picks[i] = np.minimum(distances, distances[np.delete(picks, i)].min(axis=0)).sum(axis=1).argmin()
        if (picks == before).all():
            break
    return np.unique(picks)


def thin(points: Floats, count: int) -> Ints:
    """``count`` evenly spread points: the best point of each cell, on finer and finer grids."""
    order = np.argsort(points.sum(axis=1), kind="stable")
    shifted, keys = points[order] - points.min(axis=0), np.sqrt(np.arange(2, points.shape[1] + 2) + 0.3)
    level = np.full(len(points), np.inf)
    for step in range(3, 30):
        firsts = np.unique(np.floor(shifted * 1.7**step) @ keys, return_index=True)[1]
        level[firsts] = np.minimum(level[firsts], step)
        if np.isfinite(level).sum() >= count:
            break
    return order[np.argsort(level, kind="stable")[:count]]
