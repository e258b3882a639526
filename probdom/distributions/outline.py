"""Where to look at a distribution, and the points that trace it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from probdom.arrays import Floats
from probdom.distributions.known import Distribution


class Outline(NamedTuple):
    """``height`` is a density, or a probability where ``discrete``. ``peak`` is finite even if it is not."""

    x: Floats
    height: Floats
    peak: float
    discrete: bool


@lru_cache(maxsize=64)
def bulk(distribution: Distribution) -> tuple[float, float]:
    """The range that holds nearly all the mass, cut short where a tail is heavy."""
    least, low, high, most = distribution.quantile([0.001, 0.05, 0.95, 0.999]).tolist()
    if distribution.discrete:
        return least - 0.5, most + 0.5
    start, stop = max(least, low - (high - low) / 2), min(most, high + (high - low) / 2)
    first, last = distribution.support()
    near = (stop - start) / 4
    return (first if start - first < near else start), (last if last - stop < near else stop)


def window(a: Distribution, b: Distribution) -> tuple[float, float, float]:
    """Round numbers for an axis that shows both: start, stop, and a step of about a hundredth."""
    start, stop = min(bulk(a)[0], bulk(b)[0]), max(bulk(a)[1], bulk(b)[1])
    digits = -math.floor(math.log10((stop - start) / 50))
    step = 10.0**-digits
    margin = (stop - start) / 40
    ends = math.floor((start - margin) / step) * step, math.ceil((stop + margin) / step) * step
    return round(ends[0], digits), round(ends[1], digits), step


@lru_cache(maxsize=64)
def outline(distribution: Distribution, start: float, stop: float) -> Outline:
    """The density between ``start`` and ``stop``, or the probability of each value."""
    if distribution.discrete:
        atoms = distribution.atoms()
        atoms = atoms[(start <= atoms) & (atoms <= stop)]
        masses = distribution.mass(atoms)
        return Outline(atoms, masses, float(masses.max()), True)
    own = np.linspace(*bulk(distribution), 201)
    edges = np.add.outer(distribution.corners(), np.array([-1, 1]) * (own[1] - own[0]) / 1000).ravel()
    x = np.unique(np.clip(np.concatenate([np.linspace(start, stop, 41), own, edges]), start, stop))
    height = distribution.density(x)
    peak = float(height.max())
    if not np.isfinite(
        distribution.density(distribution.support())[np.isfinite(distribution.support())]
    ).all():
        peak = float((np.diff(distribution.cdf(own[::5])) / np.diff(own[::5])).max())
    return Outline(x, np.minimum(height, 100 * peak), peak, False)


def cdf_line(distribution: Distribution, start: float, stop: float) -> tuple[Floats, Floats]:
    """The CDF between ``start`` and ``stop`` as a line, upright at each jump."""
    x = outline(distribution, start, stop).x
    if not distribution.discrete:
        return x, distribution.cdf(x)
    x = np.concatenate([[start], x, [stop]])
    return x.repeat(2), np.stack([distribution.below(x), distribution.cdf(x)], axis=1).ravel()
