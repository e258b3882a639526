"""One interface to SciPy's frozen distributions and to its newer random variables."""

from functools import cached_property
from typing import Any

import numpy as np
import scipy  # It loads scipy.stats on first use, which samples never come to.
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.errors import InputError

NEGLIGIBLE = 1e-13
_MOST_ATOMS = 10**7


def is_distribution(value: Any) -> bool:
    """Whether ``value`` is a distribution rather than samples."""
    # Asking the type keeps a table with a column called "cdf" from passing.
    return hasattr(type(value), "cdf") and hasattr(type(value), "support")


def as_distribution(value: Any, name: str) -> "Distribution":
    """Check and wrap the argument called ``name``."""
    if isinstance(value, Distribution):
        return value
    if not is_distribution(value):
        raise InputError(
            f"{name} must be a SciPy distribution such as scipy.stats.norm(0, 1), not {type(value).__name__}"
        )
    if isinstance(value, scipy.stats.rv_continuous | scipy.stats.rv_discrete):
        if value.numargs:
            raise InputError(f"{name} lacks its parameters: call it, as in {value.name}({value.shapes})")
        value = value()
    with np.errstate(invalid="ignore"):
        low, high = value.support()
    if np.ndim(low) or np.ndim(high):
        raise InputError(f"{name} must be one distribution, but its parameters are arrays")
    if np.isnan(low) or np.isnan(high):
        raise InputError(f"{name} has invalid parameters")
    return Distribution(value)


class Distribution:
    """A univariate distribution, continuous or discrete."""

    def __init__(self, source: Any) -> None:
        self.source = source
        self._frozen = hasattr(source, "ppf")
        if self._frozen:
            self.discrete = isinstance(source.dist, scipy.stats.rv_discrete)
        else:
            # SciPy does not export this base class.
            self.discrete = any(base.__name__ == "DiscreteDistribution" for base in type(source).__mro__)
        # SciPy finds no mass at (k + 0.1) - 0.1, so a discrete distribution is asked without its shift.
        self._shift = self._parameters().get("loc", 0) if self._frozen and self.discrete else 0
        self._unshifted = self.moved(0).source if self._shift else source

    def cdf(self, x: ArrayLike) -> Floats:
        """Pr(X ≤ x)."""
        return _evaluate(self._unshifted.cdf, self._last_value(x))

    def below(self, x: ArrayLike) -> Floats:
        """Pr(X < x)."""
        return np.maximum(self.cdf(x) - self.mass(x), 0.0)

    def above(self, x: ArrayLike) -> Floats:
        """Pr(X > x), accurate in the upper tail."""
        return _evaluate(self._unshifted.sf if self._frozen else self.source.ccdf, self._last_value(x))

    def mass(self, x: ArrayLike) -> Floats:
        """Pr(X = x)."""
        return (
            _evaluate(self._unshifted.pmf, self._without_shift(x)) if self.discrete else np.zeros(np.shape(x))
        )

    def density(self, x: ArrayLike) -> Floats:
        """The density of a continuous distribution."""
        return _evaluate(self.source.pdf, x)

    def quantile(self, p: ArrayLike) -> Floats:
        """The inverse of the CDF."""
        return _evaluate(self.source.ppf if self._frozen else self.source.icdf, p)

    def sample(self, shape: int | tuple[int, ...], rng: np.random.Generator) -> Floats:
        """Independent draws."""
        drawn = (
            self.source.rvs(shape, random_state=rng) if self._frozen else self.source.sample(shape, rng=rng)
        )
        return np.asarray(drawn, dtype=float)

    def support(self) -> tuple[float, float]:
        """The least and the greatest possible value."""
        low, high = self.source.support()
        return float(low), float(high)

    @cached_property
    def mean(self) -> float:
        """The mean; not finite where there is none."""
        # SciPy gives inf or NaN for a missing moment, depending on the family.
        return float(self.source.mean())

    @cached_property
    def deviation(self) -> float:
        """The standard deviation; not finite where there is none."""
        return float(self.source.std() if self._frozen else self.source.standard_deviation())

    def atoms(self, other: "Distribution | None" = None) -> Floats:
        """The values of a discrete distribution, less the tails where it or ``other`` has no mass left."""
        if self._frozen and hasattr(self.source.dist, "xk"):
            return np.asarray(self.source.dist.xk + self._shift, dtype=float)
        middle = float(self.quantile(0.5))
        sides = [self] if other is None else [self, other]
        down = up = 8
        while down + up <= _MOST_ATOMS:
            more_below = np.prod([side.cdf(middle - down - 1) for side in sides]) > NEGLIGIBLE
            more_above = np.prod([side.above(middle + up) for side in sides]) > NEGLIGIBLE
            if not (more_below or more_above):
                low, high = self.support()
                steps = np.arange(-min(down, np.rint(middle - low)), min(up, np.rint(high - middle)) + 1)
                return np.rint(middle - self._shift) + steps + self._shift
            down, up = down * (2 if more_below else 1), up * (2 if more_above else 1)
        raise InputError(
            f"a discrete distribution with over {_MOST_ATOMS:,} likely values is too wide to sum"
        )

    def components(self) -> list[tuple[float, "Distribution"]]:
        """The weighted parts of a mixture, or else the distribution itself."""
        if not isinstance(self.source, scipy.stats.Mixture):
            return [(1.0, self)]
        parts = zip(self.source.weights, self.source.components, strict=True)
        return [(float(weight), Distribution(part)) for weight, part in parts]

    def location(self) -> float | None:
        """Where the distribution has been moved to, if ``moved`` can move it without rounding its shape."""
        if type(self.source) is scipy.stats.Normal:
            return float(self.source.mu)
        return float(self._parameters().get("loc", 0)) if self._frozen and not self.discrete else None

    def moved(self, location: float) -> "Distribution":
        """The same shape at another location."""
        if type(self.source) is scipy.stats.Normal:
            return Distribution(scipy.stats.Normal(mu=location, sigma=self.source.sigma))
        return Distribution(self.source.dist(**{**self._parameters(), "loc": location}))

    def _parameters(self) -> dict[str, Any]:
        names = [*(self.source.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        return {**dict(zip(names, self.source.args, strict=False)), **self.source.kwds}

    def _without_shift(self, x: ArrayLike) -> ArrayLike:
        if not self._shift:
            return x
        given = np.asarray(x, dtype=float)
        if hasattr(self.source.dist, "xk"):
            listed = self.source.dist.xk
            nearest = listed[np.minimum((listed + self._shift).searchsorted(given), len(listed) - 1)]
        else:
            nearest = np.rint(given - self._shift)
        return np.where(nearest + self._shift == given, nearest, given - self._shift)

    def _last_value(self, x: ArrayLike) -> ArrayLike:
        # The newer discrete variables interpolate their CDF between whole numbers.
        return np.floor(x) if self.discrete and not self._frozen else self._without_shift(x)


def _evaluate(function: Any, x: ArrayLike) -> Floats:
    # Far tails overflow or divide by zero inside SciPy on their way to the right limit.
    with np.errstate(all="ignore"):
        return np.asarray(function(x), dtype=float)
