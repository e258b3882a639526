"""The sidebar of Study."""

import streamlit as st

from probdom.errors import InputError
from probdom.experiments.limits import MOST_SAMPLES
from probdom.operators.registry import OPERATORS
from probdom.optimizers.base import Settings
from probdom.problems.benchmark import MOST_NOISE
from probdom.problems.registry import PROBLEMS
from probdom.studies.plan import PAPER_OPERATORS
from probdom.ui import controls, run_settings
from probdom.ui.operator_settings import configured
from probdom.ui.problems import problem_names
from probdom.ui.study.job import LIMITS, Design

QUICK = Design(("UZDT1", "UDTLZ2"), ("reduced", "mean"), 6, "union", 1.0, 0.7, 100, 25, 100)
PAPER = QUICK._replace(problems=tuple(PROBLEMS), operators=PAPER_OPERATORS, seeds=10, generations=400)

SWEEPS = {"none": "Nothing", "gamma": "Threshold γ", "samples": "Samples N", "noise": "Noise level"}
# For each sweep: the field of Design, the values to start with, and their limits.
_SWEPT = {
    "gamma": ("threshold", (0.55, 0.6, 0.7, 0.8, 0.9), 0.5, 0.99),
    "samples": ("n_samples", (1, 4, 16, 100), 1, MOST_SAMPLES),
    "noise": ("noise", (0.0, 1.0, 3.0, 10.0), 0.0, MOST_NOISE),
}


def swept_title(design: Design) -> str:
    """The name of the setting that a design sweeps."""
    return next(SWEEPS[key] for key, (field, *_) in _SWEPT.items() if field == design.swept)


def choose_design() -> Design:
    """Draw the controls."""
    with st.container(horizontal=True):
        st.button("Quick study", help="Takes seconds.", on_click=st.query_params.clear)
        paper = {
            key: controls.as_text(getattr(PAPER, key))
            for key in ("problems", "operators", "seeds", "generations")
        }
        meaning = "12 problems, 4 operators, 10 seeds, 400 generations."
        st.button("The paper's", help=meaning, on_click=st.query_params.from_dict, args=(paper,))
    names = problem_names()
    problems = controls.choices(
        "Problems", "problems", names, QUICK.problems, len(names), "Each is run with every operator."
    )
    operators = controls.choices(
        "Operators", "operators", list(OPERATORS), QUICK.operators, len(OPERATORS), "The rivals."
    )
    seeds = controls.number(
        "Seeds", "seeds", QUICK.seeds, 1, 100, "Runs of each pairing, with the seeds 1, 2, 3 …"
    )
    sweep = controls.choice("Sweep", "sweep", SWEEPS, "Repeat the study for several values of one setting.")
    swept = None
    values: tuple[float, ...] = ()
    if sweep in _SWEPT:
        swept, default, low, high = _SWEPT[sweep]
        meaning = "Up to eight, separated by commas. They replace the setting below."
        values = controls.numbers("Values", f"{sweep}-values", default, low, high, 8, meaning)
    noise = run_settings.noise()
    chosen = run_settings.settings(operators, Settings(generations=QUICK.generations))
    settings = chosen.threshold, chosen.n_samples, chosen.population, chosen.generations
    labels = tuple(configured(name).label for name in operators)
    references = {"union": "Union of all runs", "true": "True front"}
    reference = controls.choice(
        "Reference", "reference", references, "What the indicators are taken against."
    )
    st.caption(LIMITS)
    if not problems or not operators:
        raise InputError("choose at least one problem and one operator")
    if sweep == "noise" and not set(problems) <= set(PROBLEMS):
        raise InputError("only the built-in problems have a noise level to sweep")
    return Design(tuple(problems), labels, seeds, reference, noise, *settings, swept, tuple(sorted(values)))
