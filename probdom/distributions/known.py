"""One interface to SciPy's frozen distributions and to its newer random variables."""

from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy  # It loads scipy.stats on first use, which samples never come to.
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.errors import InputError

if TYPE_CHECKING:
    from probdom.distributions.inverse import Inverse

NEGLIGIBLE = 1e-13
_MOST_ATOMS = 10**7
_CDF_SLACK = 1e-6
#: Each step halves an interval, and a float has 53 bits.
_BISECTIONS = 56
_CIRCULAR = ("vonmises", "wrapcauchy")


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
    found = Distribution(value)
    if found.family in _CIRCULAR:
        # SciPy wraps their samples round the circle, but not their CDF.
        given = found.parameters()
        if given.get("loc", 0) != 0 or given.get("scale", 1) != 1:
            raise InputError(
                f"{name} is {found.family} with a loc or scale, and angles on a circle have no order"
            )
        if found.family == "vonmises":
            return Distribution(scipy.stats.vonmises_line(**given))
    return found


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
        self._shift = self.parameters().get("loc", 0) if self._frozen and self.discrete else 0
        self._unshifted = self.moved(0).source if self._shift else source

    @property
    def family(self) -> str:
        """What SciPy calls it."""
        return str(self.source.dist.name if self._frozen else self.source)

    @cached_property
    def searches_for_quantiles(self) -> bool:
        """Whether SciPy has no formula for its quantiles, and finds each by solving an equation."""
        if self.discrete:
            return False
        if self._frozen:
            return type(self.source.dist)._ppf is scipy.stats.rv_continuous._ppf
        return hasattr(self.source, "_overrides") and not self.source._overrides("_icdf_formula")

    def cdf(self, x: ArrayLike) -> Floats:
        """Pr(X ≤ x)."""
        values = _evaluate(self._unshifted.cdf, self._last_value(x))
        if (np.abs(values - 0.5) > 0.5 + _CDF_SLACK).any():
            raise InputError(f"SciPy's CDF of {self.family} leaves [0, 1], so it cannot be compared")
        return values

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
        if isinstance(self.source, scipy.stats.Mixture) and all(
            type(part) is scipy.stats.Normal for part in self.source.components
        ):
            return _quantile_of_normal_mixture(self.source, np.asarray(p, dtype=float))
        if self.searches_for_quantiles:
            return _evaluate(self._inverse.quantile, p)
        return _evaluate(self.source.ppf if self._frozen else self.source.icdf, p)

    def sample(self, shape: int | tuple[int, ...], rng: np.random.Generator) -> Floats:
        """Independent draws."""
        if self.family == "vonmises_line":
            # SciPy would wrap them into [−π, π], even where the distribution has been moved out of it.
            given = {"loc": 0, "scale": 1, **self.parameters()}
            return given["loc"] + given["scale"] * rng.vonmises(0, given["kappa"], shape)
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
        raise InputError(f"{self.family} has over {_MOST_ATOMS:,} likely values, too many to sum")

    def corners(self) -> Floats:
        """Where the density may jump: the ends of the support, or the edges of a histogram's bins."""
        edges = getattr(self.source.dist, "_hbins", None) if self._frozen else None
        if edges is None:
            return np.array(self.support())
        given = self.parameters()
        return np.asarray(given.get("loc", 0) + given.get("scale", 1) * edges, dtype=float)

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
        return float(self.parameters().get("loc", 0)) if self._frozen and not self.discrete else None

    def moved(self, location: float) -> "Distribution":
        """The same shape at another location."""
        if type(self.source) is scipy.stats.Normal:
            return Distribution(scipy.stats.Normal(mu=location, sigma=self.source.sigma))
        return Distribution(self.source.dist(**{**self.parameters(), "loc": location}))

    @cached_property
    def _inverse(self) -> "Inverse":
        from probdom.distributions.inverse import Inverse

        try:
            quartiles = _evaluate(self.source.ppf if self._frozen else self.source.icdf, [0.25, 0.75])
        except (RuntimeError, ValueError) as error:
            raise InputError(f"SciPy cannot find the quartiles of {self.family}: {error}") from None
        return Inverse(partial(_evaluate, self.source.cdf), quartiles, self.family)

    def parameters(self) -> dict[str, Any]:
        """The arguments that a frozen distribution was given, by name."""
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
        if self.searches_for_quantiles:
            return self._inverse.within_reach(np.asarray(x, dtype=float))
        # Between whole numbers, some discrete CDFs interpolate and some give NaN.
        whole = self.discrete and not (self._frozen and hasattr(self.source.dist, "xk"))
        return np.floor(self._without_shift(x)) if whole else self._without_shift(x)


def _quantile_of_normal_mixture(mixture: Any, p: Floats) -> Floats:
    """Bisect between the components' own quantiles. SciPy's solver is too slow to follow a drag."""
    means, deviations = np.array([(part.mu, part.sigma) for part in mixture.components]).T
    own = means + deviations * scipy.special.ndtri(p)[..., None]
    low, high = own.min(axis=-1), own.max(axis=-1)
    # The smaller tail is the one that keeps its digits.
    sign, tail = np.where(p > 0.5, -1.0, 1.0), np.minimum(p, 1 - p)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        mass = (
            scipy.special.ndtr(sign[..., None] * (middle[..., None] - means) / deviations) @ mixture.weights
        )
        too_low = sign * (mass - tail) < 0
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return np.asarray(high)


def _evaluate(function: Any, x: ArrayLike) -> Floats:
    # Far tails overflow or divide by zero inside SciPy on their way to the right limit.
    with np.errstate(all="ignore"):
        # Some of its newer variables fail on a scalar.
        return np.asarray(function(np.atleast_1d(x)), dtype=float).reshape(np.shape(x))
