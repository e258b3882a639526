import itertools
import pickle

import numpy as np
import pytest

from probdom import EvaluationError, Problem, evolve, optimize

SMALL = {"population": 8, "generations": 6, "n_samples": 9, "seed": 1}


def two_targets(x, rng):
    return np.array([x[0] ** 2 + x[1] ** 2, (x[0] - 2) ** 2 + x[1] ** 2]) + rng.normal(0, 0.01, 2)


def two_targets_at_once(x, rng):
    exact = np.stack([x[:, 0] ** 2 + x[:, 1] ** 2, (x[:, 0] - 2) ** 2 + x[:, 1] ** 2], axis=1)
    return exact + rng.normal(0, 0.01, exact.shape)


def test_finds_the_segment_between_the_targets():
    run = optimize(Problem(two_targets_at_once, [-5, -5], [5, 5], vectorized=True), generations=60, seed=1)
    assert np.abs(run.x[:, 1]).max() < 0.5
    assert run.x[:, 0].min() == pytest.approx(0, abs=0.15)
    assert run.x[:, 0].max() == pytest.approx(2, abs=0.15)


def test_plain_vectorized_and_parallel_agree():
    plain = optimize(Problem(two_targets, [-5, -5], [5, 5]), **SMALL)
    vectorized = optimize(Problem(two_targets_at_once, [-5, -5], [5, 5], vectorized=True), **SMALL)
    parallel = optimize(Problem(two_targets, [-5, -5], [5, 5]), n_jobs=2, **SMALL)
    np.testing.assert_allclose(plain.samples, vectorized.samples)
    assert np.array_equal(plain.samples, parallel.samples)


def test_results_keep_the_users_signs_and_names():
    flipped = Problem(
        lambda x, rng: two_targets(x, rng) * [1, -1],
        [-5, -5],
        [5, 5],
        maximize=[False, True],
        objective_names=["cost", "gain"],
    )
    run, plain = optimize(flipped, **SMALL), optimize(Problem(two_targets, [-5, -5], [5, 5]), **SMALL)
    assert run.objective_names == ("cost", "gain")
    np.testing.assert_allclose(run.means, plain.means * [1, -1])
    np.testing.assert_allclose(run.indicators(), plain.indicators(), atol=1e-12)


def test_one_objective_and_a_fixed_variable():
    problem = Problem(
        lambda x, rng: -((x[0] - 1) ** 2) + rng.normal(0, 0.001), [-3, 2], [3, 2], maximize=True
    )
    run = optimize(problem, **{**SMALL, "generations": 30})
    assert run.x[:, 0] == pytest.approx(1, abs=0.15)
    assert set(run.x[:, 1]) == {2}
    assert run.indicators().epsilon.iloc[-1] == 0


def test_a_function_may_write_to_x_and_reuse_its_buffer(rng):
    buffer = np.zeros(2)

    def untidy(x, rng):
        buffer[:] = x[0], rng.random()
        x[:] = 99
        return buffer

    samples = Problem(untidy, [0], [1]).sample([[0.5]], 4, rng)
    assert set(samples[0, 0]) == {0.5}
    assert len(set(samples[0, 1])) == 4


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError: division by zero"),
        (lambda: [1, np.nan], "NaN"),
        (lambda: [1, 2, 3], "changed its shape"),
        (lambda: [[1, 2]], "shape"),
        (lambda: ["a", "b"], "not text"),
        (lambda: [1, np.inf], "infinite value, which operator gaussian"),
    ],
)
@pytest.mark.parametrize("late_by", [0, 4])
def test_a_failure_gives_the_x_the_cause_and_the_run_so_far(fault, cause, late_by):
    calls = itertools.count()
    problem = Problem(
        lambda x, rng: fault() if next(calls) >= 3 * 8 * 9 + late_by else two_targets(x, rng),
        [-5, -5],
        [5, 5],
    )
    with pytest.raises(EvaluationError, match=cause) as caught:
        optimize(problem, operator="gaussian", **SMALL)
    assert str(caught.value.x.tolist()) in str(caught.value)
    sound = optimize(
        Problem(two_targets, [-5, -5], [5, 5]), operator="gaussian", **{**SMALL, "generations": 2}
    )
    assert np.array_equal(caught.value.run.samples, sound.samples)


def test_a_failure_in_a_worker_arrives_whole():
    with pytest.raises(EvaluationError, match=r"x = \[.*raised KeyError") as caught:
        next(evolve(Problem(lambda x, rng: {}["key"], [0], [1]), n_jobs=2))
    assert caught.value.run is None
    assert pickle.loads(pickle.dumps(caught.value)).x.shape == (1,)


@pytest.mark.parametrize("operator", ["empirical", "reduced"])
def test_an_infinite_penalty_steers_the_search(operator):
    def fenced(x, rng):
        return [np.inf, -np.inf] if x[0] < 1 + rng.normal(0, 0.05) else two_targets(x, rng) * [1, -1]

    problem = Problem(fenced, [-50, -1], [5, 1], maximize=[False, True])
    run = optimize(problem, operator=operator, population=12, generations=40, n_samples=16, seed=3)
    assert run.x[:, 0].min() > 0.9
    curves = run.indicators()
    assert not curves.isna().any().any()
    assert np.isfinite(curves.iloc[-1]).all()
