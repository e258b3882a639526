"""`search`: the engine, fed with a problem's evaluations."""

import os
import time
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.checks import as_choice, as_flag, as_jobs, as_seed
from probdom.errors import InputError
from probdom.optimizers.base import Optimizer, Settings
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.search.engine import Engine
from probdom.optimizers.search.evaluator import Evaluator
from probdom.optimizers.search.journal import Journal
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
        journal: Journal | None = None,
    ) -> None:
        super().__init__(problem, seed)
        designs = problem.as_start(start)
        self._engine = Engine(problem, budget, size, seed, designs)
        self._evaluator = Evaluator(problem, seed, as_jobs(n_jobs), skip, journal)
        self._earlier = self._evaluator.take_earlier()
        self._opening = _still_wanted(self._engine.ask(), self._earlier[0], designs)
        self.budget, self._in_a_row = self._engine.budget, 0

    @property
    def done(self) -> bool:
        return self._engine.done

    def run(self) -> Run:
        return replace(self._engine.run(self.history), failures=self._evaluator.failures())

    def replay(self) -> bool:
        """Go through what the journal has stored, and say whether this search asks for all of it."""
        self._started = time.perf_counter()
        while not self.done and self._evaluator.has_stored(self._ask()):
            if front := self._round():
                self.history.append(front)
        return not self._evaluator.has_strayed(self._ask()[: 0 if self.done else None])

    def _advance(self) -> Generation:
        while not (front := self._round()):
            pass
        return front

    def _ask(self) -> Floats:
        return self._engine.ask() if self._engine.spent else self._opening

    def _round(self) -> Generation | None:
        engine, evaluator, x = self._engine, self._evaluator, self._ask()
        values = evaluator.evaluate(x, self._tick)
        self._in_a_row = self._in_a_row + len(x) if np.isnan(values).all() else 0
        if len(evaluator.failed) == evaluator.spent or self._in_a_row >= _MOST_FAILURES_IN_A_ROW:
            raise self._broken()
        if not engine.spent:
            self._begin(x, values)
        else:
            try:
                engine.tell(values)
            except InputError:  # The fresh check has ended without a single value.
                raise self._broken() from None
        return engine.front(len(self.history), self._elapsed()) if engine.has_news else None

    def _begin(self, x: Floats, values: Floats) -> None:
        x_before, before = self._earlier
        if np.isnan(before).all():  # Failures do not show how many values there are.
            before = np.full((len(before), values.shape[1]), np.nan)
        try:
            self._engine.begin(np.concatenate([x_before, x]), np.concatenate([before, values]))
        except InputError as error:
            raise InputError(
                f"the journal is from another seed, budget, start or release, and {error}"
            ) from None

    def _broken(self) -> EvaluationError:
        evaluator = self._evaluator
        if evaluator.journal:
            evaluator.journal.forget_last_failures()
        last = evaluator.failed[-1]
        cause = self.problem.failure(np.array(last.x), str(last.error))
        which = (
            f"all {evaluator.spent}"
            if len(evaluator.failed) == evaluator.spent
            else f"the last {self._in_a_row}"
        )
        return EvaluationError(f"{which} evaluations failed: {cause}", cause.x)


def _still_wanted(opening: Floats, earlier: Floats, start: Floats) -> Floats:
    """What earlier evaluations leave of the first batch: new designs of ``start``, and enough to go on."""
    known, given = ({row.tobytes() for row in rows} for rows in (earlier, start))
    new = opening[[row.tobytes() not in known for row in opening]]
    return new[: max(len(opening) - len(earlier), sum(row.tobytes() in given for row in new))]


class SearchContender:
    """`search`, as a contender."""

    name = label = "search"
    description = "An optimizer that is given a budget of evaluations, and decides where to sample again."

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
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> Run:
    """Find at most ``size`` designs with at most ``budget`` evaluations, deciding where to sample again.

    The run's ``samples`` and ``means`` come from fresh evaluations, made after the designs were chosen.
    ``start`` is ``[design, variable]``, designs to begin with. Any ``n_jobs`` gives the same result.

    With ``on_error="skip"``, an evaluation that raises or gives NaN or ``None`` uses up budget and is
    listed in the run's ``failures``. Each finished evaluation is appended to the file ``checkpoint``, and
    the same call carries on from it. On an error or Ctrl-C, the exception's ``run`` holds the work so far.

    >>> run = search("UZDT1", 1000, seed=1)
    >>> run.evaluations <= 1000 and len(run.x) <= 25
    True
    """
    skip, progress = as_choice(on_error, "on_error", ON_ERROR) == "skip", as_flag(progress, "progress")
    begin = partial(Searching, as_problem(problem), budget, size, n_jobs=n_jobs, start=start, skip=skip)
    # This checks every argument, before a file is made.
    searching = begin(as_seed(seed))
    if checkpoint is None:
        return searching.finish(progress).warn()
    with closing(Journal(checkpoint, searching.problem)) as journal:
        chosen = journal.seed if seed is None and journal.seed is not None else searching.seed
        if journal.seed != chosen or not (searching := begin(chosen, journal=journal)).replay():
            # Another seed, budget or release asks for other designs. It begins with all that is stored.
            journal.begin(chosen)
            searching = begin(chosen, journal=journal)
        return searching.finish(progress).warn()
