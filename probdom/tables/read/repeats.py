"""Repeated measurements that stand side by side, as in ``fold1``, ``fold2`` and ``fold3``."""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.tables.names import folded, quoted
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Layout, Roles

_PAIRED = ("fold", "split", "seed")
_UNPAIRED = "run|trial|rep|repeat|repetition|replicate|attempt|measurement|reading|messung|versuch"
_REPEAT = re.compile(f"(?:(.+?)[_.-])?({'|'.join(_PAIRED)}|{_UNPAIRED})[_#.-]*([0-9]+)(?:[_.-](.+))?")


class Repeats(NamedTuple):
    """What is repeated, such as a fold; and for each thing measured, its column in each repetition."""

    noun: str
    columns: dict[str, dict[int, Hashable]]

    def renamed(self, design: Roles) -> Roles | None:
        """The design for the stacked table, or None if it asks for what only the table as it is has."""
        stacked = {key_of(name): key for key, own in self.columns.items() for name in own.values()}
        meant = stacked | {name: key for key in self.columns for name in (key, f"mean_{key}")}
        named = [key_of(name) for name in design.named]
        whole = all(name in named for name, key in stacked.items() if key in map(stacked.get, named))
        if not (whole and set(named) <= set(meant)):
            return None
        down, up = ([meant[key_of(name)] for name in side] for side in (design.minimize, design.maximize))
        return design._replace(minimize=down, maximize=up)


def key_of(name: Hashable) -> str:
    """``Test Score`` as ``test_score``."""
    return folded(name).replace(" ", "_")


def find_repeats(sheet: Sheet) -> Repeats | None:
    """The columns that are numbered as folds, seeds or runs, if there are such."""
    found: dict[str, dict[str, dict[int, Hashable]]] = {}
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


def stacked(sheet: Sheet, repeats: Repeats) -> Sheet:
    """The table with a row for each repetition."""
    numbers = sorted(next(iter(repeats.columns.values())))
    names = [name for own in repeats.columns.values() for name in own.values()]
    rest = replace(sheet, columns={name: c for name, c in sheet.columns.items() if name not in names})
    columns = rest.take(np.arange(len(sheet.rows)).repeat(len(numbers))).columns if rest.columns else {}
    rows, guesses = sheet.rows.repeat(len(numbers)), list(sheet.guesses)
    columns[repeats.noun] = Column(repeats.noun, pd.Series(np.tile(numbers, len(sheet.rows)), rows))
    for key, own in repeats.columns.items():
        parts = [sheet.columns[own[number]] for number in numbers]
        if all(part.units is None for part in parts):
            # Read now, so that a broken cell is reported in the column where the file has it.
            values, guessed = zip(*(sheet.numbers(part.name, names) for part in parts), strict=True)
            cells, guesses = np.column_stack(values), guesses + [g for some in guessed for g in some]
        else:
            cells = np.column_stack([part.cells.to_numpy(object) for part in parts])
        units = {part.unit for part in parts}
        columns[key] = Column(key, pd.Series(cells.ravel(), rows), units.pop() if len(units) == 1 else "")
    design = Roles(minimize=list(repeats.columns), within=[repeats.noun] * (repeats.noun in _PAIRED))
    layout = Layout(design, f"The columns {quoted(names, 3)} were read as repeated measurements.")
    return replace(sheet, columns=columns, guesses=guesses, layout=layout)
