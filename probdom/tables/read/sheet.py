"""A table whose cells are still as typed, so that no label is lost to a guess about its column."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints
from probdom.errors import InputError
from probdom.tables.names import folded, quoted
from probdom.tables.notes import Note, TableError
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.roles import Layout


@dataclass(frozen=True, eq=False)
class Sheet:
    """Named columns of cells. ``notes`` say what was skipped; ``guesses``, what could not be known."""

    columns: dict[Hashable, Column]
    notes: Sequence[Note] = ()
    guesses: Sequence[Note] = ()
    separator: str = ","
    decimal: str | None = None
    headless: bool = False
    unnamed: Collection[Hashable] = ()
    #: What a row of units below the header has for each column.
    unit_row: Mapping[Hashable, str] = field(default_factory=dict)
    #: For each column that was renamed because an earlier one has its title, that title.
    namesakes: Mapping[Hashable, Hashable] = field(default_factory=dict)
    #: The columns whose value stood once beside a whole list of numbers, and is now repeated for each.
    outer: Collection[Hashable] = ()
    layout: Layout | None = None
    #: Which of a workbook's sheets this is, if it has several.
    which: str = ""

    @property
    def names(self) -> list[Hashable]:
        """The columns' names."""
        return list(self.columns)

    @property
    def rows(self) -> pd.Index:
        """What messages call each row."""
        return next(iter(self.columns.values())).cells.index

    @property
    def tool(self) -> str:
        """The name of the tool that wrote the table, if it is a known one."""
        return self.layout.tool if self.layout else ""

    def title(self, name: Hashable) -> str:
        """A column's name, followed by the unit that stands below it, if one does."""
        return f"{name} ({unit})" if (unit := self.unit_row.get(name)) else str(name)

    def find(self, wanted: Hashable, argument: str) -> Hashable:
        """The column that the user means, in whatever letter case."""
        if isinstance(wanted, Hashable) and wanted in self.columns:
            return wanted
        found = [name for name in self.columns if folded(name) == folded(wanted)]
        if len(found) == 1:
            return found[0]
        problem = "fits several columns" if found else f"is not a column{self.which}"
        text = f"{argument}: {wanted!r} {problem}; there are {quoted(found or self.columns, 12)}"
        if self.headless:
            raise TableError(text, "If the first row is the header", header=True)
        if self.which and not found:
            raise TableError(text, "To read another sheet", sheet=None)
        raise InputError(f"{text}. Name one of these")

    def take(self, rows: Bools | Ints, *notes: Note) -> "Sheet":
        """Some of the rows, with notes on why."""
        columns = self.columns
        if rows.dtype != bool or not rows.all():
            columns = {name: Column(name, c.cells.iloc[rows], c.unit) for name, c in columns.items()}
        return replace(self, columns=columns, notes=[*self.notes, *notes])

    def combinations(self, names: Iterable[Hashable]) -> Ints:
        """Number the rows' combinations of these columns' labels, in the order of their first rows."""
        return combined(len(self.rows), *(self.columns[name].labels.codes for name in names))

    def numbers(self, name: Hashable, beside: Collection[Hashable] = ()) -> tuple[Floats, list[Note]]:
        """A column's values, NaN where missing, and any guess. ``beside`` are the others in use."""
        column = self.columns[name]
        if self.headless and column.not_numbers[0]:
            raise TableError(f"{column.cell(0)} is not a number", "If that row is the header", header=True)
        if self.decimal or column.not_numbers.any():
            return column.numbers(self.decimal or "."), []
        mark, guesses = self._decimal_mark(column, beside)
        return column.numbers(mark), guesses

    def rough_numbers(self, name: Hashable) -> Floats:
        """A column's values in one unit, with NaN wherever that takes a guess. It refuses nothing."""
        column = self.columns[name]
        try:
            values = column.numbers_or_nan(self.decimal or self._decimal_mark(column, self.names)[0])
            return values if column.units is None else units.in_one_unit(values, column.units).values
        except (TableError, units.Mismatch):
            return np.full(len(self.rows), np.nan)

    def _decimal_mark(self, column: Column, used: Collection[Hashable]) -> tuple[str, list[Note]]:
        """Its own cells decide; else the other columns; else the custom of files with this separator."""
        if column.marks:
            return max(sorted(column.marks, reverse=True), key=lambda mark: column.valid[mark].sum()), []
        # A cell such as 1,234 has one value with a decimal point and another with a decimal comma.
        marked = {mark: column.number_matches(f".*[{mark}].*") & column.valid[mark] for mark in ".,"}
        if not (seen := {mark for mark in ".," if marked[mark].any()}):
            return ".", []
        cell, custom = column.first(marked["."] | marked[","]), "," if self.separator == ";" else "."
        elsewhere = {
            mark
            for name, other in self.columns.items()
            if not other.not_numbers.any()
            for mark in other.marks
            # An unused column may hold versions or lists, so it cannot overrule a firm custom.
            if name in used or mark == custom or self.separator not in ",;"
        }
        if elsewhere == {custom} or (self.separator == "," and seen == {"."} and not elsewhere):
            return custom, []
        # Whole numbers just short of needing a thousands separator make one likely in the others.
        has_hundreds = column.number_matches("[+−-]?[1-9][0-9]{2}").any()
        if len(elsewhere) == 1:
            mark = elsewhere.pop()
        elif len(seen) == 1 and (self.separator == "," or (seen == {custom} and not has_hundreds)):
            mark = custom
        else:
            problem = f"{cell} is ambiguous: it may have decimals or a thousands separator"
            raise TableError(problem, "To set the decimal mark", decimal=None)
        reading = "with decimals" if mark in seen else "with a thousands separator"
        other = {"decimal": "," if mark == "." else "."}
        return mark, [Note(f"The number in {cell} was read {reading}.", "If that is wrong", other)]


def combined(length: int, *codes: Ints) -> Ints:
    """Number the combinations of several codes, each -1 or more, in the order of their first rows."""
    result = np.zeros(length, np.int64)
    for own in codes:
        result = pd.factorize(result * (int(own.max(initial=0)) + 2) + own + 1)[0]
    return result
