"""Mounting our own browser code in a Streamlit page.

``st.plotly_chart`` tears a chart down whenever its data changes, and Streamlit's slider reports only its
release. So charts, live texts and live sliders are *parts*, which ``parts.js`` updates in place.
"""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import streamlit as st

from probdom.app.shared.grants import Download, Grant
from probdom.app.shared.static import PLOT_SCRIPTS, PLOTLY_ADDRESS, asset

Events = Mapping[str, Callable[[Any], None]]

_RUNTIME = (*PLOT_SCRIPTS, "menu.js", "terms.js", "live.js", "handles.js", "parts.js", "runtime.js")


class Link(NamedTuple):
    """What ties a part to its live view."""

    token: str
    settings: Mapping[str, str | None]
    #: The number of the last release that the page has taken in.
    released: int
    on_release: Callable[[Any], None]


def mount_runtime() -> None:
    """Give the tab the code that all parts share. Every page begins with this."""
    _mount("runtime", "runtime", "", asset(*_RUNTIME), {}, {"script": PLOTLY_ADDRESS})


def mount_part(
    kind: str,
    name: str,
    content: str = "",
    link: Link | None = None,
    events: Events | None = None,
    reserve: int | None = None,
    **options: Any,
) -> None:
    """Show a part of a ``kind`` that ``parts.js`` knows. ``reserve`` is its height until it is drawn."""
    events = dict(events or {})
    options |= {"kind": kind, "name": name, "events": list(events)}
    if link:
        options["link"] = {"token": link.token, "settings": link.settings, "released": link.released}
        events["release"] = link.on_release
    # The options are sent as text, because Streamlit would load pandas to see whether a dict is a table.
    data = {"content": content, "options": json.dumps(options)}
    html = '<div class="part"></div>'
    _mount("part", f"{kind}-{name}", html, asset("part.js"), events, data, reserve or "content")


def mount(kind: str, events: Events, scripts: Sequence[str], **data: Any) -> None:
    """Show a page's own component: the assets ``kind.html``, then ``scripts`` and ``kind.js``."""
    data["script"] = PLOTLY_ADDRESS
    _mount(kind, kind, asset(f"{kind}.html"), asset(*scripts, f"{kind}.js"), events, data)


def grant(name: str, target: object) -> str:
    """The token with which this tab may ask the server's routes for ``target``, while the page shows it."""
    found = st.session_state["grants"].get(name) or Grant()
    found.target = target
    st.session_state["grants"][name] = found
    st.session_state["granted"].add(name)
    return str(found.token)


def download_links(downloads: Mapping[str, Download]) -> list[tuple[str, str]]:
    """The label and the relative address of each download, for a chart's menu."""
    return [(label, f"_probdom/download/{grant(file.file_name, file)}") for label, file in downloads.items()]


def _mount(
    kind: str,
    key: str,
    html: str,
    js: str,
    events: Events,
    data: Mapping[str, Any],
    height: int | Literal["content"] = "content",
) -> None:
    """In the script, ``setTriggerValue(event, value)`` calls one of ``events`` before the page is redrawn."""

    def handler(event: str) -> Callable[[], None]:
        return lambda: events[event](st.session_state[key][event])

    component = st.components.v2.component(kind, html=html, js=js, isolate_styles=False)
    handlers: dict[str, Any] = {f"on_{event}_change": handler(event) for event in events}
    component(key=key, data=data, height=height, **handlers)
