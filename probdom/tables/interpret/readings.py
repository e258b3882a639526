"""The reading of a table that the user asked for, and the few others that are plausible."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import cycle, islice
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
    load: Callable[[], Dataset]
    #: What to say if it changes nothing.
    note: Note | None = None
    #: If it only divides the rows into groups, each row's group.
    groups: Ints | None = None


class Interpretation:
    """A sheet in the roles that were asked for, and the other readings that these leave open."""

    def __init__(self, sheet: Sheet, asked: Roles) -> None:
        self._sheet, self._asked = sheet, asked
        self.dataset = found = gather(sheet, asked)
        taken = set(map(folded, [*asked.named, *asked.ignore, *found.roles.by, *(found.roles.within or ())]))
        free = [column for name, column in found.sheet.columns.items() if folded(name) not in taken]
        # A tool marks its failed runs itself.
        kept = {} if found.sheet.tool else {own: labels for own in free if (labels := _good_labels(own))}
        labels = [column for column in free if column not in kept]
        kinds = (
            self._as_alternatives(free),
            self._as_filters(kept),
            self._as_gains(),
            self._as_groups(labels),
        )
        self.others = [reading for kind in kinds for reading in islice(kind, _MOST_READINGS)]

    def _reading(self, meaning: str, name: Hashable, **options: Any) -> Reading:
        """The reading with these options, which give the column ``name`` another role."""
        roles = self.dataset.roles
        as_objective = {"minimize": list(roles.minimize), "maximize": list(roles.maximize)}
        refusal = as_objective if name in roles.named else {"ignore": [*roles.ignore, name]}
        roles = self._asked._replace(**options)
        return Reading(meaning, options, refusal, partial(gather, self._sheet, roles))

    def _as_alternatives(self, free: list[Column]) -> Iterator[Reading]:
        """Where each column was taken for an alternative, a column of labels may name them instead."""
        for name in [] if self.dataset.roles.by else columns.alternative_columns(self.dataset.sheet):
            if self.dataset.sheet.columns[name] not in free or columns.names_groups(name):
                continue
            if len(self._asked.named) < 2:
                yield self._reading(f"With the alternatives in {name!r}", name, by=[name])
            else:
                # Naming the columns confirms them as the alternatives, but may have been a slip.
                text = "The named columns are the alternatives."
                self.dataset.notes.append(Note(text, "If they are objectives", {"by": [name]}))

    def _as_filters(self, kept: dict[Column, list[Any]]) -> Iterator[Reading]:
        """Only the runs that went well may count."""
        found = self.dataset
        for column in sorted(kept, key=lambda own: own.counts):
            if (name := column.name) in found.roles.labeling:
                continue
            where = [*found.roles.where, *((name, label) for label in kept[column])]
            codes, labels = column.labels
            good = np.array([label in kept[column] for label in [*labels, ""]])[codes]
            reading = self._reading(f"Without the runs that failed according to {name!r}", name, where=where)
            gist = f"Counted {counted(int((~good).sum()), 'row')} of runs that seem to have failed."
            note = Note(f"{gist} See {column.first(~good)}.", "To leave them out", reading.options, gist)
            # Unless the column was an objective, the table need not be read again.
            load = reading.load if name in found.roles.named else partial(found.take, good)
            yield reading._replace(note=note, load=load)

    def _as_gains(self) -> Iterator[Reading]:
        """Larger may be better for the objectives that sound like gains."""
        found, names = self.dataset, list(self.dataset.roles.minimize)
        gains = [name for name, unit in zip(names, cycle(found.units)) if _sounds_like_gain(name, unit)]
        if gains and (found.roles.by or gains == names) and not (self._asked.named or found.sheet.tool):
            options = {"minimize": [name for name in names if name not in gains], "maximize": gains}
            yield self._reading(f"If larger is better for {quoted(gains, 4)}", gains[0], **options)

    def _as_groups(self, free: list[Column]) -> Iterator[Reading]:
        """Rows may be comparable only where a further column agrees."""
        found, roles = self.dataset, self.dataset.roles
        free = [own for own in free if self._asked.within != [] and _may_group(found, own)]
        before = _sharing(found, found.group_codes) if free else np.zeros(0, int)
        for column in sorted(free, key=lambda own: own.mostly_numbers):
            name, within = column.name, [*(roles.within or ()), column.name]
            groups = combined(len(found.group_codes), found.group_codes, column.labels.codes)
            sharing = _sharing(found, groups)
            if sharing.sum() == before.sum() or (sharing > 1)[groups].mean() < 0.5:
                continue
            reading = self._reading(f"Within each {name!r}", name, within=within)
            if name not in roles.named:
                load = partial(found._replace, group_codes=groups, roles=roles._replace(within=within))
                reading = reading._replace(load=load, groups=groups)
            gist = f"The rows are pooled over {name!r}."
            note = Note(gist, "To compare inside each", reading.options, gist)
            yield reading._replace(note=note) if columns.holds_labels(column) else reading


def likely_by(sheet: Sheet) -> list[Hashable]:
    """The column that the page takes for the alternatives, unless each column may as well be one."""
    wordy = [name for name, column in sheet.columns.items() if not column.mostly_numbers]
    candidates = columns.alternative_columns(sheet) or wordy
    try:
        wide = Interpretation(sheet, Roles())
    except InputError:
        return candidates[:1]
    # Alternatives measure the same thing, so their values are seldom more than a few times apart.
    sizes = np.abs([np.median(own) for own in wide.dataset.samples(0)])
    is_open = any("by" in other.options for other in wide.others)
    return candidates[:1] if numbered_repeats(sheet) or (is_open and sizes.max() > 3 * sizes.min()) else []


def _sounds_like_gain(name: Hashable, unit: str) -> bool:
    is_gain = named_like(hints.GAIN, name) or units.is_speed(unit or str(name)) or unit == units.CATEGORY
    return bool(is_gain and not named_like(hints.LOSS, name))


def _good_labels(column: Column) -> list[Any]:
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


def _may_group(found: Dataset, column: Column) -> bool:
    """Whether a column holds labels or settings, and not the outcome of a run."""
    if columns.is_key(found.sheet, column.name):
        return True
    if column.name in found.roles.named:
        return columns.is_setting(found.sheet, column, found.sheet.combinations(found.roles.by))
    return not columns.holds_units(column) and (not column.mostly_numbers or column.repeats)


def _sharing(found: Dataset, groups: Ints) -> Ints:
    """For each group, the number of alternatives in it."""
    present = [pd.unique(groups[places]) for places in found.places]
    return np.bincount(np.concatenate(present), minlength=groups.max() + 1)
