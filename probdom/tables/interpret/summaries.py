"""Means and deviations, in rows or in columns. They are no measurements, and must not be ranked as such."""

import re
from collections.abc import Callable, Collection, Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints
from probdom.errors import InputError
from probdom.tables.interpret import hints
from probdom.tables.names import named_like, quoted, words
from probdom.tables.notes import Note
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools.runs import ONLY_SUMMARIES
from probdom.tables.roles import Roles
from probdom.text import counted

_CENTER = "mean|average|avg|median|geo ?mean|mittelwert|moyenne"
_SPREAD = r"st(?:d|andard)?\.? ?(?:dev(?:iation)?|err(?:or)?)|std|s\.?d|sem|var(?:iance)?|iqr|score error"
_TOTAL = "(?:sub)?totals?|sum(?:me|ma)?|gesamt|overall|all|aggregated?|summary"
_OTHER = "min(?:imum)?|max(?:imum)?|count|n|cv|se|ci(?: ?[0-9]+)?|p(?:25|50|75|9[0-9]+)|[0-9]+ ?%|rms|big ?o"
_BOUND = "se|(?:.* )?ci ?[0-9]*(?: .*)?"
#: What a row may hold if its label has such a word. Any other row may hold what a total does.
_STATISTICS: dict[str, Callable[[Floats], list[Any]]] = {
    _SPREAD: lambda x: [x.std(), x.std(ddof=1), x.var(), x.var(ddof=1), x.std(ddof=1) / len(x) ** 0.5],
    _CENTER: lambda x: [x.mean(), np.median(x), np.exp(np.log(x).mean())],
    _OTHER: lambda x: [x.min(), x.max(), len(x)],
    _TOTAL: lambda x: [x.mean(), np.median(x), x.sum()],
}
# A row that is not named like a summary must match so closely that a measurement would do so only with this
# probability: the first if its label stands out, the second if it is merely the last row.
_CHANCE_IF_ODD, _CHANCE_IF_LAST = 0.05, 0.003
# A label that is no summary costs several passes over the table. This caps the rows of all such passes.
_MOST_WORK = 3_000_000
# Enough for four summaries of each of the most alternatives that a table may have.
_MOST_LABELS = 5000


class _Suspect(NamedTuple):
    """The rows with one label. ``kind`` is the key of the statistic that the label names, if any."""

    column: Hashable
    label: str
    rows: Ints
    kind: str
    stands_out: bool


def summary_rows(sheet: Sheet, roles: Roles) -> tuple[Bools, list[Note]]:
    """The rows whose values are the mean, median, total or spread of other rows; and notes on them."""
    found, suspects = np.zeros(len(sheet.rows), bool), _suspects(sheet, roles)
    numeric = [
        name for name, own in sheet.columns.items() if own.mostly_numbers and name not in roles.labeling
    ]
    if len(found) < 3 or not (numeric and suspects):
        return found, []
    values = np.column_stack([sheet.rough_numbers(name) for name in roles.named or numeric])
    usual, kept = np.ones(len(found), bool), list[_Suspect]()
    for suspect in suspects:
        usual[suspect.rows] = False
    for suspect in suspects:
        # A label without values heads the next row.
        rows = np.minimum(suspect.rows + np.isnan(values[suspect.rows]).all(axis=1), len(found) - 1)
        limit = np.inf if suspect.kind else _CHANCE_IF_ODD if suspect.stands_out else _CHANCE_IF_LAST
        if len(kept) <= _MOST_WORK // len(found) and all(
            any(
                _chance(values[row], values[peers], suspect.kind) < limit
                for peers in _peers(sheet, roles, suspect, row, usual, found)
            )
            for row in rows[:20]
        ):
            found[suspect.rows] = found[rows] = True
        else:
            kept.append(suspect)
    # A footer goes on with figures that cannot be checked, such as a percentile or a test.
    for suspect in sorted(kept, key=lambda own: own.rows[0]):
        is_figure = suspect.kind in (_OTHER, _SPREAD) or _numbers_rows(sheet.columns[suspect.column])
        found[suspect.rows] |= is_figure and suspect.rows[0] > 0 and found[suspect.rows - 1].all()
    return found, list(_notes(sheet, suspects, found))


