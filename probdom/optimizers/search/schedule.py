"""What the budget decides: the strategy, the first sample, and the size of a round."""

import numpy as np

from probdom.arrays import Floats
from probdom.optimizers.estimates import ROBUST, Statistic
from probdom.optimizers.search.archive import Archive
from probdom.optimizers.search.bayesian.strategy import BayesianStrategy
from probdom.optimizers.search.evolution.strategy import EvolutionStrategy
from probdom.optimizers.search.inputs import Inputs, sobol_points
from probdom.optimizers.search.strategy import Strategy
from probdom.optimizers.search.targets import Targets
from probdom.problems.space import Space

#: Gaussian processes are used up to this budget and this many variables.
_MOST_BAYESIAN_BUDGET, _MOST_BAYESIAN_VARIABLES = 5000, 50
#: A round costs about the same whatever its size, so the number of rounds sets the overhead.
_BAYESIAN_ROUNDS, _EVOLUTION_ROUNDS = 24, 180
#: The least and the greatest size of a round.
_BAYESIAN_SIZES, _EVOLUTION_SIZES = (4, 256), (16, 256)
#: The first sample has 10 points and 2 for each variable, or this share of the budget if that is more.
_OPENING_SHARE, _LARGEST_OPENING = 0.1, 100
#: This many points of the first sample are evaluated twice, which tells noise from roughness.
_REPEATED = 3
#: The evolution remembers this many designs. A fit of its surrogate takes time in proportion.
_REMEMBERED = 6000


class Schedule:
    """The choices that follow from the budget and the variables alone."""

    def __init__(self, space: Space, budget: int, batch_size: int | None) -> None:
        self._space, self._budget, self._batch_size = space, budget, batch_size or 1
        self._is_bayesian = budget <= _MOST_BAYESIAN_BUDGET and len(space.lower) <= _MOST_BAYESIAN_VARIABLES
        if self._is_bayesian:
            usual = int(np.clip(budget // _BAYESIAN_ROUNDS, *_BAYESIAN_SIZES))
        else:
            usual = int(np.clip(budget // _EVOLUTION_ROUNDS, *_EVOLUTION_SIZES))
        #: How many evaluations are planned at once: as many whole batches as fit into the usual round.
        self.round_size = max(usual // self._batch_size, 1) * self._batch_size

    def opening(self, n_given: int, room: int, rng: np.random.Generator) -> Floats:
        """The first sample, which makes whole batches together with ``n_given`` evaluations before it."""
        wanted = max(10 + 2 * len(self._space.lower), int(_OPENING_SHARE * self._budget))
        count = min(wanted, _LARGEST_OPENING, room // 3)
        count = min(count + -(count + n_given) % self._batch_size, room)
        repeated = min(_REPEATED, count // 4)
        points = sobol_points(self._space, count - repeated, rng)
        return np.concatenate([points, points[:repeated]])

    def strategy(
        self, statistics: tuple[Statistic, ...], aim: Floats, size: int, spent: int, rng: np.random.Generator
    ) -> Strategy:
        """A strategy with an empty archive, which has room for the ``spent`` evaluations at hand."""
        # Results may arrive in large parts, and each part must fit in beside the designs that are kept.
        capacity = max(min(_REMEMBERED, self._budget), spent, self.round_size) + 8 * size + 1000
        robust = np.array([statistic == ROBUST for statistic in statistics])
        archive = Archive(len(self._space.lower), robust, len(aim), capacity)
        targets = Targets(archive, Inputs(self._space), statistics, aim)
        kind = BayesianStrategy if self._is_bayesian else EvolutionStrategy
        return kind(targets, size, self._budget, rng)
