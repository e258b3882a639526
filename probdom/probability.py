"""One objective: how likely is A to exceed B, and which is better?"""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from probdom.arrays import Floats, SciPyDistribution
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


def prob_greater(
    a: ArrayLike | SciPyDistribution,
    b: ArrayLike | SciPyDistribution,
    *,
    operator: str | Operator = "empirical",
    n_quantiles: int = 100,
) -> float:
    """Estimate the probability that a value from `a` exceeds a value from `b`.

    Parameters
    ----------
    a, b : array_like or SciPy distribution
        One-dimensional samples, or a known distribution. The numbers of samples may differ.
    operator : str or Operator, default "empirical"
        How to estimate the probability: a name, a label such as ``"histogram(width=0.5)"``, or an
        instance. `probdom.operators` lists the choices.
    n_quantiles : int, default 100
        How many quantiles represent a known distribution under ``empirical`` and ``reduced``. They add
        an error of at most ``1 / n_quantiles``.

    Returns
    -------
    float
        Pr(A > B), where a tie counts one half.

    Raises
    ------
    ValueError
        If the samples are empty or hold NaN, or if the operator cannot use the input. The operators
        ``mean`` and ``three-stage`` give no probability; use them with `preference`.

    See Also
    --------
    prob_interval : A confidence interval for this estimate.
    exact_prob_greater : The exact value for two known distributions.

    Notes
    -----
    For N samples of A and M samples of B, the default operator [1]_ counts over all pairs (i, j)::

        Pr(A > B) = (pairs with a[i] > b[j] + ½ · pairs with a[i] = b[j]) / (N · M)

    It sorts the samples and does not visit each pair, so it takes O(N log N) time.

    Other fields know this number as the Vargha–Delaney A [2]_, the common-language effect size, the
    probability of superiority, or the area under the ROC curve (AUC). It equals the Mann–Whitney U
    divided by N · M. Cliff's delta [3]_ is ``2 * prob_greater(a, b) - 1``.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.
    .. [2] A. Vargha and H. D. Delaney, "A critique and improvement of the CL common language effect size
       statistics of McGraw and Wong", Journal of Educational and Behavioral Statistics 25(2), 2000.
    .. [3] N. Cliff, "Dominance statistics: Ordinal analyses to answer ordinal questions",
       Psychological Bulletin 114(3), 1993.

    Examples
    --------
    A is larger in 7 of the 8 pairs:

    >>> prob_greater([3, 5, 7, 9], [2, 4])
    0.875

    Either side may be a distribution:

    >>> from scipy import stats
    >>> round(prob_greater(stats.norm(1, 1), [-1, 0, 1], operator="gaussian"), 3)
    0.76
    """
    chosen, n_quantiles = get_operator(operator), as_count(n_quantiles, "n_quantiles")
    return float(chosen.compare(_summary(chosen, a, "a", n_quantiles), _summary(chosen, b, "b", n_quantiles)))


def preference(
    a: ArrayLike | SciPyDistribution,
    b: ArrayLike | SciPyDistribution,
    *,
    operator: str | Operator = "empirical",
    threshold: float = 0.7,
    maximize: bool = False,
    n_quantiles: int = 100,
) -> int:
    """Decide which of two uncertain values is better, or call a draw.

    Parameters
    ----------
    a, b : array_like or SciPy distribution
        One-dimensional samples, or a known distribution. The numbers of samples may differ.
    operator : str or Operator, default "empirical"
        How to estimate the probability: a name, a label such as ``"histogram(width=0.5)"``, or an
        instance. `probdom.operators` lists the choices.
    threshold : float, default 0.7
        γ, the probability that must be exceeded to call a value better. It is at least 0.5 and below 1.
    maximize : bool, default False
        Whether larger values are better.
    n_quantiles : int, default 100
        How many quantiles represent a known distribution under ``empirical`` and ``reduced``. They add
        an error of at most ``1 / n_quantiles``.

    Returns
    -------
    int
        +1 if `a` is better, -1 if `b` is better, and 0 for a draw.

    Raises
    ------
    ValueError
        If the samples are empty or hold NaN, if the operator cannot use the input, or if `threshold` is
        out of range.

    Notes
    -----
    When smaller is better, A wins if Pr(A < B) > γ, and B wins if Pr(A > B) > γ [1]_. A probability
    within 1e-13 of γ counts as equal to γ. The operators ``mean`` and ``three-stage`` decide by their own
    rules and ignore γ.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    Here Pr(A > B) is 0.875.

    >>> a, b = [3, 5, 7, 9], [2, 4]
    >>> preference(a, b)
    -1
    >>> preference(a, b, maximize=True)
    1
    >>> preference(a, b, threshold=0.9)
    0
    """
    chosen, n_quantiles = get_operator(operator), as_count(n_quantiles, "n_quantiles")
    summaries = _summary(chosen, a, "a", n_quantiles), _summary(chosen, b, "b", n_quantiles)
    return int(chosen.verdict(*summaries, as_threshold(threshold), as_flag(maximize, "maximize")))


def prob_matrix(samples: ArrayLike, *, operator: str | Operator = "empirical") -> Floats:
    """Estimate Pr(A > B) for every pair of several uncertain values.

    Parameters
    ----------
    samples : array_like, shape (n_values, n_samples)
        One row of samples for each value.
    operator : str or Operator, default "empirical"
        How to estimate the probability: a name, a label such as ``"histogram(width=0.5)"``, or an
        instance. `probdom.operators` lists the choices.

    Returns
    -------
    ndarray, shape (n_values, n_values)
        Entry ``[i, j]`` is the probability that value i exceeds value j. A tie counts one half.

    Raises
    ------
    ValueError
        If `samples` is not a two-dimensional array without NaN, or if the operator gives no probability.

    Notes
    -----
    Each entry equals `prob_greater` for that pair, so ``P[i, j] + P[j, i] = 1``. This function is faster
    than a loop, because it summarizes each value only once.

    Examples
    --------
    >>> prob_matrix([[1, 4], [2, 5]])
    array([[0.5 , 0.25],
           [0.75, 0.5 ]])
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
