"""The public functions, which take and give DataFrames. Nothing behind them knows of ``attrs``."""

import os
import warnings
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from probdom.checks import as_list
from probdom.errors import InputError
from probdom.operators import Operator
from probdom.tables import limits
from probdom.tables.column import Column
from probdom.tables.formats import sheet_of_bytes
from probdom.tables.measurements import gather
from probdom.tables.ranking import Ranking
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
    free = {name: column for name, column in content.columns.items() if name not in kept}
    numeric = [name for name, column in free.items() if _becomes_numbers(content, column)]
    cells, doubts = {}, list(content.guesses)
    for name, column in content.columns.items():
        if name in numeric:
            values, guesses = content.numbers(name, numeric)
            cells[name], doubts = values.astype(np.int64) if column.whole else values, doubts + guesses
        else:
            cells[name] = column.cells.astype(str).tolist()
    table = pd.DataFrame(cells)
    broken = [column for column in free.values() if column.mostly_numbers and column.not_numbers.any()]
    stray = [column.first(column.not_numbers) for column in broken if not column.has_codes]
    for doubt in doubts + [f"{cell} is not a number, so its column stays text." for cell in stray]:
        warnings.warn(doubt, stacklevel=2)
    places = [int(column.not_numbers.argmax()) for column in broken]
    # What a DataFrame cannot hold, and rank_table needs to refuse what the command refuses.
    origin = {
        "rows": [[place, int(content.rows[place])] for place in places],
        "merged": [name for name in numeric if _merges_labels(free[name], table[name])],
    }
    table.attrs = {"notes": list(content.notes), "origin": origin}
    return table


def rank_table(
    table: pd.DataFrame,
    *,
    by: Hashable,
    minimize: Hashable | Iterable[Hashable] = (),
    maximize: Hashable | Iterable[Hashable] = (),
    operator: str | Operator = "empirical",
    threshold: float = 0.7,
) -> pd.DataFrame:
    """Rank the alternatives named in the column ``by``, from one row for each measurement.

    The result is indexed by alternative, in the table's order, and holds ``rank`` (0 is best), ``n``
    and each objective's mean. If no objective is named, every numeric column is minimized. With
    ``by=None`` each column is an alternative. Missing values are skipped, and ``attrs["notes"]``
    counts them.

    >>> table = pd.DataFrame({"server": ["old", "old", "new", "new"], "ms": [9, 11, 6, 8]})
    >>> rank_table(table, by="server", minimize="ms").to_dict("index")
    {'old': {'rank': 1, 'n': 2, 'ms': 10.0}, 'new': {'rank': 0, 'n': 2, 'ms': 7.0}}
    """
    sheet = _sheet_of_frame(table)
    if by is not None and (labels := sheet.find(by, "by")) in _origin(table).get("merged", ()):
        raise InputError(
            f"different labels in column {labels!r} became one number; read the table with text={labels!r}"
        )
    ranking = Ranking(gather(sheet, by, minimize, maximize), operator, threshold)
    result = ranking.table().rename_axis("alternative" if by is None else by)
    result.attrs["notes"] = ranking.measurements.notes + ranking.cautions()
    return result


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


def _sheet_of_frame(table: Any) -> Sheet:
    if isinstance(table, dict):
        table = pd.DataFrame({name: pd.Series(values) for name, values in table.items()})
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"table must be a DataFrame, such as read_table gives, not {type(table).__name__}")
    if table.empty:
        raise InputError("table is empty")
    if table.columns.has_duplicates:
        raise InputError(f"table has two columns named {table.columns[table.columns.duplicated()][0]!r}")
    if file_rows := dict(_origin(table).get("rows", ())):
        table = table.rename(index=file_rows)
    return Sheet({name: Column(name, cells) for name, cells in table.items()}, table.attrs.get("notes", ()))


def _origin(table: Any) -> dict[str, Any]:
    return table.attrs.get("origin", {}) if isinstance(table, pd.DataFrame) else {}


def _becomes_numbers(content: Sheet, column: Column) -> bool:
    if column.not_numbers.any() or column.has_codes:
        return False
    if column.name != content.names[0] or len(content.names) == 1 or (column.cells == "").any():
        return True
    # A first column reads like labels if every cell repeats, and one would not survive as a number.
    counts = column.cells.astype(str).value_counts()
    return not (counts.min() > 1 and counts.index.str.contains(r"^[A-Za-z/]+$|[eE]|\.[0-9]+0$").any())


def _merges_labels(column: Column, values: pd.Series) -> bool:
    distinct = values.nunique()
    return bool(distinct <= limits.MOST_ALTERNATIVES and column.cells[~column.missing].nunique() > distinct)
