"""The kinds of variable: real, integer and categorical.

Each kind converts between three forms of one variable. The *value* is what the user's function gets.
The *number* stands for that value in an array of designs, such as ``Run.x``. The *coordinate* lies in a
continuous interval, in which an optimizer can interpolate and draw uniformly.
"""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Set
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from numbers import Real as RealNumber
from typing import Any

import numpy as np
from numpy.typing import NDArray

from probdom.arrays import Floats, Ints
from probdom.checks import as_flag, as_number
from probdom.errors import InputError
from probdom.text import listing

#: exp(log(10)) is 10.000000000000002. Rounding to this many digits undoes that error at any magnitude.
_LOG_DIGITS = 12
#: Beyond this size, a float cannot hold the half steps between whole numbers.
_LARGEST_INTEGER = 2**51


class Variable(ABC):
    """What `Space` needs to know of one variable. The underscores keep it out of the public interface."""

    @property
    @abstractmethod
    def _bounds(self) -> tuple[float, float]:
        """The least and the greatest number."""

    @property
    @abstractmethod
    def _interval(self) -> tuple[float, float]:
        """The least and the greatest coordinate."""

    @property
    @abstractmethod
    def _count(self) -> float:
        """How many different values there are."""

    @abstractmethod
    def _encode(self, numbers: Floats) -> Floats:
        """The coordinate of each number."""

    @abstractmethod
    def _decode(self, coordinates: Floats) -> Floats:
        """The nearest valid number for each coordinate."""

    @abstractmethod
    def _column(self, numbers: Floats) -> NDArray[Any]:
        """The values for these numbers, as an array."""

    @abstractmethod
    def _describe(self) -> dict[str, Any]:
        """The definition, as plain values for a journal or a study's manifest."""

    def _value(self, number: float) -> Any:
        """The value for one number, as a Python object."""
        return self._column(np.array([number]))[0].item()

    def _number(self, value: Any) -> float:
        """The number for a value that a user gave; NaN if the value is of another kind."""
        return float(value) if isinstance(value, RealNumber) else math.nan

    def _allows(self, numbers: Floats) -> NDArray[np.bool_]:
        """Whether each number stands for a value of this variable."""
        return (numbers >= self._bounds[0]) & (numbers <= self._bounds[1])

    def _allowed(self) -> str:
        """The valid values, in words that follow "not" in an error message."""
        return f"from {self._bounds[0]} to {self._bounds[1]}"


@dataclass(frozen=True, repr=False)
class _Range(Variable):
    """What real and integer variables share: two bounds and a scale."""

    low: float
    high: float
    _: KW_ONLY
    log: bool = False

    def __post_init__(self) -> None:
        for name in ("low", "high"):
            object.__setattr__(self, name, self._as_bound(getattr(self, name), name))
        object.__setattr__(self, "log", as_flag(self.log, "log"))
        if self.low > self.high:
            raise InputError(f"low is above high in {self!r}")
        if self.log and self.low <= 0:
            raise InputError(f"log=True needs a low above 0, not {self.low}")

    @property
    def _bounds(self) -> tuple[float, float]:
        """The least and the greatest value."""
        return self.low, self.high

    def _as_bound(self, bound: Any, name: str) -> float:
        return as_number(bound, name)

    def _encode(self, numbers: Floats) -> Floats:
        return np.log(numbers) if self.log else numbers

    def _describe(self) -> dict[str, Any]:
        return {"kind": type(self).__name__.lower(), "low": self.low, "high": self.high, "log": self.log}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.low!r}, {self.high!r}{', log=True' if self.log else ''})"


class Real(_Range):
    """A variable that takes any real value between two bounds.

    Parameters
    ----------
    low, high : float
        The bounds, which are included.
    log : bool, default False
        Search the logarithm, so that each factor of ten gets the same attention. The function and the
        results still see the value itself, rounded to 12 significant digits.

    Raises
    ------
    ValueError
        If a bound is not finite, `low` is above `high`, or `log` is set and `low` is not positive.

    Examples
    --------
    >>> Real(1, 1e4, log=True)
    Real(1.0, 10000.0, log=True)
    """

    @property
    def _interval(self) -> tuple[float, float]:
        """The range in which an optimizer moves: the bounds, or their logarithms."""
        low, high = self._encode(np.array(self._bounds)).tolist()
        return low, high

    @property
    def _count(self) -> float:
        """How many different values there are: infinitely many, unless the bounds are equal."""
        return math.inf if self.low < self.high else 1

    def _decode(self, coordinates: Floats) -> Floats:
        if self.log:
            coordinates = np.array([float(f"{value:.{_LOG_DIGITS}g}") for value in np.exp(coordinates)])
        return np.clip(coordinates, self.low, self.high)

    def _column(self, numbers: Floats) -> Floats:
        return numbers.copy()


