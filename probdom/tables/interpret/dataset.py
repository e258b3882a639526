"""From a sheet's columns to the samples of each alternative."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints
from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.interpret import summaries
from probdom.tables.interpret.choosing import completed, selected
from probdom.tables.interpret.columns import holds_units, measured_columns
from probdom.tables.interpret.conversion import converted, find_unit_columns, with_categories
from probdom.tables.names import folded, quoted
from probdom.tables.notes import Note, TableError
from probdom.tables.read import units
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
    notes: list[Note]
    #: The rows that count, the roles with every measured column named, and where each of ``rows[i]`` stands.
    sheet: Sheet
    roles: Roles
    places: list[Ints]
    #: The group of each row of the sheet.
    group_codes: Ints

    def samples(self, objective: int) -> list[Floats]:
        """Each alternative's values of one objective."""
        return [own[~np.isnan(own[:, objective]), objective] for own in self.rows]

    def beside(self, objective: int, entries: Ints) -> list[Ints]:
        """For each value of `samples`, what ``entries`` has in its row of the sheet."""
        pairs = zip(self.rows, self.places, strict=True)
        return [entries[places[~np.isnan(own[:, objective])]] for own, places in pairs]

    def take(self, kept: Bools) -> "Dataset":
        """Only these rows of the sheet. An alternative drops out if it loses all values of an objective."""
        rows = [own[kept[places]] for own, places in zip(self.rows, self.places, strict=True)]
        left = [i for i, own in enumerate(rows) if not np.isnan(own).all(axis=0).any()]
        if not left:
            raise InputError("no alternative has a measurement in these rows")
        places = [self.places[i][kept[self.places[i]]] for i in left]
        return self._replace(
            alternatives=self.alternatives[left], rows=[rows[i] for i in left], places=places
        )


def gather(sheet: Sheet, asked: Roles) -> Dataset:
    """The rows of each alternative; or, without ``asked.by``, each numeric column as an alternative.

    If no column is named to minimize or maximize, all that hold measurements are minimized.
    """
    sheet, roles = completed(sheet, asked)
    sheet = with_categories(selected(sheet, roles), roles)
    if not sheet.tool:
        summaries.check_not_summaries(sheet, roles)
        found, notes = summaries.summary_rows(sheet, roles)
        sheet = sheet.take(~found, *notes)
    sheet = _in_groups(sheet, roles)
    columns, left_out = (roles.named, []) if roles.named else measured_columns(sheet, roles)
    codes = sheet.combinations(roles.by)
    summaries.check_columns(sheet, roles, columns, once=codes.max() + 1 == len(codes))
    _check_sizes(roles, len(columns), int(codes.max()) + 1)

    unit_columns = find_unit_columns(sheet, roles, columns)
    together = [[name] for name in columns] if roles.by else [columns]
    read = [converted(sheet, names, columns, unit_columns) for names in together]
    values = np.concatenate([part.values for part in read]).T
    if roles.by:
        alternatives, places = _by_alternative(sheet, roles.by, codes, ~np.isnan(values).all(axis=1))
        objectives, rows = columns, [values[own] for own in places]
    else:
        alternatives = pd.Index(columns, name="alternative", tupleize_cols=False)
        places = [np.flatnonzero(~np.isnan(own)) for own in values.T]
        objectives, rows = [WIDE_OBJECTIVE], [values[own, i, None] for i, own in enumerate(places)]
    for name, own in zip(alternatives, rows, strict=True):
        if (lacking := np.isnan(own).all(axis=0)).any():
            objective = objectives[lacking.argmax()]
            raise InputError(
                f"alternative {name!r} has no measurement of {objective!r}. Add one, or delete it"
            )

    notes = [*sheet.notes, *sheet.guesses, *left_out, *(note for part in read for note in part.notes)]
    notes += _remarks(sheet, roles, dict(zip(columns, np.isnan(values).sum(axis=0).tolist(), strict=True)))
    maximize = np.array([names[0] in roles.maximize for names in together])
    roles = roles._replace(minimize=[name for name in columns if name not in roles.maximize])
    groups, unit_names = sheet.combinations(roles.within or ()), [part.unit for part in read]
    return Dataset(alternatives, objectives, unit_names, maximize, rows, notes, sheet, roles, places, groups)


