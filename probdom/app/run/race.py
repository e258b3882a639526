"""The races behind the Run page. Each is computed once for all visitors, and only while someone watches."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import streamlit as st

from probdom.app.run.stepped_run import Snapshot, SteppedRun
from probdom.app.shared.problems import ProblemChoice
from probdom.app.shared.work import Work, advance, remembered
from probdom.errors import InputError
from probdom.optimizers.base import Optimizer, Settings
from probdom.optimizers.convergence import Histories
from probdom.optimizers.registry import get_contender
from probdom.studies.limits import MAX_GENERATIONS

Runs = dict[str, SteppedRun]

#: While a slow step runs, the page looks this often whether the visitor has pressed Stop.
_PATIENCE_SECONDS = 0.1
#: Enough for the runs of all demos, and for as many of the visitors' own.
_CACHED_RUNS = 20


class Race(NamedTuple):
    """Everything that decides the numbers of a race."""

    problem: ProblemChoice
    contenders: tuple[str, ...]
    settings: Settings
    seed: int

    def counts_generations(self, label: str) -> bool:
        """Whether the generations decide the length of a contender's run, and not the budget."""
        return "generations" in get_contender(label).reads(self.settings)

    def length(self, label: str) -> float:
        """How many fronts a contender is to make. It is infinite if the budget decides."""
        return self.settings.generations + 1 if self.counts_generations(label) else math.inf

    def start(self, label: str) -> Optimizer:
        """A contender's optimizer, before its first step."""
        return get_contender(label).start(self.problem.build(), self.settings, self.seed)

    def shared_run(self, label: str) -> SteppedRun:
        """A contender's run. All races share it that agree in the settings which this contender reads."""
        read = {field: getattr(self.settings, field) for field in get_contender(label).reads(self.settings)}
        # A longer run begins like a shorter one, except that constraints are checked at a run's end.
        if "generations" in read and not self.problem.build().constraint_names:
            read["generations"] = MAX_GENERATIONS
        return _cached_run(self.problem, label, Settings(**read), self.seed)

    def runs(self) -> Runs:
        """Each contender's run, held for this visitor."""
        return remembered("runs", self, lambda: {label: self.shared_run(label) for label in self.contenders})


class Progress(NamedTuple):
    """A race as far as it has come. ``lengths`` says how many fronts of each contender count."""

    race: Race
    lengths: tuple[int, ...]
    complete: bool

    def final_snapshot(self, label: str, run: SteppedRun) -> Snapshot | None:
        """The end of a contender's run, if the race is over and the run still holds that snapshot."""
        return run.snapshots.get(self.race.length(label)) if self.complete else None

    def histories(self, runs: Runs) -> Histories:
        """The fronts of each contender that has any."""
        return {
            label: final.run.history if (final := self.final_snapshot(label, run)) else run.history[:length]
            for (label, run), length in zip(runs.items(), self.lengths, strict=True)
            if length
        }


def progress_of(race: Race, runs: Runs) -> Progress:
    """How far the runs are. During a race, all runs of NSGA-II are cut to the same generation."""
    unfinished = [label for label, run in runs.items() if run.is_short_of(race.length(label))]
    lengths = {label: int(min(len(run.history), race.length(label))) for label, run in runs.items()}
    if level := [lengths[label] for label in unfinished if race.counts_generations(label)]:
        lengths |= {label: min(lengths[label], *level) for label in runs if race.counts_generations(label)}
    return Progress(race, tuple(lengths.values()), complete=not unfinished)


def advance_race(race: Race) -> Progress:
    """Move the race on for a moment. If it is not over then, the page is drawn again."""
    runs = race.runs()
    unfinished = [label for label, run in runs.items() if run.is_short_of(race.length(label))]
    _advance_in_turns(
        [_Goal(runs[label], race.length(label), race.start(label).budget) for label in unfinished]
    )
    return progress_of(race, runs)


def snapshot_at(race: Race, label: str, step: int, shown: SteppedRun | None = None) -> Snapshot | None:
    """A contender's run as it stood at ``step``, repeated from its seed. ``None`` while that takes time.

    If the run that is ``shown`` on the page is given, the repetition must agree with it.
    """
    length, repeats = step + 1, remembered("repeats", race, dict[str, SteppedRun])
    if shown and length in shown.snapshots and not shown.snapshots[length].run.problem.constraint_names:
        return shown.snapshots[length]
    repeat = repeats.get(label)
    if repeat is None or not (repeat.is_short_of(length) or length in repeat.snapshots):
        repeat = repeats[label] = SteppedRun(race.start(label), checked=False)
    _advance_in_turns([_Goal(repeat, length, 1)])
    if repeat.error:
        raise repeat.error
    snapshot = repeat.snapshots.get(length)
    if snapshot and shown and not np.array_equal(snapshot.run.means, shown.history[step].means):
        raise InputError(
            "the run does not repeat from its seed; the function must take all its randomness from rng"
        )
    return snapshot


class _Goal(NamedTuple):
    run: SteppedRun
    length: float
    budget: int


def _advance_in_turns(goals: Sequence[_Goal]) -> None:
    """The next turn always goes to the run that has spent the least share of its budget."""

    def turns() -> Iterator[list[None]]:
        while pending := [goal for goal in goals if goal.run.is_short_of(goal.length)]:
            behind = min(pending, key=lambda goal: goal.run.evaluations / goal.budget)
            behind.run.step_toward(behind.length, _PATIENCE_SECONDS)
            yield [None]

    advance([Work(turns())])


@st.cache_resource(max_entries=_CACHED_RUNS, show_spinner=False)
def _cached_run(problem: ProblemChoice, label: str, settings: Settings, seed: int) -> SteppedRun:
    return SteppedRun(get_contender(label).start(problem.build(), settings, seed))
