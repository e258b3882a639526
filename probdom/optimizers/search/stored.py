"""What a journal holds from earlier attempts, in the form that a new attempt begins with."""

from array import array
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from probdom.arrays import Floats
from probdom.optimizers.estimates import ROBUST
from probdom.optimizers.search.engine import CheckStart
from probdom.optimizers.search.format1 import find_check
from probdom.optimizers.search.journal import Attempt, Evaluation, Record, Request
from probdom.problems.problem import Problem

#: Attempts that agree in these settings work toward the same result, so one may finish the other's check.
_GOAL = ("seed", "budget", "size", "statistic")


class Stored:
    """The pending and the finished evaluations among some records, packed into arrays.

    Each attempt numbers them anew from 1, which closes any gaps that a crash left among the numbers.
    """

    def __init__(self, problem: Problem, records: Iterable[Record]) -> None:
        #: Whether the latest attempt has the same goal as the attempt before it.
        self.same_goal = False
        #: The fresh check that an earlier attempt began for that goal.
        self.check: CheckStart | None = None
        self._problem = problem
        self._settings: dict[str, Any] = {}
        self._numbers, self._x = array("q"), array("d")
        #: For each evaluation the bytes of its values, or its error, or None while it is pending.
        self._outcomes: list[bytes | str | None] = []
        for record in records:
            self._take(record)

    @property
    def x(self) -> Floats:
        """The design of each evaluation."""
        return np.frombuffer(self._x).reshape(-1, self._problem.n_var)

    def evaluations(self, start: int, stop: int) -> Iterator[Evaluation]:
        """The finished evaluations in a range of the rows of `x`."""
        x = self.x
        for row in range(start, stop):
            if isinstance(outcome := self._outcomes[row], str):
                yield Evaluation.failed(row + 1, x[row].copy(), outcome)
            elif outcome is not None:
                yield Evaluation(row + 1, x[row], np.frombuffer(outcome))

    def _take(self, record: Record) -> None:
        match record:
            case Attempt(settings):
                self._renumber()
                self._compare_goals(settings)
            case Request(first, x):
                for number, design in enumerate(x, first):
                    self._add(number, design, None)
            case Evaluation(number, x, values, error):
                self._add(number, x, values.tobytes() if error is None else error)
            case CheckStart():
                self.check = record

    def _add(self, number: int, x: Floats, outcome: bytes | str | None) -> None:
        self._numbers.append(number)
        self._x.frombytes(x.tobytes())
        self._outcomes.append(outcome)

    def _renumber(self) -> None:
        """Keep the last record of each number, in the order of the numbers."""
        count = len(self._numbers)
        rows = count - 1 - np.unique(self._numbers[::-1], return_index=True)[1]
        if not np.array_equal(rows, np.arange(count)):
            self._x = array("d", self.x[rows].tobytes())
            self._outcomes = [self._outcomes[row] for row in rows]
        self._numbers = array("q", range(1, len(rows) + 1))

    def _compare_goals(self, settings: dict[str, Any]) -> None:
        before, self._settings = self._settings, settings
        if "budget" in before or "budget" not in settings:
            self.same_goal = all(before.get(key) == settings.get(key) for key in _GOAL)
        elif before.get("seed") == settings["seed"] and settings.get("statistic") == ROBUST:
            # Format 1 stored no other setting, and did not mark its fresh check.
            widths = [len(outcome) // 8 if isinstance(outcome, bytes) else 0 for outcome in self._outcomes]
            self.same_goal, self.check = find_check(self._problem, settings, self.x, np.array(widths, int))
        else:
            self.same_goal = False
        if not self.same_goal:
            self.check = None
