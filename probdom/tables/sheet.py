"""A table whose cells are still as typed, so that no label is lost to a guess about its column."""

import unicodedata
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.checks import as_choice
from probdom.tables.numbers import TEXT, Column, decimal_mark
from probdom.text import listing


class Sheet:
    """Named columns of cells. ``notes`` say what was skipped; ``guesses``, what could not be known."""

    def __init__(self, cells: pd.DataFrame, separator: str = ",", decimal: str | None = None) -> None:
        self.cells, self.separator = cells, separator
        self.decimal = None if decimal is None else as_choice(decimal, "decimal", ".,")
        self.notes: list[str] = []
        self.guesses: dict[Hashable, str] = {}
        self.unnamed: set[Hashable] = set()
        self._typed = {
            name: Column(str(name), column.astype(TEXT).fillna("").str.strip())
            for name, column in cells.items()
            if column.dtype.kind not in "biuf"
        }

    @property
    def names(self) -> list[Hashable]:
        """The columns' names."""
        return list(self.cells.columns)

    def find(self, wanted: Hashable, argument: str) -> Hashable:
        """The column that the user means, in whatever letter case."""
        if isinstance(wanted, Hashable) and wanted in self.names:
            return wanted
        found = [name for name in self.names if _folded(name) == _folded(wanted)]
        if len(found) != 1:
            problem = "fits several columns" if found else "is not a column"
            raise ValueError(
                f"{argument}: {wanted!r} {problem}; there are "
                f"{listing([repr(n) for n in found or self.names], 12)}"
            )
        return found[0]

    def typed(self, name: Hashable) -> Column | None:
        """A column's text, unless it came as numbers."""
        return self._typed.get(name)

    def is_numeric(self, name: Hashable) -> bool:
        """Whether a column is meant to hold numbers, even if some cell is none."""
        column = self.typed(name)
        return column.mostly_numbers if column else bool(self.cells[name].notna().any())

    def numbers(self, name: Hashable, labels: Hashable = None) -> Floats:
        """A column's values, NaN where missing. The column of ``labels`` says nothing of the format."""
        column = self.typed(name)
        if column is None:
            return self.cells[name].to_numpy(float, na_value=np.nan)
        if self.decimal or column.not_numbers.any():
            return column.numbers(self.decimal or ".")
        neighbors = [other for key, other in self._typed.items() if key != labels]
        mark, guess = decimal_mark(column, neighbors, self.separator)
        if guess:
            self.guesses[name] = guess
        return column.numbers(mark)

    def counts_rows(self, name: Hashable) -> bool:
        """Whether a column merely numbers the rows, or each alternative's rows."""
        column = self.typed(name)
        if not self.is_numeric(name) or (
            column and (column.not_numbers.any() or column.marks or column.ambiguous.any())
        ):
            return False
        values = self.numbers(name)
        start, steps = values[0], np.diff(values)
        restarts = values[1:] == start
        return bool(
            len(values) > 2
            and start in (0, 1)
            and (steps == 1).sum() > 1
            and ((steps == 1) | (restarts & (steps < -1))).all()
        )


def sheet_of_frame(table: Any) -> Sheet:
    """A DataFrame, or a dict of columns of any lengths, as a sheet."""
    if isinstance(table, dict):
        table = pd.DataFrame({name: pd.Series(values) for name, values in table.items()})
    if not isinstance(table, pd.DataFrame):
        raise ValueError(f"table must be a DataFrame, such as read_table gives, not {type(table).__name__}")
    if table.empty:
        raise ValueError("table is empty")
    if table.columns.has_duplicates:
        raise ValueError(f"table has two columns named {table.columns[table.columns.duplicated()][0]!r}")
    return Sheet(table)


def _folded(name: Any) -> str:
    # In an ASCII locale, a command's arguments arrive as undecoded bytes.
    text = str(name).encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
