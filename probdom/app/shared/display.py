"""Charts and tables, each with its data to download."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from probdom.app.shared.chart_data import figure_data
from probdom.app.shared.components import live_chart
from probdom.text import csv_bytes, markdown

if TYPE_CHECKING:
    # The home page is drawn without waiting for pandas.
    import pandas as pd

Data: TypeAlias = "pd.DataFrame | Callable[[], pd.DataFrame]"


def chart(
    figure: go.Figure,
    name: str,
    alt: str,
    data: Data | None = None,
    caption: str = "",
    on_click: Callable[[Any], None] | None = None,
) -> DeltaGenerator:
    """A chart with a text alternative. Its CSV holds ``data``, or else the points that it draws.

    A click on a point or a cell hands its ``customdata`` to ``on_click``, before the page is drawn again.
    What is put into the returned container stands beside the download.
    """
    live_chart(figure, name, alt, on_click)
    return footer(name, (lambda: figure_data(figure)) if data is None else data, caption)


def table(shown: pd.DataFrame, name: str, alt: str, data: Data, caption: str = "") -> None:
    """A small table of text."""
    # Streamlit reads each cell as Markdown.
    escaped = shown.map(markdown).rename(columns=markdown)
    st.container(key=f"{name}-table").table(escaped, hide_index=True, border="horizontal", alt=alt)
    footer(name, data, caption)


def cells(shown: pd.DataFrame) -> list[str]:
    """The texts of a `table` in reading order, as a part for `live.follow`."""
    return [markdown(cell) or "\N{NO-BREAK SPACE}" for cell in [*shown.columns, *shown.to_numpy().ravel()]]


def footer(name: str, data: Data, caption: str = "") -> DeltaGenerator:
    """A caption, with the download at its right."""
    row = st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center", wrap=False)
    with row:
        if caption:
            st.container(key=f"{name}-caption").caption(caption)
        download("CSV", f"{name}.csv", lambda: csv_bytes(data() if callable(data) else data), type="tertiary")
    return row


def download(label: str, file_name: str, content: Callable[[], bytes | str], **more: Any) -> None:
    """A download whose content is made only when someone asks for it."""
    st.download_button(
        label,
        content,
        file_name,
        {"csv": "text/csv", "html": "text/html"}.get(file_name.rpartition(".")[2], "text/plain"),
        key="download-" + re.sub(r"\W", "-", file_name),
        help=f"Download {file_name}",
        on_click="ignore",
        icon=":material/download:",
        **more,
    )
