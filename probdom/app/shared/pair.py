"""The sidebar of Compare and Accuracy: which two distributions, and what counts as better."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from probdom.app.shared import controls
from probdom.checks import as_choice
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.families import FAMILIES, Member
from probdom.distributions.scenarios import SCENARIOS
from probdom.errors import InputError
from probdom.operators.base import verdict_of

_OWN = "own"
VERDICTS = {1: "A is better", -1: "B is better", 0: "a draw"}


class Pair(NamedTuple):
    """Two distributions and the rule for a verdict."""

    a: Member
    b: Member
    threshold: float
    maximize: bool

    @property
    def exact(self) -> float:
        """Pr(A > B)."""
        return _exact(self.a, self.b)

    @property
    def verdict(self) -> int:
        """The verdict of the exact probability."""
        return int(verdict_of(self.exact, self.threshold, self.maximize))


def choose_pair() -> Pair:
    """Draw the controls. Editing a scenario turns it into the visitor's own pair."""
    titles = {str(number): f"{number}. {scenario.title}" for number, scenario in SCENARIOS.items()}
    number = controls.read("scenario", "1", lambda text: as_choice(text, "scenario", list(titles)))
    scenario = SCENARIOS[int(number)]
    members = {"a": controls.read("a", scenario.a, _parse), "b": controls.read("b", scenario.b, _parse)}
    if members != {"a": scenario.a, "b": scenario.b}:
        number, titles[_OWN] = _OWN, "Your own pair"
    st.selectbox(
        "Scenario",
        list(titles),
        list(titles).index(number),
        format_func=lambda key: titles[key],
        help="The paper's five pairs. Change A or B below to make your own.",
        **controls.synced(
            "scenario", number, lambda new: controls.write(scenario=new, a=None, b=None, at=None)
        ),
    )
    for side, member in members.items():
        _edit(side, member)
    threshold = controls.threshold()
    directions = {"larger": "Larger", "smaller": "Smaller"}
    better = controls.choice(
        "Better is", "better", directions, "Larger for a score, smaller for a cost.", buttons=True
    )
    for side, member in members.items():
        try:
            _ = member.distribution
        except InputError as error:
            raise InputError(f"{side.upper()}: {error}") from None
    return Pair(members["a"], members["b"], threshold, better == "larger")


def _edit(side: str, member: Member) -> None:
    def store(family: str, values: tuple[float, ...]) -> None:
        controls.write(**{side: [family, *values], "at": None})

    def store_value(index: int, value: float) -> None:
        # Read afresh: another field may have changed since this one was drawn.
        now = controls.read(side, member, _parse)
        if now.family == member.family:
            store(now.family, (*now.values[:index], value, *now.values[index + 1 :]))

    st.selectbox(
        f"**Distribution {side.upper()}**",
        list(FAMILIES),
        list(FAMILIES).index(member.family),
        format_func=lambda key: FAMILIES[key].label,
        help="The shape of its values.",
        **controls.synced(side, member.family, lambda new: store(new, FAMILIES[new].defaults)),
    )
    for i, (parameter, value) in enumerate(
        zip(FAMILIES[member.family].parameters, member.values, strict=True)
    ):
        if i % 2 == 0:
            columns = st.columns(2, vertical_alignment="bottom")
        key = f"{side}-{member.family}-{parameter.key}"
        binding = controls.synced(key, value, partial(store_value, i))
        with columns[i % 2]:
            controls.number_field(
                parameter.label, value, parameter.low, parameter.high, parameter.help, binding
            )


def _parse(text: str) -> Member:
    name, *items = text.split(",")
    family = FAMILIES[as_choice(name, "distribution", FAMILIES)]
    if not items:
        return Member(family.key, family.defaults)
    if len(items) != len(family.parameters):
        raise InputError(f"{family.key} takes {', '.join(parameter.key for parameter in family.parameters)}")
    pairs = zip(items, family.parameters, strict=True)
    return Member(family.key, tuple(controls.parse_number(item, p.key, p.low, p.high) for item, p in pairs))


@st.cache_data(max_entries=256, show_spinner=False)
def _exact(a: Member, b: Member) -> float:
    return exact_prob_greater(a.distribution, b.distribution)
