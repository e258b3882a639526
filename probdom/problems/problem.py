"""A noisy function with its variables and constraints."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from probdom.arrays import Bools, Floats
from probdom.checks import as_array, as_count, as_directions, as_jobs, as_list, as_seed
from probdom.errors import InputError
from probdom.problems.arguments import (
    RELIABILITY,
    as_bounds,
    as_constraints,
    as_names,
    as_reliability,
    numbered,
)
from probdom.problems.evaluation import EvaluationError, evaluate
from probdom.problems.space import Space, as_variables
from probdom.problems.variables import Integer, Real, Variable
from probdom.text import counted, listing, one_line


class Problem:
    """A function whose result is noisy, with the variables to optimize it over.

    Parameters
    ----------
    function : callable
        ``function(x, rng)`` makes one evaluation, and returns the objectives and then the constraints'
        values. It takes all its randomness from the NumPy generator ``rng``, so that a seed repeats a run.
        With `lower` and `upper`, ``x`` is an array. With `variables`, it is a dict of their values. An
        objective of ``inf`` (``-inf`` if it is maximized) rules a design out.
    lower, upper : array_like, optional
        The bounds of real variables. Give either these or `variables`.
    variables : dict, optional
        A `Real`, an `Integer` or a `Categorical` under each variable's name.
    vectorized : bool, default False
        Whether the function evaluates k designs at once, each with noise of its own. It then gets an array
        ``[k, variable]``, or a dict of arrays, and returns ``[k, objective and then constraint]``.
    maximize : bool or sequence of bool, default False
        Whether larger is better, for all objectives or for each.
    name : str, optional
        The name in results and reports. The default is the function's name.
    objective_names, variable_names : sequence of str, optional
        The names of the columns in results. The defaults are f1, f2, … and x1, x2, ….
    constraints : int or sequence of str, default 0
        The count or the names of the constraints. A constraint holds where its value is at most 0.
    reliability : float or sequence of float, default 0.95
        The probability with which each constraint must hold. All of them together may hold less often.

    Attributes
    ----------
    lower, upper : ndarray
        The least and the greatest number that each variable can have in an array such as ``Run.x``.
    n_obj : int or None
        The number of objectives, if `objective_names` or `maximize` tells it.
    constraint_names : tuple of str
        The constraints' names; g1, g2, … if only their count was given.

    Raises
    ------
    ValueError
        If an argument is invalid, or the arguments disagree about a count.

    Examples
    --------
    >>> from probdom import Categorical, Integer
    >>> def simulate(v, rng):
    ...     return [v["agents"], rng.exponential(60 / v["agents"]) + (v["routing"] == "fifo")]
    >>> variables = {"agents": Integer(4, 12), "routing": Categorical(["fifo", "skills"])}
    >>> Problem(simulate, variables=variables, objective_names=["cost", "wait"])
    Problem simulate
    Variables: agents = Integer(4, 12) and routing = Categorical(['fifo', 'skills'])
    Objectives: minimize cost and minimize wait
    """

    #: Whether the variables are bits.
    binary = False
    #: Whether the problem has `nominal` and `pareto_front`.
    knows_front = False
    #: One line on where the uncertainty comes from.
    description = "Your own problem."
    #: A digest of the file that defined the problem, if it was loaded from one.
    fingerprint: str | None = None
    #: The variables by name, unless the problem was given by its bounds.
    variables: dict[str, Variable] | None = None

    def __init__(
        self,
        function: Callable[[Any, np.random.Generator], ArrayLike],
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        *,
        variables: Mapping[str, Variable] | None = None,
        vectorized: bool = False,
        maximize: bool | Sequence[bool] = False,
        name: str | None = None,
        objective_names: Sequence[str] | None = None,
        variable_names: Sequence[str] | None = None,
        constraints: int | Sequence[str] = 0,
        reliability: float | Sequence[float] = RELIABILITY,
    ) -> None:
        if not callable(function):
            raise InputError(f"function must be callable as function(x, rng), not {function!r}")
        self.function = function
        if variables is not None:
            if not (lower is None and upper is None and variable_names is None):
                raise InputError("variables replaces lower, upper and variable_names; leave those out")
            self.variables = as_variables(variables)
            variable_names = list(self.variables)
            lower, upper = np.transpose([variable._bounds for variable in self.variables.values()])
        if isinstance(lower, Mapping):
            raise InputError("a dict of variables must be passed by keyword, as variables=")
        if lower is None or upper is None:
            raise InputError("a problem needs both lower and upper, or else variables")
        self.lower, self.upper = as_bounds(lower, upper)
        self.vectorized = bool(vectorized)
        self.name = str(name or getattr(function, "__name__", "problem").replace("<lambda>", "problem"))
        #: Whether the user gave the name. Otherwise a problem file names the problem after its variable.
        self.named = bool(name)
        self.objective_names = as_names(objective_names, "objective_names", "objective")
        given = as_names(variable_names, "variable_names", "variable")
        self.variable_names = given or numbered("x", self.n_var)
        if len(self.variable_names) != self.n_var:
            raise InputError(
                f"variable_names has {len(self.variable_names)} names for {self.n_var} variables"
            )
        self.constraint_names = as_constraints(constraints)
        self.reliability = as_reliability(reliability, len(self.constraint_names))
        #: The number of objectives, if ``objective_names`` or ``maximize`` tells it.
        self.n_obj = len(self.objective_names) if self.objective_names else None
        if self.n_obj is None and np.ndim(maximize):
            self.n_obj = int(np.size(maximize))
        flags = as_directions(maximize, self.n_obj or 1)
        self.maximize: bool | tuple[bool, ...] = (
            tuple(flags.tolist()) if np.ndim(maximize) else bool(flags[0])
        )

    @property
    def n_var(self) -> int:
        """The number of variables."""
        return len(self.lower)

    @property
    def space(self) -> Space:
        """Internal: the variables, with their transform to the box in which optimizers move."""
        if self.variables:
            return Space(self.variables)
        kind = Integer if self.binary else Real
        return Space(dict(zip(self.variable_names, map(kind, self.lower, self.upper), strict=True)))

    def arguments(self, x: Floats) -> list[Any]:
        """Internal: the first argument of each call for these designs, as a copy that it may write to."""
        if not self.variables:
            return [x.copy()] if self.vectorized else list(x.copy())
        space = self.space
        return [space.arrays(x)] if self.vectorized else [space.values(design) for design in x]

    def directions(self, n_obj: int) -> Bools:
        """Internal: for each objective, whether it is maximized."""
        return as_directions(self.maximize, n_obj)

    def names(self, n_obj: int) -> tuple[str, ...]:
        """Internal: the objectives' names; f1, f2, … if none were given."""
        return self.objective_names or numbered("f", n_obj)

    def sample(self, x: Any, n_samples: int, rng: np.random.Generator, *, n_jobs: int = 1) -> Floats:
        """Evaluate designs several times each.

        Parameters
        ----------
        x : array_like, list of dict or DataFrame
            The designs, as ``[design, variable]``. A problem with `variables` also takes them by name.
        n_samples : int
            How often to evaluate each design.
        rng : numpy.random.Generator or int
            The source of the noise, or a seed for it.
        n_jobs : int, default 1
            Worker processes; -1 is one for each core. The result is the same for any number.

        Returns
        -------
        ndarray
            ``[design, objective and then constraint, sample]``.

        Raises
        ------
        EvaluationError
            If the function raises, or returns NaN, ``None`` or the wrong shape.

        Examples
        --------
        >>> problem = Problem(lambda x, rng: [x[0], 1 - x[0] + rng.normal(0, 0.1)], [0], [1])
        >>> problem.sample([[0.2], [0.7], [0.9]], 50, np.random.default_rng(1)).shape
        (3, 2, 50)
        """
        rows, n_samples = self._as_solutions(x), as_count(n_samples, "n_samples")
        generator = rng if isinstance(rng, np.random.Generator) else np.random.default_rng(as_seed(rng))
        return self.draw(rows, n_samples, generator, as_jobs(n_jobs), self.n_obj)

    def draw(
        self,
        x: Floats,
        n_samples: int,
        rng: np.random.Generator,
        n_jobs: int,
        n_obj: int | None,
        tick: Callable[[int], object] = int,
    ) -> Floats:
        """Internal: `sample` without checks of its arguments. The function must return ``n_obj`` objectives.

        ``tick`` is called with the number of evaluations that have just finished, for a progress bar.
        """
        # Each solution has its own stream, so the result does not depend on who evaluates it.
        seeds = rng.integers(2**63, size=len(x)).tolist()
        calls = {i: (np.broadcast_to(row, (n_samples, len(row))), seeds[i]) for i, row in enumerate(x)}
        blocks = {}
        for i, result in evaluate(self, calls, n_jobs):
            blocks[i] = result.values
            tick(n_samples)
        for i, row in enumerate(x):
            n_obj = self.count_objectives(row, blocks[i].shape[1], n_obj)
        return np.stack([blocks[i].T for i in calls])

    def count_objectives(self, x: Floats, width: int, expected: int | None) -> int:
        """Internal: how many of ``width`` values are objectives. It is an error unless as ``expected``."""
        n_obj = width - len(self.constraint_names)
        if n_obj > 0 and expected in (None, n_obj):
            return n_obj
        if not self.constraint_names:
            raise self.failure(x, f"changed its shape: {n_obj} objectives, not {expected}")
        objectives = counted(expected, "objective") if expected else "at least one objective"
        constraints = counted(len(self.constraint_names), "constraint")
        raise self.failure(x, f"returned {counted(width, 'value')}, not {objectives} and then {constraints}")

    def chance_to_hold(self, x: ArrayLike) -> Floats:
        """Internal: a built-in problem's exact probability that each constraint holds at each design."""
        if self.constraint_names:
            raise InputError(f"problem {self.name} has no exact form of its constraints")
        return np.ones((len(self._as_solutions(x)), 0))

    def nominal(self, x: ArrayLike) -> Floats:
        """Compute a built-in problem's objectives without noise.

        Parameters
        ----------
        x : array_like
            ``[design, variable]``, within the bounds.

        Returns
        -------
        ndarray
            ``[design, objective]``.

        Raises
        ------
        ValueError
            If the problem is not built in, or a design lies outside the bounds.

        Examples
        --------
        >>> from probdom import get_problem
        >>> get_problem("UZDT1", n_var=2).nominal([[0.25, 0]]).tolist()
        [[0.25, 0.5]]
        """
        raise InputError(f"problem {self.name} has no noise-free form")

    def pareto_front(self) -> Floats:
        """Get a built-in problem's Pareto front without noise.

        Returns
        -------
        ndarray
            Evenly spread points, ``[point, objective]``.

        Raises
        ------
        ValueError
            If the front is not known.

        Examples
        --------
        >>> from probdom import get_problem
        >>> get_problem("UZDT1").pareto_front().shape
        (500, 2)
        """
        raise InputError(f"problem {self.name} has no known Pareto front")

    def failure(self, x: Floats, cause: str) -> EvaluationError:
        """Internal: the error for an evaluation that went wrong."""
        design = self.space.values(x) if self.variables else f"x = {x.tolist()}"
        return EvaluationError(f"problem {self.name} at {design} {cause}", x.copy())

    def as_start(self, start: Any) -> Floats:
        """Internal: the argument ``start`` as ``[design, variable]``."""
        if start is None:
            return np.empty((0, self.n_var))
        if self.variables or self._names_the_variables(start):
            return self.space.read(start, "start")
        single = all(isinstance(item, Number) for item in as_list(getattr(start, "values", start)))
        return self._check_bounds(self._as_solutions([start] if single else start, "start"), "start").copy()

    def __repr__(self) -> str:
        variables = [f"{name} = {variable!r}" for name, variable in self.space.variables.items()]
        lines = [f"Problem {self.name}", f"Variables: {listing(variables, 6)}"]
        if self.n_obj:
            senses = np.where(self.directions(self.n_obj), "maximize", "minimize")
            goals = [f"{sense} {name}" for sense, name in zip(senses, self.names(self.n_obj), strict=True)]
            lines.append(f"Objectives: {listing(goals, 6)}")
        else:
            lines.append(
                f"Objectives: {'maximize' if self.maximize else 'minimize'} all that the function returns"
            )
        limits = zip(self.constraint_names, self.reliability, strict=True)
        if constraints := [f"{name} with reliability {reliability:g}" for name, reliability in limits]:
            lines.append(f"Constraints: {listing(constraints, 6)}")
        return "\n".join(map(one_line, lines))

    def _names_the_variables(self, designs: Any) -> bool:
        """Whether the designs are dicts, or a table with a column for each variable's name."""
        if isinstance(designs, pd.DataFrame | pd.Series):
            return set(self.space.names_in(designs.keys())) <= set(designs.keys())
        first = designs[0] if isinstance(designs, list | tuple) and designs else designs
        return isinstance(first, Mapping)

    def _as_solutions(self, x: ArrayLike, name: str = "x") -> Floats:
        if self.variables:
            return self.space.read(x, name)
        rows = as_array(x, name, ("solution", "variable"))
        if rows.shape[1] != self.n_var:
            raise InputError(f"{name} has {rows.shape[1]} variables but problem {self.name} has {self.n_var}")
        return rows

    def _check_bounds(self, rows: Floats, name: str) -> Floats:
        if (outside := (rows < self.lower) | (rows > self.upper)).any():
            row, i = np.argwhere(outside)[0]
            raise InputError(
                f"{name} lies outside the bounds of {self.name}: {self.variable_names[i]} is {rows[row, i]} "
                f"in row {row}, not from {self.lower[i]} to {self.upper[i]}"
            )
        if self.binary and (rows % 1).any():
            raise InputError(f"{name} must hold only 0 and 1 for {self.name}")
        return rows
