"""Finding the header among titles, comments and data."""

import itertools
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from probdom.errors import InputError
from probdom.tables.read.numbers import UNCALCULATED, is_code, is_missing, is_number
from probdom.tables.read.units import ON_CLOCK, is_quantity, unit_of

#: The non-empty rows by their number. A cell is text, or a number if the format has those.
Rows = dict[int, Sequence[Any]]

EMPTY = "the table is empty. It needs a header and a row for each measurement"
NO_ROWS = "the table has a header, but no rows. Add a row for each measurement"
_SAMPLE_ROWS = 300
_RULE_OR_BRACKETS = re.compile(r"[-=:_+]{3,}|\[[^]]*\]|\([^)]*\)|°[CF]?")
_CLOCK = re.compile(ON_CLOCK)
_FAILURE = re.compile(r"#|err|fail|time[d ]*out|crash|oom|dnf|\?", re.IGNORECASE)


class Head(NamedTuple):
    """The header's row, if any, and its cells; the data starts at row ``start``."""

    row: int | None
    names: list[str]
    start: int
    units: Sequence[str] = ()


def find_head(rows: Rows, header: bool | None, every_cell_filled: bool) -> Head:
    """The header is the fullest row of words above the first full row of numbers.

    Spaces cannot mark an empty cell, so with ``every_cell_filled`` a wider row is a title.
    """
    sample = {n: row for n, cells in itertools.islice(rows.items(), _SAMPLE_ROWS) if (row := trimmed(cells))}
    comments = dict(itertools.takewhile(lambda item: is_comment(item[1]), sample.items()))
    table = {n: row for n, row in sample.items() if n not in comments}
    if not table:
        raise InputError(EMPTY)
    # Files that were joined end to end repeat their header, and the repeats are no labels.
    firsts = {str(row).lower(): n for n, row in reversed(table.items())}
    if any(is_quantity(cell) for row in table.values() for cell in row):
        table = {n: row for n, row in table.items() if firsts[str(row).lower()] == n or not is_heading(row)}
    shape = _Shape(list(table.values()))
    data = [n for n, row in table.items() if shape.is_data(row)]
    if not data:
        first = next(n for n, row in table.items() if len(row) == shape.width)
        return Head(None, [], first) if header is False else Head(first, table[first], first + 1)
    if header is not False:
        full = next((n for n in data if _filled(table[n]) >= shape.usual), data[0])
        above = [n for n, row in table.items() if n < full and shape.could_be_header(row)]
        above = [n for n in above if not (every_cell_filled and len(table[n]) > shape.width)]
        # Under a header, a row of units, dashes or failures is not another header.
        above = above[:1] + [n for n in above[1:] if not (_is_trim(table[n]) or shape.is_failure(table[n]))]
        if above:
            best = max(
                above,
                key=lambda n: (
                    not any(map(shape.is_value, table[n])),
                    min(_filled(table[n]), shape.width),
                    n,
                ),
            )
            return _with_rows_below(best, table, shape)
        if comments:
            # NumPy and gnuplot write the header as the last comment.
            n, (first_cell, *rest) = list(comments.items())[-1]
            bare = first_cell.lstrip("#").strip()
            names = [bare, *rest] if bare else rest if len(rest) == shape.width else [first_cell, *rest]
            if len(names) == shape.width and shape.could_be_header(names):
                return Head(n, names, n + 1)
    # A broken first row is as wide as the rest; it stays, to be reported.
    first = next(
        n for n, row in table.items() if n >= data[0] or max(shape.usual, 2) <= _filled(row) <= shape.width
    )
    return Head(first, table[first], first + 1) if header else Head(None, [], first)


