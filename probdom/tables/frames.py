"""The public functions, which take and give DataFrames. Nothing behind them knows of ``attrs``."""

import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from probdom.checks import as_list
from probdom.errors import InputError
from probdom.operators import Operator
from probdom.tables import limits
from probdom.tables.interpret.conversion import converted
from probdom.tables.interpret.dataset import gather
from probdom.tables.names import folded
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import Report
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.files import sheet_of_bytes
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Layout, Roles

Source = str | os.PathLike[str] | IO[bytes]
# pandas copies ``attrs`` in every operation, so they must stay small.
_MOST_TYPED = 50


def read_table(
    source: Source,
    *,
    text: str | Iterable[str] = (),
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV, XLSX or JSON file as people and tools really save it, from a path or a binary file.

    A column becomes numbers if every cell is one, or is empty or n/a. Those with units are converted to
    one, which ``attrs["units"]`` names. Any other column stays as typed; so do those named in ``text``,
    and those that read like labels. The other keywords settle what a file can leave open: whether it has
    a ``header``, its ``decimal`` mark, its ``encoding``, and which ``sheet`` of a workbook is meant.
    A guess or a stray word gives a warning. ``attrs["notes"]`` says what was skipped.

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
    kept |= set(content.layout.design.by if content.layout else ())
    free = {name: column for name, column in content.columns.items() if name not in kept}
    numeric = [name for name, column in free.items() if _becomes_numbers(content, column)]
    notes, doubts = list(content.notes), list(content.guesses)
    cells: dict[Hashable, Any] = {}
    unit_of: dict[Hashable, str] = {}
    for name, column in content.columns.items():
        try:
            read = converted(content, [name], numeric, {}) if name in numeric else None
        except InputError as error:
            if column.units is None:
                raise
            read, doubts = None, [*doubts, f"{error}. Its column stays text."]
        if read is None:
            cells[name] = column.cells.astype(str).tolist()
            continue
        cells[name] = read.values[0].astype(np.int64) if column.whole else read.values[0]
        unit_of |= {name: read.unit} if read.unit else {}
        notes, doubts = notes + read.notes, doubts + read.guesses
    table = pd.DataFrame(cells)
    broken = [column for column in free.values() if column.mostly_numbers and column.not_numbers.any()]
    stray = [c.first(c.not_numbers) for c in broken if not (c.has_codes or c.usual_unit)]
    for doubt in doubts + [f"{cell} is not a number, so its column stays text." for cell in stray]:
        warnings.warn(doubt, stacklevel=2)
    table.attrs = {"notes": notes, "units": unit_of, "origin": _origin_of(content, table, numeric)}
    return table


def rank_table(
    table: pd.DataFrame,
    *,
    by: Hashable | Iterable[Hashable],
    minimize: Hashable | Iterable[Hashable] = (),
    maximize: Hashable | Iterable[Hashable] = (),
    operator: str | Operator = "empirical",
    threshold: float = 0.7,
    within: Hashable | Iterable[Hashable] = None,
    where: Mapping[Hashable, Any] | None = None,
) -> pd.DataFrame:
    """Rank the alternatives named in the column or columns ``by``, from one row for each measurement.

    The result is indexed by alternative, in the table's order, and holds ``rank`` (0 is best), ``n``
    and each objective's mean. If no objective is named, every column of measurements is minimized. With
    ``by=None`` each column is an alternative, unless the table holds a known tool's results. Dataset
    are compared only ``within`` the groups that those columns form. ``where`` maps a column to the value,
    or the values, of the rows to keep. ``attrs["notes"]`` says what was chosen, skipped or pooled, and
    how far to trust the ranks.

    >>> table = pd.DataFrame({"server": ["old", "old", "new", "new"], "ms": [9, 11, 6, 8]})
    >>> rank_table(table, by="server", minimize="ms").to_dict("index")
    {'old': {'rank': 1, 'n': 2, 'ms': 10.0}, 'new': {'rank': 0, 'n': 2, 'ms': 7.0}}
    """
    sheet = _sheet_of_frame(table)
    if not isinstance(where, Mapping | None):
        raise InputError(f"where must map columns to values, as in {{'size': 'large'}}, not {where!r}")

    def columns(names: Any) -> list[Hashable]:
        if isinstance(names, tuple) and names in sheet.names:
            return [names]
        return [] if names is None else as_list(names)

    kept = [(name, value) for name, values in (where or {}).items() for value in as_list(values)]
    if len({name for name, _ in kept}) < len(where or {}):
        raise InputError("where has a column without a value to keep")
    groups = None if within is None else columns(within)
    design = Roles(columns(by), columns(minimize), columns(maximize), groups, kept)
    sheet = _with_typed_labels(sheet, design, _origin(table))
    findings = Report(Ranking(gather(sheet, design), operator, threshold))
    result = findings.ranking.table()
    if len(design.by) == result.index.nlevels:
        result = result.rename_axis(index=list(design.by))
    result.attrs["notes"] = [*findings.notes(), *findings.cautions(), *findings.details()]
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
    origin, unit_of = _origin(table), table.attrs.get("units", {})
    if file_rows := dict(origin.get("rows", ())):
        table = table.rename(index=file_rows)
    columns = {name: Column(name, cells, unit_of.get(name, "")) for name, cells in table.items()}
    layout = origin.get("layout") and Layout(Roles(*origin["layout"][0]), *origin["layout"][1:])
    return Sheet(columns, table.attrs.get("notes", ()), layout=layout, **origin.get("reading", {}))


def _with_typed_labels(sheet: Sheet, design: Roles, origin: dict[str, Any]) -> Sheet:
    """The sheet with the file's own labels in the columns that `read_table` took for numbers."""
    columns = dict(sheet.columns)
    for name in (name for name in columns if folded(name) in map(folded, design.labeling)):
        if name in origin.get("merged", ()):
            raise InputError(
                f"different labels in column {name!r} became one number; read the table with text={name!r}"
            )
        if typed := dict(origin.get("typed", {}).get(name, ())):
            columns[name] = Column(name, columns[name].cells.astype(object).replace(typed))
    return replace(sheet, columns=columns)


def _origin_of(content: Sheet, table: pd.DataFrame, numeric: list[Hashable]) -> dict[str, Any]:
    """What the command knows of a file and a DataFrame cannot hold, as plain data."""
    odd = [column.odd_place for name, column in content.columns.items() if column.mostly_numbers]
    return {
        "rows": [[place, int(content.rows[place])] for place in odd if place is not None],
        "merged": [name for name in numeric if _merges_labels(content.columns[name], table[name])],
        # 4 KB became a number, but may yet be named as a label.
        "typed": {
            name: list(dict(zip(table[name].tolist(), column.cells.tolist(), strict=True)).items())
            for name, column in content.columns.items()
            if name in numeric and column.units is not None and len(column.labels.names) <= _MOST_TYPED
        },
        "layout": content.layout,
        "reading": {
            "separator": content.separator,
            "decimal": content.decimal,
            "unnamed": list(content.unnamed),
            "unit_row": dict(content.unit_row),
        },
    }


def _origin(table: Any) -> dict[str, Any]:
    return table.attrs.get("origin", {}) if isinstance(table, pd.DataFrame) else {}


def _becomes_numbers(content: Sheet, column: Column) -> bool:
    if column.not_numbers.any() or column.has_codes:
        return False
    if column.units is not None:
        times_of_day = column.matches("[0-2][0-9]:.*").all() and column.cells.is_monotonic_increasing
        first = column.name == content.names[0] and not all(
            c.mostly_numbers for c in content.columns.values()
        )
        return not (column.repeats or column.usual_unit == units.TRUTH or times_of_day or first)
    if column.name != content.names[0] or len(content.names) == 1 or (column.cells == "").any():
        return True
    # A first column reads like labels if every cell repeats, and one would not survive as a number.
    counts = column.cells.astype(str).value_counts()
    return not (counts.min() > 1 and counts.index.str.contains(r"^[A-Za-z/]+$|[eE]|\.[0-9]+0$").any())


def _merges_labels(column: Column, values: pd.Series) -> bool:
    distinct = values.nunique()
    return bool(distinct <= limits.MOST_ALTERNATIVES and column.cells[~column.missing].nunique() > distinct)
