"""One generation of a race in slow motion."""

import time

import streamlit as st

from probdom.app.run.race import Race, replayed
from probdom.app.shared import controls, display
from probdom.app.shared.frame import come_back, headline
from probdom.errors import InputError
from probdom.optimizers.nsga2.loop import Nsga2With
from probdom.optimizers.registry import get_contender
from probdom.plot.generation import STAGES, generation_scene, luckiest_case

_STAGE_SECONDS = 4.0
_HEIGHT = 420


def show_generation(race: Race) -> None:
    """The sentence and the picture of one stage, with the controls that step through them."""
    contenders = {label: get_contender(label) for label in race.operators}
    breeders = {one.name: (label, one) for label, one in contenders.items() if isinstance(one, Nsga2With)}
    if not breeders:
        raise InputError("only NSGA-II has generations; add an operator, such as reduced, to the contenders")
    last = next(iter(breeders.values()))[1].start(race.problem.build(), race.settings, race.seed).generations
    if not last:
        raise InputError("this race ends with its random start; raise the generations or the budget")
    # The player leaves its own place here, which may be the start or lie in a longer race.
    wanted = controls.read(
        "generation", max(last * 3 // 4, 1), lambda text: controls.parse_number(text, "generation", 0, 10**9)
    )
    number = min(max(wanted, 1), last)
    answer = st.container(key="stage-answer")
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        names = {name: name for name in breeders}
        name = controls.choice("Operator", "of", names, "Whose generation.", buttons=True, quiet=True)
        if last > 1:
            meaning = "Any one: the optimizer is run again from its seed."
            st.slider(
                "Generation",
                1,
                last,
                number,
                help=meaning,
                **controls.synced("generation", number, variant=last),
            )
    with st.container(horizontal=True, vertical_alignment="center"):
        meaning = "The steps of one generation, in order."
        stage = controls.choice("Stage", "stage", STAGES, meaning, buttons=True, label_visibility="collapsed")
        playing = _show_steps(number, last, stage)
    picture = st.container()

    end = replayed(race, breeders[name][0], number)
    if end is None or end.breeding is None:
        answer.markdown(f"Running the optimizer again, up to generation {number}…")
        picture.container(height=_HEIGHT, border=False)
        return
    figure, sentence = generation_scene(end.breeding, stage, _HEIGHT)
    with answer:
        headline(sentence)
    with picture:
        caption = "A generation of NSGA-II, the non-dominated sorting genetic algorithm."
        if stage == "survivors":
            caption = luckiest_case(end.breeding) or caption
        display.chart(
            figure,
            "generation",
            f"Generation {number}: {STAGES[stage].lower()}.",
            end.breeding.table,
            caption,
        )
    if playing:
        come_back(after=max(st.session_state["next stage at"] - time.monotonic(), 0) + 0.1)


def play_on() -> None:
    """Go to the next stage, if the slow motion is playing and its time has come."""
    due = st.session_state.get("next stage at", float("inf"))
    if st.session_state.get("slow motion") and time.monotonic() >= due:
        st.session_state["next stage at"] = time.monotonic() + _STAGE_SECONDS
        controls.write(**st.session_state["next stage"])


def _show_steps(number: int, last: int, stage: str) -> bool:
    """Back, Next and Play. They run on from one generation into the next."""
    stages = list(STAGES)
    place = number * len(stages) + stages.index(stage)

    def address(offset: int) -> dict[str, int | str]:
        return {
            "generation": (place + offset) // len(stages),
            "stage": stages[(place + offset) % len(stages)],
        }

    at_start, at_end = address(-1)["generation"] == 0, address(1)["generation"] == last + 1
    st.button(
        "Back", icon=":material/chevron_left:", on_click=controls.write, kwargs=address(-1), disabled=at_start
    )
    st.button(
        "Next",
        icon=":material/chevron_right:",
        type="primary",
        on_click=controls.write,
        kwargs=address(1),
        disabled=at_end,
    )
    playing = st.toggle("Play slowly", key="slow motion") and not at_end
    st.session_state["next stage"] = address(1)
    if playing:
        st.session_state.setdefault("next stage at", time.monotonic() + _STAGE_SECONDS)
    else:
        st.session_state.pop("next stage at", None)
    return playing
