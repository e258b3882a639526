"""Charts that the browser updates in place, and an animation that plays without the server.

``st.plotly_chart`` tears a chart down whenever its data changes, which flickers and is slow.
Plotly's own frames reset a 3-D camera on Play, and cannot skip to keep time.
"""

from functools import cache
from pathlib import Path
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
import streamlit.components.v1 as components_v1

from probdom.ui.frame import ASSETS


def live_chart(figure: go.Figure, name: str, alt: str) -> None:
    """Show a figure."""
    _mount(
        "chart", f"chart-{name}", figure=figure.to_json(validate=False), height=figure.layout.height, alt=alt
    )


def player(replay: str, race_id: str, alt: str) -> None:
    """Show the JSON of `replay`. The position is kept for as long as ``race_id`` stays the same."""
    _mount("player", "player", replay=replay, race=race_id, alt=alt)


def _mount(kind: str, key: str, **data: Any) -> None:
    html, js = _asset(f"{kind}.html"), _asset("plot.js") + _asset(f"{kind}.js")
    component = st.components.v2.component(kind, html=html, js=js, isolate_styles=False)
    component(key=key, data={"script": _plotly_address(), **data})


def _plotly_address() -> str:
    """Where this server offers the Plotly that is installed, so that no outside request is needed."""
    if "plotly" not in st.session_state:
        # Declaring a folder is how Streamlit is made to serve a file of another package.
        served = components_v1.declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
        parts = [st.get_option("server.baseUrlPath").strip("/"), "component", served.name, "plotly.min.js"]
        st.session_state["plotly"] = f"/{'/'.join(filter(None, parts))}?v={plotly.__version__}"
    return str(st.session_state["plotly"])


@cache
def _asset(name: str) -> str:
    return (ASSETS / name).read_text("utf-8")
