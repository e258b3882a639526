"""The sidebar's controls for what each column is for."""

from collections.abc import Hashable, Sequence
from typing import Any

import streamlit as st

from probdom.app.data import example
from probdom.app.data.choices import Choices, by_name
from probdom.app.data.sentences import FIELDS
from probdom.app.shared import controls
from probdom.app.shared.work import remembered
from probdom.errors import InputError
from probdom.tables.interpret.choosing import completed
from probdom.tables.interpret.columns import alternative_columns
from probdom.tables.interpret.readings import Interpretation, likely_by
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles

_SHAPES = {"A row for each measurement": True, "A column for each alternative": False}
_MOST_VALUES_OFFERED = 50
#: The choices that lose their meaning when the alternatives change.
RESET = dict.fromkeys(("minimize", "maximize", "a", "b", "objective", "across", "up"))


def choose_columns(sheet: Sheet, tag: int, choices: Choices) -> tuple[Interpretation, int]:
    """The table in guessed roles that can be corrected; and a number that stands for that reading."""
    by = _choose_alternatives(sheet, tag, choices)
    tidy, known = remembered("tidy", (tag, *by), lambda: completed(sheet, Roles(by)))
    objectives, rows = st.container(), st.container()
    columns = {text: name for text, name in by_name(tidy.names, tidy.names).items() if name not in by}
    with rows:
        roles = _choose_rows(tidy, known, columns, tag, choices)
    columns = {text: name for text, name in columns.items() if name not in (roles.within or ())}
    chosen = choices.get("minimize", columns), choices.get("maximize", columns)
    if chosen != (None, None):
        roles = roles._replace(minimize=chosen[0] or [], maximize=chosen[1] or [])
    elif choices.is_example and by == example.ROLES.by and len(columns) == 2:
        roles = roles._replace(minimize=example.ROLES.minimize, maximize=example.ROLES.maximize)
    roles = roles._replace(
        ignore=[name for name in roles.ignore if name not in [*roles.named, *roles.labeling]]
    )
    key = hash((tag, repr(roles)))
    reading = remembered("reading", key, lambda: _interpreted(sheet, roles))
    shown = roles if chosen != (None, None) or isinstance(reading, InputError) else reading.dataset.roles
    with objectives:
        _choose_objectives(columns, shown.minimize, shown.maximize, bool(by), choices)
    if chosen != (None, None) and not roles.named:
        raise InputError("choose at least one column of numbers")
    if isinstance(reading, InputError):
        raise reading
    return reading, key


def _choose_alternatives(sheet: Sheet, tag: int, choices: Choices) -> list[Hashable]:
    tidy, roles = remembered("known", tag, lambda: completed(sheet, Roles()))
    known, names = list(roles.by), (tidy if roles.by else sheet).names
    guess = known or remembered("by", tag, lambda: likely_by(sheet))
    columns = by_name(names, names)
    by = guess if (chosen := choices.get("by", columns)) is None else chosen or known

    def reshape(shape: str) -> None:
        labels = [str(name) for name in alternative_columns(sheet)]
        if _SHAPES[shape]:
            choices.set(by=[*map(str, guess), *labels, *columns][:1], within=None, ignore=None, **RESET)
        else:
            choices.set(by=[], within=None, ignore=labels[:1], **RESET)

    meaning = "Guessed from the table. Correct it if it is wrong."
    if not known:
        st.radio(
            "Shape", _SHAPES, help=meaning, **controls.synced("shape", list(_SHAPES)[not by], reshape, tag)
        )
    if by:
        meaning += " With several columns, an alternative is a combination."
        choices.several(FIELDS["by"], "by", columns, by, meaning, **RESET)
    return by


def _choose_rows(
    tidy: Sheet, known: Roles, columns: dict[str, Hashable], tag: int, choices: Choices
) -> Roles:
    values, categories = remembered("values", (tag, *known.by), lambda: _labels(tidy, known))
    order = choices.get("order", categories) or []
    if categories:
        meaning = (
            "For answers in words, such as Disagree, Neutral and Agree. Pick them from lowest to highest."
        )
        choices.several(FIELDS["order"], "order", categories, order, meaning)
    within = choices.get("within", columns)
    meaning = "Such as a patient, a data set or a fold. Only measurements of the same one are compared."
    choices.several(
        FIELDS["within"], "within", columns, known.within or () if within is None else within, meaning
    )
    where = list(known.where) if (kept := choices.get("where", values)) is None else kept
    choices.several(
        FIELDS["where"], "where", values, where, "Of several values of one column, a row needs any one."
    )
    if ignore := choices.get("ignore", columns) or []:
        choices.several(FIELDS["ignore"], "ignore", columns, ignore, "These columns play no part.")
    return Roles(known.by, within=within, where=where, ignore=ignore, order=order)


def _choose_objectives(
    columns: dict[str, Hashable],
    down: Sequence[Hashable],
    up: Sequence[Hashable],
    long: bool,
    choices: Choices,
) -> None:
    smaller, larger = ([text for text, name in columns.items() if name in side] for side in (down, up))
    if long:
        choices.several(FIELDS["minimize"], "minimize", columns, down, "Smaller is better.", maximize=larger)
        choices.several(FIELDS["maximize"], "maximize", columns, up, "Larger is better.", minimize=smaller)
        return
    side = "maximize" if up else "minimize"
    choices.several("Alternatives", side, columns, [*down, *up], "The columns to compare.")

    def turn(better: str) -> None:
        both = smaller + larger
        choices.set(minimize=both * (better == "Smaller"), maximize=both * (better == "Larger"))

    binding = controls.synced("better", "Larger" if up else "Smaller", turn)
    meaning = "Smaller for a cost, larger for a score."
    st.segmented_control("Better is", ("Smaller", "Larger"), required=True, help=meaning, **binding)


def _interpreted(sheet: Sheet, roles: Roles) -> Interpretation | InputError:
    """An error is kept for later, because the fields that can mend it are still to be drawn."""
    try:
        return Interpretation(sheet, roles)
    except InputError as error:
        return error


def _labels(sheet: Sheet, known: Roles) -> tuple[dict[str, tuple[Hashable, Any]], dict[str, str]]:
    """The values that rows can be kept by, and the words that may be ordered categories."""
    values: dict[str, tuple[Hashable, Any]] = {}
    categories: dict[str, str] = {}
    for name, column in sheet.columns.items():
        if (
            not column.mostly_numbers
            or column.repeats
            or len(column.labels.names) <= _MOST_VALUES_OFFERED / 5
        ):
            codes, names = column.labels
            labels = [*names[:_MOST_VALUES_OFFERED], *[""] * bool(codes.min() < 0)]
            values |= {f"{name}={label}": (name, label) for label in labels}
        if not (column.mostly_numbers or sheet.layout) and name not in known.by and column.may_be_categories:
            categories |= {str(label): str(label) for label in column.labels.names}
    return values, categories
