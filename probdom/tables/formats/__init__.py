"""From the bytes of a file to a sheet of typed cells. The content decides the format, not the name."""

from dataclasses import replace

from probdom.checks import as_choice
from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.formats import text, workbook
from probdom.tables.formats.decoding import decode
from probdom.tables.sheet import Sheet

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def sheet_of_bytes(
    data: bytes,
    *,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Sheet:
    """A file's content as a sheet whose rows have the file's row numbers."""
    limits.check_bytes(len(data), "the file")
    decimal = None if decimal is None else as_choice(decimal, "decimal", ".,")
    if data.startswith(_OLD_OFFICE):
        raise InputError("the file is an old XLS or a password-protected workbook; save it as XLSX or CSV")
    if data.startswith(_ZIP):
        return replace(workbook.read(data, header, sheet), decimal=decimal)
    content, guesses = decode(data, encoding)
    return replace(text.read(content, header), decimal=decimal, guesses=guesses)
