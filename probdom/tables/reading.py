"""Opening a user's file."""

import os
import warnings
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd

from probdom.arrays import Floats, Ints
from probdom.checks import as_list
from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.numbers import Column
from probdom.tables.parsing import sheet_of_bytes
from probdom.tables.sheet import Sheet

Source = str | os.PathLike[str] | IO[bytes]


def read_table(
    source: Source,
    *,
    text: str | Iterable[str] = (),
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV or XLSX file as people really save it, from a path or a binary file.

    A column becomes numbers if every cell is one, or is empty or n/a. Any other stays as typed; so do
    those named in ``text``, and those that read like labels. The other keywords settle what a file
    can leave open: whether it has a ``header``, its ``decimal`` mark, its ``encoding``, and which
    ``sheet`` of a workbook is meant. A guess or a stray word gives a warning. ``attrs["notes"]``
    says what was skipped.

    >>> import io
    >>> read_table(io.BytesIO(b"Trial\\nunit;time\\n007;1,5\\nNA;n/a")).to_dict("list")
    {'unit': ['007', 'NA'], 'time': [1.5, nan]}
    """
    for argument, value in (("encoding", encoding), ("sheet", sheet)):
        if not isinstance(value, str | None):
            raise InputError(f"{argument} must be a name, not {value!r}")
    content = sheet_of_bytes(
        read_bytes(source), header=header, decimal=decimal, encoding=encoding, sheet=sheet
    )
    kept = {content.find(name, "text") for name in as_list(text)}
    columns = {name: column for name in content.names if (column := content.typed(name))}
    numeric = [name for name in columns if name not in kept and _becomes_numbers(content, columns[name])]
    table = pd.DataFrame(
        {
            name: _numbers(content, name, numeric) if name in numeric else column.cells.tolist()
            for name, column in columns.items()
        }
    )
    broken = [
        c for name, c in columns.items() if name not in kept and c.mostly_numbers and c.not_numbers.any()
    ]
    doubts = [
        f"{c.first(c.not_numbers)} is not a number, so its column stays text."
        for c in broken
        if not c.has_codes
    ]
    for doubt in [*content.guesses.values(), *doubts]:
        warnings.warn(doubt, stacklevel=2)
    places = [int(column.not_numbers.argmax()) for column in broken]
    # For rank_table, which would otherwise know less than the command does.
    table.attrs["file_rows"] = {str(place): int(content.cells.index[place]) for place in places}
    table.attrs["merged"] = [name for name in numeric if _merges_labels(columns[name], table[name])]
    table.attrs["notes"] = content.notes
    return table


def read_bytes(source: Source) -> bytes:
    """The content of a path or a file, but never much more than the limit."""
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as file:
                return file.read(limits.MOST_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read {os.fspath(source)}: {error.strerror}") from None
    data = source.read(limits.MOST_BYTES + 1) if hasattr(source, "read") else None
    if not isinstance(data, bytes):
        raise InputError(
            f"source must be a path or a file opened in binary mode, not {type(source).__name__}"
        )
    return data


def _numbers(content: Sheet, name: Hashable, numeric: list[Hashable]) -> Floats | Ints:
    values = content.numbers(name, numeric)
    return values.astype(np.int64) if content.cells[name].str.fullmatch("-?[0-9]{1,15}").all() else values


def _becomes_numbers(content: Sheet, column: Column) -> bool:
    if column.not_numbers.any() or column.has_codes:
        return False
    if column.name != content.names[0] or len(content.names) == 1 or (column.cells == "").any():
        return True
    # A first column reads like labels if every cell repeats, and one would not survive as a number.
    counts = column.cells.value_counts()
    return not (counts.min() > 1 and counts.index.str.contains(r"^[A-Za-z/]+$|[eE]|\.[0-9]+0$").any())


def _merges_labels(column: Column, values: pd.Series) -> bool:
    distinct = values.nunique()
    return bool(distinct <= limits.MOST_ALTERNATIVES and column.cells[~column.missing].nunique() > distinct)
