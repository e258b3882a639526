"""What a study consists of, and how one of its runs is made."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.checks import as_choice, as_count, as_list, as_threshold
from probdom.errors import InputError, explain
from probdom.operators.base import Operator
from probdom.operators.registry import get_operator, get_operators
from probdom.optimizers.nsga2.loop import optimize
from probdom.problems.benchmark import Benchmark
from probdom.problems.problem import Problem
from probdom.problems.registry import as_problem

PAPER_OPERATORS = ("reduced", "histogram", "three-stage", "mean")
PAPER_OPTIONS = {"threshold": 0.7, "population": 25, "generations": 400, "n_samples": 100}


class RunKey(NamedTuple):
    """A run's place in a study."""

    problem: str
    operator: str
    seed: int

    def __str__(self) -> str:
        return f"problem {self.problem}, operator {self.operator}, seed {self.seed}"


class Outcome(NamedTuple):
    """What a study keeps of a run. ``means`` holds all generations' fronts, ``sizes`` their lengths."""

    sizes: Ints
    means: Floats
    diagonals: Floats
    x: Floats
    seconds: float

    def front(self, generation: int) -> Floats:
        """One generation's sample means; -1 is the last."""
        start = int(self.sizes[:generation].sum())
        return self.means[start : start + self.sizes[generation]]


@dataclass(frozen=True)
class Plan:
    """Every problem with every operator and seed. ``options`` go to `optimize`."""

    problems: dict[str, Problem]
    operators: dict[str, Operator]
    seeds: tuple[int, ...]
    reference: str
    options: dict[str, Any]

    def runs(self) -> list[RunKey]:
        """All runs; operators alternate fastest, so that a part of a study is already a comparison."""
        return [RunKey(p, o, seed) for p in self.problems for seed in self.seeds for o in self.operators]

    def baseline(self, operator: str | Operator | None = None) -> str:
        """The label of the operator to test the others against: by default ``mean``, or else the last."""
        if operator is None:
            return "mean" if "mean" in self.operators else list(self.operators)[-1]
        if isinstance(operator, str) and operator in self.operators:
            return operator
        return as_choice(get_operator(operator).label, "baseline", self.operators)

    def settings(self) -> dict[str, Any]:
        """All that decides the numbers of the runs, as plain values."""
        return {
            "problems": [_describe(problem) for problem in self.problems.values()],
            "operators": list(self.operators),
            "seeds": list(self.seeds),
            **self.options,
        }


def make_plan(problems: Any, operators: Any, seeds: Any, reference: str, options: dict[str, Any]) -> Plan:
    """Check the arguments of a study before any run starts."""
    if unknown := set(options) - set(PAPER_OPTIONS):
        raise InputError(f"unknown option {min(unknown)!r}; a study takes {', '.join(PAPER_OPTIONS)}")
    given = PAPER_OPTIONS | options
    checked = {
        "threshold": as_threshold(given["threshold"]),
        "population": as_count(given["population"], "population", 2),
        "generations": as_count(given["generations"], "generations", 0),
        "n_samples": as_count(given["n_samples"], "n_samples"),
    }
    named, reference = _as_problems(problems), as_choice(reference, "reference", ("union", "true"))
    if reference == "true":
        for problem in named.values():
            if not problem.knows_front:
                raise InputError(f"reference 'true' needs a known front, and problem {problem.name} has none")
    labeled = {operator.label: operator for operator in get_operators(operators)}
    return Plan(named, labeled, _as_seeds(seeds), reference, checked)


def run_once(problem: Problem, operator: Operator, seed: int, options: dict[str, Any]) -> Outcome | str:
    """The outcome of one run, or why it failed."""
    try:
        run = optimize(problem, operator=operator, seed=seed, **options)
    except Exception as error:
        return explain(error)
    sizes = np.array([len(front.means) for front in run.history])
    means = np.concatenate([front.means for front in run.history])
    return Outcome(sizes, means, np.array([front.diagonal for front in run.history]), run.x, run.seconds)


def _as_problems(problems: Any) -> dict[str, Problem]:
    named: dict[str, Problem] = {}
    for problem in map(as_problem, as_list(problems)):
        if problem.name in named:
            raise InputError(f"problems holds two named {problem.name}; give each its own name")
        named[problem.name] = problem
    if not named:
        raise InputError("problems is empty")
    return named


def _as_seeds(seeds: Any) -> tuple[int, ...]:
    if not isinstance(seeds, Iterable):
        return tuple(range(1, as_count(seeds, "seeds") + 1))
    listed = tuple(as_count(seed, "each of seeds", 0) for seed in seeds)
    if not listed or len(set(listed)) < len(listed):
        raise InputError("seeds must be a number of seeds, or a list of different ones")
    return listed


def _describe(problem: Problem) -> dict[str, Any]:
    if isinstance(problem, Benchmark):
        return {"name": problem.name, "n_var": problem.n_var, "n_obj": problem.n_obj, "noise": problem.noise}
    return {
        "name": problem.name,
        "lower": problem.lower.tolist(),
        "upper": problem.upper.tolist(),
        "maximize": np.asarray(problem.maximize).tolist(),
        "source": problem.fingerprint,
    }