class _Shape:
    """What the rows that hold numbers look like."""

    def __init__(self, rows: list[list[str]]) -> None:
        # 4 KB and True can be names, so they count as values only in a table without plain numbers.
        plain = 2 * sum(any(map(is_number, row)) for row in rows[-20:]) >= sum(
            any(map(is_quantity, row)) for row in rows[-20:]
        )
        self._is_number = is_number if plain else is_quantity
        numbered = [row for row in rows if any(map(self._is_number, row))] or rows
        # Titles can hold numbers too, but they stand at the top.
        body = numbered[min(len(numbered) // 3, 3) :]
        columns = list(itertools.zip_longest(*body, fillvalue=""))
        self.width = len(columns)
        self.usual = max(map(_filled, body))
        self.numeric = {
            i
            for i, cells in enumerate(columns)
            if 0 < sum(map(self.is_value, cells)) >= sum(map(self.is_word, cells))
        }
        self.labels = {(i, c) for i, cells in enumerate(columns) if i not in self.numeric for c in cells if c}

    def is_value(self, cell: str) -> bool:
        is_plain = self._is_number(cell) and not is_code(cell)
        return is_plain or cell == UNCALCULATED or _CLOCK.fullmatch(cell) is not None

    def is_word(self, cell: str) -> bool:
        return not (self.is_value(cell) or is_missing(cell))

    def is_data(self, row: list[str]) -> bool:
        cells = [row[i] for i in self.numeric if i < len(row)]
        return any(map(self.is_value, cells)) and not any(map(self.is_word, cells))

    def is_failure(self, row: list[str]) -> bool:
        cells = [row[i] for i in self.numeric if i < len(row) and self.is_word(row[i])]
        return all(map(_FAILURE.match, cells)) or len(cells) > len(set(cells)) == 1

    def could_be_header(self, row: list[str]) -> bool:
        names_a_number = any(self.is_word(row[i]) for i in self.numeric if i < len(row))
        repeats_a_label = any((i, cell) in self.labels for i, cell in enumerate(row))
        wide_enough = len(row) >= min(self.usual, self.width) or _filled(row) >= 2
        # 1 and 16 may be names, but a row with 13.52 in it is data with a broken cell.
        measured = any(is_number(cell) and re.search(r"[.,][0-9]{2}", cell) for cell in row)
        return names_a_number and wide_enough and not (repeats_a_label or measured)


def _with_rows_below(number: int, table: dict[int, list[str]], shape: _Shape) -> Head:
    """The header in a row, with the rules, units and further names that stand between it and the data."""
    names, units = table[number], list[str]()
    for start, row in ((n, row) for n, row in table.items() if n > number):
        if _is_trim(row):
            units = units or row * any(map(unit_of, (cell.strip("([])") for cell in row)))
        elif not any(names[: len(row)]) and all(map(shape.is_word, row)) and (0, row[0]) not in shape.labels:
            # pandas writes the names of an index on a row of their own.
            names = [*row, *names[len(row) :]]
        else:
            return Head(number, names, start, units)
    raise InputError(NO_ROWS)


def _is_trim(row: list[str]) -> bool:
    """Whether a row is a rule or holds only units."""
    # A dash stands for no unit, but a row of dashes alone is one of missing values.
    cells = [cell for cell in row if cell.lower() not in ("", "-", "unit", "units")]
    return bool(cells) and all(_RULE_OR_BRACKETS.fullmatch(cell) or unit_of(cell) for cell in cells)


def is_heading(row: list[str]) -> bool:
    """Whether a row holds only words: no number, and no n/a."""
    return not any(is_quantity(cell) or (cell and is_missing(cell)) for cell in row)


def is_comment(row: list[str], among_data: bool = False) -> bool:
    """Whether a row is a comment. Among the data, "#1" may be a label and "#DIV/0!" a broken value."""
    mark, after = row[0][:1], row[0][1:2]
    alone = len(row) == 1 and (after.islower() or not among_data)
    return (mark == "#" and (after in ("", " ", "#") or alone)) or (mark == after == "/" and not among_data)


def trimmed(cells: Sequence[Any]) -> list[str]:
    """A row as text, without spaces around its cells, and without the empty ones at its end."""
    stripped = [str(cell).strip() for cell in cells]
    while stripped and not stripped[-1]:
        stripped.pop()
    return stripped


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))
