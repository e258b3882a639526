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
from probdom.optimizers.nsga2.loop import Nsga2
from probdom.optimizers.record import Generation
from probdom.problems.reference import reference_front, yardstick
from probdom.ui.problems import ProblemChoice
from probdom.ui.work import Work, remembered

MOST_EVALUATIONS = 200_000_000
_MOST_NUMBERS_AT_ONCE = 4_000_000
_MOST_NUMBERS_KEPT = 4_000_000
LIMITS = (
    f"Limits: {MOST_EVALUATIONS:,} evaluations a race; {_MOST_NUMBERS_KEPT:,} for population × variables × "
    "samples, and for population × (variables + 3 × objectives) × generations."
)
REFERENCES = {"true": "True front", "union": "Union of the runs"}


class Race(NamedTuple):
    """Everything that decides the numbers of a race."""

    problem: ProblemChoice
    operators: tuple[str, ...]
    threshold: float
    population: int
    n_samples: int
    seed: int
    generations: int

    def check_size(self) -> None:
        """Refuse a race that would tie up the server."""
        problem = self.problem.build()
        evaluations = len(self.operators) * self.generations * self.population * self.n_samples
        if evaluations > MOST_EVALUATIONS:
            raise InputError(
                f"this race needs {evaluations:,} evaluations, and the limit here is {MOST_EVALUATIONS:,}. "
                "Lower the generations, the population or the samples, or call probdom.optimize from Python"
            )
        kept = self.population * (problem.n_var + 3 * (problem.n_obj or 3)) * self.generations
        if (
            kept > _MOST_NUMBERS_KEPT
            or self.population * problem.n_var * self.n_samples > _MOST_NUMBERS_AT_ONCE
        ):
            raise InputError(f"this race needs too much memory for a shared page. {LIMITS}")

    def lanes(self) -> list[Work[Generation]]:
        """One run for each operator. More generations, or another rival, leave a run as it is."""
        settings = self.threshold, self.population, self.n_samples, self.seed
        key = self._replace(generations=0)
        return remembered(
            "lanes", key, lambda: [_lane(self.problem, name, *settings) for name in self.operators]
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
def _lane(
    problem: ProblemChoice, operator: str, threshold: float, population: int, n_samples: int, seed: int
) -> Work[Generation]:
    optimizer = Nsga2(problem.build(), operator, Settings(threshold, population, 0, n_samples), seed)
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
