"""The sidebar of Compare and Accuracy: which two distributions, and what counts as better."""

from contextlib import suppress
from functools import partial

import streamlit as st

from probdom.app.shared import controls
from probdom.app.shared.address import as_text
from probdom.app.shared.live.settings import THRESHOLD
from probdom.app.shared.live.view import current
from probdom.app.shared.pair import Pair, member_text, parse_member
from probdom.checks import as_choice
from probdom.distributions.families import BINS, FAMILIES, Member
from probdom.distributions.outline import window
from probdom.distributions.reshaping import traced
from probdom.distributions.scenarios import SCENARIOS
from probdom.errors import InputError

_OWN = "own"
#: Compare's settings that belong to one pair of distributions, and go when another pair is chosen.
_OF_THIS_PAIR = dict.fromkeys(["at", "origin_a", "origin_b"])


def choose_pair() -> Pair:
    """Draw the controls, except for γ's slider. Editing a scenario turns it into the visitor's own pair."""
    titles = {str(number): f"{number}. {scenario.title}" for number, scenario in SCENARIOS.items()}
    number = controls.read("scenario", "1", lambda text: as_choice(text, "scenario", list(titles)))
    scenario = SCENARIOS[int(number)]
    a, b = controls.read("a", scenario.a, parse_member), controls.read("b", scenario.b, parse_member)
    if (a, b) != (scenario.a, scenario.b):
        number, titles[_OWN] = _OWN, "Your own pair"
    st.selectbox(
        "Scenario",
        list(titles),
        list(titles).index(number),
        format_func=lambda key: titles[key],
        help="The paper's five pairs. Change A or B to make your own.",
        **controls.synced("scenario", number, open_scenario),
    )
    _edit("a", a, other=b)
    _edit("b", b, other=a)
    directions = {"larger": "Larger", "smaller": "Smaller"}
    better = controls.choice(
        "Better is", "better", directions, "Larger for a score, smaller for a cost.", buttons=True
    )
    for name, member in (("A", a), ("B", b)):
        try:
            _ = member.distribution
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return Pair(a, b, current(THRESHOLD), better == "larger")


def open_scenario(number: int | str) -> None:
    """Put one of the paper's pairs in the address, in place of the pair that is there."""
    controls.write(scenario=number, a=None, b=None, **_OF_THIS_PAIR)


def _edit(side: str, member: Member, other: Member) -> None:
    def store_family(family: str) -> None:
        chosen = Member(family, FAMILIES[family].defaults)
        if family == "drawn":
            # A sketch starts from the curve that was there, unless that curve is impossible or too far out.
            with suppress(InputError):
                sketch = traced(member, *window(member.distribution, other.distribution)[:2])
                chosen = parse_member(member_text(sketch))
        controls.write(**{side: member_text(chosen)}, **_OF_THIS_PAIR)

    def store_value(index: int, value: float) -> None:
        # Another field may have changed since this one was drawn, so the address is read again.
        now = controls.read(side, member, parse_member)
        if now.family == member.family:
            values = (*now.values[:index], value, *now.values[index + 1 :])
            controls.write(**{side: member_text(Member(now.family, values))}, at=None)

    st.selectbox(
        f"**Distribution {side.upper()}**",
        list(FAMILIES),
        list(FAMILIES).index(member.family),
        format_func=lambda key: FAMILIES[key].label,
        help="The shape of its values. With the last entry, you draw the shape on Compare.",
        **controls.synced(side, member.family, store_family),
    )
    parameters = FAMILIES[member.family].parameters
    for i, parameter in enumerate(parameters[:-BINS] if member.family == "drawn" else parameters):
        if i % 2 == 0:
            columns = st.columns(2, vertical_alignment="bottom")
        value = member.values[i]
        binding = controls.synced(f"{side}-{member.family}-{parameter.key}", value, partial(store_value, i))
        with columns[i % 2]:
            controls.number_field(
                parameter.label, value, parameter.low, parameter.high, parameter.help, binding
            )
    if member.family == "drawn":
        _edit_heights(side, member)


def _edit_heights(side: str, member: Member) -> None:
    """The way to draw without a pointer."""

    def store(text: str) -> None:
        controls.write(**{side: ["drawn", *member.values[:-BINS], *text.replace(",", " ").split()]})

    heights = as_text(member.values[-BINS:]).replace(",", " ")
    meaning = f"{BINS} numbers from 0 to 1. Only their proportions count."
    st.text_area(
        "Heights of the bins", heights, help=meaning, **controls.synced(f"{side}-bins", heights, store)
    )