def labels_of(sheet: Sheet, names: Sequence[Hashable], codes: Ints) -> pd.Index:
    """The labels of the combinations that ``codes`` numbers."""
    firsts = pd.Series(codes).drop_duplicates().index.to_numpy()
    levels = [labels.take(own[firsts]).tolist() for own, labels in (sheet.columns[n].labels for n in names)]
    if len(names) > 1:
        return pd.MultiIndex.from_arrays(levels, names=names)
    return pd.Index(levels[0], name=names[0], tupleize_cols=False)


def _check_sizes(roles: Roles, n_columns: int, n_combinations: int) -> None:
    if not roles.by and roles.minimize and roles.maximize:
        problem = "the columns are alternatives, so minimize or maximize all"
        raise TableError(problem, "If a column names the alternatives", by=None)
    if roles.by and n_columns > limits.MOST_OBJECTIVES:
        problem = f"there are {n_columns} objectives; the limit is {limits.MOST_OBJECTIVES}"
        raise TableError(problem, "To choose some", minimize=None)
    if (count := n_combinations if roles.by else n_columns) > limits.MOST_ALTERNATIVES:
        problem = f"there are {count:,} alternatives; the limit is {limits.MOST_ALTERNATIVES:,}"
        raise TableError(problem, "If another column names them", by=None)


def _in_groups(sheet: Sheet, roles: Roles) -> Sheet:
    for name in [*roles.by, *(roles.within or ())]:
        sheet.columns[name].check_calculated()
        if (lacking := sheet.columns[name].labels.codes < 0).all():
            raise InputError(f"column {name!r} is empty, so it has no labels. Name another column")
        if name not in roles.by and lacking.any():
            rows, first = counted(int(lacking.sum()), "row"), sheet.rows[lacking.argmax()]
            sheet = sheet.take(
                ~lacking, Note(f"Left out {rows} with nothing in {name!r}, from row {first} on.")
            )
    return sheet


def _by_alternative(
    sheet: Sheet, by: Sequence[Hashable], codes: Ints, measured: Bools
) -> tuple[pd.Index, list[Ints]]:
    named = np.ones(int(codes.max()) + 1, bool)
    for name in by:
        nameless = sheet.columns[name].labels.codes < 0
        if (lost := measured & nameless).any():
            raise InputError(
                f"row {sheet.rows[lost.argmax()]}, column {name!r}: the row has values, but names no "
                "alternative. Fill in its label, or delete the row"
            )
        named[codes[nameless]] = False
    kept = np.flatnonzero(measured)
    ends = np.bincount(codes[kept], minlength=len(named)).cumsum()
    places: list[Any] = np.split(kept[codes[kept].astype(np.int16).argsort(kind="stable")], ends[:-1])
    return labels_of(sheet, by, codes)[named], [places[i] for i in np.flatnonzero(named)]


def _remarks(sheet: Sheet, roles: Roles, gaps: dict[Hashable, int]) -> Iterator[Note]:
    """Notes on skipped cells, on labels that may be one, and on units that are not known."""
    if where := [f"{count:,} in {name!r}" for name, count in gaps.items() if count]:
        text = f"Skipped {counted(sum(gaps.values()), 'empty or n/a cell')}"
        yield Note(f"{text}: {listing(where)}.", gist=f"{text}.")
    for name in roles.labeling:
        seen: dict[str, Any] = {}
        for label in sheet.columns[name].labels.names[: limits.MOST_ALTERNATIVES]:
            if (first := seen.setdefault(folded(label).rstrip("."), label)) is not label:
                yield Note(f"In {name!r}, {first!r} and {label!r} count as different. Is one a typing error?")
                break
    for name, column in sheet.columns.items():
        is_unknown = units.is_unit_column(name) and not (column.mostly_numbers or holds_units(column))
        if is_unknown and name not in roles.labeling and len(labels := column.labels.names) > 1:
            yield Note(f"{quoted(labels[:4], 3)} in {name!r} are no known units, so nothing was converted.")
