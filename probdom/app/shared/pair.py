"""The two distributions of Compare and Accuracy, and how they stand in the address."""

from functools import lru_cache
from typing import NamedTuple

from probdom.app.shared.address import as_text, parse_number
from probdom.checks import as_choice
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.families import FAMILIES, Member
from probdom.errors import InputError
from probdom.operators.base import verdict_of
from probdom.text import listing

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


def member_text(member: Member) -> str:
    """A distribution as the address holds it, such as ``normal,0.5,0.1``."""
    return as_text([member.family, *member.values])


def parse_member(text: str) -> Member:
    """The inverse of `member_text`. A family's name alone stands for its typical member."""
    name, *items = text.split(",")
    family = FAMILIES[as_choice(name, "distribution", FAMILIES)]
    if not items:
        return Member(family.key, family.defaults)
    if len(items) != len(family.parameters):
        raise InputError(f"{family.key} takes {listing([parameter.key for parameter in family.parameters])}")
    pairs = zip(items, family.parameters, strict=True)
    return Member(family.key, tuple(parse_number(item, p.key, p.low, p.high) for item, p in pairs))


@lru_cache(maxsize=256)
def _exact(a: Member, b: Member) -> float:
    return exact_prob_greater(a.distribution, b.distribution)
