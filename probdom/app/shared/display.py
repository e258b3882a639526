"""Answers, texts, charts and tables. A chart or a table has a small menu of downloads."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from probdom.app.shared.chart_data import chart_data
from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.components import Link, download_links, mount_part
from probdom.app.shared.grants import Download
from probdom.app.shared.markup import Table, as_html
from probdom.plot.style import Chart
from probdom.text import csv_bytes

if TYPE_CHECKING:
    # The home page is drawn without waiting for pandas.
    import pandas as pd

Data: TypeAlias = "pd.DataFrame | Callable[[], pd.DataFrame]"


def answer(sentence: str, name: str = "answer", link: Link | None = None) -> None:
    """The page's answer, in the Markdown of `markup`."""
    mount_part("answer", name, as_html(sentence), link)


def text(content: str, name: str, small: bool = False, link: Link | None = None) -> None:
    """Markdown that may hold terms of the glossary. ``name`` must be unique on the page."""
    mount_part("text", name, as_html(content), link, small=small)


def chart(
    figure: Chart,
    name: str,
    alt: str,
    data: Data | None = None,
    caption: str = "",
    *,
    on_click: Callable[[Any], None] | None = None,
    fill: float = 0,
    below: float = 1,
    downloads: Mapping[str, Download] | None = None,
    link: Link | None = None,
) -> None:
    """A chart with a text alternative. Its CSV holds ``data``, or else the points that it draws.

    A click on a point hands its ``customdata`` to ``on_click``, before the page is drawn again.

    With ``fill=1`` the chart grows down to the bottom of the window, less ``below`` lines (in rem) for what
    stands under it. A smaller ``fill`` takes that share of the height. On a phone it keeps its own height.
    """
    csv = _csv(name, (lambda: chart_data(figure)) if data is None else data)
    mount_part(
        "chart",
        name,
        chart_json(figure),
        link,
        {"click": on_click} if on_click else None,
        reserve=figure["layout"]["height"],
        alt=alt,
        fill=fill,
        below=below,
        downloads=download_links({"Data as CSV": csv, **(downloads or {})}),
    )
    if caption:
        text(caption, f"{name}-caption", small=True)


def table(
    shown: Table | pd.DataFrame,
    name: str,
    alt: str,
    data: Data,
    caption: str = "",
    *,
    downloads: Mapping[str, Download] | None = None,
    link: Link | None = None,
) -> None:
    """A small table of text, with ``data`` to download."""
    content = as_html(shown if isinstance(shown, Table) else Table.from_frame(shown))
    links = download_links({"Data as CSV": _csv(name, data), **(downloads or {})})
    mount_part("table", name, content, link, alt=alt, downloads=links)
    if caption:
        text(caption, f"{name}-caption", small=True)


def menu(label: str, name: str, downloads: Mapping[str, Download]) -> None:
    """A menu of downloads that belong to no one chart."""
    mount_part("menu", name, label=label, downloads=download_links(downloads))


def _csv(name: str, data: Data) -> Download:
    return Download(f"{name}.csv", lambda: csv_bytes(data() if callable(data) else data))
