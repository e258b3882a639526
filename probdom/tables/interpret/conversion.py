"""Bringing columns into one unit, wherever the table has its units: in cells, a column, or the header."""

import re
from collections.abc import Collection, Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.tables.names import NUMBERING, UNIT, named_like, quoted, words
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.numbers import TEXT, is_number
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles

_NAMED_LIKE = {
    "time": "(run ?)?time|duration|latency|elapsed|wall|real|user|sys",
    "size": "size|mem(ory)?|rss|heap",
}


class Converted(NamedTuple):
    """``[column, row]``, all in one unit."""

    values: Floats
    unit: str
    guesses: list[str]
    notes: list[str]


def converted(
    sheet: Sheet, names: list[Hashable], beside: list[Hashable], unit_columns: dict[Hashable, Column]
) -> Converted:
    """Columns that are compared with one another. ``beside`` are all that are read as numbers."""
    numbers, guessed = zip(*(sheet.numbers(name, beside) for name in names), strict=True)
    values, guesses, n = np.array(numbers), [guess for own in guessed for guess in own], len(sheet.rows)
    titled = _header_units(sheet, names)
    if not titled and all(sheet.columns[name].units is None and name not in unit_columns for name in names):
        return Converted(values, "", guesses, [])
    typed = []
    for name in names:
        own = pd.Series([titled.get(name, "")] * n, dtype=TEXT)
        if name in unit_columns:
            own = unit_columns[name].cells.astype(TEXT).fillna("").str.strip().reset_index(drop=True)
        if (in_cells := sheet.columns[name].units) is not None:
            own = own.mask(in_cells.to_numpy() != "", in_cells.to_numpy())
        typed.append(own)

    def cell(place: int) -> str:
        name, row = names[place // n], place % n
        given = f" {unit_columns[name].cells.iloc[row]}" if name in unit_columns else ""
        return sheet.columns[name].cell(row) + given.rstrip()

    unit_column = unit_columns.get(names[0])
    remedy = ". If the columns are objectives, name the alternatives with --by" * bool(titled)
    remedy = ". If the rows hold different quantities, keep one with --where" if unit_column else remedy
    flat, unit, changed = units.in_one_unit(values.ravel(), pd.concat(typed), cell, remedy)
    unit = {units.CLOCK: "s", units.TRUTH: ""}.get(unit, unit)
    source = f", by the units in {unit_column.name!r}" if unit_column else ""
    notes = [f"Converted {quoted(names, 4)} to {unit}{source}."] if changed else []
    return Converted(flat.reshape(values.shape), unit, guesses, notes)


def find_unit_columns(sheet: Sheet, design: Roles, measured: Collection[Hashable]) -> dict[Hashable, Column]:
    """For each measured column that has one, the column that holds its units."""
    found: dict[Hashable, Column] = {}
    for name, column in sheet.columns.items():
        if name not in measured and name not in design.by and holds_units(column):
            served = _served_by(column, sheet, design, measured) if design.by else measured
            found |= {other: column for other in served if other in measured}
    return found


def holds_units(column: Column) -> bool:
    """Whether a column's labels are units."""
    labels = [] if column.mostly_numbers or len(column.labels.names) > 30 else column.labels.names
    known = [units.unit_of(str(label)) is not None for label in labels]
    if named_like(UNIT, column.name):
        return any(known)
    # S, M and G are more often labels than units.
    return all(known) and any(len(str(label)) > 1 for label in labels)


def _served_by(column: Column, sheet: Sheet, design: Roles, measured: Collection[Hashable]) -> list[Hashable]:
    """The columns named with time, for ``time_unit``; else those named like its kind; else the nearest."""
    numeric = [name for name, own in sheet.columns.items() if name in measured or _is_measured(own, design)]
    match = named_like(UNIT, column.name)
    subject = re.escape(match[1] or match[2] or "") if match else ""
    for hint in filter(None, (subject, _NAMED_LIKE.get(units.kind_of(str(column.labels.names[0]))))):
        if named := [name for name in numeric if re.search(rf"\b({hint})\b", words(name))]:
            return named
    place = sheet.names.index(column.name)
    return [name for name in [*reversed(sheet.names[:place]), *sheet.names[place:]] if name in numeric][:1]


def _is_measured(column: Column, design: Roles) -> bool:
    labels = named_like(NUMBERING, column.name) or column.name in design.labeling
    return column.mostly_numbers and not labels and not (column.whole and column.repeats)


def _header_units(sheet: Sheet, names: list[Hashable]) -> dict[Hashable, str]:
    """The units in ``old (ms)``, ``old_ms`` or a row of units, if each of several columns has one."""
    found = {}
    for name in names:
        title = sheet.unit_row.get(name, str(name))
        before, _, last = title.replace("_", " ").rpartition(" ")
        if (match := re.search(r"[(\[]([\w/]+)[)\]]$", title)) and units.unit_of(match[1]):
            found[name] = match[1]
        # The g of plan_g is hardly a unit, and the KB of cache 64 KB belongs to the 64.
        elif units.kind_of(last) in _NAMED_LIKE and before and not is_number(before.split(" ")[-1]):
            found[name] = last
    return found if len(found) == len(names) > 1 and max(map(len, found.values())) > 1 else {}
