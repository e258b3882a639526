"""What a topic of the lesson consists of."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import plotly.graph_objects as go


class Slider(NamedTuple):
    """A control. Its ``key`` is an argument of the topic's ``build``.

    An address may also name a value between the ``stops``; a whole one, if they are whole.
    ``names`` are shown in place of the stops, if there are any.
    """

    key: str
    label: str
    help: str
    default: float
    stops: tuple[float, ...]
    names: tuple[str, ...] = ()

    def shown(self, value: float) -> str:
        """A value as the reader sees it."""
        return self.names[self.stops.index(value)] if self.names else f"{value:,g}"


class Link(NamedTuple):
    """A way to another page, with the settings for its address."""

    page: str
    label: str
    settings: Mapping[str, Any]


class Scene(NamedTuple):
    """A topic at one setting of its controls.

    ``answer`` is one of the topic's options; it and the ``explanation`` wait for a prediction. Every bold
    number of the words stands in the picture too. ``code`` is a whole program, and prints ``results``.
    A click on a point moves the first slider to the point's ``customdata``, if it has any.
    """

    figure: go.Figure
    sentence: str
    answer: str
    explanation: str
    code: str
    results: tuple[float, ...]
    links: tuple[Link, ...] = ()


class Topic(NamedTuple):
    """One ``idea``. ``build`` takes the sliders' values, and the ``seed`` if the topic is ``random``.

    It is called for every stop of a slider, so it keeps whatever is slow in a cache.
    ``additions`` are buttons that add to the first slider.
    """

    key: str
    title: str
    idea: str
    story: str
    question: str
    options: tuple[str, ...]
    sliders: tuple[Slider, ...]
    build: Callable[..., Scene]
    formula: str
    random: bool = False
    additions: tuple[tuple[str, int], ...] = ()

    @property
    def defaults(self) -> dict[str, float]:
        """The arguments of ``build`` that the topic opens with."""
        return {slider.key: slider.default for slider in self.sliders} | ({"seed": 1} if self.random else {})


def evenly(low: float, high: float, step: float = 1) -> tuple[float, ...]:
    """Stops from ``low`` to ``high``, as people would write them."""
    return tuple(round(low + i * step, 10) for i in range(round((high - low) / step) + 1))


def nearest(value: float, options: Mapping[str, float]) -> str:
    """The option whose number is closest to ``value``."""
    return min(options, key=lambda option: abs(options[option] - value))


def beside(value: float, limit: float) -> str:
    """A probability with two decimals, or with as many as it takes to tell it from ``limit``."""
    digits = next((digits for digits in range(2, 7) if round(value, digits) != round(limit, digits)), 2)
    return f"{value:.{digits}f}"
