"""Choosing the few points that stand for a front. Points are scaled, and smaller is better."""

import moocore
import numpy as np

from probdom.arrays import Bools, Floats, Ints

#: A point this far behind another on one objective needs a clear gain on some other.
FAR_BEHIND = 0.2
CLEAR = 1e-3
SIGMAS = 1.0
CROWD = 1.0


def undominated(points: Floats) -> Ints:
    """The points that no other dominates; one of each that are equal."""
    if points.shape[1] == 1 or not len(points):
        return np.argsort(points[:, 0], kind="stable")[:1]
    return np.flatnonzero(moocore.is_nondominated(points))


def leads(points: Floats, others: Floats) -> Floats:
    """How much each point could worsen on all objectives before one of ``others`` dominates it."""
    gaps = others[:, 0, None] - points[:, 0]
    for k in range(1, points.shape[1]):
        np.maximum(gaps, others[:, k, None] - points[:, k], out=gaps)
    return gaps.min(axis=0)


def strays(points: Floats, errors: Floats) -> Bools:
    """Points far behind another, and ahead of it only by luck or by a hair."""
    hopeful, doubtful = (points - SIGMAS * errors).T, (points + SIGMAS * errors).T
    gain = (hopeful[:, :, None] - doubtful[:, None]).max(axis=0)
    loss = (hopeful[:, None] - doubtful[:, :, None]).max(axis=0)
    found = ((gain < CLEAR) & (loss > FAR_BEHIND)).any(axis=0)
    return found & ~found.all()


def shortfalls(points: Floats, targets: Floats) -> Floats:
    """``[i, j]``: how far point i is from dominating target j, as IGD+ measures it."""
    return np.sqrt(
        sum(
            np.maximum(ours[:, None] - theirs, 0) ** 2
            for ours, theirs in zip(points.T, targets.T, strict=True)
        )
    )


def crowds(points: Floats, count: int) -> Floats:
    """How many points stand near each, at the distance that ``count`` even ones would keep."""
    squared = sum((column[:, None] - column) ** 2 for column in points.T)
    reach = (
        np.median(np.partition(squared, k := len(points) // count + (len(points) > 2), axis=1)[:, k])
        if count > 1
        else 0
    )
    return np.exp(-squared / max(reach * CROWD, 1e-18)).sum(axis=1)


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
    for step in range(2, 40):
        firsts = np.unique(np.floor(shifted * 1.5**step) @ keys, return_index=True)[1]
        level[firsts] = np.minimum(level[firsts], step)
        if np.isfinite(level).sum() >= count:
            break
    return order[np.argsort(level, kind="stable")[:count]]
