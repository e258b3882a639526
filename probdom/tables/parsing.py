"""From the content of a file to a sheet."""

import itertools
import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.decoding import decode
from probdom.tables.header import Head, find_head
from probdom.tables.numbers import TEXT, is_number
from probdom.tables.sheet import Sheet
from probdom.tables.splitting import SEPARATORS, align, split, trimmed
from probdom.tables.workbook import Rows, Stored, workbook_rows
from probdom.text import counted, listing

_SUMMARY = re.compile(
    r"((grand "
    r"|sub)?totals?|sum(me|ma)?|average|avg|mean|median|mittelwert|gesamt|moyenne|min(imum)?|max(imum)?"
    r"|count|var(iance)?|s\.?d|sem|st(d|andard)?\.? ?(dev(iation)?|err(or)?)?)[.:]?",
    re.IGNORECASE,
)
_MOST_SUMMARY_ROWS = 10
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def sheet_of_bytes(
    data: bytes,
    *,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Sheet:
    """A file's content as a sheet whose index is the file's row numbers."""
    limits.check_bytes(len(data), "the file")
    if data.startswith(_OLD_OFFICE):
        raise InputError("the file is an old XLS or a password-protected workbook; save it as XLSX or CSV")
    text, guess = "", None
    if data.startswith(_ZIP):
        (rows, notes), separator = workbook_rows(data, sheet), ","
    else:
        text, guess = decode(data, encoding)
        (rows, separator), notes = split(text), []
    head = find_head(rows, header, every_cell_filled=separator == " ")
    notes += _keep_data(rows, head)
    if not rows:
        raise InputError("the table has a header, but no rows")
    if separator == " ":
        align(text, rows, head.row, len(head.names) or max(map(len, rows.values())))
    result = _as_sheet(rows, head.names, separator, decimal)
    result.notes[:0] = notes
    result.headless = head.row is None
    result.guesses |= {None: guess} if guess else {}
    return result


def _keep_data(rows: Rows, head: Head) -> list[str]:
    """Take out titles, the header, units, comments and totals, and say so."""
    above = {n: trimmed(rows.pop(n)) for n in list(itertools.takewhile(lambda n: n < head.start, rows))}
    notes = []
    if skipped := {n: " ".join(row) for n, row in above.items() if n != head.row and row}:
        shown = [repr(text if len(text) <= 30 else f"{text[:29]}…") for text in skipped.values()]
        notes.append(f"Skipped {counted(len(skipped), 'line')} above the data: {listing(shown, 3)}.")
    if head.row is None:
        notes.append(f"Row {head.start} was read as data: there is no header, so the columns are numbered.")
    elif any(map(is_number, head.names)):
        notes.append(f"Row {head.row} was read as the header, though it has numbers in it.")
    comments = [n for n, cells in rows.items() if cells[0][:1] == "#" and _is_comment(trimmed(cells))]
    for number in comments:
        del rows[number]
    if comments:
        notes.append(
            f"Skipped {counted(len(comments), 'comment')} among the rows, the first in row {comments[0]}."
        )
    for number in list(itertools.islice(reversed(rows), _MOST_SUMMARY_ROWS)):
        label = rows[number][0].strip()
        if _SUMMARY.fullmatch(label) and sum(cells[0].strip() == label for cells in rows.values()) == 1:
            notes.append(f"Skipped row {number}, {label!r}, as a summary of the others.")
            del rows[number]
    return notes


def _is_comment(row: list[str]) -> bool:
    # "#1" may be a label and "#DIV/0!" a broken value; neither is to be dropped.
    return row[0][1:2] in ("", " ", "#") or (row[0][1].islower() and len(row) == 1)


def _as_sheet(rows: Rows, header: list[str], separator: str, decimal: str | None) -> Sheet:
    width = len(header)
    for number, cells in rows.items():
        if len(cells) > width and len(row := trimmed(cells)) > width:
            if header:
                hint = " A decimal comma needs quotes in such a file." if separator == "," else ""
                raise InputError(
                    f"row {number} has {len(row)} cells, but the header has {width}, when split at "
                    f"{SEPARATORS.get(separator, repr(separator))}.{hint}"
                )
            width = len(row)
    limits.check_shape(len(rows), width)
    columns = itertools.chain(
        itertools.zip_longest(*rows.values(), fillvalue=""), itertools.repeat([""] * len(rows))
    )
    index, named, unnamed, notes = np.fromiter(rows, int), {}, set(), []
    stored: dict[Hashable, pd.Series] = {}
    for i, (title, typed) in enumerate(zip(header or [""] * width, columns, strict=False), start=1):
        column, name = (
            pd.Series(pd.array(typed, TEXT), index).str.strip(),
            " ".join(title.split("\n")) or f"column {i}",
        )
        if name in named:
            notes.append(f"Two columns are called {name!r}; the later one is now '{name} ({i})'.")
            name = f"{name} ({i})"
        if title or (column != "").any():
            named[name] = column
            if Stored in set(map(type, typed)):
                stored[name] = pd.Series([type(cell) is Stored for cell in typed], index)
            unnamed |= {name} if header and not title else set()
    cells = pd.DataFrame(named)
    filled = (cells != "").any(axis=1)
    result = Sheet(
        cells[filled], separator, decimal, {name: where[filled].to_numpy() for name, where in stored.items()}
    )
    result.notes += notes
    result.unnamed.update(unnamed)
    return result
