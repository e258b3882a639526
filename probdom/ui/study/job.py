"""A study that runs behind the page, so that it outlives a redraw or a visit to another page."""

import threading
from collections.abc import Iterator
from typing import Any, NamedTuple

import streamlit as st

from probdom.errors import InputError
from probdom.experiments.limits import check_size
from probdom.optimizers.base import Settings
from probdom.optimizers.registry import get_contender
from probdom.studies.plan import Outcome, Plan, RunKey, make_plan
from probdom.studies.running import make_runs
from probdom.studies.study import Study
from probdom.ui.problems import ProblemChoice
from probdom.ui.work import Work
from probdom.workers import Cores

MOST_RUNS = 3000
MOST_EVALUATIONS = 5_000_000_000
MOST_SOLUTIONS = 25_000_000
LIMITS = (
    f"Limits: {MOST_RUNS:,} runs, {MOST_EVALUATIONS:,} evaluations, "
    f"{MOST_SOLUTIONS:,} for runs × generations × "
    "population, and those of Run for each run. `probdom study` has none."
)
# joblib's workers are shared by the whole server, and stopping one study would end another's runs.
_WORKERS = threading.Lock()


class Design(NamedTuple):
    """A study's settings as plain values. ``swept`` names the one that takes each of ``values``."""

    problems: tuple[str, ...]
    operators: tuple[str, ...]
    seeds: int
    reference: str
    noise: float
    threshold: float
    n_samples: int
    population: int
    generations: int
    swept: str | None = None
    values: tuple[float, ...] = ()

    @property
    def n_runs(self) -> int:
        """How many optimizations it takes."""
        return len(self.problems) * len(self.operators) * self.seeds * max(len(self.values), 1)

    def plans(self) -> dict[float, Plan]:
        """One plan for each value of the sweep, or a single one."""
        return {value: variant._plan() for value, variant in self._variants().items()}

    def check_size(self) -> None:
        """Refuse a study that would tie up the server."""
        variants = self._variants().values()
        solutions = self.n_runs * (self.generations + 1) * self.population
        evaluations = solutions * sum(variant.n_samples for variant in variants) // len(variants)
        if self.n_runs > MOST_RUNS or solutions > MOST_SOLUTIONS or evaluations > MOST_EVALUATIONS:
            raise InputError(
                f"{self.n_runs:,} runs with {evaluations:,} evaluations are more than this page takes on. "
                "Make the study smaller, or use the command probdom study"
            )
        most_samples = max(variant.n_samples for variant in variants)
        largest = Settings(self.threshold, self.population, self.generations, most_samples)
        for name in self.problems:
            check_size(ProblemChoice(name).build(), [get_contender(self.operators[0])], largest)

    def _variants(self) -> dict[float, "Design"]:
        if self.swept is None:
            return {0: self}
        changes: dict[float, dict[str, Any]] = {value: {self.swept: value} for value in self.values}
        return {value: self._replace(**change) for value, change in changes.items()}

    def _plan(self) -> Plan:
        problems = [ProblemChoice(name, noise=self.noise).build() for name in self.problems]
        options = {key: getattr(self, key) for key in ("threshold", "n_samples", "population", "generations")}
        return make_plan(problems, self.operators, self.seeds, self.reference, options)


class Job:
    """A design being carried out, with the results so far."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.state = "waiting"
        self.error = ""
        self.stopped = threading.Event()
        self._plans = design.plans()
        self._results: dict[float, dict[RunKey, Outcome | str]] = {value: {} for value in self._plans}
        self._studies: dict[float, Study] = {}

    @property
    def active(self) -> bool:
        """Whether more is to come."""
        return self.state != "ended" and not self.stopped.is_set()

    @property
    def n_done(self) -> int:
        """How many runs have ended."""
        return sum(map(len, self._results.values()))

    def studies(self) -> dict[float, Study]:
        """The results so far. A study that has no new run is kept, with what it has computed."""
        for value, results in self._results.items():
            known = self._studies.get(value)
            if known is None or len(known.outcomes) + len(known.errors) != len(results):
                self._studies[value] = Study(self._plans[value], dict(results))
        return dict(self._studies)

    def steps(self, n_jobs: int) -> Iterator[tuple[RunKey]]:
        """Do the work that remains, yielding each run when it is made and when it is measured."""
        self.state = "running"
        for value, plan in self._plans.items():
            results = self._results[value]
            for key, result in make_runs(plan, results, Cores(n_jobs)):
                results[key] = result
                yield (key,)
        self.state = "measuring"
        for value, study in self.studies().items():
            for key in study.measure(Cores(n_jobs)):
                yield (key,)
            self._studies[value] = study
        self.state = "ended"

    def start(self) -> None:
        """Work on all cores, in the background, until done or stopped, or until the tab is closed."""
        self.stopped, self.state, self.error = threading.Event(), "waiting", ""
        _stops_of_this_visitor().append(self.stopped)
        threading.Thread(target=self._work, args=(self.stopped,), daemon=True).start()

    def _work(self, stopped: threading.Event) -> None:
        with _WORKERS:
            steps = self.steps(n_jobs=-1)
            try:
                while not stopped.is_set() and next(steps, None) is not None:
                    pass
            except Exception as error:
                self.error, self.state = f"{type(error).__name__}: {error}", "ended"
            finally:
                # Dropping the generator ends the workers, which must happen before the next study begins.
                del steps


@st.cache_resource(max_entries=1, show_spinner=False)
def opening_study(design: Design) -> tuple[Job, Work[RunKey]]:
    """The small study that the page opens on: one for all visitors, and quicker without workers."""
    job = Job(design)
    return job, Work(job.steps(n_jobs=1))


def _set_all(stops: list[threading.Event]) -> None:
    for stop in stops:
        stop.set()


@st.cache_resource(scope="session", on_release=_set_all, max_entries=1, show_spinner=False)
def _stops_of_this_visitor() -> list[threading.Event]:
    return []
