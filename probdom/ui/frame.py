"""What every page has around its content: the title, the navigation, and messages in place of crashes."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from probdom.errors import explain
from probdom.text import markdown

ASSETS = Path(__file__).parent / "assets"
# These settings follow the visitor between Compare and Accuracy.
_PAIR_KEYS = ("scenario", "a", "b", "gamma", "better")
_PAIR_PAGES = ("Compare", "Accuracy")


class Page(NamedTuple):
    """A page's script, and one line on what it is for."""

    script: str
    icon: str
    purpose: str


PAGES = {
    "Home": Page("dashboard.py", ":material/home:", ""),
    "Learn": Page("pages/learn.py", ":material/school:", "The idea in seven steps and fifteen minutes."),
    "Compare": Page(
        "pages/compare.py", ":material/balance:", "Two distributions, and what each operator sees."
    ),
    "Accuracy": Page("pages/accuracy.py", ":material/target:", "Which operator, with how many samples?"),
    "Run": Page("pages/run.py", ":material/play_circle:", "Race the operators in an optimization."),
    "Study": Page("pages/study.py", ":material/science:", "Many seeds and problems, with statistics."),
    "Your data": Page("pages/data.py", ":material/table:", "Rank your own measurements."),
}


@contextmanager
def page(name: str, heading: str | None = None) -> Iterator[None]:
    """Frame a page. An error ends it with its message."""
    st.set_page_config(f"{name} · probdom", str(ASSETS / "icon.svg"), layout="wide")
    st.html(ASSETS / "page.css")
    _remember_address(name)
    with st.container(key="navigation", horizontal=True, gap="xxsmall", vertical_alignment="center"):
        st.image(str(ASSETS / "icon.svg"), width=30, alt="")
        for other in PAGES:
            link(other, "**probdom**" if other == "Home" else other)
    if heading:
        st.title(heading, anchor=False)
    st.session_state.update(page=name, notices=[], come_back=None)
    notices = st.empty()
    try:
        yield
    except Exception as error:
        complain(error)
    if st.session_state["notices"]:
        notices.warning(" ".join(st.session_state["notices"]))
    if (pause := st.session_state["come_back"]) is not None:
        for _ in range(round(pause * 10)):
            time.sleep(0.1)
            allow_interruption()
        st.rerun()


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


def headline(text: str) -> None:
    """The page's answer, in Markdown."""
    st.container(key="headline").markdown(text)


def _remember_address(name: str) -> None:
    addresses = st.session_state.setdefault("addresses", {})
    addresses[name] = here = st.query_params.to_dict()
    if name in _PAIR_PAGES:
        pair = {key: value for key, value in here.items() if key in _PAIR_KEYS}
        for other in _PAIR_PAGES:
            own = {key: value for key, value in addresses.get(other, {}).items() if key not in _PAIR_KEYS}
            addresses[other] = pair | own
