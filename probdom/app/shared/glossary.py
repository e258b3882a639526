"""The words that a race or a study uses, each with its meaning in plain text."""

from collections.abc import Iterable, Sequence

from probdom.optimizers.nsga2.loop import Nsga2With
from probdom.optimizers.registry import get_contender
from probdom.problems.problem import Problem

_NSGA2 = (
    "The non-dominated sorting genetic algorithm. Each generation breeds new solutions and keeps the best. "
    "An operator compares two noisy ones, A and B."
)
_FRONT = "The solutions that no other dominates, that is, beats on one objective without losing on any."
_MEASURES = {
    "noise_free_igd_plus": (
        "Distance",
        "The mean gap from the true front to the nearest solution, with the noise off: the noise-free IGD+ "
        "(inverted generational distance).",
    ),
    "hypervolume": (
        "Hypervolume",
        "The size of the region that a front's sample means dominate. Luck flatters NSGA-II here, as it "
        "keeps the samples that chose its solutions.",
    ),
    "epsilon": (
        "ε",
        "Epsilon indicator: how much the sample means must improve to cover {reference}. Scores are scaled, "
        "so that this spans 1 on each objective.",
    ),
    "dci": ("DCI", "Diversity comparison indicator: the share of {reference} that has a solution nearby."),
}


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
    if scored := [_MEASURES[measure] for measure in measures if measure in _MEASURES]:
        terms |= {"Front": _FRONT} | {term: text.format(reference=against) for term, text in scored}
    if problem.constraint_names:
        terms["Reliability"] = (
            "The chance with which each constraint, a limit that a design must keep, has to hold. Only safe "
            "designs count: those that reach it."
        )
    return terms
