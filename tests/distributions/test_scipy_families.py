"""A selection of SciPy's distributions: one of each kind that needs care."""

import numpy as np
import pytest
from scipy import integrate, stats

from probdom import exact_prob_greater, prob_greater
from probdom.distributions.known import as_distribution
from probdom.operators import Histogram

KINDS = {
    "circular": stats.vonmises(0.5),
    "wrapped": stats.wrapcauchy(0.3),
    "samples wrapped by mistake": stats.vonmises_line(0.5, 2, 3),
    "no quantile formula": stats.exponnorm(1.5),
    "no quantile formula, bounded": stats.argus(1),
    "no quantile formula, heavy tail": stats.foldcauchy(4.7),
    "a gap": stats.rv_histogram(([1, 0, 3], [0, 1, 2, 4]), density=False),
    "no CDF between whole numbers": stats.hypergeom(21, 3, 12),
    "a CDF that interpolates": stats.yulesimon(11),
    "fails on a scalar": stats.make_distribution(stats.skewnorm)(a=4.0),
    "folded": abs(stats.Normal(mu=1, sigma=2)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_agrees_with_sampling(kind, rng):
    a = KINDS[kind]
    drawn = as_distribution(a, "a").sample(40_000, rng)
    for b in (stats.randint(-20, 4, loc=0.5), stats.norm(1, 3)):
        expected = b.cdf(drawn).mean()
        assert exact_prob_greater(a, b) == pytest.approx(expected, abs=0.005)
        assert exact_prob_greater(b, a) == pytest.approx(1 - expected, abs=0.005)
    for operator in ("empirical", Histogram(0.1)):
        assert prob_greater(a, b, operator=operator) == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize(
    ("a", "b", "ends"),
    [
        (stats.vonmises(0.5), stats.norm(1, 3), (-np.pi, np.pi)),
        (stats.exponnorm(1.5), stats.exponnorm(3, 1), (-10, 60)),
        # Far out, SciPy's CDF of these two falls back to 0.
        (stats.norminvgauss(1.25, 0.5), stats.cauchy(30, 100), (-40, 60)),
        (stats.geninvgauss(2.3, 1.5), stats.cauchy(30, 100), (0, 60)),
    ],
)
def test_agrees_with_the_integral_of_the_density(a, b, ends):
    expected = integrate.quad(lambda x: a.pdf(x) * b.cdf(x), *ends, epsabs=1e-11)[0]
    assert exact_prob_greater(b, a) == pytest.approx(1 - expected, abs=1e-8)


class Overshooting(stats.rv_continuous):
    def _cdf(self, x):
        return x

    def _ppf(self, p):
        return p


class Collapsing(stats.rv_continuous):
    def _cdf(self, x, at):
        return np.where(x < at, -np.expm1(-x), 0)


@pytest.mark.parametrize(
    ("distribution", "message"),
    [
        (stats.vonmises(0.5, 1), "vonmises with a loc or scale"),
        (stats.wrapcauchy(0.3, scale=2), "wrapcauchy with a loc or scale"),
        (Overshooting(name="mine"), r"mine leaves \[0, 1\]"),
        (Collapsing(a=0, name="mine")(12), "mine breaks down in a tail"),
        (Collapsing(a=0, name="mine")(3), "cannot find the quartiles of mine"),
        (stats.geom(1e-9), "geom has over 10,000,000 likely values"),
    ],
)
def test_the_rest_is_refused_by_name(distribution, message):
    other = stats.cauchy(0, 1e9)
    for pair in ((distribution, other), (other, distribution)):
        with pytest.raises(ValueError, match=message):
            exact_prob_greater(*pair)
