"""From the bytes of a file to a sheet of typed cells. The content decides the format, not the name."""

import os
from collections.abc import Collection, Hashable
from dataclasses import replace
from pathlib import Path
from typing import IO

from probdom.checks import as_choice
from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.read import records, text, workbook
from probdom.tables.read.decoding import decode
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools import go, google_benchmark, hyperfine, jmh, pyperf, pytest_benchmark

Source = str | os.PathLike[str] | IO[bytes]
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
#: Each gives a sheet for a JSON document of its kind, and None for any other.
_JSON_READERS = (
    hyperfine.read,
    pytest_benchmark.read,
    pyperf.read,
    google_benchmark.read,
    jmh.read,
    go.read_events,
)


def read_bytes(source: Source) -> bytes:
    """The content of a path or a file, but never much more than the limit."""
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as file:
                return file.read(limits.MOST_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read {os.fspath(source)}: {error.strerror}. Check the path") from None
    data = source.read(limits.MOST_BYTES + 1) if hasattr(source, "read") else None
    if not isinstance(data, bytes):
        raise InputError(
            f"source must be a path or a file opened in binary mode, not {type(source).__name__}"
        )
    return data


def sheet_of_bytes(
    data: bytes,
    *,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Collection[Hashable] = (),
) -> Sheet:
    """A file's content, with its row numbers. The ``columns`` to look for choose a workbook's sheet."""
    limits.check_bytes(len(data), "the file")
    decimal = None if decimal is None else as_choice(decimal, "decimal", ".,")
    if data.startswith(_OLD_OFFICE):
        raise InputError("the file is an old XLS or a password-protected workbook; save it as XLSX or CSV")
    if data.startswith(_ZIP):
        return replace(workbook.read(data, header, sheet, columns), decimal=decimal)
    content, guesses = decode(data, encoding)
    found = _from_json(content) or go.read(content) or text.read(content, header)
    return replace(found, decimal=decimal, guesses=guesses)


def _from_json(content: str) -> Sheet | None:
    try:
        if (document := records.parse(content)) is None:
            return None
        return next(filter(None, (read(document) for read in _JSON_READERS)), None) or records.read(document)
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError, RecursionError) as error:
        problem = f"an entry has no {error}" if isinstance(error, KeyError) else error
        raise InputError(f"the JSON is not laid out as expected: {problem}. {records.REMEDY}") from None
