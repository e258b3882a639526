"""The shell of an HTML file that opens offline, such as a study's report or a run's replay."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING

from plotly.offline import get_plotlyjs

from probdom.version import __version__

if TYPE_CHECKING:
    import pandas as pd

# The variables have Streamlit's names, so that a page's own styles also work offline.
_STYLE = """
:root { color-scheme: light dark; --st-primary-color: #0b7c87; --st-button-radius: 0.5rem;
        --st-text-color: #1d2a30; --st-background-color: #fff; }
@media (prefers-color-scheme: dark) { :root { --st-text-color: #e4ebed; --st-background-color: #10171a; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--st-text-color); max-width: 1150px;
       background: var(--st-background-color); margin: 1rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin: 0; }
body > p { margin: 0.5rem 0; }
.finding { font-size: 1.15rem; font-weight: 600; }
code { padding: 0.05em 0.3em; border-radius: 0.25rem; background: #8a8f9826; font: inherit; }
.js-plotly-plot { overflow-x: clip; contain: inline-size; }
.table { overflow-x: auto; }
.table table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
.table :is(th, td) { padding: 0.2rem 0.7rem; border-bottom: 1px solid #8a8f9840; text-align: left; }
"""


def html_file(title: str, body: Iterable[str], script: str, style: str = "") -> str:
    """A whole page with Plotly inside it. ``title`` is plain text, and ``script`` runs as a module."""
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        '<link rel="icon" href="data:,">'
        f"<title>{escape(title)} · probdom</title><style>{_STYLE}{style}</style>"
    )
    parts = [
        f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>',
        f"<h1>{escape(title)}</h1>",
        *body,
        f"<p><small>Made with probdom {__version__}.</small></p>",
        f'<script>{get_plotlyjs()}</script><script type="module">{script}</script>',
        "</body></html>\n",
    ]
    return "\n".join(parts)


def table_html(table: pd.DataFrame) -> str:
    """A table of text that scrolls sideways on a narrow screen."""
    return f'<div class="table">{table.to_html(index=False, border=0, justify="left")}</div>'


def sentence_html(sentence: str) -> str:
    """A sentence of Markdown that holds only code spans and backslash escapes."""
    coded = re.sub(r"(?<!\\)`([^`]*)`", r"<code>\1</code>", escape(sentence, quote=False))
    return re.sub(r"\\(.)", r"\1", coded)
