"""Several objectives: from verdicts to dominance to ranks."""

from __future__ import annotations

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

# Pairs of samples compared at a time. This bounds the memory of the joint rule to about 8 MB.
_BLOCK_PAIRS = 2**20


def dominance_matrix(
    samples: ArrayLike,
    *,
    operator: str | Operator = "reduced",
    threshold: float = 0.7,
    maximize: bool | Sequence[bool] = False,
) -> Bools:
    """Find which solutions dominate which others when their objectives are noisy.

    Parameters
    ----------
    samples : array_like, shape (n_solutions, n_objectives, n_samples)
        The samples of each objective of each solution.
    operator : str or Operator, default "reduced"
        How to estimate the probability: a name, a label such as ``"histogram(width=0.5)"``, or an
        instance. `probdom.operators` lists the choices.
    threshold : float, default 0.7
        γ, the probability that must be exceeded to call a value better. It is at least 0.5 and below 1.
    maximize : bool or sequence of bool, default False
        Whether larger is better: one flag for all objectives, or one for each.

    Returns
    -------
    ndarray of bool, shape (n_solutions, n_solutions)
        Entry ``[i, j]`` is True if solution i dominates solution j.

    Raises
    ------
    ValueError
        If `samples` is not a three-dimensional array without NaN, if the operator cannot use it, or if
        `threshold` or `maximize` is not valid.

    Notes
    -----
    This is probabilistic Pareto dominance [1]_. Solution i dominates solution j if it is better on at
    least one objective and worse on none. Each objective is judged as in `preference`, so it can be a
    draw. Unlike ordinary Pareto dominance, the relation is not transitive and can form cycles.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    The first solution is smaller on the first objective, and the second objective is a draw:

    >>> first, second = [[1, 2], [5, 6]], [[3, 4], [5, 6]]
    >>> dominance_matrix([first, second])
    array([[False,  True],
           [False, False]])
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
    """Sort solutions with noisy objectives into Pareto fronts.

    Parameters
    ----------
    samples : array_like, shape (n_solutions, n_objectives, n_samples)
        The samples of each objective of each solution.
    operator : str or Operator, default "reduced"
        How to estimate the probability: a name, a label such as ``"histogram(width=0.5)"``, or an
        instance. `probdom.operators` lists the choices.
    threshold : float, default 0.7
        γ, the probability that must be exceeded to call a value better. It is at least 0.5 and below 1.
    maximize : bool or sequence of bool, default False
        Whether larger is better: one flag for all objectives, or one for each.

    Returns
    -------
    ndarray of int, shape (n_solutions,)
        The rank of each solution. Rank 0 is the best front.

    Raises
    ------
    ValueError
        If `samples` is not a three-dimensional array without NaN, if the operator cannot use it, or if
        `threshold` or `maximize` is not valid.

    Notes
    -----
    This is non-dominated sorting of the `dominance_matrix`. Solutions that dominate one another in a
    cycle (a strongly connected component) share a rank, because otherwise none of them could be best.
    In all other cases, a solution ranks ahead of the solutions that it dominates.

    Examples
    --------
    With one sample of each objective, this is ordinary Pareto ranking:

    >>> nondominated_ranks([[[1], [4]], [[2], [2]], [[3], [5]]]).tolist()
    [0, 0, 1]

    Each of these three dice beats the next one more often than not, so they share a rank:

    >>> dice = [[[2, 4, 9]], [[1, 6, 8]], [[3, 5, 7]]]
    >>> nondominated_ranks(dice, operator="empirical", threshold=0.5).tolist()
    [0, 0, 0]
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
    """Each set of solutions that dominate one another in a cycle."""
    group = _strong_components(dominates)
    return sorted(np.flatnonzero(group == g).tolist() for g in np.flatnonzero(np.bincount(group) > 1))


def _strong_components(dominates: Bools) -> Ints:
    return np.asarray(csgraph.connected_components(csr_array(dominates), connection="strong")[1])


def _peel(dominates: Bools) -> Ints:
    """Remove the non-dominated solutions, layer by layer. Those in or behind a cycle keep rank -1."""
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
    """Estimate the probability that A beats B on every objective at once.

    Parameters
    ----------
    a, b : array_like, shape (n_objectives, n_samples)
        The samples of two solutions. A column holds the objectives of one evaluation. The numbers of
        samples may differ.
    rule : {"joint", "product"}, default "joint"
        ``"joint"`` counts the pairs of evaluations in which A wins every objective. ``"product"``
        multiplies the objectives' own probabilities, which is right only if they are independent.
    maximize : bool or sequence of bool, default False
        Whether larger is better: one flag for all objectives, or one for each.

    Returns
    -------
    float
        The probability. A tie on an objective counts one half.

    Raises
    ------
    ValueError
        If `a` and `b` are not two-dimensional arrays without NaN that have the same number of objectives,
        or if `rule` or `maximize` is not valid.

    Notes
    -----
    Let w(k, i, j) be 1 if sample i of A beats sample j of B on objective k, ½ for a tie, and otherwise 0::

        joint   = mean over (i, j) of (product over k of w(k, i, j))
        product = product over k of (mean over (i, j) of w(k, i, j))

    The joint rule visits every pair, so its time grows with the product of the numbers of samples.

    Examples
    --------
    A wins each objective half of the time, but never both together:

    >>> a, b = [[1, 3], [3, 1]], [[2], [2]]
    >>> dominance_probability(a, b)
    0.0
    >>> dominance_probability(a, b, rule="product")
    0.25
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
