"""The layout of the home page."""

import streamlit as st

from probdom.app.home import example
from probdom.app.shared.frame import PAGES, link, page
from probdom.app.shared.live.view import LiveView

_WAYS_IN = {
    "New to this? Start here": ["Learn"],
    "Have measurements?": ["Your data"],
    "Choosing a method?": ["Compare", "Accuracy"],
    "Optimizing under noise?": ["Run", "Study"],
}


def show_home() -> None:
    """The example, with a card for each kind of visitor beside it."""
    with page("Home", "When measurements are noisy, is A really better than B?"):
        picture, guide = st.columns([5, 2], gap="large")
        view = LiveView(example.routes, [example.HIGHWAY])
        with picture:
            view.answer()
            view.chart("routes", "The travel times of the back road and of the highway.", fill=1, below=6)
            view.slider("highway")
        with guide:
            st.markdown("probdom answers with a probability: **how often** one option beats the other.")
            for question, names in _WAYS_IN.items():
                with st.container(border=True, gap=None, key=f"card-{names[0]}"):
                    st.markdown(f"**{question}**")
                    for name in names:
                        link(name, f"**{name}:** {PAGES[name].purpose}", PAGES[name].icon)
