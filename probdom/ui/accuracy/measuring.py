"""The measurements behind the Accuracy page."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
import streamlit as st

from probdom.distributions.families import Member
from probdom.experiments.accuracy import ERROR_COLUMNS, ErrorExperiment, Row, by_operator, limit_bias
from probdom.experiments.timing import TIMING_COLUMNS, time_operators
from probdom.operators import Histogram, Operator
from probdom.operators.registry import OPERATORS, get_operators
from probdom.ui.pair import Pair
from probdom.ui.work import Work, advance, remembered

# A repetition at the largest size costs as much as a thousand at N = 1000.
REPETITIONS = {
    **dict.fromkeys([1, 3, 10, 30, 100, 300, 1000, 3000], 1000),
    **{10**4: 500, 3 * 10**4: 200, 10**5: 100, 3 * 10**5: 50, 10**6: 40},
}
QUANTILE = 0.99


class Measurements(NamedTuple):
    """The curves as far as they have come."""

    errors: pd.DataFrame
    timings: pd.DataFrame
    complete: bool


def operators_with(widths: tuple[float, ...]) -> list[Operator]:
    """Every operator, the histogram once for each width."""
    variants = [
        [Histogram(w) for w in widths] if isinstance(o, Histogram) else [o] for o in OPERATORS.values()
    ]
    return [operator for group in variants for operator in group]


def measure(pair: Pair, labels: tuple[str, ...], largest: int, seed: int) -> Measurements:
    """Carry the curves a little further, up to N = ``largest``."""
    errors, timings = remembered(
        "curves",
        (pair, labels, seed),
        lambda: (_error_work(pair, labels, seed), _timing_work(pair.a, pair.b, labels, seed)),
    )
    wanted = len(labels) * sum(n <= largest for n in REPETITIONS)
    # The first points are shown as soon as there are any.
    complete = (
        advance([errors, timings], wanted) if errors.results else advance([errors, timings], wanted, 0.05)
    )
    for work in (errors, timings):
        if work.error:
            raise work.error
    return Measurements(
        by_operator(errors.results[:wanted], ERROR_COLUMNS),
        by_operator(timings.results[:wanted], TIMING_COLUMNS),
        complete,
    )


@st.cache_data(max_entries=64, show_spinner=False)
def floors(pair: Pair, labels: tuple[str, ...]) -> dict[str, float | None]:
    """The floor of each operator that gives a probability and is biased for this pair."""
    a, b = pair.a.distribution, pair.b.distribution
    found = {o.label: limit_bias(o, a, b, pair.exact) for o in get_operators(labels) if o.gives_probability}
    return {label: bias and abs(bias) for label, bias in found.items() if bias != 0}


@st.cache_resource(max_entries=12, show_spinner=False)
def _error_work(pair: Pair, labels: tuple[str, ...], seed: int) -> Work[Row]:
    a, b = pair.a.distribution, pair.b.distribution
    experiment = ErrorExperiment(a, b, get_operators(labels), QUANTILE, pair.threshold, pair.maximize, seed)
    return Work(batch for n, count in REPETITIONS.items() for batch in experiment.measure(n, count))


@st.cache_resource(max_entries=6, show_spinner=False)
def _timing_work(a: Member, b: Member, labels: tuple[str, ...], seed: int) -> Work[Row]:
    def steps() -> Iterator[list[Row]]:
        for n in REPETITIONS:
            yield from (
                [row]
                for row in time_operators(a.distribution, b.distribution, get_operators(labels), n, seed)
            )

    return Work(steps())
