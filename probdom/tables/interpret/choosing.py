"""Completing the roles from what the table is known to hold, and keeping the rows that they ask for."""

import unicodedata
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from probdom.arrays import Bools
from probdom.errors import InputError
from probdom.tables.interpret.columns import is_key
from probdom.tables.names import folded, quoted
from probdom.tables.notes import Note
from probdom.tables.read import repeats
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools import criterion, scikit_learn
from probdom.tables.roles import Layout, Roles


def completed(sheet: Sheet, asked: Roles) -> tuple[Sheet, Roles]:
    """The sheet with a row for each measurement, and the roles in its own column names."""
    sheet, asked = _unfolded(criterion.read(sheet) or sheet, asked)
    roles = _resolved(sheet, asked)
    if sheet.layout is None:
        return sheet, roles
    # A DataFrame may have lost some of the columns that it was read with.
    known, free = sheet.layout.roles, set(sheet.names) - {*roles.labeling, *roles.ignore}
    roles = roles._replace(
        by=roles.by or [name for name in known.by if name in sheet.columns],
        within=[name for name in known.within or () if name in free]
        if asked.within is None
        else roles.within,
        where=[*roles.where, *((name, value) for name, value in known.where if name in free)],
    )
    if not roles.named:
        free &= {name for name, column in selected(sheet, roles).columns.items() if not column.missing.all()}
        down, up = ([name for name in side if name in free] for side in (known.minimize, known.maximize))
        roles = roles._replace(minimize=down, maximize=up)
    if sheet.layout.shares_arguments and list(roles.by) == list(known.by):
        options = {"by": ["function"], "within": ["arguments"]}
        note = Note(
            "Each function and its arguments is an alternative.", "To compare at equal arguments", options
        )
        sheet = replace(sheet, notes=[*sheet.notes, note])
    return sheet, roles


def selected(sheet: Sheet, roles: Roles) -> Sheet:
    """The rows that ``roles.where`` keeps."""
    fits: dict[Hashable, Bools] = {}
    for name, value in roles.where:
        fits[name] = fits.get(name, False) | _rows_with(sheet.columns[name], value)
    if not fits:
        return sheet
    if not (kept := np.logical_and.reduce(list(fits.values()))).any():
        raise InputError(f"where: no row has the wanted values in all of {quoted(fits)}. Drop a condition")
    return sheet.take(kept)


def _unfolded(sheet: Sheet, asked: Roles) -> tuple[Sheet, Roles]:
    """Stack the repetitions that stand side by side, unless the user has named single ones."""
    named, given = set(map(repeats.key_of, asked.named)), set(map(folded, [*asked.labeling, *asked.ignore]))
    labels = [
        name for name, column in sheet.columns.items() if not column.mostly_numbers or folded(name) in given
    ]
    if sheet.namesakes and not named & set(map(repeats.key_of, sheet.namesakes)):
        keys = [*labels, *(name for name in sheet.names if is_key(sheet, name))]
        if found := repeats.namesake_repeats(sheet, keys):
            return repeats.stacked(sheet, found), asked
    if not (found := repeats.numbered_repeats(sheet)):
        return sheet, asked
    parts = {repeats.key_of(name): key for key, own in found.columns.items() for name in own.values()}
    meant = parts | {str(name): key for key in found.columns for name in (key, f"mean_{key}")}
    if not {name for name, key in parts.items() if key in map(parts.get, named)} <= named <= set(meant):
        return sheet, asked
    down, up = ([meant[repeats.key_of(name)] for name in side] for side in (asked.minimize, asked.maximize))
    tidy = scikit_learn.read(sheet, found)
    # Where the rows are repetitions already, such columns are different things, like the splits of a race.
    if not tidy and asked.by and sheet.combinations(labels).max() + 1 == len(sheet.rows):
        usual = Roles(minimize=list(found.columns), within=[found.noun] * (found.noun in repeats.PAIRED))
        tidy = replace(repeats.stacked(sheet, found), layout=Layout(usual))
    return (tidy, asked._replace(minimize=down, maximize=up)) if tidy else (sheet, asked)


def _resolved(sheet: Sheet, asked: Roles) -> Roles:
    by, down, up, within, ignore = (
        list(dict.fromkeys(sheet.find(name, argument) for name in getattr(asked, argument) or ()))
        for argument in ("by", "minimize", "maximize", "within", "ignore")
    )
    for names, others, problem in (
        (down, up, "cannot be both minimized and maximized"),
        (by, down + up, "names the alternatives, so it cannot be an objective"),
        (within, down + up, "names the groups, so it cannot be an objective"),
        (by, within, "cannot name both the alternatives and the groups"),
        (ignore, by + down + up + within, "cannot be both used and ignored"),
    ):
        if both := [name for name in names if name in others]:
            raise InputError(f"column {both[0]!r} {problem}. Give it one role")
    where = [(sheet.find(name, "where"), value) for name, value in asked.where]
    return Roles(by, down, up, within, where, ignore, asked.order)


def _rows_with(column: Column, value: Any) -> Bools:
    """The rows with a label as typed; else in another letter case; else with the same number."""
    codes, names = column.labels
    for reading in (lambda label: unicodedata.normalize("NFKC", str(label)), folded, _number):
        wanted = reading(value)
        if (rows := np.array([reading(label) == wanted for label in [*names, ""]])[codes]).any():
            return rows
    there = quoted(names[:1000].tolist(), 12) or "no values"
    raise InputError(
        f"where: column {column.name!r} has no {value!r}; it has {there}. Name one of its values"
    )


def _number(label: Any) -> float:
    try:
        return float(str(label).replace(",", "."))
    except ValueError:
        return np.nan
