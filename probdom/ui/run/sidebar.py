"""The sidebar of Run, and the demos that fill it in."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from probdom.errors import InputError
from probdom.experiments.limits import check_size
from probdom.optimizers.base import Settings
from probdom.optimizers.registry import CONTENDERS, get_contender
from probdom.problems.registry import PAPER_PROBLEMS, PROBLEMS
from probdom.text import markdown
from probdom.ui import controls, run_settings
from probdom.ui.problems import ProblemChoice, problem_names
from probdom.ui.run.race import Race

#: The race that the page opens on.
OPENING = Race(ProblemChoice("UZDT1"), ("reduced", "mean"), Settings(), 1)
# For constraints, and for a user's function: both take an infinite penalty, which may come at any time.
_ANY_PROBLEM = ("reduced", "search")


class Demo(NamedTuple):
    """A race for a talk, as its address, and what to watch in it."""

    address: dict[str, Any]
    watch: str


DEMOS = {
    "Noise fools the means": Demo(
        {"problem": "UZDT1", "noise": 5},
        "Play, and watch the left edge: `mean` holds on to poor solutions whose f1 looks lowest by luck.",
    ),
    "Heavy tails, in 3-D": Demo(
        {"problem": "HeavyTails"},
        "Play, and turn the picture: one huge error gives `mean` a solution that looks unbeatable.",
    ),
    "A high γ loses": Demo(
        {"problem": "UZDT1", "noise": 20},
        "In this much noise few comparisons reach γ = 0.7. Watch `reduced` stall; then lower γ to 0.55.",
    ),
    "A fortieth of the cost": Demo(
        {"problem": "UZDT1", "noise": 20, "operators": "search,reduced"},
        "Play: `search` is done when `reduced` has bred nine generations. Its points grow with their "
        "samples, which are few until the end.",
    ),
}


def show_demos() -> None:
    """A button for each demo."""
    with st.container(key="demos", gap=None):
        st.caption("Demos")
        for title, demo in DEMOS.items():
            address = {key: controls.as_text(value) for key, value in demo.address.items()}
            go = partial(st.query_params.from_dict, address)
            st.button(title, type="tertiary", icon=":material/play_circle:", on_click=go)


def what_to_watch(race: Race) -> str | None:
    """The sentence of the demo that this race is, if it is one."""
    for demo in DEMOS.values():
        problem = ProblemChoice(demo.address["problem"], noise=demo.address.get("noise", 1))
        operators = tuple(demo.address.get("operators", ",".join(OPENING.operators)).split(","))
        if race == OPENING._replace(problem=problem, operators=operators):
            return demo.watch
    return None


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
        settings = run_settings.settings(contenders, folded=folded)
    with folded:
        labels, seed = run_settings.labels(contenders), controls.seed()
    if not contenders:
        raise InputError("choose at least one operator")
    ours = name in PAPER_PROBLEMS and not PROBLEMS[name].from_paper
    about.caption(markdown(problem.build().description) + " This uncertainty is our own choice." * ours)
    check_size(problem.build(), list(map(get_contender, labels)), settings)
    return Race(problem, labels, settings, seed)
