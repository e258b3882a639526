"""The sidebar of Run, and the demos that fill it in."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from probdom.app.run.race import Race
from probdom.app.shared import controls, run_settings
from probdom.app.shared.problems import ProblemChoice, problem_names
from probdom.errors import InputError
from probdom.optimizers.base import Settings
from probdom.optimizers.registry import CONTENDERS, get_contender
from probdom.problems.registry import PAPER_PROBLEMS, PROBLEMS
from probdom.studies.limits import check_size
from probdom.text import markdown

#: The race that the page opens on.
OPENING = Race(ProblemChoice("UZDT1"), ("reduced", "mean"), Settings(), 1)
# For constraints, and for a user's function: both take an infinite penalty, which may come at any time.
_ANY_PROBLEM = ("reduced", "search")
# To show that a single design is safe takes thousands of samples.
_CONSTRAINED = Settings(budget=100_000)


class Demo(NamedTuple):
    """A race for a talk, what to watch in it, and the switches of Display that are on."""

    race: Race
    watch: str
    switches: tuple[str, ...] = ()

    def address(self) -> dict[str, str]:
        """The address that shows it."""
        problem, operators, settings, _ = self.race
        entries = run_settings.variant_address(problem) | run_settings.address(operators, settings)
        return {"problem": problem.name} | entries | dict.fromkeys(self.switches, "on")


_NOISY = OPENING._replace(problem=ProblemChoice("UZDT1", noise=20))
DEMOS = {
    "Noise fools the means": Demo(
        OPENING._replace(problem=ProblemChoice("UZDT1", noise=5)),
        "Play, and watch the left edge: `mean` holds on to poor solutions whose f1 looks lowest by luck.",
    ),
    "Heavy tails, in 3-D": Demo(
        OPENING._replace(problem=ProblemChoice("HeavyTails"), settings=Settings(generations=50)),
        "Play, and turn the picture: `mean` leaves the sphere, as one huge error makes a mean unbeatable.",
        ("close",),
    ),
    "A high γ loses": Demo(
        _NOISY,
        "Play: `reduced` loses the ends of the front. A win needs a probability above γ; lower γ to 0.55.",
    ),
    "A fortieth of the cost": Demo(
        _NOISY._replace(operators=("search", "reduced")),
        "Play: `search` samples only promising points often, and is done when `reduced` is at generation 9.",
    ),
}


def show_demos() -> None:
    """A button for each demo."""
    with st.container(key="demos", gap=None):
        st.caption("Demos")
        for title, demo in DEMOS.items():
            go = partial(st.query_params.from_dict, demo.address())
            st.button(title, type="tertiary", icon=":material/play_circle:", on_click=go)


def what_to_watch(race: Race) -> str | None:
    """The sentence of the demo that this race is, if it is one."""
    return next((demo.watch for demo in DEMOS.values() if demo.race == race), None)


def choose_race() -> Race:
    """Draw the controls: the main ones, and the rest folded away."""
    names = {name: name for name in problem_names()}
    name = controls.choice("Problem", "problem", names, "UZDT has two objectives; UDTLZ as many as you like.")
    about, main, folded = st.empty(), st.container(), st.expander("More settings")
    with main:
        meaning = (
            "One to four. An operator stands for the optimizer NSGA-II, comparing solutions in that way; "
            "all of these start from the same solutions and samples."
        )
        plain = name in PROBLEMS and not PROBLEMS[name].constraints
        usual = OPENING.operators if plain else _ANY_PROBLEM
        contenders = controls.choices("Contenders", "operators", list(CONTENDERS), usual, 4, meaning)
        problem = run_settings.variant(name, folded)
        default = _CONSTRAINED if problem.build().constraint_names else OPENING.settings
        settings = run_settings.settings(contenders, default, folded)
    with folded:
        labels, seed = run_settings.labels(contenders), controls.seed()
    if not contenders:
        raise InputError("choose at least one operator")
    ours = name in PAPER_PROBLEMS and not PROBLEMS[name].from_paper
    about.caption(markdown(problem.build().description) + " We chose this noise ourselves." * ours)
    check_size(problem.build(), list(map(get_contender, labels)), settings)
    return Race(problem, labels, settings, seed)
