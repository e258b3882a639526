"""A search in progress, whoever evaluates for it: the engine, its fronts, its failures and its journal.

The engine is a function of its seed and of what it is told, so replaying the journal restores it exactly.
Another machine or release may propose other designs, though. The replay then stops, and a new attempt
adopts all stored evaluations, the pending ones and the fresh check included.
"""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Floats, Ints
from probdom.errors import InputError
from probdom.optimizers.estimates import ROBUST
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.search.engine import CheckStart, Engine
from probdom.optimizers.search.journal import Attempt, Evaluation, Journal, Record, Request
from probdom.optimizers.search.statistic import Statistics, as_statistic
from probdom.optimizers.search.stored import Stored
from probdom.problems.problem import Problem


class Options(NamedTuple):
    """The arguments that decide a search, as the user gave them."""

    budget: int
    size: int
    seed: int
    start: Any = None
    batch_size: int | None = None
    statistic: Statistics = ROBUST
    #: Whether the user evaluates. The journal must then also store which designs were handed out.
    ask_and_tell: bool = False


class AllFailedError(InputError):
    """The search cannot go on, because all its evaluations failed, or all those of its fresh check."""


class Campaign:
    """Hands out designs, `record`s their evaluations, and lets the engine `learn` from them.

    ``clock`` gives the seconds since the start, for each front.
    """

    def __init__(self, problem: Problem, options: Options, clock: Callable[[], float]) -> None:
        start = problem.as_start(options.start)
        self.engine = engine = Engine(
            problem,
            options.budget,
            options.size,
            options.seed,
            start,
            batch_size=options.batch_size,
            statistic=options.statistic,
        )
        self.problem, self.clock = problem, clock
        self.options = options._replace(start=start if len(start) else None)
        self.n_obj = engine.n_obj
        self.history: list[Generation] = []
        self.failed: list[Evaluation] = []
        #: The design of each evaluation that was handed out and not yet recorded.
        self.pending: dict[int, Floats] = {}
        #: The numbers and designs of the latest `ask`, with those that have been recorded since.
        self.batch: tuple[Ints, Floats] = engine.pending()
        self.journal: Journal | None = None
        self._unlearned: list[Evaluation] = []
        self._unwritten_attempt: Attempt | None = None
        self._written_check: CheckStart | None = None
        self._journal_end, self._has_last_front = 0, False

    def ask(self) -> None:
        """Make the next `batch` pending, unless evaluations are pending already."""
        if not self.pending:
            self.engine.ask()
            self.batch = self._hand_out(*self.engine.pending())

    def propose(self, count: int) -> tuple[Ints, Floats]:
        """The numbers and designs of up to ``count`` more evaluations."""
        return self._hand_out(*self.engine.propose(count))

    def record(self, evaluations: list[Evaluation]) -> None:
        """Store finished evaluations of pending designs."""
        self._write(evaluations)
        for evaluation in evaluations:
            del self.pending[evaluation.number]
            if evaluation.error is not None:
                self.failed.append(evaluation)
            else:
                self.check_width(evaluation.x, len(evaluation.values))
        self._unlearned += evaluations

    def check_width(self, x: Floats, width: int) -> None:
        """Raise unless ``width`` values fit the problem. The first success tells the number of objectives."""
        if (n_obj := width - len(self.problem.constraint_names)) == self.n_obj:
            return
        if n_obj > 0 and self.problem.n_obj is None and not self.history:
            # If a list of statistics has set the number, that list is the likelier mistake.
            as_statistic(self.engine.statistic, n_obj)
        self.n_obj = self.problem.count_objectives(x, width, self.n_obj)

    def learn(self) -> None:
        """Tell the engine what was recorded since the last time."""
        if not (evaluations := self._unlearned):
            return
        self._unlearned = []
        values = np.empty((len(evaluations), (self.n_obj or 1) + len(self.problem.constraint_names)))
        for row, evaluation in enumerate(evaluations):
            values[row] = evaluation.values
        try:
            self.engine.observe(np.array([evaluation.number for evaluation in evaluations]), values)
        except InputError as error:
            raise AllFailedError(str(error)) from None
        self._note_front()

    def run(self) -> Run:
        """The record of the search so far."""
        failed = sorted(self.failed, key=lambda evaluation: evaluation.number)
        x = np.reshape([evaluation.x for evaluation in failed], (-1, self.problem.n_var))
        numbers = pd.Series([evaluation.number for evaluation in failed], name="evaluation", dtype=int)
        errors = pd.Series([evaluation.error for evaluation in failed], name="error")
        failures = pd.concat([numbers, self.problem.space.frame(x), errors], axis=1)
        return replace(self.engine.run(self.history), failures=failures)

    def resumed(self, journal: Journal, seed_given: bool) -> "Campaign":
        """A campaign with the same options that carries on from a locked journal, and writes to it."""
        attempt, starts, stops = journal.last_attempt() or (None, 0, 0)
        options = self.options
        if attempt and not seed_given:
            options = options._replace(seed=attempt.settings["seed"])
        campaign = Campaign(self.problem, options, self.clock)
        wanted = Attempt(campaign._settings())
        if attempt == wanted:
            campaign._adopt(chain(journal.records(stop=starts), [wanted]))
            if campaign._replay(journal.records(stops)):
                campaign.journal, campaign._journal_end = journal, journal.end
                return campaign
            campaign = Campaign(self.problem, options, self.clock)
        campaign._adopt(chain(journal.records(), [wanted]))
        campaign.journal, campaign._journal_end, campaign._unwritten_attempt = journal, journal.end, wanted
        return campaign

    def check_journal_is_whole(self) -> None:
        """Refuse a journal that has lost records, whose evaluation numbers would be given out again."""
        if self.journal and self.journal.end < self._journal_end:
            raise InputError(f"{self.journal.path} was deleted or cut short while this search was using it")

    def catch_up(self) -> bool:
        """Replay what other processes have added to the locked journal, and say whether that worked."""
        journal = self.journal
        if journal is None or journal.end == self._journal_end:
            return True
        self.journal = None  # Replayed records must not be written again.
        try:
            caught_up = not self._unwritten_attempt and self._replay(journal.records(self._journal_end))
        finally:
            self.journal, self._journal_end = journal, journal.end
        return caught_up

    def _settings(self) -> dict[str, Any]:
        engine, start = self.engine, self.options.start
        return {
            "seed": engine.seed,
            "budget": engine.budget,
            "size": engine.size,
            "statistic": list(engine.statistic) if isinstance(engine.statistic, tuple) else engine.statistic,
            "batch_size": engine.batch_size,
            "start": hashlib.sha256(start.tobytes()).hexdigest()[:16] if start is not None else None,
            "ask_and_tell": self.options.ask_and_tell,
        }

    def _hand_out(self, numbers: Ints, x: Floats) -> tuple[Ints, Floats]:
        if len(numbers) and self.options.ask_and_tell:
            self._write([Request(int(numbers[0]), x)])
        self.pending.update(zip(numbers.tolist(), x.copy(), strict=True))
        self._note_front()
        return numbers, x

    def _note_front(self) -> None:
        if self.engine.has_news and not self._has_last_front:
            self.history.append(self.engine.front(len(self.history), self.clock()))
            self._has_last_front = self.engine.done

    def _write(self, records: Iterable[Record]) -> None:
        """Append the records. An attempt or a check is written only once it has something to follow it."""
        if self.journal:
            check = self.engine.check_start
            before = [self._unwritten_attempt, None if check is self._written_check else check]
            self.journal.append([*filter(None, before), *records])
            self._unwritten_attempt, self._written_check, self._journal_end = None, check, self.journal.end

    def _replay(self, records: Iterable[Record]) -> bool:
        """Go through stored records, and say whether the engine asks for exactly those."""
        matches = all(map(self._repeat, records))
        if matches:
            self.learn()
        return matches

    def _repeat(self, record: Record) -> bool:
        """Do again what one record shows, and say whether the same came of it."""
        if isinstance(record, Evaluation) and record.number in self.pending:
            if matches := self.pending[record.number].tobytes() == record.x.tobytes():
                self.record([record])
            return matches
        self.learn()
        match record:
            case Evaluation() if not self.options.ask_and_tell:
                self.ask()
                return record.number in self.pending and self._repeat(record)
            case Request(first, x):
                numbers, proposed = self.propose(len(x))
                return np.array_equal(proposed, x) and numbers[:1].tolist() == [first]
            case CheckStart():
                self._written_check = check = self.engine.check_start
                return (
                    check is not None
                    and check[:2] == record[:2]
                    and np.array_equal(check.designs, record.designs)
                )
        return False

    def _adopt(self, records: Iterable[Record]) -> None:
        """Begin with the evaluations among these records, the last of which opens this attempt."""
        stored = Stored(self.problem, records)
        x, check = stored.x, stored.check
        if not len(x):
            return
        searched = check.after if check else len(x)
        try:
            parts = self.engine.adopt(x[:searched], shorten_check=stored.same_goal)
        except InputError as error:
            raise InputError(
                f"the journal is from another seed, budget, size or statistic, and {error}"
            ) from None
        for numbers in parts:
            self._take_over(numbers, stored)
        if check:
            numbers = self.engine.adopt_check(check, x[searched:])
            self._written_check = self.engine.check_start
            self._take_over(numbers, stored)

    def _take_over(self, numbers: Ints, stored: Stored) -> None:
        """Record the stored outcomes of evaluations that the engine has just adopted."""
        self._note_front()
        if len(numbers):
            first, last = int(numbers[0]), int(numbers[-1])
            self.pending.update(zip(numbers.tolist(), stored.x[first - 1 : last], strict=True))
            self.record(list(stored.evaluations(first - 1, last)))
            self.learn()
        self.batch = self.engine.pending()