def check_not_summaries(sheet: Sheet, roles: Roles) -> None:
    """Refuse a table whose cells are written as 71.2 ± 0.4, or whose rows are all means and spreads."""
    free = [column for name, column in sheet.columns.items() if name not in roles.labeling]
    for column in [sheet.columns[name] for name in roles.named] or free:
        if column.not_numbers.any() and (spread := column.matches(units.WITH_SPREAD)).any():
            others = any(other.mostly_numbers and not other.whole for other in free)
            if roles.named or not others or len(sheet.rows) == sheet.combinations(roles.by).max() + 1:
                raise _refusal(f"{column.first(spread)} is a mean with its spread")
    labels = [name for name, own in sheet.columns.items() if name in roles.labeling or not own.mostly_numbers]
    for column in (sheet.columns[name] for name in labels):
        kinds = {_kind(label) for label in column.labels.names[:100]}
        if (
            kinds >= {_CENTER, _SPREAD}
            and "" not in kinds
            and sheet.combinations(labels).max() + 1 == len(sheet.rows)
        ):
            raise _refusal(f"every row is one such as {quoted(column.labels.names[:3])}")


def check_columns(sheet: Sheet, roles: Roles, measured: Collection[Hashable], once: bool) -> None:
    """Refuse a table of means and spreads. ``once`` says that each alternative has a single row."""
    numeric = [name for name, column in sheet.columns.items() if column.mostly_numbers]
    centers, spreads = ([name for name in numeric if _has(kind, name)] for kind in (_CENTER, _SPREAD))
    others = [name for name in numeric if named_like(f"{_OTHER}|[pq][0-9]+|sum|runs|samples|{_BOUND}", name)]
    bounded = any(named_like(_BOUND, name) for name in numeric) and len(others) < len(numeric)
    nothing_else = set(measured) <= {*centers, *spreads, *others}
    what = f"the table has {quoted(dict.fromkeys([*centers, *spreads] or others), 4)}"
    if once and ((centers and nothing_else) or bounded or any(is_spread_of(s, numeric) for s in spreads)):
        raise _refusal(f"{what}, and one row for each alternative")
    # With a column for each alternative, a mean and a deviation would be ranked against each other.
    bare = all(any(named_like(kind, name) for name in numeric) for kind in (_CENTER, _SPREAD))
    if centers and spreads and (nothing_else or (bare and not roles.by)) and not roles.named:
        raise _refusal(what, "; or, if each row is a run, name the columns to compare")


def is_spread_of(name: Hashable, columns: Collection[Hashable]) -> bool:
    """Whether a column is another's spread: ``std``, or ``time_std`` beside ``time`` or ``time_mean``."""

    def subject(other: Hashable) -> str:
        return " ".join(re.sub(rf"\b({_SPREAD}|{_CENTER})\b([0-9 ]*%)?", "", words(other)).split())

    others = [subject(other) for other in columns if not _has(_SPREAD, other)] if _has(_SPREAD, name) else []
    # A variance can be an objective, as in a portfolio, unless a mean stands beside it.
    alone = named_like("var(iance)?", name) and not any(named_like(_CENTER, other) for other in columns)
    return bool(others and not alone) and subject(name) in ("", *others)


def rounding(values: Floats) -> float:
    """Half a unit of the last decimal place that any of the values uses."""
    values = values[np.isfinite(values)][:30]
    places = (len(np.format_float_positional(own, 15, fractional=False).partition(".")[2]) for own in values)
    return 0.5 * 10.0 ** -max(places, default=0)


def _suspects(sheet: Sheet, roles: Roles) -> list[_Suspect]:
    """The labels that are named like a statistic or stand out from the others, and the last row."""
    found, first, last = [], sheet.names[0], len(sheet.rows) - 1
    for name, column in sheet.columns.items():
        if name in [*roles.named, *(own for own, _ in roles.where)] or not column.not_numbers.any():
            continue
        is_label = name == first or name in roles.labeling or named_like(hints.NUMBERING, name)
        odd = _stands_out(column) & bool(is_label)
        codes, labels = column.labels
        kinds = {code: _kind(labels[code]) for code in pd.unique(codes[column.not_numbers])[-_MOST_LABELS:]}
        rows = np.flatnonzero(odd | np.isin(codes, [code for code, kind in kinds.items() if kind]))
        for code in pd.unique(codes[rows])[-_MOST_LABELS:]:
            own, label = rows[codes[rows] == code], str(labels[code]) * bool(code >= 0)
            found.append(_Suspect(name, label, own, kinds.get(code, ""), bool(odd[own[0]])))
    # Max and P50 are names too, so they are suspect only among numbers or next to a mean or a total.
    sure = {row for own in found if own.kind not in ("", _OTHER) for row in own.rows[:20].tolist()}
    found = [
        own
        for own in found
        if own.stands_out or (own.kind and not sure.isdisjoint(range(own.rows[0] - 2, own.rows[0] + 3)))
    ]
    found.sort(key=lambda own: (not own.kind, own.rows[0]))
    labels = (own.labels.codes for own in sheet.columns.values() if not own.mostly_numbers)
    is_usual = any(own[-1] >= 0 and own[-1] in own[:-1] for own in labels)
    if not is_usual and all(own.rows[-1] < last for own in found):
        found.append(_Suspect(first, "", np.array([last]), "", False))
    return found


