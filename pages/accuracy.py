"""Accuracy: which operator should I use, with how many samples, and where does it go wrong?"""

import streamlit as st

from probdom.app.accuracy.curve_views import show_samples, show_tradeoff, show_verdicts
from probdom.app.accuracy.map_view import show_map
from probdom.app.accuracy.measuring import WIDTHS
from probdom.app.accuracy.results import Setup, labels_with
from probdom.app.shared import controls, precompute
from probdom.app.shared.frame import page
from probdom.app.shared.pair_controls import choose_pair
from probdom.app.shared.present import on_clicker
from probdom.operators import Histogram

VIEWS = {
    "error": ("How many samples?", show_samples),
    "time": ("Error against time", show_tradeoff),
    "verdicts": ("Wrong verdicts", show_verdicts),
    "map": ("Where does it go wrong?", show_map),
}


def turn_view(step: int) -> None:
    keys, shown = list(VIEWS), st.query_params.get("show")
    following = (keys.index(shown) if shown in keys else 0) + step
    if 0 <= following < len(keys):
        controls.write(show=keys[following])


more = None
with page("Accuracy"):
    on_clicker(turn_view)
    with st.sidebar:
        pair = choose_pair()
        width = Histogram.settings[0]
        meaning = "Up to four bin widths, separated by commas."
        widths = controls.numbers("Histogram widths", "widths", WIDTHS, width.low, width.high, 4, meaning)
        setup = Setup(pair.a, pair.b, pair.maximize, labels_with(widths), controls.seed())
    with st.container(key="views", horizontal=True, vertical_alignment="center", gap="medium"):
        st.title("Accuracy", anchor=False, width="content")
        titles = {key: title for key, (title, _) in VIEWS.items()}
        shown = controls.choice("Show", "show", titles, "", buttons=True, label_visibility="collapsed")
        status = st.container(key="status", width="stretch").empty()
    for key, (_, show) in VIEWS.items():
        # While work goes on, Streamlit keeps showing the last view unless something takes its place.
        if key != shown:
            st.empty()
            continue
        with st.container(key="view"):
            more = show(setup, status)

# The work comes after the frame has finished the page, so the page stands complete and undimmed meanwhile.
if more:
    with precompute.pause_background_work():
        more()
    st.rerun()
