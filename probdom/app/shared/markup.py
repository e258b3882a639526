"""Sentences and tables as HTML.

Sentences are Markdown. ``***80%***`` is the large number of an answer, and `glossary.term` makes a word
that explains itself. Raw HTML, links and images stay text.
"""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

from markdown_it import MarkdownIt
from markdown_it.token import Token

if TYPE_CHECKING:
    import pandas as pd

from probdom.text import markdown


class Table(NamedTuple):
    """A small table. The ``header`` is Markdown. The cells are plain text, unless the table is ``rich``."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    rich: bool = False

    @classmethod
    def from_frame(cls, shown: pd.DataFrame) -> Table:
        """The table that shows a DataFrame's names and cells as they are."""
        return cls([markdown(name) for name in shown.columns], shown.map(str).to_numpy().tolist())


def _open_term(_: Any, tokens: Sequence[Token], index: int, *__: Any) -> str:
    meaning = escape(str(tokens[index].attrs.get("title", "")))
    return f'<span class="term" tabindex="0" role="term" aria-description="{meaning}">'


_MARKDOWN = MarkdownIt("zero").enable(["backticks", "emphasis", "escape", "link", "list", "newline"])
_MARKDOWN.add_render_rule("link_open", _open_term)
_MARKDOWN.add_render_rule("link_close", lambda *_: "</span>")


def inline_html(text: str) -> str:
    """Markdown as HTML without a paragraph around it."""
    return str(_MARKDOWN.renderInline(text))


def as_html(content: str | Table) -> str:
    """Paragraphs of Markdown, or a table, as HTML."""
    if isinstance(content, str):
        return str(_MARKDOWN.render(content))
    cell_html = inline_html if content.rich else escape
    header = "".join(f'<th scope="col">{inline_html(name)}</th>' for name in content.header)
    rows = ("".join(f"<td>{cell_html(cell)}</td>" for cell in row) for row in content.rows)
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table><thead><tr>{header}</tr></thead><tbody>{body}</tbody></table>"


def plain(text: str) -> str:
    """Markdown as the words that a reader sees, for a chart's text alternative."""
    tokens = _MARKDOWN.parseInline(text)[0].children or []
    return "".join(token.content or " " * token.type.endswith("break") for token in tokens)
