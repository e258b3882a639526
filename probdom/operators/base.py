"""What every operator is: *prepare* summarizes a value once, *compare* uses two summaries."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Literal, NamedTuple, TypeAlias

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.distributions.known import Distribution
from probdom.errors import InputError

# An array [value, entry], or a list of 1-D summaries whose lengths may differ.
Summaries: TypeAlias = Floats | Sequence[Floats]

# A probability that equals the threshold up to rounding is not above it.
_ROUNDING = 1e-13
# Entries compared at a time when all pairs are needed. This bounds each temporary array to about 8 MB.
_BLOCK_ENTRIES = 2**20


class Setting(NamedTuple):
    """How the dashboard offers a constructor argument. ``name`` is the attribute that holds it."""

    name: str
    label: str
    low: float
    high: float
    help: str


class Sketch(NamedTuple):
    """A summary as a line to draw: over the density, over the CDF, or as marks on the axis."""

    kind: Literal["density", "cdf", "marks"]
    x: Floats
    y: Floats


def verdict_of(prob_greater: Floats | float, threshold: float, maximize: bool) -> Ints:
    """+1 where A is better, -1 where B is, 0 for a draw, given Pr(A > B)."""
    lead = np.asarray(prob_greater) - 0.5
    margin = threshold - 0.5 + _ROUNDING
    greater = (lead > margin).astype(np.int8) - (lead < -margin)
    return np.asarray(greater if maximize else -greater)


class Operator(ABC):
    """The base class of all estimators of Pr(A > B).

    A subclass must define `prepare` and `compare`. Both work on batches, with the samples or the entries
    of a summary on the last axis. The other methods have defaults.

    Attributes
    ----------
    name : str
        The operator's name. The default is the name of the class in lower case.
    description : str
        One sentence that the dashboard shows.
    prepare_order, compare_order : str
        The time complexity of the two steps, such as ``"O(N)"``.
    settings : tuple
        The constructor's arguments for which the dashboard offers controls.
    gives_probability : bool
        Whether `compare` works. It is False for a `VerdictOperator`.
    accepts_infinite : bool
        Whether samples may be infinite. The default is False.
    gains_from_order : bool
        Whether `prepare_sorted` is cheaper than `prepare`. Such operators can share one sort.

    Examples
    --------
    This operator keeps three quartiles of each value, and counts the pairs of them that A wins:

    >>> import numpy as np
    >>> from probdom import prob_greater
    >>> class Quartiles(Operator):
    ...     def prepare(self, samples):
    ...         return np.moveaxis(np.quantile(samples, [0.25, 0.5, 0.75], axis=-1), 0, -1)
    ...
    ...     def compare(self, a, b):
    ...         signs = np.sign(a[..., :, None] - b[..., None, :])
    ...         return (1 + signs.mean(axis=(-2, -1))) / 2
    >>> round(prob_greater([1, 2, 3, 4, 5], [0, 1, 2, 3, 4], operator=Quartiles()), 3)
    0.778
    """

    name: ClassVar[str]
    description: ClassVar[str] = ""
    prepare_order: ClassVar[str] = "not stated"
    compare_order: ClassVar[str] = "not stated"
    settings: ClassVar[tuple[Setting, ...]] = ()
    gives_probability: ClassVar[bool] = True
    accepts_infinite: ClassVar[bool] = False
    gains_from_order: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__.lower()
        if "prepare" in vars(cls) and "gains_from_order" not in vars(cls):
            cls.gains_from_order = False

    @abstractmethod
    def prepare(self, samples: Floats) -> Floats:
        """Summarize the samples of each value.

        Parameters
        ----------
        samples : ndarray, shape (..., n_samples)
            The samples. They must not be changed.

        Returns
        -------
        ndarray, shape (..., n_entries)
            The summary of each value.

        Examples
        --------
        >>> from probdom.operators import Reduced
        >>> Reduced().prepare(np.array([4.0, 1.0, 3.0, 2.0]))
        array([1., 3.])
        """

    @abstractmethod
    def compare(self, a: Floats, b: Floats) -> Floats:
        """Estimate Pr(A > B) from summaries.

        Parameters
        ----------
        a, b : ndarray, shape (..., n_entries)
            Summaries from `prepare`. Their leading axes broadcast against each other.

        Returns
        -------
        ndarray, shape (...)
            Pr(A > B) for each pair, where a tie counts one half.

        Examples
        --------
        >>> from probdom.operators import Empirical
        >>> float(Empirical().compare(np.array([1.0, 3.0]), np.array([0.0, 2.0])))
        0.75
        """

    def prepare_sorted(self, ordered: Floats) -> Floats:
        """Do what `prepare` does, for samples that are already sorted.

        Parameters
        ----------
        ordered : ndarray, shape (..., n_samples)
            Samples in ascending order along the last axis.

        Returns
        -------
        ndarray, shape (..., n_entries)
            The summary of each value.

        Examples
        --------
        >>> from probdom.operators import Reduced
        >>> Reduced().prepare_sorted(np.array([1.0, 2.0, 3.0, 4.0]))
        array([1., 3.])
        """
        return self.prepare(ordered)

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        """Summarize a known distribution.

        Parameters
        ----------
        distribution : Distribution
            A wrapper around a SciPy distribution, with ``quantile``, ``cdf``, ``mean`` and ``deviation``.
        n_quantiles : int
            How many quantiles to keep, if the summary consists of quantiles.

        Returns
        -------
        ndarray, shape (n_entries,)
            The summary.

        Raises
        ------
        ValueError
            If the operator has no summary for this distribution. By default it has none.

        Examples
        --------
        >>> from scipy import stats
        >>> from probdom.distributions.known import as_distribution
        >>> from probdom.operators import Empirical
        >>> Empirical().from_distribution(as_distribution(stats.uniform(), "a"), 2)
        array([0.25, 0.75])
        """
        raise InputError("this operator needs samples")

    def compare_all(self, summaries: Summaries) -> Floats:
        """Estimate Pr(A > B) for every pair of several values.

        Parameters
        ----------
        summaries : ndarray, shape (n_values, n_entries), or sequence of ndarray
            One summary for each value. In a sequence, their lengths may differ.

        Returns
        -------
        ndarray, shape (n_values, n_values)
            Entry ``[i, j]`` is the probability that value i exceeds value j.

        Examples
        --------
        >>> from probdom.operators import Empirical
        >>> Empirical().compare_all(np.array([[1.0, 3.0], [0.0, 2.0]])).tolist()
        [[0.5, 0.75], [0.25, 0.5]]
        """
        return _for_all_pairs(self.compare, summaries)

    def verdict(self, a: Floats, b: Floats, threshold: float, maximize: bool) -> Ints:
        """Decide which value of each pair is better.

        Parameters
        ----------
        a, b : ndarray, shape (..., n_entries)
            Summaries from `prepare`. Their leading axes broadcast against each other.
        threshold : float
            γ, the probability that must be exceeded to call a value better.
        maximize : bool
            Whether larger values are better.

        Returns
        -------
        ndarray of int, shape (...)
            +1 where A is better, -1 where B is better, and 0 for a draw.

        Examples
        --------
        >>> from probdom.operators import Empirical
        >>> int(Empirical().verdict(np.array([1.0, 3.0]), np.array([0.0, 2.0]), 0.7, False))
        -1
        """
        return verdict_of(self.compare(a, b), threshold, maximize)

    def verdict_all(self, summaries: Summaries, threshold: float, maximize: bool) -> Ints:
        """Decide which value is better, for every pair of several values.

        Parameters
        ----------
        summaries : ndarray, shape (n_values, n_entries), or sequence of ndarray
            One summary for each value. In a sequence, their lengths may differ.
        threshold : float
            γ, the probability that must be exceeded to call a value better.
        maximize : bool
            Whether larger values are better.

        Returns
        -------
        ndarray of int, shape (n_values, n_values)
            Entry ``[i, j]`` is the `verdict` for value i against value j.

        Examples
        --------
        >>> from probdom.operators import Empirical
        >>> Empirical().verdict_all(np.array([[1.0, 3.0], [0.0, 2.0]]), 0.7, False).tolist()
        [[0, -1], [1, 0]]
        """
        return verdict_of(self.compare_all(summaries), threshold, maximize)

    def join(self, first: Floats, second: Floats) -> Floats:
        """Join two batches of summaries. Override this if their lengths can differ.

        Parameters
        ----------
        first, second : ndarray, shape (n_values, ..., n_entries)
            The batches.

        Returns
        -------
        ndarray
            One batch, joined along the first axis.

        Examples
        --------
        >>> from probdom.operators import Empirical
        >>> Empirical().join(np.zeros((2, 5)), np.ones((1, 5))).shape
        (3, 5)
        """
        return np.concatenate([first, second])

    def sketch(self, summary: Floats) -> Sketch | None:
        """Describe how the dashboard draws a summary.

        Parameters
        ----------
        summary : ndarray, shape (n_entries,)
            The summary of one value.

        Returns
        -------
        Sketch or None
            The kind of line and its points ``x`` and ``y``. None, the default, draws nothing.

        Examples
        --------
        >>> from probdom.operators import Empirical
        >>> Empirical().sketch(np.array([1.0, 3.0])).kind
        'cdf'
        """
        return None

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        """Explain why this operator misses the exact Pr(A > B) of two distributions.

        Parameters
        ----------
        a, b : Distribution
            The distributions, as in `from_distribution`.

        Returns
        -------
        str
            A phrase that the dashboard writes after the operator's name.

        Examples
        --------
        >>> from scipy import stats
        >>> from probdom.distributions.known import as_distribution
        >>> from probdom.operators import Reduced
        >>> normal = as_distribution(stats.norm(), "a")
        >>> "only 5 points" in Reduced(points=5).why_biased(normal, normal)
        True
        """
        return "only lacks samples" if self.converges else "does not keep enough of the samples"

    def summarize(self, samples: Floats, argument: str) -> Floats:
        """Check that this operator can use the samples, and then `prepare` them.

        Parameters
        ----------
        samples : ndarray, shape (..., n_samples)
            The samples.
        argument : str
            What to call the samples in an error message.

        Returns
        -------
        ndarray, shape (..., n_entries)
            The summary of each value.

        Raises
        ------
        ValueError
            If a sample is infinite and ``accepts_infinite`` is False.

        Examples
        --------
        >>> from probdom.operators import Empirical
        >>> Empirical().summarize(np.array([np.inf, 1.0]), "a").tolist()
        [1.0, inf]
        """
        if not self.accepts_infinite and np.isinf(samples).any():
            raise InputError(
                f"{argument} contains an infinite value, which operator {self.name} cannot summarize; "
                "empirical and reduced accept it"
            )
        return self.prepare(samples)

    def with_settings(self, **values: Any) -> Operator:
        """Make an operator of the same kind with other settings.

        Parameters
        ----------
        **values
            The settings to change, by name.

        Returns
        -------
        Operator
            A new instance.

        Raises
        ------
        ValueError
            If a name is not among ``settings``, or if a value is not valid.

        Examples
        --------
        >>> from probdom.operators import Histogram
        >>> Histogram().with_settings(width=0.5).label
        'histogram(width=0.5)'
        """
        known = [setting.name for setting in self.settings]
        for key in values:
            if key not in known:
                raise InputError(f"operator {self.name} has no setting {key!r}; it has {known or 'none'}")
        return type(self)(**{**{key: getattr(self, key) for key in known}, **values})

    @property
    def converges(self) -> bool:
        """Whether the error goes to 0 with more samples, for every pair of distributions."""
        return False

    @property
    def label(self) -> str:
        """The name, with the dataclass fields that differ from their defaults: ``histogram(width=0.05)``."""
        if not dataclasses.is_dataclass(self):
            return self.name
        values = [(field, getattr(self, field.name)) for field in dataclasses.fields(self)]
        changed = ", ".join(f"{field.name}={value}" for field, value in values if value != field.default)
        return f"{self.name}({changed})" if changed else self.name


class SortingOperator(Operator):
    """An operator that starts by sorting."""

    prepare_order = "O(N log N)"
    gains_from_order = True

    @abstractmethod
    def prepare_sorted(self, ordered: Floats) -> Floats: ...

    def prepare(self, samples: Floats) -> Floats:
        ordered = samples.copy()
        ordered.sort()
        return self.prepare_sorted(ordered)


class VerdictOperator(Operator):
    """The base class of operators that say which value is better, but give no probability.

    A subclass must define `prepare` and `verdict`.

    Examples
    --------
    >>> import numpy as np
    >>> from probdom import preference
    >>> class Median(VerdictOperator):
    ...     def prepare(self, samples):
    ...         return np.median(samples, axis=-1, keepdims=True)
    ...
    ...     def verdict(self, a, b, threshold, maximize):
    ...         gap = a[..., 0] - b[..., 0]
    ...         return np.sign(gap if maximize else -gap).astype(int)
    >>> preference([1, 2, 90], [3, 4, 5], operator=Median())
    1
    """

    gives_probability = False

    @abstractmethod
    def verdict(self, a: Floats, b: Floats, threshold: float, maximize: bool) -> Ints: ...

    def compare(self, a: Floats, b: Floats) -> Floats:
        raise InputError(f"operator {self.name} gives a verdict but no probability; use preference()")

    def verdict_all(self, summaries: Summaries, threshold: float, maximize: bool) -> Ints:
        return _for_all_pairs(lambda a, b: self.verdict(a, b, threshold, maximize), summaries)


def _for_all_pairs(function: Callable[[Floats, Floats], Any], summaries: Summaries) -> Any:
    if not isinstance(summaries, np.ndarray) and len({len(summary) for summary in summaries}) > 1:
        return np.array([[function(a, b) for b in summaries] for a in summaries])
    stacked = np.asarray(summaries)
    rows = max(1, _BLOCK_ENTRIES // stacked.size)
    starts = range(0, len(stacked), rows)
    return np.concatenate([function(stacked[start : start + rows, None], stacked[None]) for start in starts])
