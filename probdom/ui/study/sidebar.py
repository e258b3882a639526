"""The sidebar of Study."""

import streamlit as st

from probdom.errors import InputError
from probdom.operators.registry import OPERATORS
from probdom.optimizers.base import Settings
from probdom.problems.registry import PAPER_PROBLEMS
from probdom.studies.design import SWEEPS, Design
from probdom.studies.plan import PAPER_OPERATORS
from probdom.ui import controls, run_settings
from probdom.ui.problems import own_problems, problem_names

_QUICK_PROBLEMS = ("UZDT1", "UDTLZ2")
QUICK = Design(_QUICK_PROBLEMS, ("reduced", "mean"), 6, Settings(generations=100))
_PAPER = {"problems": tuple(PAPER_PROBLEMS), "operators": PAPER_OPERATORS, "seeds": 10, "generations": 400}


def choose_design() -> Design:
    """Draw the controls."""
    with st.container(horizontal=True):
        st.button("Quick study", help="Takes seconds.", on_click=st.query_params.clear)
        paper = {key: controls.as_text(value) for key, value in _PAPER.items()}
        meaning = "12 problems, 4 operators, 10 seeds, 400 generations."
        st.button("The paper's", help=meaning, on_click=st.query_params.from_dict, args=(paper,))
    names = problem_names()
    problems = controls.choices(
        "Problems", "problems", names, _QUICK_PROBLEMS, len(names), "Each is run with every operator."
    )
    operators = controls.choices(
        "Operators", "operators", list(OPERATORS), QUICK.operators, len(OPERATORS), "The rivals."
    )
    seeds = controls.number(
        "Seeds", "seeds", QUICK.seeds, 1, 100, "Runs of each pairing, with the seeds 1, 2, 3 …"
    )
    titles = {"none": "Nothing"} | {key: sweep.title for key, sweep in SWEEPS.items()}
    key = controls.choice("Sweep", "sweep", titles, "Repeat the study for several values of one setting.")
    if sweep := SWEEPS.get(key):
        meaning = "Up to eight, separated by commas. They replace the setting below."
        values = controls.numbers("Values", f"{key}-values", sweep.values, sweep.low, sweep.high, 8, meaning)
        sweep = sweep._replace(values=tuple(sorted(values)))
    noise = run_settings.noise()
    settings, labels = run_settings.settings(operators, QUICK.settings), run_settings.labels(operators)
    references = {"union": "Union of all runs", "true": "True front"}
    reference = controls.choice(
        "Reference", "reference", references, "What the indicators are taken against."
    )
    if not problems or not operators:
        raise InputError("choose at least one problem and one operator")
    chosen = tuple(own_problems().get(name, name) for name in problems)
    return Design(chosen, labels, seeds, settings, reference, noise, sweep)