class Integer(_Range):
    """A variable that takes the whole numbers between two bounds.

    Parameters
    ----------
    low, high : int
        The bounds, which are both included.
    log : bool, default False
        Search the logarithm, so that each factor of ten gets about the same attention.

    Raises
    ------
    ValueError
        If a bound is not a whole number, `low` is above `high`, or `log` is set and `low` is below 1.

    Examples
    --------
    >>> Integer(4, 12)
    Integer(4, 12)
    """

    @property
    def _interval(self) -> tuple[float, float]:
        """The range in which an optimizer moves. Half a step at each end gives the bounds a full share."""
        low, high = self._encode(np.array([self.low - 0.5, self.high + 0.5])).tolist()
        return low, high

    @property
    def _count(self) -> float:
        """How many different values there are."""
        return self.high - self.low + 1

    def _as_bound(self, bound: Any, name: str) -> int:
        if as_number(bound, name, -_LARGEST_INTEGER, _LARGEST_INTEGER) % 1:
            raise InputError(f"{name} of an Integer must be a whole number, not {bound!r}")
        return int(bound)

    def _decode(self, coordinates: Floats) -> Floats:
        return _nearest_whole(np.exp(coordinates) if self.log else coordinates, self.low, self.high)

    def _column(self, numbers: Floats) -> Ints:
        return np.rint(numbers).astype(np.int64)

    def _allows(self, numbers: Floats) -> NDArray[np.bool_]:
        return super()._allows(numbers) & (numbers == np.rint(numbers))

    def _allowed(self) -> str:
        return f"a whole number {super()._allowed()}"


@dataclass(frozen=True, repr=False, init=False)
class Categorical(Variable):
    """A variable that takes one of several choices, which have no order.

    Parameters
    ----------
    choices : sequence
        The different choices: texts, numbers, ``None``, or any other objects.

    Raises
    ------
    ValueError
        If `choices` is empty, has no fixed order, or holds a choice twice.

    Notes
    -----
    The function and ``Run.to_frame`` get the choice itself. An array of designs, such as ``Run.x``, holds
    the choice if all choices are numbers, and otherwise its position in `choices`.

    Examples
    --------
    >>> Categorical(["fifo", "skills"]).choices
    ('fifo', 'skills')
    """

    choices: tuple[Any, ...]

    def __init__(self, choices: Iterable[Any]) -> None:
        # The order of a set changes from process to process, and a seed would then not repeat a run.
        unordered = isinstance(choices, Set) and not isinstance(choices, type({}.keys()))
        if unordered or isinstance(choices, str | bytes | Mapping) or not isinstance(choices, Iterable):
            raise InputError(f"choices must be a list, as in Categorical(['a', 'b']), not {choices!r}")
        listed = tuple(choices.tolist() if isinstance(choices, np.ndarray) else choices)
        object.__setattr__(self, "choices", listed)
        if not listed:
            raise InputError("choices is empty")
        for position, choice in enumerate(listed):
            if self._position(choice) != position:
                raise InputError(f"choices holds {choice!r} twice")

    @property
    def _bounds(self) -> tuple[float, float]:
        """The least and the greatest number that stands for a choice in an array of designs."""
        return float(self._numbers.min()), float(self._numbers.max())

    @property
    def _interval(self) -> tuple[float, float]:
        """The range in which an optimizer moves, with an equal share for each choice."""
        return -0.5, self._count - 0.5

    @property
    def _count(self) -> float:
        """How many choices there are."""
        return len(self.choices)

    @cached_property
    def _numeric(self) -> bool:
        return all(
            isinstance(choice, int | float | np.integer | np.floating)
            and -_LARGEST_INTEGER <= choice <= _LARGEST_INTEGER
            for choice in self.choices
        )

    @cached_property
    def _numbers(self) -> Floats:
        return np.array(self.choices if self._numeric else range(len(self.choices)), float)

    def _position(self, value: Any) -> int | None:
        return next((i for i, choice in enumerate(self.choices) if _same(choice, value)), None)

    def _encode(self, numbers: Floats) -> Floats:
        return np.abs(numbers[:, None] - self._numbers).argmin(axis=1).astype(float)

    def _decode(self, coordinates: Floats) -> Floats:
        return self._numbers[_nearest_whole(coordinates, 0, self._count - 1).astype(int)]

    def _column(self, numbers: Floats) -> NDArray[Any]:
        choices = np.array(self.choices) if self._numeric else np.fromiter(self.choices, object)
        return choices[self._encode(numbers).astype(int)]

    def _value(self, number: float) -> Any:
        return self.choices[int(self._encode(np.array([number]))[0])]

    def _number(self, value: Any) -> float:
        if (position := self._position(value)) is not None:
            return float(self._numbers[position])
        # A list made from Run.x holds positions as floats. Among texts, they cannot be mistaken for choices.
        is_position = isinstance(value, float) and not any(isinstance(c, RealNumber) for c in self.choices)
        return value if is_position else math.nan

    def _allows(self, numbers: Floats) -> NDArray[np.bool_]:
        return np.isin(numbers, self._numbers)

    def _allowed(self) -> str:
        return f"one of {listing([repr(choice) for choice in self.choices])}"

    def _describe(self) -> dict[str, Any]:
        return {"kind": "categorical", "choices": [label(choice) for choice in self.choices]}

    def __repr__(self) -> str:
        return f"Categorical({list(self.choices)!r})"


def label(value: Any) -> str:
    """A value as text that is the same in every process: without a memory address."""
    return value if type(value) is str else re.sub(r" at 0x[0-9a-fA-F]+", "", str(value))


def _nearest_whole(values: Floats, low: float, high: float) -> Floats:
    # Adding 0 turns -0.0 into 0.0, so that equal designs also have equal bytes.
    return np.clip(np.rint(values), low, high) + 0.0


def _same(choice: Any, value: Any) -> bool:
    """Equality for any two objects. A table may hold NaN in the place of ``None``."""
    if choice is value or (choice is None and isinstance(value, float) and math.isnan(value)):
        return True
    if isinstance(choice, np.ndarray) or isinstance(value, np.ndarray):
        return np.array_equal(choice, value)
    try:
        return bool(choice == value)
    except (TypeError, ValueError):
        return False
