"""The view "One generation": the stages of one generation of NSGA-II, step by step."""

import time
from typing import NamedTuple

import streamlit as st

from probdom.app.run.race import Race, snapshot_at
from probdom.app.run.stages import luckier_generations, stage_note
from probdom.app.run.stepped_run import BATCH_SECONDS
from probdom.app.shared import controls, display, present
from probdom.app.shared.address import parse_number
from probdom.app.shared.frame import come_back
from probdom.app.shared.markup import plain
from probdom.app.shared.work import Work, advance, remembered
from probdom.errors import InputError
from probdom.optimizers.nsga2.loop import Nsga2, Nsga2With
from probdom.optimizers.registry import get_contender
from probdom.plot.generation import STAGES, generation_scene

#: While playing, each stage is shown for about as long as it takes to read its sentence.
_STAGE_SECONDS = 4.0
_HEIGHT = 420
#: The room under the chart for the two rows of controls, in rem. Present shows only the first row.
_CONTROLS_REM, _PRESENT_CONTROLS_REM = 9.8, 4.5


class _Position(NamedTuple):
    """A stage of a generation, in a run that has ``last`` generations."""

    generation: int
    stage: str
    last: int

    def neighbor(self, step: int) -> dict[str, int | str] | None:
        """The address of the next or the previous stage, which may belong to another generation."""
        stages = list(STAGES)
        generation, stage = divmod(
            self.generation * len(stages) + stages.index(self.stage) + step, len(stages)
        )
        return {"generation": generation, "stage": stages[stage]} if 1 <= generation <= self.last else None

    def go(self, step: int) -> None:
        if address := self.neighbor(step):
            controls.write(**address)


def show_generation(race: Race) -> None:
    """The sentence and the picture of one stage, above the controls that step through the stages."""
    _play_on()
    labels = {
        one.name: one.label for one in map(get_contender, race.contenders) if isinstance(one, Nsga2With)
    }
    if not labels:
        raise InputError("only NSGA-II has generations; add an operator, such as reduced, to the contenders")
    answer, picture = st.container(key="run-answer", gap="xxsmall"), st.container()
    steps = st.container(horizontal=True, vertical_alignment="center")
    choices = (st.sidebar if present.presenting() else st).container(horizontal=True, gap="medium")
    with choices:
        names, meaning = {name: name for name in labels}, "The operator whose run is shown."
        label = labels[controls.choice("Operator", "of", names, meaning, buttons=True, quiet=True)]
    last = _start(race, label).generations
    if not last:
        raise InputError("this race ends with its random start; raise the generations or the budget")
    generation = _chosen_generation(race, label, last)
    if generation is None:
        answer.markdown("Looking for a generation in which noise changes who survives…")
        picture.container(height=_HEIGHT, border=False)
        return
    with steps:
        meaning = "The stages of one generation, in order."
        stage = controls.choice("Stage", "stage", STAGES, meaning, buttons=True, label_visibility="collapsed")
        _show_steps(_Position(generation, stage, last))
    if last > 1:
        meaning = "The optimizer is run again from its seed, up to this generation."
        binding = controls.synced("generation", generation, variant=last)
        choices.slider("Generation", 1, last, generation, help=meaning, **binding)

    snapshot = snapshot_at(race, label, generation)
    if snapshot is None or snapshot.breeding is None:
        answer.markdown(f"Running the optimizer again, up to generation {generation}…")
        picture.container(height=_HEIGHT, border=False)
        return
    chart, sentence = generation_scene(snapshot.breeding, stage, _HEIGHT)
    with answer:
        display.answer(sentence)
        display.text(stage_note(snapshot.breeding, stage), "note")
    with picture:
        below = _PRESENT_CONTROLS_REM if present.presenting() else _CONTROLS_REM
        display.chart(chart, "generation", plain(sentence), snapshot.breeding.table, fill=1, below=below)
    if "next stage at" in st.session_state:
        come_back(after=max(st.session_state["next stage at"] - time.monotonic(), 0) + 0.1)


def _chosen_generation(race: Race, label: str, last: int) -> int | None:
    """The generation in the address, or else one in which luck matters. ``None`` during that search."""
    wanted = controls.read("generation", None, lambda text: parse_number(text, "generation", 0, 10**9))
    if wanted is not None:
        # The player leaves its own place in the address, which may be the start or lie in a longer race.
        return min(max(wanted, 1), last)
    alone = race._replace(contenders=(label,))
    search = remembered("luckier generations", alone, lambda: _search_for_luck(alone))
    if not advance([search]):
        return None
    return search.results[-1] if search.results else 1


@st.cache_resource(max_entries=32, show_spinner=False)
def _search_for_luck(race: Race) -> Work[int]:
    return Work(luckier_generations(_start(race, race.contenders[0]), BATCH_SECONDS), threaded=True)


def _start(race: Race, label: str) -> Nsga2:
    optimizer = race.start(label)
    assert isinstance(optimizer, Nsga2)
    return optimizer


def _show_steps(position: _Position) -> None:
    """Back, Next and Play. They run on from one generation into the next."""
    following = position.neighbor(1)
    at_start = not position.neighbor(-1)
    st.button("Back", icon=":material/chevron_left:", on_click=position.go, args=(-1,), disabled=at_start)
    icon = ":material/chevron_right:"
    st.button("Next", icon=icon, type="primary", on_click=position.go, args=(1,), disabled=not following)
    present.on_clicker(position.go, play=_toggle_play)
    if st.toggle("Play slowly", key="play slowly") and following:
        st.session_state["next stage"] = following
        st.session_state.setdefault("next stage at", time.monotonic() + _STAGE_SECONDS)
    else:
        st.session_state.pop("next stage at", None)


def _toggle_play() -> None:
    st.session_state["play slowly"] = not st.session_state.get("play slowly")


def _play_on() -> None:
    """Go to the next stage, if the stages are playing and its time has come."""
    due = st.session_state.get("next stage at", float("inf"))
    if st.session_state.get("play slowly") and time.monotonic() >= due:
        del st.session_state["next stage at"]
        controls.write(**st.session_state["next stage"])
