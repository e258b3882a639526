import itertools
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from probdom import exact_prob_greater, preference, prob_greater
from probdom.distributions.families import FAMILIES, Member
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators import Histogram

COLUMNS = ["uniform-moments", "gaussian", Histogram(0.1), Histogram(0.05), Histogram(0.01), "empirical"]
REFERENCE = {
    1: (0.79778786, 0.77003086, 0.80420763, 0.79016429, 0.79586322, 0.79771064, 0.79),
    2: (0.6, 0.6, 0.62613492, 0.6, 0.6, 0.6, 0.60),
    3: (0.60924435, 0.59622504, 0.60924435, 0.60402125, 0.60789454, 0.60918978, 0.61),
    4: (0.59226777, 0.64605935, 0.69215380, 0.59355051, 0.59257251, 0.59227984, 0.60),
    5: (0.97268033, 0.97268033, 0.96692019, 0.8, 0.87213880, 0.96829051, 0.97),
}


def pair(number):
    return SCENARIOS[number].a.distribution.source, SCENARIOS[number].b.distribution.source


def default_member(key):
    return Member(key, FAMILIES[key].defaults)


@pytest.mark.parametrize("number", SCENARIOS)
def test_the_five_scenarios(number):
    a, b = pair(number)
    found = [exact_prob_greater(a, b), *(prob_greater(a, b, operator=o, n_quantiles=10) for o in COLUMNS)]
    assert found == pytest.approx(REFERENCE[number], abs=1e-8)


@pytest.mark.parametrize(("number", "expected"), [(1, 0.5), (2, 0.6), (5, 0.97268033)])
def test_uniform_bounds_on_the_bounded_scenarios(number, expected):
    assert prob_greater(*pair(number), operator="uniform-bounds") == pytest.approx(expected, abs=1e-8)


def two_peaks(first, second):
    return stats.Mixture(
        [stats.Normal(mu=first, sigma=0.1), stats.Normal(mu=second, sigma=0.1)], weights=[0.3, 0.7]
    )


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (stats.norm(1, 2), stats.norm(0, 3), special.ndtr(1 / math.sqrt(13))),
        (stats.norm(1e9 + 2**-10, 2**-10), stats.norm(1e9, 2**-10), special.ndtr(math.sqrt(0.5))),
        (stats.Normal(mu=1e9 + 2**-10, sigma=2**-10), stats.norm(1e9, 2**-10), special.ndtr(math.sqrt(0.5))),
        (stats.norm(0, 1e6), stats.norm(1e6, 1e-6), special.ndtr(-1)),
        (stats.norm(50, 1), stats.norm(0, 1), 1),
        (stats.cauchy(1, 2), stats.cauchy(0, 1e-3), 0.5 + math.atan(1 / 2.001) / math.pi),
        (stats.expon(scale=1e4), stats.expon(scale=1e-2), 1e4 / (1e4 + 1e-2)),
        (stats.lognorm(3, scale=math.e), stats.lognorm(4), special.ndtr(0.2)),
        (stats.gamma(0.1), stats.gamma(0.3, scale=2), stats.beta(0.1, 0.3).sf(2 / 3)),
        (stats.beta(0.01, 1), stats.beta(0.03, 1), 0.25),
        (stats.beta(1, 0.1), stats.beta(1, 0.05), 1 / 3),
        (stats.beta(0.1, 0.1), stats.beta(0.2, 0.2), 0.5),
        (stats.pareto(0.5), stats.pareto(1.5), 0.75),
        (stats.triang(0.3), stats.uniform(), 1.3 / 3),
        (stats.Uniform(a=0, b=2), stats.Uniform(a=0, b=1), 0.75),
        (two_peaks(-50, 50), stats.norm(50, 3), 0.35),
        (stats.poisson(3), stats.poisson(2), stats.skellam(3, 2).sf(0) + stats.skellam(3, 2).pmf(0) / 2),
        (stats.poisson(1e6), stats.poisson(1e6), 0.5),
        (stats.poisson(2), stats.expon(), 1 - math.exp(2 * (math.exp(-1) - 1))),
        (stats.binom(1, 0.3, loc=0.5), stats.binom(1, 0.6), 0.3 + 0.7 * 0.4),
        (stats.Binomial(n=1, p=0.3), stats.binom(1, 0.6, loc=0.5), 0.3 * 0.4),
        (stats.rv_discrete(values=([0.25, 7.5], [0.4, 0.6])), stats.uniform(), 0.4 * 0.25 + 0.6),
        (stats.poisson(3, loc=0.1), stats.poisson(3, loc=0.1), 0.5),
        (stats.binom(10, 0.5, loc=0.3), stats.norm(5.3), 0.5),
        (stats.rv_discrete(values=([0.1, 0.7], [0.2, 0.8]))(loc=1), stats.uniform(1, 1), 0.58),
        (stats.zipf(2.2), stats.zipf(2.2), 0.5),
        (stats.zipf(1.5), stats.uniform(1, 1), 1 - 1 / special.zeta(1.5)),
    ],
)
def test_closed_forms(a, b, expected):
    assert exact_prob_greater(a, b) == pytest.approx(expected, abs=1e-8)
    assert exact_prob_greater(b, a) == pytest.approx(1 - expected, abs=1e-8)


