"""How many samples each operator needs to reach a target error."""

import math
from collections.abc import Iterable, Iterator
from time import thread_time
from typing import Any

import numpy as np
import pandas as pd

from probdom.accuracy.error_curve import FEWEST_DRAWS, Ladder
from probdom.accuracy.errors import Draws, limit_bias
from probdom.accuracy.timing import time_operators
from probdom.arrays import Floats
from probdom.checks import as_number, as_seed
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.known import Distribution, as_distribution
from probdom.errors import InputError
from probdom.operators.base import Operator
from probdom.operators.registry import get_operators

NEEDED_COLUMNS = ["operator", "n", "floor", "seconds"]
#: The samples of each value. Every size cuts its draws from them.
POOL = 2**22
_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 2**10, 2**12, 2**15, 2**18)
_MOST_DRAWS = 2**13
# A distribution that is too slow to fill the pool in this time gets a smaller one.
_POOL_SECONDS = 3.0


def samples_needed(
    a: Any,
    b: Any,
    *,
    error: float = 0.02,
    quantile: float = 0.99,
    operators: Iterable[str | Operator] | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """How many samples of two distributions each operator needs to get Pr(A > B) within ``error``.

    One row for each operator that gives a probability. ``n`` is the smallest number of samples of each
    value at which the ``quantile`` of the absolute error is within ``error``, to about 20%, or ``inf`` if
    none up to 10⁶ will do. ``floor`` is the error that remains with unlimited samples. ``seconds`` is the
    time to prepare both values and compare them at that ``n``, on this machine.

    >>> from scipy import stats
    >>> needed = samples_needed(stats.expon(0.3), stats.expon(), operators=["gaussian"], seed=1)
    >>> needed.n.tolist(), needed.floor.round(3).tolist()
    ([inf], [0.046])
    """
    target = as_number(error, "error", 0, 1, "(]")
    survey = Survey(a, b, get_operators(operators), quantile, seed)
    for _ in survey.climb():
        pass
    for _ in survey.scan(target):
        pass
    return survey.needed(target)[NEEDED_COLUMNS]


class Survey:
    """The work of `samples_needed` in small steps. One `climb` answers for every target."""

    def __init__(self, a: Any, b: Any, operators: list[Operator], quantile: float, seed: int | None) -> None:
        self.a, self.b = as_distribution(a, "a"), as_distribution(b, "b")
        self.quantile, self.seed = as_number(quantile, "quantile", 0, 1, "()"), as_seed(seed)
        self.exact = exact_prob_greater(self.a, self.b)
        self._limits = [
            (operator, limit_bias(operator, self.a, self.b, self.exact))
            for operator in operators
            if operator.gives_probability
        ]
        if not self._limits:
            raise InputError("operators holds none that gives a probability")
        self._ladders: list[Ladder] = []
        self._pools: list[Floats] = []
        self._seconds: dict[tuple[str, int], float] = {}

    def climb(self, share: float = 1.0) -> Iterator[None]:
        """Measure ever larger sizes, from the start. A small ``share`` of the pool gives a rough answer."""
        self._ladders = [Ladder(each, self.exact, self.quantile, limit) for each, limit in self._limits]
        self._pools = _draw_pools(self.a, self.b, int(share * POOL), np.random.default_rng(self.seed))
        for n in _SIZES:
            if n * FEWEST_DRAWS > len(self._pools[0]):
                break
            drawn = self._cut(n)
            for ladder in self._ladders:
                ladder.climb(*drawn)
                yield

    def scan(self, target: float) -> Iterator[None]:
        """Try the sizes around each answer one by one, where the error is not a smooth curve."""
        while due := {ladder: n for ladder in self._ladders if (n := ladder.next_to_scan(target))}:
            least = min(due.values())
            drawn = self._cut(least)
            for ladder in (ladder for ladder, n in due.items() if n == least):
                ladder.scan(*drawn)
                yield

    def needed(self, target: float) -> pd.DataFrame:
        """``NEEDED_COLUMNS`` by what is known so far, and the size at which the target is ``lost`` again."""
        rows = []
        for ladder in self._ladders:
            n, lost = ladder.reach(target)
            rows.append((ladder.operator.label, n, ladder.floor, self._time(ladder, n), lost))
        return pd.DataFrame(rows, columns=[*NEEDED_COLUMNS, "lost"])

    def _cut(self, n: int) -> tuple[Draws, Draws]:
        draws = min(len(self._pools[0]) // n, max(_MOST_DRAWS, 2**16 // n))
        a, b = (pool[: draws * n].reshape(draws, n) for pool in self._pools)
        return Draws(a, "a"), Draws(b, "b")

    def _time(self, ladder: Ladder, n: float) -> float:
        """The seconds at size ``n``, by a power law through the two nearest powers of 4."""
        if math.isinf(n):
            return math.inf
        usable = _timed_sizes(ladder)
        high = next((size for size in usable[1:] if size >= n), usable[-1])
        label, sizes = ladder.operator.label, (high // 4, high)
        for size in sizes:
            if (label, size) not in self._seconds:
                (row,) = time_operators(self.a, self.b, [ladder.operator], size, self.seed)
                self._seconds[label, size] = 2 * row["prepare_seconds"] + row["compare_seconds"]
        before, after = (self._seconds[label, size] for size in sizes)
        return float(after * (after / before) ** math.log(n / high, 4))


def _timed_sizes(ladder: Ladder) -> list[int]:
    """The powers of 4 that an operator is able and fast enough for; two at least."""
    able = [4**power for power in range(10) if 4**power > ladder.too_few]
    return able[:2] + [size for size in able[2:] if size <= ladder.rungs[-1].n]


def _draw_pools(a: Distribution, b: Distribution, size: int, rng: np.random.Generator) -> list[Floats]:
    """``size`` samples of each, or as many as there is time for."""
    parts: list[tuple[Floats, Floats]] = []
    began, drawn = thread_time(), 0
    while drawn < size and (drawn < 2**12 or thread_time() - began < _POOL_SECONDS):
        count = min(max(drawn, 2**10), 2**18)
        parts.append((a.sample(count, rng), b.sample(count, rng)))
        drawn += count
    pools = [np.concatenate(side) for side in zip(*parts, strict=True)]
    for distribution, pool in zip((a, b), pools, strict=True):
        if not distribution.discrete and (count := drawn // 2**13):
            # A few extreme samples decide the tail of some errors, so these are made typical.
            levels = (np.arange(count) + 0.5) / drawn
            order = pool.argpartition([count, -count])
            for places, ideal in ((order[:count], levels), (order[-count:], 1 - levels)):
                values = distribution.quantile(rng.permutation(ideal))
                pool[places] = np.where(np.isfinite(values), values, pool[places])
    return pools
