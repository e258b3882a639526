"""The reading of a table that the user asked for, and the few others that are plausible."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Ints
from probdom.errors import InputError
from probdom.tables.interpret import columns, hints
from probdom.tables.interpret.dataset import Dataset, gather
from probdom.tables.names import folded, named_like, quoted
from probdom.tables.notes import Note, Options
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.numbers import is_missing
from probdom.tables.read.repeats import numbered_repeats
from probdom.tables.read.sheet import Sheet, combined
from probdom.tables.roles import Roles
from probdom.text import counted

# Of each kind. More would cost time, and nobody would read them.
_MOST_READINGS = 6
# A column with more labels holds names or messages, not the outcomes of runs.
_MOST_STATUSES = 100


class Reading(NamedTuple):
    """Another way to read a table: the options that choose it, and those that rule it out."""

    meaning: str
    options: Options
    refusal: Options
    #: What to say if it changes nothing.
    note: Note | None = None
    #: If it only divides the rows into groups, each row's group.
    groups: Ints | None = None


class Interpretation(NamedTuple):
    """The dataset, the other readings, and the function that gives the dataset for their options."""

    dataset: Dataset
    others: list[Reading]
    read_with: Callable[[Options], Dataset]


def interpret(sheet: Sheet, asked: Roles) -> Interpretation:
    """Read a sheet in the roles that were asked for, and list the readings that they leave open."""
    found = gather(sheet, asked)
    roles, taken = found.roles, set(map(folded, [*asked.named, *asked.ignore]))
    is_tool = bool(found.sheet.layout and found.sheet.layout.tool)
    free = [
        column
        for name, column in found.sheet.columns.items()
        if folded(name) not in taken and name not in [*roles.by, *(roles.within or ())]
    ]
    filters = [] if is_tool else [own for column in free for own in _as_filter(found, column)]
    filters.sort(key=lambda own: str(own.options["where"][-1][1]).isdigit())
    free = [column for column in free if is_tool or not _kept_labels(column)]
    as_alternatives = list(_as_alternatives(found, free))
    if as_alternatives and len(asked.named) > 1:
        # Naming the columns confirms them as the alternatives, but they may have been meant as objectives.
        text, options = "The named columns are the alternatives.", as_alternatives[0].options
        found.notes.append(Note(text, "If they are objectives", options))
        as_alternatives = []
    kinds = (
        as_alternatives,
        filters,
        [] if asked.named or is_tool else _as_gains(found),
        [] if asked.within == [] else _as_groups(found, free),
    )
    others = [reading for kind in kinds for reading in islice(kind, _MOST_READINGS)]
    return Interpretation(found, others, partial(_read_with, sheet, asked))


def likely_by(sheet: Sheet) -> list[Hashable]:
    """The column that the page takes for the alternatives, unless each column may as well be one."""
    candidates = columns.alternative_columns(sheet) or [
        n for n, own in sheet.columns.items() if not own.mostly_numbers
    ]
    try:
        wide = interpret(sheet, Roles())
    except InputError:
        return candidates[:1]
    # Alternatives measure the same thing, so their values are seldom more than a few times apart.
    sizes = np.abs([np.median(own) for own in wide.dataset.samples(0)])
    is_open = any("by" in other.options for other in wide.others)
    return candidates[:1] if numbered_repeats(sheet) or (is_open and sizes.max() > 3 * sizes.min()) else []


def _read_with(sheet: Sheet, asked: Roles, options: Options) -> Dataset:
    return gather(sheet, asked._replace(**options))


def _refusal(found: Dataset, name: Hashable) -> Options:
    """The options that confirm a column's present role."""
    roles = found.roles
    if name in roles.named:
        return {"minimize": list(roles.minimize), "maximize": list(roles.maximize)}
    return {"ignore": [*roles.ignore, name]}


def _as_alternatives(found: Dataset, free: list[Column]) -> Iterator[Reading]:
    """Where each column was taken for an alternative: a column of labels names them instead."""
    if found.roles.by:
        return
    for name in columns.alternative_columns(found.sheet):
        is_group = named_like(hints.NUMBERING, name) and not named_like("id", name)
        if not is_group and any(column.name == name for column in free):
            yield Reading(f"With the alternatives in {name!r}", {"by": [name]}, _refusal(found, name))


def _as_gains(found: Dataset) -> Iterator[Reading]:
    """Larger is better for the objectives that sound like gains."""
    names = list(found.roles.minimize)
    gains = [
        name
        for name, unit in zip(names, found.units if found.roles.by else found.units * len(names), strict=True)
        if (named_like(hints.GAIN, name) or units.is_speed(unit or str(name)) or unit == units.CATEGORY)
        and not named_like(hints.LOSS, name)
    ]
    if gains and (found.roles.by or gains == names):
        options = {"minimize": [name for name in names if name not in gains], "maximize": gains}
        yield Reading(f"If larger is better for {quoted(gains, 4)}", options, {"minimize": names})


