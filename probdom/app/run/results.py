"""A race on the page: its result in words, the player, and the scores."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import streamlit as st
from plotly.io.json import to_json_plotly

from probdom.app.run.findings import Finding, finding
from probdom.app.run.race import Progress, progress_of, replayed
from probdom.app.run.replay import Display, replay
from probdom.app.run.replay_html import SCRIPTS, replay_html, score_table
from probdom.app.run.scores import Histories, Scores, fronts_table, score
from probdom.app.run.sidebar import OPENING
from probdom.app.run.solutions import sheet
from probdom.app.run.stepped_run import End, Lane
from probdom.app.shared import controls, display
from probdom.app.shared.components import mount
from probdom.app.shared.definitions import race_terms
from probdom.app.shared.offline import sentence_html
from probdom.errors import InputError, explain
from probdom.optimizers.nsga2.breeding import Breeding
from probdom.optimizers.nsga2.loop import Nsga2With
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.registry import get_contender
from probdom.text import csv_bytes, listing, markdown

# What the player keeps in the address; for a number, also its ends.
_CHOICES: dict[str, tuple[float, float] | None] = {
    **{"generation": (0, 10**9), "evaluations": (0, 10**12), "speed": (0.25, 4.0), "sort": (-999, 999)},
    **dict.fromkeys(("solution", "of", "hide", "brush", "camera")),
}


class Drawn(NamedTuple):
    """A race's scores, its data for the player, and that as JSON."""

    scores: Scores
    replay: dict[str, Any]
    json: str


class _NotYetError(Exception):
    """Keeps a result that waits for a replay out of the cache."""


@st.cache_resource(max_entries=12, show_spinner=False)
def drawn(progress: Progress, shown: Display, _histories: Histories) -> Drawn:
    """Computed once for all visitors."""
    problem = progress.race.problem.build()
    scores = _scores(progress, shown.reference, shown.kind, _histories)
    data = replay(problem, _histories, shown, scores)
    return Drawn(scores, data, to_json_plotly(data))


@st.cache_resource(max_entries=32, show_spinner=False)
def _scores(progress: Progress, reference: str, kind: str, _histories: Histories) -> Scores:
    return score(progress.race.problem.build(), _histories, reference, kind)


@st.cache_resource(max_entries=64, show_spinner=False)
def _sheet(
    progress: Progress, label: str, step: int, sampled: bool, _front: Generation, _end: End | None
) -> str:
    return str(to_json_plotly(sheet(progress.race.problem.build(), step, _front, _end.run if _end else None)))


def found_in(progress: Progress, lanes: dict[str, Lane], shown: Display) -> Finding:
    """The result in words. A surprise whose reason needs a replay is added once that is done."""
    histories = progress.histories(lanes)
    tell = partial(
        finding, progress.race.problem.build(), histories, drawn(progress, shown, histories).scores
    )

    def inside(label: str) -> Breeding | None:
        contender = get_contender(label)
        has_draws = isinstance(contender, Nsga2With) and contender.operator.gives_probability
        if not (has_draws and progress.complete) or lanes[label].error:
            return None
        last = len(histories[label]) - 1
        if end := progress.final_end(label, lanes[label]) or replayed(progress.race, label, last):
            return end.breeding
        raise _NotYetError

    try:
        return _kept(progress, shown.reference, partial(tell, inside))
    except _NotYetError:
        return tell(lambda label: None)


@st.cache_resource(max_entries=32, show_spinner=False)
def _kept(progress: Progress, reference: str, _tell: partial[Finding]) -> Finding:
    return _tell()


def show_newest(progress: Progress, histories: Histories, shown: Display) -> None:
    """The fronts of a race that is still on."""
    _mount(progress, to_json_plotly(replay(progress.race.problem.build(), histories, shown, None)), [])


def show_player(progress: Progress, lanes: dict[str, Lane], shown: Display, remarks: Sequence[str]) -> None:
    """The whole race, with the sheets of the final fronts and of the selected solution's front."""
    histories = progress.histories(lanes)
    picture, trouble = drawn(progress, shown, histories), ""
    chosen, moment = _selected_front(picture.replay)
    sheets = []
    for place, (label, history) in enumerate(histories.items()):
        ends = {len(history) - 1: progress.final_end(label, lanes[label])}
        if place == chosen and moment is not None and not ends.get(moment):
            try:
                ends[moment] = replayed(progress.race, label, moment, lanes[label])
            except Exception as error:
                ends[moment], trouble = None, f"No samples: {explain(error)}."
        sheets.append(
            [_sheet(progress, label, step, bool(end), history[step], end) for step, end in ends.items()]
        )
    terms = race_terms(progress.race.problem.build(), histories, picture.scores.measures, shown.reference)
    _mount(
        progress, picture.json, sheets, trouble=trouble, terms=terms, remarks=[*map(sentence_html, remarks)]
    )


