"""Learn: probabilistic dominance in seven steps."""

import streamlit as st

from probdom.lesson import STEPS
from probdom.ui import controls
from probdom.ui.frame import page
from probdom.ui.learn.topic import show_topic

PLACES = [(step, part) for step, topics in STEPS.items() for part in range(1, len(topics) + 1)]


def go_to(step: int, part: int = 1) -> None:
    # Each topic has its own controls and its own question, so nothing else is carried along.
    st.query_params.from_dict({"step": str(step), **({"part": str(part)} if part > 1 else {})})


def button_to(index: int, label: str, primary: bool) -> None:
    exists = 0 <= index < len(PLACES)
    target = PLACES[index] if exists else PLACES[0]
    st.button(
        label, on_click=go_to, args=target, disabled=not exists, type="primary" if primary else "secondary"
    )


with page("Learn"):
    step = controls.read("step", 1, lambda text: controls.parse_number(text, "step", 1, len(STEPS)))
    topics = STEPS[step]
    part = controls.read("part", 1, lambda text: controls.parse_number(text, "part", 1, len(topics)))
    with st.container(horizontal=True, vertical_alignment="center"):
        number = f"{step}{'ab'[part - 1]}" if len(topics) > 1 else step
        st.title(f"{number}\\. {topics[part - 1].title}", anchor=False, width="stretch")
        here = PLACES.index((step, part))
        with st.container(
            horizontal=True, width="content", gap="xsmall", wrap=False, vertical_alignment="center"
        ):
            button_to(here - 1, "Back", primary=False)
            binding = controls.synced("step", step, go_to)
            st.segmented_control(
                "Step", list(STEPS), default=step, required=True, label_visibility="collapsed", **binding
            )
            button_to(here + 1, "Next", primary=True)
    show_topic(topics[part - 1])
