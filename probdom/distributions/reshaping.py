"""Moving, stretching and sketching a distribution through its family's own parameters."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from probdom.distributions.families import BINS, FAMILIES, Member

Values = tuple[float, ...]

#: Halving this often finds a limit to a billionth of the distance that was asked for.
_BISECTIONS = 30
#: A parameter keeps this many digits of the spread, which is finer than a pixel.
_DIGITS = 3
#: Below this spread, the ends of a range that lies far from 0 would round to the same number.
_LEAST_SPREAD = 1e-6


class _Rules(NamedTuple):
    """A family's center and spread, and its parameters for a new center or for a new spread."""

    locate: Callable[..., tuple[float, float]]
    move: Callable[[Values, float], Values]
    stretch: Callable[[Values, float], Values]


def _shifting(
    locate: Callable[..., tuple[float, float]], positions: Sequence[int], sizes: Sequence[int] = ()
) -> _Rules:
    """The rules of a family that keeps its shape. The arguments are places among its parameters."""

    def move(values: Values, center: float) -> Values:
        shift = center - locate(*values)[0]
        return tuple(value + shift * (i in positions) for i, value in enumerate(values))

    def stretch(values: Values, spread: float) -> Values:
        center, before = locate(*values)
        factor = spread / before
        return tuple(
            center + (value - center) * factor if i in positions else value * factor if i in sizes else value
            for i, value in enumerate(values)
        )

    return _Rules(locate, move, stretch)


def _locate_range(low: float, high: float, *_: float) -> tuple[float, float]:
    return (low + high) / 2, (high - low) / 2


def _locate_peaks(first: float, second: float, sd: float, share: float) -> tuple[float, float]:
    gap = second - first
    return first + share * gap, math.sqrt(sd**2 + share * (1 - share) * gap**2)


def _locate_beta(alpha: float, beta: float) -> tuple[float, float]:
    mean = alpha / (alpha + beta)
    return mean, math.sqrt(mean * (1 - mean) / (alpha + beta + 1))


def _stretch_beta(values: Values, spread: float) -> Values:
    mean = _locate_beta(*values)[0]
    concentration = mean * (1 - mean) / spread**2 - 1
    return mean * concentration, (1 - mean) * concentration


def _gamma_with(mean: float, deviation: float) -> Values:
    return (mean / deviation) ** 2, deviation**2 / mean


def _stretch_binomial(values: Values, spread: float) -> Values:
    # At a fixed mean, more trials give a wider distribution, up to Poisson's variance.
    mean = values[0] * values[1]
    trials = round(mean / (1 - spread**2 / mean))
    return trials, mean / trials


_RULES = {
    "normal": _shifting(lambda mean, sd: (mean, sd), [0], [1]),
    "uniform": _shifting(_locate_range, [0, 1]),
    "beta": _Rules(_locate_beta, lambda v, mean: (mean * sum(v), (1 - mean) * sum(v)), _stretch_beta),
    "lognormal": _Rules(
        lambda median, sigma: (median, median * math.expm1(sigma)),
        lambda v, median: (median, v[1]),
        lambda v, spread: (v[0], math.log1p(spread / v[0])),
    ),
    # With one parameter the center cannot stay put, so center plus spread is what follows the hand.
    "exponential": _Rules(
        lambda mean: (mean, mean), lambda _, mean: (mean,), lambda v, spread: ((v[0] + spread) / 2,)
    ),
    "gamma": _Rules(
        lambda shape, scale: (shape * scale, math.sqrt(shape) * scale),
        lambda v, mean: _gamma_with(mean, math.sqrt(v[0]) * v[1]),
        lambda v, spread: _gamma_with(v[0] * v[1], spread),
    ),
    "t": _shifting(lambda _, center, scale: (center, scale), [1], [2]),
    "triangular": _shifting(lambda low, peak, high: (peak, (high - low) / 4), [0, 1, 2]),
    "peaks": _shifting(_locate_peaks, [0, 1], [2]),
    "binomial": _Rules(
        lambda trials, chance: (trials * chance, math.sqrt(trials * chance * (1 - chance))),
        lambda v, mean: (v[0], mean / v[0]),
        _stretch_binomial,
    ),
    "poisson": _Rules(
        lambda mean: (mean, math.sqrt(mean)),
        lambda _, mean: (mean,),
        lambda v, spread: ((math.sqrt(v[0] + spread + 0.25) - 0.5) ** 2,),
    ),
    "drawn": _shifting(_locate_range, [0, 1]),
}


