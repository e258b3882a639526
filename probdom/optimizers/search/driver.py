"""`search`: the engine, fed with a problem's evaluations."""

import numpy as np
from numpy.typing import ArrayLike

from probdom.checks import as_jobs, as_seed
from probdom.optimizers.base import Optimizer, Settings
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.search.engine import Engine
from probdom.problems.evaluation import evaluate
from probdom.problems.problem import Problem
from probdom.problems.registry import as_problem


class Searching(Optimizer):
    """One search, a front at a time."""

    def __init__(
        self,
        problem: Problem,
        budget: int,
        size: int,
        seed: int,
        n_jobs: int = 1,
        start: ArrayLike | None = None,
    ) -> None:
        super().__init__(problem, seed)
        self._engine = Engine(problem, budget, size, seed, problem.as_start(start))
        self.budget, self.n_jobs = self._engine.budget, as_jobs(n_jobs)
        self._rng = np.random.default_rng([seed, 1])

    @property
    def done(self) -> bool:
        return self._engine.done

    def run(self) -> Run:
        return self._engine.run(self.history)

    def _advance(self) -> Generation:
        engine = self._engine
        while True:
            x = engine.ask()
            values = dict(evaluate(self.problem, {0: (x, int(self._rng.integers(2**63)))}, self.n_jobs))[
                0
            ].values
            self.problem.count_objectives(x[0], values.shape[1], engine.n_obj)
            engine.tell(values)
            if engine.has_news:
                return engine.front(len(self.history), self._elapsed())


class SearchContender:
    """`search`, as a contender."""

    name = label = "search"

    def reads(self, settings: Settings) -> tuple[str, ...]:
        return "budget", "population"

    def evaluations(self, settings: Settings) -> int:
        return settings.budget

    def start(self, problem: Problem, settings: Settings, seed: int) -> Searching:
        return Searching(problem, settings.budget, settings.population, seed)


def search(
    problem: Problem | str,
    budget: int,
    *,
    size: int = 25,
    seed: int | None = None,
    n_jobs: int = 1,
    start: ArrayLike | None = None,
) -> Run:
    """Find at most ``size`` designs with at most ``budget`` evaluations, deciding where to sample again.

    The run's ``samples`` and ``means`` come from fresh evaluations, made after the designs were chosen.

    >>> run = search("UZDT1", 1000, seed=1)
    >>> run.evaluations <= 1000 and len(run.x) <= 25
    True
    """
    return Searching(as_problem(problem), budget, size, as_seed(seed), n_jobs, start).finish().warn()
