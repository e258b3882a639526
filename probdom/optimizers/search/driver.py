"""`search`: the engine, fed with a problem's evaluations."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from probdom.checks import as_choice, as_flag, as_jobs, as_seed
from probdom.errors import InputError
from probdom.optimizers.base import Optimizer, Settings
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.search.engine import Engine
from probdom.optimizers.search.evaluator import Evaluator
from probdom.problems.evaluation import EvaluationError
from probdom.problems.problem import Problem
from probdom.problems.registry import as_problem

ON_ERROR = ("raise", "skip")
#: So many failures in a row mean that the function is broken, not that its designs are bad.
_MOST_FAILURES_IN_A_ROW = 100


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
        skip: bool = False,
    ) -> None:
        super().__init__(problem, seed)
        designs = problem.as_start(start)
        self._engine = Engine(problem, budget, size, seed, designs)
        self._evaluator = Evaluator(problem, seed, as_jobs(n_jobs), skip)
        self.budget, self._in_a_row = self._engine.budget, 0

    @property
    def done(self) -> bool:
        return self._engine.done

    def run(self) -> Run:
        return replace(self._engine.run(self.history), failures=self._evaluator.failures())

    def _advance(self) -> Generation:
        while not (front := self._round()):
            pass
        return front

    def _round(self) -> Generation | None:
        engine, evaluator, x = self._engine, self._evaluator, self._engine.ask()
        values = evaluator.evaluate(x, self._tick)
        self._in_a_row = self._in_a_row + len(x) if np.isnan(values).all() else 0
        if len(evaluator.failed) == evaluator.spent or self._in_a_row >= _MOST_FAILURES_IN_A_ROW:
            raise self._broken()
        try:
            engine.tell(values)
        except InputError:  # The fresh check has ended without a single value.
            raise self._broken() from None
        return engine.front(len(self.history), self._elapsed()) if engine.has_news else None

    def _broken(self) -> EvaluationError:
        evaluator = self._evaluator
        last = evaluator.failed[-1]
        cause = self.problem.failure(np.array(last.x), str(last.error))
        which = (
            f"all {evaluator.spent}"
            if len(evaluator.failed) == evaluator.spent
            else f"the last {self._in_a_row}"
        )
        return EvaluationError(f"{which} evaluations failed: {cause}", cause.x)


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
    on_error: str = "raise",
    progress: bool = False,
) -> Run:
    """Find at most ``size`` designs with at most ``budget`` evaluations, deciding where to sample again.

    The run's ``samples`` and ``means`` come from fresh evaluations, made after the designs were chosen.
    ``start`` is ``[design, variable]``, designs to begin with. Any ``n_jobs`` gives the same result.

    With ``on_error="skip"``, an evaluation that raises or gives NaN or ``None`` uses up budget and is
    listed in the run's ``failures``. On an error or Ctrl-C, the exception's ``run`` holds the work so far.

    >>> run = search("UZDT1", 1000, seed=1)
    >>> run.evaluations <= 1000 and len(run.x) <= 25
    True
    """
    skip, progress = as_choice(on_error, "on_error", ON_ERROR) == "skip", as_flag(progress, "progress")
    searching = Searching(as_problem(problem), budget, size, as_seed(seed), n_jobs, start, skip)
    return searching.finish(progress).warn()