def locate(member: Member) -> tuple[float, float]:
    """The center of a distribution, and a measure of its spread in the same unit."""
    return _RULES[member.family].locate(*member.values)


def moved(member: Member, center: float) -> Member:
    """The distribution with another center, or with the nearest center that its family allows."""
    return _as_far_as_possible(member, _RULES[member.family].move, locate(member)[0], center)


def stretched(member: Member, spread: float) -> Member:
    """The distribution with another spread, or with the nearest spread that its family allows."""
    before = locate(member)[1]
    # One drag cannot squeeze a curve to a line, from which it could not be pulled open again.
    return _as_far_as_possible(member, _RULES[member.family].stretch, before, max(spread, before / 20))


def _as_far_as_possible(
    member: Member, change: Callable[[Values, float], Values], start: float, goal: float
) -> Member:
    def attempt(amount: float) -> Member | None:
        try:
            return _rounded(member, change(member.values, amount))
        except (ArithmeticError, ValueError):
            return None

    if reached := attempt(goal):
        return reached
    best = member
    for _ in range(_BISECTIONS):
        middle = (start + goal) / 2
        if reached := attempt(middle):
            best, start = reached, middle
        else:
            goal = middle
    return best


def _rounded(member: Member, values: Values) -> Member | None:
    """The changed values as a person would type them, or None if one is beyond its limits."""
    parameters = FAMILIES[member.family].parameters
    if not all(p.low <= value <= p.high for p, value in zip(parameters, values, strict=True)):
        return None
    spread, rounded = _RULES[member.family].locate(*values)[1], []
    for parameter, before, value in zip(parameters, member.values, values, strict=True):
        if value != before and not isinstance(parameter.default, int):
            # A position is rounded against the spread, and a size or a shape against itself.
            unit = spread if parameter.low < 0 else value / 10
            value = round(value, _DIGITS - 1 - math.floor(math.log10(unit)))
        rounded.append(value)
    return Member(member.family, tuple(rounded)) if spread >= _LEAST_SPREAD else None


def traced(member: Member, low: float, high: float) -> Member:
    """A drawn distribution that follows ``member`` between ``low`` and ``high``, to start a sketch from."""
    masses = np.diff(member.distribution.cdf(np.linspace(low, high, BINS + 1)))
    return _drawn(low, high, masses)


def sketched(member: Member, stroke: Sequence[tuple[float, float]]) -> tuple[Member, float]:
    """A drawn distribution after a stroke of points (value, density), and the area under that sketch.

    Each bin that the stroke crosses takes the stroke's height. A stroke that would erase all changes nothing.
    """
    low, high, *heights = member.values
    width = (high - low) / BINS
    densities = np.array(heights) / sum(heights) / width
    for start, end in pairwise([stroke[0], *stroke]):
        (left, left_height), (right, right_height) = sorted([start, end])
        first, last = (math.floor(min(max((x - low) / width, -1), BINS)) for x in (left, right))
        crossed = np.arange(max(first, 0), min(last + 1, BINS))
        along = np.interp(low + (crossed + 0.5) * width, [left, right], [left_height, right_height])
        densities[crossed] = np.clip(along, 0, 1e6 / width)
    if not densities.any():
        return member, 1.0
    return _drawn(low, high, densities), float(densities.sum() * width)


def _drawn(low: float, high: float, heights: np.ndarray) -> Member:
    return Member("drawn", (low, high, *np.round(heights / heights.max(), 2).tolist()))
