"""Computing time against the number of samples."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.accuracy.errors import ANY_THRESHOLD, as_sizes, by_operator
from probdom.arrays import Floats, SciPyDistribution
from probdom.checks import as_seed
from probdom.distributions.known import Distribution, as_distribution
from probdom.operators.base import Operator
from probdom.operators.registry import get_operators

# One NumPy call costs more than a small comparison, so a whole batch is timed and the time is divided.
# A batch of this many numbers takes about 0.1 to 2 ms, and still fits in a processor's cache.
_BATCH_ENTRIES = 2**16
# With this many rows, the fixed cost of a call adds only a few nanoseconds to each row.
_MOST_ROWS = 2**12
# How often everything is timed. The rounds lie apart in time, so one busy moment spoils only one of them.
_ROUNDS = 3
# This is larger than any array of a batch, and below the 32 MB up to which the C library adapts.
_LARGE_BLOCK_BYTES = 24 * 2**20
# The quickest batches take about this long, so a clock with a longer tick cannot time them.
_LONGEST_TICK = 2e-5
# Slopes are fitted to the sizes within this factor of the largest. That is four sizes of 1, 3, 10, 30, ...
_FITTED_FACTOR = 34


class Timing(NamedTuple):
    """The seconds that an operator takes to prepare one value of ``n`` samples, and to compare one pair."""

    operator: str
    n: int
    prepare_seconds: float
    compare_seconds: float


def timing_curves(
    a: SciPyDistribution,
    b: SciPyDistribution,
    *,
    sizes: Iterable[int],
    operators: Iterable[str | Operator] | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Measure each operator's computing time on this machine, for each number of samples.

    An operator works in two steps. It first prepares a summary of each value's samples, and then compares
    two summaries. An optimizer prepares each value once but compares it often, so the steps are timed apart.

    Parameters
    ----------
    a, b : SciPy distribution
        The distributions that the samples are drawn from.
    sizes : iterable of int
        The numbers N of samples of each value.
    operators : iterable of str or Operator, optional
        The operators to time. By default, all built-in operators.
    seed : int, optional
        Fixes the samples. The times still vary a little from call to call.

    Returns
    -------
    pandas.DataFrame
        One row for each ``operator`` and size ``n``. ``prepare_seconds`` is the time to prepare one value,
        and ``compare_seconds`` is the time to compare one pair.

    Raises
    ------
    ValueError
        If `a` or `b` is not a distribution, a size is not a positive whole number, or an operator is unknown.

    See Also
    --------
    error_curves : The error for each number of samples.

    Notes
    -----
    One estimate of Pr(A > B) takes ``2 * prepare_seconds + compare_seconds``.

    Values are timed in batches, and a batch's time is divided by its size. The clock counts only the
    processor time of the calling thread, so waiting for other programs or threads adds nothing. Work that an
    operator hands to other threads is not counted either. Where that clock is too coarse, as on Windows, the
    wall clock is used. All operators and sizes are timed in three rounds, and the shortest time counts.

    Examples
    --------
    >>> from scipy import stats
    >>> times = timing_curves(stats.norm(1), stats.norm(0), sizes=[10, 10_000], operators=["empirical"])
    >>> times.columns.tolist()
    ['operator', 'n', 'prepare_seconds', 'compare_seconds']
    >>> bool(times.compare_seconds[1] > times.compare_seconds[0])
    True
    """
    sides, chosen = (as_distribution(a, "a"), as_distribution(b, "b")), get_operators(operators)
    jobs = [(operator, n) for n, operator in product(as_sizes(sizes), chosen)]
    *_, timings = time_in_rounds(*sides, jobs, as_seed(seed))
    return by_operator([timing._asdict() for timing in timings], list(Timing._fields))


def time_in_rounds(
    a: Distribution, b: Distribution, jobs: Sequence[tuple[Operator, int]], seed: int
) -> Iterator[list[Timing]]:
    """Time each operator at its size. Yield an empty list after each step, and at last all the timings."""

    @cache
    def samples(n: int) -> list[Floats]:
        rng = np.random.default_rng([seed, n])
        return [side.sample((_batch_rows(n), n), rng) for side in (a, b)]

    # Once a large block has been freed, the C library reuses memory for smaller arrays. Before that, it asks
    # the system for each, which takes longer than some comparisons, and longer still on a busy machine.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
    best = np.full((len(jobs), 2), np.inf)
    for round_number in range(_ROUNDS):
        for i, (operator, n) in enumerate(jobs):
            if round_number == 0:
                # This raises a clear error for samples that the operator cannot take.
                for drawn, name in zip(samples(n), "ab", strict=True):
                    operator.summarize(drawn, name)
            best[i] = np.minimum(best[i], _time_once(operator, samples(n)))
            yield []
    yield [
        Timing(operator.label, n, *times) for (operator, n), times in zip(jobs, best.tolist(), strict=True)
    ]


def comparison_seconds(prepare: Any, compare: Any, rivals: int = 1) -> Any:
    """The time for one comparison, if each value is prepared once and compared with ``rivals`` others."""
    return compare + 2 * prepare / rivals


def fitted_slope(sizes: Floats, values: Floats) -> float:
    """The exponent k of values ∝ Nᵏ over the largest sizes, where fixed costs no longer matter."""
    large = (sizes >= sizes.max(initial=0) / _FITTED_FACTOR) & (values > 0)
    if np.count_nonzero(large) < 2:
        return np.nan
    return float(np.polyfit(np.log(sizes[large]), np.log(values[large]), 1)[0])


def _time_once(operator: Operator, samples: list[Floats]) -> tuple[float, float]:
    """The seconds to prepare one value, and to compare one pair."""
    (first, summary_a), (second, summary_b) = (_timed(operator.prepare, drawn) for drawn in samples)
    pairs = _batch_rows(max(summary_a.shape[-1], summary_b.shape[-1]))
    batches = [summary[np.arange(pairs) % len(summary)] for summary in (summary_a, summary_b)]
    work: tuple[Any, ...] = (operator.compare, *batches)
    if not operator.gives_probability:
        work = (operator.verdict, *batches, ANY_THRESHOLD, False)
    # The first call also pays for fresh memory.
    compare = min(_timed(*work)[0] for _ in range(2))
    return (first + second) / (2 * len(summary_a)), compare / pairs


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    clock = _clock()
    started = clock()
    result = function(*arguments)
    # A call can end within one tick of the clock, but a time of 0 has no logarithm.
    return max(clock() - started, 1e-9), result


@cache
def _clock() -> Callable[[], float]:
    """The thread's own processor time, unless it moves in coarse ticks, as it does on Windows."""
    ticks = []
    for _ in range(5):
        before = time.thread_time()
        while (now := time.thread_time()) == before:
            pass
        ticks.append(now - before)
    return time.thread_time if min(ticks) < _LONGEST_TICK else time.perf_counter


def _batch_rows(entries_per_row: int) -> int:
    return min(max(_BATCH_ENTRIES // entries_per_row, 1), _MOST_ROWS)
