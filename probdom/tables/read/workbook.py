"""An XLSX workbook."""

import bisect
import datetime
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from typing import Any

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.names import folded
from probdom.tables.notes import Note
from probdom.tables.read.grid import keep_data, sheet_of_rows
from probdom.tables.read.header import EMPTY, Rows, find_head, trimmed
from probdom.tables.read.numbers import UNCALCULATED
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.units import is_quantity
from probdom.text import counted, listing

_SAVE = "Save it again as XLSX or CSV"
# Strict OOXML is the usual format under other names, as far as values go.
_STRICT = {
    b"purl.oclc.org/ooxml/spreadsheetml/main": b"schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
    b"purl.oclc.org/ooxml/drawingml/main": b"schemas.openxmlformats.org/drawingml/2006/main",
    b' conformance="strict"': b"",
}
# openpyxl tells of these only if it holds a whole workbook in memory.
_MERGED = re.compile(r"""<(?:\w+:)?mergeCell ref=["']([A-Z]+)([0-9]+):[A-Z]+([0-9]+)""")
_HIDDEN = re.compile(r"""<(?:\w+:)?row(?=[^>]* hidden=["'](?:1|true))[^>]*? r=["']([0-9]+)""")
_FORMULA = re.compile(
    r"""<(?:\w+:)?c(?=[^>]* r=["']([A-Z]+)([0-9]+))([^>]*)>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^<]*<[^>]*>)"""
    r"\s*(<(?:\w+:)?v\b[^>]*>([^<]*))?"
)


def read(data: bytes, header: bool | None, sheet: str | None, columns: Collection[Hashable]) -> Sheet:
    """The table on the named sheet, or else on the first that has the ``columns`` and is no cover."""
    # Imported here, because most tables are text and it takes a tenth of a second.
    import openpyxl

    with warnings.catch_warnings():
        # It warns of styles and extensions that it drops, none of which is a value.
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            data = _transitional(data)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        except InputError:
            raise
        except Exception as error:
            problem = "it is damaged or cut short" if isinstance(error, zipfile.BadZipFile) else error
            raise InputError(f"the file is not a readable XLSX workbook: {problem}. {_SAVE}") from None
        names = [page.title for page in book.worksheets]
        wanted = [page for page in book.worksheets if sheet is None or folded(page.title) == folded(sheet)]
        if not wanted:
            raise InputError(
                f"the workbook has no sheet {sheet!r}; it has {listing(names)}. Name one of these"
            )
        found = []
        for page in sorted(wanted, key=lambda page: page.sheet_state != "visible"):
            xml = zipfile.ZipFile(io.BytesIO(data)).read(page._worksheet_path).decode("utf-8", "replace")
            if rows := _with_merged(_with_formulas(_rows(page, book.epoch), xml, book), xml):
                found.append((_promise(rows, columns), page.title, rows, _HIDDEN.findall(xml)))
                if all(found[-1][0]):
                    break
    if not found:
        raise InputError(EMPTY)
    _, title, rows, hidden = max(found, key=lambda own: own[0])
    head = find_head(rows, header, every_cell_filled=False)
    rows, notes = keep_data(rows, head)
    if hidden := [number for number in map(int, hidden) if number in rows]:
        text = f"Counted {counted(len(hidden), 'hidden row')} too, from row {hidden[0]} on."
        notes.append(Note(f"{text} To leave them out, delete them."))
    result = sheet_of_rows(rows, head, notes)
    if len(wanted) == 1:
        return result
    chosen = Note(f"Read the sheet {title!r} of {listing(names)}.", "To read another", {"sheet": None})
    return replace(
        result, notes=[chosen, *result.notes], which=f" of the sheet {title!r} (of {listing(names)})"
    )


