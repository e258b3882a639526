"""What every page has around its content: the title, the navigation, and messages in place of crashes."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import NamedTuple, ParamSpec

import streamlit as st

from probdom.errors import explain
from probdom.text import markdown

P = ParamSpec("P")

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
    st.session_state.update(page=name, notices=[], sliders={}, come_back=None)
    remember_address()
    with st.container(key="navigation", horizontal=True, gap="xxsmall", vertical_alignment="center"):
        st.image(str(ASSETS / "icon.svg"), width=30, alt="")
        for other in PAGES:
            link(other, "**probdom**" if other == "Home" else other)
    if heading:
        st.title(heading, anchor=False)
    notices = st.empty()
    try:
        yield
    except Exception as error:
        complain(error)
    remember_address()
    if st.session_state["notices"]:
        notices.warning(" ".join(st.session_state["notices"]))
    if (pause := st.session_state["come_back"]) is not None:
        for _ in range(round(pause * 10)):
            time.sleep(0.1)
            allow_interruption()
        st.rerun()


def fragment(draw: Callable[P, None]) -> Callable[P, None]:
    """A part of a page that its own controls redraw alone. An error ends it with its message."""

    @wraps(draw)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            draw(*args, **kwargs)
        except Exception as error:
            complain(error)
        remember_address()

    return st.fragment(guarded)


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


def remember_address() -> None:
    """Note this page's settings, for the links that lead back to it."""
    name, addresses = st.session_state["page"], st.session_state.setdefault("addresses", {})
    addresses[name] = here = st.query_params.to_dict()
    if name in _PAIR_PAGES:
        pair = {key: value for key, value in here.items() if key in _PAIR_KEYS}
        for other in _PAIR_PAGES:
            own = {key: value for key, value in addresses.get(other, {}).items() if key not in _PAIR_KEYS}
            addresses[other] = pair | own
