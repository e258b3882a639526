"""Choosing the few points that stand for a front. Points are scaled, and smaller is better."""

import moocore
import numpy as np

from probdom.arrays import Bools, Floats, Ints

#: A point this far behind another on one objective needs a clear gain on some other.
_FAR_BEHIND, _CLEAR = 0.2, 1e-3


def extents(points: Floats) -> Floats:
    """The range of the middle four fifths on each axis, or 1 where there is none."""
    low, high = np.quantile(points, [0.1, 0.9], axis=0)
    return np.where(high > low, high - low, 1.0)


def rescaled(points: Floats, scale: Floats) -> Floats:
    """``scale``, moved toward the extent of the points that it scales, with the outermost left aside."""
    ordered, trim = np.sort(points, axis=0), len(points) // 10
    extent = (ordered[-1 - trim] - ordered[trim]) * len(points) / (len(points) - 2 * trim)
    # Slowly, so that a front which shrinks for a round does not shrink for good; but not from a huge penalty.
    factor = np.sqrt(np.clip(extent, 0.5, 2)) * np.minimum(extent / 1e-4, 1)
    # A scale near the rounding error, or near underflow, would only magnify that.
    return scale * np.where(extent > 1e-9 * np.abs(ordered[trim]) + 1e-50 / scale, factor, 1.0)


def undominated(points: Floats) -> Ints:
    """The points that no other dominates; one of each that are equal."""
    if points.shape[1] == 1 or not len(points):
        return np.argsort(points[:, 0], kind="stable")[:1]
    return np.flatnonzero(moocore.is_nondominated(points))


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
    """How far each point is ahead of the others, kept between a hair and 1."""
    return np.clip((gaps(points, points) + np.diag(np.full(len(points), np.inf))).min(axis=0), 1e-9, 1)


def strays(points: Floats, errors: Floats) -> Bools:
    """Points far behind another, and ahead of it only by luck or by a hair."""
    certain = gaps(points - errors, points + errors)
    found = np.asarray(((certain < _CLEAR) & (certain.T > _FAR_BEHIND)).any(axis=0))
    return found & ~found.all()


def shortfalls(points: Floats, count: int) -> Floats:
    """``[i, j]``: how far point i is from dominating point j, as IGD+ measures it.

    A point in a crowd counts for less, so that ``count`` picks spread over the front, not over the crowd.
    """
    squares = np.zeros((len(points),) * 2)
    for column in points.T:
        squares += np.maximum(np.subtract.outer(column, column), 0) ** 2
    apart = squares + squares.T
    rank = min(len(points) // count + 1, len(points) - 1)
    reach = max(2 * np.partition(apart, rank, axis=1)[:, rank].mean(), 1e-18)
    return np.sqrt(squares) / np.maximum(1 - apart / reach, 0).sum(axis=0)


def cover(distances: Floats, count: int) -> Ints:
    """Pick, again and again, the point that brings the targets closest in sum."""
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
    for _ in range(4 if len(picks) > 1 else 0):
        before = picks.copy()
        for i in range(len(picks)):
            picks[i] = np.minimum(distances, distances[np.delete(picks, i)].min(axis=0)).sum(axis=1).argmin()
        if (picks == before).all():
            break
    return np.unique(picks)


def thin(points: Floats, count: int) -> Ints:
    """``count`` even points: the best of each cell, on ever finer grids."""
    order = np.argsort(points.sum(axis=1), kind="stable")
    shifted, keys = points[order] - points.min(axis=0), np.sqrt(np.arange(2, points.shape[1] + 2) + 0.3)
    level = np.full(len(points), np.inf)
    for step in range(3, 30):
        firsts = np.unique(np.floor(shifted * 1.7**step) @ keys, return_index=True)[1]
        level[firsts] = np.minimum(level[firsts], step)
        if np.isfinite(level).sum() >= count:
            break
    return order[np.argsort(level, kind="stable")[:count]]
