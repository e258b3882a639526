"""An XLSX workbook."""

import io
import warnings
import zipfile
from typing import Any

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.formats.grid import keep_data, sheet_of_rows
from probdom.tables.formats.header import Rows, find_head
from probdom.tables.sheet import Sheet
from probdom.text import listing


def read(data: bytes, header: bool | None, sheet: str | None) -> Sheet:
    """The table on the named sheet, or on the first with content."""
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
                chosen = [f"Read the sheet {page.title!r} of {listing(names)}."] * (len(wanted) > 1)
                head = find_head(rows, header, every_cell_filled=False)
                rows, notes = keep_data(rows, head)
                return sheet_of_rows(rows, head.names, chosen + notes)
    raise InputError("the table is empty")


def _rows(page: Any) -> Rows:
    # The size that a sheet declares is often wrong, in either direction.
    page.reset_dimensions()
    rows, visited = {}, 0
    try:
        for number, cells in enumerate(page.iter_rows(), start=1):
            visited += len(cells) + 1
            if visited > limits.MOST_CELLS:
                break
            row = [_value(cell) for cell in cells]
            if any(value != "" for value in row):
                rows[number] = row
    except Exception as error:
        raise InputError(f"the sheet {page.title!r} is damaged: {error}") from None
    limits.check_shape(visited, 1)
    return rows


def _value(cell: Any) -> str | float:
    value = cell.value
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and cell.number_format.startswith("00") and set(cell.number_format) == {"0"}:
        return f"{value:0{len(cell.number_format)}d}"
    if type(value) in (int, float):
        return value
    return "" if value is None else str(value).strip()
