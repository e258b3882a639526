"""The contenders and their settings, as controls that Run and Study share."""

from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any, NamedTuple

from streamlit.delta_generator import DeltaGenerator

from probdom.app.shared import controls
from probdom.app.shared.address import as_text
from probdom.app.shared.live.settings import THRESHOLD, Slider
from probdom.app.shared.live.view import current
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


class _Count(NamedTuple):
    """The field for a whole number in `Settings`. ``key`` is its name in the address."""

    label: str
    key: str
    low: int
    high: int
    step: int
    help: str


_COUNTS = {
    "n_samples": _Count("Samples N", "samples", 1, limits.MAX_SAMPLES, 1, "Evaluations of each solution."),
    "population": _Count(
        "Population", "population", 2, limits.MAX_POPULATION, 1, "The largest size of a front."
    ),
    "generations": _Count("Generations", "generations", 0, limits.MAX_GENERATIONS, 50, "Rounds of breeding."),
    "budget": _Count(
        "Budget", "budget", 200, limits.MAX_BUDGET, 5000, "The evaluations that a run may spend."
    ),
}
_KEYS = {"threshold": "gamma", "equal_budget": "equal"} | {name: count.key for name, count in _COUNTS.items()}
_PAPER = Settings()


def noise() -> float:
    """The noise level of the built-in problems."""
    meaning = "A factor on all the noise, from 0 to 100. At 0, the problem has no noise."
    return controls.number("Noise level", "noise", 1.0, 0.0, MOST_NOISE, meaning, step=1.0)


def reliability_slider(name: str) -> Slider:
    """The reliability of a built-in problem that has constraints."""
    default, meaning = PROBLEMS[name].default_reliability, "The chance with which each constraint must hold."
    return Slider("reliability", "Reliability", meaning, default, tuple(sorted({*RELIABILITIES, default})))


def variant(name: str, folded: DeltaGenerator, show_reliability: bool = True) -> ProblemChoice:
    """A control for each setting that the named problem has. Its size goes into ``folded``."""
    if name not in PROBLEMS:
        return ProblemChoice(name)
    kind, n_var, n_obj, reliability = PROBLEMS[name], None, None, None
    if kind.constraints:
        slider = reliability_slider(name)
        reliability = current(slider)
        if show_reliability:
            controls.stops(slider.label, slider.key, slider.default, slider.stops, slider.help)
    if kind.scalable:
        with folded:
            n_var = controls.number(
                "Variables n", "n", kind.default_n_var, 2, 100, "There must be at least m variables."
            )
            n_obj = controls.number("Objectives m", "m", kind.default_n_obj, 2, 8, "From 2 to 8.")
        if n_var < n_obj:
            raise InputError(f"{n_obj} objectives need at least as many variables, not {n_var}")
        if (n_var, n_obj) == (kind.default_n_var, kind.default_n_obj):
            n_var = n_obj = None
    return ProblemChoice(name, n_var, n_obj, noise(), reliability)


def variant_address(problem: ProblemChoice) -> dict[str, str]:
    """The entries of an address that give this `variant`."""
    entries = zip(("n", "m", "noise", "reliability"), problem[1:], strict=True)
    return {key: as_text(value) for key, value in entries if value is not None}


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
        # A new γ needs a new run, so this slider acts on release.
        low, high = THRESHOLD.stops[0], THRESHOLD.stops[-1]
        chosen["threshold"] = controls.slider(
            THRESHOLD.label, THRESHOLD.key, THRESHOLD.default, low, high, 0.01, THRESHOLD.help
        )
    # Runs of NSGA-II spend the same anyway, so the switch is shown only beside a budget or if it is on.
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
    return {key: as_text(value) for key, value in entries.items() if value is not None}
