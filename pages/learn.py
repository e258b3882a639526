"""Learn: the ideas behind every page, in three chapters."""

import streamlit as st

from probdom.app.learn import address
from probdom.app.learn.chapters import TOPICS
from probdom.app.learn.contents import show_back_and_next, show_contents, title_of
from probdom.app.learn.recap import show_recap
from probdom.app.learn.screen import show_topic
from probdom.app.shared.frame import page

with page("Learn"), st.container(key="lesson", gap="xxsmall"):
    here, predictions = address.read_place(), address.read_predictions()
    with st.container(
        key="lesson-title", horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"
    ):
        st.title(title_of(here), anchor=False, width="stretch")
        show_back_and_next(here)
    if here == address.RECAP:
        show_recap(predictions)
    else:
        show_topic(TOPICS[here], predictions)
    with st.sidebar:
        show_contents(here, predictions)
