"""The layout of the views "How many samples?", "Error against time" and "Wrong verdicts"."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from probdom.app.accuracy import frames, small_charts, tables
from probdom.app.accuracy.measuring import LARGEST, Measuring
from probdom.app.accuracy.results import Results, Setup
from probdom.app.accuracy.sentences import name
from probdom.app.accuracy.settings import CURSOR, RIVALS, TARGET, size_slider
from probdom.app.shared import controls, display
from probdom.app.shared.glossary import term
from probdom.app.shared.live.settings import THRESHOLD
from probdom.app.shared.live.view import LiveView, current
from probdom.app.shared.present import presenting
from probdom.text import listing

#: The next piece of work, if any is left.
MoreWork = Callable[[], object] | None

_BEST = "best"
#: The height of the row of controls under the charts, in rem.
_CONTROLS = 5.4
#: The left chart is wider by the names of its lines, so that both plots are equally wide.
_CHART_WIDTHS = (5, 4)


class _Screen(NamedTuple):
    """The places on the first screen, and what has been measured for it."""

    top: DeltaGenerator
    sliders: DeltaGenerator
    results: Results
    chosen: str | None
    more: MoreWork


def show_samples(setup: Setup, status: DeltaGenerator) -> MoreWork:
    """How many samples does each operator need for a target error?"""
    screen = _start(setup, status, setup.estimating, current(TARGET))
    results = screen.results
    view = LiveView(
        frames.samples_view, [TARGET, CURSOR], private=True, results=results, chosen=screen.chosen
    )
    _show_beside_times(screen, view, "errors", "error")
    _finish(screen, view, "error")
    if not presenting():
        needs = results.needs(view.values["error"])
        _show_reasons(results, view, "needed", lambda: tables.needed_data(needs))
        _show_error_slopes(results, tables.error_slopes(results, needs))
    return screen.more


def show_tradeoff(setup: Setup, status: DeltaGenerator) -> MoreWork:
    """Which operator reaches a target error in the least time?"""
    screen = _start(setup, status, setup.estimating, current(TARGET))
    results = screen.results
    settings = [TARGET, size_slider(results.largest), RIVALS]
    view = LiveView(frames.time_view, settings, private=True, results=results, chosen=screen.chosen)
    with screen.top:
        view.answer()
        view.text("caveat")
        alt = "Each operator's error against its computing time, as the number of samples grows."
        data = _against_time(results, view)
        view.chart("tradeoff", alt, data=data, on_click=_look_at, fill=1, below=_CONTROLS)
    _finish(screen, view, "error", "samples", "rivals")
    if not presenting():
        st.caption(
            "Each line is one operator, from N = 1 at its upper end to the largest N. A dotted guide leads "
            "on to its name. The large dots are at the chosen N. The lower left is best."
        )
        _show_steps(results, view)
        st.header("What does each operator need?", anchor=False)
        needs, rivals = results.needs(view.values["error"]), view.values["rivals"]
        view.table("needed", "What each operator needs", lambda: tables.needed_data(needs, rivals))
    return screen.more


def show_verdicts(setup: Setup, status: DeltaGenerator) -> MoreWork:
    """From how many samples is each operator's verdict right?"""
    screen = _start(setup, status, setup.labels, None)
    results, settings = screen.results, (THRESHOLD, CURSOR, RIVALS)
    view = LiveView(frames.verdict_view, settings, private=True, results=results, chosen=screen.chosen)
    _show_beside_times(screen, view, "verdicts", "share of wrong verdicts")
    _finish(screen, view, "gamma")
    if not presenting():
        sizes = list(view.parts["sizes"].items())
        _show_reasons(
            results, view, "reliable", lambda: pd.DataFrame(sizes, columns=["operator", "right_from_n"])
        )
        st.header("Wrong verdicts against time", anchor=False)
        st.caption(
            "Each line is one operator as N grows. The large dots are at the cursor. Lower left is best."
        )
        if results.compare:
            alt = "Each operator's share of wrong verdicts against its computing time."
            view.chart("tradeoff", alt, data=_against_time(results, view), on_click=_look_at)
            with st.container(width=400):
                view.slider("rivals")
    return screen.more


def _start(setup: Setup, status: DeltaGenerator, labels: tuple[str, ...], target: float | None) -> _Screen:
    """Draw the controls that every view has, and report on the work."""
    top = st.container(gap="xsmall")
    with st.container(key="accuracy-controls", horizontal=True, gap="medium", vertical_alignment="center"):
        sliders = st.container(horizontal=True, gap="medium", key="accuracy-sliders")
        titles = {_BEST: "The best"} | {label: setup.looks[label].title for label in labels}
        meaning = "The operator that stands out. A click on a line chooses it too."
        chosen = controls.choice("Highlight", "operator", titles, meaning, quiet=True, width=170)
        sizes = dict(zip(map(str, LARGEST), ("10⁴", "10⁵", "10⁶"), strict=True))
        meaning = "How far the curves go. From 10⁵ on, a point shows the worst of 100 trials or fewer."
        largest = int(controls.choice("N up to", "largest", sizes, meaning, buttons=True))
    measuring = Measuring(setup, largest, target)
    busy, results = bool(measuring.pending), measuring.so_far()
    if busy:
        status.progress(measuring.share, f"Measuring: {len(results.sizes)} of {len(measuring.sizes)} sizes")
    else:
        status.caption(f"Complete: {len(results.sizes)} sample sizes")
    return _Screen(
        top, sliders, results, None if chosen == _BEST else chosen, measuring.carry_on if busy else None
    )


