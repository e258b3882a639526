"""What every page has around its content: the title, the navigation, and messages in place of crashes."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import streamlit as st

from probdom.app.shared import precompute, present
from probdom.app.shared.components import mount_runtime
from probdom.app.shared.static import ICON
from probdom.errors import explain
from probdom.text import markdown

# These settings follow the visitor between Compare and Accuracy.
_PAIR_KEYS = ("scenario", "a", "b", "gamma", "better", "at", "origin_a", "origin_b")
_PAIR_PAGES = ("Compare", "Accuracy")


class Page(NamedTuple):
    """A page's script, and one line on what it is for."""

    script: str
    icon: str
    purpose: str


PAGES = {
    "Home": Page("dashboard.py", ":material/home:", ""),
    "Learn": Page("pages/learn.py", ":material/school:", "the ideas, in three short chapters"),
    "Compare": Page("pages/compare.py", ":material/balance:", "how likely is A to beat B?"),
    "Accuracy": Page("pages/accuracy.py", ":material/target:", "which method, with how many samples?"),
    "Run": Page("pages/run.py", ":material/play_circle:", "race the methods in an optimization"),
    "Study": Page("pages/study.py", ":material/science:", "many runs and problems, with statistics"),
    "Your data": Page("pages/data.py", ":material/table:", "load a file, and see which option wins"),
}


@contextmanager
def page(name: str, heading: str | None = None) -> Iterator[None]:
    """Frame a page. An error ends it with its message."""
    if name != "Home":
        # A sidebar that came later would push the page aside.
        st.sidebar.empty()
    st.set_page_config(f"{name} · probdom", str(ICON), layout="wide")
    st.session_state.update(page=name, notices=[], come_back=None, granted=set())
    grants = st.session_state.setdefault("grants", {})
    _remember_address(name)
    _show_top_bar()
    if heading:
        st.title(heading, anchor=False)
    notices = st.empty()
    try:
        with precompute.pause_background_work():
            yield
    except Exception as error:
        # Plotly looks into pandas without importing it, and may find another thread halfway through that.
        if "partially initialized module" in str(error):
            come_back(0.2)
        else:
            complain(error)
    _remember_address(name)
    for unused in grants.keys() - st.session_state["granted"]:
        del grants[unused]
    if st.session_state["notices"]:
        notices.warning(" ".join(dict.fromkeys(st.session_state["notices"])))
    if (pause := st.session_state["come_back"]) is not None:
        _wait(pause)
        st.rerun()


def _show_top_bar() -> None:
    with st.container(key="navigation", horizontal=True, gap="xxsmall", vertical_alignment="center"):
        mount_runtime()
        with st.container(key="home-link", width="content"):
            link("Home", "**probdom**")
        for other in list(PAGES)[1:]:
            link(other, other)
        present.show_switch()


def _wait(seconds: float) -> None:
    for _ in range(round(seconds * 20)):
        time.sleep(0.05)
        allow_interruption()


def link(name: str, label: str, icon: str | None = None, settings: dict[str, str] | None = None) -> None:
    """A link to a page: with the given settings, or as the visitor left it."""
    address = st.session_state["addresses"].get(name) if settings is None else settings
    st.page_link(PAGES[name].script, label=label, icon=icon, query_params=address)


def complain(error: Exception) -> None:
    """Show an error's message as a sentence."""
    message = explain(error)
    st.error(markdown(message[:1].upper() + message[1:] + ("" if message.endswith((".", "?")) else ".")))


def notice(text: str) -> None:
    """Say something at the top of the page."""
    st.session_state["notices"].append(markdown(text))


def come_back(after: float = 0.0) -> None:
    """Draw the page again, ``after`` some seconds, because there is more to show."""
    st.session_state["come_back"] = after


def allow_interruption() -> None:
    """Let Streamlit end this script here, if a control has changed or the tab is closed."""
    st.session_state.get("page")


def _remember_address(name: str) -> None:
    """Note this page's settings, for the links that lead back to it."""
    addresses = st.session_state.setdefault("addresses", {})
    addresses[name] = here = {key: value for key, value in st.query_params.items() if key != "present"}
    if name in _PAIR_PAGES:
        pair = {key: value for key, value in here.items() if key in _PAIR_KEYS}
        for other in _PAIR_PAGES:
            own = {key: value for key, value in addresses.get(other, {}).items() if key not in _PAIR_KEYS}
            addresses[other] = pair | own
