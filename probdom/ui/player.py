"""An animation that plays in the browser, with no round trip to the server.

Plotly's own frames reset a 3-D camera on Play and cannot skip to keep time, hence this component.
"""

from pathlib import Path

import plotly
import streamlit as st
import streamlit.components.v1 as components_v1

from probdom.ui.frame import ASSETS

_SOURCES = {kind: (ASSETS / f"player.{kind}").read_text("utf-8") for kind in ("html", "css", "js")}


def player(replay: str, race_id: str, alt: str) -> None:
    """Show the JSON of `replay`. The position is kept for as long as ``race_id`` stays the same."""
    # Declaring a folder is how Streamlit is made to serve a file of another package.
    served = components_v1.declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    base = st.get_option("server.baseUrlPath").strip("/")
    script = f"{'/' if base else ''}{base}/component/{served.name}/plotly.min.js?v={plotly.__version__}"
    mount = st.components.v2.component(
        "player", html=_SOURCES["html"], css=_SOURCES["css"], js=_SOURCES["js"], isolate_styles=False
    )
    mount(key="player", data={"replay": replay, "race": race_id, "alt": alt, "script": script})
