"""Run: what does the operator change in an optimization?"""

from functools import partial

import pandas as pd
import streamlit as st

from probdom.errors import InputError
from probdom.experiments.limits import check_size
from probdom.experiments.race import fronts_table
from probdom.figures.style import INDICATOR_NAMES, operator_titles
from probdom.operators.registry import OPERATORS
from probdom.optimizers.registry import get_contender
from probdom.problems.registry import PROBLEMS
from probdom.report.tables import formatted
from probdom.text import csv_bytes, listing, markdown
from probdom.ui import controls, display, run_settings
from probdom.ui.components import player
from probdom.ui.frame import page
from probdom.ui.problems import ProblemChoice, problem_names
from probdom.ui.run import race
from probdom.ui.work import advance

TABLE_COLUMNS = {
    "operator": ("Operator", ""),
    **{column: (name, "#.3g") for column, name in INDICATOR_NAMES.items()},
    "evaluations": ("Evaluations", ","),
    "seconds": ("Seconds", ".2f"),
}


def choose_problem() -> ProblemChoice:
    names = {name: name for name in problem_names()}
    name = controls.choice("Problem", "problem", names, "UZDT has two objectives; UDTLZ as many as you like.")
    if name not in PROBLEMS:
        return ProblemChoice(name)
    kind, n_var, n_obj = PROBLEMS[name], None, None
    if kind.scalable:
        left, right = st.columns(2)
        with left:
            n_var = controls.number("Variables n", "n", kind.default_n_var, 2, 100, "At least m; up to 100.")
        with right:
            n_obj = controls.number("Objectives m", "m", kind.default_n_obj, 2, 8, "From 2 to 8.")
    return ProblemChoice(name, n_var, n_obj, run_settings.noise())


def choose_race() -> race.Race:
    problem = choose_problem()
    meaning = "One to four. All start from the same solutions and samples."
    names = controls.choices("Operators", "operators", list(OPERATORS), ("reduced", "mean"), 4, meaning)
    labels, settings = run_settings.labels(names), run_settings.settings(names)
    seed = controls.seed()
    if not names:
        raise InputError("choose at least one operator")
    if problem.n_var and problem.n_obj and problem.n_var < problem.n_obj:
        raise InputError(f"{problem.n_obj} objectives need at least as many variables, not {problem.n_var}")
    check_size(problem.build(), list(map(get_contender, labels)), settings)
    return race.Race(problem, labels, settings._replace(generations=0), seed, settings.generations)


def choose_display(built_in: bool) -> race.Display:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        spread = controls.toggle(
            "Spread", "spread", False, "Bars from each solution's least sample to its greatest."
        )
        meaning = "Where each solution lies with the noise off. Known for the built-in problems only."
        noise_free = controls.toggle("Noise-free", "truth", False, meaning, disabled=not built_in)
        follow = controls.toggle("Zoom along", "zoom", True, "The axes close in as the fronts do.")
        switch = partial(controls.choice, buttons=True, label_visibility="collapsed")
        references = race.REFERENCES if built_in else {"union": race.REFERENCES["union"]}
        reference = switch("Reference", "reference", references, "What ε and DCI are taken against.")
        kinds = {"additive": "Additive ε", "multiplicative": "Multiplicative ε"}
        kind = switch("Kind of ε", "epsilon", kinds, "A shift, or a factor.")
    return race.Display(reference, kind, spread, noise_free, follow)


def stop(running: race.Race) -> None:
    # A run is the same whatever its length, so the shorter race is simply another address.
    reached = max(running.so_far().generations, 0)
    st.session_state["stopped"] = running._replace(generations=reached), running.generations
    controls.write(generations=reached)


def show_status(wanted: race.Race, reached: int, complete: bool) -> None:
    if not complete:
        st.progress(
            max(reached, 0) / max(wanted.generations, 1),
            f"Generation {max(reached, 0)} of {wanted.generations}",
        )
        st.button(
            "Stop", icon=":material/stop:", help="Keeps the generations done.", on_click=stop, args=(wanted,)
        )
        return
    stopped, planned = st.session_state.get("stopped", (None, 0))
    if stopped == wanted and planned > reached:
        st.markdown(f"Stopped at generation {reached} of {planned}.")
        st.button("Carry on", on_click=controls.write, kwargs={"generations": planned})


def show_scores(finished: race.Race, curves: pd.DataFrame, table: pd.DataFrame) -> None:
    titles = operator_titles(finished.operators)
    if far := [titles[label] for label, dci in curves.groupby("operator").dci.max().items() if dci == 0]:
        st.info(
            f"DCI stays 0 for {listing(far)}. It counts only solutions within a grid box or two of the "
            "reference, and none came that close. ε still shows the progress; try more generations, or the "
            "union of the runs as the reference."
        )
    caption = (
        "The last generation. Lower is better, except for DCI and hypervolume. The noise-free IGD+ rates "
        "the same solutions with the noise switched off; the diagonal is how far their samples scatter."
    )
    display.table(formatted(table, TABLE_COLUMNS), "indicators", "Final indicators", table, caption)
    problem, histories = finished.problem.build(), finished.histories()
    with st.container(horizontal=True):
        display.download("Fronts as CSV", "fronts.csv", lambda: csv_bytes(fronts_table(problem, histories)))
        display.download("ε and DCI as CSV", "convergence.csv", lambda: csv_bytes(curves))


with page("Run", "What does the operator change?"):
    with st.sidebar:
        chosen = choose_race()
    name = chosen.problem.name
    ours = name in PROBLEMS and not PROBLEMS[name].from_paper
    origin = " The uncertainty is our own: the paper does not define it." if ours else ""
    st.markdown(f"**{markdown(name)}.** {markdown(chosen.problem.build().description)}{origin}")
    status, stage = st.container(horizontal=True, vertical_alignment="center"), st.container()
    shown = choose_display(name in PROBLEMS)

    lanes = chosen.lanes()
    complete = advance(lanes, chosen.generations + 1)
    so_far = chosen.so_far()
    reached = so_far.generations
    with status:
        show_status(chosen, reached, complete)
    for label, lane in zip(chosen.operators, lanes, strict=True):
        if lane.error and len(lane.results) <= chosen.generations:
            stage.error(markdown(f"Generation {len(lane.results)} failed under {label}: {lane.error}"))
    if reached >= 0:
        replay = race.frames(so_far, shown) if complete else race.latest_frame(so_far, shown)
        if replay:
            with stage:
                player(replay, repr(so_far), f"The fronts of {listing(so_far.operators)} on {name}.")
        if complete:
            show_scores(so_far, *race.scores(so_far, shown.reference, shown.kind))
