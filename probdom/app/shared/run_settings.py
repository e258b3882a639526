"""The contenders and their settings, as controls that Run and Study share."""

from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any

from streamlit.delta_generator import DeltaGenerator

from probdom.app.shared import controls
from probdom.app.shared.operator_settings import configured
from probdom.app.shared.problems import ProblemChoice
from probdom.errors import InputError
from probdom.operators.registry import OPERATORS, get_operator
from probdom.optimizers.base import Settings
from probdom.optimizers.registry import get_contender
from probdom.problems.benchmark import MOST_NOISE
from probdom.problems.margins import RELIABILITIES
from probdom.problems.registry import PROBLEMS
from probdom.studies import limits

# For each count in Settings: its label, its key in the address, its ends, its step and its meaning.
_COUNTS = {
    "n_samples": ("Samples N", "samples", 1, limits.MAX_SAMPLES, 1, "Evaluations of each solution."),
    "population": (
        "Population",
        "population",
        2,
        limits.MAX_POPULATION,
        1,
        "The most solutions in a front.",
    ),
    "generations": ("Generations", "generations", 0, limits.MAX_GENERATIONS, 50, "Rounds of breeding."),
    "budget": ("Budget", "budget", 200, limits.MAX_BUDGET, 5000, "The evaluations that a run may spend."),
}
_KEYS = {"threshold": "gamma", "equal_budget": "equal"} | {field: row[1] for field, row in _COUNTS.items()}
_PAPER = Settings()


def noise() -> float:
    """The noise level of the built-in problems."""
    meaning = "Multiplies all the uncertainty, from 0 to 100. At 0 it is the textbook problem."
    return controls.number("Noise level", "noise", 1.0, 0.0, MOST_NOISE, meaning, step=1.0)


def variant(name: str, folded: DeltaGenerator) -> ProblemChoice:
    """A control for each setting that the named problem has; its size goes into ``folded``."""
    if name not in PROBLEMS:
        return ProblemChoice(name)
    kind, n_var, n_obj, reliability = PROBLEMS[name], None, None, None
    if kind.constraints:
        meaning = "The chance with which each constraint must hold."
        stops = sorted({*RELIABILITIES, kind.default_reliability})
        reliability = controls.stops("Reliability", "reliability", kind.default_reliability, stops, meaning)
    if kind.scalable:
        with folded:
            n_var = controls.number("Variables n", "n", kind.default_n_var, 2, 100, "At least m.")
            n_obj = controls.number("Objectives m", "m", kind.default_n_obj, 2, 8, "From 2 to 8.")
        if n_var < n_obj:
            raise InputError(f"{n_obj} objectives need at least as many variables, not {n_var}")
        if (n_var, n_obj) == (kind.default_n_var, kind.default_n_obj):
            n_var = n_obj = None
    return ProblemChoice(name, n_var, n_obj, noise(), reliability)


def variant_address(problem: ProblemChoice) -> dict[str, str]:
    """The entries of an address that give this `variant`."""
    entries = zip(("n", "m", "noise", "reliability"), problem[1:], strict=True)
    return {key: controls.as_text(value) for key, value in entries if value is not None}


def labels(names: Sequence[str]) -> tuple[str, ...]:
    """The contenders' labels, after a field for each setting that one has of its own."""
    return tuple(configured(name).label if name in OPERATORS else name for name in names)


def settings(
    names: Sequence[str], default: Settings = _PAPER, folded: DeltaGenerator | None = None
) -> Settings:
    """A control for each setting that one of the contenders reads; the rest keep their ``default``.

    The counts of generations, samples and solutions go into ``folded``, if it is given.
    """

    def read(equal: bool) -> set[str]:
        held = default._replace(equal_budget=equal)
        return {field for name in names for field in get_contender(name).reads(held)}

    chosen: dict[str, Any] = {}
    if "threshold" in read(False):
        chosen["threshold"] = controls.threshold()
    # Contenders that all count generations spend the same anyway; an address may still ask for it.
    if "equal_budget" in read(True) and ("budget" in read(False) or controls.read("equal", "", str) == "on"):
        meaning = "NSGA-II makes only as many generations as the budget pays for."
        chosen["equal_budget"] = controls.toggle("Equal budget", "equal", default.equal_budget, meaning)
    for field, (label, key, low, high, step, meaning) in _COUNTS.items():
        if field in read(chosen.get("equal_budget", False)):
            if field == "budget" and chosen.get("equal_budget") is False:
                meaning += " Without Equal budget, this does not bind NSGA-II."
                label += " of search"
            with folded if folded is not None and field != "budget" else nullcontext():
                chosen[field] = controls.number(
                    label, key, getattr(default, field), low, high, meaning, step=step
                )
    return default._replace(**chosen)


def address(contenders: Sequence[str], chosen: Settings) -> dict[str, str]:
    """The entries of an address that give these contenders, by their labels, and these settings."""
    entries: dict[str, Any] = {"operators": [get_contender(label).name for label in contenders]}
    for label, name in zip(contenders, entries["operators"], strict=True):
        entries |= {_KEYS[field]: getattr(chosen, field) for field in get_contender(label).reads(chosen)}
        if name in OPERATORS:
            operator = get_operator(label)
            entries |= {setting.name: getattr(operator, setting.name) for setting in operator.settings}
    return {key: controls.as_text(value) for key, value in entries.items() if value is not None}
