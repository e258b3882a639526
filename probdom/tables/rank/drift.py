"""Whether measurements drift with their order, as in a warm-up or under throttling."""

import numpy as np
from scipy import special

from probdom.arrays import Floats, Ints

# The chance of a false alarm for the whole table. All its series and all the patterns share it.
_FALSE_ALARMS = 0.008
# A shorter series cannot show a drift at that level, and a longer one is thinned to save time.
_SHORTEST, _LONGEST = 8, 2000
# Beside a steady trend, a step after each of these shares of a series is looked for.
_STEPS = (0.1, 0.25, 0.5, 0.8)


def drifting(series: list[tuple[Floats, Ints]]) -> dict[int, str]:
    """Those that drift, by their place, and how: ``rise``, ``fall``, ``wander``, or ``sorted``.

    A series is its values in order, and the group of each. Only the order inside a group counts.
    """
    scores = {i: own for i, (values, groups) in enumerate(series) if (own := _scores(values, groups))}
    limit = -special.ndtri(_FALSE_ALARMS / max(len(scores), 1) / (2 * len(_STEPS) + 3))
    found = {}
    for i, (shift, persistence, is_sorted) in scores.items():
        if abs(shift) > limit:
            found[i] = "sorted" if is_sorted else "rise" if shift > 0 else "fall"
        elif persistence > limit:
            found[i] = "wander"
    return found


def _scores(values: Floats, groups: Ints) -> tuple[float, float, bool] | None:
    """The z-scores of the clearest shift, and of neighbors being alike; and whether the values are sorted."""
    order = groups.argsort(kind="stable")
    values, sizes = values[order], np.bincount(groups)
    starts, rng = sizes.cumsum() - sizes, np.random.default_rng(0)
    sums, variances, is_sorted = np.zeros(len(_STEPS) + 2), np.zeros(len(_STEPS) + 2), True
    for size in np.unique(sizes[sizes >= _SHORTEST]).tolist():
        block = values[starts[sizes == size, None] + np.arange(0, size, -(-size // _LONGEST))]
        n, later, earlier = block.shape[1], block[:, 1:], block[:, :-1]
        is_sorted &= bool((later >= earlier).all() or (later <= earlier).all())
        # With ties broken at random, independent values are in a random order whatever their distribution.
        ranks = np.lexsort((rng.random(block.shape), block)).argsort() - (n - 1) / 2
        ranks /= ranks[0].std()
        weights = np.array([np.arange(n), *(np.arange(n) >= max(share * n, 1) for share in _STEPS)], float)
        weights -= weights.mean(axis=1, keepdims=True)
        weights[0] /= n
        sums[:-1] += weights @ ranks.sum(axis=0)
        variances[:-1] += len(block) * (weights**2).sum(axis=1) * n / (n - 1)
        sums[-1] += (ranks[:, 1:] * ranks[:, :-1]).sum() + len(block)
        variances[-1] += len(block) * (n - 1)
    if not variances.all():
        return None
    *shifts, persistence = (sums / np.sqrt(variances)).tolist()
    return max(shifts, key=abs), persistence, is_sorted
