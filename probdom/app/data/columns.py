"""The sidebar's controls for what each column is for."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import streamlit as st

from probdom.app.data.choices import Choices, by_name
from probdom.app.shared import controls
from probdom.app.shared.work import remembered
from probdom.errors import InputError
from probdom.tables.interpret.choosing import completed
from probdom.tables.interpret.columns import guess_by
from probdom.tables.interpret.dataset import Dataset, gather
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles

_SHAPES = {"A row for each measurement": True, "A column for each alternative": False}
_MOST_VALUES_OFFERED = 50
#: The fields that stand for the command's flags.
FIELDS = {
    "by": "Alternatives are named in",
    "within": "Compare within each",
    "where": "Keep only the rows with",
    "sheet": "Sheet",
}


def in_page_words(text: str) -> str:
    """A note with the page's fields in place of the command's flags. What it quotes stays."""
    flags = rf"""'[^']*'|"[^"]*"|--({"|".join(FIELDS)})\b"""
    return re.sub(flags, lambda match: f"“{FIELDS[match[1]]}”" if match[1] else match[0], text)


def choose_columns(sheet: Sheet, tag: int, choices: Choices) -> tuple[Dataset, int]:
    """The measurements, in a guessed design that can be corrected; and a number that stands for them."""
    by = _choose_alternatives(sheet, tag, choices)
    tidy, known, _ = remembered("tidy", (tag, *by), lambda: completed(sheet, Roles(by)))
    objectives, rows = st.container(), st.container()
    with rows:
        design = _choose_rows(tidy, known, tag, choices)
    key = hash((tag, repr(design)))
    guess = remembered("guess", key, lambda: _guessed(sheet, design))
    columns = by_name(tidy.names, tidy.names)
    columns = {text: name for text, name in columns.items() if name not in [*by, *(design.within or ())]}
    chosen = choices.get("minimize", columns), choices.get("maximize", columns)
    usual = ([], []) if isinstance(guess, InputError) else _sides(guess)
    down, up = usual if chosen == (None, None) else (chosen[0] or [], chosen[1] or [])
    with objectives:
        _choose_objectives(columns, down, up, bool(by), choices)
    if chosen == (None, None):
        if isinstance(guess, InputError):
            raise guess
        return guess, key
    if not down and not up:
        raise InputError("choose at least one column of numbers")
    design, key = design._replace(minimize=down, maximize=up), hash((key, repr(chosen)))
    return remembered("measurements", key, lambda: gather(sheet, design)), key


def _choose_alternatives(sheet: Sheet, tag: int, choices: Choices) -> list[Hashable]:
    known = remembered("known", tag, lambda: list(completed(sheet, Roles())[1].by))
    guess = known or remembered("by", tag, lambda: [name for name in [guess_by(sheet)] if name is not None])
    columns = by_name(sheet.names, sheet.names)
    by = guess if (chosen := choices.get("by", columns)) is None else chosen or known
    anew = dict.fromkeys(("minimize", "maximize", "a", "b", "objective", "across", "up"))

    def reshape(shape: str) -> None:
        first = [text for text, name in columns.items() if name in guess] or list(columns)[:1]
        choices.set(by=first if _SHAPES[shape] else [], within=None, **anew)

    meaning = "Guessed from the table. Correct it if it is wrong."
    if not known:
        st.radio(
            "Shape", _SHAPES, help=meaning, **controls.synced("shape", list(_SHAPES)[not by], reshape, tag)
        )
    if by:
        meaning += " With several columns, an alternative is a combination."
        choices.several(FIELDS["by"], "by", columns, by, meaning, **anew)
    return by


def _choose_rows(tidy: Sheet, known: Roles, tag: int, choices: Choices) -> Roles:
    columns = {text: name for text, name in by_name(tidy.names, tidy.names).items() if name not in known.by}
    within = list(known.within or ()) if (chosen := choices.get("within", columns)) is None else chosen
    meaning = "Such as a patient, a data set or a fold. Only measurements of the same one are compared."
    choices.several(FIELDS["within"], "within", columns, within, meaning)
    values = remembered("values", (tag, *known.by), lambda: _values(tidy))
    where = list(known.where) if (kept := choices.get("where", values)) is None else kept
    meaning = "Of several values of one column, a row needs any one."
    choices.several(FIELDS["where"], "where", values, where, meaning)
    return Roles(known.by, within=within, where=where)


def _choose_objectives(
    columns: dict[str, Hashable],
    down: Sequence[Hashable],
    up: Sequence[Hashable],
    long: bool,
    choices: Choices,
) -> None:
    smaller, larger = ([text for text, name in columns.items() if name in side] for side in (down, up))
    if long:
        choices.several("Minimize", "minimize", columns, down, "Smaller is better.", maximize=larger)
        choices.several("Maximize", "maximize", columns, up, "Larger is better.", minimize=smaller)
        return
    side = "maximize" if up else "minimize"
    choices.several("Alternatives", side, columns, [*down, *up], "The columns to compare.")

    def turn(better: str) -> None:
        both = smaller + larger
        choices.set(minimize=both * (better == "Smaller"), maximize=both * (better == "Larger"))

    binding = controls.synced("better", "Larger" if up else "Smaller", turn)
    meaning = "Smaller for a cost, larger for a score."
    st.segmented_control("Better is", ("Smaller", "Larger"), required=True, help=meaning, **binding)


def _guessed(sheet: Sheet, design: Roles) -> Dataset | InputError:
    """An error is kept for later, because the fields that can mend it are still to be drawn."""
    try:
        return gather(sheet, design, guess_gains=True)
    except InputError as error:
        return error


def _sides(found: Dataset) -> tuple[list[Hashable], list[Hashable]]:
    names = found.objectives if found.design.by else found.alternatives.tolist()
    pairs = list(zip(names, np.broadcast_to(found.maximize, len(names)), strict=True))
    return [name for name, up in pairs if not up], [name for name, up in pairs if up]


def _values(sheet: Sheet) -> dict[str, tuple[Hashable, Any]]:
    few = [column for column in sheet.columns.values() if not column.mostly_numbers or column.repeats]
    return {
        f"{column.name}={label}": (column.name, label)
        for column in few
        for label in column.labels.names[:_MOST_VALUES_OFFERED]
    }
