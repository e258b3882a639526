"""The measurements behind the curves and the answer, shared among visitors."""

import re
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import fmean
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from probdom.accuracy.errors import ERROR_COLUMNS, ErrorExperiment, Row, by_operator
from probdom.accuracy.needed import Survey
from probdom.accuracy.timing import TIMING_COLUMNS, time_operators
from probdom.app.shared.pair import Pair
from probdom.app.shared.work import Work, advance, remembered
from probdom.distributions.families import Member
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators import Histogram
from probdom.operators.registry import OPERATORS, get_operators
from probdom.plot.style import Look, operator_looks

# A repetition at the largest size costs as much as a thousand at N = 1000.
REPETITIONS = {
    **dict.fromkeys([1, 3, 10, 30, 100, 300, 1000, 3000], 1000),
    **{10**4: 500, 3 * 10**4: 200, 10**5: 100, 3 * 10**5: 50, 10**6: 40},
}
QUANTILE = 0.99
TARGETS = (0.001, 0.0015, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2)
WIDTHS = (0.1, 0.05, 0.01)
DEFAULT_LARGEST = 10**4
#: The shares of its pool that the survey uses in turn: a rough answer comes first.
SHARES = (1 / 32, 1.0)
_SLICE_SECONDS = 1.5
# A stage that was done sooner than the page can be drawn does not get a drawing of its own.
_REDRAW_SECONDS = 0.3

#: The table of `Survey.needed` for each target, by operator.
Answers = Mapping[float, pd.DataFrame]


class Setup(NamedTuple):
    """What is measured: a pair, the operators' labels, and the seed."""

    pair: Pair
    labels: tuple[str, ...]
    seed: int

    @property
    def looks(self) -> dict[str, Look]:
        """Each operator's look, with a title short enough for a line's end: ``histogram 0.05``."""
        return _looks(self.labels)


@dataclass(frozen=True)
class Measurements:
    """The results as far as they have come. Two are equal if they have come equally far."""

    setup: Setup
    largest: int
    progress: tuple[int, ...]
    rows: list[Row] = field(compare=False, repr=False)
    errors: pd.DataFrame = field(compare=False, repr=False)
    timings: pd.DataFrame = field(compare=False, repr=False)
    answers: Answers = field(compare=False, repr=False)

    def point(self, label: str, n: int) -> Row | None:
        """The row behind one point of a curve, if it has been measured."""
        return next((row for row in self.rows if (row["operator"], row["n"]) == (label, n)), None)


class Measuring:
    """The work for one page: the curves up to N = ``largest`` and, given a ``target``, the answer."""

    def __init__(self, setup: Setup, largest: int, target: float | None) -> None:
        self.setup, self.largest = setup, largest
        self.sizes = [n for n in REPETITIONS if n <= largest]
        self._errors, self._timings = remembered("curves", setup, lambda: _curve_works(setup))
        self._surveys = []
        if target is not None:
            key = setup.pair.a, setup.pair.b, setup.labels, setup.seed, tuple(sorted({*TARGETS, target}))
            self._surveys = [remembered("survey", key, lambda: _survey_work(*key))]

    def so_far(self) -> Measurements:
        """What there is to show. That is never nothing: the first points take a moment."""
        wanted = self._rows(self.largest)
        if not self._errors.results:
            advance([self._errors], wanted, 0.15)
        works: list[Work[Any]] = [self._errors, self._timings, *self._surveys]
        for work in works:
            if work.error:
                raise work.error
        rows, timings = self._errors.results[:wanted], self._timings.results[:wanted]
        answers = [answer for survey in self._surveys for answer in survey.results]
        progress = len(rows), len(timings), len(answers)
        tables = by_operator(rows, ERROR_COLUMNS), by_operator(timings, TIMING_COLUMNS)
        return Measurements(self.setup, self.largest, progress, rows, *tables, answers[-1] if answers else {})

    @property
    def pending(self) -> list[tuple[list[Work[Any]], float]]:
        """The stages still to do, what a visitor misses most first: works, and how many results of each."""
        stages: list[tuple[list[Work[Any]], float]] = [
            ([self._errors], self._rows(1000)),
            (self._surveys, 1),
            ([self._errors, self._timings], self._rows(DEFAULT_LARGEST)),
            (self._surveys, float("inf")),
            ([self._errors, self._timings], self._rows(self.largest)),
        ]
        return [(works, n) for works, n in stages if any(not w.done and len(w.results) < n for w in works)]

    @property
    def share(self) -> float:
        """How much of the work is done."""
        curves = [min(len(w.results) / self._rows(self.largest), 1) for w in (self._errors, self._timings)]
        return fmean([*curves, *(len(survey.results) / (len(SHARES) + 1) for survey in self._surveys)])

    def carry_on(self) -> None:
        """Work for a moment."""
        started = time.perf_counter()
        while (stages := self.pending) and time.perf_counter() - started < _REDRAW_SECONDS:
            advance(*stages[0], _SLICE_SECONDS)

    def _rows(self, largest: int) -> int:
        return len(self.setup.labels) * sum(n <= largest for n in self.sizes)


