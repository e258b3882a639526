"""How a setting is written in a page's address, and read from it."""

from typing import Any, TypeVar

from probdom.checks import as_number
from probdom.errors import InputError

Number = TypeVar("Number", int, float)


def as_text(value: Any) -> str:
    """A setting as it stands in the address."""
    if isinstance(value, list | tuple):
        return ",".join(map(as_text, value))
    if isinstance(value, bool):
        return "on" if value else "off"
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def parse_number(text: str, name: str, low: Number, high: Number) -> Number:
    """A number from ``low`` to ``high``. It must be whole if ``low`` is an ``int``."""
    try:
        value = float(text)
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}") from None
    as_number(value, name, low, high)
    if isinstance(low, int) and not value.is_integer():
        raise InputError(f"{name} must be a whole number, not {value:g}")
    return type(low)(value)
