"""The operators by name. One listed here appears on every page, in every command and in the tests."""

import ast
from collections.abc import Iterable
from typing import Any

from probdom.checks import as_choice, as_list
from probdom.errors import InputError
from probdom.operators import empirical, gaussian, histogram, mean, pairwise, three_stage, uniform
from probdom.operators.base import Operator

# The order fixes each operator's color, so a new one goes last.
_ALL: tuple[Operator, ...] = (
    pairwise.Pairwise(),
    uniform.UniformBounds(),
    uniform.UniformMoments(),
    gaussian.Gaussian(),
    histogram.Histogram(),
    empirical.Empirical(),
    empirical.Reduced(),
    mean.Mean(),
    three_stage.ThreeStage(),
)
OPERATORS = {operator.name: operator for operator in _ALL}


def get_operator(operator: Any) -> Operator:
    """An operator from an instance, a name, or a label such as ``histogram(width=0.05)``."""
    if isinstance(operator, Operator):
        return operator
    if not isinstance(operator, str):
        raise InputError(f"operator must be a name or an Operator instance, not {operator!r}")
    if operator in OPERATORS:
        return OPERATORS[operator]
    name, bracket, settings = operator.partition("(")
    default = OPERATORS[as_choice(name, "operator", OPERATORS)]
    return default.with_settings(**_parse_settings(operator, settings)) if bracket else default


def get_operators(operators: str | Operator | Iterable[str | Operator] | None) -> list[Operator]:
    """Several operators with distinct labels; all the registered ones for ``None``."""
    if operators is None:
        return list(OPERATORS.values())
    chosen = [get_operator(operator) for operator in as_list(operators)]
    if not chosen:
        raise InputError("operators is empty")
    labels = [operator.label for operator in chosen]
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(f"operators holds {label} twice")
    return chosen


def _parse_settings(label: str, settings: str) -> dict[str, Any]:
    try:
        pairs = [item.split("=") for item in settings.strip().removesuffix(")").split(",") if item.strip()]
        return {key.strip(): ast.literal_eval(value.strip()) for key, value in pairs}
    except (ValueError, TypeError, SyntaxError):
        raise InputError(f"operator {label!r} should read like histogram(width=0.05)") from None
