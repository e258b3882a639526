"""The home page. Start it with ``probdom``, or with ``streamlit run dashboard.py``."""

import streamlit as st

from probdom.app.learn import home
from probdom.app.shared import controls, display, live
from probdom.app.shared.frame import PAGES, headline, link, page

WAYS_IN = {
    "New to this? Start here": ["Learn"],
    "Have measurements?": ["Your data"],
    "Choosing a method?": ["Compare", "Accuracy"],
    "Optimizing under noise?": ["Run", "Study"],
}


with page("Home", "When measurements are noisy, is A really better than B?"):
    st.markdown(
        "probdom answers with a probability: **how often** one beats the other. Use it to rank your own "
        "measurements, to find how many samples you need, and to optimize under noise."
    )
    example, guide = st.columns([3, 2], gap="medium")
    with example, st.container(border=True):
        answer = st.container()
        label, meaning = "Drag: the highway's mean time, in minutes", "The back road takes 30 on average."
        minutes = controls.slider(
            label, "highway", home.HIGHWAY_MINUTES, 20.0, 38.0, 0.25, meaning, format="%g"
        )
        parts = live.follow(home.routes, highway=minutes)
        with answer:
            headline(parts["headline"])
        display.chart(parts["routes"], "routes", parts["headline"].replace("*", ""))
    with guide:
        for question, names in WAYS_IN.items():
            with st.container(border=True, gap=None, key=f"card-{names[0]}"):
                st.markdown(f"**{question}**")
                for name in names:
                    link(name, f"**{name}:** {PAGES[name].purpose}", PAGES[name].icon)
