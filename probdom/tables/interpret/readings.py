"""Notes on what may make a ranking wrong, though nothing in the table is broken."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from probdom.tables import limits, names
from probdom.tables.interpret import columns as roles
from probdom.tables.names import folded, named_like, quoted
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles
from probdom.text import counted

_FAILED = "(fail|crash|err|abort|kill|skip|time[d _]*out).*|oom|dnf"


def lookalikes(sheet: Sheet, design: Roles) -> Iterator[str]:
    """Labels that may be one, typed in two ways."""
    for name in design.labeling:
        seen: dict[str, Any] = {}
        for label in sheet.columns[name].labels.names[: limits.MOST_ALTERNATIVES]:
            if (first := seen.setdefault(folded(label).rstrip("."), label)) is not label:
                yield f"In {name!r}, {first!r} and {label!r} count as different. Is one a typing error?"
                return


def ignored(sheet: Sheet, unused: Sequence[Hashable]) -> Iterator[str]:
    """Unused columns that tell of failed runs, or of units that are not known."""
    for column in (sheet.columns[name] for name in unused):
        if named_like(names.STATUS, column.name):
            failed = column.matches(_FAILED)
            if named_like(names.EXIT_STATUS, column.name) and column.whole:
                failed = column.numbers(".") != 0
            if failed.any():
                yield (
                    f"Counted {counted(int(failed.sum()), 'row')} of runs that seem to have failed: see "
                    f"{column.first(failed)}. To keep only the others, use --where."
                )
        elif named_like(names.UNIT, column.name) and not column.mostly_numbers and not column.is_constant:
            yield (
                f"If {quoted(column.labels.names[:4], 3)} in {column.name!r} are units of measurement, "
                "they are unknown ones: the values were compared as they stand."
            )


def settings(sheet: Sheet, design: Roles, objectives: Sequence[Hashable]) -> Iterator[str]:
    """Columns that were taken for objectives, though they may be settings."""
    if design.by and not design.named and len(objectives) > 1:
        alternatives = sheet.combinations(design.by)
        if found := [name for name in objectives if roles.in_blocks(alternatives, sheet.columns[name])]:
            yield (
                f"Ranked by {quoted(found)} too, which stays the same over whole blocks of rows. "
                "If that is a setting, name the objectives."
            )
