"""A table whose cells are still as typed, so that no label is lost to a guess about its column."""

import unicodedata
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.tables.column import Column, decimal_mark
from probdom.text import listing


@dataclass(frozen=True, eq=False)
class Sheet:
    """Named columns of cells. ``notes`` say what was skipped; ``guesses``, what could not be known."""

    columns: dict[Hashable, Column]
    notes: Sequence[str] = ()
    guesses: Sequence[str] = ()
    separator: str = ","
    decimal: str | None = None
    headless: bool = False
    unnamed: Collection[Hashable] = ()

    @property
    def names(self) -> list[Hashable]:
        """The columns' names."""
        return list(self.columns)

    @property
    def rows(self) -> pd.Index:
        """What messages call each row."""
        return next(iter(self.columns.values())).cells.index

    def find(self, wanted: Hashable, argument: str) -> Hashable:
        """The column that the user means, in whatever letter case."""
        if isinstance(wanted, Hashable) and wanted in self.columns:
            return wanted
        found = [name for name in self.columns if folded(name) == folded(wanted)]
        if len(found) != 1:
            problem = "fits several columns" if found else "is not a column"
            there = listing([repr(name) for name in found or self.columns], 12)
            raise InputError(f"{argument}: {wanted!r} {problem}; there are {there}")
        return found[0]

    def numbers(self, name: Hashable, beside: Collection[Hashable] = ()) -> tuple[Floats, list[str]]:
        """A column's values, NaN where missing, and any guess. ``beside`` are the others in use."""
        column = self.columns[name]
        if self.headless and column.not_numbers[0]:
            cell = column.first(column.not_numbers)
            raise InputError(f"{cell} is not a number. If that row is the header, say so")
        if self.decimal or column.not_numbers.any():
            return column.numbers(self.decimal or "."), []
        used = [other for key, other in self.columns.items() if key in beside]
        unused = [other for key, other in self.columns.items() if key not in beside]
        mark, guesses = decimal_mark(column, used, unused, self.separator)
        return column.numbers(mark), guesses

    def counts_rows(self, name: Hashable) -> bool:
        """Whether a column merely numbers the rows, or each alternative's rows."""
        if not self.columns[name].whole:
            return False
        values = self.columns[name].numbers(".")
        # The index that pandas writes may be sorted or filtered.
        if name in self.unnamed and name == self.names[0] and len(np.unique(values)) == len(values):
            return True
        steps = np.diff(values)
        restarts = (values[1:] == values[0]) & (steps < -1)
        return bool(values[0] in (0, 1) and (steps == 1).sum() > 1 and ((steps == 1) | restarts).all())


def folded(name: Any) -> str:
    """A name without its letter case and its kinds of space."""
    # In an ASCII locale, a command's arguments arrive as undecoded bytes.
    text = str(name).encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
