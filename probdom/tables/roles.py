"""Telling measurements from labels and bookkeeping, where the user has not said which is which."""

import itertools
import re
from collections.abc import Collection, Hashable

import numpy as np

from probdom.arrays import Ints
from probdom.errors import InputError
from probdom.tables import units
from probdom.tables.column import Column
from probdom.tables.design import Design
from probdom.tables.repeats import find_repeats
from probdom.tables.sheet import Sheet, combined, quoted, words
from probdom.tables.summaries import is_spread_of
from probdom.text import counted, listing

_NUMBERED = "( ?(id|idx|index|no|nr|num|number|#))?"
#: Names of columns that count the repetitions, and of those that say what a measurement was taken on.
_COUNTER = re.compile(
    f"(run|rep|repeat|repetition|replicate|replication|trial|attempt|row|sample|fork){_NUMBERED}"
    "|(.* )?(index|idx|nr)|no|#|unnamed 0|(unix )?time ?stamp"
)
_GROUP = re.compile(
    "((random |rng |cv |data )?(seed|fold|split)|random state|patient|subject|participant|instance|problem"
    f"|task|data ?set|block|pair|case|item|question){_NUMBERED}|(.* )?(id|seed)"
)
_ALTERNATIVE = re.compile("name|model|method|algo(rithm)?|solver|variant|config(uration)?|treatment|version")
_UNIT = re.compile("(?:(.*?) ?)??(?:units?|einheit|unité|unidad)(?: of (.*))?")
_NAMED_LIKE = {
    "time": "(run ?)?time|duration|latency|elapsed|wall|real|user|sys",
    "size": "size|mem(ory)?|rss|heap",
}
_COSTS = ("time", "size", "money")


def is_group(name: Hashable) -> bool:
    """Whether a column's name says that it holds seeds, folds, patients or the like."""
    return bool(_GROUP.fullmatch(words(name))) and not is_counter(name)


def is_counter(name: Hashable) -> bool:
    """Whether a column's name says that it numbers the runs."""
    return bool(_COUNTER.fullmatch(words(name)))


def holds_labels(column: Column) -> bool:
    """Whether a column holds words or codes, or a few recurring values such as 4 KB and 8 KB."""
    return not column.mostly_numbers or column.has_codes or bool(column.usual_unit and column.repeats)


def guess_by(sheet: Sheet) -> Hashable:
    """The column that seems to name the alternatives, or None if each column seems to be one."""
    candidates = {}
    for name, column in sheet.columns.items():
        codes, labels = column.labels
        if not 1 < len(labels) <= len(codes) / 1.5 or codes.min() < 0 or _is_unit_column(column):
            continue
        counts = np.bincount(codes)
        # Numbers can be names too, such as thread counts: they come first, and recur equally often.
        regular = (
            name == sheet.names[0] and counts.min() == counts.max() > 2 and not _counts_rows(sheet, name)
        )
        if (holds_labels(column) and column.usual_unit != units.TRUTH) or regular:
            numeric = column.mostly_numbers and not column.has_codes
            candidates[name] = (is_group(name), numeric, not _ALTERNATIVE.fullmatch(words(name)))
    numeric_columns = sum(c.mostly_numbers and not is_counter(name) for name, c in sheet.columns.items())
    best = min(candidates, key=candidates.__getitem__, default=None)
    if best is not None and not (is_group(best) and words(best) != "id" and numeric_columns > 1):
        return best
    wordy = [name for name, column in sheet.columns.items() if not column.mostly_numbers]
    return wordy[0] if wordy and (numeric_columns == 1 or find_repeats(sheet)) else None


def measured_columns(sheet: Sheet, design: Design) -> tuple[list[Hashable], list[str]]:
    """The columns that hold measurements, and notes on the others."""
    alternatives, needed = sheet.combinations(design.by), 1 if design.by else 2
    free = {name: column for name, column in sheet.columns.items() if name not in design.labeling}
    numeric = [name for name, column in free.items() if column.mostly_numbers]
    doubts = {name: _doubt(sheet, name, alternatives, numeric) for name in numeric}
    # Where too little else is left, the least doubtful columns are measurements after all.
    levels = sorted(level for level, _ in doubts.values())
    allowed = min(levels[needed - 1], 2) if len(levels) >= needed else 0
    columns = [name for name in numeric if doubts[name][0] <= allowed]
    wordy = [column for name, column in free.items() if name not in numeric]
    if len(columns) < needed:
        for column in wordy:
            column.check_calculated()
    cells = [c.first(c.not_numbers) if c.not_numbers.any() else f"the empty column {c.name!r}" for c in wordy]
    left_out = listing([f"{name!r} ({doubts[name][1]})" for name in numeric if name not in columns])
    if len(columns) < needed:
        lack = (
            "a numeric column"
            if design.by
            else "two numeric columns, or a column that names the alternatives (--by)"
        )
        raise InputError(
            f"the table{sheet.which} needs {lack}"
            + (f". Not numbers: {listing(cells, 3)}" if cells else "")
            + (f". Left out, unless named: {left_out}" if left_out else "")
        )
    notes = [f"Left out {left_out}. To use such a column, name it."] if left_out else []
    # Recurring words are plainly labels, and have a note of their own where they matter.
    doubtful = [not (c.repeats and c.not_numbers.all()) and not _is_unit_column(c) for c in wordy]
    if cells := list(itertools.compress(cells, doubtful)):
        notes.append(f"Left out {counted(len(cells), 'column')} as not numeric: see {listing(cells, 4)}.")
    k = int(alternatives.max()) + 1
    if len(columns) > 1 and 1 < k <= len(alternatives) / 2:
        few = [name for name in columns if len(sheet.columns[name].labels.names) <= k]
        if fixed := [name for name in few if sheet.combinations([*design.by, name]).max() < k]:
            notes.append(
                f"Ranked by {quoted(fixed)} too, which is the same in all rows of an alternative. "
                "If that is a setting, name the objectives."
            )
    return columns, notes


