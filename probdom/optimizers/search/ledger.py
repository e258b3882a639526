"""The bookkeeping of evaluations: which are planned, which are pending, and which have been told."""

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.errors import InputError


class Ledger:
    """An evaluation is first planned, then handed out under a number from 1 on, then told, then collected."""

    def __init__(self, n_var: int) -> None:
        self.planned = np.zeros((0, n_var))
        self.handed_out = 0
        self._pending: dict[int, Floats] = {}
        self._told: dict[int, tuple[Floats, Floats]] = {}

    @property
    def n_pending(self) -> int:
        """How many evaluations are handed out and not yet told."""
        return len(self._pending)

    @property
    def n_open(self) -> int:
        """How many evaluations are planned or pending."""
        return len(self.planned) + len(self._pending)

    def pending(self) -> tuple[Ints, Floats]:
        """The numbers and the designs of the pending evaluations, in the order of the numbers."""
        designs = np.reshape(list(self._pending.values()), (-1, self.planned.shape[1]))
        return np.array(list(self._pending), int), designs

    def open_designs(self) -> Floats:
        """The designs of the pending and the planned evaluations."""
        return np.concatenate([self.pending()[1], self.planned])

    def plan(self, x: Floats) -> None:
        """Put designs at the end of the queue."""
        self.planned = np.concatenate([self.planned, x])

    def hand_out(self, count: int) -> tuple[Ints, Floats]:
        """Make up to ``count`` planned evaluations pending, and return their numbers and designs."""
        x, self.planned = self.planned[:count], self.planned[count:]
        numbers = self.handed_out + 1 + np.arange(len(x))
        self.handed_out += len(x)
        self._pending.update(zip(numbers.tolist(), x, strict=True))
        return numbers, x.copy()

    def tell(self, numbers: Ints, values: Floats) -> None:
        """Keep one row of values for each number. If any number is not pending, nothing is kept."""
        listed, seen = np.asarray(numbers).tolist(), set()
        for number in listed:
            if number in seen or number not in self._pending:
                known = 1 <= number <= self.handed_out
                raise InputError(f"evaluation {number} was {'told already' if known else 'never asked for'}")
            seen.add(number)
        rows = list(zip(listed, np.array(values, float), strict=True))
        self._told.update((number, (self._pending.pop(number), row)) for number, row in rows)

    def told_width(self) -> int | None:
        """The length of a row of values, once an evaluation that awaits collection has succeeded."""
        return next((len(row) for _, row in self._told.values() if not np.isnan(row).any()), None)

    def collect(self, width: int) -> tuple[Floats, Floats]:
        """Remove the told evaluations, and return their designs and values in the order of their numbers."""
        told, self._told = [self._told[number] for number in sorted(self._told)], {}
        # A failure may have been told before the number of objectives was known.
        failure = np.full(width, np.nan)
        x = np.reshape([design for design, _ in told], (-1, self.planned.shape[1]))
        return x, np.reshape([row if len(row) == width else failure for _, row in told], (-1, width))
