"""Run: what does the operator change in an optimization?"""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from probdom.experiments.findings import Finding
from probdom.experiments.margins import margins
from probdom.figures.margins import margin_scene
from probdom.figures.replay import Display
from probdom.problems.chance import ChanceBenchmark
from probdom.ui import controls, display, live
from probdom.ui.frame import headline, page
from probdom.ui.problems import ProblemChoice
from probdom.ui.run import results, sidebar
from probdom.ui.run.generation import play_on, show_generation
from probdom.ui.run.race import Race
from probdom.ui.run.status import show_status, status_of
from probdom.ui.study.links import offer_study

VIEWS = {"race": "The race", "generation": "One generation"}


def choose_display(knows_front: bool) -> Display:
    with st.popover("Display", icon=":material/tune:"):
        meaning = "Bars from each solution's least sample to its greatest."
        spread = controls.toggle("Spread", "spread", False, meaning)
        meaning = "Where each solution lies with the noise off. Known for the built-in problems only."
        noise_free = controls.toggle("Noise-free", "truth", False, meaning, disabled=not knows_front)
        follow = controls.toggle("Zoom along", "zoom", True, "The axes close in as the fronts do.")
        close_up = controls.toggle("Close-up", "close", False, "The axes fit the leader alone.")
        switch = partial(controls.choice, buttons=True)
        references = {"true": "True front"} if knows_front else {}
        references["union"] = "Best of the final fronts"
        meaning = "What ε and DCI are taken against."
        reference = switch("Reference", "reference", references, meaning, quiet=not knows_front)
        kinds = {"additive": "Additive", "multiplicative": "Multiplicative"}
        kind = switch("Kind of ε", "epsilon", kinds, "A shift, or a factor.")
    return Display(reference, kind, spread, noise_free, follow, close_up)


def show_finding(race: Race, found: Finding, reference: str) -> None:
    first, _, rest = f"{found.result} ".partition(". ")
    headline(f"**{first}.** {rest}")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"{found.cost} This is one seed.", width="content")
        offer_study(race.problem, race.operators, race.settings, race.seed, reference)
    for surprise in found.surprises[:1]:
        st.markdown(f":material/lightbulb: {surprise}")


def margin_parts(problem: ProblemChoice, reliability: float) -> dict[str, Any]:
    built = problem._replace(reliability=reliability).build()
    assert isinstance(built, ChanceBenchmark)
    figure, sentence = margin_scene(built)
    return {"margins": figure, "margin": sentence, "table": lambda: margins(built).drop(columns="designs")}


def show_margins(problem: ProblemChoice, answer: DeltaGenerator) -> None:
    st.subheader("The price of safety", anchor=False)
    parts = live.follow(
        margin_parts, problem=problem._replace(reliability=None), reliability=problem.reliability
    )
    answer.container(key="margin").markdown(parts["margin"])
    alt = "The best designs and their distance from the constraints, for several reliabilities."
    caption = "The margin is in the units of the variables. Drag the reliability to watch it grow."
    display.chart(parts["margins"], "margins", alt, parts["table"], caption)


def show_race(race: Race, shown: Display) -> None:
    with st.container(gap="xxsmall"):
        demo, answer = st.empty(), st.container(key="answer", gap="xxsmall")
    stage, below = st.container(), st.container()
    if watch := sidebar.what_to_watch(race):
        demo.container(key="watch").markdown(f":material/visibility: {watch}")
    progress, lanes, stopped = status = status_of(race)
    histories = progress.histories(lanes)
    with answer:
        show_status(status)
    if not histories:
        return
    if not (progress.complete or stopped):
        with stage:
            results.show_newest(progress, histories, shown)
        return
    found = results.found_in(progress, lanes, shown)
    with answer:
        show_finding(race, found, shown.reference)
    with stage:
        # The answer has room for one surprise. More would push the charts down.
        results.show_player(progress, lanes, shown, remarks=found.surprises[1:])
    with below:
        if race.problem.reliability:
            show_margins(race.problem, answer)
        results.show_scores(progress, lanes, shown)


with page("Run"):
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("What does the operator change?", anchor=False, width="stretch")
        meaning = "The whole optimization, or one of its generations in slow motion."
        view = controls.choice("View", "view", VIEWS, meaning, buttons=True, label_visibility="collapsed")
        tools = st.container(width="content")
    with st.sidebar:
        sidebar.show_demos()
        chosen = sidebar.choose_race()
    if view == "generation":
        play_on()
        show_generation(chosen)
    else:
        with tools:
            chosen_display = choose_display(chosen.problem.build().knows_front)
        show_race(chosen, chosen_display)
