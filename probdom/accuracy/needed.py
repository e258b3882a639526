"""How many samples each operator needs to reach a target error."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from time import thread_time
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.accuracy.error_curve import FEWEST_TRIALS, ErrorCurve
from probdom.accuracy.errors import Draws, limit_bias
from probdom.accuracy.timing import Timing, comparison_seconds, time_in_rounds
from probdom.arrays import Floats, SciPyDistribution
from probdom.checks import as_number, as_seed
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.known import Distribution, as_distribution
from probdom.errors import InputError
from probdom.operators.base import Operator
from probdom.operators.registry import get_operators

NEEDED_COLUMNS = ["operator", "n", "floor", "seconds"]
#: How many samples of each value are drawn. The trials of every size are cut from them. This gives
#: N = 1024 its 4,096 trials and the largest size its 16, in 64 MB for both values.
POOL = 2**22
# Small sizes lie close together, because there the error follows no law yet.
_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, 32, 64, 128, 256, 2**10, 2**12, 2**15, 2**18)
# This many trials give a 99th percentile to about 2%. The smallest sizes are cheap, so they get as many
# trials as use up `_LEAST_SAMPLES`.
_MOST_TRIALS, _LEAST_SAMPLES = 2**13, 2**16
# A distribution that cannot fill the pool in this time gets a smaller pool. Most need under a second.
_POOL_SECONDS = 3.0


class Need(NamedTuple):
    """What one operator needs to reach a target error. Sizes and times are inf if it never does."""

    n: float
    #: The error that remains with unlimited samples.
    floor: float
    #: A larger size at which the operator misses the target again, or inf.
    lost: float
    prepare_seconds: float
    compare_seconds: float

    def seconds(self, rivals: int = 1) -> float:
        """The time for one comparison at ``n``, if each value is compared with ``rivals`` others."""
        return float(comparison_seconds(self.prepare_seconds, self.compare_seconds, rivals))


def samples_needed(
    a: SciPyDistribution,
    b: SciPyDistribution,
    *,
    error: float = 0.02,
    quantile: float = 0.99,
    operators: Iterable[str | Operator] | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Find how many samples each operator needs to estimate Pr(A > B) within a given error.

    Parameters
    ----------
    a, b : SciPy distribution
        The distributions that the samples are drawn from.
    error : float, default 0.02
        The target: how far an estimate may be from the exact Pr(A > B). It is above 0 and at most 1.
    quantile : float, default 0.99
        The share of estimates that must be within `error`. It lies between 0 and 1.
    operators : iterable of str or Operator, optional
        The operators to measure. By default, all built-in operators. Operators that give only a verdict are
        left out.
    seed : int, optional
        Fixes the samples, and so every column but ``seconds``.

    Returns
    -------
    pandas.DataFrame
        One row for each ``operator``. ``n`` is the smallest number of samples of each value that reaches the
        target, to about 20%. It is ``inf`` if no number up to 10⁶ does. ``floor`` is the error that remains
        with unlimited samples. ``seconds`` is the time for one estimate from ``n`` samples, on this machine.

    Raises
    ------
    ValueError
        If `a` or `b` is not a distribution, `error` or `quantile` is out of range, an operator is unknown,
        or no operator gives a probability.

    See Also
    --------
    error_curves : The error at sizes of your choice, measured directly.

    Notes
    -----
    Small sizes are measured with thousands of trials. Large sizes are forecast from them, and checked with a
    few trials. A call takes a few seconds, whatever the target. For the `empirical` operator, the answer is
    close to

        N = (z / error)² · (Var F_B(A) + Var F_A(B)),

    where F_A and F_B are the CDFs, and z is the normal quantile at (1 + `quantile`) / 2, by default 2.576.

    A biased operator can be within the target at a small N and miss it at a larger N. So ``n`` can be finite
    although ``floor`` is above `error`.

    Examples
    --------
    `gaussian` assumes bell curves, so on two skewed distributions no number of samples is enough:

    >>> from scipy import stats
    >>> needed = samples_needed(stats.expon(0.3), stats.expon(), operators=["gaussian"], seed=1)
    >>> needed.n.tolist(), needed.floor.round(3).tolist()
    ([inf], [0.046])
    """
    target = as_number(error, "error", 0, 1, "(]")
    search = SampleSizeSearch(a, b, get_operators(operators), quantile, seed)
    for _ in search.measure():
        pass
    for _ in search.scan(target):
        pass
    rows = [(label, need.n, need.floor, need.seconds()) for label, need in search.needed(target).items()]
    return pd.DataFrame(rows, columns=NEEDED_COLUMNS)


