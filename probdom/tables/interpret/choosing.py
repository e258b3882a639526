"""Completing a design from what the table is known to hold, and keeping the rows that it asks for."""

import unicodedata
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from probdom.arrays import Bools
from probdom.errors import InputError
from probdom.tables.names import folded, quoted
from probdom.tables.read.column import Column
from probdom.tables.read.repeats import find_repeats, stacked
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools import scikit_learn
from probdom.tables.roles import Roles


def completed(sheet: Sheet, asked: Roles) -> tuple[Sheet, Roles, list[str]]:
    """The sheet with a row for each measurement, the design in its own column names, and what was chosen."""
    sheet, asked = _unfolded(sheet, asked)
    design = _resolved(sheet, asked)
    if sheet.layout is None:
        return sheet, design._replace(within=design.within or ()), []
    # A DataFrame may have lost some of the columns that it was read with.
    known, free = sheet.layout.design, [name for name in sheet.names if name not in design.labeling]
    design = design._replace(
        by=design.by or [name for name in known.by if name in sheet.columns],
        within=design.within
        or [name for name in known.within or () if name in free and asked.within is None],
        where=[*design.where, *((name, value) for name, value in known.where if name in free)],
    )
    if not design.named:
        kept = selected(sheet, design).columns
        free = [name for name in free if not kept[name].missing.all()]
        down, up = ([name for name in side if name in free] for side in (known.minimize, known.maximize))
        design = design._replace(minimize=down, maximize=up)
    parts = [f"the alternatives are in {quoted(design.by)}"] if design.by else []
    for names, better in ((design.minimize, "smaller"), (design.maximize, "larger")):
        parts += [f"{better} is better for {quoted(names)}"] if names else []
    parts += [f"they are compared within each {quoted(design.within)}"] if design.within else []
    parts += [f"only the rows with {name}={value} count" for name, value in design.where]
    hint = "" if asked.by and list(design.by) != list(known.by) else sheet.layout.hint
    chosen = f"{sheet.layout.reason} Here {'; '.join(parts)}. {hint}".strip()
    return replace(sheet, layout=None), design, [chosen]


def selected(sheet: Sheet, design: Roles) -> Sheet:
    """The rows that ``design.where`` keeps."""
    fits: dict[Hashable, Bools] = {}
    for name, value in design.where:
        fits[name] = fits.get(name, False) | _rows_with(sheet.columns[name], value)
    if not fits:
        return sheet
    if not (kept := np.logical_and.reduce(list(fits.values()))).any():
        raise InputError(f"where: no row has the wanted values in all of {quoted(fits)}")
    return sheet.take(kept)


def _unfolded(sheet: Sheet, asked: Roles) -> tuple[Sheet, Roles]:
    repeats = find_repeats(sheet)
    if repeats is None or (renamed := repeats.renamed(asked)) is None:
        return sheet, asked
    if tidy := scikit_learn.read(sheet, repeats):
        return tidy, renamed
    labels = [name for name, column in sheet.columns.items() if not column.mostly_numbers]
    labels += [name for name in sheet.names if folded(name) in map(folded, asked.labeling)]
    # Where the rows are repetitions already, such columns are different things, like the splits of a race.
    if asked.by and sheet.combinations(labels).max() + 1 == len(sheet.rows):
        return stacked(sheet, repeats), renamed
    return sheet, asked


def _resolved(sheet: Sheet, asked: Roles) -> Roles:
    by, down, up, within = (
        list(dict.fromkeys(sheet.find(name, argument) for name in getattr(asked, argument) or ()))
        for argument in ("by", "minimize", "maximize", "within")
    )
    for names, others, problem in (
        (down, up, "cannot be both minimized and maximized"),
        (by, down + up, "names the alternatives, so it cannot be an objective"),
        (within, down + up, "names the groups, so it cannot be an objective"),
        (by, within, "cannot name both the alternatives and the groups"),
    ):
        if both := [name for name in names if name in others]:
            raise InputError(f"column {both[0]!r} {problem}")
    return Roles(by, down, up, within, [(sheet.find(name, "where"), value) for name, value in asked.where])


def _rows_with(column: Column, value: Any) -> Bools:
    """The rows with a label as typed; else in another letter case; else with the same number."""
    codes, names = column.labels
    labels = [*names, ""]
    for reading in (lambda label: unicodedata.normalize("NFKC", str(label)), folded, _number):
        wanted = reading(value)
        if (rows := np.array([reading(label) == wanted for label in labels])[codes]).any():
            return rows
    there = quoted(names[:1000].tolist(), 12)
    raise InputError(f"where: column {column.name!r} has no {value!r}; it has {there or 'no values'}")


def _number(label: Any) -> float:
    try:
        return float(str(label).replace(",", "."))
    except ValueError:
        return np.nan
