"""Several objectives: from verdicts to dominance to ranks."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csgraph, csr_array

from probdom.arrays import Bools, Floats, Ints
from probdom.checks import as_array, as_choice, as_directions, as_threshold
from probdom.errors import InputError
from probdom.operators.base import Operator, Summaries
from probdom.operators.counting import share_greater
from probdom.operators.registry import get_operator

_BLOCK_PAIRS = 2**20


def dominance_matrix(
    samples: ArrayLike,
    *,
    operator: str | Operator = "reduced",
    threshold: float = 0.7,
    maximize: bool | Sequence[bool] = False,
) -> Bools:
    """``[i, j]``: solution i is better than j on some objective and worse on none.

    ``samples`` is ``[solution, objective, sample]``.

    >>> dominance_matrix([[[1, 2], [1, 2]], [[3, 4], [1, 2]]]).tolist()
    [[False, True], [False, False]]
    """
    chosen, threshold = get_operator(operator), as_threshold(threshold)
    values = as_array(samples, "samples", ("solution", "objective", "sample"))
    directions = as_directions(maximize, values.shape[1])
    return dominance_of(chosen, chosen.summarize(values, "samples").swapaxes(0, 1), threshold, directions)


def nondominated_ranks(
    samples: ArrayLike,
    *,
    operator: str | Operator = "reduced",
    threshold: float = 0.7,
    maximize: bool | Sequence[bool] = False,
) -> Ints:
    """The rank of each solution; 0 is best. The members of a cycle share a rank.

    >>> nondominated_ranks([[[1], [4]], [[2], [2]], [[3], [5]]]).tolist()
    [0, 0, 1]
    """
    return ranks_of(dominance_matrix(samples, operator=operator, threshold=threshold, maximize=maximize))


def dominance_of(
    operator: Operator, by_objective: Iterable[Summaries], threshold: float, maximize: Bools
) -> Bools:
    """The dominance matrix from each objective's summaries."""
    better: Bools = np.zeros((), dtype=bool)
    for summaries, direction in zip(by_objective, maximize.tolist(), strict=True):
        better = better | (operator.verdict_all(summaries, threshold, direction) > 0)
    return better & ~better.T


def ranks_of(dominates: Bools) -> Ints:
    """Ranks from a dominance matrix that may hold cycles."""
    ranks = _peel(dominates)
    if ranks.min() >= 0:
        return ranks
    group = _strong_components(dominates)
    winners, losers = np.nonzero(dominates)
    between = np.zeros((group.max() + 1,) * 2, dtype=bool)
    between[group[winners], group[losers]] = True
    np.fill_diagonal(between, False)
    return _peel(between)[group]


def cycles_of(dominates: Bools) -> list[list[int]]:
    """Each set of solutions that dominate one another in a circle."""
    group = _strong_components(dominates)
    return sorted(np.flatnonzero(group == g).tolist() for g in np.flatnonzero(np.bincount(group) > 1))


def _strong_components(dominates: Bools) -> Ints:
    return np.asarray(csgraph.connected_components(csr_array(dominates), connection="strong")[1])


def _peel(dominates: Bools) -> Ints:
    """Take off the undominated, layer by layer. What lies in or behind a cycle keeps rank -1."""
    ranks = np.full(len(dominates), -1)
    dominators = dominates.sum(axis=0)
    rank = 0
    while (layer := (dominators == 0).nonzero()[0]).size:
        ranks[layer] = rank
        dominators[layer] = -1
        dominators -= np.add.reduce(dominates[layer], axis=0)
        rank += 1
    return ranks


def dominance_probability(
    a: ArrayLike, b: ArrayLike, *, rule: str = "joint", maximize: bool | Sequence[bool] = False
) -> float:
    """The probability that A is more favorable than B on every objective at once.

    ``a`` and ``b`` are ``[objective, sample]``. ``joint`` counts the pairs of samples in which A wins
    everywhere. ``product`` multiplies the objectives' probabilities, which is right only if they
    are independent. Either way, a tie on an objective counts one half.

    >>> a, b = [[1, 3], [3, 1]], [[2], [2]]
    >>> dominance_probability(a, b), dominance_probability(a, b, rule="product")
    (0.0, 0.25)
    """
    rule = as_choice(rule, "rule", ("joint", "product"))
    ours, theirs = as_array(a, "a", ("objective", "sample")), as_array(b, "b", ("objective", "sample"))
    if len(ours) != len(theirs):
        raise InputError(f"a has {len(ours)} objectives but b has {len(theirs)}")
    signs = np.where(as_directions(maximize, len(ours)), 1.0, -1.0)[:, None]
    ours, theirs = ours * signs, theirs * signs
    if rule == "product":
        return float(share_greater(np.sort(ours), np.sort(theirs)).prod())
    return _joint_share_greater(ours, theirs)


def _joint_share_greater(a: Floats, b: Floats) -> float:
    step = max(1, _BLOCK_PAIRS // b.shape[1])
    total = 0.0
    for start in range(0, a.shape[1], step):
        block = a[:, start : start + step, None]
        score = np.ones((block.shape[1], b.shape[1]))
        for ours, theirs in zip(block, b, strict=True):
            score *= ours >= theirs
            score[ours == theirs] *= 0.5
        total += score.sum()
    return float(total / (a.shape[1] * b.shape[1]))
