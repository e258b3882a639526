"""What a study consists of, and how one of its runs is made."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.checks import as_choice, as_count, as_flag, as_list, as_threshold
from probdom.errors import InputError, explain
from probdom.indicators.diagonal import mean_diagonal
from probdom.operators.base import Operator
from probdom.operators.registry import OPERATORS
from probdom.optimizers.base import Contender, Settings
from probdom.optimizers.registry import get_contender
from probdom.problems.benchmark import Benchmark
from probdom.problems.evaluation import EvaluationError
from probdom.problems.identity import describe_problem
from probdom.problems.problem import Problem
from probdom.problems.registry import as_problem

T = TypeVar("T")

PAPER_OPERATORS = ("reduced", "histogram", "three-stage", "mean")


class RunKey(NamedTuple):
    """What identifies a run in a study."""

    problem: str
    operator: str
    seed: int

    def __str__(self) -> str:
        return f"problem {self.problem}, operator {self.operator}, seed {self.seed}"


class Outcome(NamedTuple):
    """What a study keeps of a run.

    ``means`` holds the fronts of all generations, one after another, and ``sizes`` holds their lengths.
    Only feasible solutions are kept, so a front may be empty.
    """

    sizes: Ints
    means: Floats
    diagonals: Floats
    x: Floats
    seconds: float
    evaluations: Ints

    def front(self, generation: int) -> Floats:
        """One generation's sample means; -1 is the last."""
        start = int(self.sizes[:generation].sum())
        return self.means[start : start + self.sizes[generation]]

    def generation_at(self, evaluations: Any) -> Any:
        """The last generation that was finished within these evaluations, or 0 if none was."""
        return np.maximum(np.searchsorted(self.evaluations, evaluations, side="right") - 1, 0)


class Failure(NamedTuple):
    """Why a run failed. The generation and the solution ``x`` are given where they are known."""

    error: str
    generation: int | None = None
    x: list[float] | None = None


@dataclass(frozen=True)
class Plan:
    """Every problem with every operator and seed."""

    problems: dict[str, Problem]
    operators: dict[str, Contender]
    seeds: tuple[int, ...]
    reference: str
    settings: Settings

    def runs(self) -> list[RunKey]:
        """All runs. Operators alternate fastest, so that an unfinished study already compares them."""
        return [RunKey(p, o, seed) for p in self.problems for seed in self.seeds for o in self.operators]

    def configurations(self) -> list[tuple[Problem, Contender, Settings]]:
        """Each combination of a problem and an optimizer. Each is run once for every seed."""
        return [(p, c, self.settings) for p in self.problems.values() for c in self.operators.values()]

    @property
    def same_generations(self) -> bool:
        """Whether all contenders make the same generations at the same cost."""
        return all("generations" in contender.reads(self.settings) for contender in self.operators.values())

    @property
    def unequal_selection_bias(self) -> bool:
        """Whether lucky samples flatter some optimizers but not others.

        NSGA-II reports the samples that selected its solutions, while `search` reports fresh samples.
        """
        return (
            len({"n_samples" in contender.reads(self.settings) for contender in self.operators.values()}) > 1
        )

    @property
    def indicator(self) -> str:
        """The indicator by which the page, the command and the report judge by default.

        It is the paper's ε. But if luck favors some optimizers and the true fronts are known, it is the
        noise-free IGD+.
        """
        known = all(problem.knows_front for problem in self.problems.values())
        return "noise_free_igd_plus" if known and self.unequal_selection_bias else "epsilon"

    def baseline(self, operator: str | Operator | None = None) -> str:
        """The label of the operator to test the others against: by default ``mean``, or else the last."""
        if operator is None:
            return "mean" if "mean" in self.operators else list(self.operators)[-1]
        if isinstance(operator, str) and operator in self.operators:
            return operator
        return as_choice(get_contender(operator).label, "baseline", self.operators)

    def describe(self) -> dict[str, Any]:
        """Every setting that affects the runs, as values that JSON can hold."""
        read = {field for contender in self.operators.values() for field in contender.reads(self.settings)}
        return {
            "problems": [describe_problem(p, _stored_keys(p)) for p in self.problems.values()],
            "operators": list(self.operators),
            "seeds": list(self.seeds),
            **{field: value for field, value in self.settings._asdict().items() if field in read},
        }


def make_plan(problems: Any, operators: Any, seeds: Any, reference: str, given: Settings) -> Plan:
    """Check the arguments of a study before any run starts."""
    checked = Settings(
        as_threshold(given.threshold),
        as_count(given.population, "population", 2),
        as_count(given.generations, "generations", 0),
        as_count(given.n_samples, "n_samples"),
        as_count(given.budget, "budget"),
        as_flag(given.equal_budget, "equal_budget"),
    )
    named = _by_name(map(as_problem, as_list(problems)), lambda problem: problem.name, "problems")
    reference = as_choice(reference, "reference", ("union", "true"))
    if reference == "true" and (unknown := [name for name in named if not named[name].knows_front]):
        raise InputError(f"reference 'true' needs a known front, and problem {unknown[0]} has none")
    contenders = map(get_contender, as_list(OPERATORS if operators is None else operators))
    labeled = _by_name(contenders, lambda contender: contender.label, "operators")
    plan = Plan(named, labeled, _as_seeds(seeds), reference, checked)
    for problem, contender, settings in plan.configurations():
        # Starting makes no evaluation. It only refuses bad settings, such as too small a budget.
        contender.start(problem, settings, 0)
    return plan


def run_once(problem: Problem, contender: Contender, settings: Settings, seed: int) -> Outcome | Failure:
    """The outcome of one run, or why it failed."""
    try:
        run = contender.start(problem, settings, seed).finish()
    except EvaluationError as error:
        generation = len(error.run.history) if error.run else 0
        return Failure(str(error), generation, None if error.x is None else error.x.tolist())
    except Exception as error:
        return Failure(explain(error))
    fronts = run.history
    return Outcome(
        np.array([front.feasible.sum() for front in fronts]),
        np.concatenate([front.means[front.feasible] for front in fronts]),
        np.array([mean_diagonal(front.low[front.feasible], front.high[front.feasible]) for front in fronts]),
        run.x[run.feasible],
        run.seconds,
        np.array([front.evaluations for front in fronts]),
    )


def _by_name(items: Iterable[T], name: Callable[[T], str], what: str) -> dict[str, T]:
    named: dict[str, T] = {}
    for item in items:
        if name(item) in named:
            raise InputError(f"{what} holds two named {name(item)}; each needs a name of its own")
        named[name(item)] = item
    if not named:
        raise InputError(f"{what} is empty")
    return named


def _as_seeds(seeds: Any) -> tuple[int, ...]:
    if not isinstance(seeds, Iterable):
        return tuple(range(1, as_count(seeds, "seeds") + 1))
    listed = tuple(as_count(seed, "each of seeds", 0) for seed in seeds)
    if not listed or len(set(listed)) < len(listed):
        raise InputError("seeds must be a number of seeds, or a list of different ones")
    return listed


def _stored_keys(problem: Problem) -> list[str]:
    """The parts of a problem's description that decide a study's numbers. Column names, for one, do not."""
    built_in = isinstance(problem, Benchmark)
    keys = ["name", *(("n_var", "n_obj", "noise") if built_in else ("lower", "upper", "maximize", "source"))]
    keys += ["kinds"] if problem.variables else []
    return keys + (["constraints", "reliability"] if problem.constraint_names else [])
