"""Argument checks. Every failure is an InputError that names the argument and the cause."""

import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np

from probdom.arrays import Bools, Floats
from probdom.errors import InputError


def as_array(values: Any, name: str, axes: tuple[str, ...]) -> Floats:
    """A non-empty float array without NaN that has the named axes. It may share memory with ``values``."""
    array = as_floats(values, name)
    if array.size == 0:
        raise InputError(f"{name} is empty")
    if array.ndim != len(axes):
        raise InputError(f"{name} must be {len(axes)}-D, [{', '.join(axes)}], but has shape {array.shape}")
    if np.count_nonzero(np.isnan(array)):
        raise InputError(f"{name} contains NaN, first at index {np.argwhere(np.isnan(array))[0].tolist()}")
    return array


def as_floats(values: Any, name: str) -> Floats:
    """A float array of any shape. It may hold NaN."""
    if isinstance(values, np.ma.MaskedArray) and np.ma.getmaskarray(values).any():
        raise InputError(f"{name} has masked entries; drop them first")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} has rows of different lengths; its shape must be rectangular") from None
    if array.dtype.kind not in "biufO":
        kind = "text" if array.dtype.kind in "US" else f"{array.dtype.name} values"
        raise InputError(f"{name} must hold real numbers, not {kind}")
    try:
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None


def as_number(
    value: Any, name: str, low: float = -math.inf, high: float = math.inf, ends: str = "[]"
) -> float:
    """A finite number from ``low`` to ``high``; round brackets in ``ends`` exclude that end."""
    if isinstance(value, bool) or not isinstance(value, float | Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    number = float(value)
    too_low = number < low or (number == low and ends[0] == "(")
    too_high = number > high or (number == high and ends[1] == ")")
    if too_low or too_high:
        allowed = f"in {ends[0]}{low:g}, {high:g}{ends[1]}"
        if high == math.inf:
            allowed = f"{'greater than' if ends[0] == '(' else 'at least'} {low:g}"
        raise InputError(f"{name} must be {allowed}, not {number:g}")
    return number


def as_threshold(threshold: Any) -> float:
    """The threshold γ."""
    return as_number(threshold, "threshold", 0.5, 1, "[)")


def as_count(value: Any, name: str, least: int = 1) -> int:
    """A whole number that is at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, int | Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}")
    if int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {value}")
    return int(value)


def as_jobs(n_jobs: Any) -> int:
    """A number of workers as joblib counts them: -1 is every core, -2 all but one."""
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise InputError(f"n_jobs must be a number of workers, or -1 for every core, not {n_jobs!r}")
    return int(n_jobs)


def as_seed(seed: Any) -> int:
    """The given seed, or a fresh one for ``None``."""
    if seed is None:
        return int(np.random.default_rng().integers(2**63))
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**63))
    return as_count(seed, "seed", 0)


def as_choice(value: Any, name: str, choices: Collection[str]) -> str:
    """One of ``choices``, given in any letter case."""
    for choice in choices:
        if isinstance(value, str) and value.strip().lower() == choice.lower():
            return choice
    raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


def as_list(items: Any) -> list[Any]:
    """Several items, or a single one, as a list. Text is one item."""
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str) else [items]


def as_flag(value: Any, name: str) -> bool:
    """True or False. Other truthy or falsy values, such as 1 or "no", are refused."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_directions(maximize: Any, n_obj: int) -> Bools:
    """One flag for each objective, from one flag or ``n_obj`` of them."""
    flags = np.asarray(maximize)
    if flags.dtype != bool or flags.ndim > 1:
        raise InputError(f"maximize must be True, False or one of them for each objective, not {maximize!r}")
    if flags.ndim == 1 and len(flags) != n_obj:
        raise InputError(f"maximize has {len(flags)} entries for {n_obj} objectives")
    return np.broadcast_to(flags, n_obj).copy()
