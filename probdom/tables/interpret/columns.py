"""Telling measurements from labels and bookkeeping, where the user has not said which is which."""

import itertools
from collections.abc import Hashable
from enum import IntEnum

import numpy as np

from probdom.arrays import Ints
from probdom.errors import InputError
from probdom.tables.interpret import hints
from probdom.tables.interpret.summaries import is_spread_of, rounding
from probdom.tables.names import named_like, quoted
from probdom.tables.notes import Note, TableError
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet, combined
from probdom.tables.roles import Roles
from probdom.text import counted, listing

#: How unlike measurements a column is. A level is used only where the levels before it have too few columns.
_Level = IntEnum("_Level", "PLAIN MAYBE_LABELS SETTING IDENTIFIER FILLER NEVER")
# Fewer whole numbers may be 1 to n in some order by chance.
_FEWEST_SHUFFLED = 8


def holds_labels(column: Column) -> bool:
    """Whether a column holds words or codes, or a few recurring values such as 4 KB and 8 KB."""
    return not column.mostly_numbers or column.has_codes or bool(column.usual_unit and column.repeats)


def holds_units(column: Column) -> bool:
    """Whether a column's labels are units."""
    labels = [] if column.mostly_numbers or len(column.labels.names) > 30 else column.labels.names
    known = [units.unit_of(str(label)) is not None for label in labels]
    # S, M and G are more often labels than units.
    are_all_units = all(known) and any(len(str(label)) > 1 for label in labels)
    return any(known) if units.is_unit_column(column.name) else are_all_units


def is_bookkeeping(column: Column) -> bool:
    """Whether a column holds timestamps, or whole numbers under a name such as seed or run."""
    name = column.name
    return bool(named_like(hints.MOMENT, name) or (named_like(hints.NUMBERING, name) and column.counts))


def is_key(sheet: Sheet, name: Hashable) -> bool:
    """Whether a column of numbers labels the rows, as a first column of rising sizes or doses does."""
    column, *others = sheet.columns.values()
    is_unlike = column.whole and not any(other.whole for other in others)
    if sheet.namesakes:
        is_unlike = name not in sheet.namesakes.values()
    return is_bookkeeping(sheet.columns[name]) or (name == column.name and is_unlike and _rises(sheet, name))


def is_setting(sheet: Sheet, column: Column, alternatives: Ints) -> bool:
    """Whether a column's numbers recur as a setting's do, in blocks or in turns, while another's vary."""
    if not column.repeats or all(own.repeats for own in sheet.columns.values()):
        return False
    cells = combined(len(alternatives), alternatives, column.labels.codes)
    is_in_blocks = np.count_nonzero(np.diff(cells[alternatives.argsort(kind="stable")])) == cells.max()
    return bool(is_in_blocks or _is_grid(alternatives, column))


def names_groups(name: Hashable) -> bool:
    """Whether a column is named like patient or run. A plain ID may as well name the alternatives."""
    return bool(named_like(hints.NUMBERING, name) and not named_like("id", name))


def alternative_columns(sheet: Sheet) -> list[Hashable]:
    """The columns whose recurring labels may name the alternatives, the likeliest first."""
    oddness, first = {}, sheet.names[0]
    for name, column in sheet.columns.items():
        # Numbers can be names too, such as thread counts in the first column.
        is_factor = name == first and is_setting(sheet, column, sheet.combinations(()))
        is_status = column.usual_unit == units.TRUTH or named_like(f"(.* )?status|{hints.FAILURE}", name)
        is_label = holds_labels(column) and not (holds_units(column) or is_status)
        is_label |= is_factor and not _counts_rows(sheet, name)
        if is_label and 1 < len(column.labels.names) <= len(sheet.rows) / 1.5:
            oddness[name] = names_groups(name), column.mostly_numbers, not named_like(hints.ALTERNATIVE, name)
    return sorted(oddness, key=oddness.__getitem__)


def measured_columns(sheet: Sheet, roles: Roles) -> tuple[list[Hashable], list[Note]]:
    """The columns that hold measurements, and notes on the others."""
    alternatives, needed = sheet.combinations(roles.by), 1 if roles.by else 2
    free = {name: own for name, own in sheet.columns.items() if name not in [*roles.labeling, *roles.ignore]}
    numeric = [name for name, column in free.items() if column.mostly_numbers]
    judged = {name: _judge(sheet, roles, name, alternatives, numeric) for name in numeric}
    levels = sorted(level for level, _ in judged.values() if level < _Level.NEVER)
    columns = [name for name in numeric if len(levels) >= needed and judged[name][0] <= levels[needed - 1]]
    unused = [name for name in numeric if name not in columns]
    reasons = listing([f"{name!r} ({judged[name][1]})" for name in unused if judged[name][1]])
    wordy = [column for name, column in free.items() if name not in numeric and not column.missing.all()]
    if not columns:
        raise _no_numbers(sheet, roles, wordy, reasons, has_one=bool(levels))
    gist = f"Left out {quoted(unused, 3)}."
    notes = [Note(f"Left out {reasons}.", "To rank by such a column", {"minimize": None}, gist)] * bool(
        unused
    )
    # Recurring words are plainly labels, and other readings of the table try them.
    if odd := [c for c in wordy if not (c.repeats and c.not_numbers.all()) and not holds_units(c)]:
        gist = f"Left out {counted(len(odd), 'column')} as not numeric."
        notes.append(Note(f"{gist} See {listing([c.first(c.not_numbers) for c in odd], 4)}.", gist=gist))
    return columns, notes


