"""What samples show of a chance constraint. Nothing here assumes a distribution."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from probdom.arrays import Bools, Floats, Ints
from probdom.problems.problem import Problem
from probdom.text import listing

CONFIDENCE = 0.95


def lower_bound(held: ArrayLike, tried: ArrayLike) -> Floats:
    """The one-sided 95% Clopper–Pearson bound on the chance of what ``held`` so often of ``tried``.

    >>> lower_bound([0, 58, 59], 59).round(4).tolist()
    [0.0, 0.9221, 0.9505]
    """
    count = np.asarray(held, float)
    return np.where(count > 0, betaincinv(count, np.subtract(tried, count) + 1, 1 - CONFIDENCE), 0.0)


def samples_needed(reliability: ArrayLike) -> int:
    """The fewest samples that can show every one of these reliabilities, by all holding; 0 for none.

    >>> samples_needed([0.95]), samples_needed([0.95, 0.99]), samples_needed([])
    (59, 299, 0)
    """
    if not np.size(reliability):
        return 0
    highest = float(np.max(np.asarray(reliability)))
    # When all n hold, the bound is 0.05^(1/n). The bound itself settles the rounding.
    count = max(math.floor(math.log(1 - CONFIDENCE) / math.log(highest)), 1)
    return count + int(lower_bound(count, count) < highest)


def shortfall(held: ArrayLike, tried: ArrayLike, reliability: Floats) -> Floats:
    """By how much each solution's bounds miss the reliability, in all; 0 where the samples show it.

    ``held`` is ``[solution, constraint]``, and ``tried`` is one count, or one for each solution.
    """
    return np.maximum(reliability - lower_bound(held, np.reshape(tried, (-1, 1))), 0).sum(axis=1)


def verdict(values: Floats, reliability: Floats) -> tuple[Floats, Bools]:
    """From fresh ``[solution, constraint, sample]``: the shares that held, and who is feasible."""
    held, tried = (values <= 0).sum(axis=-1), values.shape[-1]
    return held / tried, shortfall(held, tried, reliability) == 0


def why_infeasible(problem: Problem, shares: Floats, counts: Ints) -> str:
    """Which constraints the nearest solution fails, and whether more evaluations could show them."""
    nearest = shortfall(np.rint(shares * counts[:, None]), counts, problem.reliability).argmin()
    tried, wanted = int(counts[nearest]), problem.reliability
    held = np.rint(shares[nearest] * tried)
    failed = np.flatnonzero(lower_bound(held, tried) < wanted)
    facts = [
        f"{problem.constraint_names[i]} held in {held[i]:,.0f} of {tried:,} fresh evaluations, "
        f"which does not show a reliability of {wanted[i]}"
        for i in failed
    ]
    if (1 - lower_bound(tried - held, tried) < wanted).any():
        outlook = (
            "More evaluations of this design would not show it. A larger budget helps only if it finds a "
            "safer design; else widen the bounds or lower the reliability."
        )
    else:
        outlook = "The design may yet be safe enough, and a larger budget could show it."
    return f"No design is shown to be feasible. For the nearest, {listing(facts)}. {outlook}"
