import inspect
import pickle

import numpy as np
import pytest

from probdom import Integer, Problem, Search, optimize, search
from tests.processes import ROOT

#: Runs that an earlier release pickled, each with the `to_frame()` that it gave there.
STORED = pickle.loads((ROOT / "tests" / "stored" / "runs.pickle").read_bytes())


@pytest.mark.parametrize("name", STORED)
def test_a_pickled_run_keeps_working(name, rng):
    run, frame = STORED[name]
    problem, n_obj = run.problem, run.means.shape[1]
    assert run.to_frame().to_dict("list") == frame
    assert len(run.indicators()) == len(run.history)
    assert run.samples.mean(axis=-1) == pytest.approx(run.means)
    assert len(run.objective_names) == len(run.maximize) == n_obj
    assert len(run.feasible) == len(run.reliability) == len(run.x)
    assert run.failures.empty
    assert problem.name in repr(run) + repr(run.history[-1])
    assert problem.name in repr(problem)
    assert problem.sample(run.x, 3, rng).shape == (len(run.x), n_obj + len(problem.constraint_names), 3)
    if problem.knows_front:
        assert problem.nominal(run.x).shape[1] == problem.pareto_front().shape[1] == n_obj
    assert np.array_equal(pickle.loads(pickle.dumps(run)).samples, run.samples)


def test_printing_gives_a_short_summary():
    head, columns, *rows = repr(optimize("UZDT1", generations=30, n_samples=2, seed=7)).splitlines()
    assert all(fact in head for fact in ("reduced", "UZDT1", "1,550 evaluations", "seed 7"))
    assert columns.split()[-2:] == ["f1", "f2"]
    assert len(rows) <= 11
    problem = Problem(max, variables={"n": Integer(1, 3)}, maximize=[True], constraints=["load"])
    assert all(fact in repr(problem) for fact in ("n = Integer(1, 3)", "maximize f1", "load", "0.95"))


@pytest.mark.parametrize("public", [Problem, Problem.sample, Search, Search.tell, search, optimize])
def test_signatures_do_not_spell_out_array_like(public):
    assert "_SupportsArray" not in str(inspect.signature(public))


def test_a_pickled_problem_can_be_optimized_again():
    run = STORED["optimize"][0]
    again = optimize(run.problem, operator=run.operator, generations=2, population=6, n_samples=9, seed=1)
    assert again.samples == pytest.approx(run.samples, rel=1e-12)
    run = STORED["own"][0]
    assert list(search(run.problem, 60, start=run.x[0]).to_frame())[:2] == ["a", "b"]