def _numbers_rows(column: Column) -> bool:
    return not (column.not_numbers[0] or column.missing[0])


def _stands_out(column: Column) -> Bools:
    """The words below numbers, or else the labels that are rare enough to close a table or each block."""
    if _numbers_rows(column):
        return column.not_numbers & column.matches("[^0-9#]*")
    counts = np.bincount(column.labels.codes + 1)
    is_rare = counts <= min(np.median(counts[1:]) / 3, len(counts) - 2)
    return is_rare[column.labels.codes + 1] | (column.labels.codes < 0)


def _peers(
    sheet: Sheet, roles: Roles, suspect: _Suspect, row: int, usual: Bools, found: Bools
) -> Iterator[Any]:
    """The sets of rows that a row may summarize: all above it, its block, those with its labels, or all."""
    yield slice(row)
    if not (suspect.kind or suspect.stands_out):
        return
    if usual[:row].any():
        end = row - int(usual[:row][::-1].argmax())
        yield slice(end - (int(usual[:end][::-1].argmin()) or end), end)
    labeling = [
        own for name, own in sheet.columns.items() if name in roles.labeling or not own.mostly_numbers
    ]
    for rows in (usual, ~found & (np.arange(len(found)) < row)):
        alike = rows
        for column in labeling:
            codes, labels = column.labels
            code = codes[row]
            if column.name == suspect.column:
                # The label sort_mean belongs to the rows of sort.
                bases = {
                    len(str(own)): i
                    for i, own in enumerate(labels[:1000])
                    if i != code and str(own) in suspect.label
                }
                code = bases[max(bases)] if bases else code
            alike = same if (same := alike & (codes == code)).any() else alike
        yield from (alike, rows)


def _chance(row: Floats, peers: Floats, kind: str) -> float:
    """How likely a measurement is to match a statistic of its peers as this row does; inf if it does not."""
    matches, tried = [], 0
    for value, others in zip(row, peers.T, strict=True):
        if not np.isfinite(value) or len(others := others[np.isfinite(others)]) < (2 if kind else 4):
            continue
        tried += 1
        # The file may have rounded both the summary and the measurements that it was computed from.
        slack = rounding(np.array([value])) + rounding(others) / 2 + abs(value) * 1e-12
        with np.errstate(all="ignore"):
            if (np.abs(np.array(_STATISTICS[kind or _TOTAL](others)) - value) <= slack).any():
                distances = np.abs(others - value)
                matches.append(max(slack / max(np.median(distances), slack), (distances <= slack).mean()))
    # A named row may hold other figures in some columns, such as a weighted mean beside a total.
    needed = tried / 2 if kind == _TOTAL or (kind and tried > 2) else tried
    return float(np.prod(matches)) if len(matches) >= max(needed, 1) else np.inf


def _notes(sheet: Sheet, suspects: list[_Suspect], found: Bools) -> Iterator[Note]:
    if found.any():
        labels = quoted((own.label for own in suspects if own.label and found[own.rows[0]]), 4)
        rows = counted(int(found.sum()), "row")
        yield Note(f"Left out {rows} whose values summarize other rows{f': {labels}' if labels else ''}.")
    for own in suspects:
        is_last = own.rows.tolist() == [len(found) - 1]
        if own.kind in (_CENTER, _TOTAL) and (own.stands_out or is_last) and not found[own.rows[0]]:
            yield Note(
                f"Row {sheet.rows[own.rows[0]]}, {own.label!r}, counts as a measurement, because it is "
                "not the mean, median or total of other rows. If it is a summary, delete it."
            )
            return


def _kind(label: Hashable) -> str:
    text = words(label)
    return next((kind for kind in _STATISTICS if re.search(rf"\b({kind})(?!\w)", text)), "")


def _has(kind: str, name: Hashable) -> bool:
    # A mean squared error is a measurement like any other.
    return bool(re.search(rf"\b({kind})\b(?! (squared?|abs|absolute|precision)\b)", words(name)))


def _refusal(what: str, otherwise: str = "") -> InputError:
    return InputError(f"{what}. {ONLY_SUMMARIES}. Export those, with a row for each run{otherwise}")
