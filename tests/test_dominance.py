import itertools
import math

import numpy as np
import pytest
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

from probdom import dominance_matrix, dominance_probability, nondominated_ranks, preference
from probdom.dominance import cycles_of, ranks_of
from probdom.operators.registry import OPERATORS
from tests import definitions

DICE = [[2, 2, 4, 4, 9, 9], [1, 1, 6, 6, 8, 8], [3, 3, 5, 5, 7, 7]]


@pytest.mark.parametrize("name", OPERATORS)
def test_better_somewhere_and_worse_nowhere(name, rng):
    samples = rng.normal(size=(7, 3, 1)) + rng.normal(size=(7, 3, 20)) * rng.uniform(0, 2, (7, 3, 1))
    samples[:, 2] = samples[:, 2].round()
    maximize = [False, True, False]
    found = dominance_matrix(samples, operator=name, threshold=0.6, maximize=maximize)
    for i, j in itertools.product(range(7), repeat=2):
        verdicts = [
            preference(samples[i, k], samples[j, k], operator=name, threshold=0.6, maximize=maximize[k])
            for k in range(3)
        ]
        assert found[i, j] == (1 in verdicts and -1 not in verdicts)


@pytest.mark.parametrize("name", OPERATORS)
def test_without_noise_ranks_are_pareto_ranks(name, rng):
    points = rng.integers(6, size=(40, 3)).astype(float)
    points[:, 2] = 1e9
    _, expected = NonDominatedSorting().do(points, return_rank=True)
    assert (
        nondominated_ranks(points[..., None].repeat(4, axis=-1), operator=name).tolist() == expected.tolist()
    )


def test_a_cycle_shares_a_rank():
    samples = np.array([*DICE, [0] * 6, [10] * 6])[:, None]
    options = {"operator": "empirical", "threshold": 0.5, "maximize": True}
    assert nondominated_ranks(samples, **options).tolist() == [1, 1, 1, 2, 0]
    assert cycles_of(dominance_matrix(samples, **options)) == [[0, 1, 2]]


def test_ranks_of_random_graphs(rng):
    with_cycles = 0
    for _ in range(100):
        n = rng.integers(1, 12)
        edges = rng.random((n, n)) < rng.uniform(0.05, 0.5)
        dominates = edges & ~edges.T
        assert ranks_of(dominates).tolist() == definitions.ranks(dominates)
        with_cycles += bool(cycles_of(dominates))
    assert with_cycles > 10


def test_both_rules_agree_with_plain_loops(rng):
    a, b = rng.integers(4, size=(3, 9)), rng.integers(4, size=(3, 6))
    signs = np.array([[-1], [1], [-1]])
    ours, theirs = (a * signs).tolist(), (b * signs).tolist()
    joint = np.mean(
        [
            float(math.prod(definitions.score(x[i], y[j]) for x, y in zip(ours, theirs, strict=True)))
            for i, j in itertools.product(range(9), range(6))
        ]
    )
    product = float(math.prod(map(definitions.empirical, ours, theirs)))
    assert dominance_probability(a, b, maximize=[False, True, False]) == pytest.approx(joint)
    assert dominance_probability(a, b, rule="product", maximize=[False, True, False]) == pytest.approx(
        product
    )


def test_the_product_rule_misses_correlation(rng):
    a, b = rng.normal(size=(2, 1500))
    assert dominance_probability([a, a], [b, b]) == pytest.approx(0.5, abs=0.03)
    assert dominance_probability([a, -a], [b, -b]) == 0
    assert dominance_probability([a, -a], [b, -b], rule="product") == pytest.approx(0.25, abs=0.01)
