"""Time against the number of samples."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

from probdom.accuracy.errors import Row, as_sizes, by_operator
from probdom.arrays import Floats
from probdom.checks import as_seed
from probdom.distributions.known import Distribution, as_distribution
from probdom.operators.base import Operator
from probdom.operators.registry import get_operators

TIMING_COLUMNS = ["operator", "n", "prepare_seconds", "compare_seconds"]
# One NumPy call costs more than a small comparison, so a batch is timed and the time divided.
_BATCH_ENTRIES = 2**16
_MOST_ROWS = 2**12
_REPEATS = 3


def timing_curves(
    a: Any,
    b: Any,
    *,
    sizes: Iterable[int],
    operators: Iterable[str | Operator] | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Measure what each operator costs on samples from two distributions, on this machine, now.

    One row for each operator and size: ``prepare_seconds`` for one value, ``compare_seconds`` for
    one pair. Each is the best of three timed batches, divided by the size of the batch.
    """
    sides, chosen, seed = (
        (as_distribution(a, "a"), as_distribution(b, "b")),
        get_operators(operators),
        as_seed(seed),
    )
    rows = [row for n in as_sizes(sizes) for row in time_operators(*sides, chosen, n, seed)]
    return by_operator(rows, TIMING_COLUMNS)


def time_operators(
    a: Distribution, b: Distribution, operators: list[Operator], n: int, seed: int
) -> Iterator[Row]:
    """The rows of `timing_curves` for one size, one at a time."""
    rng = np.random.default_rng([seed, n])
    drawn = [side.sample((_batch_rows(n), n), rng) for side in (a, b)]
    for operator in operators:
        summaries = [operator.summarize(samples, name) for samples, name in zip(drawn, "ab", strict=True)]
        prepare = sum(_best_seconds(partial(operator.prepare, samples)) for samples in drawn)
        pairs = _batch_rows(max(summary.shape[-1] for summary in summaries))
        batches = [_repeated(summary, pairs) for summary in summaries]
        if operator.gives_probability:
            compare = _best_seconds(partial(operator.compare, *batches))
        else:
            compare = _best_seconds(partial(operator.verdict, batches[0], batches[1], 0.7, False))
        values = operator.label, n, prepare / (2 * len(drawn[0])), compare / pairs
        yield dict(zip(TIMING_COLUMNS, values, strict=True))


def slopes(timings: pd.DataFrame, operators: list[Operator]) -> pd.DataFrame:
    """For each operator and phase, the order in theory and the fitted slope."""
    rows = []
    for operator in operators:
        own = timings[timings.operator == operator.label]
        row: Row = {"operator": operator.label}
        for phase, order in (("prepare", operator.prepare_order), ("compare", operator.compare_order)):
            slope = fitted_slope(own.n.to_numpy(float), own[f"{phase}_seconds"].to_numpy(float))
            row |= {f"{phase}_order": order, f"{phase}_slope": np.nan if order == "none" else slope}
        rows.append(row)
    return pd.DataFrame(rows)


def tradeoff(errors: pd.DataFrame, timings: pd.DataFrame, n: int, rivals: int) -> pd.DataFrame:
    """Error beside ``seconds`` a comparison at size ``n``, if each value meets ``rivals`` others."""
    both = errors[errors.n == n].merge(timings, on=["operator", "n"])
    return both.assign(seconds=both.compare_seconds + 2 * both.prepare_seconds / rivals)


def fitted_slope(sizes: Floats, seconds: Floats) -> float:
    """The exponent k of seconds ∝ Nᵏ over the largest sizes, where fixed costs have faded."""
    large = (sizes >= sizes.max(initial=0) / 34) & (seconds > 0)
    if np.count_nonzero(large) < 2:
        return np.nan
    return float(np.polyfit(np.log(sizes[large]), np.log(seconds[large]), 1)[0])


def _batch_rows(entries_per_row: int) -> int:
    return min(max(_BATCH_ENTRIES // entries_per_row, 1), _MOST_ROWS)


def _repeated(rows: Floats, count: int) -> Floats:
    return rows[np.arange(count) % len(rows)]


def _best_seconds(work: Callable[[], object]) -> float:
    best = np.inf
    for _ in range(_REPEATS):
        started = perf_counter()
        work()
        best = min(best, perf_counter() - started)
    return best
