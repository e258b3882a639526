"""The public functions, which take and give DataFrames. Nothing behind them knows of ``attrs``."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from probdom.checks import as_list
from probdom.errors import InputError
from probdom.operators import Operator
from probdom.tables import limits
from probdom.tables.interpret.conversion import converted
from probdom.tables.interpret.readings import Interpretation
from probdom.tables.interpret.summaries import summary_rows
from probdom.tables.names import folded
from probdom.tables.notes import Note, in_python, keywords_of
from probdom.tables.rank.doubts import OtherResults
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import Report
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.files import Source, read_bytes, sheet_of_bytes
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Layout, Roles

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
    """Read a CSV, TSV, XLSX or JSON file as people and tools really save it.

    Parameters
    ----------
    source : path or binary file
        The content decides the format, not the name. At most 50 MB.
    text : str or iterable of str, optional
        Columns to keep as typed, such as labels that look like numbers.
    header : bool, optional
        Whether the table has a header row. By default, a first row of numbers is data.
    decimal : {".", ","}, optional
        The decimal mark. By default the cells decide, and an ambiguous ``1,234`` is refused or warned of.
    encoding : str, optional
        Such as ``"cp1250"``. By default Unicode is recognized, and a Windows code page is guessed.
    sheet : str, optional
        The sheet of a workbook. By default, the first that is more than a cover.

    Returns
    -------
    pandas.DataFrame
        A column becomes numbers if each cell is a number, is empty or says n/a. Cells with units are
        converted to one unit, which ``attrs["units"]`` names. Any other column stays as typed, and so does
        one that reads like labels. ``attrs["notes"]`` says what was skipped or converted.

    Raises
    ------
    ValueError
        If the file cannot be read, is too large or is ambiguous. The message says what to do.

    Warns
    -----
    UserWarning
        If something was guessed, or if a stray word keeps a column of numbers from being converted.

    See Also
    --------
    rank_table : Rank the alternatives in the result.

    Notes
    -----
    Titles, comments and repeated headers are skipped. So are the last rows, if their values are the mean,
    median or total of the rows above. The results of benchmarking tools give a row for each run.

    Examples
    --------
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
    content = content if content.layout else _without_footer(content)
    kept = {content.find(name, "text") for name in as_list(text)}
    kept |= set(content.layout.roles.by if content.layout else ())
    free = {name: column for name, column in content.columns.items() if name not in kept}
    numeric = [name for name, column in free.items() if _becomes_numbers(content, column)]
    notes, guesses = list(content.notes), list(content.guesses)
    cells: dict[Hashable, Any] = {}
    unit_of: dict[Hashable, str] = {}
    for name, column in content.columns.items():
        try:
            read = converted(content, [name], numeric, {}) if name in numeric else None
        except InputError as error:
            if column.units is None:
                raise
            read, guesses = None, [*guesses, Note(f"{error}. Until then, the column stays text.")]
        if read is None:
            cells[name] = column.cells.astype(str).tolist()
            continue
        cells[name] = read.values[0].astype(np.int64) if column.whole else read.values[0]
        unit_of |= {name: read.unit} if read.unit else {}
        notes += read.notes
        guesses += [note for note in read.notes if not note.gist]
    table = pd.DataFrame(cells)
    broken = [column for column in free.values() if column.mostly_numbers and column.not_numbers.any()]
    stray = [c.first(c.not_numbers) for c in broken if not (c.has_codes or c.usual_unit)]
    for guess in guesses + [Note(f"{cell} is not a number, so its column stays text.") for cell in stray]:
        warnings.warn(guess.worded(in_python), stacklevel=2)
    worded = [note.worded(in_python) for note in notes]
    table.attrs = {"notes": worded, "units": unit_of, "origin": _origin_of(content, table, numeric)}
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
    ignore: Hashable | Iterable[Hashable] = (),
) -> pd.DataFrame:
    """Rank the alternatives in a table of measurements by probabilistic dominance.

    Parameters
    ----------
    table : pandas.DataFrame or dict
        A row for each measurement, or a column for each alternative. An objective may hold numbers, texts
        with units, truth values, or an ordered ``Categorical``. The table is not changed.
    by : column name, list of names, or None
        The column whose labels name the alternatives. With several, an alternative is a combination. With
        None, each column is an alternative, unless the table holds a known tool's results.
    minimize, maximize : column name or list of names, optional
        The objectives; with ``by=None``, the alternatives. By default all measurements are minimized.
    operator : str or Operator, default "empirical"
        How Pr(A > B) is estimated.
    threshold : float, default 0.7
        The threshold γ, in [0.5, 1). A is better on an objective if it wins with a probability above γ.
    within : column name or list of names, optional
        Compare only measurements that agree in these columns, such as those of one patient. An empty list
        says that there are no groups.
    where : mapping, optional
        For each column, the value or the values of the rows to keep.
    ignore : column name or list of names, optional
        Columns that play no part. No doubt is raised about them.

    Returns
    -------
    pandas.DataFrame
        Indexed by alternative, in the table's order: ``rank`` (0 is best), ``n`` and each objective's mean.
        ``attrs["notes"]`` is a list of sentences: how the table was read, the verdict, and how far to trust
        it. ``attrs["doubts"]`` has a ``{"message", "keywords"}`` for each other plausible reading that gives
        another result; pass its keywords to choose that reading.

    Raises
    ------
    ValueError
        If a column is missing, a cell is no number, or the table holds only summaries. The message says
        what to do.

    Warns
    -----
    UserWarning
        For each doubt.

    See Also
    --------
    read_table : Read a file into such a table.
    nondominated_ranks : The same ranks, from arrays.

    Notes
    -----
    A dominates B if it is better on some objective and worse on none. With groups, Pr(A > B) is the mean of
    its values inside the groups. The ranks rest on the estimates alone. The verdict in the notes also tests
    Pr(A > B) = ½ for each pair and objective with Holm's correction [1]_, and names no winner whose lead
    chance could explain.

    References
    ----------
    .. [1] S. Holm, "A simple sequentially rejective multiple test procedure", Scandinavian Journal of
       Statistics 6(2), 65–70, 1979.

    Examples
    --------
    >>> table = pd.DataFrame({"server": ["old", "old", "new", "new"], "ms": [9, 11, 6, 8]})
    >>> ranks = rank_table(table, by="server", minimize="ms")
    >>> ranks.to_dict("index")
    {'old': {'rank': 1, 'n': 2, 'ms': 10.0}, 'new': {'rank': 0, 'n': 2, 'ms': 7.0}}
    >>> ranks.attrs["doubts"]
    []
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
        raise InputError("where has a column without a value to keep. Give it one, or leave it out")
    groups = None if within is None else columns(within)
    roles = Roles(columns(by), columns(minimize), columns(maximize), groups, kept, columns(ignore))
    reading = Interpretation(_with_typed_labels(sheet, roles, _origin(table)), roles)
    report = Report(Ranking(reading.dataset, operator, threshold), OtherResults(reading, operator))
    result = report.ranking.table()
    if len(roles.by) == result.index.nlevels:
        result = result.rename_axis(index=list(roles.by))
    doubts = [
        {"message": report.describe_doubt(doubt, in_python), "keywords": keywords_of(doubt.options)}
        for doubt in report.doubts
    ]
    for doubt in doubts:
        warnings.warn(str(doubt["message"]), stacklevel=2)
    remarks = [note.worded(in_python) for note in report.notes()]
    notes = [report.reading(), *report.headline(in_python), *remarks, *report.cautions(), *report.details()]
    result.attrs = {"notes": notes, "doubts": doubts}
    return result


def _without_footer(content: Sheet) -> Sheet:
    found, notes = summary_rows(content, Roles())
    is_footer = found.any() and found[found.argmax() :].all()
    return content.take(~found, *notes[:1]) if is_footer else content


def _sheet_of_frame(table: Any) -> Sheet:
    if isinstance(table, dict):
        table = pd.DataFrame({name: pd.Series(values) for name, values in table.items()})
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"table must be a DataFrame, such as read_table gives, not {type(table).__name__}")
    if table.empty:
        raise InputError("table is empty. It needs a row for each measurement")
    origin, unit_of = _origin(table), table.attrs.get("units", {})
    if file_rows := dict(origin.get("rows", ())):
        table = table.rename(index=file_rows)
    reading, columns = dict(origin.get("reading", {})), {}
    for place, (title, cells) in enumerate(table.items(), start=1):
        if (name := f"{title} ({place})" if title in columns else title) is not title:
            reading["namesakes"] = {**reading.get("namesakes", {}), name: title}
        columns[name] = Column(name, cells, unit_of.get(name, ""))
    # A file format may have stored the layout as nested lists.
    layout = origin.get("layout") and Layout(Roles(*origin["layout"][0]), *origin["layout"][1:])
    return Sheet(columns, [Note(text) for text in table.attrs.get("notes", ())], layout=layout, **reading)


def _with_typed_labels(sheet: Sheet, roles: Roles, origin: dict[str, Any]) -> Sheet:
    """The sheet with the file's own labels in the columns that `read_table` took for numbers."""
    columns = dict(sheet.columns)
    for name in (name for name in columns if folded(name) in map(folded, roles.labeling)):
        if name in origin.get("merged", ()):
            raise InputError(
                f"different labels in column {name!r} became one number; read the table with text={name!r}"
            )
        if typed := dict(origin.get("typed", {}).get(name, ())):
            columns[name] = Column(name, _as_typed(columns[name].cells, typed))
    return replace(sheet, columns=columns)


def _as_typed(cells: pd.Series, typed: dict[Any, Any]) -> pd.Series:
    return pd.Series([typed.get(cell, cell) for cell in cells], cells.index, object)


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
            "namesakes": dict(content.namesakes),
            "outer": list(content.outer),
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
