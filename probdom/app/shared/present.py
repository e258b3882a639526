"""Present: a page's first screen alone, with large text, for a projector."""

from collections.abc import Callable

import streamlit as st

from probdom.app.shared.components import mount_part

PAGES = ("Learn", "Compare", "Accuracy", "Run")


def presenting() -> bool:
    """Whether the page is shown in Present. It then leaves out all that would make it scroll."""
    return st.session_state["page"] in PAGES and st.query_params.get("present") in ("1", "on")


def show_switch() -> None:
    """The button that enters Present, or that leaves it as Esc does."""

    def switch(on: object) -> None:
        if on == "on":
            st.query_params["present"] = "1"
        else:
            st.query_params.pop("present", None)

    offered = st.session_state["page"] in PAGES
    mount_part("present", "switch", events={"switch": switch}, offered=offered, on=presenting())


def on_clicker(step: Callable[[int], None], play: Callable[[], None] | None = None) -> None:
    """In Present, call ``step(1)`` for Page Down, ``step(-1)`` for Page Up, and ``play()`` for Space.

    They are called before the page is redrawn.
    """

    def take(steps: object) -> None:
        if steps in (1, -1):
            step(1 if steps == 1 else -1)

    if presenting():
        mount_part("clicker", "keys", events={"step": take} | ({"play": lambda _: play()} if play else {}))
