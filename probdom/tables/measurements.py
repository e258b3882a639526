"""From a sheet's columns to the samples of each alternative."""

import re
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints
from probdom.errors import InputError
from probdom.tables import limits, roles, summaries, units
from probdom.tables.choosing import completed, lookalikes, selected
from probdom.tables.column import Column
from probdom.tables.design import Design
from probdom.tables.numbers import TEXT
from probdom.tables.sheet import Sheet, quoted
from probdom.text import counted, listing

WIDE_OBJECTIVE = "value"


class Measurements(NamedTuple):
    """``rows[i]`` is ``[measurement, objective]`` for alternative i, NaN where a cell was empty."""

    alternatives: pd.Index
    objectives: list[Hashable]
    units: list[str]
    maximize: Bools
    rows: list[Floats]
    notes: list[str]
    #: The rows that count, the design that was used, and where in the sheet each of ``rows[i]`` stands.
    sheet: Sheet
    design: Design
    places: list[Ints]
    #: The columns that have no part in the design.
    unused: list[Hashable]

    def samples(self, objective: int) -> list[Floats]:
        """Each alternative's values of one objective."""
        return [own[~np.isnan(own[:, objective]), objective] for own in self.rows]

    def beside(self, objective: int, entries: Ints) -> list[Ints]:
        """For each value of `samples`, what ``entries`` has in its row of the sheet."""
        pairs = zip(self.rows, self.places, strict=True)
        return [entries[places[~np.isnan(own[:, objective])]] for own, places in pairs]

    @property
    def has_gaps(self) -> bool:
        """Whether a skipped cell has put the alternatives' rows out of step."""
        if self.design.by:
            return sum(map(len, self.rows)) < len(self.sheet.rows) or any(
                np.isnan(r).any() for r in self.rows
            )
        return any(not np.array_equal(own, self.places[0]) for own in self.places)


def gather(sheet: Sheet, asked: Design) -> Measurements:
    """The rows of each alternative; or, without ``asked.by``, each numeric column as an alternative.

    If no column is named to minimize or maximize, all that hold measurements are minimized.
    """
    sheet, design, chosen = completed(sheet, asked)
    chosen += lookalikes(sheet, design)
    sheet = _in_groups(summaries.without_aggregates(selected(sheet, design), design), design)
    summaries.check_cells(sheet, design)
    columns, left_out = (design.named, []) if design.named else roles.measured_columns(sheet, design)
    codes = sheet.combinations(design.by)
    summaries.check_columns(sheet, design, columns, once=codes.max() + 1 == len(codes))
    if not design.by and design.minimize and design.maximize:
        raise InputError(
            "without a column to group by, the columns are alternatives: minimize or maximize all"
        )
    if design.by and len(columns) > limits.MOST_OBJECTIVES:
        raise InputError(f"there are {len(columns)} objectives; the limit is {limits.MOST_OBJECTIVES}")
    if (count := codes.max() + 1 if design.by else len(columns)) > limits.MOST_ALTERNATIVES:
        raise InputError(f"there are {count:,} alternatives; the limit is {limits.MOST_ALTERNATIVES:,}")

    unit_columns = roles.unit_columns(sheet, design, columns)
    together = [[name] for name in columns] if design.by else [columns]
    read = [in_one_unit(sheet, names, columns, unit_columns) for names in together]
    values = np.concatenate([part.values for part in read]).T
    guesses = [*sheet.guesses, *(guess for part in read for guess in part.guesses)]
    notes = [*chosen, *sheet.notes, *guesses[:3], *left_out, *(note for part in read for note in part.notes)]
    notes += _skipped(columns, np.isnan(values).sum(axis=0).tolist())
    if design.by:
        alternatives, places = _by_alternative(sheet, design.by, codes, ~np.isnan(values).all(axis=1))
        objectives, rows = columns, [values[own] for own in places]
        maximize = np.array([name in design.maximize for name in columns])
    else:
        alternatives = pd.Index(columns, name="alternative", tupleize_cols=False)
        places = [np.flatnonzero(~np.isnan(own)) for own in values.T]
        objectives, rows = [WIDE_OBJECTIVE], [values[own, i, None] for i, own in enumerate(places)]
        maximize = np.array([bool(design.maximize)])
    for name, own in zip(alternatives, rows, strict=True):
        if (lacking := np.isnan(own).all(axis=0)).any():
            raise InputError(f"alternative {name!r} has no measurement of {objectives[lacking.argmax()]!r}")
    used = {*columns, *design.labeling, *(column.name for column in unit_columns.values())}
    # A filter that keeps several labels leaves them pooled.
    unused = [name for name in sheet.names if name not in used - {name for name, _ in design.where}]
    unused = [name for name in unused if name not in [*columns, *design.by, *(design.within or ())]]
    unit_names = [part.unit for part in read]
    return Measurements(
        alternatives, objectives, unit_names, maximize, rows, notes, sheet, design, places, unused
    )


