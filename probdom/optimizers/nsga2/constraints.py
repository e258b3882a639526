"""Chance constraints in NSGA-II: what they cost, and how they rank.

Among thousands of children some look safe by luck, and they would win. So a survivor's constraints are
tested again, and it must keep showing the reliability on all its samples together.
"""

import math
from typing import NamedTuple

import numpy as np

from probdom.arrays import Bools, Floats, Ints
from probdom.optimizers import reliability

#: The final check's largest size for one design, in multiples of the fewest samples that can show the
#: reliability. At 10, a design may break a constraint in about two thirds of the allowed share and pass.
_LARGEST_CHECK = 10
#: The share of the population whose constraints are tested again in each generation, so that each survivor
#: has its turn within five generations.
_RETESTED_SHARE = 0.2


class Costs(NamedTuple):
    """How a run spends its evaluations. Without constraints, ``needed`` is 0 and all goes to children."""

    population: int
    n_samples: int
    needed: int

    @property
    def draws(self) -> int:
        """The evaluations of one test: ``n_samples``, or more if the reliability needs more."""
        return max(self.n_samples, self.needed)

    @property
    def retested(self) -> int:
        """How many survivors are tested again in each generation."""
        return math.ceil(self.population * _RETESTED_SHARE) if self.needed else 0

    @property
    def largest_check(self) -> int:
        """The most fresh evaluations of one design."""
        return max(self.draws, _LARGEST_CHECK * self.needed)

    def check(self, generations: int) -> int:
        """The fresh evaluations of each design after so many generations: about a third of a short run."""
        return (
            min(self.draws * (generations + 1) * 2 // 3 + self.draws, self.largest_check)
            if self.needed
            else 0
        )

    def total(self, generations: int) -> int:
        """All evaluations of a run from a random start."""
        tests = self.population + generations * (self.population + self.retested)
        return tests * self.draws + self.population * self.check(generations)


def shortfall(held: Ints, tried: Ints, wanted: Floats, costs: Costs) -> Floats:
    """How far each solution is from showing the reliability; 0 if it does.

    Its samples count as at most half a fresh check, which leaves the margin that it needs to pass one.
    """
    if not costs.needed:
        return np.zeros(len(held))
    counted = np.minimum(tried, max(costs.largest_check // 2, costs.draws))
    return reliability.shortfall(held * counted[:, None] / tried[:, None], counted, wanted)


def safer_first(dominates: Bools, shortfalls: Floats, excess: Floats) -> Bools:
    """Dominance with constraints: the smaller shortfall wins, and objectives decide among equals.

    Designs that never hold have the same shortfall, so the smaller mean ``excess`` wins between them.
    """
    keys = np.column_stack([shortfalls, np.where(shortfalls > 0, excess, 0)])
    level = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    return np.where(level[:, None] == level, dominates, level[:, None] < level)
