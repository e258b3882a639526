"""What every operator is: *prepare* summarizes a value once, *compare* uses two summaries."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Literal, NamedTuple, TypeAlias

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.distributions.known import Distribution
from probdom.errors import InputError

# [value, entry], or a list of 1-D summaries whose lengths may differ.
Summaries: TypeAlias = Floats | Sequence[Floats]

# A probability that equals the threshold up to rounding is not above it.
_ROUNDING = 1e-13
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
    """An estimator of Pr(A > B). A subclass needs `prepare` and `compare`; the rest has defaults."""

    name: ClassVar[str]
    description: ClassVar[str] = ""
    prepare_order: ClassVar[str] = "not stated"
    compare_order: ClassVar[str] = "not stated"
    settings: ClassVar[tuple[Setting, ...]] = ()
    gives_probability: ClassVar[bool] = True
    accepts_infinite: ClassVar[bool] = False
    #: Whether `prepare_sorted` gives what `prepare` does, with less work. Such operators can share one sort.
    gains_from_order: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__.lower()
        if "prepare" in vars(cls) and "gains_from_order" not in vars(cls):
            cls.gains_from_order = False

    @abstractmethod
    def prepare(self, samples: Floats) -> Floats:
        """Summarize ``[..., sample]`` as ``[..., entry]``, leaving ``samples`` unchanged."""

    @abstractmethod
    def compare(self, a: Floats, b: Floats) -> Floats:
        """Pr(A > B) for summaries ``[..., entry]`` whose leading axes broadcast."""

    def prepare_sorted(self, ordered: Floats) -> Floats:
        """`prepare` for samples that are sorted already."""
        return self.prepare(ordered)

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        """The summary of a known distribution. Raises ValueError with the reason where there is none."""
        raise InputError("this operator needs samples")

    def compare_all(self, summaries: Summaries) -> Floats:
        """``[i, j]`` = Pr(i > j) for all values."""
        return _for_all_pairs(self.compare, summaries)

    def verdict(self, a: Floats, b: Floats, threshold: float, maximize: bool) -> Ints:
        """+1 where A is better, -1 where B is, 0 for a draw."""
        return verdict_of(self.compare(a, b), threshold, maximize)

    def verdict_all(self, summaries: Summaries, threshold: float, maximize: bool) -> Ints:
        """``[i, j]`` = the verdict of i against j."""
        return verdict_of(self.compare_all(summaries), threshold, maximize)

    def join(self, first: Floats, second: Floats) -> Floats:
        """Two batches of summaries as one, along the first axis."""
        return np.concatenate([first, second])

    def sketch(self, summary: Floats) -> Sketch | None:
        """What one summary looks like, if it can be drawn."""
        return None

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        """What keeps this operator from the exact value of a pair, as a phrase that follows its name."""
        return "only lacks samples" if self.converges else "does not keep enough of the samples"

    def summarize(self, samples: Floats, argument: str) -> Floats:
        """`prepare`, after refusing infinite values if this operator cannot use them."""
        if not self.accepts_infinite and np.isinf(samples).any():
            raise InputError(
                f"{argument} contains an infinite value, which operator {self.name} cannot summarize; "
                "empirical and reduced accept it"
            )
        return self.prepare(samples)

    def with_settings(self, **values: Any) -> "Operator":
        """An operator of the same kind with other settings."""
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
        """The name, with any settings that differ from the defaults: ``histogram(width=0.05)``."""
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
    def prepare_sorted(self, ordered: Floats) -> Floats:
        """`prepare` for samples that are sorted already."""

    def prepare(self, samples: Floats) -> Floats:
        ordered = samples.copy()
        ordered.sort()
        return self.prepare_sorted(ordered)


class VerdictOperator(Operator):
    """An operator that says which value is better, but gives no probability."""

    gives_probability = False

    @abstractmethod
    def verdict(self, a: Floats, b: Floats, threshold: float, maximize: bool) -> Ints:
        """+1 where A is better, -1 where B is, 0 for a draw."""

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
