"""Means and deviations, in rows or in columns. They are no measurements, and must not be ranked as such."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Hashable

import numpy as np

from probdom.arrays import Bools
from probdom.errors import InputError
from probdom.tables.names import folded, named_like, quoted, words
from probdom.tables.read import units
from probdom.tables.read.column import Column
from probdom.tables.read.numbers import is_missing
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles
from probdom.text import counted

_CENTER = "mean|average|avg|median|mittelwert|moyenne"
_SPREAD = r"st(?:d|andard)?\.? ?(?:dev(?:iation)?|err(?:or)?)|std|s\.?d|sem|var(?:iance)?|iqr|score error"
_TOTAL = "(?:grand |sub)?totals?|gesamt|overall|aggregate|summary|geo ?mean"
# These are names and labels too, so they count only beside one of the above.
_OTHER = (
    "sum(?:me|ma)?|min(?:imum)?|max(?:imum)?|count|n|cv|se|ci(?: ?[0-9]+)?|[pq][0-9]+|[0-9]+ ?%|rms|big ?o"
)
_BOUND = "se|(?:.* )?ci ?[0-9]*(?: .*)?"
STATISTIC = f"{_CENTER}|{_SPREAD}|{_TOTAL}|{_OTHER}"
_CLOSING = re.compile(
    rf"({_CENTER}|{_SPREAD}|{_TOTAL}|sum(me|ma)?|count|min(imum)?|max(imum)?)[.:]?( ?\(.*\))?"
)
_AFFIXED = (
    re.compile(f"(.+?) ({STATISTIC})"),
    re.compile(f"(?=(?:{STATISTIC}) (?:of )?(.+))({STATISTIC}) .+"),
)


def refusal(what: str, remedy: str = "") -> InputError:
    """The error for a table that holds summaries alone."""
    remedy = remedy or "Export the values that they were computed from, with a row for each run"
    return InputError(
        f"{what}. These are summaries, but a probability needs the single measurements. {remedy}"
    )


def is_closing(label: str) -> bool:
    """Whether a label is one that closes a table, as Total does."""
    return bool(_CLOSING.fullmatch(folded(label)))


def footer(last: dict[int, list[str]], labels: Counter[str]) -> list[int]:
    """Which of a file's ``last`` rows sum up the others. ``labels`` counts the first cells of all rows."""
    if all(re.fullmatch(STATISTIC, label.lower()) for label in labels):
        # Nothing else is there for them to sum up.
        return []
    found = [n for n, row in last.items() if is_closing(row[0]) and labels[row[0]] == 1]
    if not found:
        return []
    words_below = {n: row[0] for n, row in last.items() if n >= found[0] and _is_word(row[0])}
    if (rest := labels - Counter(words_below.values())) and not any(map(_is_word, rest)):
        # Below numbers, any further word is a statistic too, and one without values heads the next row.
        headed = [
            n for above, n in itertools.pairwise(last) if above in found and all(map(_is_word, last[above]))
        ]
        return sorted({*words_below, *headed})
    # Among other names that stand once, Max is one too.
    is_name = len(found) == 1 and last[found[0]][0] in ("Max", "Min") and max(labels.values()) == 1
    return [] if is_name else found


def without_aggregates(sheet: Sheet, design: Roles) -> Sheet:
    """The sheet without the rows that sum up others, such as ``sort_mean`` below the rows of ``sort``."""
    asked_for = [*design.named, *(name for name, _ in design.where)]
    found, shown = np.zeros(len(sheet.rows), bool), list[str]()
    for name, column in sheet.columns.items():
        if (
            name not in asked_for
            and column.matches(rf"(.*[\W_])?({_CENTER}|{_SPREAD}|{_TOTAL})([\W_].*)?").any()
        ):
            chosen = _aggregate_labels(sheet, column, design)
            found |= np.append(chosen, False)[column.labels.codes]
            shown += column.labels.names[chosen].tolist()
    if found.all():
        raise refusal(f"every row is one such as {quoted(shown[:3])}")
    if not found.any():
        return sheet
    rows = counted(int(found.sum()), "row")
    return sheet.take(~found, f"Left out {rows} as summaries of the others: {quoted(shown, 4)}.")


def check_cells(sheet: Sheet, design: Roles) -> None:
    """Refuse a table whose values are written as 71.2 ± 0.4."""
    free = [column for name, column in sheet.columns.items() if name not in design.labeling]
    for column in [sheet.columns[name] for name in design.named] or free:
        if column.not_numbers.any() and (spread := column.matches(units.WITH_SPREAD)).any():
            others = any(other.mostly_numbers and not other.whole for other in free)
            if design.named or not others or len(sheet.rows) == sheet.combinations(design.by).max() + 1:
                raise refusal(f"{column.first(spread)} is a mean with its spread")


