"""What every optimizer is, so that a race or a study need not know which one it has."""

import time
from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

from probdom.optimizers.record import Generation, Run
from probdom.problems.evaluation import EvaluationError
from probdom.problems.problem import Problem


class Settings(NamedTuple):
    """All that a contender may read; the defaults are the paper's. ``population`` bounds every front.

    One that counts generations makes as many as ``budget`` pays for, if held to an ``equal_budget``.
    """

    threshold: float = 0.7
    population: int = 25
    generations: int = 400
    n_samples: int = 100
    budget: int = 25_000
    equal_budget: bool = False


class Optimizer(ABC):
    """One run, a step at a time. ``history`` holds each step's front."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self.seed = problem, seed
        self.history: list[Generation] = []
        self._seconds = self._started = 0.0

    @property
    @abstractmethod
    def done(self) -> bool:
        """Whether the run has all the steps that were asked for."""

    @abstractmethod
    def run(self) -> Run:
        """The run as far as it has come."""

    @abstractmethod
    def _advance(self) -> Generation:
        """Do the work of one step."""

    def step(self) -> Generation:
        """Make the next front. If an evaluation fails, the error's ``run`` holds those before."""
        self._started = time.perf_counter()
        try:
            self.history.append(self._advance())
        except EvaluationError as error:
            error.run = self.run() if self.history else None
            raise
        self._seconds = self.history[-1].seconds
        return self.history[-1]

    def finish(self) -> Run:
        """Take the remaining steps."""
        while not self.done:
            self.step()
        return self.run()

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

    def reads(self, settings: Settings) -> tuple[str, ...]:
        """The fields of ``settings`` that decide its run."""

    def evaluations(self, settings: Settings) -> int:
        """How many evaluations its run may make."""

    def start(self, problem: Problem, settings: Settings, seed: int) -> Optimizer:
        """A run that has yet to take its first step."""
