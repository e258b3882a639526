"""A table whose cells are still as typed, so that no label is lost to a guess about its column."""

import unicodedata
from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats
from probdom.checks import as_choice
from probdom.errors import InputError
from probdom.tables.numbers import TEXT, Column, decimal_mark
from probdom.text import listing


class Sheet:
    """Named columns of cells. ``notes`` say what was skipped; ``guesses``, what could not be known."""

    def __init__(
        self,
        cells: pd.DataFrame,
        separator: str = ",",
        decimal: str | None = None,
        stored: Mapping[Hashable, Bools] | None = None,
    ) -> None:
        self.cells, self.separator = cells, separator
        self.decimal = None if decimal is None else as_choice(decimal, "decimal", ".,")
        self.notes: list[str] = []
        self.guesses: dict[Hashable, str] = {}
        self.headless = False
        self.unnamed: set[Hashable] = set()
        self._typed = {
            name: Column(str(name), column.astype(TEXT).fillna("").str.strip(), (stored or {}).get(name))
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
            raise InputError(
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

    def numbers(self, name: Hashable, beside: Collection[Hashable] = ()) -> Floats:
        """A column's values, NaN where missing. ``beside`` names all columns that are read as numbers."""
        column = self.typed(name)
        if column is None:
            return self.cells[name].to_numpy(float, na_value=np.nan)
        if self.headless and column.not_numbers[0]:
            raise InputError(
                f"{column.first(column.not_numbers)} is not a number. If that row is the header, say so"
            )
        if self.decimal or column.not_numbers.any():
            return column.numbers(self.decimal or ".")
        used = [other for key, other in self._typed.items() if key in beside]
        unused = [other for key, other in self._typed.items() if key not in beside]
        mark, guess = decimal_mark(column, used, unused, self.separator)
        if guess:
            self.guesses[name] = guess
        return column.numbers(mark)

    def counts_rows(self, name: Hashable) -> bool:
        """Whether a column merely numbers the rows, or each alternative's rows."""
        column = self.typed(name)
        if not self.is_numeric(name) or (column and not column.cells.str.fullmatch("[0-9]{1,9}").all()):
            return False
        values = self.numbers(name)
        if name in self.unnamed and name == self.names[0]:
            # The index that pandas writes, perhaps sorted or filtered.
            return len(np.unique(values)) == len(values) or self._counts_up(values)
        return self._counts_up(values)

    @staticmethod
    def _counts_up(values: Floats) -> bool:
        steps = np.diff(values)
        restarts = (values[1:] == values[0]) & (steps < -1)
        return bool(values[0] in (0, 1) and (steps == 1).sum() > 1 and ((steps == 1) | restarts).all())


def sheet_of_frame(table: Any) -> Sheet:
    """A DataFrame, or a dict of columns of any lengths, as a sheet."""
    if isinstance(table, dict):
        table = pd.DataFrame({name: pd.Series(values) for name, values in table.items()})
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"table must be a DataFrame, such as read_table gives, not {type(table).__name__}")
    if table.empty:
        raise InputError("table is empty")
    if table.columns.has_duplicates:
        raise InputError(f"table has two columns named {table.columns[table.columns.duplicated()][0]!r}")
    # read_table leaves word of where in the file a broken cell was, and of what it skipped.
    file_rows = {int(place): row for place, row in table.attrs.get("file_rows", {}).items()}
    sheet = Sheet(table.rename(index=file_rows) if file_rows else table)
    sheet.notes += table.attrs.get("notes", [])
    return sheet


def _folded(name: Any) -> str:
    # In an ASCII locale, a command's arguments arrive as undecoded bytes.
    text = str(name).encode("utf-8", "surrogateescape").decode("utf-8", "replace")
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
