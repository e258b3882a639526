"""Opening a user's file."""

import os
import warnings
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from probdom.tables import limits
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
    ``sheet`` of a workbook is meant. A guess gives a warning. ``attrs["notes"]`` says what was skipped.

    >>> import io
    >>> read_table(io.BytesIO(b"Trial\\nunit;time\\n007;1,5\\nNA;n/a")).to_dict("list")
    {'unit': ['007', 'NA'], 'time': [1.5, nan]}
    """
    content = sheet_of_bytes(
        read_bytes(source), header=header, decimal=decimal, encoding=encoding, sheet=sheet
    )
    kept = {content.find(name, "text") for name in ([text] if isinstance(text, str) else text)}
    table = pd.DataFrame({name: _converted(content, name, name in kept) for name in content.names})
    for guess in content.guesses.values():
        warnings.warn(guess, stacklevel=2)
    empty = {name: int(column.isna().sum()) for name, column in table.items() if column.hasnans}
    table.attrs["notes"] = content.notes + [
        f"Column {name!r}: {n:,} empty or n/a." for name, n in empty.items()
    ]
    return table


def read_bytes(source: Source) -> bytes:
    """The content of a path or a file, but never much more than the limit."""
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).open("rb") as file:
                return file.read(limits.MOST_BYTES + 1)
        except OSError as error:
            raise ValueError(f"cannot read {os.fspath(source)}: {error.strerror}") from None
    data = source.read(limits.MOST_BYTES + 1) if hasattr(source, "read") else None
    if not isinstance(data, bytes):
        raise ValueError(
            f"source must be a path or a file opened in binary mode, not {type(source).__name__}"
        )
    return data


def _converted(content: Sheet, name: Hashable, as_text: bool) -> Any:
    column = content.typed(name)
    assert column is not None
    if as_text or column.not_numbers.any() or column.has_codes or _reads_like_labels(content, name):
        return column.cells.tolist()
    values = content.numbers(name)
    whole = column.cells.str.fullmatch("-?[0-9]{1,15}").all()
    return values.astype(np.int64) if whole else values


def _reads_like_labels(content: Sheet, name: Hashable) -> bool:
    """The first of several columns, in which every cell repeats and one would not survive as a number."""
    cells = content.cells[name]
    if name != content.names[0] or len(content.names) == 1 or (cells == "").any():
        return False
    counts = cells.value_counts()
    lossy = counts.index.str.contains(r"^[A-Za-z/]+$|[eE]|\.[0-9]+0$")
    return bool(counts.min() > 1 and lossy.any())
