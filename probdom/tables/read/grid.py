"""From rows of cells, as text and workbooks have them, to a sheet."""

import itertools
from collections.abc import Hashable
from operator import itemgetter

import numpy as np
import pandas as pd
import pyarrow as pa

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.notes import Note
from probdom.tables.read.column import Column
from probdom.tables.read.header import NO_ROWS, Head, Rows, is_comment, is_heading, trimmed
from probdom.tables.read.numbers import TEXT, is_number
from probdom.tables.read.sheet import Sheet
from probdom.text import counted, listing

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}


def keep_data(rows: Rows, head: Head) -> tuple[Rows, list[Note]]:
    """The rows without titles, the header, its repeats, units and comments; and notes on those."""
    rows = dict(rows)
    above = {n: trimmed(rows.pop(n)) for n in list(itertools.takewhile(lambda n: n < head.start, rows))}
    notes = []
    if skipped := {n: " ".join(row).strip() for n, row in above.items() if n != head.row and row}:
        shown = [repr(text if len(text) <= 30 else f"{text[:29]}…") for text in skipped.values()]
        lines = f"Skipped {counted(len(skipped), 'line')} above the data"
        notes.append(Note(f"{lines}: {listing(shown, 3)}.", gist=f"{lines}."))
    if head.row is None:
        text = f"Row {head.start} was read as data: there is no header, so the columns are numbered."
        notes.append(Note(text, "If that row is the header", {"header": True}))
    elif any(map(is_number, head.names)):
        text = f"Row {head.row} was read as the header, though it has numbers in it."
        notes.append(Note(text, "If that row is data", {"header": False}))
    headings = [_lowered(row) for row in above.values() if not all(map(is_number, row))]
    header = _lowered(head.names)
    starts = {*filter(None, header), *(row[0] for row in headings)}
    # Looking at the first cell spares nearly every row the slower tests.
    unusual = [
        n for n, row in rows.items() if (first := str(row[0]).strip().lower())[:1] == "#" or first in starts
    ]
    for n, row in (above | {n: trimmed(rows[n]) for n in unusual}).items():
        if _lowered(row) != header and sorted(_lowered(row)) == sorted(header) and is_heading(row) and row:
            first_row, second_row = sorted([n, head.row or n])
            raise InputError(
                f"rows {first_row} and {second_row} are headers with the columns in different orders. "
                "Give the joined files one order"
            )
    repeats = {n for n in unusual if _lowered(trimmed(rows[n])) in headings}
    comments = {n for n in unusual if n not in repeats and is_comment(trimmed(rows[n]) or [""], True)}
    for found, what in ((repeats, "repeated header line"), (comments, "comment")):
        if found:
            lines = f"Skipped {counted(len(found), what)}"
            notes.append(Note(f"{lines} among the rows, the first in row {min(found)}.", gist=f"{lines}."))
        for number in found:
            del rows[number]
    if not rows:
        raise InputError(NO_ROWS)
    return rows, notes


def _lowered(row: list[str]) -> list[str]:
    return [cell.lower() for cell in row]


def sheet_of_rows(
    rows: Rows,
    head: Head,
    notes: list[Note],
    separator: str | None = None,
    more: pd.DataFrame | None = None,
) -> Sheet:
    """Rows as named columns. With a ``separator`` they come from text, so that every cell is text.

    ``more`` are further rows, indexed by their numbers, that are in columns already.
    """
    header, width = head.names, len(head.names)
    for number, cells in rows.items():
        if len(cells) > width and len(row := trimmed(cells)) > width:
            if header:
                split = f", when split at {SEPARATORS.get(separator, repr(separator))}" if separator else ""
                hint = "Put quotes around a cell that holds the separator, or name every column"
                raise InputError(
                    f"row {number} has {len(row)} cells, but the header has {width}{split}. {hint}"
                )
            width = len(row)
    limits.check_shape(count := len(rows) + (0 if more is None else len(more)), width)
    full = [own if len(own) >= width else (*own, *[""] * (width - len(own))) for own in rows.values()]
    index, notes, unnamed = pd.Index(np.fromiter(rows, int)), list(notes), set()
    filled = np.zeros(count, bool)
    named: dict[Hashable, pd.Series] = {}
    namesakes: dict[Hashable, Hashable] = {}
    titles = []
    for i, title in enumerate(header or [""] * width, start=1):
        typed = list(map(itemgetter(i - 1), full))
        name = " ".join(title.split("\n")) or f"column {i}"
        if name in named:
            namesakes[f"{name} ({i})"] = name
            text = f"Two columns are called {name!r}; the later one is now '{name} ({i})'."
            notes.append(Note(text, gist="Some columns share a name."))
            name = f"{name} ({i})"
        cells = (
            pd.Series(pd.array(pa.array(typed), TEXT), index)
            if separator
            else pd.Series(typed, index, object)
        )
        if more is not None:
            before = index.searchsorted(more.index[0])
            cells = pd.concat([cells.iloc[:before], more.iloc[:, i - 1], cells.iloc[before:]])
        cells = cells.str.strip() if separator else cells
        own = np.asarray(cells.array != "", bool)
        titles.append(name)
        if title or own.any():
            named[name], filled = cells, filled | own
            unnamed |= {name} if header and not title else set()
    kept = {name: Column(name, cells if filled.all() else cells[filled]) for name, cells in named.items()}
    unit_row: dict[Hashable, str] = {
        name: unit.strip("([])") for name, unit in zip(titles, head.units, strict=False)
    }
    return Sheet(
        kept,
        notes,
        separator=separator or ",",
        headless=not header,
        unnamed=unnamed,
        unit_row=unit_row,
        namesakes=namesakes,
    )
