"""The families that the dashboard offers, with parameters as people say them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import stats

from probdom.checks import as_choice, as_number
from probdom.distributions.known import Distribution, as_distribution
from probdom.errors import InputError


@dataclass(frozen=True)
class Parameter:
    """One number that shapes a family. It is whole if its default is an ``int``."""

    key: str
    label: str
    default: float
    low: float
    high: float
    help: str


@dataclass(frozen=True)
class Family:
    """A name, its parameters, and the function from their values to a SciPy distribution."""

    key: str
    label: str
    parameters: tuple[Parameter, ...]
    build: Callable[..., Any]

    @property
    def defaults(self) -> tuple[float, ...]:
        """Values that give a typical member."""
        return tuple(parameter.default for parameter in self.parameters)


def _position(key: str, label: str, default: float, meaning: str) -> Parameter:
    return Parameter(key, label, default, -1e6, 1e6, meaning)


def _size(key: str, label: str, default: float, meaning: str) -> Parameter:
    return Parameter(key, label, default, 0.001, 1e6, meaning)


def _width(low: float, high: float) -> float:
    if high <= low:
        raise InputError(f"high ({high:g}) must be greater than low ({low:g})")
    return high - low


def _triangular(low: float, peak: float, high: float) -> Any:
    width = _width(low, high)
    return stats.triang((as_number(peak, "peak", low, high) - low) / width, low, width)


def _two_peaks(first: float, second: float, sd: float, share: float) -> Any:
    peaks = [stats.Normal(mu=first, sigma=sd), stats.Normal(mu=second, sigma=sd)]
    return stats.Mixture(peaks, weights=[1 - share, share])


def _drawn(low: float, high: float, *heights: float) -> Any:
    width, filled = _width(low, high), np.flatnonzero(heights)
    if not len(filled):
        raise InputError("at least one bin must have a height above 0")
    # Without its empty ends, the histogram knows its true smallest and largest value.
    first, last = filled[0], filled[-1] + 1
    histogram = np.array(heights[first:last], dtype=float), np.arange(first, last + 1) / len(heights)
    return stats.rv_histogram(histogram, density=False, name="drawn")(loc=low, scale=width)


#: The drawn family has enough bins for three or four peaks, and each is still wide enough for a finger.
BINS = 24
_BIN_HEIGHTS = tuple(
    Parameter(f"bin{i}", f"Bin {i}", min(i, BINS + 1 - i, 10) / 10, 0.0, 1.0, "The height of this bin.")
    for i in range(1, BINS + 1)
)
_LOW = _position("low", "Low", 0.2, "The smallest possible value.")
_HIGH = _position("high", "High", 0.8, "The largest possible value.")
_SD = _size("sd", "Std. dev.", 0.1, "The standard deviation: the typical distance from the mean.")

_ALL = (
    Family("normal", "Normal", (_position("mean", "Mean", 0.5, "The center of the bell."), _SD), stats.norm),
    Family("uniform", "Uniform", (_LOW, _HIGH), lambda low, high: stats.uniform(low, _width(low, high))),
    Family(
        "beta",
        "Beta",
        (
            Parameter("alpha", "Shape α", 4.0, 0.1, 1000.0, "More moves the mass toward 1."),
            Parameter("beta", "Shape β", 2.0, 0.1, 1000.0, "More moves the mass toward 0."),
        ),
        stats.beta,
    ),
    Family(
        "lognormal",
        "Lognormal",
        (
            _size("median", "Median", 0.5, "Half of the values lie below it."),
            Parameter("sigma", "Log σ", 0.4, 0.01, 3.0, "The standard deviation of the logarithm."),
        ),
        lambda median, sigma: stats.lognorm(sigma, scale=median),
    ),
    Family(
        "exponential",
        "Exponential",
        (_size("mean", "Mean", 0.5, "The mean, which is one over the rate."),),
        lambda mean: stats.expon(scale=mean),
    ),
    Family(
        "gamma",
        "Gamma",
        (
            Parameter("shape", "Shape", 3.0, 0.1, 1000.0, "1 is exponential; more looks normal."),
            _size("scale", "Scale", 0.15, "The mean is shape times scale."),
        ),
        lambda shape, scale: stats.gamma(shape, scale=scale),
    ),
    Family(
        "t",
        "Student t",
        (
            Parameter("df", "Freedom", 3.0, 1.0, 1000.0, "Fewer degrees of freedom give heavier tails."),
            _position("center", "Center", 0.5, "The peak and the median."),
            _size("scale", "Scale", 0.1, "Stretches the curve about its center."),
        ),
        stats.t,
    ),
    Family(
        "triangular",
        "Triangular",
        (_LOW, _position("peak", "Peak", 0.4, "The most likely value."), _HIGH),
        _triangular,
    ),
    Family(
        "peaks",
        "Two peaks",
        (
            _position("first", "Peak 1", 0.3, "The mean of the first normal peak."),
            _position("second", "Peak 2", 0.8, "The mean of the second normal peak."),
            _size("sd", "Std. dev.", 0.06, "The standard deviation of each peak."),
            Parameter("share", "Share of 2", 0.3, 0.01, 0.99, "How often the second peak occurs."),
        ),
        _two_peaks,
    ),
    Family(
        "binomial",
        "Binomial",
        (
            Parameter("trials", "Trials", 10, 1, 1000, "The number of attempts."),
            Parameter("chance", "Chance", 0.3, 0.001, 0.999, "The chance that one attempt succeeds."),
        ),
        stats.binom,
    ),
    Family(
        "poisson",
        "Poisson",
        (Parameter("mean", "Mean", 2.0, 0.001, 1000.0, "The expected count."),),
        stats.poisson,
    ),
    Family("drawn", "Draw your own", (_LOW, _HIGH, *_BIN_HEIGHTS), _drawn),
)
FAMILIES = {family.key: family for family in _ALL}


@dataclass(frozen=True)
class Member:
    """A family with its parameter values: a distribution that can be named, hashed and cached."""

    family: str
    values: tuple[float, ...]

    @property
    def distribution(self) -> Distribution:
        """The distribution itself. Contradictory values raise ValueError."""
        return _build(self)


@lru_cache(maxsize=128)
def _build(member: Member) -> Distribution:
    family = FAMILIES[as_choice(member.family, "family", FAMILIES)]
    for parameter, value in zip(family.parameters, member.values, strict=True):
        as_number(value, parameter.key, parameter.low, parameter.high)
    return as_distribution(family.build(*member.values), family.label)
