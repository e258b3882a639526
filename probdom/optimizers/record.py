"""What a run leaves behind."""

import warnings
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from probdom.arrays import Bools, Floats, Ints
from probdom.checks import as_choice
from probdom.errors import InputError
from probdom.indicators.diagonal import mean_diagonal
from probdom.indicators.points import finite_points
from probdom.indicators.reference import EPSILON_KINDS, Reference
from probdom.operators.base import Operator
from probdom.optimizers.reliability import why_infeasible
from probdom.problems.problem import Problem
from probdom.problems.reference import reference_front


class ResultWarning(UserWarning):
    """A finished run's result may mislead. The command prints these warnings in a place of its own."""


@dataclass(frozen=True, eq=False, repr=False)
class Generation:
    """One generation's front, in the problem's own units and signs.

    ``x`` is ``[solution, variable]``. ``means``, ``low`` and ``high`` are ``[solution, objective]``: the
    mean, the least and the greatest of each solution's samples, and ``counts`` says how many it had.
    ``evaluations`` and ``seconds`` count from the start.

    ``reliability`` is ``[solution, constraint]``, the share of samples in which each held, and ``feasible``
    says whose samples show the problem's reliability. Only a finished run's last front is checked afresh.
    """

    generation: int
    evaluations: int
    seconds: float
    x: Floats
    means: Floats
    low: Floats
    high: Floats
    counts: Ints = field(default_factory=lambda: np.zeros(0, int))
    reliability: Floats = field(default_factory=lambda: np.ones((0, 0)))
    feasible: Bools = field(default_factory=lambda: np.ones(0, bool))

    def __post_init__(self) -> None:
        if not len(self.feasible):
            object.__setattr__(self, "reliability", np.ones((len(self.x), 0)))
            object.__setattr__(self, "feasible", np.ones(len(self.x), bool))

    @property
    def diagonal(self) -> float:
        """The front's mean diagonal distance."""
        return mean_diagonal(self.low, self.high)

    def __repr__(self) -> str:
        return f"<Generation {self.generation}: a front of {len(self.x)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """A finished optimization.

    ``x``, ``samples`` and ``means`` describe the final front. ``history`` holds every generation's
    front, the random start first. ``seed`` repeats the run, even if none was given. ``failures``
    has a row for each evaluation that was skipped: its number, its variables and the error.
    """

    problem: Problem
    operator: Operator
    threshold: float
    seed: int
    history: tuple[Generation, ...]
    samples: Floats
    failures: pd.DataFrame = field(default_factory=pd.DataFrame)
    #: The optimizer, if it is not NSGA-II with ``operator``.
    method: str = ""

    @property
    def x(self) -> Floats:
        """``[solution, variable]``."""
        return self.history[-1].x

    @property
    def means(self) -> Floats:
        """``[solution, objective]``."""
        return self.history[-1].means

    @property
    def reliability(self) -> Floats:
        """``[solution, constraint]``: the share of the fresh evaluations in which it held."""
        return self.history[-1].reliability

    @property
    def feasible(self) -> Bools:
        """``[solution]``: whether the fresh evaluations show every reliability, with 95% confidence."""
        return self.history[-1].feasible

    @property
    def evaluations(self) -> int:
        """How many noisy evaluations the run made."""
        return self.history[-1].evaluations

    @property
    def seconds(self) -> float:
        """How long the run took."""
        return self.history[-1].seconds

    @property
    def objective_names(self) -> tuple[str, ...]:
        """The name of each column of ``means``."""
        return self.problem.names(self.means.shape[1])

    @property
    def maximize(self) -> Bools:
        """For each objective, whether it was maximized."""
        return self.problem.directions(self.means.shape[1])

    def to_frame(self) -> pd.DataFrame:
        """One row for each final solution: its variables, mean objectives, and how its constraints held."""
        constraints = [f"{name} reliability" for name in self.problem.constraint_names]
        verdict = {"feasible": self.feasible} if constraints else {}
        columns = dict(zip(constraints, self.reliability.T, strict=True)) | verdict
        # A name may stand for a variable and for an objective, as a thickness that is to be small.
        for kind, names, values in (
            ("objective", self.objective_names, list(self.means.T)),
            (
                "variable",
                self.problem.variable_names,
                [column for _, column in self.problem.space.frame(self.x).items()],
            ),
        ):
            labels = [f"{name} ({kind})" if name in columns else name for name in names]
            columns = dict(zip(labels, values, strict=True)) | columns
        return pd.DataFrame(columns)

    def indicators(self, reference: ArrayLike | None = None, *, kind: str = "additive") -> pd.DataFrame:
        """One row a generation: generation, epsilon, dci, hypervolume, igd_plus, diagonal.

        ``reference`` is ``[point, objective]`` in the problem's own signs. It defaults to a built-in
        problem's Pareto front, or else to the non-dominated part of this run's final front.
        ``kind`` is that of `epsilon`. Only feasible solutions count.
        """
        kind = as_choice(kind, "kind", EPSILON_KINDS)
        if reference is None:
            if not self.problem.knows_front and not len(finite_points(self.means)):
                raise InputError(
                    "reference is needed: every solution of the final front has an infinite value"
                )
            reference = reference_front(self.problem, [self.means])
        against = Reference(reference, self.maximize)
        return pd.DataFrame(
            {
                "generation": front.generation,
                **against.measure(front.means[front.feasible], kind),
                "diagonal": front.diagonal,
            }
            for front in self.history
        )

    def doubts(self) -> list[str]:
        """What a user must be told of a finished run; not public."""
        doubts = []
        if not self.feasible.any():
            doubts.append(why_infeasible(self.problem, self.reliability, self.history[-1].counts))
        if not len(finite_points(self.means)):
            doubts.append(
                "Every design of the final front has an infinite value. Start from a design that works, "
                "narrow the bounds, or state the penalty as a constraint."
            )
        return doubts

    def unchecked(self) -> "Run":
        """This run as work in progress: only a fresh check may call a design feasible; not public."""
        last = replace(self.history[-1], feasible=np.full(len(self.x), not self.problem.constraint_names))
        return replace(self, history=(*self.history[:-1], last))

    def warn(self) -> "Run":
        """This run, after a warning for each of its doubts, addressed to the caller's caller; not public."""
        for doubt in self.doubts():
            warnings.warn(doubt, ResultWarning, stacklevel=3)
        return self

    def __repr__(self) -> str:
        last = self.history[-1]
        length = f"{last.evaluations:,} evaluations" if self.method else f"{last.generation} generations"
        return f"<Run of {self.method or self.operator.label} on {self.problem.name}: {length}>"
