"""The words that a race or a study uses, each with its meaning in plain text."""

from collections.abc import Iterable, Sequence

from probdom.indicators.registry import INDICATORS
from probdom.optimizers.nsga2.loop import Nsga2With
from probdom.optimizers.registry import get_contender
from probdom.problems.problem import Problem

_NSGA2 = (
    "The non-dominated sorting genetic algorithm. Each generation breeds new solutions and keeps the best. "
    "An operator compares two noisy ones, A and B."
)
_FRONT = "The solutions that no other dominates, that is, beats on one objective without losing on any."


def contender_terms(labels: Iterable[str]) -> dict[str, str]:
    """NSGA-II with its operators, then any other optimizer."""
    contenders = list(map(get_contender, labels))
    operators = {one.name: one.description for one in contenders if isinstance(one, Nsga2With)}
    others = {one.name: one.description for one in contenders if one.name not in operators}
    return ({"NSGA-II": _NSGA2} if operators else {}) | operators | others


def race_terms(
    problem: Problem, labels: Iterable[str], measures: Sequence[str], reference: str
) -> dict[str, str]:
    """The contenders, and the ``measures`` that are taken against the ``true`` front or the ``union``."""
    against = "the true front" if problem.knows_front and reference == "true" else "the best final solutions"
    terms = contender_terms(labels)
    if scored := [INDICATORS[measure] for measure in measures if measure in INDICATORS]:
        terms |= {"Front": _FRONT} | {indicator.title: indicator.meaning for indicator in scored}
        terms["Reference front"] = f"What a front is measured against. Here it is {against}."
    if problem.constraint_names:
        terms["Reliability"] = (
            "The chance with which each constraint, a limit that a design must keep, has to hold. Only safe "
            "designs count: those that reach it."
        )
    return terms
