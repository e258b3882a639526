import itertools
import pickle
import re

import numpy as np
import pandas as pd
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


@pytest.mark.slow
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
        (lambda: None, "returned None"),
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


def test_the_frame_has_the_users_names():
    names = {"objective_names": ["near", "b"], "variable_names": ["a", "b"]}
    run = optimize(Problem(two_targets, [-5, -5], [5, 5], **names), **SMALL)
    frame = run.to_frame()
    assert list(frame) == ["a", "b (variable)", "near", "b"]
    assert np.array_equal(frame, np.hstack([run.x, run.means]))
    assert list(optimize(Problem(two_targets, [-5, -5], [5, 5]), **SMALL).to_frame()) == [
        "x1",
        "x2",
        "f1",
        "f2",
    ]
    assert run.feasible.tolist() == [True] * len(run.x)
    assert run.reliability.shape == (len(run.x), 0)
    assert run.failures.empty


@pytest.mark.parametrize("count", [1, 3, 11])
def test_a_run_begins_with_the_given_designs(count, rng):
    seen, start = [], rng.uniform(-5, 5, (count, 2))
    problem = Problem(lambda x, rng: seen.append(x) or two_targets(x, rng), [-5, -5], [5, 5])
    run = optimize(problem, start=start, **SMALL)
    assert np.array_equal(seen[::9][:count], start)
    assert run.evaluations == len(seen) == (max(count, 8) + 6 * 8) * 9


@pytest.mark.parametrize("kind", [list, np.array, pd.Series, lambda row: pd.DataFrame([row])])
def test_one_design_is_a_start(kind):
    problem = Problem(two_targets, [-50, -50], [50, 50])
    assert [1, 0] in next(evolve(problem, start=kind([1, 0]), **SMALL)).x.tolist()


def test_ctrl_c_interrupts_and_hands_over_the_run_so_far():
    calls = itertools.count()

    def interrupted(x, rng):
        if next(calls) == 3 * 8 * 9 + 4:
            raise KeyboardInterrupt
        return two_targets(x, rng)

    with pytest.raises(KeyboardInterrupt, match=r"\.run") as caught:
        optimize(Problem(interrupted, [-5, -5], [5, 5]), **SMALL)
    sound = optimize(Problem(two_targets, [-5, -5], [5, 5]), **SMALL | {"generations": 2})
    assert np.array_equal(caught.value.run.samples, sound.samples)


def test_progress_shows_only_when_asked_for(capsys):
    problem = Problem(two_targets, [-5, -5], [5, 5])
    optimize(problem, **SMALL)
    assert capsys.readouterr() == ("", "")
    optimize(problem, progress=True, **SMALL)
    assert re.search(r"100%.* 504/504 \[\d\d:\d\d<00:00", capsys.readouterr().err.split("\r")[-1])


def test_a_front_of_penalties_is_warned_of():
    with pytest.warns(UserWarning, match="Every design of the final front has an infinite value") as caught:
        optimize(Problem(lambda x, rng: [x[0], np.inf], [0], [1]), **SMALL)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"variable_names": ["a"]}, "variable_names has 1 names for 2 variables"),
        ({"variable_names": ["a", "a"]}, "each variable a name of its own"),
        ({"constraints": -1}, "constraints must be at least 0"),
        ({"constraints": True}, "constraints must be a whole number"),
        ({"constraints": [len]}, "a count or a list of names"),
        ({"constraints": 1.5}, "a count or a list of names"),
        ({"constraints": 1, "reliability": 1}, r"reliability must be in \(0, 1\)"),
        ({"constraints": 1, "reliability": 95}, r"reliability must be in \(0, 1\)"),
        ({"constraints": 3, "reliability": [0.9, 0.9]}, "2 entries for 3 constraints"),
        ({"reliability": 0.99}, "reliability needs constraints"),
        ({"constraints": 2}, "returned 2 values, not at least one objective and then 2 constraints"),
        ({"constraints": 1, "objective_names": ["a", "b"]}, "not 2 objectives and then 1 constraint"),
    ],
)
def test_a_wrong_problem_is_named(keywords, message):
    with pytest.raises(ValueError, match=message):
        optimize(Problem(two_targets, [0, 0], [1, 1], **keywords))


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([[0, 0], [0, 2]], "start lies outside the bounds of two_targets: x2 is 2.0 in row 1"),
        ([[0, 0, 0]], "start has 3 variables"),
        ([[0, np.nan]], "start contains NaN"),
        ([], "start is empty"),
        ("best", "start must hold real numbers"),
    ],
)
def test_a_wrong_start_is_named(start, message):
    with pytest.raises(ValueError, match=message):
        optimize(Problem(two_targets, [0, 0], [1, 1]), start=start)
