"""Counting the pairs in which one sample exceeds another, without visiting every pair."""

import numpy as np

from probdom.arrays import Floats, Ints

# 64-bit words summed at a time. They take 1 MB, which stays in the processor's cache.
_BLOCK_WORDS = 2**17
# From this many samples, a binary search in each row is faster than one merge of all rows.
_LONG_ROW = 1000


def share_greater(a: Floats, b: Floats) -> Floats:
    """The share of all pairs with aᵢ > bⱼ, a tie counting one half. Both are sorted on the last axis."""
    pairs = a.shape[-1] * b.shape[-1]
    if a.ndim == b.ndim == 1:
        # For one pair, NumPy's search is faster than a merge, because it resumes where the last key ended.
        below = b.searchsorted(a)
        tied = np.count_nonzero(b.take(below, mode="clip") == a)
        at_most = b.searchsorted(a, side="right") if tied else below
        return np.asarray(int(np.add.reduce(below + at_most)) / (2 * pairs))
    shape, a, b = as_rows(a, b)
    if min(a.shape[-1], b.shape[-1]) >= _LONG_ROW:
        return np.reshape(list(map(share_greater, a, b)), shape)
    wins, tied_rows = _merge(a, b)
    losses = pairs - wins
    if tied_rows.size:
        losses[tied_rows] = _merge(b[tied_rows], a[tied_rows])[0]
    return np.reshape((pairs + wins - losses) / (2 * pairs), shape)


def as_rows(a: Floats, b: Floats) -> tuple[tuple[int, ...], Floats, Floats]:
    """The broadcast leading shape, and both arrays with one row for each of its places."""
    shape = np.broadcast_shapes(a.shape[:-1], b.shape[:-1])
    rows_a, rows_b = (np.broadcast_to(x, (*shape, x.shape[-1])).reshape(-1, x.shape[-1]) for x in (a, b))
    return shape, rows_a, rows_b


def merge_order(a: Floats, b: Floats) -> tuple[Floats, Ints]:
    """The rows of ``a`` and ``b`` side by side, and the order that merges each, A first in a tie."""
    both = np.concatenate([a, b], axis=-1)
    # A stable sort finds the two sorted runs and merges them in linear time.
    return both, both.argsort(axis=-1, kind="stable")


def _merge(a: Floats, b: Floats) -> tuple[Ints, Ints]:
    """For each row the number of pairs with aᵢ > bⱼ; and the rows that may hold a tie."""
    n = a.shape[-1]
    both, order = merge_order(a, b)
    # In the merged order, i samples of A precede the i-th of A. All others that precede it are from B.
    wins = (order < n) @ np.arange(both.shape[-1]) - n * (n - 1) // 2
    merged = np.take_along_axis(both, order, axis=-1)
    return wins, np.flatnonzero((merged[:, 1:] == merged[:, :-1]).any(axis=-1))


def share_greater_all(points: Floats, sizes: Ints, counts: Ints | None = None) -> Floats:
    """``[i, j]`` = the share of pairs in which value i exceeds value j, a tie counting one half.

    ``points`` holds ``sizes[0]`` points of the first value, then those of the next. A point stands
    for ``counts`` samples, or for one.
    """
    totals = sizes if counts is None else np.add.reduceat(counts, sizes.cumsum() - sizes)
    wins = _wins_all(points, sizes, counts, np.min_scalar_type(int(totals.max()) ** 2)).astype(float)
    pairs = np.multiply.outer(totals, totals)
    return np.asarray((pairs + wins - wins.T) / (2 * pairs))


def _wins_all(points: Floats, sizes: Ints, counts: Ints | None, counter: np.dtype[np.generic]) -> Ints:
    """``[i, j]`` = the number of pairs in which value i exceeds value j.

    All points are ranked once. A running count of value j's points along that ranking then says how many
    of them each point beats. No count outgrows the type ``counter``, so up to eight counts fit side by
    side in one 64-bit word, and one addition updates them all.
    """
    n, lanes = len(sizes), 8 // counter.itemsize
    ends = sizes.cumsum()
    starts = ends - sizes
    word, lane = np.divmod(np.arange(n), lanes)
    word, lane = word.repeat(sizes), lane.repeat(sizes)
    position, first_tied = _positions(points)

    packed = np.empty((n, -(-n // lanes)), dtype=np.uint64)
    step = max(1, _BLOCK_WORDS // len(points))
    for first in range(0, packed.shape[1], step):
        last = min(first + step, packed.shape[1])
        own = slice(starts[first * lanes], ends[min(last * lanes, n) - 1])
        running = np.zeros((last - first, len(points) + 1), dtype=np.uint64)
        place = ((word[own] - first) * running.shape[1] + position[own] + 1) * lanes + lane[own]
        running.ravel().view(counter)[place] = 1 if counts is None else counts[own]
        beaten = running.cumsum(axis=1, out=running).take(first_tied, axis=1)
        if counts is not None:
            beaten *= counts.astype(np.uint64)
        packed[:, first:last] = np.add.reduceat(beaten, starts, axis=1).T
    return np.asarray(packed.view(counter)[:, :n])


def _positions(points: Floats) -> tuple[Ints, Ints]:
    """Each point's place in the sorted order, and the number of points strictly below it."""
    order = points.argsort()
    places = np.arange(len(points))
    position = np.empty_like(places)
    position[order] = places
    ordered = points[order]
    repeated = ordered[1:] == ordered[:-1]
    if not repeated.any():
        return position, position
    places[1:][repeated] = 0
    return position, np.maximum.accumulate(places)[position]