def _no_numbers(sheet: Sheet, roles: Roles, wordy: list[Column], left_out: str, has_one: bool) -> InputError:
    for column in wordy:
        column.check_calculated()
    text = f"the table{sheet.which} needs {'a numeric column' if roles.by else 'two numeric columns'}"
    text += f". Not numbers: {listing([c.first(c.not_numbers) for c in wordy], 3)}" * bool(wordy)
    text += f". Left out, unless named: {left_out}" * bool(left_out)
    if has_one:
        by = (alternative_columns(sheet) or [column.name for column in wordy])[:1]
        return TableError(text, "If a column names the alternatives", by=by or None)
    scales = [column for column in wordy if column.may_be_categories]
    return scales[-1].order_needed(text) if scales else InputError(f"{text}. Add a column of measurements")


def _judge(
    sheet: Sheet, roles: Roles, name: Hashable, alternatives: Ints, numeric: list[Hashable]
) -> tuple[_Level, str]:
    """How unlike measurements a column is, and why."""
    column, long, unit = sheet.columns[name], bool(roles.by), sheet.columns[name].usual_unit
    if unit == units.CATEGORY:
        return _Level.PLAIN if roles.order else _Level.MAYBE_LABELS, unit
    if is_bookkeeping(column):
        return _Level.NEVER, "bookkeeping"
    if name in sheet.outer:
        return _Level.FILLER, "stands once beside a whole list of values"
    if _counts_rows(sheet, name, alternatives):
        return _Level.NEVER if name in sheet.unnamed else _Level.FILLER, "only numbers the rows"
    if long and column.counts and _rises(sheet, name):
        return _Level.IDENTIFIER, "an identifier"
    if column.is_constant and (long or not _lies_among_the_others(sheet, name, numeric)):
        return _Level.FILLER, "constant"
    if long and is_spread_of(name, numeric):
        return _Level.SETTING, "a spread"
    if not long and named_like(hints.DERIVED, name) and _is_derived(sheet, name, numeric):
        return _Level.SETTING, "computed from the others"
    if unit == units.CLOCK and not long and not _rises(sheet, name):
        return _Level.PLAIN, ""
    if unit:
        # With no direction given, only what is plainly a cost can stand beside plain numbers.
        varied = long and not column.repeats and len(column.labels.names) > max(2, len(alternatives) / 4)
        return _Level.PLAIN if varied and units.is_cost(unit) else _Level.MAYBE_LABELS, f"in {unit}"
    if long and len(numeric) > 1 and _is_grid(alternatives, column):
        return _Level.SETTING, "the same values for every alternative"
    if column.whole and column.has_codes and (long or name == sheet.names[0]):
        return _Level.MAYBE_LABELS, "codes"
    return _Level.PLAIN, ""


def _is_grid(alternatives: Ints, column: Column) -> bool:
    """Whether every alternative has every value of a column equally often."""
    k, cells = int(alternatives.max()) + 1, column.cells
    # Counting one value spares most columns of measurements the counting of all.
    if (first := int((cells == cells.iloc[0]).sum())) % k or len(cells) % (first or 1):
        return False
    counts = np.bincount(combined(len(alternatives), alternatives, column.labels.codes))
    return bool(len(counts) == k * len(column.labels.names) and counts.min() == counts.max())


def _rises(sheet: Sheet, name: Hashable) -> bool:
    values = sheet.rough_numbers(name)
    return len(values) > 2 and bool((values[1:] > values[:-1]).all())


def _is_derived(sheet: Sheet, name: Hashable, numeric: list[Hashable]) -> bool:
    """Whether the first rows of a column are a difference, a ratio, the sum or the mean of others.

    Three quarters of them must be so within 2%, since the others may have been rounded or may have gaps.
    """
    others = [own for own in numeric if own != name and not is_bookkeeping(sheet.columns[own])][:20]
    own, *columns = (sheet.rough_numbers(other)[:20] for other in [name, *others])
    runs = [columns[i : j + 1] for i, j in itertools.combinations(range(len(columns)), 2)]
    with np.errstate(all="ignore"):
        tries = [total(run, axis=0) for run in runs for total in (np.sum, np.mean)]
        for a, b in itertools.permutations(columns, 2):
            tries += [a - b, a / b, *((a / b - 1) * scale for scale in (1, -1, 100, -100))]
        slack = rounding(own) + np.abs(own) / 50
        return any((np.abs(own - result) <= slack).mean() >= 0.75 for result in tries)


def _lies_among_the_others(sheet: Sheet, name: Hashable, numeric: list[Hashable]) -> bool:
    """Whether a constant column may be an alternative without noise."""
    if sheet.columns[name].usual_unit == units.TRUTH or len(sheet.rows) < 3:
        return True
    varied = [
        own for own in numeric if not (sheet.columns[own].is_constant or is_bookkeeping(sheet.columns[own]))
    ]
    others = np.array([sheet.rough_numbers(own) for own in varied if not _counts_rows(sheet, own)]).ravel()
    value = np.fmax.reduce(sheet.rough_numbers(name))
    return bool((others <= value).any() and (others >= value).any())


def _counts_rows(sheet: Sheet, name: Hashable, alternatives: Ints | None = None) -> bool:
    """Whether a column merely numbers the rows, or each alternative's rows."""
    if not (column := sheet.columns[name]).whole:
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
