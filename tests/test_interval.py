import pytest
from statsmodels.stats.nonparametric import rank_compare_2indep
from statsmodels.stats.proportion import proportion_confint

from probdom import exact_prob_greater, prob_interval
from probdom.distributions.scenarios import SCENARIOS


@pytest.mark.parametrize("number", SCENARIOS)
@pytest.mark.parametrize("n", [10, 30, 100])
def test_coverage(number, n, rng):
    a, b = SCENARIOS[number].a.distribution, SCENARIOS[number].b.distribution
    exact = exact_prob_greater(a, b)
    intervals = map(prob_interval, a.sample((1000, n), rng), b.sample((1000, n), rng))
    assert sum(low <= exact <= high for low, high in intervals) >= 900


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
