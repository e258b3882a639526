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
    columns, left_out = (named, []) if named else _numeric_columns(sheet, by)
    if by is None and up and len(up) < len(named):
        raise InputError(
            "without a column to group by, the columns are alternatives: minimize or maximize all"
        )
    if by is not None and len(columns) > limits.MOST_OBJECTIVES:
        raise InputError(f"there are {len(columns)} objectives; the limit is {limits.MOST_OBJECTIVES}")
    read = [sheet.numbers(name, columns) for name in columns]
    values = np.column_stack([numbers for numbers, _ in read])
    guesses, gaps = [*sheet.guesses, *(guess for _, own in read for guess in own)], np.isnan(values)
    notes = [*sheet.notes, *guesses[:3], *left_out, *_skipped(columns, gaps.sum(axis=0).tolist())]
    if by is None:
        _check_alternatives(len(columns))
        rows, has_gaps = [own[~np.isnan(own), None] for own in values.T], bool((gaps != gaps[:, :1]).any())
        return _complete(Measurements(columns, [WIDE_OBJECTIVE], np.array([bool(up)]), rows, notes, has_gaps))
    alternatives, rows = _by_alternative(sheet, by, values)
    directions = np.array([name in up for name in columns])
    return _complete(Measurements(alternatives, columns, directions, rows, notes, bool(gaps.any())))


def guess_by(sheet: Sheet) -> Hashable:
    """The column that seems to name the alternatives, or None if each column seems to be one."""
    candidates = []
    for name, column in sheet.columns.items():
        counts, wordy = column.cells.value_counts(), not column.mostly_numbers or column.has_codes
        # Numbers can be names too, such as thread counts: they come first, and recur equally often.
        regular = name == sheet.names[0] and counts.min() == counts.max() > 2 and not sheet.counts_rows(name)
        if 1 < len(counts) <= len(sheet.rows) / 1.5 and "" not in counts.index and (wordy or regular):
            candidates.append((not wordy, name))
    if candidates:
        return min(candidates, key=lambda candidate: candidate[0])[1]
    words = [name for name, column in sheet.columns.items() if not column.mostly_numbers]
    return words[0] if words and len(words) == len(sheet.names) - 1 else None


def _columns(sheet: Sheet, names: Any, argument: str) -> list[Hashable]:
    return [sheet.find(name, argument) for name in as_list(names)]


def _numeric_columns(sheet: Sheet, by: Hashable) -> tuple[list[Hashable], list[str]]:
    columns, left_out, notes = [], [], []
    for name, column in sheet.columns.items():
        if name == by:
            continue
        if not column.mostly_numbers:
            wordy = column.not_numbers
            left_out.append(column.first(wordy) if wordy.any() else f"the empty column {name!r}")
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
    return columns, notes


def _by_alternative(sheet: Sheet, by: Hashable, values: Floats) -> tuple[list[Any], list[Floats]]:
    codes, alternatives = _groups(sheet, by)
    measured = ~np.isnan(values).all(axis=1)
    if (nameless := measured & (codes < 0)).any():
        row = sheet.rows[nameless.argmax()]
        raise InputError(f"row {row}, column {by!r}: the row has values, but names no alternative")
    codes, values = codes[measured], values[measured]
    ends = np.bincount(codes, minlength=len(alternatives)).cumsum()
    return alternatives, np.split(values[codes.argsort(kind="stable")], ends[:-1])


def _groups(sheet: Sheet, by: Hashable) -> tuple[Ints, list[Any]]:
    """Each row's alternative, -1 for none. Labels that look the same are one, in the first spelling."""
    labels = sheet.columns[by].cells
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


def _skipped(columns: list[Hashable], counts: list[int]) -> list[str]:
    where = [f"{count:,} in {name!r}" for name, count in zip(columns, counts, strict=True) if count]
    return [f"Skipped {counted(sum(counts), 'empty or n/a cell')}: {listing(where)}."] if where else []


def _complete(found: Measurements) -> Measurements:
    for name, own in zip(found.alternatives, found.rows, strict=True):
        if (lacking := np.isnan(own).all(axis=0)).any():
            raise InputError(
                f"alternative {name!r} has no measurement of {found.objectives[lacking.argmax()]!r}"
            )
    return found
