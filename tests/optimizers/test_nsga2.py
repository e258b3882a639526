import numpy as np
import pytest
from pymoo.core.population import Population
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.sbx import cross_sbx
from pymoo.operators.mutation.pm import PM
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from scipy import stats

from probdom import diagonal_distance, evolve, get_problem, nondominated_ranks, optimize
from probdom.operators.registry import OPERATORS
from probdom.optimizers import variation
from probdom.optimizers.nsga2 import selection
from probdom.problems.registry import PAPER_PROBLEMS


@pytest.mark.parametrize(("name", "distance", "diagonal"), [("UZDT1", 0.03, 0.036), ("UDTLZ2", 0.1, 0.044)])
def test_converges_in_the_papers_setting(name, distance, diagonal):
    run = optimize(name, seed=1)
    curves = run.indicators()
    assert list(curves) == ["generation", "epsilon", "dci", "hypervolume", "igd_plus", "diagonal"]
    assert curves.generation.tolist() == list(range(401))
    assert run.evaluations == 401 * 25 * 100
    first, last = curves.iloc[0], curves.iloc[-1]
    assert last.igd_plus < distance < first.igd_plus / 2
    assert last.dci > 0.35
    assert last.diagonal == pytest.approx(diagonal, rel=0.1)
    assert last.diagonal == pytest.approx(diagonal_distance(run.samples).mean())


def test_bits_improve_and_stay_bits():
    run = optimize("UZDT5", generations=100, seed=1)
    assert set(run.x.ravel()) == {0, 1}
    curves = run.indicators()
    assert curves.igd_plus.iloc[-1] < curves.igd_plus.iloc[0] / 3


@pytest.mark.parametrize("name", PAPER_PROBLEMS)
@pytest.mark.parametrize("operator", OPERATORS)
def test_the_front_is_rank_zero_and_within_bounds(name, operator):
    problem = get_problem(name, noise=30)
    run = optimize(
        problem, operator=operator, threshold=0.5, population=9, generations=6, n_samples=7, seed=2
    )
    assert not nondominated_ranks(run.samples, operator=operator, threshold=0.5).any()
    assert ((problem.lower <= run.x) & (run.x <= problem.upper)).all()
    np.testing.assert_allclose(run.means, run.samples.mean(axis=-1))
    assert np.isfinite(run.indicators().to_numpy()).all()


def test_a_seed_fixes_the_run_and_leaves_the_global_state_alone():
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    first = optimize("UDTLZ1", generations=20)
    again, other = (optimize("UDTLZ1", generations=20, seed=first.seed + i) for i in (0, 1))
    assert np.array_equal(first.samples, again.samples)
    assert not np.array_equal(first.samples, other.samples)
    assert np.array_equal(np.random.get_state()[1], before)  # noqa: NPY002


def test_evolve_yields_the_history_even_when_interleaved():
    history = optimize("UZDT3", generations=8, seed=5).history
    streams = [evolve("UZDT3", generations=8, seed=5) for _ in range(2)]
    for expected, *fronts in zip(history, *streams, strict=True):
        assert all(np.array_equal(front.means, expected.means) for front in fronts)


def test_operators_race_from_the_same_start():
    problem = get_problem("UZDT1", noise=0)
    starts = [optimize(problem, operator=name, generations=0, seed=3).x for name in ("mean", "reduced")]
    assert np.array_equal(*starts)


def test_crowding_is_pymoos_within_each_rank(rng):
    means, ranks = rng.random((40, 3)), rng.integers(4, size=40)
    found = selection.crowding_distances(means, ranks)
    for rank in range(4):
        np.testing.assert_allclose(found[ranks == rank], 3 * calc_crowding_distance(means[ranks == rank]))


def test_crowding_ignores_flat_objectives_and_penalties():
    means = np.array([[1, 7], [0, 7], [4, 7], [-9, np.inf], [3, 7]])
    assert selection.crowding_distances(means, np.zeros(5, int)).tolist() == [0.75, np.inf, np.inf, 0, 0.75]


def test_tournaments_prefer_rank_then_room(rng):
    ranks, crowding = np.array([1, 0, 0, 1]), np.array([9.0, 1, 2, 0])
    shares = np.bincount(selection.tournament(ranks, crowding, 6000, rng), minlength=4) / 6000
    assert shares == pytest.approx([1 / 6, 2 / 6, 3 / 6, 0], abs=0.02)


def test_crossover_has_pymoos_distribution(rng):
    n, lower, upper = 20_000, np.zeros(1), np.ones(1)
    mothers, fathers = np.full((n, 1), 0.02), np.full((n, 1), 0.6)
    ours = variation.simulated_binary_crossover(mothers, fathers, lower, upper, rng).ravel()
    settings = (np.full((n, 1), value) for value in (15.0, 0.5, 0.5))
    theirs = cross_sbx(np.stack([mothers, fathers]), lower, upper, *settings, random_state=rng).ravel()
    changed_ours, changed_theirs = (x[(x != 0.02) & (x != 0.6)] for x in (ours, theirs))
    assert len(changed_ours) / len(ours) == pytest.approx(0.95 * 0.5, abs=0.01)
    assert stats.ks_2samp(changed_ours, changed_theirs).pvalue > 0.001


def test_mutation_has_pymoos_distribution(rng):
    x = np.full((10_000, 2), 0.05)
    ours = variation.polynomial_mutation(x, np.zeros(2), np.ones(2), rng)
    box = PymooProblem(n_var=2, xl=0, xu=1)
    theirs = PM(prob=1.0, eta=20).do(box, Population.new(X=x), random_state=rng).get("X")
    assert np.mean(ours != x) == pytest.approx(0.5, abs=0.01)
    assert stats.ks_2samp(ours[ours != x], theirs[theirs != x]).pvalue > 0.001