class SampleSizeSearch:
    """The work of `samples_needed` in small steps. One call of `measure` serves every target."""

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
        self._curves: list[ErrorCurve] = []
        self._pools: list[Floats] = []
        self._timings: dict[tuple[str, int], Timing] = {}

    def measure(self, share: float = 1.0) -> Iterator[None]:
        """Measure ever larger sizes, from the start. A small ``share`` of the pool gives a rough answer."""
        self._curves = [ErrorCurve(each, self.exact, self.quantile, limit) for each, limit in self._limits]
        self._pools = _draw_pools(self.a, self.b, int(share * POOL), np.random.default_rng(self.seed))
        for n in _SIZES:
            if n * FEWEST_TRIALS > len(self._pools[0]):
                break
            drawn = self._cut(n)
            for curve in self._curves:
                curve.measure(*drawn)
                yield

    def scan(self, target: float) -> Iterator[None]:
        """Try the sizes around each answer one by one, where the error is not a smooth curve."""
        while due := {curve: n for curve in self._curves if (n := curve.next_to_scan(target))}:
            least = min(due.values())
            drawn = self._cut(least)
            for curve in (curve for curve, n in due.items() if n == least):
                curve.scan(*drawn)
                yield

    def needed(self, target: float) -> dict[str, Need]:
        """What each operator needs, by its label, from the sizes measured so far."""
        reached = {curve: curve.reach(target) for curve in self._curves}
        # The operators are timed in turns, so that a busy moment cannot decide which is the quickest.
        jobs = [
            (curve.operator, size)
            for curve, (n, _) in reached.items()
            if math.isfinite(n)
            for size in _timed_sizes(curve, n)
            if (curve.operator.label, size) not in self._timings
        ]
        *_, timings = time_in_rounds(self.a, self.b, jobs, self.seed)
        self._timings |= {(timing.operator, timing.n): timing for timing in timings}
        return {
            curve.operator.label: Need(n, curve.floor, lost, *self._seconds(curve, n))
            for curve, (n, lost) in reached.items()
        }

    def _cut(self, n: int) -> tuple[Draws, Draws]:
        trials = min(len(self._pools[0]) // n, max(_MOST_TRIALS, _LEAST_SAMPLES // n))
        a, b = (pool[: trials * n].reshape(trials, n) for pool in self._pools)
        return Draws(a, "a"), Draws(b, "b")

    def _seconds(self, curve: ErrorCurve, n: float) -> tuple[float, float]:
        """The times to prepare and to compare at size ``n``, by a power law through two timed sizes."""
        if math.isinf(n):
            return math.inf, math.inf
        low, high = (self._timings[curve.operator.label, size] for size in _timed_sizes(curve, n))
        power = math.log(n / high.n, 4)
        return (
            high.prepare_seconds * (high.prepare_seconds / low.prepare_seconds) ** power,
            high.compare_seconds * (high.compare_seconds / low.compare_seconds) ** power,
        )


def _timed_sizes(curve: ErrorCurve, n: float) -> tuple[int, int]:
    """The two powers of 4 nearest to ``n``, among those that the operator can take and is fast enough for."""
    able = [4**power for power in range(10) if 4**power > curve.too_few]
    usable = able[:2] + [size for size in able[2:] if size <= curve.points[-1].n]
    high = next((size for size in usable[1:] if size >= n), usable[-1])
    return high // 4, high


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
            # Every size reuses the pool, so one freak sample would distort them all. The most extreme
            # samples are therefore replaced by the quantiles that they stand for.
            levels = (np.arange(count) + 0.5) / drawn
            order = pool.argpartition([count, -count])
            for places, ideal in ((order[:count], levels), (order[-count:], 1 - levels)):
                values = distribution.quantile(rng.permutation(ideal))
                pool[places] = np.where(np.isfinite(values), values, pool[places])
    return pools
