"""From a sheet's columns to the samples of each alternative."""

import unicodedata
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints
from probdom.checks import as_list
from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.sheet import Sheet
from probdom.text import counted, listing

WIDE_OBJECTIVE = "value"


class Measurements(NamedTuple):
    """``rows[i]`` is ``[measurement, objective]`` for alternative i, NaN where a cell was empty."""

    alternatives: list[Any]
    objectives: list[Hashable]
    maximize: Bools
    rows: list[Floats]
    notes: list[str]
    #: Whether a skipped cell has put the alternatives' rows out of step.
    has_gaps: bool

    def samples(self, objective: int) -> list[Floats]:
        """Each alternative's values of one objective."""
        return [own[~np.isnan(own[:, objective]), objective] for own in self.rows]


def gather(sheet: Sheet, by: Hashable, minimize: Any = (), maximize: Any = ()) -> Measurements:
    """Rows grouped by the column ``by``; or, without it, each numeric column as an alternative.

    If no column is named to minimize or maximize, all numeric ones are minimized.
    """
    by = None if by is None else sheet.find(by, "by")
    up = _columns(sheet, maximize, "maximize")
    named = list(dict.fromkeys(_columns(sheet, minimize, "minimize") + up))
    if both := set(up) & set(_columns(sheet, minimize, "minimize")):
        raise InputError(f"column {both.pop()!r} cannot be both minimized and maximized")
    if by in named:
        raise InputError(f"column {by!r} names the alternatives, so it cannot be an objective")
    notes: list[str] = []
    columns = named or _numeric_columns(sheet, by, notes)
    if by is None:
        if up and len(up) < len(named):
            raise InputError(
                "without a column to group by, the columns are alternatives: minimize or maximize all"
            )
        found = _from_columns(sheet, columns, bool(up), notes)
    else:
        found = _from_rows(sheet, by, columns, np.array([name in up for name in columns]), notes)
    guesses = [guess for name, guess in sheet.guesses.items() if name is None or name in columns]
    return found._replace(notes=[*sheet.notes, *guesses[:3], *notes])


def guess_by(sheet: Sheet) -> Hashable:
    """The column that seems to name the alternatives, or None if each column seems to be one."""
    candidates = []
    for name in sheet.names:
        counts, column = sheet.cells[name].value_counts(), sheet.typed(name)
        wordy = not sheet.is_numeric(name) or bool(column and column.has_codes)
        # Numbers can be names too, such as thread counts: they come first, and recur equally often.
        regular = name == sheet.names[0] and counts.min() == counts.max() > 2 and not sheet.counts_rows(name)
        if 1 < len(counts) <= len(sheet.cells) / 1.5 and "" not in counts.index and (wordy or regular):
            candidates.append((not wordy, name))
    if candidates:
        return min(candidates, key=lambda candidate: candidate[0])[1]
    words = [name for name in sheet.names if not sheet.is_numeric(name)]
    return words[0] if words and len(words) == len(sheet.names) - 1 else None


def _columns(sheet: Sheet, names: Any, argument: str) -> list[Hashable]:
    return [sheet.find(name, argument) for name in as_list(names)]


def _numeric_columns(sheet: Sheet, by: Hashable, notes: list[str]) -> list[Hashable]:
    columns, left_out = [], []
    for name in sheet.names:
        if name == by:
            continue
        if not sheet.is_numeric(name):
            column = sheet.typed(name)
            left_out.append(
                column.first(column.not_numbers)
                if column and column.not_numbers.any()
                else f"the empty column {name!r}"
            )
        elif not sheet.counts_rows(name):
            columns.append(name)
        elif name in sheet.unnamed:
            notes.append(f"Left out {name}, which has no name and only numbers the rows.")
        else:
            columns.append(name)
            notes.append(
                f"Column {name!r} seems only to number the rows. To leave it out, name the columns to use."
            )
    if len(columns) < (2 if by is None else 1):
        lack = (
            "two numeric columns, or a column that names the alternatives (--by)"
            if by is None
            else "a numeric column"
        )
        raise InputError(
            f"the table needs {lack}" + (f". Not numbers: {listing(left_out, 3)}" if left_out else "")
        )
    if left_out:
        notes.append(
            f"Left out {counted(len(left_out), 'column')} as not numeric: see {listing(left_out, 4)}."
        )
    return columns