def _as_filter(found: Dataset, column: Column) -> Iterator[Reading]:
    """Only the runs that went well count."""
    name, where = column.name, found.roles.where
    if (kept := _kept_labels(column)) and all(name != own for own, _ in where):
        failed = ~np.array([label in kept for label in [*column.labels.names, ""]])[column.labels.codes]
        text = f"Counted {counted(int(failed.sum()), 'row')} of runs that seem to have failed"
        options = {"where": [*where, *((name, label) for label in kept)]}
        note = Note(f"{text}: see {column.first(failed)}.", "To leave them out", options, f"{text}.")
        yield Reading(
            f"Without the runs that failed according to {name!r}", options, _refusal(found, name), note
        )


def _kept_labels(column: Column) -> list[Any]:
    """If a column tells of runs that failed and of others, the labels of the others."""
    name, is_numeric = column.name, column.mostly_numbers and column.usual_unit != units.TRUTH
    if is_numeric and not named_like(f"{hints.CODE}|{hints.SUCCESS}|{hints.FAILURE}", name):
        return []
    codes, names = column.labels
    labels = [*names.tolist(), *[""] * bool(codes.min() < 0)] if len(names) <= _MOST_STATUSES else []
    texts = [folded(label).removesuffix(".0") for label in labels]
    truths = [(units.TRUTHS | {"1": 1, "0": 0}).get(text) for text in texts]
    is_truth = all(truth is not None for truth, text in zip(truths, texts, strict=True) if text)
    if is_numeric and named_like(hints.CODE, name):
        good = [bool(named_like("0|[23][0-9][0-9]", text)) for text in texts]
    elif named_like(hints.FAILURE, name) and (is_truth or not is_numeric):
        good = [truth == 0 or is_missing(text) for truth, text in zip(truths, texts, strict=True)]
    elif is_truth:
        good = [truth == 1 and bool(named_like(f"{hints.SUCCESS}|{hints.STATUS}", name)) for truth in truths]
    elif not any(good := [bool(named_like(hints.SUCCESS, text)) for text in texts]):
        good = [not named_like(hints.FAILURE, text) for text in texts]
    return [label for label, is_kept in zip(labels, good, strict=True) if is_kept and not all(good)]


def _as_groups(found: Dataset, free: list[Column]) -> Iterator[Reading]:
    """Rows are compared only where a further column agrees."""
    sheet, roles, places = found.sheet, found.roles, np.concatenate(found.places)
    alternatives = np.arange(len(found.places)).repeat([len(own) for own in found.places])
    n_cells = len(pd.unique(found.group_codes[places] * len(found.places) + alternatives))
    for column in sorted((own for own in free if _may_group(found, own)), key=lambda own: own.mostly_numbers):
        name, groups = column.name, combined(len(sheet.rows), found.group_codes, column.labels.codes)
        group_of_cell = pd.unique(groups[places] * len(found.places) + alternatives) // len(found.places)
        is_shared = (np.bincount(group_of_cell) > 1)[groups[places]].mean() >= 0.5
        if is_shared and len(group_of_cell) > n_cells:
            options, text = {"within": [*(roles.within or ()), name]}, f"The rows are pooled over {name!r}."
            note = (
                Note(text, "To compare inside each", options, text) if columns.holds_labels(column) else None
            )
            is_used = name in roles.named
            yield Reading(
                f"Within each {name!r}", options, _refusal(found, name), note, None if is_used else groups
            )


def _may_group(found: Dataset, column: Column) -> bool:
    """Whether a column holds labels or settings, and not the outcome of a run."""
    sheet, roles, name = found.sheet, found.roles, column.name
    if (2 * column.missing.sum() > len(sheet.rows) and column.mostly_numbers) or columns.holds_units(column):
        return False
    if name not in roles.named:
        return (
            not column.mostly_numbers
            or columns.is_bookkeeping(column)
            or column.repeats
            or columns.is_key(sheet, name)
        )
    others = [sheet.columns[other] for other in roles.named if other != name]
    if len(others) < (1 if roles.by else 2) or (not roles.by and name != sheet.names[0]):
        return False
    is_setting = column.repeats and not any(other.repeats for other in others)
    is_size = (
        not roles.by and column.whole and not any(o.whole for o in others) and columns.is_key(sheet, name)
    )
    return is_size or (is_setting and columns.in_blocks(sheet.combinations(roles.by), column))
