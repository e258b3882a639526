"""The settings that a drag can change. Each checks a value in the same way, wherever the value comes from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from probdom.app.shared.address import as_text, parse_number
from probdom.app.shared.glossary import GLOSSARY


class Setting(Protocol):
    """``key`` is the setting's name in the address, and the name of the view's argument."""

    @property
    def key(self) -> str: ...

    @property
    def default(self) -> Any: ...

    def parse(self, text: str) -> Any:
        """The value that ``text`` stands for. A bad text raises `InputError`."""

    def text(self, value: Any) -> str:
        """The inverse of `parse`."""


@dataclass(frozen=True)
class Field:
    """A setting that has no slider, because a handle or a widget changes it."""

    key: str
    default: Any
    parse: Callable[[str], Any]
    text: Callable[[Any], str] = as_text


@dataclass(frozen=True)
class Slider:
    """A number with rising ``stops``. The address may also name a number between them.

    The numbers are whole if the first stop is an ``int``. ``names`` are shown in place of the stops.
    """

    key: str
    label: str
    help: str
    default: float
    stops: tuple[float, ...]
    names: tuple[str, ...] = ()

    def parse(self, text: str) -> float:
        """The value that ``text`` stands for. A bad text raises `InputError`."""
        return parse_number(text, self.key, self.stops[0], self.stops[-1])

    def text(self, value: float) -> str:
        """The inverse of `parse`."""
        return as_text(value)

    def shown(self, value: float) -> str:
        """A value as the reader sees it."""
        return self.names[self.stops.index(value)] if self.names and value in self.stops else f"{value:,g}"

    def nearest(self, value: float) -> float:
        """The stop that is closest to ``value``."""
        return min(self.stops, key=lambda stop: abs(stop - value))


def evenly(low: float, high: float, step: float = 1) -> tuple[float, ...]:
    """Stops from ``low`` to ``high``, as people would write them."""
    return tuple(round(low + i * step, 10) for i in range(round((high - low) / step) + 1))


THRESHOLD = Slider(
    "gamma",
    "Threshold γ",
    GLOSSARY["threshold γ"],
    0.7,
    evenly(0.5, 0.99, 0.01),
)
