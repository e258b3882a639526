"""The interface of an optimizer, so that a race or a study can use any of them."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, Protocol

from tqdm import tqdm

from probdom.optimizers.record import Generation, Run
from probdom.problems.evaluation import EvaluationError
from probdom.problems.problem import Problem


class Settings(NamedTuple):
    """The settings of a race or a study, with the paper's defaults. ``population`` bounds every front.

    With ``equal_budget``, NSGA-II ignores ``generations`` and makes as many as ``budget`` pays for.
    """

    threshold: float = 0.7
    population: int = 25
    generations: int = 400
    n_samples: int = 100
    budget: int = 25_000
    equal_budget: bool = False


class Optimizer(ABC):
    """One run, a step at a time. ``history`` holds each step's front."""

    #: How many evaluations the whole run may make.
    budget: int

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.seed = problem, seed
        self.history: list[Generation] = []
        self._seconds = self._started = 0.0
        self._tick: Callable[[int], object] = int

    @property
    @abstractmethod
    def done(self) -> bool:
        """Whether the run has all the steps that were asked for."""

    @abstractmethod
    def run(self) -> Run:
        """The run as far as it has come. With constraints this may evaluate, to check its front."""

    @abstractmethod
    def _advance(self) -> Generation:
        """Do the work of one step."""

    def step(self) -> Generation:
        """Make the next front. If an evaluation fails, the error's ``run`` holds the earlier fronts."""
        self._started = time.perf_counter()
        with self._attaching_run_to_errors():
            self.history.append(self._advance())
        self._seconds = self.history[-1].seconds
        return self.history[-1]

    def finish(self, progress: bool = False) -> Run:
        """Take the remaining steps, with a bar on standard error if ``progress`` is set."""
        with self._attaching_run_to_errors(), self._bar(progress) as reached:
            while not self.done:
                reached(self.step().evaluations)
            run = self.run()
            reached(run.evaluations)
            return run

    def _unchecked(self) -> Run:
        """`run` without any further evaluation."""
        return self.run()

    @contextmanager
    def _attaching_run_to_errors(self) -> Iterator[None]:
        """Give a failed evaluation or a Ctrl-C the run so far, as the exception's ``run``."""
        try:
            yield
        except (EvaluationError, KeyboardInterrupt) as error:
            run = self._unchecked().unchecked() if self.history else None
            if run and not hasattr(error, "run"):
                error.add_note("The work so far is this exception's .run; at a prompt, sys.last_value.run.")
            vars(error)["run"] = run
            raise

    @contextmanager
    def _bar(self, shown: bool) -> Iterator[Callable[[int], object]]:
        """A progress bar, as a function that moves it to a number of evaluations."""
        if not shown:
            yield int
            return
        size = {"total": self.budget, "initial": self.history[-1].evaluations if self.history else 0}
        # With the delay, an error in the first evaluation is printed without an empty bar above it.
        with tqdm(desc="Evaluating", unit="", unit_scale=self.budget >= 10_000, delay=0.1, **size) as bar:
            self._tick = bar.update
            yield lambda evaluations: bar.update(max(evaluations - bar.n, 0))
            bar.total, bar.delay = bar.n, 0

    def _elapsed(self) -> float:
        """The seconds spent in steps, this one included."""
        return self._seconds + time.perf_counter() - self._started


class Contender(Protocol):
    """A way to optimize that can enter a race or a study."""

    @property
    def name(self) -> str:
        """Its key in the registry."""

    @property
    def label(self) -> str:
        """The name, with any settings of its own that differ from the defaults."""

    @property
    def description(self) -> str:
        """What it does, in a sentence or two."""

    def reads(self, settings: Settings) -> tuple[str, ...]:
        """The fields of ``settings`` that decide its run."""

    def evaluations(self, settings: Settings) -> int:
        """How many evaluations its run may make. Constraints can add to it: see `Optimizer.budget`."""

    def start(self, problem: Problem, settings: Settings, seed: int) -> Optimizer:
        """A run that has yet to take its first step."""
