"""The ``raw.csv`` of Rust's criterion, from a file or as a DataFrame."""

from dataclasses import replace

import numpy as np
import pandas as pd

from probdom.errors import InputError
from probdom.tables.names import words
from probdom.tables.notes import routine
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Layout, Roles

# Before version 0.3 the measurement had the second name, and there was no column of units.
_TOTALS = ("sample_measured_value", "sample_time_nanos")


def read(sheet: Sheet) -> Sheet | None:
    """The time of one iteration. criterion records the total of a batch, and its batches grow."""
    names = {words(name).replace(" ", "_"): name for name in sheet.names}
    total = next((names[name] for name in _TOTALS if name in names), None)
    if total is None or "iteration_count" not in names:
        return None
    (totals, _), (counts, _) = (sheet.numbers(name) for name in (total, names["iteration_count"]))
    if (counts <= 0).any():
        cell = sheet.columns[names["iteration_count"]].first(counts <= 0)
        raise InputError(f"{cell} is no number of iterations. Correct it, or delete the row")
    parts = {key: _texts(sheet.columns[names[key]]) for key in ("group", "function", "value") if key in names}
    labels = ["/".join(filter(None, own)) for own in zip(*parts.values(), strict=True)]
    cells = {total: totals / counts} | ({"benchmark": labels} if parts and "benchmark" not in names else {})
    columns = sheet.columns | {name: Column(name, pd.Series(own, sheet.rows)) for name, own in cells.items()}
    note = routine(
        f"Divided {total!r} by {names['iteration_count']!r}, which gives the cost of one iteration."
    )
    roles = Roles(by=[names.get("benchmark", "benchmark")], minimize=[total])
    return replace(sheet, columns=columns, notes=[*sheet.notes, note], layout=Layout(roles, "criterion"))


def _texts(column: Column) -> list[str]:
    codes, labels = column.labels
    texts = [f"{label:.15g}" if isinstance(label, float) else str(label) for label in labels]
    return np.array([*texts, ""], object)[codes].tolist()
