"""Error against the number of samples."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from probdom.arrays import Floats, quantile_index
from probdom.checks import as_count, as_flag, as_number, as_seed, as_threshold
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.known import Distribution, as_distribution
from probdom.errors import InputError
from probdom.operators.base import Operator, SortingOperator, verdict_of
from probdom.operators.registry import get_operators
from probdom.probability import prob_greater

ERROR_COLUMNS = ["operator", "n", "error", "wrong_verdicts", "repetitions"]
_BLOCK_SAMPLES = 2**17

Row = dict[str, Any]


def error_curves(
    a: Any,
    b: Any,
    *,
    sizes: Iterable[int],
    operators: Iterable[str | Operator] | None = None,
    repetitions: int = 1000,
    quantile: float = 0.99,
    threshold: float = 0.7,
    maximize: bool = False,
    seed: int | None = None,
) -> pd.DataFrame:
    """How far each operator is from the exact Pr(A > B) of two distributions, for each sample size.

    One row for each operator and size. ``error`` is the ``quantile`` of the absolute error over
    ``repetitions`` fresh draws, or NaN for an operator that gives no probability. ``wrong_verdicts``
    is the share of draws whose verdict at ``threshold`` is not the exact one.
    All operators see the same draws.

    >>> from scipy import stats
    >>> curves = error_curves(stats.norm(1), stats.norm(0), sizes=[10, 1000], operators=["reduced"], seed=1)
    >>> bool(curves.error[1] < curves.error[0] / 5)
    True
    """
    experiment = ErrorExperiment(a, b, get_operators(operators), quantile, threshold, maximize, seed)
    repetitions = as_count(repetitions, "repetitions")
    rows = [row for n in as_sizes(sizes) for batch in experiment.measure(n, repetitions) for row in batch]
    return by_operator(rows, ERROR_COLUMNS)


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
        """Yield an empty list after each block of draws, and at last one row for each operator."""
        # A stream for each size: a point does not depend on which other sizes are asked for.
        rng = np.random.default_rng([self.seed, n])
        truth = verdict_of(self.exact, self.threshold, self.maximize)
        errors = np.full((len(self.operators), repetitions), np.nan)
        wrong = np.zeros(len(self.operators), dtype=int)
        step = max(1, _BLOCK_SAMPLES // n)
        for start in range(0, repetitions, step):
            shape = (min(step, repetitions - start), n)
            drawn = [self.a.sample(shape, rng), self.b.sample(shape, rng)]
            for i, (operator, summaries) in enumerate(self._summaries(drawn)):
                if operator.gives_probability:
                    estimates = operator.compare(*summaries)
                    errors[i, start : start + step] = np.abs(estimates - self.exact)
                    verdicts = verdict_of(estimates, self.threshold, self.maximize)
                else:
                    verdicts = operator.verdict(*summaries, self.threshold, self.maximize)
                wrong[i] += np.count_nonzero(verdicts != truth)
            yield []
        quantiles = np.sort(errors)[:, quantile_index(self.quantile, repetitions)]
        yield [
            dict(
                zip(ERROR_COLUMNS, (operator.label, n, error, count / repetitions, repetitions), strict=True)
            )
            for operator, error, count in zip(self.operators, quantiles, wrong, strict=True)
        ]

    def _summaries(self, drawn: list[Floats]) -> Iterator[tuple[Operator, tuple[Floats, Floats]]]:
        """Each operator with its summaries of one draw, which is sorted once for all that sort."""
        ordered: list[Floats] = []
        for operator in self.operators:
            if isinstance(operator, SortingOperator):
                ordered = ordered or [np.sort(side) for side in drawn]
                yield operator, (operator.prepare_sorted(ordered[0]), operator.prepare_sorted(ordered[1]))
            else:
                yield operator, (operator.summarize(drawn[0], "a"), operator.summarize(drawn[1], "b"))


def error_floor(operator: Operator, a: Distribution, b: Distribution, exact: float) -> float | None:
    """The error that no number of samples removes; None where the operator has no limit to compute."""
    if operator.converges:
        return 0.0
    try:
        return abs(prob_greater(a, b, operator=operator) - exact)
    except ValueError:
        return None


def as_sizes(sizes: Any) -> list[int]:
    """Distinct sample sizes. Whole floats such as 1e4 pass, as ``numpy.logspace`` makes them."""
    if not isinstance(sizes, Iterable):
        raise InputError(f"sizes must be a list of sample sizes, not {sizes!r}")
    whole = [int(n) if isinstance(n, float) and n.is_integer() else n for n in sizes]
    if not whole:
        raise InputError("sizes is empty")
    return list(dict.fromkeys(as_count(n, "each of sizes") for n in whole))


def by_operator(rows: list[Row], columns: list[str]) -> pd.DataFrame:
    """The rows as a table, each operator's together."""
    table = pd.DataFrame(rows, columns=columns)
    first_seen: Floats = pd.factorize(table["operator"])[0]
    return table.iloc[np.argsort(first_seen, kind="stable")].reset_index(drop=True)
