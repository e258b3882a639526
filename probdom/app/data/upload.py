"""Where the table comes from. What a visitor brings stays in their session, never in an address."""

from typing import Any, NamedTuple

import streamlit as st

from probdom.app.data import example
from probdom.app.data.expiry import forget_after_leaving
from probdom.app.shared.work import remembered
from probdom.tables import limits
from probdom.tables.read.files import sheet_of_bytes
from probdom.tables.read.sheet import Sheet
from probdom.text import markdown

_SOURCES = ("Example", "Upload", "Paste")
_HEADERS = {"Detect": None, "Yes": True, "No": False}
_DECIMALS = {"Detect": None, "Point": ".", "Comma": ","}


class Source(NamedTuple):
    """Some bytes, a number that changes whenever they do, and what to call them, in Markdown."""

    data: bytes
    version: int
    title: str


def private(key: str) -> dict[str, Any]:
    """The arguments of a widget whose value survives a visit to another page, outside the address."""
    return {"key": f"data-{key}", "persist_state": "session"}


def choose_source() -> Source | None:
    """The example, a file, or pasted cells."""
    meaning = f"Your data stays in this tab's memory on the server. Limits: {limits.SUMMARY}."
    kind = st.segmented_control(
        "Data", _SOURCES, default=_SOURCES[0], required=True, help=meaning, **private("source")
    )
    if kind == "Example":
        return Source(example.content(), 0, example.TITLE)

    def keep() -> None:
        forget_after_leaving()
        given = st.session_state[f"data-{kind}"]
        version = st.session_state["data-version"] = st.session_state.get("data-version", 0) + 1
        title = f"From {markdown(getattr(given, 'name', 'the pasted cells'))}."
        data = given.encode() if isinstance(given, str) else given and given.getvalue()
        st.session_state[f"source-{kind}"] = None if given in (None, "") else Source(data, version, title)

    if kind == "Upload":
        meaning = "The content decides how a file is read, not its name."
        st.file_uploader(
            "CSV, TSV, XLSX, JSON, or a benchmark's output", help=meaning, key="data-Upload", on_change=keep
        )
    else:
        meaning = "Copy the cells in a spreadsheet, paste them here and press Ctrl+Enter."
        st.text_area("Cells", height=160, help=meaning, on_change=keep, **private("Paste"))
    return st.session_state.get(f"source-{kind}")


def choose_reading(source: Source) -> tuple[Sheet, int]:
    """The sheet, read as the visitor says where the file leaves it open; and a number that stands for it."""
    with st.expander("How to read it"):
        tag = source.version
        header = st.selectbox(
            "Header row", _HEADERS, help="Say yes if the names are numbers.", **private(f"header-{tag}")
        )
        decimal = st.selectbox(
            "Decimal mark", _DECIMALS, help="Settles what 1,234 means.", **private(f"decimal-{tag}")
        )
        encoding = st.text_input(
            "Encoding", placeholder="Detect", help="Such as cp1250.", **private(f"encoding-{tag}")
        )
        name = st.text_input(
            "Sheet", placeholder="The first with a table", help="Of a workbook.", **private(f"sheet-{tag}")
        )
    options = {
        "header": _HEADERS[header],
        "decimal": _DECIMALS[decimal],
        "encoding": encoding or None,
        "sheet": name or None,
    }
    key = hash((source.version, *options.values()))
    return remembered("sheet", key, lambda: sheet_of_bytes(source.data, **options)), key  # type: ignore[arg-type]
