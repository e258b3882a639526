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

#: Gaussian processes are used up to this budget, at which the evolution draws level on the benchmark at a
#: fifth of the time. With more variables than this, they have too many parameters to fit quickly.
_MOST_BAYESIAN_BUDGET, _MOST_BAYESIAN_VARIABLES = 5000, 50
#: With few variables and loud noise, a few hundred designs cover the box and the budget goes to repeats.
#: Gaussian processes then stay ahead up to this many times that budget. Noise is loud if two samples of a
#: design differ by this share of the objective's range.
_FEW_VARIABLES, _LOUD_FACTOR, _LOUD = 5, 10, 0.03
#: A round costs about the same whatever its size, so the number of rounds sets the overhead. With 35
#: Bayesian rounds, the benchmark's results were no better.
_BAYESIAN_ROUNDS, _EVOLUTION_ROUNDS = 24, 180
#: The least and the greatest size of a round.
_BAYESIAN_SIZES, _EVOLUTION_SIZES = (4, 512), (16, 256)
#: The first sample has 10 points and 2 for each variable, or this share of the budget if that is more.
_OPENING_SHARE, _LARGEST_OPENING = 0.1, 100
#: This share of the first sample repeats an earlier point, which tells noise from roughness.
_REPEATED = 0.1
#: The archive remembers this many designs. A fit of the evolution's surrogate takes time in proportion.
_REMEMBERED = 6000


class Schedule:
    """The choices that follow from the budget, the variables and the noise in the first sample."""

    def __init__(self, space: Space, budget: int, batch_size: int | None) -> None:
        self._space, self._budget, self._batch_size = space, budget, batch_size or 1
        self._is_bayesian = budget <= _MOST_BAYESIAN_BUDGET and len(space.lower) <= _MOST_BAYESIAN_VARIABLES

    @property
    def round_size(self) -> int:
        """How many evaluations are planned at once: as many whole batches as fit into the usual round."""
        if self._is_bayesian:
            usual = int(np.clip(self._budget // _BAYESIAN_ROUNDS, *_BAYESIAN_SIZES))
        else:
            usual = int(np.clip(self._budget // _EVOLUTION_ROUNDS, *_EVOLUTION_SIZES))
        return max(usual // self._batch_size, 1) * self._batch_size

    def opening(self, n_given: int, room: int, rng: np.random.Generator) -> Floats:
        """The first sample, which makes whole batches together with ``n_given`` evaluations before it."""
        wanted = max(10 + 2 * len(self._space.lower), int(_OPENING_SHARE * self._budget))
        count = min(wanted, _LARGEST_OPENING, room // 3)
        count = min(count + -(count + n_given) % self._batch_size, room)
        repeated = min(max(int(_REPEATED * count), 3), count // 4)
        points = sobol_points(self._space, count - repeated, rng)
        return np.concatenate([points, points[:repeated]])

    def choose_strategy(
        self,
        first: tuple[Floats, Floats],
        statistics: tuple[Statistic, ...],
        aim: Floats,
        size: int,
        rng: np.random.Generator,
    ) -> Strategy:
        """A strategy with an empty archive, given the designs and the values of the ``first`` evaluations."""
        n_var = len(self._space.lower)
        if n_var <= _FEW_VARIABLES and self._budget <= _LOUD_FACTOR * _MOST_BAYESIAN_BUDGET and not len(aim):
            self._is_bayesian |= _is_loud(*first)
        # Results may arrive in large parts, and each part must fit in beside the designs that are kept.
        capacity = max(min(_REMEMBERED, self._budget), len(first[0]), self.round_size) + 8 * size + 1000
        robust = np.array([statistic == ROBUST for statistic in statistics])
        targets = Targets(Archive(n_var, robust, len(aim), capacity), Inputs(self._space), statistics, aim)
        kind = BayesianStrategy if self._is_bayesian else EvolutionStrategy
        return kind(targets, size, self._budget, rng)


def _is_loud(x: Floats, values: Floats) -> bool:
    """Whether repeated evaluations of a design differ much, compared with the range of some objective."""
    finite = np.isfinite(values).all(axis=1)
    x, values = x[finite], values[finite]
    order = np.lexsort(x.T)
    is_repeat = (np.diff(x[order], axis=0) == 0).all(axis=1)
    if not is_repeat.any():
        return False
    differences = np.median(np.abs(np.diff(values[order], axis=0))[is_repeat], axis=0)
    low, high = np.quantile(values, [0.05, 0.95], axis=0)
    return bool((differences > _LOUD * (high - low)).any())
