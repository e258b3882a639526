"""Integer, categorical and log-scaled variables, from their transform to every optimizer."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from probdom import Categorical, EvaluationError, Integer, Problem, Real, optimize, run_study, search
from probdom.cli import main
from probdom.optimizers.variation import offspring, random_solutions

VARIABLES = {
    "agents": Integer(4, 12),
    "routing": Categorical(["fifo", "=skills", None]),
    "delay": Real(1, 1e4, log=True),
}
DESIGN = {"agents": 5, "routing": None, "delay": 10.0}
OPTIMIZERS = {
    "optimize": lambda problem, **more: optimize(problem, generations=12, n_samples=9, seed=1, **more),
    "search": lambda problem, **more: search(problem, 100, seed=1, **more),
}


def queue(v, rng):
    """The front is every number of agents, with "=skills" and a delay of 10."""
    wait = 12 / v["agents"] + (v["routing"] != "=skills") + (np.log10(v["delay"]) - 1) ** 2
    return np.transpose([v["agents"], wait + rng.normal(0, 0.01, np.shape(wait))])


def mixed(function=queue, **keywords):
    return Problem(function, variables=VARIABLES, **keywords)


@given(st.integers(1, 10**9), st.integers(0, 10**6), st.booleans(), st.integers(-200, 200), st.randoms())
def test_the_transform_gives_valid_designs_and_finds_them_again(low, width, log, exponent, random):
    variables = {
        "i": Integer(low, low + width, log=log),
        "r": Real(10.0**exponent / 3, (1 + width) * 10.0**exponent, log=log),
        "c": Categorical([8, -2, 0.5]),
    }
    space = Problem(queue, variables=variables).space
    shares = np.array([[0] * 3, [1] * 3, *[[random.random() for _ in range(3)] for _ in range(5)]])
    points = space.lower + shares * (space.upper - space.lower)
    x = space.decode(points)
    assert np.array_equal(space.read(x, "x"), x)
    assert x[:2, 0].tolist() == [low, low + width]
    assert np.array_equal(space.decode(space.encode(x)), x)
    assert np.array_equal(space.decode(space.snap(points)), x)
    assert np.array_equal(space.snap(space.snap(points)), space.snap(points))


def test_random_designs_are_uniform_on_each_scale(rng):
    agents, routing, delay = random_solutions(mixed(), 3000, rng).T
    assert stats.chisquare(np.bincount(agents.astype(int))[4:]).pvalue > 0.001
    assert stats.chisquare(np.bincount(routing.astype(int))).pvalue > 0.001
    assert stats.kstest(delay, stats.loguniform(1, 1e4).cdf).pvalue > 0.001


def test_mutation_moves_integers_and_treats_categories_alike(rng):
    problem = Problem(queue, variables={"n": Integer(0, 4), "c": Categorical(list("abcde"))})
    n, c = offspring(problem, np.tile([2.0, 0.0], (4000, 1)), rng).T
    assert [(n < 2).mean(), (n > 2).mean()] == pytest.approx([0.25, 0.25], abs=0.03)
    assert np.bincount(c.astype(int)) / 4000 == pytest.approx([0.5, *[0.125] * 4], abs=0.03)


@pytest.mark.parametrize("name", OPTIMIZERS)
def test_the_function_and_the_results_see_the_values(name):
    calls = []
    run = OPTIMIZERS[name](mixed(lambda v, rng: calls.append(dict(v)) or queue(v, rng)), start=DESIGN)
    assert calls[0] == DESIGN
    assert {(type(v["agents"]), type(v["delay"])) for v in calls} == {(int, float)}
    assert {v["routing"] for v in calls} == {"fifo", "=skills", None}
    frame = run.to_frame()
    assert frame["agents"].dtype == np.int64
    assert all(design in calls for design in frame[list(VARIABLES)].to_dict("records"))
    assert np.array_equal(run.x[:, [0, 2]], frame[["agents", "delay"]])
    assert (frame["routing"] == "=skills").mean() > 0.6
    assert np.median(np.abs(np.log10(frame["delay"]) - 1)) < 0.4
    assert pickle.loads(pickle.dumps(VARIABLES)) == run.problem.variables


@pytest.mark.parametrize("name", OPTIMIZERS)
@pytest.mark.parametrize("constraints", [0, 1])
def test_equal_designs_are_returned_once(name, constraints):
    def function(v, rng):
        return [v["n"] + rng.normal(0, 0.1), (v["c"] == "b") * 3 - v["n"], -1][: 2 + constraints]

    keywords = {"constraints": 1, "reliability": 0.7} if constraints else {}
    problem = Problem(function, variables={"n": Integer(0, 2), "c": Categorical(["a", "b"])}, **keywords)
    frame = OPTIMIZERS[name](problem, start=[[0, "a"]] * 2).to_frame()
    assert not frame.duplicated(["n", "c"]).any()
    assert set(frame["c"]) == {"a"}
    assert constraints or sorted(frame["n"]) == [0, 1, 2]


def test_optimize_samples_each_design_once():
    calls = Counter()
    variables = {"a": Integer(0, 9), "b": Integer(0, 9)}
    problem = Problem(
        lambda v, rng: calls.update([tuple(v.values())]) or [v["a"], v["b"]], variables=variables
    )
    run = optimize(problem, population=6, generations=20, n_samples=3, seed=1)
    assert set(calls.values()) == {3}
    assert run.evaluations == calls.total() < 21 * 6 * 3
    assert run.x.tolist() == [[0, 0]]


def test_a_vectorized_function_gets_arrays(rng):
    seen = []
    problem = mixed(lambda v, rng: seen.append(v) or queue(v, rng), vectorized=True)
    assert problem.sample([DESIGN], 3, rng).shape == (1, 2, 3)
    assert {name: values.tolist() for name, values in seen[0].items()} == {
        k: [v] * 3 for k, v in DESIGN.items()
    }
    assert seen[0]["agents"].dtype == np.int64


@pytest.mark.parametrize(
    "choices", [[4, 1, 2], [0.5, 2], [True, False], [(1, 2), (3, 4)], [min, max], [None, 2, 1], ["1", 1]]
)
def test_a_category_is_the_object_itself(choices):
    seen = []
    problem = Problem(lambda v, rng: seen.append(v["c"]) or [0, 0], variables={"c": Categorical(choices)})
    run = optimize(problem, generations=0, n_samples=1, seed=1)
    assert sorted(map(id, seen)) == sorted(map(id, choices))
    assert run.to_frame()["c"].tolist() == seen
    assert np.array_equal(problem.as_start(run.x), problem.as_start(run.to_frame()))


@pytest.mark.parametrize(
    "start",
    [
        DESIGN,
        [DESIGN],
        [5, None, 10],
        [(5.0, None, 10)],
        pd.Series(DESIGN),
        pd.DataFrame([DESIGN | {"f1": 1}]).iloc[:, ::-1],
        pd.DataFrame([DESIGN | {"routing": np.nan}]),
        np.array([[5, 2, 10]]),
        [[5.0, 2.0, 10.0]],
    ],
)
def test_a_start_may_take_any_form(start):
    assert mixed().as_start(start).tolist() == [[5, 2, 10]]


def test_a_start_by_name_also_serves_plain_bounds():
    problem = Problem(queue, [0, 0], [1, 9], variable_names=["a", "b"])
    for start in ({"b": 5, "a": 1}, pd.DataFrame({"b": [5], "a": [1], "f1": [0]}), pd.DataFrame([[1, 5]])):
        assert problem.as_start(start).tolist() == [[1, 5]]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Integer(1.5, 3), "low of an Integer must be a whole number"),
        (lambda: Integer(3, 1), r"low is above high in Integer\(3, 1\)"),
        (lambda: Real(0, 1, log=True), "low above 0"),
        (lambda: Real(0, np.inf), "high must be a finite number"),
        (lambda: Categorical([]), "choices is empty"),
        (lambda: Categorical("ab"), "choices must be a list"),
        (lambda: Categorical({"a", "b"}), "choices must be a list"),
        (lambda: Categorical(["a", "a"]), "'a' twice"),
        (lambda: Problem(queue, variables={"a": (0, 1)}), "variable a must be a Real"),
        (lambda: Problem(queue, variables=[Real(0, 1)]), "variables must be a dict"),
        (lambda: Problem(queue, VARIABLES), "by keyword, as variables="),
        (lambda: Problem(queue, [0], [1], variables=VARIABLES), "variables replaces lower"),
        (
            lambda: mixed().as_start(DESIGN | {"agents": 4.5}),
            "agents is 4.5 in row 0, not a whole number from 4",
        ),
        (
            lambda: mixed().as_start(DESIGN | {"routing": "lifo"}),
            "routing is 'lifo' in row 0, not one of 'fifo'",
        ),
        (lambda: mixed().as_start(DESIGN | {"delay": 0}), "delay is 0 in row 0, not from 1.0 to 10000.0"),
        (lambda: mixed().as_start({"agents": 5}), "no value for routing and delay"),
        (lambda: mixed().as_start([5, None]), "2 values in a row"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_failure_names_the_values():
    with pytest.raises(EvaluationError, match=r"at \{'agents': 5, 'routing': None, 'delay': 10.0\} raised"):
        search(mixed(lambda v, rng: 1 / 0), 100, start=DESIGN)


@pytest.mark.usefixtures("quick_search")
def test_a_study_runs_and_knows_the_kinds_again(tmp_path):
    options = {"seeds": 1, "generations": 2, "n_samples": 2, "budget": 60, "n_jobs": 1, "out": tmp_path}
    study = run_study([mixed()], ["mean", "search"], **options)
    assert len(study.finals) == 2
    other = Problem(queue, variables=VARIABLES | {"delay": Real(1, 1e4)})
    with pytest.raises(ValueError, match="kinds of problem queue"):
        run_study([other], ["mean", "search"], **options)


@pytest.mark.usefixtures("quick_search")
def test_the_command_writes_the_values(tmp_path):
    (tmp_path / "center.py").write_text(
        "from tests.problems.test_variables import mixed, queue\n"
        "problem = mixed(lambda v, rng: queue(v, rng) if v['routing'] != 'fifo' else None)"
    )
    flags = ["--budget", "80", "--seed", "1", "--on-error", "skip", "--out", str(tmp_path / "out")]
    assert main(["search", str(tmp_path / "center.py"), *flags]) == 0
    designs, failures = (pd.read_csv(tmp_path / "out" / f"{name}.csv") for name in ("designs", "failures"))
    assert designs["agents"].dtype == failures["agents"].dtype == np.int64
    assert "'=skills" in set(designs["routing"])
    assert set(failures["routing"]) == {"fifo"}
    assert "=skills" in (tmp_path / "out" / "replay.html").read_text("utf-8")
