"""The race that the page opens on, and the demos: races for a talk, which play when they open."""

from typing import NamedTuple

import streamlit as st

from probdom.app.run.race import Race
from probdom.app.run.replay import Display
from probdom.app.shared import present, run_settings
from probdom.app.shared.problems import ProblemChoice
from probdom.optimizers.base import Settings

OPENING = Race(ProblemChoice("UZDT1"), ("reduced", "mean"), Settings(), 1)


class Demo(NamedTuple):
    """A race, and what to ``watch`` in it, in Markdown."""

    title: str
    race: Race
    watch: str
    display: Display = Display()

    def address(self) -> dict[str, str]:
        """The address that shows this demo."""
        problem, contenders, settings, _ = self.race
        entries = run_settings.variant_address(problem) | run_settings.address(contenders, settings)
        return {"problem": problem.name} | entries | ({"close": "on"} if self.display.close_up else {})


_NOISY = OPENING._replace(problem=ProblemChoice("UZDT1", noise=20.0))
DEMOS = (
    Demo(
        "Noise fools the means",
        OPENING._replace(problem=ProblemChoice("UZDT1", noise=5.0)),
        "At the left edge, `mean` keeps poor solutions because lucky samples make their f1 look best.",
    ),
    Demo(
        "Heavy tails, in 3-D",
        OPENING._replace(problem=ProblemChoice("HeavyTails"), settings=Settings(generations=50)),
        "One huge error can make a mean unbeatable, so `mean` leaves the sphere. Drag to turn it.",
        Display(close_up=True),
    ),
    Demo(
        "A high γ loses",
        _NOISY,
        "A win needs a probability above γ, so `reduced` loses the ends of the front. Try γ = 0.55.",
    ),
    Demo(
        "40 times cheaper",
        _NOISY._replace(contenders=("search", "reduced")),
        "`search` spends its samples on promising solutions. It ends when `reduced` is at generation 9.",
    ),
)


def show_demos() -> None:
    """A button for each demo."""
    with st.container(key="demos", gap=None):
        st.markdown("Demos")
        for demo in DEMOS:
            st.button(
                demo.title, type="tertiary", icon=":material/play_circle:", on_click=_open, args=(demo,)
            )


def demo_of(race: Race) -> Demo | None:
    """The demo that this race is, if it is one."""
    return next((demo for demo in DEMOS if demo.race == race), None)


def opening_token(demo: Demo) -> str:
    """A text that changes each time that a demo is opened, even if it is the same demo again."""
    return f"{demo.title} {st.session_state.get('demos opened', 0)}"


def step_through_demos(current: Demo | None, step: int) -> None:
    """Open the next demo, or the previous one. From any other race, open the first demo."""
    place = DEMOS.index(current) + step if current else 0
    if 0 <= place < len(DEMOS):
        _open(DEMOS[place])


def _open(demo: Demo) -> None:
    st.session_state["demos opened"] = st.session_state.get("demos opened", 0) + 1
    st.query_params.from_dict(demo.address() | ({"present": "1"} if present.presenting() else {}))
