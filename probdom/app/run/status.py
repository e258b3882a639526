"""A race that is on, stopped or failed: how far it is, and the buttons that stop it and carry on."""

from typing import NamedTuple

import streamlit as st

from probdom.app.run.race import Progress, Race, progress_of, run_for_a_moment
from probdom.app.run.stepped_run import Lane
from probdom.app.shared import controls
from probdom.errors import explain
from probdom.text import counted, markdown


class Status(NamedTuple):
    """How far a race has come, with its runs."""

    progress: Progress
    lanes: dict[str, Lane]
    stopped: bool


def status_of(race: Race) -> Status:
    """The race as this visitor stopped it, or else after a moment's more work."""
    stopped_as, status = st.session_state.get("stopped", (None, None))
    if stopped_as == race:
        return Status(*status)
    st.session_state.pop("stopped", None)
    return Status(run_for_a_moment(race), race.lanes(), stopped=False)


def show_status(status: Status) -> None:
    """Nothing, if the race is over and no run failed."""
    progress, lanes, stopped = status
    race = progress.race
    constrained = bool(race.problem.build().constraint_names)
    if not progress.complete:
        share, place = _how_far(progress, lanes)
        with st.container(key="racing", horizontal=True, vertical_alignment="center"):
            if stopped:
                st.markdown(f"Stopped at {place}{', before the check on fresh samples' * constrained}.")
                st.button("Carry on", on_click=_carry_on, args=(race,))
            else:
                st.progress(share, place.capitalize())
                st.button(
                    "Stop",
                    icon=":material/stop:",
                    help="Keeps what is done.",
                    on_click=_stop,
                    args=(race, lanes),
                )
    for label, lane in lanes.items():
        # A run may have failed beyond this race's end, for a visitor who wanted more.
        if lane.error and (constrained or len(lane.history) < race.steps(label)):
            st.error(
                markdown(f"{label} failed after {counted(lane.spent, 'evaluation')}: {explain(lane.error)}")
            )


def _generation_reached(progress: Progress) -> int | None:
    race = progress.race
    lengths = [
        n for label, n in zip(race.operators, progress.lengths, strict=True) if race.counts_generations(label)
    ]
    return max(*lengths, 1) - 1 if lengths else None


def _how_far(progress: Progress, lanes: dict[str, Lane]) -> tuple[float, str]:
    race, reached = progress.race, _generation_reached(progress)
    if reached is not None and all(map(race.counts_generations, lanes)):
        return reached / max(
            race.settings.generations, 1
        ), f"generation {reached} of {race.settings.generations}"
    spent = sum(history[-1].evaluations for history in progress.histories(lanes).values())
    planned = sum(map(race.budget, lanes))
    return min(spent / planned, 1), f"{spent:,} of {counted(planned, 'evaluation')}"


def _stop(race: Race, lanes: dict[str, Lane]) -> None:
    progress = progress_of(race, lanes)
    # A run is the same whatever its length, so the shorter race is simply another address.
    if (reached := _generation_reached(progress)) is not None:
        controls.write(generations=reached)
        race = race._replace(settings=race.settings._replace(generations=reached))
    st.session_state["stopped"] = race, Status(progress, lanes, stopped=True)


def _carry_on(race: Race) -> None:
    st.session_state.pop("stopped", None)
    if any(map(race.counts_generations, race.operators)):
        controls.write(generations=race.settings.generations)