def _from_columns(sheet: Sheet, columns: list[Hashable], maximize: bool, notes: list[str]) -> Measurements:
    _check_alternatives(len(columns))
    values = [sheet.numbers(name, columns) for name in columns]
    _note_skipped(columns, [int(np.isnan(own).sum()) for own in values], notes)
    has_gaps = any((np.isnan(own) != np.isnan(values[0])).any() for own in values)
    rows = [own[~np.isnan(own), None] for own in values]
    return _complete(Measurements(columns, [WIDE_OBJECTIVE], np.array([maximize]), rows, notes, has_gaps))


def _from_rows(
    sheet: Sheet, by: Hashable, columns: list[Hashable], maximize: Bools, notes: list[str]
) -> Measurements:
    if len(columns) > limits.MOST_OBJECTIVES:
        raise InputError(f"there are {len(columns)} objectives; the limit is {limits.MOST_OBJECTIVES}")
    codes, alternatives = _groups(sheet, by)
    values = np.column_stack([sheet.numbers(name, columns) for name in columns])
    _note_skipped(columns, np.isnan(values).sum(axis=0).tolist(), notes)
    has_gaps = bool(np.isnan(values).any())
    measured = ~np.isnan(values).all(axis=1)
    if (nameless := measured & (codes < 0)).any():
        raise InputError(
            f"row {sheet.cells.index[nameless.argmax()]}, column {by!r}: the row has "
            "values, but names no alternative"
        )
    codes, values = codes[measured], values[measured]
    ends = np.bincount(codes, minlength=len(alternatives)).cumsum()
    rows = np.split(values[codes.argsort(kind="stable")], ends[:-1])
    return _complete(Measurements(alternatives, columns, maximize, rows, notes, has_gaps))


def _groups(sheet: Sheet, by: Hashable) -> tuple[Ints, list[Any]]:
    """Each row's alternative, -1 for none. Labels that look the same are one, in the first spelling."""
    labels = sheet.cells[by]
    if by in sheet.cells.attrs.get("merged", ()):
        raise InputError(
            f"different labels in column {by!r} became one number; read the table with text={by!r}"
        )
    try:
        codes, spellings = pd.factorize(labels.mask(labels.isin([""])))
    except TypeError as error:
        raise InputError(f"column {by!r} cannot name alternatives: {error}") from None
    if not len(spellings):
        raise InputError(f"column {by!r} is empty, so it names no alternative")
    _check_alternatives(len(spellings))
    looks = [
        " ".join(unicodedata.normalize("NFC", s).split()) if isinstance(s, str) else s for s in spellings
    ]
    merged, _ = pd.factorize(pd.Series(looks, dtype=object))
    return np.append(merged, -1)[codes], spellings[np.unique(merged, return_index=True)[1]].tolist()


def _check_alternatives(count: int) -> None:
    if count > limits.MOST_ALTERNATIVES:
        raise InputError(f"there are {count:,} alternatives; the limit is {limits.MOST_ALTERNATIVES:,}")


def _note_skipped(columns: list[Hashable], counts: list[int], notes: list[str]) -> None:
    if sum(counts):
        where = listing(
            [f"{count:,} in {name!r}" for name, count in zip(columns, counts, strict=True) if count]
        )
        notes.append(f"Skipped {counted(sum(counts), 'empty or n/a cell')}: {where}.")


def _complete(found: Measurements) -> Measurements:
    for name, own in zip(found.alternatives, found.rows, strict=True):
        if (lacking := np.isnan(own).all(axis=0)).any():
            raise InputError(
                f"alternative {name!r} has no measurement of {found.objectives[lacking.argmax()]!r}"
            )
    return found
