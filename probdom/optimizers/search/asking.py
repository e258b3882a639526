"""`Search`: a campaign whose designs are evaluated elsewhere."""

from __future__ import annotations

import os
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.checks import as_count, as_seed
from probdom.errors import InputError
from probdom.optimizers.estimates import ROBUST
from probdom.optimizers.record import Run
from probdom.optimizers.search.campaign import AllFailedError, Campaign, Options
from probdom.optimizers.search.journal import Evaluation, Journal
from probdom.optimizers.search.statistic import Statistics
from probdom.optimizers.search.told import NUMBER, looks_reordered, read_frame, read_rows
from probdom.problems.arguments import RELIABILITY
from probdom.problems.evaluation import NAN
from probdom.problems.problem import Problem
from probdom.problems.variables import Variable

#: Jobs that end together take turns at the journal. Each may have to replay it first, which takes seconds.
_WAIT_SECONDS = 120


class Search:
    """`search`, with the evaluations left to you.

    Get designs from `ask_frame`, and give their results to `tell_frame` in any order, until the search is
    `done`. `ask` and `tell` do the same with arrays, one whole batch at a time.

    Parameters
    ----------
    lower, upper : array_like, optional
        The bounds of real variables. Give either these or `variables`.
    budget : int
        The most evaluations to make, the fresh check included.
    variables : dict, optional
        A `Real`, an `Integer` or a `Categorical` under each variable's name.
    maximize : bool or sequence of bool, default False
        Whether larger is better, for all objectives or for each.
    name : str, optional
        The problem's name in the results and the journal.
    objective_names, variable_names : sequence of str, optional
        The names of the columns. With `objective_names`, `tell_frame` finds its columns by name.
    constraints : int or sequence of str, default 0
        The count or the names of the constraints. A constraint holds where its value is at most 0.
    reliability : float or sequence of float, default 0.95
        The probability with which each constraint must hold.
    size : int, default 25
        The most designs to return.
    statistic : {"robust", "mean"}, float or a sequence of them, default "robust"
        What to optimize of each objective's distribution, as in `search`.
    seed : int, optional
        Repeats the search, if the same calls are made. The default is the journal's seed, or a fresh one.
    batch_size : int, optional
        How many designs `ask` gives at once. The default grows with the budget.
    start : dict, list, DataFrame or array, optional
        One or several designs to begin with.
    checkpoint : str or path, optional
        A journal file that stores each design that is asked for, and each result. A `Search` with the same
        arguments carries on from it, in any process. The file is locked only during a call.

    Raises
    ------
    ValueError
        If an argument is invalid, or `checkpoint` belongs to another problem. A call that is refused
        changes nothing.

    Examples
    --------
    >>> from probdom import Integer
    >>> searcher = Search(variables={"n": Integer(1, 9)}, budget=60, objective_names=["loss"], seed=1)
    >>> while not searcher.done:
    ...     designs = searcher.ask_frame(10)
    ...     searcher.tell_frame(designs.assign(loss=abs(designs["n"] - 4)))
    >>> searcher.result().to_frame()
       n  loss
    0  4   0.0
    """

    def __init__(
        self,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        budget: int | None = None,
        *,
        variables: Mapping[str, Variable] | None = None,
        maximize: bool | Sequence[bool] = False,
        name: str | None = None,
        objective_names: Sequence[str] | None = None,
        variable_names: Sequence[str] | None = None,
        constraints: int | Sequence[str] = 0,
        reliability: float | Sequence[float] = RELIABILITY,
        size: int = 25,
        statistic: Statistics = ROBUST,
        seed: int | None = None,
        batch_size: int | None = None,
        start: Any = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> None:
        self._problem = Problem(
            _elsewhere,
            lower,
            upper,
            variables=variables,
            maximize=maximize,
            name=name or "problem",
            objective_names=objective_names,
            variable_names=variable_names,
            constraints=constraints,
            reliability=reliability,
        )
        if budget is None:
            raise InputError("budget is missing: give the most evaluations to make, as in budget=300")
        options = Options(budget, size, as_seed(seed), start, batch_size, statistic, ask_and_tell=True)
        self._began, self._seed_given = time.time(), seed is not None
        self._campaign = Campaign(self._problem, options, self._elapsed)
        self._journal = None if checkpoint is None else Journal(checkpoint, self._problem)
        #: Whether the campaign holds exactly what the journal held when it was last locked.
        self._in_step = False
        #: The numbers of the designs that `ask` gave, until they are told.
        self._asked: list[int] = []
        with self._current():
            pass

    @property
    def done(self) -> bool:
        """Whether the search has ended, so that `result` can be called."""
        with self._current() as campaign:
            return campaign.engine.done

    @property
    def pending(self) -> pd.DataFrame:
        """The designs that were asked for and whose results are not yet told, as `ask_frame` gave them."""
        with self._current() as campaign:
            return self._frame(*campaign.engine.pending())

    def ask_frame(self, n: int) -> pd.DataFrame:
        """Get new designs to evaluate, also while others are pending.

        Parameters
        ----------
        n : int
            The most designs to get.

        Returns
        -------
        DataFrame
            A column for each variable, indexed by evaluation number. Evaluate each row once, with noise of
            its own: a design that is wanted twice appears twice. The table is empty when the search is
            done, or when it must be told more before it can ask again.

        Raises
        ------
        ValueError
            If `n` is not a count, or the search cannot go on because all evaluations failed.

        Examples
        --------
        >>> searcher = Search([0], [1], 100, seed=1)
        >>> searcher.ask_frame(2).index.tolist(), searcher.ask_frame(1).index.tolist()
        ([1, 2], [3])
        """
        count = as_count(n, "n", 0)
        with self._current() as campaign, self._changing():
            numbers, x = campaign.propose(count)
        if count and not len(numbers):
            self._check_alive()
        return self._frame(numbers, x)

    def tell_frame(self, results: pd.DataFrame | pd.Series) -> None:
        """Give the results of some pending designs, in any order.

        Parameters
        ----------
        results : DataFrame or Series
            One row for each result, with the evaluation number as its index or in a column "evaluation".
            With `objective_names`, the objectives and constraints are found by name, and other columns are
            ignored. Otherwise they are the columns that are not variables, in order. A row with NaN is
            a failed evaluation, which uses up budget and is listed in ``Run.failures``.

        Raises
        ------
        ValueError
            If a number is unknown, repeated or told already, or a column is missing or not numeric.
            None of the rows is then taken.

        Examples
        --------
        >>> searcher = Search([0], [1], 100, seed=1)
        >>> designs = searcher.ask_frame(3)
        >>> searcher.tell_frame(pd.DataFrame({"cost": [0.7, np.nan]}, index=[3, 1]))
        >>> searcher.pending.index.tolist()
        [2]
        """
        with self._current() as campaign:
            self._take(*read_frame(results, self._problem, campaign.n_obj))

    def ask(self) -> Floats:
        """Get the pending designs as an array; if there are none, the next batch.

        Returns
        -------
        ndarray
            ``[design, variable]``, in the form of ``Run.x``. Evaluate each row once. It is the same until
            its results are told.

        Raises
        ------
        ValueError
            If the search is done.

        Examples
        --------
        >>> Search([0, 0], [1, 1], 100, batch_size=4).ask().shape
        (4, 2)
        """
        with self._current() as campaign:
            if campaign.engine.done:
                raise InputError("the search is done, so there is nothing to ask for; call result()")
            with self._changing():
                campaign.ask()
            self._check_alive()
            numbers, x = campaign.engine.pending()
        self._asked = numbers.tolist()
        return x

    def tell(self, values: ArrayLike) -> None:
        """Give the results of all the designs of the last `ask`, in the same order.

        Parameters
        ----------
        values : array_like
            One row for each design: its objectives, and then its constraints.

        Raises
        ------
        ValueError
            If nothing was asked for, or `values` has the wrong shape or holds NaN. `tell_frame` takes
            failed evaluations.

        Warns
        -----
        UserWarning
            If a pandas index shows that the rows were reordered. They are still taken by position.

        Examples
        --------
        >>> searcher = Search([0], [1], 60, seed=1)
        >>> while not searcher.done:
        ...     x = searcher.ask()
        ...     searcher.tell(np.hstack([x, 1 - x]))
        >>> searcher.result().means.shape[1]
        2
        """
        with self._current() as campaign:
            if not self._asked:
                advice = "the search is done; call result()" if campaign.engine.done else "call ask() first"
                raise InputError(f"no designs are waiting for their values: {advice}")
            rows = read_rows(values, len(self._asked), self._problem, campaign.n_obj)
            if looks_reordered(values):
                warnings.warn(
                    "The index of values shows that its rows were reordered, but tell() takes them by "
                    "position. Call values.sort_index() first, or use ask_frame() and tell_frame().",
                    stacklevel=2,
                )
            self._take(self._asked, rows)
        self._asked = []

    def result(self) -> Run:
        """Get the finished run.

        Returns
        -------
        Run
            The chosen designs with their fresh evaluations, as from `search`.

        Raises
        ------
        ValueError
            If the search is not done. The error's ``run`` holds the best designs so far, or ``None``.

        Examples
        --------
        >>> Search([0], [1], 100).result()  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        probdom.errors.InputError: the search is not done: 0 of 100 evaluations are told. ...
        """
        with self._current() as campaign:
            engine = campaign.engine
        if engine.done:
            return campaign.run().warn()
        error = InputError(
            f"the search is not done: {engine.spent:,} of {engine.budget:,} evaluations are told. "
            "Go on asking and telling; this error's .run has the designs so far"
        )
        vars(error)["run"] = campaign.run().unchecked() if campaign.history else None
        raise error

    def __repr__(self) -> str:
        campaign, engine = self._campaign, self._campaign.engine
        facts = [f"{engine.spent:,} of {engine.budget:,} evaluations told"]
        facts += [f"{len(campaign.failed):,} failed"] if campaign.failed else []
        facts += ["done" if engine.done else f"{len(campaign.pending):,} pending", f"seed {engine.seed}"]
        facts += [f"journal {self._journal.path}"] if self._journal else []
        return f"<Search on {self._problem.name}: {', '.join(facts)}>"

    @contextmanager
    def _current(self) -> Iterator[Campaign]:
        """The campaign with all that other processes have told it, while the journal is locked."""
        if self._journal is None:
            yield self._campaign
            return
        with self._journal.locked(_WAIT_SECONDS):
            was_in_step, self._in_step = self._in_step, False
            self._campaign.check_journal_is_whole()
            if not (was_in_step and self._campaign.catch_up()):
                self._campaign = self._campaign.resumed(self._journal, self._seed_given)
            self._in_step = True
            yield self._campaign

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """If a change is interrupted or cannot be written, the next call starts again from the journal."""
        self._in_step = False
        yield
        self._in_step = True

    def _take(self, numbers: list[int], rows: Floats) -> None:
        campaign = self._campaign
        for number in numbers:
            if number not in campaign.pending:
                was_asked = 1 <= number <= campaign.engine.spent + len(campaign.pending)
                raise InputError(
                    f"evaluation {number} was {'told already' if was_asked else 'never asked for'}"
                )
        evaluations = [
            Evaluation.failed(number, campaign.pending[number], NAN)
            if np.isnan(values).any()
            else Evaluation(number, campaign.pending[number], values)
            for number, values in zip(numbers, rows, strict=True)
        ]
        if evaluations:
            with self._changing():
                campaign.record(evaluations)
                campaign.learn()

    def _check_alive(self) -> None:
        """Call this when the engine has nothing new to ask for. A caller's loop would otherwise never end."""
        if not (self._campaign.pending or self._campaign.engine.done):
            raise AllFailedError("the search cannot go on, because all its last evaluations failed")

    def _frame(self, numbers: ArrayLike, x: Floats) -> pd.DataFrame:
        return self._problem.space.frame(x).set_axis(pd.Index(numbers, dtype=int, name=NUMBER))

    def _elapsed(self) -> float:
        return time.time() - self._began


def _elsewhere(x: Any, rng: np.random.Generator) -> NoReturn:
    raise InputError("its evaluations were told to a Search, so it has no function")
