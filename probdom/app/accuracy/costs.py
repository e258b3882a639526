"""What the operators cost, and their error against that cost."""

from typing import Any

import streamlit as st

from probdom.accuracy.timing import slopes, tradeoff
from probdom.app.accuracy import findings
from probdom.app.accuracy.measuring import Measurements
from probdom.app.shared import controls, display, live
from probdom.app.shared.tables import formatted
from probdom.operators.registry import get_operators
from probdom.plot import accuracy as pictures
from probdom.plot.accuracy import Focus
from probdom.text import listing

_SLOPE_COLUMNS = {
    "operator": ("Operator", ""),
    "prepare_order": ("Prepare, in theory", ""),
    "prepare_slope": ("Prepare, fitted slope", "z.2f"),
    "compare_order": ("Compare, in theory", ""),
    "compare_slope": ("Compare, fitted slope", "z.2f"),
}


def look_at(point: list[Any]) -> None:
    """Choose the operator and the size of a point that was clicked."""
    controls.write(operator=point[0], samples=point[1])


def show_costs(measured: Measurements, label: str, samples: str, measure: str) -> None:
    """The times of both phases, and ``measure`` against the time at one size."""
    st.header("What does it cost?", anchor=False)
    if measured.timings.operator.nunique() < len(measured.setup.labels):
        st.caption("The times are measured once the answer is there.")
        return
    _show_timings(measured, Focus(label, int(samples)))
    st.header("Error against time", anchor=False)
    meaning = "A value is prepared once and then compared with this many others: about 50 in an optimization."
    rivals = controls.stops(
        "Comparisons for each value", "rivals", 50, (1, 5, 10, 50, 100, 1000), meaning, width=400
    )
    parts = live.follow(
        _tradeoff, measured=measured, label=label, samples=samples, rivals=rivals, measure=measure
    )
    if not parts:
        st.container().caption(f"The times have not reached N = {int(samples):,} yet.")
        return
    with st.container():
        st.container(key="bargain").markdown(parts["bargain"])
        alt = "Each operator's error against its time."
        caption = "Lower left is best. The time is that of comparing, plus the pair's share of preparing."
        display.chart(parts["tradeoff"], "tradeoff", alt, parts["points"], caption, look_at)


def _show_timings(measured: Measurements, focus: Focus) -> None:
    operators, looks = get_operators(measured.setup.labels), measured.setup.looks
    st.markdown(findings.cost_answer(measured.setup, measured.timings, focus.n))
    idle = [operator.label for operator in operators if operator.prepare_order == "none"]
    phases = {
        "prepare": (
            measured.timings[~measured.timings.operator.isin(idle) & (measured.timings.n > 1)],
            f"Paid once for each value. There is no such step in {listing(idle)}.",
        ),
        "compare": (measured.timings, "Paid for every pair."),
    }
    for column, (phase, (timings, caption)) in zip(st.columns(2, gap="medium"), phases.items(), strict=True):
        with column:
            figure = pictures.timing_figure(timings, phase, looks, measured.largest, focus)
            alt = f"Each operator's {phase} time against the number of samples."
            display.chart(figure, phase, alt, timings, caption, look_at)
    fitted = slopes(measured.timings, operators)
    caption = (
        "Measured on this machine, in batches. The slope is fitted to the four largest sizes: 0 is O(1), "
        "0.5 is O(√N), 1 is O(N). It falls short where the fixed cost of a call still counts."
    )
    with st.expander("Growth in theory and as measured"):
        display.table(
            formatted(fitted, _SLOPE_COLUMNS), "slopes", "Orders and fitted slopes", fitted, caption
        )


def _tradeoff(measured: Measurements, label: str, samples: str, rivals: int, measure: str) -> live.Parts:
    focus = Focus(label, int(samples))
    points = tradeoff(measured.errors, measured.timings, focus.n, rivals)
    if points[measure].isna().all():
        return {}
    best = findings.bargain(points, measure)
    return {
        "points": points,
        "bargain": findings.tradeoff_answer(measured.setup, points, measure),
        "tradeoff": pictures.tradeoff_figure(points, measure, measured.setup.looks, focus, best),
    }
