"""What a run leaves behind."""

from dataclasses import dataclass, field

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
from probdom.problems.problem import Problem
from probdom.problems.reference import reference_front


@dataclass(frozen=True, eq=False, repr=False)
class Generation:
    """One generation's front, in the problem's own units and signs.

    ``x`` is ``[solution, variable]``. ``means``, ``low`` and ``high`` are ``[solution, objective]``: the
    mean, the least and the greatest of each solution's samples, and ``counts`` says how many it had.
    ``evaluations`` and ``seconds`` count from the start.
    """

    generation: int
    evaluations: int
    seconds: float
    x: Floats
    means: Floats
    low: Floats
    high: Floats
    counts: Ints = field(default_factory=lambda: np.zeros(0, int))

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
    front, the random start first. ``seed`` repeats the run, even if none was given.
    """

    problem: Problem
    operator: Operator
    threshold: float
    seed: int
    history: tuple[Generation, ...]
    samples: Floats

    @property
    def x(self) -> Floats:
        """``[solution, variable]``."""
        return self.history[-1].x

    @property
    def means(self) -> Floats:
        """``[solution, objective]``."""
        return self.history[-1].means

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

    def indicators(self, reference: ArrayLike | None = None, *, kind: str = "additive") -> pd.DataFrame:
        """One row a generation: generation, epsilon, dci, hypervolume, igd_plus, diagonal.

        ``reference`` is ``[point, objective]`` in the problem's own signs. It defaults to a built-in
        problem's Pareto front, or else to the non-dominated part of this run's final front.
        ``kind`` is that of `epsilon`.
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
            {"generation": front.generation, **against.measure(front.means, kind), "diagonal": front.diagonal}
            for front in self.history
        )

    def __repr__(self) -> str:
        last = self.history[-1]
        return f"<Run of {self.operator.label} on {self.problem.name}: {last.generation} generations>"
