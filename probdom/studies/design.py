"""A study as it is asked for, with its sweep and the limits of a shared page."""

from typing import Any, NamedTuple

from probdom.errors import InputError
from probdom.experiments.limits import MOST_SAMPLES, check_size
from probdom.optimizers.base import Settings
from probdom.problems.benchmark import MOST_NOISE
from probdom.problems.problem import Problem
from probdom.problems.registry import get_problem
from probdom.studies.plan import Plan, make_plan

_MOST_RUNS = 3000
_MOST_EVALUATIONS = 5_000_000_000
_MOST_SOLUTIONS = 25_000_000


class Sweep(NamedTuple):
    """A field of `Design` or `Settings` that takes each of ``values``, from ``low`` to ``high``."""

    field: str
    title: str
    values: tuple[float, ...]
    low: float
    high: float


SWEEPS = {
    "gamma": Sweep("threshold", "Threshold γ", (0.55, 0.6, 0.7, 0.8, 0.9), 0.5, 0.99),
    "samples": Sweep("n_samples", "Samples N", (1, 4, 16, 100), 1, MOST_SAMPLES),
    "noise": Sweep("noise", "Noise level", (0.0, 1.0, 3.0, 10.0), 0.0, MOST_NOISE),
}


class Design(NamedTuple):
    """All that decides a study, fit to be a key. A built-in problem is given by its name."""

    problems: tuple[str | Problem, ...]
    operators: tuple[str, ...]
    seeds: int
    settings: Settings
    reference: str = "union"
    noise: float = 1.0
    sweep: Sweep | None = None

    def plan(self) -> Plan:
        """The runs to make, sweep aside."""
        problems = [get_problem(p, noise=self.noise) if isinstance(p, str) else p for p in self.problems]
        return make_plan(problems, self.operators, self.seeds, self.reference, self.settings)

    def plans(self) -> dict[float, Plan]:
        """One plan for each value of the sweep, or a single one."""
        if self.sweep is None:
            return {0: self.plan()}
        if self.sweep.field == "noise" and not all(isinstance(p, str) for p in self.problems):
            raise InputError("only the built-in problems have a noise level to sweep")
        return {value: self._with(**{self.sweep.field: value}).plan() for value in self.sweep.values}

    def check_size(self) -> None:
        """Refuse a study that would tie up a server."""
        kinds = [kind for plan in self.plans().values() for kind in plan.kinds()]
        runs = len(kinds) * self.seeds
        evaluations = self.seeds * sum(contender.evaluations(settings) for _, contender, settings in kinds)
        solutions = runs * (self.settings.generations + 1) * self.settings.population
        if runs > _MOST_RUNS or solutions > _MOST_SOLUTIONS or evaluations > _MOST_EVALUATIONS:
            raise InputError(
                f"{runs:,} runs with {evaluations:,} evaluations are more than this page takes on. "
                "Make the study smaller, or use the command probdom study"
            )
        for problem, contender, settings in kinds:
            check_size(problem, [contender], settings)

    def _with(self, **change: Any) -> "Design":
        if change.keys() <= set(self._fields):
            return self._replace(**change)
        return self._replace(settings=self.settings._replace(**change))
