"""What the readers of benchmarking tools share."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from probdom.errors import InputError
from probdom.tables.notes import Note
from probdom.tables.read.records import Block, columns_of
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Layout, Roles
from probdom.text import listing

ONLY_SUMMARIES = "These are summaries, but a probability needs the single measurements"


class Tool(NamedTuple):
    """A tool's name, and how to make it report single measurements."""

    name: str
    remedy: str

    def sheet(
        self, runs: Sequence[Block], roles: Roles, failed: Sequence[str] = (), notes: Sequence[Note] = ()
    ) -> Sheet:
        """A row for each run. ``failed`` has an alternative's name for each run that is left out."""
        if not runs and failed:
            raise InputError(
                f"every run in these results of {self.name} failed or was skipped. Mend them, and rerun"
            )
        if not runs:
            raise InputError(f"these results of {self.name} hold no runs. {ONLY_SUMMARIES}. {self.remedy}")
        columns = columns_of(runs)
        counts = Counter(columns[roles.by[0]].cells)
        notes = [*notes, *failure_notes(failed, counts)]
        if max(counts.values()) == 1:
            notes.append(Note(f"Each was measured once. {self.remedy}."))
        cases = {(run["function"], run["arguments"]) for run in runs if run.get("arguments")}
        shared = len({arguments for _, arguments in cases}) < len(cases)
        return Sheet(columns, notes, layout=Layout(roles, self.name, shared))


def failure_notes(failed: Sequence[str], kept: Counter[str]) -> list[Note]:
    """A note on the runs that were left out, if any were."""
    shown = [
        f"{count:,} of {count + kept[name]:,} of {name!r}" if kept[name] else f"all of {name!r}"
        for name, count in Counter(failed).items()
    ]
    return [Note(f"Left out the runs that failed or were skipped: {listing(shown)}.")] if shown else []


def told_apart(names: Sequence[str], fuller: Sequence[str]) -> list[str]:
    """The names, with the fuller one wherever two are the same, and a number where that is not enough."""
    counts = Counter(names)
    chosen = [name if counts[name] == 1 else full for name, full in zip(names, fuller, strict=True)]
    counts = Counter(chosen)
    return [name if counts[name] == 1 else f"{name} #{i}" for i, name in enumerate(chosen, start=1)]
