"""Telling measurements from labels and bookkeeping, where the user has not said which is which."""

from collections.abc import Hashable

import numpy as np

from probdom.arrays import Ints
from probdom.errors import InputError
from probdom.tables import limits, names
from probdom.tables.interpret.conversion import holds_units
from probdom.tables.interpret.summaries import is_spread_of
from probdom.tables.names import named_like, words
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.repeats import find_repeats
from probdom.tables.read.sheet import Sheet, combined
from probdom.tables.roles import Roles
from probdom.text import counted, listing

_COSTS = ("time", "size", "money")
#: How unlike measurements a column is.
_PLAIN, _MAYBE_LABELS, _UNLIKELY, _NEVER = range(4)
# Fewer whole numbers may be 1 to n in some order by chance.
_FEWEST_SHUFFLED = 8


def holds_labels(column: Column) -> bool:
    """Whether a column holds words or codes, or a few recurring values such as 4 KB and 8 KB."""
    return not column.mostly_numbers or column.has_codes or bool(column.usual_unit and column.repeats)


def is_gain(name: Hashable, unit: str) -> bool:
    """Whether larger seems to be better, going by a column's name and its unit."""
    gain = named_like(names.GAIN, name) or units.is_speed(unit or str(name))
    return bool(gain and not named_like(names.LOSS, name))


def guess_by(sheet: Sheet) -> Hashable:
    """The column that seems to name the alternatives, or None if each column seems to be one."""
    candidates = {}
    for name, column in sheet.columns.items():
        codes, labels = column.labels
        if not 1 < len(labels) <= len(codes) / 1.5 or codes.min() < 0 or holds_units(column):
            continue
        counts = np.bincount(codes)
        # Numbers can be names too, such as thread counts: they come first, and recur equally often.
        regular = (
            name == sheet.names[0] and counts.min() == counts.max() > 2 and not _counts_rows(sheet, name)
        )
        if (holds_labels(column) and column.usual_unit != units.TRUTH) or regular:
            numeric = column.mostly_numbers and not column.has_codes
            candidates[name] = (
                bool(named_like(names.GROUP, name)),
                numeric,
                not named_like(names.ALTERNATIVE, name),
            )
    numeric_columns = sum(
        column.mostly_numbers and not named_like(names.COUNTER, name)
        for name, column in sheet.columns.items()
    )
    best = min(candidates, key=candidates.__getitem__, default=None)
    if best is not None and not (
        named_like(names.GROUP, best) and words(best) != "id" and numeric_columns > 1
    ):
        return best
    wordy = [name for name, column in sheet.columns.items() if not column.mostly_numbers]
    return wordy[0] if wordy and (numeric_columns == 1 or find_repeats(sheet)) else None


def measured_columns(sheet: Sheet, design: Roles) -> tuple[list[Hashable], list[str]]:
    """The columns that hold measurements, and notes on the others."""
    alternatives, needed = sheet.combinations(design.by), 1 if design.by else 2
    free = {name: column for name, column in sheet.columns.items() if name not in design.labeling}
    numeric = [name for name, column in free.items() if column.mostly_numbers]
    doubts = {name: _doubt(sheet, name, alternatives, numeric) for name in numeric}
    # Where too little else is left, the least doubtful columns are measurements after all.
    levels = sorted(level for level, _ in doubts.values())
    allowed = min(levels[needed - 1], _UNLIKELY) if len(levels) >= needed else _PLAIN
    columns = [name for name in numeric if doubts[name][0] <= allowed]
    wordy = [column for name, column in free.items() if name not in numeric]
    left_out = listing([f"{name!r} ({doubts[name][1]})" for name in numeric if name not in columns])
    if len(columns) < needed:
        for column in wordy:
            column.check_calculated()
        wide = "two numeric columns, or a column that names the alternatives (--by)"
        raise InputError(
            f"the table{sheet.which} needs {'a numeric column' if design.by else wide}"
            + (f". Not numbers: {listing(list(map(_first_word, wordy)), 3)}" if wordy else "")
            + (f". Left out, unless named: {left_out}" if left_out else "")
        )
    notes = [f"Left out {left_out}. To use such a column, name it."] if left_out else []
    # Recurring words are plainly labels, and have a note of their own where they matter.
    doubtful = [c for c in wordy if not (c.repeats and c.not_numbers.all()) and not holds_units(c)]
    if cells := list(map(_first_word, doubtful)):
        notes.append(f"Left out {counted(len(cells), 'column')} as not numeric: see {listing(cells, 4)}.")
    return columns, notes


