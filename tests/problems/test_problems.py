import math

import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem
from scipy import stats
from scipy.spatial import KDTree

from probdom import get_problem
from probdom.optimizers.variation import random_solutions
from probdom.problems.registry import PROBLEMS
from probdom.problems.series import series_sin_cos

TEXTBOOK = {f"UZDT{i}": f"zdt{i}" for i in range(1, 7)} | {
    f"UDTLZ{ours}": f"dtlz{theirs}" for ours, theirs in enumerate([1, 2, 3, 4, 6, 7], start=1)
}
SHAPES = [(name, {}) for name in TEXTBOOK] + [
    (name, {"n_var": n, "n_obj": m})
    for name in TEXTBOOK
    if "DTLZ" in name
    for n, m in [(2, 2), (5, 5), (12, 4)]
]


def textbook(problem):
    if problem.scalable:
        return pymoo_problem(TEXTBOOK[problem.name], n_var=problem.n_var, n_obj=problem.n_obj)
    return pymoo_problem(TEXTBOOK[problem.name], **({"normalize": False} if problem.binary else {}))


@pytest.mark.parametrize(("name", "shape"), SHAPES)
def test_nominal_is_pymoos(name, shape, rng):
    problem = get_problem(name, noise=0, **shape)
    x = np.concatenate([random_solutions(problem, 30, rng), [problem.lower, problem.upper]])
    expected = textbook(problem).evaluate(x)
    np.testing.assert_allclose(problem.nominal(x), expected, rtol=1e-12, atol=1e-12)
    np.testing.assert_allclose(problem.sample(x, 3, rng), expected[..., None].repeat(3, -1), 1e-12, 1e-12)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_most_noise_gives_finite_samples(name, rng):
    problem = get_problem(name, noise=100)
    x = np.concatenate([random_solutions(problem, 30, rng), [problem.lower, problem.upper]])
    samples = problem.sample(x, 50, rng)
    assert samples.shape == (32, problem.n_obj + len(problem.constraint_names), 50)
    assert np.isfinite(samples).all()
    assert np.ptp(samples, axis=-1).max() > 0


@pytest.mark.parametrize("name", TEXTBOOK)
def test_the_front_is_optimal_complete_and_even(name, rng):
    problem = get_problem(name)
    front = problem.pareto_front()
    assert moocore.is_nondominated(front.round(12)).all()
    x = random_solutions(problem, 3000, rng)
    if problem.binary:
        x[:, :30], x[:, 30:] = np.arange(30) < rng.integers(31, size=(3000, 1)), 1
        assert np.array_equal(np.unique(problem.nominal(x), axis=0), front)
        return
    x[:, problem.n_obj - 1 :] = 0.5 if name in ("UDTLZ1", "UDTLZ2", "UDTLZ3", "UDTLZ4") else 0
    best = textbook(problem).evaluate(x)
    assert moocore.is_nondominated(np.concatenate([front - 1e-5, best]))[: len(front)].all()
    gaps = KDTree(front).query(front, k=2)[0][:, 1]
    assert gaps.max() < 2 * gaps.min()
    assert moocore.epsilon_additive(front, ref=best) < gaps.max()


@pytest.mark.parametrize("n_obj", [2, 3, 6])
def test_fronts_lie_on_their_surfaces(n_obj):
    fronts = {i: get_problem(f"UDTLZ{i}", n_obj=n_obj).pareto_front() for i in range(1, 7)}
    np.testing.assert_allclose(fronts[1].sum(axis=1), 0.5)
    for i in (2, 3, 4, 5):
        np.testing.assert_allclose(np.linalg.norm(fronts[i], axis=1), 1)
    np.testing.assert_allclose(fronts[2].max(axis=0), 1)
    x = np.pad(fronts[6][:, :-1], [(0, 0), (0, 1)])
    np.testing.assert_allclose(fronts[6], pymoo_problem("dtlz7", n_var=n_obj, n_obj=n_obj).evaluate(x))


def series(angle, u, odd):
    x = math.remainder(angle, 2 * math.pi)
    return sum((-1) ** j * x ** (2 * j + odd) / math.factorial(2 * j + odd) for j in range(u + 1))


def test_series_agree_with_plain_sums():
    angles = np.array([0, 0.3, 1.5, 3.0, -29.0])
    sin, cos = series_sin_cos(angles, range(3, 13), noise=1)
    np.testing.assert_allclose(sin, [[series(x, u, 1) for x in angles] for u in range(3, 13)], atol=1e-14)
    np.testing.assert_allclose(cos, [[series(x, u, 0) for x in angles] for u in range(3, 13)], atol=1e-14)


def test_one_series_length_serves_a_whole_evaluation(rng):
    x = np.array([0.25] + [0.24] * 9)
    g = np.array(
        [1 + sum(v * v + 10 - 10 * series(4 * math.pi * v, u, 0) for v in x[1:]) for u in range(4, 13)]
    )
    f2 = get_problem("UZDT4").sample([x], 4000, rng)[0, 1]
    distances = np.abs(f2[:, None] - g * (1 - np.sqrt(0.25 / g)))
    assert distances.min(axis=1).max() <= 0.002
    assert np.mean(distances.argmin(axis=1) == 0) == pytest.approx(1 / 9, abs=0.02)


@pytest.mark.parametrize(
    ("name", "objective", "law"),
    [
        ("UZDT1", 1, stats.norm(0, 0.005)),
        ("UZDT2", 0, stats.beta(2, 5, loc=-0.0375 * 2 / 7, scale=0.0375)),
        ("UZDT3", 0, stats.expon(-0.005, 0.005)),
        ("UZDT4", 0, stats.uniform(-0.002, 0.004)),
        ("UZDT6", 1, stats.Mixture([stats.Normal(mu=side * 0.0016, sigma=0.0004) for side in (-1, 1)])),
        ("UDTLZ2", 2, stats.norm(0, 0.005)),
        ("UDTLZ3", 0, stats.norm(0, 0.005)),
        ("UDTLZ4", 1, stats.norm(0, 0.005)),
        ("UDTLZ5", 2, stats.norm(0, 0.005)),
        ("UDTLZ6", 0, stats.norm(0, 0.011)),
        ("UDTLZ6", 1, stats.norm(0, 0.012)),
    ],
)
@pytest.mark.parametrize("noise", [1, 3])
def test_deviations_follow_their_laws(name, objective, law, noise, rng):
    problem = get_problem(name, noise=noise)
    x = np.full((1, problem.n_var), 0.5)
    deviations = problem.sample(x, 4000, rng)[0, objective] - problem.nominal(x)[0, objective]
    assert stats.kstest(deviations / noise, law.cdf).pvalue > 0.001


def test_udtlz1_pushes_the_first_variable_by_its_beta(rng):
    f1, f2 = get_problem("UDTLZ1", n_var=2, n_obj=2).sample([[0.5, 0.5]], 4000, rng)[0]
    assert stats.kstest((f1 / (f1 + f2) - 0.5) / 0.001, stats.beta(11, 3).cdf).pvalue > 0.001


def test_uzdt5_has_an_exact_first_objective_and_a_binomial_g(rng):
    f1, f2 = get_problem("UZDT5").sample(np.ones((1, 80)), 8000, rng)[0]
    assert set(f1) == {31}
    counts = np.bincount(np.rint((f2 * 31 - 10) / 0.008 + 4).astype(int))
    assert stats.chisquare(counts, 8000 * stats.binom(8, 0.5).pmf(range(9))).pvalue > 0.001
