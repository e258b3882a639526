"""The home page. Start it with ``probdom``, or with ``streamlit run dashboard.py``."""

import streamlit as st

from probdom.lesson.story import opening
from probdom.ui import controls, display
from probdom.ui.frame import PAGES, headline, link, page

with page("Home", "When measurements are noisy, is A really better than B?"):
    st.markdown(
        "probdom answers with a probability: **how often** one beats the other. "
        "It shows how to estimate that "
        "from samples, how well each method does, and what it changes in an optimization."
    )
    picture, guide = st.columns([3, 2], gap="large")
    with picture:
        meaning = "The back road takes 30 minutes on average."
        minutes = controls.slider(
            "Two routes to work. The highway's mean time, in minutes:", "highway", 27, 20, 38, 1, meaning
        )
        figure, faster = opening(minutes)
        headline(f"The highway is faster on **{faster:.0%}** of days.")
        display.chart(
            figure,
            "routes",
            f"The travel times of two routes. The highway is faster on {faster:.0%} of days.",
        )
    with guide, st.container(gap="xsmall"):
        for name, target in PAGES.items():
            if target.purpose:
                with st.container(border=True, gap=None, key=f"card-{name}"):
                    link(name, f"**{name}**", target.icon)
                    st.caption(target.purpose)
