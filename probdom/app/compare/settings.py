"""The settings of Compare that a drag can change."""

from probdom.app.shared.address import parse_number
from probdom.app.shared.live.settings import THRESHOLD, Field, Setting, Slider, evenly
from probdom.app.shared.pair import Pair, member_text, parse_member
from probdom.distributions.families import Member

#: The stops grow by 4% each, so that a drag looks continuous on a logarithmic scale.
_SAMPLE_SIZES = tuple(sorted({round(float(f"{10 ** (step / 60):.2g}")) for step in range(241)}))

SAMPLES = Slider("samples", "Samples N", "How many samples are drawn from A, and from B.", 100, _SAMPLE_SIZES)
STEPS = Slider("steps", "Steps K", "A staircase of K equal steps stands in for each CDF.", 10, evenly(1, 100))


def live_settings(pair: Pair) -> list[Setting]:
    """The arguments of `view.draw` that come from the address."""
    return [
        Field("a", pair.a, _parse_possible, member_text),
        Field("b", pair.b, _parse_possible, member_text),
        Field("origin_a", None, _parse_possible, member_text),
        Field("origin_b", None, _parse_possible, member_text),
        Field("at", None, lambda text: parse_number(text, "at", -1e12, 1e12)),
        THRESHOLD,
        SAMPLES,
        STEPS,
    ]


def _parse_possible(text: str) -> Member:
    member = parse_member(text)
    # This refuses parameters that contradict each other.
    _ = member.distribution
    return member
