from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from probdom import nondominated_ranks, optimize, preference, prob_greater, prob_matrix
from probdom.operators import Histogram, Operator, Reduced, ThreeStage
from probdom.operators.registry import OPERATORS, get_operator
from tests import definitions

PROBABILITY_NAMES = [name for name, operator in OPERATORS.items() if operator.gives_probability]
every_operator = pytest.mark.parametrize("name", OPERATORS)

# Few distinct values make ties and constants common.
samples = st.lists(st.integers(-6, 6).map(lambda i: i / 4), min_size=1, max_size=45)


def matched(name, a, b):
    return (a[: len(b)], b[: len(a)]) if name == "pairwise" else (a, b)


@pytest.mark.parametrize("name", definitions.PROBABILITIES)
@given(a=samples, b=samples, shift=st.sampled_from([0, 1e9]))
def test_agrees_with_its_definition(name, a, b, shift):
    a, b = matched(name, [x + shift for x in a], [x + shift for x in b])
    expected = float(definitions.PROBABILITIES[name](a, b))
    assert prob_greater(a, b, operator=name) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("name", definitions.PROBABILITIES)
def test_agrees_with_its_definition_on_continuous_data(name, rng):
    for n in (2, 17, 100):
        a, b = matched(name, rng.normal(0.1, 0.2, n).tolist(), rng.exponential(0.2, n + 3).tolist())
        expected = float(definitions.PROBABILITIES[name](a, b))
        assert prob_greater(a, b, operator=name) == pytest.approx(expected, abs=1e-12)


@given(a=samples, b=samples, maximize=st.booleans())
def test_verdict_operators_agree_with_their_definitions(a, b, maximize):
    assert preference(a, b, operator="three-stage", maximize=maximize) == definitions.three_stage(
        a, b, maximize
    )
    greater = 2 * definitions.score(definitions.mean_of(a), definitions.mean_of(b)) - 1
    assert preference(a, b, operator="mean", maximize=maximize) == (greater if maximize else -greater)


@pytest.mark.parametrize("decimals", [0, 1, 12])
def test_empirical_is_mann_whitney(decimals, rng):
    a, b = rng.normal(0.3, 1, 3001).round(decimals), rng.normal(0, 2, 1200).round(decimals)
    assert prob_greater(a, b) == stats.mannwhitneyu(a, b).statistic / (len(a) * len(b))


@every_operator
@given(a=samples, b=samples)
def test_swapping_reverses_the_result(name, a, b):
    a, b = matched(name, a, b)
    assert preference(a, b, operator=name) == -preference(b, a, operator=name)
    if name in PROBABILITY_NAMES:
        assert prob_greater(a, b, operator=name) + prob_greater(b, a, operator=name) == pytest.approx(1)


@every_operator
@pytest.mark.parametrize("n", [1, 2, 15, 16, 255, 256, 300])
@pytest.mark.parametrize("decimals", [1, 12])
def test_batches_equal_single_pairs(name, n, decimals, rng):
    operator = OPERATORS[name]
    values = (rng.normal(size=(11, n)) + rng.normal(0, 3, (11, 1))).round(decimals)
    values[3], values[4] = 50, -50
    summaries = operator.prepare(values)
    expected = [[preference(a, b, operator=name) for b in values] for a in values]
    assert operator.verdict_all(summaries, 0.7, False).tolist() == expected
    assert operator.verdict(summaries[:, None], summaries[None], 0.7, False).tolist() == expected
    joined = operator.join(operator.prepare(values[:4]), operator.prepare(values[4:]))
    assert operator.verdict_all(joined, 0.7, False).tolist() == expected
    if operator.gives_probability:
        single = [[prob_greater(a, b, operator=name) for b in values] for a in values]
        np.testing.assert_allclose(prob_matrix(values, operator=name), single, atol=1e-14)
        np.testing.assert_allclose(operator.compare(summaries[:, None], summaries[None]), single, atol=1e-14)


@pytest.mark.parametrize("name", [name for name in OPERATORS if name != "pairwise"])
def test_all_pairs_of_unequal_sizes(name, rng):
    operator = OPERATORS[name]
    values = [rng.normal(i / 3, 1, n).round(1) for i, n in enumerate([1, 40, 7, 300, 2, 70_000])]
    found = operator.verdict_all([operator.prepare(value) for value in values], 0.6, True)
    expected = [
        [preference(a, b, operator=name, threshold=0.6, maximize=True) for b in values] for a in values
    ]
    assert found.tolist() == expected


def test_a_matrix_too_large_for_one_block(rng):
    values = rng.normal(size=(41, 2000)).round(2)
    expected = stats.mannwhitneyu(values[:, None], values[None, ::8], axis=-1).statistic / 2000**2
    assert np.array_equal(prob_matrix(values)[:, ::8], expected)


