"""The rows of an XLSX workbook, as text."""

import io
import warnings
import zipfile
from typing import Any

from probdom.errors import InputError
from probdom.tables import limits
from probdom.text import listing

Rows = dict[int, list[str]]


class Stored(str):
    """The text of a cell that a workbook holds as a number, and that no decimal mark may reinterpret."""


def workbook_rows(data: bytes, sheet: str | None) -> tuple[Rows, list[str]]:
    """A sheet's non-empty rows by their number; and a note if there are other sheets."""
    # Imported here, because most tables are text and it takes a tenth of a second.
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more than a member declares.
            size = sum(member.file_size for member in archive.infolist())
    except zipfile.BadZipFile:
        raise InputError("the file is not a readable XLSX workbook: it is damaged or cut short") from None
    limits.check_bytes(size, "the unpacked workbook")
    with warnings.catch_warnings():
        # It warns of styles and extensions that it drops, none of which is a value.
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        except Exception as error:
            raise InputError(f"the file is not a readable XLSX workbook: {error}") from None
        names = [page.title for page in book.worksheets]
        wanted = [
            page for page in book.worksheets if sheet is None or page.title.casefold() == sheet.casefold()
        ]
        if not wanted:
            raise InputError(f"the workbook has no sheet {sheet!r}; it has {listing(names)}")
        for page in sorted(wanted, key=lambda page: page.sheet_state != "visible"):
            if rows := _rows(page):
                others = len(names) > 1 and sheet is None
                return rows, [f"Read the sheet {page.title!r} of {listing(names)}."] * others
    return {}, []


def _rows(page: Any) -> Rows:
    # The size that a sheet declares is often wrong, in either direction.
    page.reset_dimensions()
    rows, visited = {}, 0
    try:
        for number, cells in enumerate(page.iter_rows(), start=1):
            visited += len(cells) + 1
            if visited > limits.MOST_CELLS:
                break
            if any(row := [_text(cell) for cell in cells]):
                rows[number] = row
    except Exception as error:
        raise InputError(f"the sheet {page.title!r} is damaged: {error}") from None
    limits.check_shape(visited, 1)
    return rows


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and set(cell.number_format) == {"0"}:
        return f"{value:0{len(cell.number_format)}d}"
    if type(value) is float:
        return Stored(value)
    return "" if value is None else str(value).strip()
