"""Error against the number of samples."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from probdom.arrays import Floats, Ints, SciPyDistribution, quantile_index
from probdom.checks import as_count, as_flag, as_number, as_seed, as_threshold
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.known import Distribution, as_distribution
from probdom.errors import InputError
from probdom.operators.base import Operator, verdict_of
from probdom.operators.registry import get_operators
from probdom.probability import prob_greater

ERROR_COLUMNS = ["operator", "n", "error", "wrong_verdicts", "repetitions"]
#: Trials run in blocks of about this many samples of each value. A block is 1 MB, so it stays in the cache.
BLOCK_SAMPLES = 2**17
# This many quantiles stand for unlimited samples. A staircase of them is within 0.0001 of its CDF.
_LIMIT_QUANTILES = 2**14
# A smaller bias counts as none, because the exact probability itself is only this accurate.
_NO_BIAS = 1e-8
#: The built-in operators that give only a verdict ignore γ. So trials can run at this threshold, and be
#: judged at any other threshold later.
ANY_THRESHOLD = 0.7

Row = dict[str, Any]


def error_curves(
    a: SciPyDistribution,
    b: SciPyDistribution,
    *,
    sizes: Iterable[int],
    operators: Iterable[str | Operator] | None = None,
    repetitions: int = 1000,
    quantile: float = 0.99,
    threshold: float = 0.7,
    maximize: bool = False,
    seed: int | None = None,
) -> pd.DataFrame:
    """Measure how far each operator's estimate is from the exact Pr(A > B), for each number of samples.

    One trial draws N samples from each distribution, and lets every operator judge those same samples.

    Parameters
    ----------
    a, b : SciPy distribution
        The distributions that the samples are drawn from.
    sizes : iterable of int
        The numbers N of samples of each value.
    operators : iterable of str or Operator, optional
        The operators to measure. By default, all built-in operators.
    repetitions : int, default 1000
        The number of trials at each size.
    quantile : float, default 0.99
        Which quantile of the trials' errors to report, from 0 to 1.
    threshold : float, default 0.7
        The threshold γ for a verdict. A value is better if it wins with a probability above γ.
    maximize : bool, default False
        Whether the larger value wins. By default the smaller value wins.
    seed : int, optional
        Fixes the samples. A row does not depend on which other sizes and operators are asked for.

    Returns
    -------
    pandas.DataFrame
        One row for each ``operator`` and size ``n``. ``error`` is the `quantile` of the absolute error, or
        NaN for an operator that gives only a verdict. ``wrong_verdicts`` is the share of trials whose verdict
        differs from the exact verdict. ``repetitions`` repeats the argument.

    Raises
    ------
    ValueError
        If `a` or `b` is not a distribution, a size is not a positive whole number, an operator is unknown,
        or another argument is out of range.

    See Also
    --------
    samples_needed : The number of samples that reaches a given error.
    timing_curves : The computing time for each number of samples.
    probdom.plot.error_curves : Draws the result.

    Notes
    -----
    The error of one trial is ``abs(estimate - exact_prob_greater(a, b))``. For an operator without bias it
    falls as 1/√N, so a hundred times the samples give a tenth of the error. The error of a biased operator
    levels off. The work grows as ``repetitions * sum(sizes)``.

    Examples
    --------
    >>> from scipy import stats
    >>> curves = error_curves(stats.norm(1), stats.norm(0), sizes=[10, 1000], operators=["reduced"], seed=1)
    >>> bool(curves.error[1] < curves.error[0] / 5)
    True
    """
    experiment = ErrorExperiment(a, b, get_operators(operators), quantile, threshold, maximize, seed)
    repetitions = as_count(repetitions, "repetitions")
    rows = [row for n in as_sizes(sizes) for batch in experiment.measure(n, repetitions) for row in batch]
    table = by_operator(rows, ERROR_COLUMNS)
    # The chart of this table names the quantile in its axis title.
    table.attrs["quantile"] = experiment.quantile
    return table


class ErrorExperiment:
    """The work of `error_curves` in small steps, so that a caller can show progress or leave."""

    def __init__(
        self,
        a: Any,
        b: Any,
        operators: list[Operator],
        quantile: float,
        threshold: float,
        maximize: bool,
        seed: int | None,
    ) -> None:
        self.a, self.b, self.operators = as_distribution(a, "a"), as_distribution(b, "b"), operators
        self.quantile = as_number(quantile, "quantile", 0, 1)
        self.threshold, self.seed = as_threshold(threshold), as_seed(seed)
        self.maximize = as_flag(maximize, "maximize")
        self.exact = exact_prob_greater(self.a, self.b)

    def measure(self, n: int, repetitions: int) -> Iterator[list[Row]]:
        """Yield an empty list after each block of trials, and at last one row for each operator.

        Beside ``ERROR_COLUMNS``, a row holds the ``estimates`` and the ``verdicts`` of all trials.
        """
        estimates = np.full((len(self.operators), repetitions), np.nan)
        verdicts = np.zeros(estimates.shape, dtype=np.int8)
        for rows, *drawn in self._blocks(n, repetitions):
            for i, operator in enumerate(self.operators):
                a, b = (side.summary(operator) for side in drawn)
                estimates[i, rows], verdicts[i, rows] = judge(operator, a, b, self.threshold, self.maximize)
            yield []
        errors = np.sort(np.abs(estimates - self.exact))[:, quantile_index(self.quantile, repetitions)]
        wrong = np.mean(verdicts != verdict_of(self.exact, self.threshold, self.maximize), axis=1)
        columns = [*ERROR_COLUMNS, "estimates", "verdicts"]
        yield [
            dict(zip(columns, (operator.label, n, error, share, repetitions, *of_trials), strict=True))
            for operator, error, share, *of_trials in zip(
                self.operators, errors, wrong, estimates, verdicts, strict=True
            )
        ]

    def _blocks(self, n: int, repetitions: int) -> Iterator[tuple[slice, Draws, Draws]]:
        """Drawing is half of all the work, so another core draws the next block while this one is used."""
        # Each size has its own random stream, so its result does not depend on the other sizes.
        rng = np.random.default_rng([self.seed, n])
        step = max(1, BLOCK_SAMPLES // n)

        def draw(start: int) -> tuple[slice, Draws, Draws]:
            shape = (min(step, repetitions - start), n)
            a, b = self.a.sample(shape, rng), self.b.sample(shape, rng)
            return slice(start, start + step), Draws(a, "a"), Draws(b, "b")

        block = draw(0)
        with ThreadPoolExecutor(1) as other_core:
            for start in range(step, repetitions, step):
                coming = other_core.submit(draw, start)
                yield block
                block = coming.result()
        yield block


class Draws:
    """One value's samples as ``[trial, sample]``. They are sorted once, for all operators that need that."""

    def __init__(self, samples: Floats, name: str) -> None:
        self.samples, self.name = samples, name

    @cached_property
    def _ordered(self) -> Floats:
        return np.sort(self.samples)

    def summary(self, operator: Operator, rows: slice = slice(None)) -> Floats:
        """What the operator keeps of some of the trials."""
        if operator.gains_from_order and np.isfinite(self._ordered[rows, [0, -1]]).all():
            return operator.prepare_sorted(self._ordered[rows])
        return operator.summarize(self.samples[rows], self.name)