def check_columns(sheet: Sheet, design: Roles, measured: Collection[Hashable], once: bool) -> None:
    """Refuse a table of means and spreads. ``once`` says that each alternative has a single row."""
    numeric = [name for name, column in sheet.columns.items() if column.mostly_numbers]
    centers, spreads = ([name for name in numeric if _has(kind, name)] for kind in (_CENTER, _SPREAD))
    others = [name for name in numeric if named_like(f"{_OTHER}|runs|samples|{_BOUND}", name)]
    bounded = any(named_like(_BOUND, name) for name in numeric) and len(others) < len(numeric)
    nothing_else = set(measured) <= {*centers, *spreads, *others}
    what = f"the table has {quoted(dict.fromkeys([*centers, *spreads] or others), 4)}"
    if once and (
        (centers and nothing_else) or bounded or any(is_spread_of(name, numeric) for name in spreads)
    ):
        raise refusal(f"{what}, and one row for each alternative")
    # Without --by, a mean and a deviation would stand as alternatives.
    bare = all(any(named_like(kind, name) for name in numeric) for kind in (_CENTER, _SPREAD))
    if centers and spreads and (nothing_else or (bare and not design.by)) and not design.named:
        raise refusal(
            what,
            "Export those, with a row for each run; or, if each row is a run, name the columns to compare",
        )


def is_spread_of(name: Hashable, columns: Collection[Hashable]) -> bool:
    """Whether a column is another's spread: ``std``, or ``time_std`` beside ``time`` or ``time_mean``."""

    def subject(other: Hashable) -> str:
        return " ".join(re.sub(rf"\b({_SPREAD}|{_CENTER})\b([0-9 ]*%)?", "", words(other)).split())

    others = [subject(other) for other in columns if not _has(_SPREAD, other)] if _has(_SPREAD, name) else []
    # A variance can be an objective, as in a portfolio, unless a mean stands beside it.
    alone = named_like("var(iance)?", name) and not any(named_like(_CENTER, other) for other in columns)
    return bool(others and not alone) and subject(name) in ("", *others)


def _is_word(cell: str) -> bool:
    return not (is_missing(cell) or units.is_quantity(cell))


def _has(kind: str, name: Hashable) -> bool:
    # A mean squared error is a measurement like any other.
    return bool(re.search(rf"\b({kind})\b(?! (squared?|abs|absolute|precision)\b)", words(name)))


def _aggregate_labels(sheet: Sheet, column: Column, design: Roles) -> Bools:
    """Which labels name a statistic, and are too rare to be alternatives or groups themselves."""
    codes, names = column.labels
    counts, labels = np.bincount(codes + 1)[1:].tolist(), [words(name) for name in names]
    rows_of = dict(zip(labels, counts, strict=True))
    bare = [bool(re.fullmatch(STATISTIC, label)) for label in labels]
    # P1, P2 and so on are no percentiles, and Max may be a patient, unless a deviation stands beside them.
    described = any(re.fullmatch(_SPREAD, label) for label in labels)
    described &= any(re.fullmatch(_CENTER, label) for label in labels)
    numbered = [bool(re.fullmatch("[pq][0-9]+|[0-9]+ %", label)) for label in labels]
    described_only = described and all(bare)
    bare = [b and (described_only or not n) for b, n in zip(bare, numbered, strict=True)]
    plain = [count for count, is_bare in zip(counts, bare, strict=True) if not is_bare]
    others = [
        name
        for name, other in sheet.columns.items()
        if other is not column and (name in design.labeling or (not other.mostly_numbers and other.repeats))
    ]
    # A summary stands once for each combination of the other labels.
    places = int(sheet.combinations(others).max()) + 1
    affixes = [next((m.groups() for p in _AFFIXED if (m := p.fullmatch(label))), None) for label in labels]
    spread_bases = {affix[0] for affix in affixes if affix and re.fullmatch(_SPREAD, affix[1])}
    siblings = Counter(affix[0] for affix in affixes if affix)

    def is_aggregate(label: str, count: int, is_bare: bool, affix: tuple[str, ...] | None) -> bool:
        if is_bare and column.name in design.by:
            # It may close each alternative's rows.
            usual = float(np.median(plain)) if plain else 0
            closing = count <= places * len(plain) and 2 * count <= usual
            return closing or 3 * count <= usual or (described_only and count == 1)
        if is_bare:
            outnumbered = described or codes.min() < 0 or len(plain) > sum(bare) or column.mostly_numbers
            return label == "aggregate" or bool(outnumbered and count <= places)
        if affix and (base := rows_of.get(affix[0])):
            return count < base and (count <= places or 3 * count <= base)
        return bool(affix and count == 1 and affix[0] in spread_bases and siblings[affix[0]] > 1)

    found = np.array(list(map(is_aggregate, labels, counts, bare, affixes)), bool)
    sure = re.compile(rf"\b({_CENTER}|{_SPREAD}|{_TOTAL})\b")
    return found & any(sure.search(label) for label, chosen in zip(labels, found, strict=True) if chosen)
