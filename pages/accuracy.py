"""Accuracy: which operator should I use, with how many samples, and where does it go wrong?"""

import streamlit as st

from probdom.app.accuracy.curves import show_curves
from probdom.app.accuracy.error_map import show_map
from probdom.app.accuracy.measuring import WIDTHS, Setup, labels_with
from probdom.app.shared import controls, precompute
from probdom.app.shared.frame import page
from probdom.app.shared.pair_controls import choose_pair
from probdom.operators import Histogram

VIEWS = {"error": "How many samples?", "verdicts": "Wrong verdicts", "map": "Where does it go wrong?"}

more = None
with page("Accuracy", "Which operator, with how many samples?"):
    with st.sidebar:
        pair = choose_pair()
        width = Histogram.settings[0]
        meaning = "Up to four bin widths, separated by commas."
        widths = controls.numbers("Histogram widths", "widths", WIDTHS, width.low, width.high, 4, meaning)
        setup = Setup(pair, labels_with(widths), controls.seed())
    st.container(key="subtitle").caption(
        "An operator is a way to estimate Pr(A > B), the chance that A is larger, from N samples of each."
    )
    with st.container(key="views", horizontal=True, vertical_alignment="center", gap="medium"):
        shown = controls.choice("Show", "show", VIEWS, "", buttons=True, label_visibility="collapsed")
        status = st.container(key="status", width="stretch").empty()
    for view in VIEWS:
        # While work goes on, Streamlit keeps showing the last view unless something takes its place.
        if view != shown:
            st.empty()
            continue
        with st.container(key="view"):
            more = show_map(setup, status) if view == "map" else show_curves(setup, view == "error", status)

# The work comes after the frame has finished the page, which so stands complete and undimmed meanwhile.
if more:
    with precompute.pause_background_work():
        more()
    st.rerun()
