"""Unused columns of labels that split the rows, and what ignoring them does to the verdict."""

import shlex
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from probdom.arrays import Ints
from probdom.operators.base import verdict_of
from probdom.tables.interpret import columns as roles
from probdom.tables.names import COUNTER, GROUP, QUANTITY, named_like, quoted
from probdom.tables.rank.estimates import CONFIDENCE
from probdom.tables.rank.groups import Groups
from probdom.tables.rank.ranking import Ranking
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet, combined

_MOST_COLUMNS = 6
# The best alternatives are set against all others, as many as keep the work to this many measurements.
_MOST_WORK = 2_000_000
REVERSED, CHANGED, SAME = 2, 1, 0


class Pooled(NamedTuple):
    """A column whose rows are pooled. It can be compared ``within`` if the alternatives share its labels."""

    column: Hashable
    labels: list[str]
    within: bool
    #: Whether a label has several measurements of one alternative, so that it can stand alone.
    repeated: bool
    #: Whether it can name alternatives, beside the columns that do.
    divisible: bool
    effect: int
    finding: str

    @property
    def note(self) -> str:
        """The finding, and the flags to use."""
        name, options = shlex.quote(str(self.column)), []
        if self.within:
            options.append(f"--within {name} to compare inside each")
        if self.repeated:
            options += [f"a further --by {name} to tell them apart"] * self.divisible
            options.append(f"--where {shlex.quote(f'{self.column}={self.labels[0]}')} to keep one")
        # A mean over different quantities would say little.
        if named_like(QUANTITY, self.column):
            options.reverse()
        return f"{self.finding} Use {'; or '.join(options)}."


def pooled_columns(ranking: Ranking) -> list[Pooled]:
    """The columns that are pooled over, those that matter most first."""
    found, pooled = ranking.measurements, []
    for split in _splits(ranking)[:_MOST_COLUMNS]:
        effect, finding = _effect(ranking, split) if split.shared else (SAME, "")
        if split.sure or effect:
            name, labels = split.column.name, [str(label) for label in split.column.labels.names[:4]]
            examples = quoted(labels[:3]) + (" among others" if len(labels) > 3 else "")
            finding = finding or f"The rows are pooled over {name!r}, which has {examples}."
            pooled.append(
                Pooled(name, labels, split.shared, split.repeated, bool(found.design.by), effect, finding)
            )
    return sorted(pooled, key=lambda own: -own.effect)


class _Split(NamedTuple):
    """The groups that a column would make. It may not be ``sure`` to hold labels."""

    column: Column
    groups: Ints
    sure: bool
    shared: bool
    repeated: bool


def _splits(ranking: Ranking) -> list[_Split]:
    """One column for each way in which unused ones split the alternatives' rows."""
    found = ranking.measurements
    if not found.unused:
        return []
    places, by_row = np.concatenate(found.places), found.sheet.combinations(found.design.by)
    alternatives = np.arange(len(found.places)).repeat([len(own) for own in found.places])
    before = combined(len(places), alternatives, ranking.group_codes[places]).max()
    columns = [found.sheet.columns[name] for name in found.unused]
    kinds = [
        (sure, column)
        for column in columns
        if (sure := _holds_labels(column, by_row, found.sheet)) is not None
    ]
    splits = []
    for sure, column in sorted(kinds, key=lambda kind: not kind[0])[: 3 * _MOST_COLUMNS]:
        groups = combined(len(by_row), ranking.group_codes, column.labels.codes)
        cells = combined(len(places), alternatives, groups[places])
        group_of_cell = np.zeros(cells.max() + 1, int)
        group_of_cell[cells] = groups[places]
        shared = bool((np.bincount(group_of_cell) > 1)[groups[places]].mean() >= 0.5)
        repeated = len(group_of_cell) <= len(places) / 2
        if cells.max() > before and (shared or (repeated and sure)):
            splits.append((hash(cells.tobytes()), _Split(column, groups, sure, shared, repeated)))
    distinct: dict[int, _Split] = {}
    for cells_key, split in sorted(splits, key=lambda own: (not own[1].sure, not own[1].shared)):
        distinct.setdefault(cells_key, split)
    return list(distinct.values())


def _holds_labels(column: Column, alternatives: Ints, sheet: Sheet) -> bool | None:
    """True for a column of labels; False for one that may be, and is worth a note only if it matters."""
    if 2 * column.missing.sum() > len(alternatives) and column.mostly_numbers:
        return None
    if not column.mostly_numbers or (named_like(GROUP, column.name) and column.counts):
        return True if 2 * (column.labels.codes < 0).sum() <= len(alternatives) else None
    if named_like(COUNTER, column.name) and column.counts:
        return False
    if not column.repeats:
        return False if column.whole and column.name == sheet.names[0] else None
    return (
        roles.holds_labels(column)
        or roles.is_grid(alternatives, column)
        or roles.in_blocks(alternatives, column)
    )


def _effect(ranking: Ranking, split: _Split) -> tuple[int, str]:
    """The largest change that comparing within a column makes to a verdict on one of the best."""
    found, name, worst = ranking.measurements, split.column.name, (SAME, "")
    best = ranking.order[: max(_MOST_WORK // sum(map(len, found.rows)), 1)][:50]
    for k, maximize in enumerate(found.maximize.tolist()):
        averages = Groups(ranking.samples[k], found.beside(k, split.groups)).averages(best)
        within, now = verdict_of(averages.mean, ranking.threshold, maximize), ranking.verdicts[k][:, best]
        # Another operator's verdict may differ for reasons of its own.
        pooled = verdict_of(ranking.empirical(k)[:, best], ranking.threshold, maximize)
        change = np.abs(within - now) * (within != pooled) * (averages.size > 0)
        if not split.sure:
            low, high = averages.bounds(1 - (1 - CONFIDENCE) / change.size)
            change *= (change == REVERSED) | ((within != 0) & ((low > 0.5) | (high < 0.5)))
        if change.max() > worst[0]:
            place, i = np.unravel_index(change.T.argmax(), change.T.shape)
            names = {1: ranking.names[i], -1: ranking.names[best[place]]}
            first, second = (
                f"{names[v]} is better than {names[-v]}" if v else f"{names[-1]} and {names[1]} draw"
                for v in (int(now[i, place]), int(within[i, place]))
            )
            verb = "reverses" if change.max() == REVERSED else "changes"
            on = f" on {found.objectives[k]!r}" if len(found.objectives) > 1 else ""
            finding = f"pooled, {first}; within each {name!r}, {second}"
            worst = int(change.max()), f"Pooling over {name!r} {verb} the verdict{on}: {finding}."
    return worst
