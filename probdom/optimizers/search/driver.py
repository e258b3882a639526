"""`search`: a campaign whose designs are evaluated by the problem's function."""

from __future__ import annotations

import os
import time
import warnings
from typing import Any

from probdom.checks import as_choice, as_flag, as_jobs, as_seed
from probdom.optimizers.base import Optimizer, Settings
from probdom.optimizers.estimates import ROBUST
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.search.campaign import AllFailedError, Campaign, Options
from probdom.optimizers.search.evaluator import Evaluator
from probdom.optimizers.search.journal import Journal
from probdom.optimizers.search.statistic import Statistics
from probdom.problems.evaluation import EvaluationError
from probdom.problems.problem import Problem
from probdom.problems.registry import as_problem

ON_ERROR = ("raise", "skip")
#: So many failures in a row, from the start or later, mean that the function is broken, and not that its
#: designs are bad. A function that fails on half of its range meets the first limit once in a million runs.
_MOST_FAILURES_AT_FIRST, _MOST_FAILURES_IN_A_ROW = 20, 100


class SearchOptimizer(Optimizer):
    """One search, a front at a time."""

    def __init__(self, problem: Problem, options: Options, n_jobs: int = 1, skip: bool = False) -> None:
        super().__init__(problem, options.seed)
        self._campaign = Campaign(problem, options, self._elapsed)
        self._evaluator = Evaluator(as_jobs(n_jobs), skip)
        self.budget, self._failures_in_a_row = self._campaign.engine.budget, 0

    @property
    def done(self) -> bool:
        return self._campaign.engine.done and len(self.history) == len(self._campaign.history)

    def run(self) -> Run:
        return self._campaign.run()

    def resume(self, journal: Journal, seed_given: bool) -> None:
        """Carry on from a locked journal, and write to it from now on."""
        self._started = time.perf_counter()
        self._campaign = self._campaign.resumed(journal, seed_given)
        self.seed, self.history = self._campaign.engine.seed, list(self._campaign.history)
        self._seconds = self._elapsed()

    def _advance(self) -> Generation:
        while len(self._campaign.history) == len(self.history):
            self._evaluate_batch()
        return self._campaign.history[len(self.history)]

    def _evaluate_batch(self) -> None:
        campaign = self._campaign
        campaign.ask()
        count, failed_before = len(campaign.pending), len(campaign.failed)
        for evaluations in self._evaluator.evaluate(campaign):
            campaign.record(evaluations)
            self._tick(len(evaluations))
        all_failed = len(campaign.failed) - failed_before == count
        self._failures_in_a_row = self._failures_in_a_row + count if all_failed else 0
        spent = campaign.engine.spent + count
        if (
            len(campaign.failed) == spent >= _MOST_FAILURES_AT_FIRST
            or self._failures_in_a_row >= _MOST_FAILURES_IN_A_ROW
        ):
            raise self._give_up(spent)
        try:
            campaign.learn()
        except AllFailedError:
            raise self._give_up(spent) from None

    def _give_up(self, spent: int) -> EvaluationError:
        """The error for a broken function. Its failures leave the journal, to be tried again."""
        campaign = self._campaign
        if campaign.journal:
            campaign.journal.forget_last_failures()
        last = campaign.failed[-1]
        cause = self.problem.failure(last.x, str(last.error))
        which = f"all {spent}" if len(campaign.failed) == spent else f"the last {self._failures_in_a_row}"
        return EvaluationError(f"{which} evaluations failed: {cause}", cause.x)


class SearchContender:
    """`search`, as a contender in a race or a study."""

    name = label = "search"
    description = "An optimizer that is given a budget of evaluations, and decides where to sample again."

    def reads(self, settings: Settings) -> tuple[str, ...]:
        return "budget", "population"

    def evaluations(self, settings: Settings) -> int:
        return settings.budget

    def start(self, problem: Problem, settings: Settings, seed: int) -> SearchOptimizer:
        return SearchOptimizer(problem, Options(settings.budget, settings.population, seed))


def search(
    problem: Problem | str,
    budget: int,
    *,
    size: int = 25,
    statistic: Statistics = ROBUST,
    seed: int | None = None,
    n_jobs: int = 1,
    batch_size: int | None = None,
    start: Any = None,
    on_error: str = "raise",
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> Run:
    """Find the best designs of a noisy problem within a budget of evaluations.

    The search decides for itself which designs to try, and which to sample again.

    Parameters
    ----------
    problem : Problem or str
        What to optimize, or the name of a built-in problem.
    budget : int
        The most evaluations to make, the fresh check included. It is at least 50. With constraints, it
        must also be enough to show their reliability.
    size : int, default 25
        The most designs to return.
    statistic : {"robust", "mean"}, float or a sequence of them, default "robust"
        What to optimize of each objective's distribution. "robust" is a winsorized mean, which ignores
        rare extreme values. "mean" counts them in full. A number between 0 and 1 is that quantile.
        A sequence has one entry for each objective.
    seed : int, optional
        Repeats the search. The default is the journal's seed, or else a fresh one.
    n_jobs : int, default 1
        Worker processes for the function; -1 is one for each core. The result is the same for any number.
    batch_size : int, optional
        How many evaluations are made at once. Set it to `n_jobs` to keep many workers busy. The default
        grows with the budget. A seed gives the same result only with the same batch size.
    start : dict, list, DataFrame or array, optional
        One or several designs to begin with, such as today's, or an earlier run's ``x`` or ``to_frame()``.
    on_error : {"raise", "skip"}, default "raise"
        With "skip", an evaluation that raises, or returns NaN or ``None``, uses up budget and gets a row in
        ``Run.failures``. A design that keeps failing is ruled out.
    checkpoint : str or path, optional
        A journal file that stores each finished evaluation. The same call carries on from it, and a call
        with a larger budget goes further.
    progress : bool, default False
        Show a progress bar on standard error.

    Returns
    -------
    Run
        The chosen designs. Their ``samples`` and ``means`` come from fresh evaluations, which were made
        after the choice, so luck does not flatter them.

    Raises
    ------
    EvaluationError
        If the function fails. With "skip", only if it returns the wrong shape or fails every time.
        The error's ``run`` holds the work so far, as does that of a ``KeyboardInterrupt``.
    ValueError
        If an argument is invalid, or `checkpoint` is in use or belongs to another problem.

    Warns
    -----
    UserWarning
        If no design is shown to be feasible, if "robust" hides a material part of a mean, or if the journal
        may come from another function.

    See Also
    --------
    Search : The same search, for evaluations that happen elsewhere.
    optimize : NSGA-II with a fixed number of samples for each design.

    Examples
    --------
    >>> run = search("UZDT1", 100, size=5, seed=1)
    >>> run.evaluations <= 100 and len(run.x) <= 5
    True
    """
    skip, progress = as_choice(on_error, "on_error", ON_ERROR) == "skip", as_flag(progress, "progress")
    options = Options(budget, size, as_seed(seed), start, batch_size, statistic)
    # This checks every argument, before a file is made.
    optimizer = SearchOptimizer(as_problem(problem), options, n_jobs, skip)
    if checkpoint is None:
        return optimizer.finish(progress).warn()
    journal = Journal(checkpoint, optimizer.problem)
    with journal.locked():
        if doubt := journal.doubt():
            warnings.warn(doubt, stacklevel=2)
        optimizer.resume(journal, seed_given=seed is not None)
        return optimizer.finish(progress).warn()