def labels_with(widths: tuple[float, ...]) -> tuple[str, ...]:
    """Every operator, the histogram once for each width."""
    variants = [
        [Histogram(w) for w in widths] if isinstance(o, Histogram) else [o] for o in OPERATORS.values()
    ]
    return tuple(operator.label for group in variants for operator in group)


def warm() -> Iterator[None]:
    """Measure what the page opens with, in small steps."""
    setup = Setup(Pair(SCENARIOS[1].a, SCENARIOS[1].b, 0.7, True), labels_with(WIDTHS), 1)
    wanted = len(setup.labels) * sum(n <= DEFAULT_LARGEST for n in REPETITIONS)
    survey = _survey_work(setup.pair.a, setup.pair.b, setup.labels, setup.seed, TARGETS)
    works: list[Work[Any]] = [*_curve_works(setup), survey]
    for work in works:
        while not work.done and len(work.results) < wanted:
            work.step(1)
            yield


@lru_cache(maxsize=16)
def _looks(labels: tuple[str, ...]) -> dict[str, Look]:
    return {
        label: look._replace(title=re.sub(r"\(width (.*)\)", r"\1", look.title))
        for label, look in operator_looks(labels).items()
    }


def _curve_works(setup: Setup) -> tuple[Work[Row], Work[Row]]:
    return _error_work(setup), _timing_work(setup.pair.a, setup.pair.b, setup.labels, setup.seed)


@st.cache_resource(max_entries=12, show_spinner=False)
def _error_work(setup: Setup) -> Work[Row]:
    (a, b, threshold, maximize), labels, seed = setup
    experiment = ErrorExperiment(
        a.distribution, b.distribution, get_operators(labels), QUANTILE, threshold, maximize, seed
    )
    return Work(batch for n, count in REPETITIONS.items() for batch in experiment.measure(n, count))


@st.cache_resource(max_entries=6, show_spinner=False)
def _timing_work(a: Member, b: Member, labels: tuple[str, ...], seed: int) -> Work[Row]:
    operators = get_operators(labels)
    return Work(
        [row]
        for n in REPETITIONS
        for row in time_operators(a.distribution, b.distribution, operators, n, seed)
    )


@st.cache_resource(max_entries=6, show_spinner=False)
def _survey_work(
    a: Member, b: Member, labels: tuple[str, ...], seed: int, targets: tuple[float, ...]
) -> Work[Answers]:
    """Ever surer answers. The survey's samples are let go with the last."""

    def answers(survey: Survey) -> list[Answers]:
        return [{target: survey.needed(target).set_index("operator") for target in targets}]

    def steps() -> Iterator[list[Answers]]:
        survey = Survey(a.distribution, b.distribution, get_operators(labels), QUANTILE, seed)
        for share in SHARES:
            yield from ([] for _ in survey.climb(share))
            yield answers(survey)
        for target in targets:
            yield from ([] for _ in survey.scan(target))
        yield answers(survey)

    return Work(steps())
