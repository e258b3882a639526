"""The controls that choose a race, and how it is displayed."""

from functools import partial

import streamlit as st

from probdom.app.run.demos import OPENING
from probdom.app.run.race import Race
from probdom.app.run.replay import Display
from probdom.app.shared import controls, run_settings
from probdom.app.shared.problems import problem_names
from probdom.errors import InputError
from probdom.optimizers.base import Settings
from probdom.optimizers.registry import CONTENDERS, get_contender
from probdom.problems.registry import PAPER_PROBLEMS, PROBLEMS
from probdom.studies.limits import check_size
from probdom.text import markdown

#: The contenders for constraints and for a user's function. Both can compare infinite penalties.
_FOR_ANY_PROBLEM = ("reduced", "search")
#: Showing that a single solution is safe takes thousands of samples, so constraints get a larger budget.
_CONSTRAINED = Settings(budget=100_000)
_MOST_CONTENDERS = 4


def choose_race(reliability_slider: bool) -> Race:
    """Draw the main controls, and fold the rest away. A view may have a reliability slider of its own."""
    names = {name: name for name in problem_names()}
    meaning = "The UZDT problems have two objectives. The UDTLZ problems have as many as you choose."
    name = controls.choice("Problem", "problem", names, meaning)
    about, main, folded = st.empty(), st.container(), st.expander("More settings")
    with main:
        meaning = (
            "Choose one to four. An operator's name stands for the optimizer NSGA-II, comparing solutions "
            "with that operator. All operators start from the same solutions and samples."
        )
        unconstrained = name in PROBLEMS and not PROBLEMS[name].constraints
        usual = OPENING.contenders if unconstrained else _FOR_ANY_PROBLEM
        chosen = controls.choices(
            "Contenders", "operators", list(CONTENDERS), usual, _MOST_CONTENDERS, meaning
        )
        problem = run_settings.variant(name, folded, reliability_slider)
        built = problem.build()
        settings = run_settings.settings(
            chosen, _CONSTRAINED if built.constraint_names else Settings(), folded
        )
    with folded:
        labels, seed = run_settings.labels(chosen), controls.seed()
    if not chosen:
        raise InputError("choose at least one contender")
    our_noise = name in PAPER_PROBLEMS and not PROBLEMS[name].from_paper
    about.caption(markdown(built.description) + (" We chose this noise ourselves." if our_noise else ""))
    check_size(built, list(map(get_contender, labels)), settings)
    return Race(problem, labels, settings, seed)


def choose_display(knows_front: bool) -> Display:
    """The switches that change the picture and the scores, but need no new run."""
    default = Display()
    with st.popover("Display", icon=":material/tune:"):
        meaning = "Bars reach from each solution's least sample to its greatest."
        spread = controls.toggle("Spread", "spread", default.spread, meaning)
        meaning = "Shows where each solution lies with the noise off. Only the built-in problems know this."
        noise_free = controls.toggle(
            "Noise-free", "truth", default.noise_free, meaning, disabled=not knows_front
        )
        zoom = controls.toggle("Zoom along", "zoom", default.zoom, "The axes close in as the fronts improve.")
        meaning = "The axes fit the best front alone."
        close_up = controls.toggle("Close-up", "close", default.close_up, meaning)
        switch = partial(controls.choice, buttons=True)
        references = ({"true": "True front"} if knows_front else {}) | {"union": "Best final solutions"}
        meaning = "The front against which ε and DCI are measured."
        reference = switch("Reference", "reference", references, meaning, quiet=not knows_front)
        kinds = {"additive": "Additive", "multiplicative": "Multiplicative"}
        kind = switch("Kind of ε", "epsilon", kinds, "Whether ε is a shift or a factor.")
    return Display(reference, kind, spread, noise_free, zoom, close_up)