def _selected_front(data: dict[str, Any]) -> tuple[int, int | None]:
    """The lane that the address names, and the step of its selected solution, if it has one."""
    keys = [lane["key"] for lane in data["lanes"]]
    place = keys.index(of) if (of := st.query_params.get("of")) in keys else 0
    lane, moment = data["lanes"][place], math.inf
    with suppress(ValueError):
        moment = float(st.query_params.get(data["clock"], moment))
    front = lane["shown"][max(sum(not at > moment for at in data["at"]) - 1, 0)]
    size = lane["starts"][front + 1] - lane["starts"][front] if front >= 0 else 0
    selected = controls.read(
        "solution", 0, lambda text: controls.parse_number(text, "solution", 1, max(size, 1))
    )
    return place, lane["steps"][front] if selected and size else None


def _mount(progress: Progress, data: str, sheets: list[list[str]], **texts: Any) -> None:
    race = progress.race
    for key, ends in _CHOICES.items():
        if ends:
            controls.read(key, 0.0, partial(controls.parse_number, name=key, low=ends[0], high=ends[1]))
    mount(
        "player",
        {"choice": lambda choice: controls.write(**{key: choice.get(key) for key in _CHOICES})},
        SCRIPTS,
        replay=data,
        sheets=sheets,
        **texts,
        choice={key: st.query_params[key] for key in _CHOICES if key in st.query_params},
        race=repr(race),
        alt=f"The fronts of {listing(race.operators)} on {race.problem.name}.",
    )


def show_scores(progress: Progress, lanes: dict[str, Lane], shown: Display) -> None:
    """The final scores, the words that they use, and the downloads."""
    problem, histories = progress.race.problem.build(), progress.histories(lanes)
    scores = drawn(progress, shown, histories).scores
    st.subheader("Scores", anchor=False)
    far = [label for label, dci in scores.curves.groupby("operator").dci.max().items() if dci == 0]
    caption = (
        "Smaller is better, except for DCI and hypervolume, the size of the region that a front dominates. "
        "IGD+ is the distance as the samples show it. The diagonal is how far they scatter."
    )
    if far and "dci" in scores.measures:
        caption += f" DCI stays 0 for {markdown(listing(far))}, since no solution came near the reference."
    display.table(
        score_table(problem, scores, shown),
        "indicators",
        "Final scores",
        scores.final,
        caption * (len(scores.measures) > 1),
    )

    def page() -> str:
        ends = {
            label: _end(progress, label, lanes[label], len(history)) for label, history in histories.items()
        }
        runs: dict[str, Run] = {label: end.run for label, end in ends.items()}
        return replay_html(runs, shown, lambda label: ends[label].breeding)

    with st.container(horizontal=True):
        display.download("Replay as HTML", "replay.html", page)
        display.download("Fronts as CSV", "fronts.csv", lambda: csv_bytes(fronts_table(problem, histories)))
        display.download("Curves as CSV", "convergence.csv", lambda: csv_bytes(scores.curves))


def warm() -> Iterator[None]:
    """Make the race that the page opens on, and all that shows it."""
    lanes = {label: OPENING.lane(label) for label in OPENING.operators}
    for label, lane in lanes.items():
        while lane.lacks(OPENING.steps(label)):
            lane.push(OPENING.steps(label), 1.0)
            yield
    progress = progress_of(OPENING, lanes)
    for label, history in progress.histories(lanes).items():
        if (end := progress.final_end(label, lanes[label])) is None:
            return
        _sheet(progress, label, len(history) - 1, True, history[-1], end)
    found_in(progress, lanes, Display())


def _end(progress: Progress, label: str, lane: Lane, steps: int) -> End:
    """Waits for a replay if it must. A download is made apart from the page, which stays free."""
    if end := progress.final_end(label, lane):
        return end
    again = progress.race.from_the_start(label)
    while again.lacks(steps):
        again.push(steps, 1.0)
    if again.error:
        raise InputError(f"the run of {label} does not repeat: {explain(again.error)}")
    return again.ends[steps]
