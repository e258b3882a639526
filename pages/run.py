"""Run: what does the operator change in an optimization?"""

from functools import partial

import streamlit as st

from probdom.app.run import results, sidebar
from probdom.app.run.findings import Finding
from probdom.app.run.generation import play_on, show_generation
from probdom.app.run.race import Race
from probdom.app.run.replay import Display
from probdom.app.run.safety import margin_sentence, show_margins
from probdom.app.run.status import show_status, status_of
from probdom.app.shared import controls
from probdom.app.shared.frame import headline, page
from probdom.app.shared.links import offer_study

VIEWS = {"race": "The race", "generation": "One generation"}
SAFETY = {"margin": "Safety margin"}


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


def show_finding(race: Race, found: Finding, remarks: list[str], reference: str) -> None:
    first, _, rest = f"{found.result} ".partition(". ")
    headline(f"**{first}.** {rest}")
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(f"{found.cost} This is one seed.", width="content")
        offer_study(race.problem, race.operators, race.settings, race.seed, reference)
    if remarks:
        st.markdown(f":material/lightbulb: {remarks[0]}")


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
    remarks = [*found.surprises, *([margin_sentence(race.problem)] if race.problem.reliability else [])]
    with answer:
        show_finding(race, found, remarks, shown.reference)
    with stage:
        # The answer has room for one remark. More would push the charts down.
        results.show_player(progress, lanes, shown, remarks[1:])
    with below:
        results.show_scores(progress, lanes, shown)


with page("Run"):
    top = st.container(horizontal=True, vertical_alignment="center")
    top.title("What does the operator change?", anchor=False, width="stretch")
    with st.sidebar:
        sidebar.show_demos()
        chosen = sidebar.choose_race()
    with top:
        views = VIEWS | SAFETY if chosen.problem.reliability else VIEWS
        meaning = "The whole optimization, or one of its generations in slow motion."
        view = controls.choice(
            "View", "view", views, meaning, buttons=True, quiet=True, label_visibility="collapsed"
        )
    if view == "generation":
        play_on()
        show_generation(chosen)
    elif view == "margin":
        show_margins(chosen.problem)
    else:
        with top:
            chosen_display = choose_display(chosen.problem.build().knows_front)
        show_race(chosen, chosen_display)
