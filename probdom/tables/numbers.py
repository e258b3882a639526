"""Numbers as people write them: with a decimal point or comma, and with thousands separators."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats
from probdom.errors import InputError

TEXT = pd.StringDtype("pyarrow")
_MISSING = ("", "n/a", "na", "n.a.", "nan", "null", "none", "#n/a", "-", "–", "—")
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
_GAPS = " \u00a0\u202f\u2009'’"


def _number_pattern(decimal: str, thousands: str) -> str:
    groups = f"[1-9][0-9]{{0,2}}(?:[{thousands}{_GAPS}][0-9]{{3}})+"
    lakhs = f"[1-9][0-9]?(?:[{thousands}][0-9]{{2}})+[{thousands}][0-9]{{3}}"
    grouped = f"{groups}|{lakhs}" if thousands == "," else groups
    digits = f"(?:(?:[0-9]+|{grouped})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"
    return f"(?:[+−-]?(?:{digits}(?:[eE][+−-]?[0-9]+)?|[iI][nN][fF](?:inity)?|∞))"


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_ANY_NUMBER = re.compile("|".join(_PATTERNS.values()))
# Zero-padded whole numbers are codes, such as 007, more often than measurements.
_CODE = "0[0-9]+"


def is_number(cell: str) -> bool:
    """Whether a cell is a number in either convention."""
    return _ANY_NUMBER.fullmatch(cell.translate(_FULL_WIDTH)) is not None


def is_missing(cell: str) -> bool:
    """Whether a cell says that there is no value."""
    return cell.lower() in _MISSING


def is_code(cell: str) -> bool:
    """Whether a cell is a number that reads like a name."""
    return re.fullmatch(_CODE, cell) is not None


class Column:
    """The cells of a column as typed. ``cells`` is indexed by the rows that messages should name."""

    def __init__(self, name: str, cells: pd.Series, stored: Bools | None = None) -> None:
        #: Where a workbook holds a number rather than text.
        self.stored = np.zeros(len(cells), bool) if stored is None else stored
        wide = cells.str.contains("[０-９]").any()
        self.name, self.cells = name, cells.str.translate(_FULL_WIDTH) if wide else cells

    @cached_property
    def missing(self) -> Bools:
        """Where a cell is empty or says n/a."""
        return self.cells.str.lower().isin(_MISSING).to_numpy(bool)

    @cached_property
    def valid(self) -> dict[str, Bools]:
        """For each decimal mark, where a cell is a number."""
        return {mark: self._matches(pattern) | self.stored for mark, pattern in _PATTERNS.items()}

    @cached_property
    def not_numbers(self) -> Bools:
        """Where a cell has a value, but no number."""
        return ~(self.missing | self.valid["."] | self.valid[","])

    @property
    def mostly_numbers(self) -> bool:
        """Whether it has numbers, and no fewer than other values."""
        return 0 < (~self.missing).sum() >= 2 * self.not_numbers.sum()

    @property
    def has_codes(self) -> bool:
        """Whether it holds something like 007."""
        return bool(self._matches(_CODE).any())

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that some cell allows and the other does not."""
        return {mark for mark, other in (".,", ",.") if (self.valid[mark] & ~self.valid[other]).any()}

    @cached_property
    def ambiguous(self) -> Bools:
        """Where a cell such as 1,234 has one value with a decimal point and another with a decimal comma."""
        marked = self.cells.str.contains("[.,]").to_numpy(bool)
        return self.valid["."] & self.valid[","] & marked & ~self.stored

    @property
    def has_hundreds(self) -> bool:
        """Whether it has whole numbers just short of needing a thousands separator."""
        return bool(self._matches("[+−-]?[1-9][0-9]{2}").any())

    def first(self, where: Bools) -> str:
        """Name the first cell at which ``where`` holds."""
        place = int(where.argmax())
        return f"row {self.cells.index[place]}, column {self.name!r}: {self.cells.iloc[place][:40]!r}"

    def numbers(self, mark: str) -> Floats:
        """The values under a decimal mark, NaN where missing."""
        if self.not_numbers.any():
            raise InputError(f"{self.first(self.not_numbers)} is not a number")
        if (wrong := ~(self.valid[mark] | self.missing)).any():
            kind = "point" if mark == "." else "comma"
            raise InputError(
                f"{self.first(wrong)} is not a number with a decimal {kind}, which the column has"
            )
        typed_in = ~(self.missing | self.stored)
        plain = self.cells[typed_in].str.replace(f"[{',' if mark == '.' else '.'}{_GAPS}+]", "", regex=True)
        for typed, meant in ((",", "."), ("−", "-"), ("∞", "inf")):
            plain = plain.str.replace(typed, meant, regex=False)
        values = np.full(len(self.cells), np.nan)
        values[self.stored] = self.cells[self.stored].astype("float64[pyarrow]").to_numpy(float)
        values[typed_in] = plain.astype("float64[pyarrow]").to_numpy(float)
        if np.isinf(values).any() and (huge := np.isinf(values) & ~self._matches("[^0-9]*")).any():
            raise InputError(f"{self.first(huge)} is too large a number")
        return values

    def _matches(self, pattern: str) -> Bools:
        return self.cells.str.fullmatch(pattern).to_numpy(bool)


def decimal_mark(
    column: Column, used: list[Column], unused: list[Column], separator: str
) -> tuple[str, str | None]:
    """A column's decimal mark, and a note if it is a guess.

    Its own cells decide; else the other columns; else the custom of files with this ``separator``.
    """
    if column.marks:
        return max(sorted(column.marks, reverse=True), key=lambda mark: column.valid[mark].sum()), None
    if not column.ambiguous.any():
        return ".", None
    cell, custom = column.first(column.ambiguous), "," if separator == ";" else "."
    seen = {mark for mark in ".," if column.cells[column.ambiguous].str.contains(mark, regex=False).any()}
    # An unused column may hold versions or lists, so it cannot overrule a firm custom.
    elsewhere = _marks_of(used) | (_marks_of(unused) & ({custom} if separator in ",;" else {".", ","}))
    if elsewhere == {custom} or (separator == "," and seen == {"."} and not elsewhere):
        return custom, None
    if len(elsewhere) == 1:
        mark = elsewhere.pop()
    elif len(seen) == 1 and (separator == "," or (seen == {custom} and not column.has_hundreds)):
        mark = custom
    else:
        raise InputError(
            f"{cell} is ambiguous: it may have decimals or a thousands separator. Set the decimal mark"
        )
    reading = "with decimals" if mark in seen else "with a thousands separator"
    return mark, f"The number in {cell} was read {reading}; if that is wrong, set the decimal mark."


def _marks_of(columns: list[Column]) -> set[str]:
    return {mark for column in columns if not column.not_numbers.any() for mark in column.marks}
