"""Checks of the arguments that define a problem."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.checks import as_array, as_count, as_list, as_number
from probdom.errors import InputError
from probdom.text import counted

#: The default probability with which a constraint must hold.
RELIABILITY = 0.95


def as_bounds(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    """Copies of the two bounds, which are finite and in order."""
    low, high = as_array(lower, "lower", ("variable",)).copy(), as_array(upper, "upper", ("variable",)).copy()
    if len(low) != len(high):
        raise InputError(f"lower has {len(low)} entries but upper has {len(high)}")
    for name, bound in (("lower", low), ("upper", high)):
        if not np.isfinite(bound).all():
            raise InputError(f"{name} must be finite")
    if (low > high).any():
        raise InputError(f"lower is above upper at index {int(np.argmax(low > high))}")
    return low, high


def as_names(names: Sequence[str] | None, argument: str, noun: str) -> tuple[str, ...] | None:
    """Names that all differ, or ``None`` if none were given."""
    if names is None:
        return None
    listed = tuple(map(str, as_list(names)))
    if not listed or len(set(listed)) < len(listed):
        raise InputError(f"{argument} must give each {noun} a name of its own, not {names!r}")
    return listed


def numbered(letter: str, count: int) -> tuple[str, ...]:
    """Default names, such as x1, x2 and x3."""
    return tuple(f"{letter}{i + 1}" for i in range(count))


def as_constraints(constraints: Any) -> tuple[str, ...]:
    """The constraints' names, from their count or their names."""
    if isinstance(constraints, Integral):
        return numbered("g", as_count(constraints, "constraints", 0))
    names = [] if constraints is None else as_list(constraints)
    if not all(isinstance(name, str) for name in names):
        raise InputError(
            f"constraints must be a count or a list of names, not {constraints!r}; "
            "the function returns their values after the objectives"
        )
    return as_names(names or None, "constraints", "constraint") or ()


def as_reliability(reliability: Any, count: int) -> Floats:
    """One reliability for each of ``count`` constraints."""
    given = [as_number(value, "reliability", 0, 1, "()") for value in as_list(reliability)]
    if not count and given not in ([], [RELIABILITY]):
        raise InputError("reliability needs constraints: give their count or their names")
    if np.ndim(reliability) and len(given) != count:
        raise InputError(f"reliability has {len(given)} entries for {counted(count, 'constraint')}")
    return np.broadcast_to(np.array(given, float), count).copy()
