"""Evaluating what a search asks for: in workers, despite failures."""

from collections import deque
from collections.abc import Callable, Iterator
from statistics import median
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.problems.benchmark import Benchmark
from probdom.problems.evaluation import NAN, Result, evaluate
from probdom.problems.problem import Problem

# A vectorized batch is cut by its length alone, so that the result does not depend on the workers.
_MOST_CALLS, _FEWEST_ROWS = 8, 8
#: A call that is quicker than this costs less than sending it to a worker.
_QUICK_SECONDS = 0.005


class Entry(NamedTuple):
    """One finished evaluation: its ``values``, or else its ``error``."""

    evaluation: int
    x: list[float]
    values: list[float] | None
    error: str | None


class Evaluator:
    """One attempt's evaluations, numbered from 1. Their noise depends only on ``seed`` and their numbers."""

    def __init__(self, problem: Problem, seed: int, n_jobs: int, skip: bool) -> None:
        self.problem, self.skip = problem, skip
        self.n_jobs = 1 if isinstance(problem, Benchmark) else n_jobs
        self.n_obj, self.spent = problem.n_obj, 0
        self.failed: list[Entry] = []
        self._stream = [seed, 1]
        self._seconds: deque[float] = deque(maxlen=15)
        self._opened = self._has_raised = False

    def evaluate(self, x: Floats, tick: Callable[[int], object] = int) -> Floats:
        """``[row, value]`` for the next batch. A row of NaN failed."""
        results, cuts = {}, self._cut(len(x))
        seeds = np.random.default_rng([*self._stream, self.spent]).integers(2**63, size=len(cuts)).tolist()
        calls = {rows: (x[rows], seed) for rows, seed in zip(cuts, seeds, strict=True)}
        for rows, result in self._spread(calls):
            self._check_width(x[rows.start], result)
            self._seconds.append(result.seconds)
            results[rows.start] = result
            tick(len(rows))
        self._opened = True
        return self._gather(x, results)

    def failures(self) -> pd.DataFrame:
        """One row for each failed evaluation: its number, its variables and the error."""
        rows = [(entry.evaluation, *entry.x, entry.error) for entry in self.failed]
        return pd.DataFrame(rows, columns=["evaluation", *self.problem.variable_names, "error"])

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

    def _check_width(self, x: Floats, result: Result) -> None:
        width = result.values.shape[1]
        if (
            width - len(self.problem.constraint_names) != self.n_obj
            and not np.isnan(result.values).any(axis=1).all()
        ):
            self.n_obj = self.problem.count_objectives(x, width, self.n_obj)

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
