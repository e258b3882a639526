"""Evaluating what a search asks for: in workers, despite failures, and never twice."""

from collections import deque
from collections.abc import Callable, Iterator
from statistics import median

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.optimizers.search.journal import Entry, Journal
from probdom.problems.benchmark import Benchmark
from probdom.problems.evaluation import NAN, Result, evaluate
from probdom.problems.problem import Problem

# A vectorized batch is cut by its length alone, so that the result does not depend on the workers.
_MOST_CALLS, _FEWEST_ROWS = 8, 8
#: A call that is quicker than this costs less than sending it to a worker.
_QUICK_SECONDS = 0.005


class Evaluator:
    """One attempt's evaluations, numbered from 1. Their noise depends only on ``seed`` and their numbers."""

    def __init__(self, problem: Problem, seed: int, n_jobs: int, skip: bool, journal: Journal | None) -> None:
        self.problem, self.skip, self.journal = problem, skip, journal
        self.n_jobs = 1 if isinstance(problem, Benchmark) else n_jobs
        self.n_obj, self.spent = problem.n_obj, 0
        self.failed: list[Entry] = []
        self._stream = [seed, journal.attempts if journal else 1]
        self._stored = dict(journal.latest) if journal else {}
        self._seconds: deque[float] = deque(maxlen=15)
        self._opened = self._has_raised = False

    def take_earlier(self) -> tuple[Floats, Floats]:
        """The designs and values of the journal's earlier attempts, which count as spent."""
        entries = self.journal.earlier if self.journal else []
        entries = [entry._replace(evaluation=number) for number, entry in enumerate(entries, 1)]
        x = np.reshape([entry.x for entry in entries], (-1, self.problem.n_var))
        return x, self._gather(x, {i: self._recall(entry) for i, entry in enumerate(entries)})

    def has_stored(self, x: Floats) -> bool:
        """Whether the journal has all of the next batch."""
        return all(self._matches(x, i) for i in range(len(x)))

    def has_strayed(self, x: Floats) -> bool:
        """Whether the journal holds evaluations beyond those of this batch: another search wrote it."""
        return len(self._stored) > sum(self._matches(x, i) for i in range(len(x)))

    def evaluate(self, x: Floats, tick: Callable[[int], object] = int) -> Floats:
        """``[row, value]`` for the next batch. A row of NaN failed."""
        results = {
            i: self._recall(self._stored.pop(self.spent + i + 1))
            for i in range(len(x) if self._stored else 0)
            if self._matches(x, i)
        }
        stored, cuts = set(results), self._cut(len(x))
        tick(len(stored))
        seeds = np.random.default_rng([*self._stream, self.spent]).integers(2**63, size=len(cuts)).tolist()
        calls = {
            rows: (x[rows], seed) for rows, seed in zip(cuts, seeds, strict=True) if not stored >= set(rows)
        }
        for rows, result in self._spread(calls):
            self._check_width(x[rows.start], result)
            self._seconds.append(result.seconds)
            if self.journal or stored:
                # A vectorized call whose lines were cut short is made again whole, and its rest is stored.
                rest = {
                    i: result._replace(values=result.values[[i - rows.start]])
                    for i in rows
                    if i not in stored
                }
                self._store(x, rest)
                results |= rest
            else:
                results[rows.start] = result
            tick(len(set(rows) - stored))
        self._opened = True
        return self._gather(x, results)

    def failures(self) -> pd.DataFrame:
        """One row for each failed evaluation: its number, its variables and the error."""
        rows = [(entry.evaluation, *entry.x, entry.error) for entry in self.failed]
        return pd.DataFrame(rows, columns=["evaluation", *self.problem.variable_names, "error"])

    def _matches(self, x: Floats, i: int) -> bool:
        entry = self._stored.get(self.spent + i + 1)
        return entry is not None and entry.x == x[i].tolist()

    def _cut(self, count: int) -> list[range]:
        """The rows of each call."""
        if isinstance(self.problem, Benchmark):
            return [range(count)]
        # A call that raises takes all its rows along, so rows go alone until the function has earned trust.
        together = self.problem.vectorized and self._opened and not self._has_raised
        size = max(-(-count // _MOST_CALLS), _FEWEST_ROWS) if together else 1
        return [range(first, min(first + size, count)) for first in range(0, count, size)]

    def _spread(self, calls: dict[range, tuple[Floats, int]]) -> Iterator[tuple[range, Result]]:
        # With skip, workers also shield the search from a crash.
        may_stay = self.n_jobs != 1 and self.problem.vectorized and not self.skip
        if may_stay and calls and not self._seconds:
            first = next(iter(calls))
            yield from evaluate(self.problem, {first: calls.pop(first)}, 1)
        if calls:
            quick = may_stay and median(self._seconds) < _QUICK_SECONDS
            yield from evaluate(self.problem, calls, 1 if quick else self.n_jobs, self.skip)

    def _recall(self, entry: Entry) -> Result:
        result = Result(np.array([entry.values or [np.nan]]), entry.error or NAN)
        self._check_width(np.array(entry.x), result)
        return result

    def _check_width(self, x: Floats, result: Result) -> None:
        width = result.values.shape[1]
        if (
            width - len(self.problem.constraint_names) != self.n_obj
            and not np.isnan(result.values).any(axis=1).all()
        ):
            self.n_obj = self.problem.count_objectives(x, width, self.n_obj)

    def _store(self, x: Floats, rows: dict[int, Result]) -> None:
        if self.journal:
            self.journal.append(
                self._entry(x, i, result.values[0], result.cause) for i, result in rows.items()
            )

    def _entry(self, x: Floats, i: int, values: Floats, cause: str) -> Entry:
        outcome = (None, cause) if np.isnan(values).any() else (values.tolist(), None)
        return Entry(self.spent + i + 1, x[i].tolist(), *outcome)

    def _gather(self, x: Floats, results: dict[int, Result]) -> Floats:
        """Put together results, each under its first row, and count them as spent."""
        values = np.full((len(x), (self.n_obj or 1) + len(self.problem.constraint_names)), np.nan)
        causes = np.empty(len(x), object)
        for first, result in results.items():
            rows = slice(first, first + len(result.values))
            causes[rows] = result.cause
            if result.values.shape[1] == values.shape[1]:
                values[rows] = result.values
        for i in np.flatnonzero(np.isnan(values).any(axis=1)).tolist():
            values[i] = np.nan
            self.failed.append(self._entry(x, i, values[i], causes[i]))
            self._has_raised |= causes[i] != NAN
        self.spent += len(x)
        return values