def _transitional(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member declares.
        limits.check_bytes(sum(member.file_size for member in archive.infolist()), "the unpacked workbook")
        if not any(b"purl.oclc.org" in archive.read(n) for n in archive.namelist() if n.endswith(".rels")):
            return data
        with zipfile.ZipFile(rewritten := io.BytesIO(), "w") as target:
            for name in dict.fromkeys(archive.namelist()):
                content = archive.read(name)
                for strict, usual in _STRICT.items():
                    content = content.replace(strict, usual)
                target.writestr(name, content)
    return rewritten.getvalue()


def _promise(rows: Rows, columns: Collection[Hashable]) -> tuple[bool, bool]:
    """Whether a sheet has the columns, and whether it has more than a cover's list of facts."""
    top = [trimmed(cells) for cells in itertools.islice(rows.values(), 300)]
    has_columns = set(map(folded, columns)) <= {folded(cell) for row in top for cell in row}
    counts = [sum(is_quantity(cell) or cell == UNCALCULATED for cell in row) for row in top]
    labels = Counter(
        cell for row, n in zip(top, counts, strict=True) if n for cell in row if not is_quantity(cell)
    )
    recurs = any(count > 1 for label, count in labels.items() if label)
    return has_columns, recurs or sum(n > 1 for n in counts) > 1 or sum(counts) >= 12


def _rows(page: Any, epoch: datetime.datetime) -> Rows:
    # The size that a sheet declares is often wrong, in either direction.
    page.reset_dimensions()
    rows, visited, digits = {}, 0, dict[int, int]()
    try:
        for number, cells in enumerate(page.iter_rows(), start=1):
            visited += len(cells) + 1
            if visited > limits.MOST_CELLS:
                break
            row = [_value(cell, epoch) for cell in cells]
            if any(value != "" for value in row):
                rows[number] = row
                for i, (value, cell) in enumerate(zip(row, cells, strict=True)):
                    if type(value) is int and (zeros := re.fullmatch("(00+)(;.*)?", cell.number_format)):
                        digits.setdefault(i, len(zeros[1]))
    except Exception as error:
        raise InputError(f"the sheet {page.title!r} is damaged: {error}. {_SAVE}") from None
    limits.check_shape(visited, 1)
    # 7 shown as 007 is a label, and the same one in a cell that has missed the format.
    for (i, width), row in itertools.product(digits.items(), rows.values()):
        if i < len(row) and type(row[i]) is int:
            row[i] = f"{row[i]:0{width}d}"
    return dict(rows)


def _value(cell: Any, epoch: datetime.datetime) -> Any:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    if isinstance(value, datetime.datetime) and not re.search("[dy]", cell.number_format, re.IGNORECASE):
        # A day or more, in a format without days. Excel counts a day that 1900 did not have.
        return value - epoch - datetime.timedelta(days=value < datetime.datetime(1900, 3, 1))
    if type(value) in (int, float, datetime.timedelta):
        return value
    text = re.sub(
        "_x(00[01][0-9A-F])_", lambda code: chr(int(code[1], 16)), "" if value is None else str(value)
    )
    return re.sub("\r+\n?", "\n", text).strip()


def _with_formulas(rows: Rows, xml: str, book: Any) -> Rows:
    """The rows with a mark in each cell whose formula has never been calculated."""
    formulas = _FORMULA.findall(xml) if re.search(r"[<:]f[ >]", xml) else []
    # Some programs store 0 for every formula, and ask the spreadsheet to calculate when it opens the file.
    pending = book.calculation and book.calculation.fullCalcOnLoad and all(f[4] == "0" for f in formulas)
    for letters, number, attributes, tag, value in formulas:
        if pending or not (value or (tag and "str" in attributes)):
            rows[int(number)] = _with_cell(rows.get(int(number), ()), letters, UNCALCULATED)
    return dict(sorted(rows.items()))


def _with_merged(rows: Rows, xml: str) -> Rows:
    """The rows with a merged label in each row that it covers."""
    numbers = list(rows)
    for letters, first, last in _MERGED.findall(xml) if "mergeCell" in xml else ():
        label, *beside = rows.get(int(first), [])[_place(letters) :] or [""]
        # A number with nothing measured to its right is itself the measurement, and must not multiply.
        if isinstance(label, str) or any(is_quantity(cell) for cell in trimmed(beside)):
            for number in numbers[bisect.bisect(numbers, int(first)) : bisect.bisect(numbers, int(last))]:
                rows[number] = _with_cell(rows[number], letters, label)
    return rows


def _place(letters: str) -> int:
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(reversed(letters))) - 1


def _with_cell(row: Sequence[Any], letters: str, value: Any) -> list[Any]:
    limits.check_shape(1, place := _place(letters))
    return [*row[:place], *[""] * (place - len(row)), value, *row[place + 1 :]]
