"""What a search optimizes of each objective's distribution."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, TypeAlias

from probdom.checks import as_choice, as_list, as_number
from probdom.errors import InputError
from probdom.optimizers.estimates import MEAN, ROBUST, Statistic
from probdom.text import counted

Statistics: TypeAlias = Statistic | Sequence[Statistic]


def as_statistic(statistic: Any, n_obj: int | None = None) -> Statistic | tuple[Statistic, ...]:
    """One statistic for all objectives, or a tuple with one for each. A quantile may be given as text."""
    if isinstance(statistic, str | Real) or statistic is None:
        return _as_single(statistic)
    listed = tuple(map(_as_single, as_list(statistic)))
    if not listed:
        raise InputError("statistic is empty")
    if n_obj not in (None, len(listed)):
        raise InputError(f"statistic has {len(listed)} entries for {counted(n_obj or 0, 'objective')}")
    return listed


def _as_single(statistic: Any) -> Statistic:
    if isinstance(statistic, str):
        try:
            statistic = float(statistic)
        except ValueError:
            if statistic.strip().lower() in (ROBUST, MEAN):
                return as_choice(statistic, "statistic", (ROBUST, MEAN))
    if isinstance(statistic, bool) or not isinstance(statistic, Real):
        raise InputError(
            f"unknown statistic {statistic!r}; choose {ROBUST!r}, {MEAN!r} or a quantile such as 0.95"
        )
    return as_number(statistic, "a quantile as statistic", 0, 1, "()")
