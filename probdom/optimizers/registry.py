"""The contenders by name. A contender listed here appears on Run and Study, and in ``probdom study``."""

from typing import Any

from probdom.operators.registry import OPERATORS, get_operator
from probdom.optimizers.base import Contender
from probdom.optimizers.nsga2.loop import Nsga2With
from probdom.optimizers.search.driver import SearchContender

_OTHERS: dict[str, Contender] = {"search": SearchContender()}
CONTENDERS: dict[str, Contender] = {
    name: Nsga2With(operator) for name, operator in OPERATORS.items()
} | _OTHERS


def get_contender(contender: Any) -> Contender:
    """A contender by its name. An operator, or its name or label, stands for NSGA-II with it."""
    if isinstance(contender, str) and (other := _OTHERS.get(contender.strip().lower())):
        return other
    return Nsga2With(get_operator(contender))
