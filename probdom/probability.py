"""One objective: how likely is A to exceed B, and which is better?"""

from typing import Any

from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.checks import as_array, as_count, as_flag, as_threshold
from probdom.distributions.known import as_distribution, is_distribution
from probdom.errors import InputError
from probdom.operators.base import Operator
from probdom.operators.registry import get_operator


class NotDefined(InputError):
    """An operator has no summary for a known distribution."""

    def __init__(self, operator: str, argument: str, reason: str) -> None:
        super().__init__(operator, argument, reason)
        self.operator, self.argument, self.reason = operator, argument, reason

    def __str__(self) -> str:
        return f"operator {self.operator} is not defined for the distribution {self.argument}: {self.reason}"


def prob_greater(a: Any, b: Any, *, operator: str | Operator = "empirical", n_quantiles: int = 100) -> float:
    """Estimate Pr(A > B), a tie counting one half.

    ``a`` and ``b`` are each 1-D samples or a SciPy distribution. ``empirical`` and ``reduced``
    stand ``n_quantiles`` quantiles in for a distribution.

    >>> prob_greater([3, 5, 7, 9], [2, 4])
    0.875
    """
    chosen, n_quantiles = get_operator(operator), as_count(n_quantiles, "n_quantiles")
    return float(chosen.compare(_summary(chosen, a, "a", n_quantiles), _summary(chosen, b, "b", n_quantiles)))


def preference(
    a: Any,
    b: Any,
    *,
    operator: str | Operator = "empirical",
    threshold: float = 0.7,
    maximize: bool = False,
    n_quantiles: int = 100,
) -> int:
    """+1 if ``a`` is better, -1 if ``b`` is, 0 for a draw.

    A value is better if the probability that it is the more favorable one is above ``threshold``.

    >>> preference([3, 5, 7, 9], [2, 4]), preference([3, 5, 7, 9], [2, 4], maximize=True)
    (-1, 1)
    """
    chosen, n_quantiles = get_operator(operator), as_count(n_quantiles, "n_quantiles")
    summaries = _summary(chosen, a, "a", n_quantiles), _summary(chosen, b, "b", n_quantiles)
    return int(chosen.verdict(*summaries, as_threshold(threshold), as_flag(maximize, "maximize")))


def prob_matrix(samples: ArrayLike, *, operator: str | Operator = "empirical") -> Floats:
    """``[i, j]`` = Pr(value i > value j), from ``samples[value, sample]``.

    >>> prob_matrix([[1, 4], [2, 5]]).tolist()
    [[0.5, 0.25], [0.75, 0.5]]
    """
    chosen = get_operator(operator)
    return chosen.compare_all(chosen.summarize(as_array(samples, "samples", ("value", "sample")), "samples"))


def _summary(operator: Operator, value: Any, name: str, n_quantiles: int) -> Floats:
    if not is_distribution(value):
        return operator.summarize(as_array(value, name, ("sample",)), name)
    distribution = as_distribution(value, name)
    try:
        return operator.from_distribution(distribution, n_quantiles)
    except ValueError as reason:
        raise NotDefined(operator.name, name, str(reason)) from None
