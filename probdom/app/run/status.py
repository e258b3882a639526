"""A race that is running, stopped or failed: how far it is, and the buttons that stop and continue it."""

from typing import NamedTuple

import streamlit as st

from probdom.app.run.race import Progress, Race, Runs, advance_race, progress_of
from probdom.app.shared import controls
from probdom.errors import explain
from probdom.text import counted, markdown


class Status(NamedTuple):
    """How far a race has come, with its runs."""

    progress: Progress
    runs: Runs
    stopped: bool


def status_of(race: Race) -> Status:
    """The race as this visitor stopped it, or else after a moment's more work."""
    stopped_race, status = st.session_state.get("stopped", (None, None))
    if stopped_race == race:
        return Status(*status)
    st.session_state.pop("stopped", None)
    return Status(advance_race(race), race.runs(), stopped=False)


def show_status(status: Status) -> None:
    """The progress of an unfinished race, and the error of each run that failed."""
    progress, runs, stopped = status
    race = progress.race
    constrained = bool(race.problem.build().constraint_names)
    if not progress.complete:
        share, place = _how_far(progress, runs)
        with st.container(key="racing", horizontal=True, vertical_alignment="center"):
            if stopped:
                unchecked = " The constraints were not checked on fresh samples." if constrained else ""
                st.markdown(f"Stopped at {place}.{unchecked}")
                st.button("Carry on", on_click=_carry_on, args=(race,))
            else:
                st.progress(share, place.capitalize())
                meaning = "Keeps the results so far."
                st.button("Stop", icon=":material/stop:", help=meaning, on_click=_stop, args=(race, runs))
    for label, run in runs.items():
        # A shared run may have failed beyond this race's end, for a visitor who wanted more generations.
        if run.error and (constrained or len(run.history) < race.length(label)):
            spent = counted(run.evaluations, "evaluation")
            st.error(markdown(f"{label} failed after {spent}: {explain(run.error)}"))


def _generation_reached(progress: Progress) -> int | None:
    race = progress.race
    pairs = zip(race.contenders, progress.lengths, strict=True)
    lengths = [length for label, length in pairs if race.counts_generations(label)]
    return max(*lengths, 1) - 1 if lengths else None


def _how_far(progress: Progress, runs: Runs) -> tuple[float, str]:
    """The share of the race that is done, and that in words."""
    race, reached = progress.race, _generation_reached(progress)
    if reached is not None and all(map(race.counts_generations, runs)):
        last = race.settings.generations
        return reached / max(last, 1), f"generation {reached} of {last}"
    spent = sum(history[-1].evaluations for history in progress.histories(runs).values())
    planned = sum(race.start(label).budget for label in runs)
    return min(spent / planned, 1), f"{spent:,} of {counted(planned, 'evaluation')}"


def _stop(race: Race, runs: Runs) -> None:
    progress = progress_of(race, runs)
    # A longer run begins like a shorter one, so the stopped race is simply another address.
    if (reached := _generation_reached(progress)) is not None:
        controls.write(generations=reached)
        race = race._replace(settings=race.settings._replace(generations=reached))
    st.session_state["stopped"] = race, Status(progress, runs, stopped=True)


def _carry_on(race: Race) -> None:
    st.session_state.pop("stopped", None)
    if any(map(race.counts_generations, race.contenders)):
        controls.write(generations=race.settings.generations)
