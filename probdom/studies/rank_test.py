"""The two-sided Mann–Whitney test, exact also with ties."""

from functools import lru_cache

import numpy as np
from scipy import special, stats

from probdom.arrays import Floats

# Beyond this many additions, the normal approximation replaces the exact test. It allows any 100 runs.
_MAX_STEPS = 10**8


def rank_test(a: Floats, b: Floats) -> float:
    """The p-value: twice the share of all splits into A and B whose rank sum is at least as extreme.

    SciPy's exact method ignores ties, and its permutation test tries the ways one by one.

    >>> round(rank_test(np.array([0, 0, 0]), np.array([1, 1, 1])), 3)
    0.1
    """
    a, b = sorted([a, b], key=len)
    ranks = stats.rankdata(np.concatenate([a, b]))
    # The ranks become whole numbers, with 0 for the most common value. Its ties then add nothing to a sum.
    scores = np.rint(2 * (ranks - stats.mode(ranks).mode)).astype(np.int64)
    others = np.sort(scores[scores != 0])
    if not len(others):
        return 1.0
    if len(others) * min(len(a), len(others)) ** 2 * int(np.ptp(others)) > _MAX_STEPS:
        return float(stats.mannwhitneyu(*np.split(ranks, [len(a)]), method="asymptotic").pvalue)
    sums, chances = _rank_sum_distribution(tuple(others.tolist()), len(scores), len(a))
    observed = scores[: len(a)].sum()
    return min(1.0, 2 * float(min(chances[sums <= observed].sum(), chances[sums >= observed].sum())))


@lru_cache(maxsize=4)
def _rank_sum_distribution(scores: tuple[int, ...], total: int, drawn: int) -> tuple[Floats, Floats]:
    """The possible sums of ``drawn`` out of ``total`` numbers, and the probability of each.

    ``scores`` holds the numbers that are not 0, sorted.
    """
    steps, most = np.array(scores) - scores[0], min(drawn, len(scores))
    # [j, s]: the ways to pick j of the scores so far, such that their steps add up to s.
    ways = np.zeros((most + 1, steps[-most:].sum() + 1))
    ways[0, 0] = 1
    for i, step in enumerate(steps):
        rows = min(i + 1, most)
        reach = steps[i + 1 - rows : i].sum() + 1
        ways[1 : rows + 1, step : step + reach] += ways[:rows, :reach]
    picked = np.arange(most + 1)[:, None]
    chance_per_way = stats.hypergeom.pmf(picked, total, len(scores), drawn) / special.comb(
        len(scores), picked
    )
    return picked * scores[0] + np.arange(ways.shape[1], dtype=float), ways * chance_per_way
