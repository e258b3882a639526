"""What every page has around its content: the title, the navigation, and messages in place of crashes."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import streamlit as st

from probdom.app.shared import precompute
from probdom.app.shared.components import APP, ASSETS, asset, mount
from probdom.errors import explain
from probdom.text import markdown

_STYLE_SECONDS = 3.0
# These settings follow the visitor between Compare and Accuracy.
_PAIR_KEYS = ("scenario", "a", "b", "gamma", "better", "at")
_PAIR_PAGES = ("Compare", "Accuracy")


class Page(NamedTuple):
    """A page's script, and one line on what it is for."""

    script: str
    icon: str
    purpose: str


PAGES = {
    "Home": Page("dashboard.py", ":material/home:", ""),
    "Learn": Page("pages/learn.py", ":material/school:", "the ideas, in three chapters of ten minutes"),
    "Compare": Page("pages/compare.py", ":material/balance:", "how likely is A to beat B?"),
    "Accuracy": Page("pages/accuracy.py", ":material/target:", "which method, with how many samples?"),
    "Run": Page("pages/run.py", ":material/play_circle:", "race the methods in an optimization"),
    "Study": Page("pages/study.py", ":material/science:", "many runs and problems, with statistics"),
    "Your data": Page("pages/data.py", ":material/table:", "load a file, and see which option wins"),
}


@contextmanager
def page(name: str, heading: str | None = None) -> Iterator[None]:
    """Frame a page. An error ends it with its message."""
    if name != "Home" and "tab" in st.session_state:
        # A sidebar that came later would push the page aside.
        st.sidebar.empty()
    _prepare_tab()
    st.set_page_config(f"{name} · probdom", str(ASSETS / "icon.svg"), layout="wide")
    arriving = st.session_state.get("page") != name
    st.session_state.update(page=name, notices=[], sliders={}, come_back=None, unshown=False)
    _remember_address(name)
    with st.container(key="navigation", horizontal=True, gap="xxsmall", vertical_alignment="center"):
        st.image(str(ASSETS / "icon.svg"), width=30, alt="")
        for other in PAGES:
            link(other, "**probdom**" if other == "Home" else other)
    # A page is not built from top to bottom. While this mark stands, page.css holds back what follows it.
    mark = st.empty()
    if arriving:
        mark.container(key="arriving").space()
    if heading:
        st.title(heading, anchor=False)
    notices = st.empty()
    try:
        with precompute.standing_aside():
            yield
    except Exception as error:
        # Plotly looks into pandas without importing it, and may find another thread halfway through that.
        if "partially initialized module" in str(error):
            come_back(0.2)
        else:
            complain(error)
    _remember_address(name)
    # What the page wrote to the address itself, it has also drawn.
    st.session_state["unshown"] = False
    if st.session_state["notices"]:
        notices.warning(" ".join(st.session_state["notices"]))
    mark.empty()
    if (pause := st.session_state["come_back"]) is not None:
        _wait(pause)
        st.rerun()


def _prepare_tab() -> None:
    """Give a new tab its style before anything to show. Its reply runs the script again."""
    waiting = "tab" not in st.session_state and bool(st.context.url)
    st.session_state["tab"] = True
    style = "".join(asset(path.name) for path in sorted(APP.glob("*/assets/*.css")))
    mount("frame", "frame", {"ready": lambda _: None}, style=style, waiting=waiting)
    if waiting:
        precompute.start()
        precompute.pause(precompute.NEW_TAB_SECONDS)
        _wait(_STYLE_SECONDS)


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


def headline(text: str) -> None:
    """The page's answer, in Markdown."""
    st.container(key="headline").markdown(text)


def _remember_address(name: str) -> None:
    """Note this page's settings, for the links that lead back to it."""
    addresses = st.session_state.setdefault("addresses", {})
    addresses[name] = here = st.query_params.to_dict()
    if name in _PAIR_PAGES:
        pair = {key: value for key, value in here.items() if key in _PAIR_KEYS}
        for other in _PAIR_PAGES:
            own = {key: value for key, value in addresses.get(other, {}).items() if key not in _PAIR_KEYS}
            addresses[other] = pair | own