def judge(operator: Operator, a: Floats, b: Floats, threshold: float, maximize: bool) -> tuple[Floats, Ints]:
    """The estimates for pairs of summaries, NaN if the operator gives none, and the verdicts."""
    if not operator.gives_probability:
        verdicts = operator.verdict(a, b, threshold, maximize)
        return np.full(np.shape(verdicts), np.nan), verdicts
    estimates = operator.compare(a, b)
    return estimates, verdict_of(estimates, threshold, maximize)


def claim_of(verdicts: Ints | int, threshold: float, maximize: bool) -> tuple[Any, Any]:
    """The least and the greatest Pr(A > B) that would give each verdict."""
    ends, part = np.array([0, 1 - threshold, threshold, 1]), 1 + (verdicts if maximize else -verdicts)
    return ends[part], ends[part + 1]


def limit_bias(operator: Operator, a: Distribution, b: Distribution, exact: float) -> float | None:
    """The estimate from unlimited samples minus the exact value, or None if it cannot be computed."""
    if operator.converges:
        return 0.0
    try:
        bias = prob_greater(a, b, operator=operator, n_quantiles=_LIMIT_QUANTILES) - exact
    except ValueError:
        return None
    return bias if abs(bias) > _NO_BIAS else 0.0


def as_sizes(sizes: Any) -> list[int]:
    """Distinct sample sizes. Whole floats such as 1e4 pass, as ``numpy.logspace`` makes them."""
    if not isinstance(sizes, Iterable):
        raise InputError(f"sizes must be a list of sample sizes, not {sizes!r}")
    whole = [int(n) if isinstance(n, float) and n.is_integer() else n for n in sizes]
    if not whole:
        raise InputError("sizes is empty")
    return list(dict.fromkeys(as_count(n, "each of sizes") for n in whole))


def by_operator(rows: list[Row], columns: list[str]) -> pd.DataFrame:
    """The rows as a table, grouped by operator."""
    table = pd.DataFrame(rows, columns=columns)
    first_seen: Floats = pd.factorize(table["operator"])[0]
    return table.iloc[np.argsort(first_seen, kind="stable")].reset_index(drop=True)
