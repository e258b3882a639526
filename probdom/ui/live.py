"""Pictures that follow the hand.

Streamlit reports a slider only on release. So the browser asks for frames as the hand comes near, and
shows them during the drag. They are made by the very function that draws the page.
"""

import time
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType
from typing import Any, TypeAlias

import plotly.graph_objects as go
import streamlit as st

from probdom.ui.components import mount

#: A figure under its chart's name, or Markdown under its container's key: one text, or a table's cells.
Parts: TypeAlias = Mapping[str, Any]

_BATCH_SECONDS = 0.06
_KEPT_FRAMES = 1200


@dataclass(frozen=True)
class _Call:
    """A page's functions are defined anew at each redraw, so they are told apart by their code."""

    code: CodeType
    arguments: tuple[tuple[str, Hashable], ...]
    draw: Callable[..., Parts] = field(compare=False, repr=False)

    def with_value(self, key: str, value: Hashable) -> "_Call":
        return _Call(self.code, tuple((dict(self.arguments) | {key: value}).items()), self.draw)


def follow(draw: Callable[..., Parts], /, **arguments: Hashable) -> Parts:
    """``draw(**arguments)``, for the caller to show. Its parts then move with the sliders.

    An argument belongs to the slider, drawn before, that has its name as its key. Visitors share the
    frames, so ``draw`` must depend on its arguments alone.
    """
    if draw.__closure__:
        raise TypeError(f"{draw.__name__} must take all that it depends on as arguments")
    parts = draw(**arguments)
    _supply(_Call(draw.__code__, tuple(arguments.items()), draw))
    return parts


@st.fragment
def _supply(call: _Call) -> None:
    """Tell the browser of the sliders, and answer its request for frames if it has made one."""
    name = f"follow-{call.draw.__name__}"
    tracks = {key: track for key, track in st.session_state["sliders"].items() if key in dict(call.arguments)}
    sliders = {
        key: {"widget": track.widget, "index": track.index, "others": _digest(call.with_value(key, None))}
        for key, track in tracks.items()
    }
    answer = None
    if (request := st.session_state.pop(f"{name}-request", None)) and (key := request["key"]) in tracks:
        frames, deadline = {}, time.perf_counter() + _BATCH_SECONDS
        for index in request["indices"]:
            frames[index] = _frame(call.with_value(key, tracks[key].value_at(index)))
            if time.perf_counter() > deadline:
                break
        answer = {"key": key, "frames": frames}

    def note(request: dict[str, Any]) -> None:
        st.session_state[f"{name}-request"] = request

    mount("follow", name, {"request": note}, scripts=(), sliders=sliders, answer=answer)


def _digest(call: _Call) -> str:
    # With the text, because -1 and -2 have the same hash.
    return str(hash((call, repr(call))))


@lru_cache(maxsize=_KEPT_FRAMES)
def _frame(call: _Call) -> dict[str, dict[str, Any]] | None:
    try:
        parts = call.draw(**dict(call.arguments))
    except Exception:
        # The page says what is wrong, if the slider is released there.
        return None
    frame: dict[str, dict[str, Any]] = {"charts": {}, "texts": {}}
    for name, part in parts.items():
        if isinstance(part, go.Figure):
            frame["charts"][name] = part.to_json(validate=False)
        elif isinstance(part, str | list):
            frame["texts"][name] = [part] if isinstance(part, str) else part
    return frame
