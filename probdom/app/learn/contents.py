"""Moving through the lesson: the table of contents, and the buttons Back and Next."""

from collections.abc import Collection

import streamlit as st

from probdom.app.learn.address import PLACES, RECAP, go_to
from probdom.app.learn.chapters import CHAPTERS, NUMBERS, TOPICS
from probdom.app.shared import controls


def title_of(key: str) -> str:
    """A topic's number and title."""
    return "Recap" if key == RECAP else f"{NUMBERS[key]} {TOPICS[key].title}"


def show_contents(here: str, predicted: Collection[str]) -> None:
    """Every topic under its chapter. A tick marks each topic that has a prediction."""
    groups = {
        f"{i}\\. {chapter.title}": [t.key for t in chapter.topics] for i, chapter in enumerate(CHAPTERS, 1)
    }
    for i, (heading, keys) in enumerate((groups | {"To finish": [RECAP]}).items()):
        # The browser reports a choice by its label, so a change of the ticks needs a new widget.
        ticks = "-".join(key for key in keys if key in predicted)
        st.radio(
            f"**{heading}**",
            keys,
            index=keys.index(here) if here in keys else None,
            format_func=lambda key: title_of(key) + " :material/check:" * (key in predicted),
            **controls.synced(f"chapter-{i}", here if here in keys else None, go_to, variant=ticks),
        )


def show_back_and_next(here: str) -> None:
    """Back and Next."""
    for label, index in (("Back", PLACES.index(here) - 1), ("Next", PLACES.index(here) + 1)):
        exists = 0 <= index < len(PLACES)
        st.button(
            label,
            on_click=go_to,
            args=(PLACES[index] if exists else here,),
            disabled=not exists,
            type="primary" if label == "Next" else "secondary",
        )


def show_onward(here: str) -> None:
    """A second Next, for the reader who has reached the end of a topic."""
    following = PLACES[PLACES.index(here) + 1]
    st.button(
        f"On to {title_of(following)}",
        icon=":material/arrow_forward:",
        on_click=go_to,
        args=(following,),
        type="tertiary",
    )
