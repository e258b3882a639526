"""A column of cells, and numbers as people write them: with either decimal mark, and in groups of digits."""

import re
from collections.abc import Hashable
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
    """Cells as typed: text, or numbers that no decimal mark may reinterpret. The index names the rows."""

    def __init__(self, name: Hashable, cells: pd.Series) -> None:
        self.name, self.cells = name, cells
        typed = np.full(len(cells), cells.dtype.kind in "biuf")
        if cells.dtype == object:
            typed = np.fromiter((type(cell) in (int, float) for cell in cells), bool, len(cells))
        self._stored = np.full(len(cells), np.nan)
        self._stored[typed] = cells[typed].to_numpy(float, na_value=np.nan)
        # Each different text is looked at once. Place 0 stands for the cells without any.
        places, texts = pd.factorize(cells[~typed].astype(TEXT))
        self._places = np.zeros(len(cells), int)
        self._places[~typed] = places + 1
        self._texts = pd.concat([pd.Series([""], dtype=TEXT), pd.Series(texts).str.strip()])
        if self._texts.str.contains("[０-９]").any():
            self._texts = self._texts.str.translate(_FULL_WIDTH)

    @cached_property
    def missing(self) -> Bools:
        """Where a cell is empty or says n/a."""
        return self._texts.str.lower().isin(_MISSING).to_numpy(bool)[self._places] & np.isnan(self._stored)

    @cached_property
    def valid(self) -> dict[str, Bools]:
        """For each decimal mark, where a cell is a number."""
        return {mark: self._matches(pattern) | ~np.isnan(self._stored) for mark, pattern in _PATTERNS.items()}

    @cached_property
    def not_numbers(self) -> Bools:
        """Where a cell has a value, but no number."""
        return ~(self.missing | self.valid["."] | self.valid[","])

    @property
    def mostly_numbers(self) -> bool:
        """Whether it has numbers, and no fewer than other values."""
        return 0 < (~self.missing).sum() >= 2 * self.not_numbers.sum()

    @cached_property
    def whole(self) -> bool:
        """Whether every cell is a plain whole number."""
        stored = (self._stored == self._stored.round()) & (np.abs(self._stored) < 1e15)
        return bool((self._matches("-?[0-9]{1,15}") | stored).all())

    @property
    def has_codes(self) -> bool:
        """Whether it holds something like 007."""
        return bool(self._matches(_CODE).any())

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that some cell allows and the other does not."""
        return {mark for mark, other in (".,", ",.") if (self.valid[mark] & ~self.valid[other]).any()}

    def first(self, where: Bools) -> str:
        """Name the first cell at which ``where`` holds."""
        place = int(where.argmax())
        return f"row {self.cells.index[place]}, column {self.name!r}: {str(self.cells.iloc[place])[:40]!r}"

    def numbers(self, mark: str) -> Floats:
        """The values under a decimal mark, NaN where missing."""
        if self.not_numbers.any():
            raise InputError(f"{self.first(self.not_numbers)} is not a number")
        if (wrong := ~(self.valid[mark] | self.missing)).any():
            kind = "point" if mark == "." else "comma"
            raise InputError(
                f"{self.first(wrong)} is not a number with a decimal {kind}, which the column has"
            )
        plain = self._texts.mask(self._texts.str.lower().isin(_MISSING))
        plain = plain.str.replace(f"[{',' if mark == '.' else '.'}{_GAPS}+]", "", regex=True)
        for typed, meant in ((",", "."), ("−", "-"), ("∞", "inf")):
            plain = plain.str.replace(typed, meant, regex=False)
        values = plain.astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)[self._places]
        if np.isinf(values).any() and (huge := np.isinf(values) & ~self._matches("[^0-9]*")).any():
            raise InputError(f"{self.first(huge)} is too large a number")
        return np.where(self._places > 0, values, self._stored)

    def _matches(self, pattern: str) -> Bools:
        return self._texts.str.fullmatch(pattern).to_numpy(bool)[self._places]


def decimal_mark(
    column: Column, used: list[Column], unused: list[Column], separator: str
) -> tuple[str, list[str]]:
    """A column's decimal mark, and a note if it is a guess.

    Its own cells decide; else the other columns; else the custom of files with this ``separator``.
    """
    if column.marks:
        return max(sorted(column.marks, reverse=True), key=lambda mark: column.valid[mark].sum()), []
    # A cell such as 1,234 has one value with a decimal point and another with a decimal comma.
    marked = {mark: column.valid[mark] & column._matches(f".*[{mark}].*") for mark in ".,"}
    if not (seen := {mark for mark in ".," if marked[mark].any()}):
        return ".", []
    cell, custom = column.first(marked["."] | marked[","]), "," if separator == ";" else "."
    # Whole numbers just short of needing a thousands separator make one likely in the others.
    has_hundreds = column._matches("[+−-]?[1-9][0-9]{2}").any()
    # An unused column may hold versions or lists, so it cannot overrule a firm custom.
    elsewhere = _marks_of(used) | (_marks_of(unused) & ({custom} if separator in ",;" else {".", ","}))
    if elsewhere == {custom} or (separator == "," and seen == {"."} and not elsewhere):
        return custom, []
    if len(elsewhere) == 1:
        mark = elsewhere.pop()
    elif len(seen) == 1 and (separator == "," or (seen == {custom} and not has_hundreds)):
        mark = custom
    else:
        raise InputError(
            f"{cell} is ambiguous: it may have decimals or a thousands separator. Set the decimal mark"
        )
    reading = "with decimals" if mark in seen else "with a thousands separator"
    return mark, [f"The number in {cell} was read {reading}; if that is wrong, set the decimal mark."]


def _marks_of(columns: list[Column]) -> set[str]:
    return {mark for column in columns if not column.not_numbers.any() for mark in column.marks}