@pytest.mark.parametrize(("first", "second"), list(itertools.combinations_with_replacement(FAMILIES, 2)))
def test_every_pair_of_families(first, second, rng):
    a, b = default_member(first).distribution, default_member(second).distribution
    exact = exact_prob_greater(a, b)
    assert exact + exact_prob_greater(b, a) == pytest.approx(1, abs=1e-8)
    assert prob_greater(a.sample(20_000, rng), b.sample(20_000, rng)) == pytest.approx(exact, abs=0.012)
    assert abs(prob_greater(a, b, n_quantiles=7) - exact) <= 1 / 7


def test_agrees_with_quadrature(rng):
    for _ in range(5):
        a, b = stats.gamma(rng.uniform(1, 5)), stats.t(rng.uniform(1, 5), rng.uniform(0, 4))
        expected, _ = integrate.quad(lambda x, a=a, b=b: a.pdf(x) * b.cdf(x), 0, np.inf, epsabs=1e-11)
        assert exact_prob_greater(a, b) == pytest.approx(expected, abs=1e-8)


def test_parameters_read_as_people_say_them():
    assert Member("uniform", (2, 5)).distribution.support() == (2, 5)
    assert Member("triangular", (1, 2, 6)).distribution.mean == pytest.approx(3)
    assert Member("lognormal", (3, 0.5)).distribution.quantile(0.5) == pytest.approx(3)
    assert Member("exponential", (4,)).distribution.mean == 4
    assert Member("peaks", (0, 10, 1, 0.2)).distribution.mean == pytest.approx(2)
    with pytest.raises(ValueError, match=r"high \(1\) must be greater than low \(2\)"):
        _ = Member("uniform", (2, 1)).distribution


def test_a_histogram_of_a_very_wide_distribution():
    assert prob_greater(stats.cauchy(1), stats.cauchy(), operator="histogram") == pytest.approx(
        0.5 + math.atan(0.5) / math.pi, abs=1e-5
    )
    wide = prob_greater(stats.norm(0, 1e6), stats.norm(1e6, 1), operator="histogram")
    assert wide == pytest.approx(special.ndtr(-1), abs=1e-4)


def test_samples_against_a_distribution():
    assert prob_greater([0.25, 0.75, 2], stats.uniform()) == pytest.approx(2 / 3)
    assert prob_greater([0.25, 0.75, 2], stats.uniform(), operator=Histogram(0.5)) == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    ("name", "distribution", "reason"),
    [
        ("pairwise", stats.norm(), "needs samples"),
        ("three-stage", stats.norm(), "needs samples"),
        ("uniform-bounds", stats.expon(), "unbounded"),
        ("gaussian", stats.t(2), "no finite variance"),
        ("uniform-moments", stats.cauchy(), "no finite variance"),
        ("mean", stats.cauchy(), "no finite mean"),
    ],
)
def test_says_why_an_operator_is_not_defined(name, distribution, reason):
    with pytest.raises(ValueError, match=f"{name} is not defined for the distribution a: .*{reason}"):
        preference(distribution, stats.uniform(), operator=name)
