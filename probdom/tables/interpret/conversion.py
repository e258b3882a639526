"""Turning columns into numbers of one unit. Units may stand in the cells, in a column, or in the header."""

from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.tables.interpret.columns import alternative_columns, holds_units, is_bookkeeping
from probdom.tables.names import folded, quoted
from probdom.tables.notes import Note, TableError, routine
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.numbers import TEXT
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles


class Numbers(NamedTuple):
    """``values[column, row]``, all in one unit."""

    values: Floats
    unit: str
    notes: list[Note]


def converted(
    sheet: Sheet, names: list[Hashable], beside: list[Hashable], unit_columns: dict[Hashable, Column]
) -> Numbers:
    """Columns that are compared with one another. ``beside`` are all that are read as numbers."""
    numbers, guessed = zip(*(sheet.numbers(name, beside) for name in names), strict=True)
    values, notes, n = np.array(numbers), [guess for own in guessed for guess in own][:2], len(sheet.rows)
    titled = units.units_in_titles({name: sheet.title(name) for name in names})
    bare = [name for name in names if sheet.columns[name].units is None and name not in unit_columns]
    if titled and (lacking := [name for name in bare if name not in titled]):
        is_one_kind = len(set(map(units.kind_of, titled.values()))) == 1
        assumed = next(iter(titled.values())) * is_one_kind
        how = f"were taken to be in {assumed}" if assumed else "were compared as they stand"
        notes.append(
            Note(f"A unit is given only for {quoted(titled, 4)}. The values of {quoted(lacking, 4)} {how}.")
        )
        titled = titled | dict.fromkeys(lacking, assumed) if assumed else {}
    if bare == names and len(titled) < 2:
        return Numbers(values, "", notes)
    typed = []
    for name in names:
        own = pd.Series([titled.get(name, "")] * n, dtype=TEXT)
        if name in unit_columns:
            own = unit_columns[name].cells.astype(TEXT).fillna("").str.strip().reset_index(drop=True)
        if (in_cells := sheet.columns[name].units) is not None:
            own = own.mask(in_cells.to_numpy() != "", in_cells.to_numpy())
        typed.append(own)
    unit_column = unit_columns.get(names[0])
    try:
        result = units.in_one_unit(values.ravel(), pd.concat(typed))
    except units.Mismatch as odd:
        cell = sheet.columns[names[odd.place // n]].cell(odd.place % n)
        problem = odd.describe(f"{cell} {odd.own}".rstrip() if unit_column else cell)
        if unit_column:
            raise TableError(problem, "To keep one quantity", where=[(unit_column.name, odd.usual)]) from None
        if len(names) > 1 and (by := alternative_columns(sheet)[:1]):
            raise TableError(problem, "If the columns are objectives", by=by) from None
        raise InputError(f"{problem}. Give all the values units of one kind") from None
    for symbol, meaning in result.meanings:
        notes.append(Note(f"In {quoted(names, 4)}, {symbol!r} is ambiguous. It was read as {meaning}."))
    notes += [routine(f"Converted {quoted(names, 4)} to {result.unit}.")] * result.changed
    return Numbers(result.values.reshape(values.shape), result.unit, notes)


def find_unit_columns(sheet: Sheet, roles: Roles, measured: Collection[Hashable]) -> dict[Hashable, Column]:
    """For each measured column that has one, the column that holds its units: by name, or the nearest."""
    found: dict[Hashable, Column] = {}
    for place, (name, column) in enumerate(sheet.columns.items()):
        if name not in [*measured, *roles.by, *roles.ignore] and holds_units(column):
            nearest = [
                other
                for other in [*reversed(sheet.names[:place]), *sheet.names[place:]]
                if other in measured or (other not in roles.labeling and _may_have_unit(sheet.columns[other]))
            ]
            served = units.columns_with_unit(name, str(column.labels.names[0]), nearest) or nearest[:1]
            found |= {other: column for other in measured if other in served or not roles.by}
    return found


def with_categories(sheet: Sheet, roles: Roles) -> Sheet:
    """The sheet with each ordered category replaced by its place in the order, counted from 1."""
    columns = dict(sheet.columns)
    for name, column in sheet.columns.items():
        order = [folded(label) for label in column.categories or roles.order]
        if not order or name in [*roles.labeling, *roles.ignore] or (roles.named and name not in roles.named):
            continue
        if len(set(order)) < len(order):
            raise InputError("order: a category stands twice. Name each once, from the lowest to the highest")
        places = {label: place for place, label in enumerate(order, start=1)}
        codes, labels = column.labels
        values = np.array([*(places.get(folded(label), np.nan) for label in labels), np.nan])[codes]
        unknown = np.isnan(values) & ~column.missing
        if unknown.sum() < (~np.isnan(values)).sum() or (roles.named and not column.mostly_numbers):
            if unknown.any():
                raise InputError(f"{column.first(unknown)} is not in the order. Add it, or empty the cell")
            columns[name] = Column(name, pd.Series(values, sheet.rows), units.CATEGORY)
    if roles.order and columns == sheet.columns:
        raise InputError(f"order: no objective holds {quoted(roles.order, 4)}. Spell them as the table does")
    return replace(sheet, columns=columns)


def _may_have_unit(column: Column) -> bool:
    return column.mostly_numbers and not is_bookkeeping(column) and not (column.whole and column.repeats)
