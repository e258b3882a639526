"""What a topic of the lesson consists of."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import plotly.graph_objects as go

#: As a trace's ``meta``, it keeps the trace hidden until the reader has made a prediction.
ANSWER = "answer"


class Slider(NamedTuple):
    """A control. Its ``key`` is the argument of the topic's ``build``. ``stops`` replace even steps."""

    key: str
    label: str
    help: str
    default: float
    low: float
    high: float
    step: float = 1
    stops: tuple[float, ...] = ()


class Scene(NamedTuple):
    """A topic at one setting of its controls.

    ``answer`` is one of ``options``. ``code`` is a whole program, and prints ``results``.
    """

    figure: go.Figure
    sentence: str
    question: str
    options: tuple[str, ...]
    answer: str
    explanation: str
    code: str
    results: tuple[float, ...]
    run_settings: Mapping[str, Any] | None = None


class Topic(NamedTuple):
    """One idea. ``build`` takes the sliders' values, and the ``seed`` if the topic is ``random``.

    ``additions`` are buttons that add to the first slider.
    """

    key: str
    title: str
    story: str
    sliders: tuple[Slider, ...]
    build: Callable[..., Scene]
    formula: str
    random: bool = False
    additions: tuple[tuple[str, int], ...] = ()


def nearest(value: float, options: Mapping[str, float]) -> str:
    """The option whose number is closest to ``value``."""
    return min(options, key=lambda option: abs(options[option] - value))
