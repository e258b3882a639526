"""The sidebar of Study. It takes every setting of Run, so that any run can be repeated as a study."""

from typing import Any

import streamlit as st

from probdom.app.shared import controls, run_settings
from probdom.app.shared.address import as_text, parse_number
from probdom.app.shared.problems import own_problems, problem_names
from probdom.errors import InputError
from probdom.optimizers.base import Settings
from probdom.optimizers.registry import CONTENDERS
from probdom.problems.registry import PAPER_PROBLEMS, PROBLEMS
from probdom.studies.plan import PAPER_OPERATORS
from probdom.studies.spec import SWEEPS, StudySpec, Sweep

_QUICK_PROBLEMS = ("UZDT1", "UDTLZ2")
QUICK = StudySpec(_QUICK_PROBLEMS, ("reduced", "mean"), 6, Settings(generations=100))
_PAPER = {"problems": PAPER_PROBLEMS, "operators": PAPER_OPERATORS, "seeds": 10, "generations": 400}


def choose_spec() -> StudySpec:
    """Draw the controls."""
    with st.container(horizontal=True):
        st.button(
            "Quick study",
            help="2 problems, 2 operators, 6 seeds and 100 generations.",
            on_click=st.query_params.clear,
        )
        paper = {key: as_text(value) for key, value in _PAPER.items()}
        meaning = "12 problems, 4 operators, 10 seeds and 400 generations."
        st.button("Paper's study", help=meaning, on_click=st.query_params.from_dict, args=(paper,))
    names = problem_names()
    meaning = "Each problem is optimized with every operator."
    problems = controls.choices("Problems", "problems", names, _QUICK_PROBLEMS, len(names), meaning)
    meaning = "The optimizer NSGA-II compares solutions with each operator. `search` is another optimizer."
    operators = controls.choices(
        "Operators", "operators", list(CONTENDERS), QUICK.operators, len(CONTENDERS), meaning
    )
    meaning = "How many runs each operator makes on each problem. Each seed gives other random numbers."
    seeds = controls.number("Seeds", "seeds", QUICK.seeds, 1, 100, meaning)
    sweep, in_sight, folded = _choose_sweep(), st.container(), st.expander("More settings")
    with in_sight:
        settings = run_settings.settings(operators, QUICK.settings, folded)
    with folded:
        noise, labels = run_settings.noise(), run_settings.labels(operators)
        shape = _choose_shape(problems)
        first = controls.number(
            "First seed", "seed", 1, 0, controls.MOST_SEED, "The other seeds count up from it."
        )
        references = {"union": "Best of all runs", "true": "True front"}
        meaning = (
            "What the fronts are measured against: the best points of all final fronts, or the true front."
        )
        reference = controls.choice("Reference front", "reference", references, meaning)
    if not problems or not operators:
        raise InputError("choose at least one problem and one operator")
    chosen = tuple(own_problems().get(name, name) for name in problems)
    # Run must be able to open every seed.
    first = min(first, controls.MOST_SEED - seeds + 1)
    return StudySpec(chosen, labels, seeds, settings, reference, noise, sweep, first_seed=first, **shape)


def _choose_sweep() -> Sweep | None:
    titles = {"none": "Nothing"} | {key: sweep.title for key, sweep in SWEEPS.items()}
    key = controls.choice("Sweep", "sweep", titles, "Repeat the study for several values of one setting.")
    if (sweep := SWEEPS.get(key)) is None:
        return None
    meaning = "Up to eight values, separated by commas. They replace that setting's own value."
    values = controls.numbers("Values", f"{key}-values", sweep.values, sweep.low, sweep.high, 8, meaning)
    return sweep._replace(values=tuple(sorted(values)))


def _choose_shape(problems: list[str]) -> dict[str, Any]:
    """The settings that only some problems take."""
    kinds, shape = [PROBLEMS[name] for name in problems if name in PROBLEMS], {}
    if any(kind.scalable for kind in kinds):
        shape["n_var"] = _optional(
            "Variables n", "n", 2, 100, "The number of variables in the UDTLZ problems."
        )
        shape["n_obj"] = _optional(
            "Objectives m", "m", 2, 8, "The number of objectives in the UDTLZ problems."
        )
    if any(kind.constraints for kind in kinds):
        meaning = "The chance with which each constraint must hold."
        shape["reliability"] = _optional("Reliability", "reliability", 0.5, 0.999, meaning)
    return shape


def _optional(label: str, key: str, low: Any, high: Any, meaning: str) -> Any:
    value = controls.read(key, None, lambda text: parse_number(text, key, low, high))
    binding = controls.synced(key, value)
    controls.number_field(
        label, value, low, high, meaning, binding, optional=True, placeholder="As published"
    )
    return value
