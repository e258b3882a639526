"""What a topic of the lesson consists of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from probdom.app.shared.live.settings import Setting, Slider
from probdom.plot.style import Chart


class Link(NamedTuple):
    """A link to another page, with the settings for its address."""

    page: str
    label: str
    settings: Mapping[str, Any]


class Scene(NamedTuple):
    """A topic at one position of its controls. The texts are Markdown."""

    #: A click on a point moves the first slider to the point's ``customdata``, if it has any.
    chart: Chart
    #: What the chart shows, in about 20 words with one large number.
    sentence: str
    #: The option that answers the topic's question.
    correct: str
    #: Why that option is correct, in about 25 words. It is shown after the reveal.
    explanation: str
    #: A whole program, which prints ``results``.
    code: str
    results: tuple[float, ...]
    #: More about the answer. It is shown after the reveal, below the first screen.
    details: str = ""
    links: tuple[Link, ...] = ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Topic:
    """One idea, with a picture to drag and a question to predict."""

    #: The topic's name in the address, which never changes.
    key: str
    title: str
    #: The idea in one line, for the recap.
    idea: str
    #: The situation, in one line above the picture.
    story: str
    #: More about the situation, below the first screen. It must not give the answer away.
    background: str
    formula: str
    question: str
    options: tuple[str, ...]
    #: It takes ``revealed`` and each setting by its key. It runs for every frame of a drag, so it caches
    #: whatever is slow, and its axes do not depend on what is dragged.
    build: Callable[..., Scene]
    #: A prediction stores their values in this order, so the list never changes.
    sliders: tuple[Slider, ...]
    #: Further settings, on which the correct option does not depend.
    extras: tuple[Setting, ...] = ()
    #: Whether ``build`` also takes a ``seed``.
    random: bool = False
    #: The settings to open with, if the address names none.
    opening: Mapping[str, float] = field(default_factory=dict)
    #: The settings to which the reveal moves the picture.
    reveal_at: Mapping[str, float] = field(default_factory=dict)
    #: Whether a presenter's clicker visits each stop of the first slider before the reveal.
    staged: bool = False
    #: Buttons that add to the first slider: each label, with its amount.
    additions: tuple[tuple[str, int], ...] = ()

    @property
    def graded(self) -> tuple[str, ...]:
        """The keys of the settings that a prediction stores."""
        return (*(slider.key for slider in self.sliders), *["seed"] * self.random)

    @property
    def defaults(self) -> dict[str, Any]:
        """The value of each setting that the address leaves out."""
        settings: list[Setting] = [*self.sliders, *self.extras]
        return {setting.key: setting.default for setting in settings} | ({"seed": 1} if self.random else {})


def nearest(value: float, options: Mapping[str, float]) -> str:
    """The option whose number is closest to ``value``."""
    return min(options, key=lambda option: abs(options[option] - value))


def distinct_from(value: float, limit: float) -> str:
    """A probability with two decimals, or with as many as it takes to tell it from ``limit``."""
    digits = next((digits for digits in range(2, 7) if round(value, digits) != round(limit, digits)), 2)
    return f"{value:.{digits}f}"


def sample_sizes(low: int, high: int, *more: int) -> tuple[int, ...]:
    """Round stops for a slider over N, each about 5% above the last, joined with ``more``."""
    steps = [*range(10, 30), *range(30, 50, 2), *range(50, 100, 5)]
    sizes = (step * scale for scale in (1, 10, 100) for step in steps)
    return tuple(sorted({size for size in sizes if low <= size <= high} | set(more)))