def unit_columns(sheet: Sheet, design: Design, measured: Collection[Hashable]) -> dict[Hashable, Column]:
    """For each measured column that has one, the column that holds its units."""
    found: dict[Hashable, Column] = {}
    for place, (name, column) in enumerate(sheet.columns.items()):
        if name in measured or name in design.by or not _is_unit_column(column):
            continue
        match = _UNIT.fullmatch(words(name))
        subject = match and (match[1] or match[2])
        # 'time_unit' serves the columns named with 'time', and a 'unit' of ms those named like times.
        hints = [re.escape(subject or ""), _NAMED_LIKE.get(units.kind_of(str(column.labels.names[0])))]
        numeric = [
            other for other in sheet.names if other in measured or _is_measured(sheet.columns[other], design)
        ]
        named = (
            [other for other in numeric if re.search(rf"\b({hint})\b", words(other))]
            for hint in hints
            if hint
        )
        beside = [*reversed(sheet.names[:place]), *sheet.names[place + 1 :]]
        served = next(filter(None, named), None) or [next(other for other in beside if other in numeric)]
        served = served if design.by else list(measured)
        found |= {other: column for other in served if other in measured}
    return found


def is_grid(alternatives: Ints, column: Column) -> bool:
    """Whether every alternative has every value of a column equally often, as with a setting."""
    k, labels = int(alternatives.max()) + 1, len(column.labels.names)
    if not labels or len(alternatives) % (k * labels) or (k == 1 and labels == len(alternatives)):
        return False
    counts = np.bincount(combined(len(alternatives), alternatives, column.labels.codes))
    return bool(len(counts) == k * labels and counts.min() == counts.max())


def _is_measured(column: Column, design: Design) -> bool:
    named = is_counter(column.name) or is_group(column.name) or column.name in design.labeling
    return column.mostly_numbers and not named and not (column.whole and column.repeats)


def _is_unit_column(column: Column) -> bool:
    labels = [] if column.mostly_numbers or len(column.labels.names) > 30 else column.labels.names
    known = [units.unit_of(str(label)) is not None for label in labels]
    if _UNIT.fullmatch(words(column.name)):
        return any(known)
    # S, M and G are more often labels than units.
    return all(known) and any(len(str(label)) > 1 for label in labels)


def _doubt(sheet: Sheet, name: Hashable, alternatives: Ints, numeric: list[Hashable]) -> tuple[int, str]:
    """How unlike measurements a column is, from 0 to 3, and why."""
    column, long = sheet.columns[name], bool(alternatives.any())
    if (is_group(name) or is_counter(name)) and column.counts:
        return 3, "bookkeeping"
    if _counts_rows(sheet, name, alternatives):
        return 3 if name in sheet.unnamed else 2, "only numbers the rows"
    if is_counter(name) and "stamp" in words(name):
        return 3, "bookkeeping"
    if column.is_constant and (long or column.usual_unit != units.TRUTH):
        return 2, "constant"
    if long and is_spread_of(name, numeric):
        return 2, "a spread"
    if usual := column.usual_unit:
        # With no direction given, only what is plainly a cost can stand beside plain numbers.
        varied = long and not column.repeats and len(column.labels.names) > max(2, len(alternatives) / 4)
        cost = varied and usual != units.CLOCK and units.kind_of(usual).split()[0] in _COSTS
        return (0, "") if cost else (1, f"in {usual}")
    if long and column.whole and is_grid(alternatives, column):
        return 2, "the same values for every alternative"
    return (1, "codes") if column.whole and column.has_codes and (long or name == sheet.names[0]) else (0, "")


def _counts_rows(sheet: Sheet, name: Hashable, alternatives: Ints | None = None) -> bool:
    """Whether a column merely numbers the rows, or each alternative's rows."""
    column = sheet.columns[name]
    if not column.whole:
        return False
    values = column.numbers(".")
    # The index that pandas writes may be sorted or filtered.
    if name in sheet.unnamed and name == sheet.names[0] and len(column.labels.names) == len(values):
        return True
    orders = [values] if alternatives is None else [values, values[alternatives.argsort(kind="stable")]]
    for own in orders:
        steps = np.diff(own)
        restarts = (own[1:] == own[0]) & (steps < -1)
        if own[0] in (0, 1) and (steps == 1).sum() > 1 and ((steps == 1) | restarts).all():
            return True
    return False
