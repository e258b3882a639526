"""The settings of a study as a page or a command states them, with an optional sweep."""

from typing import Any, NamedTuple

from probdom.checks import as_choice, as_count
from probdom.errors import InputError
from probdom.optimizers.base import Contender, Settings
from probdom.optimizers.registry import get_contender
from probdom.problems.benchmark import MOST_NOISE
from probdom.problems.problem import Problem
from probdom.problems.registry import PROBLEMS, get_problem
from probdom.studies.limits import MAX_BUDGET, MAX_SAMPLES, check_size
from probdom.studies.plan import Plan, make_plan
from probdom.text import listing


class Sweep(NamedTuple):
    """A field of `StudySpec` or `Settings` that takes each of ``values``. ``low`` and ``high`` limit them."""

    field: str
    title: str
    #: What its values are called in a sentence.
    plural: str
    values: tuple[float, ...]
    low: float
    high: float


SWEEPS = {
    "gamma": Sweep("threshold", "Threshold γ", "thresholds", (0.55, 0.6, 0.7, 0.8, 0.9), 0.5, 0.99),
    "samples": Sweep("n_samples", "Samples N", "sample sizes", (1, 4, 16, 100), 1, MAX_SAMPLES),
    "noise": Sweep("noise", "Noise level", "noise levels", (0.0, 1.0, 3.0, 10.0), 0.0, MOST_NOISE),
    "budget": Sweep("budget", "Budget", "budgets", (2500, 10_000, 25_000), 200, MAX_BUDGET),
}


class Size(NamedTuple):
    """The work of a study, and the largest number of solutions that it may have to keep in memory."""

    runs: int
    evaluations: int
    solutions: int


#: The largest study that the page accepts. The limits bound its time and its memory.
MAX_SIZE = Size(runs=3000, evaluations=5_000_000_000, solutions=25_000_000)


class StudySpec(NamedTuple):
    """Everything that defines a study. It is hashable, so it can be the key of a cache.

    A built-in problem is given by its name. ``n_var``, ``n_obj`` and ``reliability`` apply only to the
    built-in problems that have those settings.
    """

    problems: tuple[str | Problem, ...]
    operators: tuple[str, ...]
    seeds: int
    settings: Settings
    reference: str = "union"
    noise: float = 1.0
    sweep: Sweep | None = None
    n_var: int | None = None
    n_obj: int | None = None
    reliability: float | None = None
    first_seed: int = 1

    def plan(self) -> Plan:
        """The runs to make, ignoring the sweep."""
        problems = [self._built_in(p) if isinstance(p, str) else p for p in self.problems]
        seeds = range(self.first_seed, self.first_seed + as_count(self.seeds, "seeds"))
        return make_plan(problems, self.operators, seeds, self.reference, self.settings)

    def plans(self) -> dict[float, Plan]:
        """One plan for each value of the sweep, or a single one."""
        if self.sweep is None:
            return {0: self.plan()}
        if self.sweep.field == "noise" and not all(isinstance(p, str) for p in self.problems):
            raise InputError("only the built-in problems have a noise level to sweep")
        read = {field for label in self.operators for field in get_contender(label).reads(self.settings)}
        if self.sweep.field not in {*self._fields, *read}:
            raise InputError(
                f"none of {listing(self.operators)} depends on {self.sweep.title}; sweep another setting"
            )
        return {value: self._with(**{self.sweep.field: value}).plan() for value in self.sweep.values}

    def size(self) -> Size:
        """The total size of all its runs."""
        sizes = []
        for problem, contender, settings in self._configurations():
            evaluations = contender.start(problem, settings, 0).budget
            each = settings.n_samples if "n_samples" in contender.reads(settings) else 1
            sizes.append(Size(1, evaluations, evaluations // each))
        return Size(*(self.seeds * sum(column) for column in zip(*sizes, strict=True)))

    def check_size(self) -> None:
        """Refuse a study that would tie up a server."""
        for noun, needed, most in zip(Size._fields, self.size(), MAX_SIZE, strict=True):
            if needed > most:
                raise InputError(
                    f"this study needs {needed:,} {noun}, and the limit on this page is {most:,}. "
                    "Make the study smaller, or use the command probdom study"
                )
        for problem, contender, settings in self._configurations():
            check_size(problem, [contender], settings)

    def _configurations(self) -> list[tuple[Problem, Contender, Settings]]:
        return [kind for plan in self.plans().values() for kind in plan.configurations()]

    def _built_in(self, name: str) -> Problem:
        kind = PROBLEMS[as_choice(name, "problem name", PROBLEMS)]
        n_var, n_obj = (self.n_var, self.n_obj) if kind.scalable else (None, None)
        reliability = self.reliability if kind.constraints else None
        return get_problem(name, n_var=n_var, n_obj=n_obj, noise=self.noise, reliability=reliability)

    def _with(self, **change: Any) -> "StudySpec":
        if change.keys() <= set(self._fields):
            return self._replace(**change)
        return self._replace(settings=self.settings._replace(**change))