def _finish(screen: _Screen, view: LiveView, *sliders: str) -> None:
    """Put the view's sliders under its charts. A lone slider leaves room for a picture of the pair."""
    with screen.sliders:
        for key in sliders:
            view.slider(key)
        if len(sliders) == 1:
            setup = screen.results.setup
            with st.container(width=150):
                display.chart(
                    small_charts.thumbnail(setup.a, setup.b), "pair", "The distributions of A and B."
                )


def _show_beside_times(screen: _Screen, view: LiveView, part: str, subject: str) -> None:
    results, gamma = screen.results, current(THRESHOLD)
    options: dict[str, Any] = {"on_click": _look_at, "fill": 1, "below": _CONTROLS}
    with screen.top:
        view.answer()
        left, right = st.columns(_CHART_WIDTHS, gap="xsmall")
    with left:
        alt = f"Each operator's {subject} against the number of samples, with a cursor for N."
        view.chart(part, alt, data=lambda: results.error_table(gamma), **options)
    with right:
        alt = "Each operator's computing time against the number of samples, with the same cursor."
        view.chart("times", alt, data=results.timing_table, **options)


def _show_reasons(results: Results, view: LiveView, table: str, data: Callable[[], pd.DataFrame]) -> None:
    cursor, gamma = view.parts["cursor"], current(THRESHOLD)
    point = cursor.emphasis.focus, results.nearest_size(cursor.n)

    def trials() -> pd.DataFrame:
        return pd.DataFrame(
            {"estimate": results.estimates(*point), "verdict": results.verdicts(*point, gamma)}
        )

    left, right = st.columns(2, gap="large")
    with left:
        st.header("Why this operator?", anchor=False)
        view.text("reasons")
        view.table(table, "What each operator needs", data)
    with right:
        st.header("What is behind a point?", anchor=False)
        view.text("trials-text")
        view.chart(
            "trials", "The single trials at the measured size that is nearest to the cursor.", data=trials
        )
        st.caption(
            "Click any point of a curve to see its trials. Between the points, the cursor reads the line."
        )


def _show_error_slopes(results: Results, slopes: tables.Shown) -> None:
    setup = results.setup
    st.header("Why do some curves level off?", anchor=False)
    display.text(
        "Four times the samples should halve the error. In the chart, that is a slope of −½. But an operator "
        f"that assumes a wrong shape cannot get below its {term('floor')}, which the chart draws as a shaded "
        "ledge. An error of 0 is drawn at the bottom edge.",
        "floors",
    )
    silent = listing([name(setup, label) for label in setup.labels if label not in setup.estimating])
    caption = (
        f"Each slope is fitted to the four largest sizes. {silent} give no probability, so they appear only "
        "under “Wrong verdicts”."
    )
    display.table(slopes.table, "error-slopes", "The slope of each error curve", slopes.data, caption)


def _show_steps(results: Results, view: LiveView) -> None:
    st.header("Where does the time go?", anchor=False)
    view.text("steps-text")
    if not results.compare:
        return
    captions = {
        "prepare": "This is paid once for each value. `pairwise` has no such step.",
        "compare": "This is paid for every pair.",
    }
    for column, (step, caption) in zip(st.columns(2, gap="medium"), captions.items(), strict=True):
        with column:
            alt = f"Each operator's time to {step}, against the number of samples."
            view.chart(step, alt, data=results.timing_table, caption=caption, on_click=_look_at)
    slopes = tables.time_slopes(results)
    caption = (
        "Each slope is fitted to the four largest sizes. A slope of 0 means O(1), 0.5 means O(√N), and 1 "
        "means O(N). A slope is lower than in theory where the fixed cost of a call still matters."
    )
    with st.expander("How the time grows, in theory and as measured"):
        display.table(slopes.table, "slopes", "Orders and fitted slopes", slopes.data, caption)


def _against_time(results: Results, view: LiveView) -> Callable[[], pd.DataFrame]:
    """The data behind a chart whose x axis is the time."""
    gamma, rivals = current(THRESHOLD), view.values["rivals"]
    return lambda: results.error_table(gamma).merge(
        results.timing_table(rivals), on=["operator", "n"], how="left"
    )


def _look_at(point: list[Any]) -> None:
    """Highlight the operator of a point that was clicked, and move the cursor there."""
    controls.write(operator=point[0], samples=point[1])
