"""From a sheet's columns to the samples of each alternative."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints
from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.interpret import columns as roles
from probdom.tables.interpret import readings as suspicions
from probdom.tables.interpret import summaries
from probdom.tables.interpret.choosing import completed, selected
from probdom.tables.interpret.conversion import converted, find_unit_columns
from probdom.tables.names import quoted
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles
from probdom.text import counted, listing

WIDE_OBJECTIVE = "value"


class Dataset(NamedTuple):
    """``rows[i]`` is ``[measurement, objective]`` for alternative i, NaN where a cell was empty."""

    alternatives: pd.Index
    objectives: list[Hashable]
    units: list[str]
    maximize: Bools
    rows: list[Floats]
    notes: list[str]
    #: The rows that count, the design that was used, and where in the sheet each of ``rows[i]`` stands.
    sheet: Sheet
    design: Roles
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


def gather(sheet: Sheet, asked: Roles, guess_gains: bool = False) -> Dataset:
    """The rows of each alternative; or, without ``asked.by``, each numeric column as an alternative.

    If no column is named to minimize or maximize, all that hold measurements are minimized;
    with ``guess_gains``, except those that read like gains.
    """
    sheet, design, chosen = completed(sheet, asked)
    chosen += suspicions.lookalikes(sheet, design)
    sheet = _in_groups(summaries.without_aggregates(selected(sheet, design), design), design)
    summaries.check_cells(sheet, design)
    columns, left_out = (design.named, []) if design.named else roles.measured_columns(sheet, design)
    codes = sheet.combinations(design.by)
    summaries.check_columns(sheet, design, columns, once=codes.max() + 1 == len(codes))
    _check_sizes(design, len(columns), int(codes.max()) + 1)

    unit_columns = find_unit_columns(sheet, design, columns)
    # The columns of each objective.
    together = [[name] for name in columns] if design.by else [columns]
    read = [converted(sheet, names, columns, unit_columns) for names in together]
    values, unit_names = np.concatenate([part.values for part in read]).T, [part.unit for part in read]
    if design.by:
        alternatives, places = _by_alternative(sheet, design.by, codes, ~np.isnan(values).all(axis=1))
        objectives, rows = columns, [values[own] for own in places]
    else:
        alternatives = pd.Index(columns, name="alternative", tupleize_cols=False)
        places = [np.flatnonzero(~np.isnan(own)) for own in values.T]
        objectives, rows = [WIDE_OBJECTIVE], [values[own, i, None] for i, own in enumerate(places)]
    for name, own in zip(alternatives, rows, strict=True):
        if (lacking := np.isnan(own).all(axis=0)).any():
            raise InputError(f"alternative {name!r} has no measurement of {objectives[lacking.argmax()]!r}")

    gains = [] if asked.named else _gains(together, unit_names, design)
    maximize = np.array([names[0] in [*design.maximize, *gains * guess_gains] for names in together])
    # The column of a filter is not among these, since several kept labels are still pooled.
    used = {*columns, *design.by, *(design.within or ()), *(column.name for column in unit_columns.values())}
    unused = [name for name in sheet.names if name not in used]
    notes = [
        *_direction_note(gains, guess_gains),
        *suspicions.ignored(sheet, unused),
        *chosen,
        *sheet.notes,
        *[*sheet.guesses, *(guess for part in read for guess in part.guesses)][:3],
        *left_out,
        *suspicions.settings(sheet, design, columns),
        *(note for part in read for note in part.notes),
        *_skipped(columns, np.isnan(values).sum(axis=0).tolist()),
    ]
    return Dataset(alternatives, objectives, unit_names, maximize, rows, notes, sheet, design, places, unused)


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


def _check_sizes(design: Roles, n_columns: int, n_combinations: int) -> None:
    if not design.by and design.minimize and design.maximize:
        raise InputError(
            "without a column to group by, the columns are alternatives: minimize or maximize all"
        )
    if design.by and n_columns > limits.MOST_OBJECTIVES:
        raise InputError(f"there are {n_columns} objectives; the limit is {limits.MOST_OBJECTIVES}")
    if (count := n_combinations if design.by else n_columns) > limits.MOST_ALTERNATIVES:
        raise InputError(f"there are {count:,} alternatives; the limit is {limits.MOST_ALTERNATIVES:,}")


def _gains(together: list[list[Hashable]], unit_names: list[str], design: Roles) -> list[Hashable]:
    """The columns of the objectives that would be minimized, but read like gains."""
    return [
        name
        for names, unit in zip(together, unit_names, strict=True)
        if all(roles.is_gain(name, unit) for name in names)
        for name in names
        if name not in design.maximize
    ]


def _direction_note(gains: list[Hashable], maximized: bool) -> list[str]:
    if not gains:
        return []
    if maximized:
        return [f"Took larger to be better for {quoted(gains, 4)}."]
    return [f"Minimized {quoted(gains, 4)}, as no direction was given. If larger is better, use --maximize."]


def _in_groups(sheet: Sheet, design: Roles) -> Sheet:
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
            raise InputError(
                f"row {row}, column {name!r}: the row has values, but names no alternative. "
                "Fill in its label, or delete the row"
            )
        named[codes[nameless]] = False
    kept = np.flatnonzero(measured)
    ends = np.bincount(codes[kept], minlength=len(named)).cumsum()
    places: list[Any] = np.split(kept[codes[kept].astype(np.int16).argsort(kind="stable")], ends[:-1])
    return labels_of(sheet, by, codes)[named], [places[i] for i in np.flatnonzero(named)]


def _skipped(columns: list[Hashable], counts: list[int]) -> list[str]:
    where = [f"{count:,} in {name!r}" for name, count in zip(columns, counts, strict=True) if count]
    return [f"Skipped {counted(sum(counts), 'empty or n/a cell')}: {listing(where)}."] if where else []
