"""Learn: the ideas behind every page, in three chapters."""

import streamlit as st

from probdom.app.learn import address
from probdom.app.learn.chapters import TOPICS
from probdom.app.learn.contents import show_contents, show_turns, title_of
from probdom.app.learn.recap import show_recap
from probdom.app.learn.screen import show_topic
from probdom.app.shared.frame import page

with page("Learn"):
    here, predictions = address.place(), address.predictions()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall"):
        st.title(title_of(here), anchor=False, width="stretch")
        show_turns(here)
    if here == address.RECAP:
        show_recap(predictions)
    else:
        show_topic(TOPICS[here], predictions)
    with st.sidebar:
        show_contents(here, predictions)
