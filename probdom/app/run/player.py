"""Putting the player on the page. Its browser code is in ``assets``."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from probdom.app.run.race import Race, snapshot_at
from probdom.app.run.replay import Display, make_replay
from probdom.app.run.replay_html import SCRIPTS
from probdom.app.run.results import Results
from probdom.app.run.tables import fronts_table
from probdom.app.shared import controls
from probdom.app.shared.address import parse_number
from probdom.app.shared.components import download_links, mount
from probdom.app.shared.grants import Download
from probdom.app.shared.markup import as_html
from probdom.errors import explain
from probdom.optimizers.convergence import Histories
from probdom.text import csv_bytes, listing

#: The numbers that the player keeps in the address, with their limits.
_NUMBERS = {"generation": (0, 10**9), "evaluations": (0, 10**12), "speed": (0.25, 4.0), "sort": (-999, 999)}
_CHOICES = (*_NUMBERS, "solution", "of", "hide", "brush", "camera")


def show_newest_fronts(race: Race, histories: Histories, display: Display) -> None:
    """The fronts of a race that is still running."""
    _mount(race, **make_replay(race.problem.build(), histories, display, None).encode(), details=[])


def show_player(results: Results, remarks: Sequence[str], autoplay: str | None) -> None:
    """The whole race. It starts playing whenever ``autoplay`` takes a new value."""
    replay = results.replay()
    chosen, selected_step = _selected_front(replay.frames)
    details, trouble = [], ""
    for place, (label, history) in enumerate(results.histories.items()):
        snapshots = {len(history) - 1: results.final_snapshot(label)}
        if place == chosen and selected_step is not None and not snapshots.get(selected_step):
            try:
                snapshots[selected_step] = snapshot_at(
                    results.race, label, selected_step, results.runs[label]
                )
            except Exception as error:
                snapshots[selected_step], trouble = None, f"No samples can be shown: {explain(error)}."
        details.append([results.details(label, step, snapshot) for step, snapshot in snapshots.items()])
    fronts = Download("fronts.csv", lambda: csv_bytes(fronts_table(results.problem, results.histories)))
    curves = Download("convergence.csv", lambda: csv_bytes(results.scores.curves))
    downloads = {
        "front": download_links(
            {"Data as CSV": fronts, "Replay as HTML": Download("replay.html", results.html)}
        ),
        "curves": download_links({"Data as CSV": curves}),
    }
    _mount(
        results.race,
        **replay.texts,
        details=details,
        trouble=trouble,
        remarks=as_html("\n\n".join(remarks)),
        downloads=downloads,
        autoplay=autoplay,
    )


def _selected_front(frames: dict[str, Any]) -> tuple[int, int | None]:
    """The place of the contender that the address names, and the step of its selected solution, if any."""
    keys = [entry["key"] for entry in frames["contenders"]]
    place = keys.index(of) if (of := st.query_params.get("of")) in keys else 0
    entry, time = frames["contenders"][place], math.inf
    with suppress(ValueError):
        time = float(st.query_params.get(frames["clock"], time))
    front = entry["shown"][max(sum(not frame_time > time for frame_time in frames["times"]) - 1, 0)]
    size = len(entry["fronts"][front]) if front >= 0 else 0
    selected = controls.read("solution", 0, lambda text: parse_number(text, "solution", 1, max(size, 1)))
    return place, entry["steps"][front] if selected and size else None


def _mount(race: Race, **data: Any) -> None:
    # The player ignores a bad number, and reading it here tells the visitor so.
    for key, (low, high) in _NUMBERS.items():
        controls.read(key, 0.0, partial(parse_number, name=key, low=low, high=high))
    mount(
        "player",
        {"choice": lambda choice: controls.write(**{key: choice.get(key) for key in _CHOICES})},
        SCRIPTS,
        **data,
        choice={key: st.query_params[key] for key in _CHOICES if key in st.query_params},
        race=repr(race),
        alt=f"The fronts of {listing(race.contenders)} on {race.problem.name}.",
    )
