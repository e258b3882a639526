"""Run: what does the operator change in an optimization?"""

from functools import partial

import streamlit as st

from probdom.app.run import demos, player, sidebar
from probdom.app.run.generation import show_generation
from probdom.app.run.margin import draw_margin
from probdom.app.run.race import Race
from probdom.app.run.replay import Display
from probdom.app.run.results import Results
from probdom.app.run.status import show_status, status_of
from probdom.app.run.tables import score_table, score_table_caption
from probdom.app.shared import controls, display, present, run_settings
from probdom.app.shared.frame import page
from probdom.app.shared.links import offer_study
from probdom.app.shared.live.view import LiveView
from probdom.app.shared.markup import plain
from probdom.app.shared.problems import ProblemChoice

VIEWS = {"race": "The race", "generation": "One generation"}
CONSTRAINED_VIEWS = VIEWS | {"margin": "Safety margin"}


def show_race(race: Race, shown: Display) -> None:
    answer, picture, below = st.container(key="run-answer", gap="xxsmall"), st.container(), st.container()
    demo = demos.demo_of(race)
    present.on_clicker(partial(demos.step_through_demos, demo))
    progress, runs, stopped = status = status_of(race)
    histories = progress.histories(runs)
    with answer:
        show_status(status)
    if not histories:
        return
    if not (progress.complete or stopped):
        with picture:
            player.show_newest_fronts(race, histories, shown)
        return

    results = Results(progress, runs, shown)
    summary = results.summary()
    # One remark stands under the answer. The others follow the charts, which they would otherwise push down.
    remarks = [f"**{demo.title}.** {demo.watch}", *summary.remarks] if demo else summary.remarks
    with answer:
        display.answer(summary.answer)
        if remarks:
            display.text(remarks[0], "remark")
    with picture:
        player.show_player(results, remarks[1:], autoplay=demos.opening_token(demo) if demo else None)
    if not present.presenting():
        with below:
            show_scores(results)


def show_scores(results: Results) -> None:
    race, scores, reference = results.race, results.scores, results.display.reference
    st.subheader("Scores", anchor=False)
    table = score_table(results.problem, scores, reference)
    caption = score_table_caption(results.problem, scores, reference)
    display.table(table, "indicators", "Final scores", scores.final, caption)
    display.text("This race used one seed. Another seed may give another result.", "seed")
    offer_study(race.problem, race.contenders, race.settings, race.seed, reference)


def show_margin(problem: ProblemChoice) -> None:
    present.on_clicker(partial(demos.step_through_demos, None))
    slider = run_settings.reliability_slider(problem.name)
    view = LiveView(draw_margin, [slider], problem=problem._replace(reliability=None))
    with st.container(key="run-answer", gap="xxsmall"):
        view.answer()
        view.text("price")
    view.chart("margins", plain(view.parts["answer"]), data=view.parts["table"], fill=1, below=5.5)
    view.slider(slider.key)


with page("Run"):
    # Present leaves out the title's row. Its controls are still read, so they go into the hidden sidebar.
    top = (st.sidebar if present.presenting() else st).container(horizontal=True, vertical_alignment="center")
    top.title("What does the operator change?", anchor=False, width="stretch")
    with st.sidebar:
        demos.show_demos()
        chosen = sidebar.choose_race(reliability_slider=st.query_params.get("view") != "margin")
    with top:
        views = CONSTRAINED_VIEWS if chosen.problem.reliability else VIEWS
        meaning = "The whole optimization, or one of its generations step by step."
        view = controls.choice(
            "View", "view", views, meaning, buttons=True, quiet=True, label_visibility="collapsed"
        )
    if view == "generation":
        show_generation(chosen)
    elif view == "margin":
        show_margin(chosen.problem)
    else:
        with top:
            chosen_display = sidebar.choose_display(chosen.problem.build().knows_front)
        show_race(chosen, chosen_display)
