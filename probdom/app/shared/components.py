"""Charts that the browser updates in place, and an animation that plays without the server.

``st.plotly_chart`` tears a chart down whenever its data changes, which flickers and is slow.
Plotly's own frames reset a 3-D camera on Play, and cannot skip to keep time.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal

import plotly
import plotly.graph_objects as go
import streamlit as st
import streamlit.components.v1 as components_v1

APP = Path(__file__).parents[1]
ASSETS = Path(__file__).parent / "assets"


def live_chart(figure: go.Figure, name: str, alt: str, on_click: Callable[[Any], None] | None = None) -> None:
    """Show a figure. A click on a point that has ``customdata`` hands that to ``on_click``."""
    events = {"click": on_click} if on_click else {}
    json, height = figure.to_json(validate=False), figure.layout.height
    mount("chart", f"chart-{name}", events, figure=json, height=height, alt=alt, clickable=bool(events))


def mount(
    kind: str,
    key: str,
    events: Mapping[str, Callable[[Any], None]],
    scripts: Sequence[str] = ("plot.js",),
    height: int | Literal["content"] = "content",
    **data: Any,
) -> None:
    """Show the assets named ``kind``, whose script follows ``scripts``.

    There, ``setTriggerValue(event, value)`` calls one of ``events``.
    """

    def handler(event: str) -> Callable[[], None]:
        return lambda: events[event](st.session_state[key][event])

    html, js = asset(f"{kind}.html"), "".join(map(asset, [*scripts, f"{kind}.js"]))
    component = st.components.v2.component(kind, html=html, js=js, isolate_styles=False)
    handlers: dict[str, Any] = {f"on_{event}_change": handler(event) for event in events}
    component(key=key, data={"script": _plotly_address(), **data}, height=height, **handlers)


def _plotly_address() -> str:
    """Where this server offers the Plotly that is installed, so that no outside request is needed."""
    if "plotly" not in st.session_state:
        # Declaring a folder is how Streamlit is made to serve a file of another package.
        served = components_v1.declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
        # Relative, as Streamlit's own files are: a proxy may add a prefix that this server never sees.
        st.session_state["plotly"] = f"component/{served.name}/plotly.min.js?v={plotly.__version__}"
    return str(st.session_state["plotly"])


@cache
def asset(name: str) -> str:
    """The text of one of the files that run in the browser."""
    return next(APP.glob(f"*/assets/{name}")).read_text("utf-8")
