"""Repeated measurements that stand side by side: numbered like ``fold1`` and ``fold2``, or under one name."""

import re
from collections.abc import Collection, Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.tables import limits
from probdom.tables.names import folded, quoted
from probdom.tables.notes import Note
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet

#: Equally numbered repetitions of these kinds share their data or their random numbers.
PAIRED = ("fold", "split", "seed")
_UNPAIRED = "run|trial|rep|repeat|repetition|replicate|attempt|measurement|reading|messung|versuch"
_REPEAT = re.compile(f"(?:(.+?)[_.-])?({'|'.join(PAIRED)}|{_UNPAIRED})[_#.-]*([0-9]+)(?:[_.-](.+))?")


class Repeats(NamedTuple):
    """What is repeated, such as a fold; and for each thing measured, its column in each repetition."""

    noun: str
    columns: dict[Hashable, dict[int, Hashable]]


def key_of(name: Hashable) -> str:
    """``Test Score`` as ``test_score``."""
    return folded(name).replace(" ", "_")


def numbered_repeats(sheet: Sheet) -> Repeats | None:
    """The columns that are numbered as folds, seeds or runs, if there are such."""
    found: dict[str, dict[Hashable, dict[int, Hashable]]] = {}
    for name in sheet.names:
        if match := _REPEAT.fullmatch(key_of(name)):
            key = "_".join(filter(None, (match[1], match[4])))
            key = key if key[:1].isalnum() else f"value_{key}".rstrip("_")
            found.setdefault(match[2], {}).setdefault(key, {})[int(match[3])] = name
    for noun, columns in found.items():
        if len({tuple(sorted(own)) for own in columns.values()}) == 1 and min(map(len, columns.values())) > 1:
            taken = set(map(key_of, sheet.names))
            return None if taken & {noun, *columns} else Repeats(noun, columns)
    return None


def namesake_repeats(sheet: Sheet, labels: Collection[Hashable]) -> Repeats | None:
    """Each column but the ``labels``, with those that have the same title, if any have."""
    found: dict[Hashable, list[Hashable]] = {}
    for name in sheet.names:
        if name not in labels:
            found.setdefault(sheet.namesakes.get(name, name), []).append(name)
    columns = {title: dict(enumerate(own)) for title, own in found.items()}
    return Repeats("", columns) if any(len(own) > 1 for own in found.values()) else None


def stacked(sheet: Sheet, repeats: Repeats) -> Sheet:
    """The table with a row for each repetition."""
    numbers, n = sorted({number for own in repeats.columns.values() for number in own}), len(sheet.rows)
    names = [name for own in repeats.columns.values() for name in own.values()]
    rest = replace(sheet, columns={name: c for name, c in sheet.columns.items() if name not in names})
    limits.check_shape(n * len(numbers), len(rest.columns) + len(repeats.columns))
    columns = rest.take(np.arange(n).repeat(len(numbers))).columns if rest.columns else {}
    rows, guesses = sheet.rows.repeat(len(numbers)), list(sheet.guesses)
    if repeats.noun:
        columns[repeats.noun] = Column(repeats.noun, pd.Series(np.tile(numbers, n), rows))
    for key, own in repeats.columns.items():
        parts = [sheet.columns[own[number]] for number in sorted(own)]
        if all(part.units is None for part in parts):
            # Read now, so that a broken cell is reported in the column where the file has it.
            values, guessed = zip(*(sheet.numbers(part.name, names) for part in parts), strict=True)
            cells, guesses = list(values), guesses + [guess for some in guessed for guess in some]
        else:
            cells = [part.cells.to_numpy(object) for part in parts]
        grid = np.column_stack(cells + [np.full(n, np.nan)] * (len(numbers) - len(parts)))
        units = {part.unit for part in parts}
        columns[key] = Column(key, pd.Series(grid.ravel(), rows), units.pop() if len(units) == 1 else "")
    text = f"The columns {quoted(names, 3)} were read as repeated measurements."
    notes = [*sheet.notes, Note(text, gist="Columns side by side were read as repeated measurements.")]
    return replace(sheet, columns=columns, notes=notes, guesses=guesses)
