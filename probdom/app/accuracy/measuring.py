"""The work behind the curves and the answer. It is done in small steps, and visitors share it."""

import math
import time
from collections.abc import Iterator, Mapping
from statistics import fmean
from typing import Any

import streamlit as st

from probdom.accuracy.errors import ANY_THRESHOLD, ErrorExperiment, Row
from probdom.accuracy.needed import SampleSizeSearch
from probdom.accuracy.timing import Timing, time_in_rounds
from probdom.app.accuracy.results import QUANTILE, Needs, Results, Setup, labels_with
from probdom.app.accuracy.settings import TARGET
from probdom.app.shared.work import Work, advance, remembered
from probdom.distributions.families import Member
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators.registry import get_operators

#: The number of trials at each size. Large sizes get fewer, so that all of them take about ten seconds.
TRIALS = {
    **dict.fromkeys([1, 3, 10, 30, 100, 300, 1000, 3000], 1000),
    **{10**4: 500, 3 * 10**4: 200, 10**5: 100, 3 * 10**5: 50, 10**6: 40},
}
#: How far the curves can go. The first is the default.
LARGEST = (10**4, 10**5, 10**6)
#: The default bin widths of the histograms.
WIDTHS = (0.1, 0.05, 0.01)
#: The search runs twice, with these shares of its samples. The first run gives a rough answer in a second.
SHARES = (1 / 32, 1.0)
#: The errors up to this size come before all other work. They take about half a second.
_FIRST_SIZES = 1000
#: A new pair's first points are measured for this long before the page is drawn.
_FIRST_SECONDS = 0.15
#: The page shows its progress this often. Each drawing takes time from the work.
_SLICE_SECONDS = 1.5
#: Drawing the page takes about this long, so a stage that ends sooner does not get a drawing of its own.
_REDRAW_SECONDS = 0.3


class Measuring:
    """The work for one page: the curves up to N = ``largest`` and, given a ``target``, the answer."""

    def __init__(self, setup: Setup, largest: int, target: float | None) -> None:
        self.setup, self.largest = setup, largest
        self.sizes = [n for n in TRIALS if n <= largest]
        self._errors, self._timings = remembered("curves", setup, lambda: _curve_works(setup))
        self._searches = []
        if target is not None:
            key = setup.a, setup.b, setup.labels, setup.seed, tuple(sorted({*TARGET.stops, target}))
            self._searches = [remembered("search", key, lambda: _search_work(*key))]

    def so_far(self) -> Results:
        """What there is to show. It always holds the errors of at least one size."""
        wanted = self._rows(self.largest)
        if not self._errors.results:
            advance([self._errors], wanted, _FIRST_SECONDS)
        works: list[Work[Any]] = [self._errors, self._timings, *self._searches]
        for work in works:
            if work.error:
                raise work.error
        answers = [answer for search in self._searches for answer in search.results]
        rows, timings = self._errors.results[:wanted], self._timings.results[:wanted]
        return Results(self.setup, self.largest, rows, timings, answers[-1] if answers else {})

    @property
    def pending(self) -> list[tuple[list[Work[Any]], float]]:
        """The stages that are left, the most urgent first. A stage is some works and a number of results."""
        stages: list[tuple[list[Work[Any]], float]] = [
            ([self._errors], self._rows(_FIRST_SIZES)),
            ([self._timings], self._rows(LARGEST[0])),
            (self._searches, 1),
            ([self._errors], self._rows(LARGEST[0])),
            (self._searches, math.inf),
            ([self._errors, self._timings], self._rows(self.largest)),
        ]
        return [(works, n) for works, n in stages if any(not w.done and len(w.results) < n for w in works)]

    @property
    def share(self) -> float:
        """How much of the work is done."""
        curves = [min(len(w.results) / self._rows(self.largest), 1) for w in (self._errors, self._timings)]
        return fmean([*curves, *(len(search.results) / (len(SHARES) + 1) for search in self._searches)])

    def carry_on(self) -> None:
        """Work for a moment."""
        started = time.perf_counter()
        while (stages := self.pending) and time.perf_counter() - started < _REDRAW_SECONDS:
            advance(*stages[0], _SLICE_SECONDS)

    def _rows(self, largest: int) -> int:
        return len(self.setup.labels) * sum(n <= largest for n in self.sizes)


def warm() -> Iterator[None]:
    """Measure what the page opens with, in small steps."""
    setup = Setup(SCENARIOS[1].a, SCENARIOS[1].b, True, labels_with(WIDTHS), 1)
    wanted = len(setup.labels) * sum(n <= LARGEST[0] for n in TRIALS)
    search = _search_work(setup.a, setup.b, setup.labels, setup.seed, TARGET.stops)
    works: list[Work[Any]] = [*_curve_works(setup), search]
    for work in works:
        while not work.done and len(work.results) < wanted:
            work.step(1)
            yield


def _curve_works(setup: Setup) -> tuple[Work[Row], Work[Timing]]:
    return _error_work(setup), _timing_work(setup.a, setup.b, setup.labels, setup.seed)


@st.cache_resource(max_entries=12, show_spinner=False)
def _error_work(setup: Setup) -> Work[Row]:
    sides, operators = (setup.a.distribution, setup.b.distribution), get_operators(setup.labels)
    experiment = ErrorExperiment(*sides, operators, QUANTILE, ANY_THRESHOLD, setup.maximize, setup.seed)
    return Work(batch for n, count in TRIALS.items() for batch in experiment.measure(n, count))


@st.cache_resource(max_entries=6, show_spinner=False)
def _timing_work(a: Member, b: Member, labels: tuple[str, ...], seed: int) -> Work[Timing]:
    """The sizes up to each of `LARGEST` are timed together, so that a busy moment cannot bend a curve."""

    def steps() -> Iterator[list[Timing]]:
        operators = get_operators(labels)
        for low, high in zip((0, *LARGEST), LARGEST, strict=False):
            jobs = [(operator, n) for n in TRIALS if low < n <= high for operator in operators]
            yield from time_in_rounds(a.distribution, b.distribution, jobs, seed)

    return Work(steps())


@st.cache_resource(max_entries=6, show_spinner=False)
def _search_work(
    a: Member, b: Member, labels: tuple[str, ...], seed: int, targets: tuple[float, ...]
) -> Work[Mapping[float, Needs]]:
    """Each result answers for every target, and is more exact than the result before it."""

    def steps() -> Iterator[list[Mapping[float, Needs]]]:
        search = SampleSizeSearch(a.distribution, b.distribution, get_operators(labels), QUANTILE, seed)
        for share in SHARES:
            yield from ([] for _ in search.measure(share))
            yield [{target: search.needed(target) for target in targets}]
        for target in targets:
            yield from ([] for _ in search.scan(target))
        yield [{target: search.needed(target) for target in targets}]

    return Work(steps())
