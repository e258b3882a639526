"""Who survives, and who becomes a parent."""

import numpy as np

from probdom.arrays import Floats, Ints


def crowding_distances(means: Floats, ranks: Ints) -> Floats:
    """How much room each solution has among those of its rank; infinite at a rank's extremes.

    A solution with an infinite mean is a penalty, not an extreme worth keeping, and gets 0.
    """
    distances = np.zeros(len(means))
    finite = np.isfinite(means).all(axis=1)
    if not finite.all():
        if finite.any():
            distances[finite] = crowding_distances(means[finite], ranks[finite])
        return distances
    # All ranks and objectives at once: sort each objective by rank, then by value.
    columns = means.T
    order = np.lexsort((columns, ranks[None].repeat(len(columns), axis=0)))
    values = columns[np.arange(len(columns))[:, None], order]
    sorted_ranks = ranks[order[0]]
    first = sorted_ranks.searchsorted(sorted_ranks)
    last = sorted_ranks.searchsorted(sorted_ranks, side="right") - 1
    extent = values[:, last] - values[:, first]
    gaps = np.zeros(values.shape)
    gaps[:, 1:-1] = values[:, 2:] - values[:, :-2]
    gaps[:, first] = gaps[:, last] = np.inf
    # An objective on which a whole rank agrees has no extremes.
    shares = np.divide(gaps, extent, out=np.zeros(values.shape), where=extent > 0)
    shares[:, first == last] = np.inf
    return np.asarray(np.bincount(order.ravel(), shares.ravel()), dtype=float)


def survivors(ranks: Ints, crowding: Floats, count: int) -> Ints:
    """The best ``count`` solutions: by rank, then the least crowded."""
    return np.asarray(np.lexsort((-crowding, ranks))[:count])


def tournament(ranks: Ints, crowding: Floats, count: int, rng: np.random.Generator) -> Ints:
    """``count`` winners of contests between two: the better rank wins, then the less crowded."""
    # Shuffled copies of the population give everyone the same number of contests.
    copies = -(-2 * count // len(ranks))
    entrants = rng.random((copies, len(ranks))).argsort().ravel()
    a, b = entrants[0 : 2 * count : 2], entrants[1 : 2 * count : 2]
    rank_a, rank_b = ranks[a], ranks[b]
    return np.where((rank_a < rank_b) | ((rank_a == rank_b) & (crowding[a] >= crowding[b])), a, b)