class Converted(NamedTuple):
    """``[column, row]``, all in one unit."""

    values: Floats
    unit: str
    guesses: list[str]
    notes: list[str]


def in_one_unit(
    sheet: Sheet, names: list[Hashable], beside: list[Hashable], unit_columns: dict[Hashable, Column]
) -> Converted:
    """Columns that are compared with one another. ``beside`` are all that are read as numbers."""
    numbers, guessed = zip(*(sheet.numbers(name, beside) for name in names), strict=True)
    values, guesses, n = np.array(numbers), [guess for own in guessed for guess in own], len(sheet.rows)
    titled = [match[1] for name in names if (match := re.search(r"[(\[](\w+)[)\]]$", str(name)))]
    if len(titled) < max(len(names), 2) or not all(map(units.unit_of, titled)) or max(map(len, titled)) < 2:
        titled = [""] * len(names)
    if not any(titled) and all(
        sheet.columns[name].units is None and name not in unit_columns for name in names
    ):
        return Converted(values, "", guesses, [])
    typed = []
    for name, title in zip(names, titled, strict=True):
        own = pd.Series([title] * n, dtype=TEXT)
        if name in unit_columns:
            own = unit_columns[name].cells.astype(TEXT).fillna("").str.strip().reset_index(drop=True)
        if (in_cells := sheet.columns[name].units) is not None:
            own = own.mask(in_cells.to_numpy() != "", in_cells.to_numpy())
        typed.append(own)

    def cell(place: int) -> str:
        name, row = names[place // n], place % n
        given = f" {unit_columns[name].cells.iloc[row]}" if name in unit_columns else ""
        return sheet.columns[name].cell(row) + given.rstrip()

    converted, unit, changed = units.in_one_unit(values.ravel(), pd.concat(typed), cell)
    unit = "s" if unit == units.CLOCK else unit
    source = f", by the units in {unit_columns[names[0]].name!r}" if names[0] in unit_columns else ""
    notes = [f"Converted {quoted(names, 4)} to {unit}{source}."] if changed else []
    return Converted(converted.reshape(values.shape), "" if unit == units.TRUTH else unit, guesses, notes)


def labels_of(sheet: Sheet, names: Sequence[Hashable], codes: Ints) -> pd.Index:
    """The labels of the combinations that ``codes`` numbers."""
    firsts = pd.Series(codes).drop_duplicates().index.to_numpy()
    levels = [labels.take(own[firsts]).tolist() for own, labels in (sheet.columns[n].labels for n in names)]
    if len(names) > 1:
        return pd.MultiIndex.from_arrays(levels, names=names)
    return pd.Index(levels[0], name=names[0], tupleize_cols=False)


def names_of(labels: pd.Index) -> list[str]:
    """Labels as text. The parts of a combination stand side by side."""
    if not isinstance(labels, pd.MultiIndex):
        return [str(label) for label in labels]
    spaced = any(" " in str(part) for level in labels.levels for part in level)
    return [(" / " if spaced else " ").join(map(str, parts)) for parts in labels]


def _in_groups(sheet: Sheet, design: Design) -> Sheet:
    for name in [*design.by, *(design.within or ())]:
        sheet.columns[name].check_calculated()
        if (lacking := sheet.columns[name].labels.codes < 0).all():
            raise InputError(
                f"column {name!r} is empty, so it names no {'alternative' if name in design.by else 'group'}"
            )
        if name not in design.by and lacking.any():
            rows, first = counted(int(lacking.sum()), "row"), sheet.rows[lacking.argmax()]
            sheet = sheet.take(~lacking, f"Left out {rows} with nothing in {name!r}, from row {first} on.")
    return sheet


def _by_alternative(
    sheet: Sheet, by: Sequence[Hashable], codes: Ints, measured: Bools
) -> tuple[pd.Index, list[Ints]]:
    named = np.ones(int(codes.max()) + 1, bool)
    for name in by:
        nameless = sheet.columns[name].labels.codes < 0
        if (lost := measured & nameless).any():
            row = sheet.rows[lost.argmax()]
            raise InputError(f"row {row}, column {name!r}: the row has values, but names no alternative")
        named[codes[nameless]] = False
    kept = np.flatnonzero(measured)
    ends = np.bincount(codes[kept], minlength=len(named)).cumsum()
    places: list[Any] = np.split(kept[codes[kept].astype(np.int16).argsort(kind="stable")], ends[:-1])
    return labels_of(sheet, by, codes)[named], [places[i] for i in np.flatnonzero(named)]


def _skipped(columns: list[Hashable], counts: list[int]) -> list[str]:
    where = [f"{count:,} in {name!r}" for name, count in zip(columns, counts, strict=True) if count]
    return [f"Skipped {counted(sum(counts), 'empty or n/a cell')}: {listing(where)}."] if where else []
