"""The views "How many samples?" and "Wrong verdicts": the answer, the curves, and what is behind a point."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from probdom.accuracy.errors import Row, claim_of
from probdom.accuracy.needed import NEEDED_COLUMNS
from probdom.app.accuracy import findings
from probdom.app.accuracy.costs import look_at, show_costs
from probdom.app.accuracy.measuring import REPETITIONS, TARGETS, Measurements, Measuring, Setup
from probdom.app.shared import controls, display, live
from probdom.app.shared.display import live_chart
from probdom.app.shared.frame import headline
from probdom.app.shared.pair import VERDICTS
from probdom.app.shared.tables import number
from probdom.operators.registry import get_operator
from probdom.plot import accuracy as pictures
from probdom.plot.accuracy import Focus
from probdom.plot.pair import densities
from probdom.text import listing

_LARGEST = {"10000": "10⁴", "100000": "10⁵", "1000000": "10⁶"}
_BEST = "best"
_TABLE_NOTES = {
    True: "Time is that of one estimate from so many samples. The floor is the error that no N removes.",
    False: "Right means in 99 of 100 tries, at that size and at every larger one measured.",
}
_NO_ANSWER = pd.DataFrame(columns=[*NEEDED_COLUMNS[1:], "lost"], dtype=float)


def show_curves(setup: Setup, by_error: bool, status: DeltaGenerator) -> Callable[[], object] | None:
    """Show what has been measured, and give the next piece of work if there is one."""
    answer = st.container()
    left, right = st.columns([3, 2], gap="medium")
    with left:
        target, operator = _top_row(setup, by_error)
        chart = st.container()
        largest, samples = _bottom_row(by_error)
    measuring = Measuring(setup, largest, target)
    busy, measured = bool(measuring.pending), measuring.so_far()
    parts = live.follow(_parts, measured=measured, error=target, operator=operator, samples=samples)

    reached = measured.errors.n.nunique()
    if busy:
        status.progress(
            measuring.share, f"Measuring: {reached} of {len(measuring.sizes)} sizes. Numbers may change."
        )
    else:
        status.caption(f"Complete: {reached} sizes measured.")
    with answer:
        headline(parts["headline"])
    with chart:
        name, subject = ("errors", "error") if by_error else ("verdicts", "share of wrong verdicts")
        alt = f"Each operator's {subject} against the number of samples."
        display.chart(parts[name], name, alt, measured.errors, parts[f"{name}-caption"], look_at)
    with right:
        _show_details(measured, parts, by_error)
    if target is not None:
        _show_slopes(measured, parts["needed"])
    show_costs(measured, parts["focus"].label, samples, "error" if by_error else "wrong_verdicts")
    return measuring.carry_on if busy else None


def _top_row(setup: Setup, by_error: bool) -> tuple[float | None, str]:
    """The target, if the view has one, and the operator that stands out."""
    target = None
    with st.container(key="above-curves", horizontal=True, gap="medium"):
        with st.container():
            if by_error:
                meaning = "How far an estimate of Pr(A > B) may be from the exact value."
                target = controls.stops("Target error", "error", 0.02, TARGETS, meaning)
            else:
                st.caption(
                    "A side is better if its chance to win is above the threshold γ; else it is a draw."
                )
        with st.container():
            labels = [
                label for label in setup.labels if get_operator(label).gives_probability or not by_error
            ]
            titles = {_BEST: "The best"} | {label: setup.looks[label].title for label in labels}
            operator = controls.choice("Highlight", "operator", titles, findings.GLOSSARY, quiet=True)
        with st.container(width=140):
            pair = densities(setup.pair.a.distribution, setup.pair.b.distribution)
            live_chart(pictures.thumbnail(pair), "pair", "The distributions of A and B.")
    return target, operator


def _bottom_row(by_error: bool) -> tuple[int, str]:
    """How far the curves go, and the size that is looked at."""
    with st.container(horizontal=True, gap="medium"):
        slider = st.container()
        meaning = "How far the curves go. From 10⁵ on, a point is the worst of 100 tries or fewer."
        largest = int(controls.choice("N up to", "largest", _LARGEST, meaning, buttons=True))
    with slider:
        sizes = {str(n): f"{n:,}" for n in REPETITIONS if n <= largest}
        # At the size that suits the error, nearly every verdict is right already.
        meaning, start = "The point whose tries are shown.", "1000" if by_error else "10"
        samples = controls.choice("Samples N", "samples", sizes, meaning, start, scale=True, quiet=True)
    return largest, samples


def _parts(measured: Measurements, error: float | None, operator: str, samples: str) -> live.Parts:
    setup, looks, n = measured.setup, measured.setup.looks, int(samples)
    if error is None:
        needed = findings.right_from(measured.errors).to_frame("right_from_n")
        focus = Focus(findings.surest(needed.right_from_n) if operator == _BEST else operator, n)
        table = findings.verdict_table(measured, focus.label, n)
        parts = {
            "headline": findings.verdict_answer(measured),
            "verdicts": pictures.verdict_figure(measured.errors, looks, measured.largest, focus),
            "verdicts-caption": _legend(measured, focus, by_error=False),
        }
    else:
        needed = measured.answers.get(error, _NO_ANSWER)
        focus = Focus([*findings.leaders(needed), "empirical"][0] if operator == _BEST else operator, n)
        table = findings.needed_table(setup, needed, error, focus.label)
        parts = {
            "headline": findings.error_answer(setup, needed, error),
            "errors": pictures.error_figure(measured.errors, looks, measured.largest, focus, error, needed),
            "errors-caption": _legend(measured, focus, by_error=True),
        }
    if point := measured.point(*focus):
        caption = findings.point_caption(setup, point, error)
        parts |= {"tries": _tries(setup, point, error), "tries-caption": caption}
    return parts | {"needed-table": display.cells(table), "table": table, "needed": needed, "focus": focus}


def _tries(setup: Setup, point: Row, target: float | None) -> Any:
    pair, look = setup.pair, setup.looks[point["operator"]]
    if math.isnan(point["error"]):
        counts = [int(np.count_nonzero(point["verdicts"] == verdict)) for verdict in VERDICTS]
        return pictures.tally_figure(list(VERDICTS.values()), counts, look)
    if target is None:
        right = claim_of(pair.verdict, pair.threshold, pair.maximize)
    else:
        right = pair.exact - target, pair.exact + target
    return pictures.estimates_figure(point["estimates"], pair.exact, right, look)


def _show_details(measured: Measurements, parts: live.Parts, by_error: bool) -> None:
    data = parts["needed"].reset_index()
    display.table(parts["table"], "needed", "What each operator needs", data, _TABLE_NOTES[by_error])
    point = measured.point(*parts["focus"])
    if point is None:
        st.container(key="no-tries").caption(f"The curves have not reached N = {parts['focus'].n:,} yet.")
        return
    with st.container():
        data = pd.DataFrame({"estimate": point["estimates"], "verdict": point["verdicts"]})
        alt = "The single tries behind the chosen point."
        display.chart(parts["tries"], "tries", alt, data, parts["tries-caption"])


def _legend(measured: Measurements, focus: Focus, by_error: bool) -> str:
    text = f"{findings.description(measured.setup, focus.label)} Click any point to see the tries behind it."
    if by_error and (measured.errors.error == 0).any():
        text += " An error of 0 is drawn at the bottom edge."
    return text


def _show_slopes(measured: Measurements, needed: pd.DataFrame) -> None:
    st.header("Why do some curves level off?", anchor=False)
    st.markdown(
        "Four times the samples should halve the error: it falls as 1/√N, a slope of −½ in the chart. "
        "An operator that assumes a wrong shape can only learn that wrong shape better."
    )
    data, looks = findings.slope_table(measured, needed), measured.setup.looks
    shown = {
        "Operator": [looks[label].title for label in data.operator],
        "Slope": [number(slope, "z.2f").replace("-", "−") for slope in data.slope],
        "What it means": data.remark,
    }
    silent = listing([look.title for label, look in looks.items() if label not in set(data.operator)])
    caption = f"The slope is fitted to the four largest sizes. For {silent}, which give a verdict but no "
    caption += "probability, see Wrong verdicts."
    display.table(pd.DataFrame(shown), "error-slopes", "The slope of each error curve", data, caption)
