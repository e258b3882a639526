"""The races behind the Run page: computed once, then shown in any way."""

import itertools
from typing import NamedTuple

import pandas as pd
import streamlit as st

from probdom.errors import InputError
from probdom.experiments import race
from probdom.figures.fronts import FrontView
from probdom.figures.replay import replay
from probdom.optimizers.base import Settings
from probdom.optimizers.record import Generation
from probdom.optimizers.registry import get_contender
from probdom.problems.reference import reference_front, yardstick
from probdom.ui.problems import ProblemChoice
from probdom.ui.work import Work, remembered

REFERENCES = {"true": "True front", "union": "Union of the runs"}


class Race(NamedTuple):
    """Everything that decides the numbers of a race."""

    problem: ProblemChoice
    operators: tuple[str, ...]
    settings: Settings
    seed: int
    generations: int

    def lanes(self) -> list[Work[Generation]]:
        """One run for each contender. More generations, or another rival, leave a run as it is."""
        key, settings = self._replace(generations=0), self.settings
        return remembered(
            "lanes", key, lambda: [_lane(self.problem, name, settings, self.seed) for name in self.operators]
        )

    def so_far(self) -> "Race":
        """The part that is computed, without operators that failed at once. It may have generation -1."""
        lanes = zip(self.operators, self.lanes(), strict=True)
        lengths = {name: len(lane.results) for name, lane in lanes if lane.results or not lane.error}
        reached = min(self.generations, min(lengths.values(), default=0) - 1)
        return self._replace(operators=tuple(lengths), generations=reached)

    def histories(self) -> race.Histories:
        """Each operator's fronts."""
        fronts = (lane.results[: self.generations + 1] for lane in self.lanes())
        return dict(zip(self.operators, fronts, strict=True))


class Display(NamedTuple):
    """How a race is shown and measured."""

    reference: str
    kind: str
    spread: bool
    noise_free: bool
    follow: bool


@st.cache_resource(max_entries=16, show_spinner=False)
def _lane(problem: ProblemChoice, label: str, settings: Settings, seed: int) -> Work[Generation]:
    optimizer = get_contender(label).start(problem.build(), settings, seed)
    return Work([optimizer.step()] for _ in itertools.count())


@st.cache_data(max_entries=32, show_spinner=False)
def scores(finished: Race, reference: str, kind: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """ε and DCI for each generation, and the closing table."""
    problem, histories = finished.problem.build(), finished.histories()
    points = reference_front(problem, [history[-1].means for history in histories.values()], reference)
    against = yardstick(problem, points)
    return race.convergence(histories, against, kind), race.finish(problem, histories, against, kind)


@st.cache_data(max_entries=12, show_spinner=False)
def frames(finished: Race, display: Display) -> str:
    """The whole race, for the player."""
    return _replay(
        finished, finished.histories(), display, scores(finished, display.reference, display.kind)[0]
    )


def latest_frame(so_far: Race, display: Display) -> str | None:
    """The newest fronts alone; ``None`` while there is nothing finite to draw them against."""
    try:
        return _replay(
            so_far, {label: fronts[-1:] for label, fronts in so_far.histories().items()}, display, None
        )
    except InputError:
        return None


def _replay(shown: Race, histories: race.Histories, display: Display, curves: pd.DataFrame | None) -> str:
    problem = shown.problem.build()
    finals = [history[-1].means for history in histories.values()]
    points = reference_front(problem, finals, display.reference)
    n_obj = points.shape[1]
    view = FrontView(points, REFERENCES[display.reference], problem.names(n_obj), problem.directions(n_obj))
    nominal = problem.nominal if display.noise_free and problem.knows_front else None
    return replay(view, histories, curves, spread=display.spread, nominal=nominal, follow=display.follow)
