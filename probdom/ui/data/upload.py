"""The sidebar of Your data. What a visitor brings stays in their session: never in an address or a cache."""

from collections.abc import Hashable
from importlib import resources
from typing import Any, NamedTuple

import streamlit as st

from probdom.errors import InputError
from probdom.tables import limits
from probdom.tables.formats import sheet_of_bytes
from probdom.tables.measurements import Measurements, gather, guess_by
from probdom.tables.sheet import Sheet
from probdom.text import markdown
from probdom.ui.work import remembered

_EXAMPLE = "A **synthetic** example: twelve server configurations, thirty made-up runs each."
_SOURCES = ("Example", "Upload", "Paste")
_WIDE, _LONG = "A column for each alternative", "A row for each measurement"
_HEADERS = {"Detect": None, "Yes": True, "No": False}
_DECIMALS = {"Detect": None, "Point": ".", "Comma": ","}
_GAINS = ("throughput", "accuracy", "score", "yield", "profit", "revenue", "per second", "/s")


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
        return Source(resources.files("probdom.tables").joinpath("example.csv").read_bytes(), 0, _EXAMPLE)

    def keep() -> None:
        given = st.session_state[f"data-{kind}"]
        version = st.session_state["data-version"] = st.session_state.get("data-version", 0) + 1
        title = f"From {markdown(getattr(given, 'name', 'the pasted cells'))}."
        data = given.encode() if isinstance(given, str) else given and given.getvalue()
        st.session_state[f"source-{kind}"] = None if given in (None, "") else Source(data, version, title)

    if kind == "Upload":
        meaning = "The content decides how a file is read, not its name."
        st.file_uploader("CSV, TSV or XLSX", help=meaning, key="data-Upload", on_change=keep)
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
            "Sheet", placeholder="The first", help="Of a workbook.", **private(f"sheet-{tag}")
        )
    options = {
        "header": _HEADERS[header],
        "decimal": _DECIMALS[decimal],
        "encoding": encoding or None,
        "sheet": name or None,
    }
    key = hash((source.version, *options.values()))
    return remembered("sheet", key, lambda: sheet_of_bytes(source.data, **options)), key  # type: ignore[arg-type]


def choose_columns(sheet: Sheet, tag: int) -> tuple[Measurements, int]:
    """The measurements, in a guessed shape that can be corrected; and a number that stands for them."""
    guess, numeric = remembered(
        "guess",
        tag,
        lambda: (
            guess_by(sheet),
            [n for n in sheet.names if sheet.columns[n].mostly_numbers and not sheet.counts_rows(n)],
        ),
    )
    meaning = "Guessed from the table. Correct it if it is wrong."
    shape = st.radio("Shape", (_LONG, _WIDE), int(guess is None), help=meaning, **private(f"shape-{tag}"))
    by: Hashable = None
    if shape == _LONG:
        index = 0 if guess is None else sheet.names.index(guess)
        by = st.selectbox(
            "Alternatives are named in", sheet.names, index, help=meaning, **private(f"by-{tag}")
        )
        usable, tag = [name for name in sheet.names if name != by], hash((tag, by))
        objectives = [name for name in numeric if name != by][: limits.MOST_OBJECTIVES + 1]
        gains = [name for name in objectives if any(word in str(name).lower() for word in _GAINS)]
        costs = [name for name in objectives if name not in gains]
        minimize = st.multiselect(
            "Minimize", usable, costs, help="Smaller is better.", wrap=True, **private(f"min-{tag}")
        )
        maximize = st.multiselect(
            "Maximize", usable, gains, help="Larger is better.", wrap=True, **private(f"max-{tag}")
        )
    else:
        meaning = "The columns to compare."
        columns = st.multiselect(
            "Alternatives",
            sheet.names,
            numeric,
            help=meaning,
            wrap=len(numeric) < 20,
            **private(f"columns-{tag}"),
        )
        meaning = "Smaller for a cost, larger for a score."
        better = st.segmented_control(
            "Better is",
            ("Smaller", "Larger"),
            default="Smaller",
            required=True,
            help=meaning,
            **private(f"better-{tag}"),
        )
        minimize, maximize = (columns, []) if better == "Smaller" else ([], columns)
    if not minimize and not maximize:
        raise InputError("choose at least one column of numbers")
    key = hash((tag, by, tuple(minimize), tuple(maximize)))
    return remembered("measurements", key, lambda: gather(sheet, by, minimize, maximize)), key