@every_operator
@pytest.mark.parametrize("value", [0.0, 0.1, -3.7, 1e9 + 0.1])
def test_constants(name, value):
    a, b = matched(name, [value] * 3, [value] * 7)
    assert preference(a, b, operator=name, threshold=0.5) == 0
    assert preference([value], [value + 1], operator=name) == 1
    if name in PROBABILITY_NAMES:
        assert prob_greater(a, b, operator=name) == 0.5
        assert prob_greater([value + 1], [value], operator=name) == 1


@pytest.mark.parametrize("name", ["uniform-bounds", "uniform-moments", "gaussian"])
@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_moments_survive_extreme_scales(name, scale, rng):
    a, b = rng.normal(0.5, 1, 30), rng.normal(0, 1, 30)
    assert prob_greater(a * scale, b * scale, operator=name) == pytest.approx(
        prob_greater(a, b, operator=name)
    )


def test_the_order_of_samples_does_not_break_a_tie_of_means(rng):
    for _ in range(50):
        values = rng.normal(size=100)
        assert preference(values, rng.permutation(values), operator="mean") == 0
    assert preference([100.1, 100.3], [100.2, 100.2], operator="mean") == 0
    assert preference([10.1, 10.2, 10.3], [10.2], operator="mean") == 0


@every_operator
def test_infinite_values_are_ordered_or_refused_by_name(name):
    a, b = [1, np.inf, np.inf], [-np.inf, 2, np.inf]
    if OPERATORS[name].accepts_infinite:
        assert prob_greater(a, b, operator=name) == float(definitions.PROBABILITIES[name](a, b))
        assert prob_matrix([a, b], operator=name)[0, 1] == prob_greater(a, b, operator=name)
    else:
        with pytest.raises(ValueError, match=f"a contains an infinite value.*{name}"):
            preference(a, b, operator=name)


@every_operator
def test_inputs_stay_unchanged(name, rng):
    values = rng.normal(size=(4, 2, 30))
    values.flags.writeable = False
    expected = nondominated_ranks(values.tolist(), operator=name)
    assert np.array_equal(nondominated_ranks(values, operator=name), expected)


def test_values_from_the_documentation():
    assert prob_greater([1, 2, 2], [2, 3]) == 1 / 6
    assert prob_greater(pd.Series([2, 3]), (1, 2, 2)) == 5 / 6


@pytest.mark.parametrize("wins", range(51, 100))
def test_a_probability_equal_to_the_threshold_is_a_draw(wins):
    a, threshold = [1] * wins + [-1] * (100 - wins), wins / 100
    for maximize in (False, True):
        assert preference(a, [0], threshold=threshold, maximize=maximize) == 0
        assert preference([0], a, threshold=threshold, maximize=maximize) == 0
    assert preference(a, [0], threshold=threshold - 1e-9) == -1


@pytest.mark.parametrize("width", ["0.1", "0.05", "0.01", "0.3"])
def test_a_value_on_an_edge_opens_the_upper_bin(width):
    edges = np.array([float(k * Fraction(width)) for k in range(-500, 500)])
    assert Histogram(float(width)).prepare(edges)[::2].tolist() == list(range(-500, 500))


def test_a_histogram_holds_only_occupied_bins():
    assert Histogram().prepare(np.array([0.001, 0.002, 1e12])).tolist() == [0, 2, 1e14, 1]
    assert prob_greater([0.001, 1e12], [0.5], operator="histogram") == 0.5


@pytest.mark.parametrize(
    ("n", "points", "kept"), [(100, None, 10), (101, None, 11), (900, 20, 20), (5, 20, 5)]
)
def test_reduced_keeps_the_stated_samples(n, points, kept, rng):
    values = rng.normal(size=n)
    assert Reduced(points).prepare(values).tolist() == definitions.thinned(values.tolist(), kept)


def test_the_narrower_spread_wins_in_either_direction():
    narrow, wide = [-1, 0, 1], [-5, 0, 5]
    assert preference(narrow, wide, operator="three-stage") == 1
    assert preference(narrow, wide, operator="three-stage", maximize=True) == 1
    assert preference(narrow, wide, operator=ThreeStage(spread_threshold=0.8)) == 0


@pytest.mark.parametrize(
    "operator", [*OPERATORS.values(), Histogram(0.05), Reduced(20), ThreeStage(0.2, 0.4)]
)
def test_a_label_names_its_operator(operator):
    assert get_operator(operator.label) == operator


def test_an_operator_of_ones_own_needs_two_methods():
    class Median(Operator):
        def prepare(self, samples):
            return np.median(samples, axis=-1, keepdims=True)

        def compare(self, a, b):
            return 0.5 + np.sign(a[..., 0] - b[..., 0]) / 2

    assert prob_matrix([[1, 2, 90], [3, 4, 5]], operator=Median()).tolist() == [[0.5, 0], [1, 0.5]]
    assert optimize("UZDT1", operator=Median(), generations=3, seed=1).operator.label == "median"
