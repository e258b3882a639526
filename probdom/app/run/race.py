"""The races behind the Run page: computed once for all visitors, and only while one is watching."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import streamlit as st

from probdom.app.run.scores import Histories
from probdom.app.run.stepped_run import End, Lane
from probdom.app.shared.problems import ProblemChoice
from probdom.app.shared.work import Work, advance, remembered
from probdom.errors import InputError
from probdom.optimizers.base import Optimizer, Settings
from probdom.optimizers.registry import get_contender
from probdom.studies.limits import MAX_GENERATIONS

_PATIENCE_SECONDS = 0.1


class Race(NamedTuple):
    """Everything that decides the numbers of a race."""

    problem: ProblemChoice
    operators: tuple[str, ...]
    settings: Settings
    seed: int

    def counts_generations(self, label: str) -> bool:
        """Whether the generations decide the length of a contender's run, and not the budget."""
        return "generations" in get_contender(label).reads(self.settings)

    def steps(self, label: str) -> float:
        """How many fronts a contender is to make; infinite for as many as it likes."""
        return self.settings.generations + 1 if self.counts_generations(label) else math.inf

    def budget(self, label: str) -> int:
        """The evaluations that a contender may make."""
        return self._start(label).budget

    def lane(self, label: str) -> Lane:
        """A contender's run. Another rival, or a setting that it does not read, leaves it as it is."""
        read = {field: getattr(self.settings, field) for field in get_contender(label).reads(self.settings)}
        # A run is the same whatever its length, except for the check of its constraints at the end.
        if "generations" in read and not self.problem.build().constraint_names:
            read["generations"] = MAX_GENERATIONS
        return _lane(self.problem, label, Settings(**read), self.seed)

    def lanes(self) -> dict[str, Lane]:
        """Each contender's run, held for this visitor."""
        return remembered("lanes", self, lambda: {label: self.lane(label) for label in self.operators})

    def from_the_start(self, label: str) -> Lane:
        """A run of its own, to look into a step that the race has passed."""
        return Lane(self._start(label), checked=False)

    def _start(self, label: str) -> Optimizer:
        return get_contender(label).start(self.problem.build(), self.settings, self.seed)


class Progress(NamedTuple):
    """A race as far as it has come: how many fronts of each contender count."""

    race: Race
    lengths: tuple[int, ...]
    complete: bool

    def final_end(self, label: str, lane: Lane) -> End | None:
        """The end of a contender's run, if the race is over and that is still at hand."""
        return lane.ends.get(self.race.steps(label)) if self.complete else None

    def histories(self, lanes: dict[str, Lane]) -> Histories:
        """The fronts of each contender that has any."""
        return {
            label: end.run.history if (end := self.final_end(label, lane)) else lane.history[:length]
            for (label, lane), length in zip(lanes.items(), self.lengths, strict=True)
            if length
        }


def progress_of(race: Race, lanes: dict[str, Lane]) -> Progress:
    """While the race is on, those that count generations are cut to the same one."""
    unfinished = [label for label, lane in lanes.items() if lane.lacks(race.steps(label))]
    lengths = {label: int(min(len(lane.history), race.steps(label))) for label, lane in lanes.items()}
    if level := [lengths[label] for label in unfinished if race.counts_generations(label)]:
        lengths |= {label: min(lengths[label], *level) for label in lanes if race.counts_generations(label)}
    return Progress(race, tuple(lengths.values()), complete=not unfinished)


def run_for_a_moment(race: Race) -> Progress:
    """Move the race on. If it is not over then, the page is drawn again."""
    lanes = race.lanes()
    _push([(lane, race.steps(label), race.budget(label)) for label, lane in lanes.items()])
    return progress_of(race, lanes)


def replayed(race: Race, label: str, step: int, lane: Lane | None = None) -> End | None:
    """A contender's run as it stood at ``step``; ``None`` for now, if the replay needs more time.

    If the race's own ``lane`` is given, the replay must repeat it.
    """
    own = remembered("replays", race, dict[str, Lane])
    if lane and step + 1 in lane.ends and not lane.ends[step + 1].run.problem.constraint_names:
        return lane.ends[step + 1]
    if label not in own or not (own[label].lacks(step + 1) or step + 1 in own[label].ends):
        own[label] = race.from_the_start(label)
    _push([(own[label], step + 1, 1)])
    if error := own[label].error:
        raise error
    end = own[label].ends.get(step + 1)
    if end and lane and not np.array_equal(end.run.means, lane.history[step].means):
        raise InputError(
            "the run does not repeat from its seed; the function must take all its randomness from rng"
        )
    return end


def _push(tasks: Sequence[tuple[Lane, float, int]]) -> None:
    """Bring lanes to their steps, always the one that has spent the least share of its evaluations."""

    def pushes() -> Iterator[list[None]]:
        while pending := [task for task in tasks if task[0].lacks(task[1])]:
            lane, steps, _ = min(pending, key=lambda task: task[0].spent / task[2])
            lane.push(steps, _PATIENCE_SECONDS)
            yield [None]

    advance([Work(pushes())])


@st.cache_resource(max_entries=16, show_spinner=False)
def _lane(problem: ProblemChoice, label: str, settings: Settings, seed: int) -> Lane:
    return Lane(get_contender(label).start(problem.build(), settings, seed))
