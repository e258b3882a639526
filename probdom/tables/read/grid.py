"""From rows of cells, as text and workbooks have them, to a sheet."""

import itertools
from collections import Counter
from collections.abc import Hashable
from operator import itemgetter

import numpy as np
import pandas as pd
import pyarrow as pa

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.interpret import summaries
from probdom.tables.read.column import Column
from probdom.tables.read.header import Head, Rows, is_comment, trimmed
from probdom.tables.read.numbers import TEXT, is_number
from probdom.tables.read.sheet import Sheet
from probdom.text import counted, listing

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
_MOST_SUMMARY_ROWS = 10


def keep_data(rows: Rows, head: Head) -> tuple[Rows, list[str]]:
    """The rows without titles, the header, units, comments and totals; and notes on those."""
    rows = dict(rows)
    above = {n: trimmed(rows.pop(n)) for n in list(itertools.takewhile(lambda n: n < head.start, rows))}
    notes = []
    if skipped := {n: " ".join(row) for n, row in above.items() if n != head.row and row}:
        shown = [repr(text if len(text) <= 30 else f"{text[:29]}…") for text in skipped.values()]
        notes.append(f"Skipped {counted(len(skipped), 'line')} above the data: {listing(shown, 3)}.")
    if head.row is None:
        notes.append(f"Row {head.start} was read as data: there is no header, so the columns are numbered.")
    elif any(map(is_number, head.names)):
        notes.append(f"Row {head.row} was read as the header, though it has numbers in it.")
    comments = [
        n
        for n, cells in rows.items()
        if isinstance(cells[0], str) and cells[0][:1] == "#" and is_comment(trimmed(cells), True)
    ]
    for number in comments:
        del rows[number]
    if comments:
        notes.append(
            f"Skipped {counted(len(comments), 'comment')} among the rows, the first in row {comments[0]}."
        )
    if not rows:
        raise InputError("the table has a header, but no rows")
    last = {n: trimmed(rows[n]) or [""] for n in sorted(itertools.islice(reversed(rows), _MOST_SUMMARY_ROWS))}
    if any(summaries.is_closing(row[0]) for row in last.values()):
        for number in summaries.footer(last, Counter(str(cells[0]).strip() for cells in rows.values())):
            notes.append(f"Skipped row {number}, {last[number][0]!r}, as a summary of the others.")
            del rows[number]
    return rows, notes


def sheet_of_rows(
    rows: Rows,
    head: Head,
    notes: list[str],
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
                hint = " A decimal comma needs quotes in such a file." if separator == "," else ""
                raise InputError(
                    f"row {number} has {len(row)} cells, but the header has {width}{split}.{hint}"
                )
            width = len(row)
    limits.check_shape(count := len(rows) + (0 if more is None else len(more)), width)
    full = [own if len(own) >= width else (*own, *[""] * (width - len(own))) for own in rows.values()]
    index, notes, unnamed = pd.Index(np.fromiter(rows, int)), list(notes), set()
    filled = np.zeros(count, bool)
    named: dict[Hashable, pd.Series] = {}
    for i, title in enumerate(header or [""] * width, start=1):
        typed = list(map(itemgetter(i - 1), full))
        name = " ".join(title.split("\n")) or f"column {i}"
        if name in named:
            notes.append(f"Two columns are called {name!r}; the later one is now '{name} ({i})'.")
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
        if title or own.any():
            named[name], filled = cells, filled | own
            unnamed |= {name} if header and not title else set()
    kept = {name: Column(name, cells if filled.all() else cells[filled]) for name, cells in named.items()}
    unit_row: dict[Hashable, str] = {
        name: f"({unit.strip('([])')})" for name, unit in zip(header, head.units, strict=False)
    }
    return Sheet(
        kept, notes, separator=separator or ",", headless=not header, unnamed=unnamed, unit_row=unit_row
    )
