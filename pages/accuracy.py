"""Accuracy: which operator should I use, with how many samples?"""

import streamlit as st

from probdom.experiments.timing import slopes, tradeoff
from probdom.figures import accuracy as pictures
from probdom.figures.style import operator_looks
from probdom.operators import Histogram
from probdom.report.tables import formatted
from probdom.text import listing, probability
from probdom.ui import controls, display
from probdom.ui.accuracy.measuring import REPETITIONS, Measurements, floors, measure, operators_with
from probdom.ui.frame import page
from probdom.ui.pair import VERDICTS, Pair, choose_pair

MEASURES = {"error": "Error", "verdicts": "Wrong verdicts"}
LARGEST = {str(n): pictures.size_label(n) for n in (10**4, 10**5, 10**6)}
NEVER_DRAWS = " Comparing means hardly ever gives a draw, so `mean` is nearly always wrong here."
SLOPE_COLUMNS = {
    "operator": ("Operator", ""),
    "prepare_order": ("Prepare, in theory", ""),
    "prepare_slope": ("Prepare, fitted slope", "z.2f"),
    "compare_order": ("Compare, in theory", ""),
    "compare_slope": ("Compare, fitted slope", "z.2f"),
}


def show_errors(pair: Pair, measured: Measurements) -> None:
    found = floors(pair, tuple(looks))
    known = {label: floor for label, floor in found.items() if floor is not None}
    listed = [f"{looks[label].title}: {floor:.2g}" for label, floor in known.items()]
    unknown = [looks[label].title for label in found if label not in known]
    caption = f"The exact Pr(A > B) is {probability(pair.exact)}."
    if listed:
        caption += f" The marks at ∞ are floors, which no number of samples removes. {'; '.join(listed)}."
    if unknown:
        caption += f" No floor can be computed for {listing(unknown)}: the bounds or moments are infinite."
    if min(repetitions.values()) <= 100:
        caption += " With 100 repetitions or fewer, the error shown is the largest seen."
    if (measured.errors.error == 0).any():
        caption += " An error of 0 is drawn at the bottom edge."
    figure = pictures.error_figure(measured.errors, looks, repetitions, known)
    display.chart(
        figure, "errors", "Each operator's error against the number of samples.", measured.errors, caption
    )


def show_verdicts(pair: Pair, measured: Measurements) -> None:
    caption = f"The exact verdict at γ = {pair.threshold:g}: {VERDICTS[pair.verdict]}."
    caption += NEVER_DRAWS if pair.verdict == 0 else ""
    figure = pictures.verdict_figure(measured.errors, looks, repetitions)
    alt = "How often each operator's verdict is wrong, against the number of samples."
    display.chart(figure, "verdicts", alt, measured.errors, caption)


def show_timings(measured: Measurements) -> None:
    st.header("What does it cost?", anchor=False)
    captions = {"prepare": "Paid once for each value.", "compare": "Paid for every pair."}
    for column, (phase, caption) in zip(st.columns(2, gap="medium"), captions.items(), strict=True):
        with column:
            figure = pictures.timing_figure(measured.timings, phase, looks, largest)
            alt = f"Each operator's {phase} time against the number of samples."
            display.chart(figure, phase, alt, measured.timings, caption)
    fitted = slopes(measured.timings, operators)
    caption = (
        "Measured on this machine, in batches. The slope is fitted to the four largest sizes: 0 is O(1), "
        "0.5 is O(√N), 1 is O(N). A step that does no work shows only the cost of the call."
    )
    display.table(formatted(fitted, SLOPE_COLUMNS), "slopes", "Orders and fitted slopes", fitted, caption)


def show_tradeoff(pair: Pair, measured: Measurements, column: str) -> None:
    st.header("Error against time", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        sizes = {str(n): pictures.size_label(n) for n in repetitions}
        n = int(
            controls.choice(
                "Samples N", "samples", sizes, "The size to look at.", "1000", scale=True, quiet=True
            )
        )
    with right:
        meaning = "A value is prepared once and then compared with this many others: about 50 in NSGA-II."
        rivals = controls.stops(
            "Comparisons for each value", "rivals", 50, (1, 5, 10, 50, 100, 1000), meaning
        )
    points = tradeoff(measured.errors, measured.timings, n, rivals)
    if points.empty:
        st.info(f"The curves have not reached N = {n:,} yet.")
        return
    caption = "Lower left is best. The time is that of comparing, plus the pair's share of preparing."
    caption += NEVER_DRAWS if pair.verdict == 0 and column != "error" else ""
    alt = f"Each operator's error against its time at {n} samples."
    display.chart(pictures.tradeoff_figure(points, column, looks), "tradeoff", alt, points, caption)


with page("Accuracy", "Which operator, with how many samples?"):
    with st.sidebar:
        chosen = choose_pair()
        width = Histogram.settings[0]
        meaning = "Up to four bin widths, separated by commas."
        widths = controls.numbers(
            "Histogram widths", "widths", (0.1, 0.05, 0.01), width.low, width.high, 4, meaning
        )
        seed = controls.seed()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        meaning = "How far the probability is off, or how often the verdict at γ is not the exact one."
        shown = controls.choice("Show", "show", MEASURES, meaning, buttons=True)
        meaning = "10⁶ is the limit, and takes about a minute."
        largest = int(controls.choice("N up to", "largest", LARGEST, meaning, buttons=True))
        progress = st.container(width="stretch").empty()
    operators = operators_with(widths)
    looks = operator_looks(operator.label for operator in operators)
    repetitions = {n: count for n, count in REPETITIONS.items() if n <= largest}
    results = measure(chosen, tuple(looks), largest, seed)
    reached = results.errors.n.nunique()
    if results.complete:
        progress.caption(f"Complete: {reached} sizes measured.")
    else:
        progress.progress(reached / len(repetitions), f"Measuring: {reached} of {len(repetitions)} sizes")
    (show_errors if shown == "error" else show_verdicts)(chosen, results)
    show_timings(results)
    show_tradeoff(chosen, results, "error" if shown == "error" else "wrong_verdicts")
