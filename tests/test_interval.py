import itertools

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.nonparametric import rank_compare_2indep
from statsmodels.stats.proportion import proportion_confint

from probdom import exact_prob_greater, prob_interval
from probdom.distributions.scenarios import SCENARIOS
from probdom.interval import all_estimates_and_variances, bounds, p_values


def all_intervals(samples, confidence):
    sizes = [len(own) for own in samples]
    return bounds(*all_estimates_and_variances(samples), np.minimum.outer(sizes, sizes), confidence)


def coverage(a, b, exact):
    """The share of intervals that hold the exact value, over all pairs of a row of a and a row of b."""
    p, variance = (matrix[: len(a), len(a) :] for matrix in all_estimates_and_variances([*a, *b]))
    low, high = bounds(p, variance, min(a.shape[1], b.shape[1]), 0.95)
    return ((low <= exact) & (exact <= high)).mean()


@pytest.mark.parametrize("number", SCENARIOS)
@pytest.mark.parametrize("n", [2, 3, 5, 10, 30, 100])
def test_coverage(number, n, rng):
    a, b = SCENARIOS[number].a.distribution, SCENARIOS[number].b.distribution
    assert coverage(a.sample((120, n), rng), b.sample((120, n), rng), exact_prob_greater(a, b)) >= 0.9


@pytest.mark.parametrize(("n", "m"), [(2, 30), (3, 8), (5, 50), (20, 4)])
@pytest.mark.parametrize("spread", [0.1, 1, 10])
@pytest.mark.parametrize("exact", [0.5, 0.8, 0.97])
def test_coverage_with_unequal_sizes_and_spreads(n, m, spread, exact, rng):
    a = rng.normal(stats.norm.ppf(exact) * np.hypot(1, spread), spread, (120, n))
    assert coverage(a, rng.normal(size=(120, m)), exact) >= 0.9


@pytest.mark.parametrize("n", [*range(2, 16), 50])
@pytest.mark.parametrize(("worse", "better"), [(-1, 1), (0, 1)], ids=["far wider", "tied or ahead"])
def test_exact_coverage_where_a_has_two_values(n, worse, better):
    """This is the hardest case that a search found: Wilson's interval alone covers 82%."""
    wins, chance = np.arange(n + 1), np.linspace(0, 1, 2001)[:, None]
    low, high = np.array([prob_interval([better] * k + [worse] * (n - k), [0] * 60) for k in wins]).T
    exact = chance + (1 - chance) * (worse == 0) / 2
    assert (stats.binom.pmf(wins, n, chance) * ((low <= exact) & (exact <= high))).sum(axis=1).min() >= 0.9


def test_better_evidence_claims_no_less():
    b = [20, 22, 24, 26, 26]
    assert prob_interval([31, 26], b)[0] < prob_interval([31, 28], b)[0]


@pytest.mark.parametrize("confidence", [0.8, 0.95, 0.99])
def test_the_bounds_rise_with_a_sample_of_a(confidence, rng):
    places = np.arange(-0.5, 6, 0.5)
    for n, m, _ in itertools.product([1, 2, 3, 5, 14, 100], [2, 3, 8, 300], range(6)):
        rest, b = (rng.choice(6, size, p=rng.dirichlet([0.3] * 6)) for size in (n - 1, m))
        for bound in all_intervals([b, *(np.append(rest, place) for place in places)], confidence):
            assert (np.maximum.accumulate(bound[1:, 0]) - bound[1:, 0]).max() < 0.001


def test_all_pairs_at_once(rng):
    samples = [rng.integers(4, size=size) + shift for size in (1, 2, 3, 9, 40) for shift in (0, 2.5)]
    expected = [[prob_interval(a, b) for b in samples] for a in samples]
    assert np.stack(all_intervals(samples, 0.95), axis=-1) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("decimals", [0, 12])
@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_agrees_with_statsmodels(decimals, confidence, rng):
    a, b = rng.normal(0.5, 1, 300).round(decimals), rng.normal(0, 2, 450).round(decimals)
    expected = rank_compare_2indep(a, b).conf_int(alpha=1 - confidence)
    assert prob_interval(a, b, confidence=confidence) == pytest.approx(expected, abs=0.005)


def test_separate_samples_keep_a_width():
    expected = proportion_confint(5, 5, method="wilson")
    assert prob_interval([6, 7, 8, 9, 10], [1, 2, 3, 4, 5]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("a", "b"),
    [([1], [1]), ([1], [2]), (range(1000), [300.5]), ([3, 3], [3, 3, 3]), ([1], [0, 2, float("inf")])],
)
def test_degenerate_samples_give_a_wide_mirrored_interval(a, b):
    low, high = prob_interval(a, b)
    assert 0 <= low < high - 0.5
    assert prob_interval(b, a) == pytest.approx((1 - high, 1 - low))


@pytest.mark.parametrize("level", [0.2, 0.05, 0.001])
def test_the_p_value_is_below_a_level_where_the_interval_leaves_out_one_half(level, rng):
    size = rng.integers(1, 60, 4000)
    p = rng.integers(0, 2 * size + 1) / (2 * size)
    variance = rng.uniform(size=4000) * p * (1 - p) / size
    low, high = bounds(p, variance, size, 1 - level)
    assert np.array_equal(p_values(p, variance, size) < level, (low > 0.5) | (high < 0.5))