def in_blocks(alternatives: Ints, column: Column) -> bool:
    """Whether each value stands in one block of several rows of an alternative, as with a setting."""
    if len(column.labels.names) > limits.MOST_ALTERNATIVES or not column.repeats:
        return False
    cells = combined(len(alternatives), alternatives, column.labels.codes)
    changes = np.count_nonzero(np.diff(cells[alternatives.argsort(kind="stable")]))
    return bool(changes == cells.max() and np.bincount(cells).min() > 1)


def is_grid(alternatives: Ints, column: Column) -> bool:
    """Whether every alternative has every value of a column equally often, as with a setting."""
    k, labels = int(alternatives.max()) + 1, len(column.labels.names)
    if not labels or len(alternatives) % (k * labels) or (k == 1 and labels == len(alternatives)):
        return False
    counts = np.bincount(combined(len(alternatives), alternatives, column.labels.codes))
    return bool(len(counts) == k * labels and counts.min() == counts.max())


def _first_word(column: Column) -> str:
    if column.not_numbers.any():
        return column.first(column.not_numbers)
    return f"the empty column {column.name!r}"


def _doubt(sheet: Sheet, name: Hashable, alternatives: Ints, numeric: list[Hashable]) -> tuple[int, str]:
    """How unlike measurements a column is, and why."""
    column, long = sheet.columns[name], bool(alternatives.any())
    if named_like(names.MOMENT, name) or (named_like(names.NUMBERING, name) and column.counts):
        return _NEVER, "bookkeeping"
    if _counts_rows(sheet, name, alternatives):
        return _NEVER if name in sheet.unnamed else _UNLIKELY, "only numbers the rows"
    if column.is_constant and (long or not _is_like_the_others(sheet, name, numeric)):
        return _UNLIKELY, "constant"
    if long and is_spread_of(name, numeric):
        return _UNLIKELY, "a spread"
    if not long and name in numeric[2:] and named_like(names.DERIVED, name):
        return _UNLIKELY, "named as if computed from the others"
    if usual := column.usual_unit:
        # With no direction given, only what is plainly a cost can stand beside plain numbers.
        varied = long and not column.repeats and len(column.labels.names) > max(2, len(alternatives) / 4)
        cost = varied and usual != units.CLOCK and units.kind_of(usual).split()[0] in _COSTS
        return (_PLAIN, "") if cost else (_MAYBE_LABELS, f"in {usual}")
    if long and len(numeric) > 1 and is_grid(alternatives, column):
        return _UNLIKELY, "the same values for every alternative"
    if column.whole and column.has_codes and (long or name == sheet.names[0]):
        return _MAYBE_LABELS, "codes"
    return _PLAIN, ""


def _is_like_the_others(sheet: Sheet, name: Hashable, numeric: list[Hashable]) -> bool:
    """Whether a constant column is an alternative without noise: it lies among the others' values."""
    if sheet.columns[name].usual_unit == units.TRUTH or len(sheet.rows) < 3:
        return True
    others = [
        sheet.numbers(other, numeric)[0]
        for other in numeric
        if not (
            sheet.columns[other].is_constant
            or named_like(names.NUMBERING, other)
            or _counts_rows(sheet, other)
        )
    ]
    value = np.nanmax(sheet.numbers(name, numeric)[0])
    return bool(others) and bool(np.nanmin(others) <= value <= np.nanmax(others))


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
    for own in orders + [np.sort(values)] * (len(values) >= _FEWEST_SHUFFLED):
        steps = np.diff(own)
        restarts = (own[1:] == own[0]) & (steps < -1)
        if own[0] in (0, 1) and (steps == 1).sum() > 1 and ((steps == 1) | restarts).all():
            return True
    return False
