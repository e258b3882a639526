"""Escaping a user's text for each output format, and writing numbers and lists in words."""

import html
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit rewrites these after Markdown's escapes are gone: links, emoji codes, arrows and dashes.
_REWRITTEN = re.compile(r"(?<=[:@])(?=\S)|(?<=[<>-])(?=[->=])|(?<=www)(?=\.)", re.IGNORECASE)
_WORD_JOINER = "\u2060"
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: "{" + character + "}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}


def one_line(text: Any) -> str:
    """The text with each run of control characters replaced by a space, so it cannot steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", str(text)).strip()


def markdown(text: Any) -> str:
    """Markdown that shows exactly this text."""
    return _PUNCTUATION.sub(r"\\\1", _REWRITTEN.sub(_WORD_JOINER, one_line(text)))


def chart_label(text: Any) -> str:
    """A Plotly label that shows exactly this text: no tags, templates or formulas."""
    return html.escape(one_line(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def latex(text: Any) -> str:
    """LaTeX that shows exactly this text."""
    return "".join(_LATEX.get(character, character) for character in one_line(text))


def csv_bytes(table: "pd.DataFrame") -> bytes:
    """A UTF-8 CSV file in which no text is a formula to a spreadsheet.

    Text that is not ASCII gets a byte-order mark, because Excel misreads it otherwise.
    """
    safe = table.rename(columns=_escape_formula)
    for i, dtype in enumerate(safe.dtypes):
        if dtype.kind not in "biufc":
            safe.isetitem(i, safe.iloc[:, i].map(_escape_formula))
    text = safe.to_csv(index=False, lineterminator="\r\n")
    return text.encode("utf-8-sig" if not text.isascii() else "utf-8")


def listing(items: Sequence[str], most: int = 8) -> str:
    """``a, b and c``, cut short after ``most``."""
    shown = list(items) if len(items) <= most else [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join([", ".join(shown[:-1]), shown[-1]]) if len(shown) > 1 else "".join(shown)


def counted(number: int, noun: str) -> str:
    """``1 run``, ``1,200 runs``."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def probability(value: float, digits: int = 4) -> str:
    """A probability as text. A value that is only close to 0 or 1 is never rounded to 0 or 1."""
    text, least = f"{value:.{digits}f}", 10.0**-digits
    if float(text) in (0, 1) and value not in (0, 1):
        return f"over {1 - least:.{digits}f}" if float(text) else f"under {least:.{digits}f}"
    return text


def duration(seconds: float) -> str:
    """A time in the unit that suits it."""
    for unit, size in (("h", 3600), ("min", 60), ("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size * (2 if size > 1 else 1):
            return f"{float(f'{seconds / size:.2g}'):g} {unit}"
    return f"{float(f'{seconds / 1e-9:.2g}'):g} ns"


def _escape_formula(cell: Any) -> Any:
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell
