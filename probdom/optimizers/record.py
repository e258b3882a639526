"""What a run leaves behind."""

from __future__ import annotations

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
from probdom.optimizers.estimates import MEAN, ROBUST, Statistic, estimate
from probdom.optimizers.reliability import why_infeasible
from probdom.problems.problem import Problem
from probdom.problems.reference import reference_front
from probdom.text import counted, duration, one_line

# A printed run fits on one screen. The table leaves out the rows and columns in its middle.
_PRINTED_ROWS, _PRINTED_COLUMNS = 10, 8


class ResultWarning(UserWarning):
    """A finished run's result may mislead. The command prints these warnings in a place of its own."""


@dataclass(frozen=True, eq=False, repr=False)
class Generation:
    """One front in the history of a run, in the problem's own units and signs.

    Attributes
    ----------
    generation : int
        Its position in ``Run.history``, from 0.
    evaluations : int
        The evaluations made since the start of the run.
    seconds : float
        The time since the start of the run.
    x : ndarray
        ``[design, variable]``, in the form of ``Run.x``.
    means, low, high : ndarray
        ``[design, objective]``: the mean, the least and the greatest of each design's samples. Before the
        last front of a `search`, ``means`` holds the search's own estimates.
    counts : ndarray
        ``[design]``: the number of samples.
    reliability : ndarray
        ``[design, constraint]``: the share of the samples in which the constraint held.
    feasible : ndarray
        ``[design]``: whether the samples show every reliability. Only the last front of a finished run is
        checked with fresh samples.

    Examples
    --------
    >>> from probdom import optimize
    >>> front = optimize("UZDT1", generations=2, seed=1).history[-1]
    >>> front.generation, front.evaluations
    (2, 7500)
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
        """The mean `diagonal_distance` of the front: how far its designs' samples scatter."""
        return mean_diagonal(self.low, self.high)

    def __repr__(self) -> str:
        return f"<Generation {self.generation}: a front of {len(self.x)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The result of `optimize`, `search` or `Search`. Print it for a summary, or call `to_frame`.

    Attributes
    ----------
    problem : Problem
        What was optimized.
    operator : Operator
        How designs were compared. A search uses ``empirical``, in its fresh check.
    threshold : float
        The threshold γ of those comparisons.
    seed : int
        The seed that repeats the run, even if none was given.
    history : tuple of Generation
        The front of each generation, or of each stage of a search, from the random start to the end.
    samples : ndarray
        ``[design, objective, sample]`` of the final front.
    failures : DataFrame
        A row for each failed evaluation of a search: its number, its variables and the error.
    method : str
        "search" for a search, and empty for NSGA-II.
    statistic : tuple
        What a search optimized of each objective: "robust", "mean" or a quantile. It is empty for NSGA-II.

    Examples
    --------
    >>> from probdom import optimize
    >>> run = optimize("UZDT1", generations=2, seed=1)
    >>> run.evaluations, len(run.history), run.objective_names
    (7500, 3, ('f1', 'f2'))
    """

    problem: Problem
    operator: Operator
    threshold: float
    seed: int
    history: tuple[Generation, ...]
    samples: Floats
    failures: pd.DataFrame = field(default_factory=pd.DataFrame)
    method: str = ""
    statistic: tuple[Statistic, ...] = ()
    #: How far winsorizing moved each objective from its plain mean, where that is material.
    _hidden_shifts: tuple[float, ...] = ()

    @property
    def x(self) -> Floats:
        """The final designs, ``[design, variable]``.

        A `Categorical` whose choices are not all numbers is given by the position of its choice.
        `to_frame` shows the choice itself.
        """
        return self.history[-1].x

    @property
    def means(self) -> Floats:
        """The mean of each final design's samples, ``[design, objective]``."""
        return self.history[-1].means

    @property
    def estimates(self) -> Floats:
        """``[design, objective]``: the ``statistic`` of the final samples. For NSGA-II, it is the mean."""
        return self._estimate()[..., 0]

    @property
    def intervals(self) -> Floats:
        """The 95% confidence interval of each of the `estimates`, ``[design, objective, (low, high)]``.

        For a mean it is Student's interval, which is too narrow if the samples have missed a rare jump. For
        a quantile it holds for any distribution, and an end is infinite if the samples are too few to fix it.
        It holds for the fresh samples of a finished search. Other samples were selected, and so are biased.
        """
        return self._estimate()[..., 1:]

    def _estimate(self) -> Floats:
        return estimate(self.samples, self.statistic or (MEAN,) * self.means.shape[1])

    @property
    def reliability(self) -> Floats:
        """``[design, constraint]``: the share of the fresh evaluations in which the constraint held."""
        return self.history[-1].reliability

    @property
    def feasible(self) -> Bools:
        """``[design]``: whether the fresh evaluations show every reliability, with 95% confidence."""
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
        """Put the final front into a table.

        Returns
        -------
        DataFrame
            A row for each design, with its variables and the `means` of its objectives. If a search was given
            a statistic other than "robust", the objectives hold the `estimates`, and the columns "<name> low"
            and "<name> high" hold the `intervals`. With constraints, there is also a column
            "<name> reliability" for each, and the column "feasible".

        Examples
        --------
        >>> from probdom import get_problem, optimize
        >>> list(optimize(get_problem("UZDT1", n_var=2), generations=1).to_frame())
        ['x1', 'x2', 'f1', 'f2']
        """
        constraints = [f"{name} reliability" for name in self.problem.constraint_names]
        verdict = {"feasible": self.feasible} if constraints else {}
        columns = dict(zip(constraints, self.reliability.T, strict=True)) | verdict
        objectives = dict(zip(self.objective_names, self.means.T, strict=True))
        if set(self.statistic) - {ROBUST}:
            labels = [f"{name}{end}" for name in objectives for end in ("", " low", " high")]
            objectives = dict(zip(labels, self._estimate().reshape(len(self.x), -1).T, strict=True))
        # A variable and an objective may have the same name, as when a thickness is itself to be minimized.
        for kind, names, values in (
            ("objective", tuple(objectives), list(objectives.values())),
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
        """Measure how good each front of the history is. Only feasible designs count.

        Parameters
        ----------
        reference : array_like, optional
            The front to compare with, ``[point, objective]``, in the problem's own units and signs. The
            default is a built-in problem's Pareto front, or else the non-dominated part of this run's final
            front.
        kind : {"additive", "multiplicative"}, default "additive"
            The kind of `epsilon`.

        Returns
        -------
        DataFrame
            A row for each front, with the columns generation, epsilon, dci, hypervolume, igd_plus and
            diagonal. Larger is better for dci and hypervolume, and smaller for the others.

        Raises
        ------
        ValueError
            If `reference` does not fit the objectives, or is needed because the final front is all infinite.

        Examples
        --------
        >>> from probdom import optimize
        >>> curves = optimize("UZDT1", generations=10, seed=1).indicators()
        >>> bool(curves["epsilon"].iloc[-1] < curves["epsilon"].iloc[0])
        True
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
        """Internal: the warnings that a user must get about a finished run."""
        doubts = []
        if not self.feasible.any():
            doubts.append(why_infeasible(self.problem, self.reliability, self.history[-1].counts))
        if not len(finite_points(self.means)):
            doubts.append(
                "Every design of the final front has an infinite value. Start from a design that works, "
                "narrow the bounds, or state the penalty as a constraint."
            )
        doubts += [
            f"Rare, extreme values of {name} were clipped. Over the designs that were sampled, its plain "
            f"mean is about {abs(shift):.2g} {'higher' if shift > 0 else 'lower'} than the winsorized mean "
            "that was optimized, so other designs may have a better mean. To count such values, pass "
            'statistic="mean", or a quantile such as statistic=0.99.'
            for name, shift in zip(self.objective_names, self._hidden_shifts, strict=False)
            if shift
        ]
        return doubts

    def unchecked(self) -> Run:
        """Internal: this run as work in progress, in which no constrained design counts as feasible."""
        last = replace(self.history[-1], feasible=np.full(len(self.x), not self.problem.constraint_names))
        return replace(self, history=(*self.history[:-1], last))

    def warn(self) -> Run:
        """Internal: warn the caller's caller of each doubt, and return this run."""
        for doubt in self.doubts():
            warnings.warn(doubt, ResultWarning, stacklevel=3)
        return self

    def __repr__(self) -> str:
        method = self.method or f"NSGA-II with {self.operator.label}"
        facts = [f"{counted(len(self.x), 'design')} from {self.evaluations:,} evaluations"]
        facts += [f"{len(self.failures):,} failed"] if len(self.failures) else []
        facts += [duration(self.seconds), f"seed {self.seed}"]
        table = self.to_frame().map(lambda cell: one_line(cell) if isinstance(cell, str) else cell)
        shown = table.rename(columns=one_line).to_string(
            index=False, float_format="{:.4g}".format, max_rows=_PRINTED_ROWS, max_cols=_PRINTED_COLUMNS
        )
        return f"Run of {method} on {one_line(self.problem.name)}: {', '.join(facts)}\n{shown}"
