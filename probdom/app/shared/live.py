"""Pictures that follow the hand.

Streamlit reports a slider only on release. So the browser asks for frames once the hand is on it, and
shows them during the drag. They are made by the very function that draws the page, and ahead of time
if the server has nothing else to do.
"""

import math
import time
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from types import CodeType
from typing import Any, TypeAlias

import plotly.graph_objects as go
import streamlit as st

from probdom.app.shared import precompute
from probdom.app.shared.components import mount
from probdom.app.shared.controls import Track

#: A figure under its chart's name, or Markdown under its container's key: one text, or a table's cells.
Parts: TypeAlias = Mapping[str, Any]
_Frame: TypeAlias = dict[str, dict[str, Any]]

# Each answer makes the browser go over the whole page, so only the first is short.
_FIRST_SECONDS, _LATER_SECONDS = 0.08, 0.3
_FRAMES_A_SLIDER, _KEPT_FRAMES = 120, 1200


@dataclass(frozen=True)
class _Call:
    """A page's functions are defined anew at each redraw, so they are told apart by their code."""

    code: CodeType
    arguments: tuple[tuple[str, Hashable], ...]
    draw: Callable[..., Parts] = field(compare=False, repr=False)
    private: bool

    def with_value(self, key: str, value: Hashable) -> "_Call":
        return replace(self, arguments=tuple((dict(self.arguments) | {key: value}).items()))


def follow(draw: Callable[..., Parts], /, private: bool = False, **arguments: Hashable) -> Parts:
    """``draw(**arguments)``, for the caller to show. Its parts then move with the sliders.

    An argument belongs to the slider, drawn before, that has its name as its key. Visitors share the
    frames, so ``draw`` must depend on its arguments alone. ``private`` frames, of an upload, are not kept.
    """
    if draw.__closure__:
        raise TypeError(f"{draw.__name__} must take all that it depends on as arguments")
    parts = draw(**arguments)
    call = _Call(draw.__code__, tuple(arguments.items()), draw, private)
    tracks = {key: track for key, track in st.session_state["sliders"].items() if key in arguments}
    if not private:
        precompute.offer(call.code, _ahead(call, tracks))
    _supply(call, tracks)
    return parts


@st.fragment
def _supply(call: _Call, tracks: Mapping[str, Track]) -> None:
    """Tell the browser of the sliders, and answer its request for frames if it has made one."""
    name = f"follow-{call.draw.__name__}"
    # Tuples, because Streamlit would load pandas to see whether a dict or a list is a table.
    sliders = tuple(
        (key, track.widget, track.place, _digest(call.with_value(key, track.scale)))
        for key, track in tracks.items()
    )
    answer = None
    if (request := st.session_state.pop(f"{name}-request", None)) and (key := request["key"]) in tracks:
        if st.session_state["unshown"]:
            # The browser has sent the slider's release in one message with the request.
            st.rerun()
        seconds = _FIRST_SECONDS if request["first"] else _LATER_SECONDS
        answer = key, _batch(call, key, tracks[key], request["indices"], seconds)

    def note(request: dict[str, Any]) -> None:
        st.session_state[f"{name}-request"] = request

    mount(
        "follow", name, {"request": note}, scripts=(), sliders=sliders, answer=answer, most=_FRAMES_A_SLIDER
    )


def _batch(
    call: _Call, key: str, track: Track, indices: list[int], seconds: float
) -> dict[int, _Frame | None]:
    """The first of the frames asked for, as many as the time allows."""
    frames: dict[int, _Frame | None] = {}
    make = _frame.__wrapped__ if call.private else _frame
    deadline = time.perf_counter() + seconds
    with precompute.standing_aside():
        for index in indices:
            frames[index] = None
            # The page says what is wrong, if the slider is released there.
            with suppress(Exception):
                frames[index] = make(call.with_value(key, track.value_at(index)))
            if time.perf_counter() > deadline:
                break
    return frames


def _ahead(call: _Call, tracks: Mapping[str, Track]) -> Iterator[None]:
    """Make the frames that the browser will ask for, coarse ones first. Slow ones wait to be asked for."""
    for spacing in (8, 2, 1):
        for key, track in tracks.items():
            stride = spacing * max(1, math.ceil(track.last / _FRAMES_A_SLIDER))
            for index in (*range(0, track.last, stride), track.last):
                started = time.thread_time()
                with suppress(Exception):
                    _frame(call.with_value(key, track.value_at(index)))
                if time.thread_time() - started > _LATER_SECONDS:
                    return
                yield


def _digest(call: _Call) -> str:
    # With the text, because -1 and -2 have the same hash.
    return str(hash((call, repr(call))))


@lru_cache(maxsize=_KEPT_FRAMES)
def _frame(call: _Call) -> _Frame:
    frame: _Frame = {"charts": {}, "texts": {}}
    for name, part in call.draw(**dict(call.arguments)).items():
        if isinstance(part, go.Figure):
            frame["charts"][name] = part.to_json(validate=False)
        elif isinstance(part, str | list):
            frame["texts"][name] = [part] if isinstance(part, str) else part
    return frame
