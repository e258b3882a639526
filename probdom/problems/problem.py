"""A noisy function with its bounds."""

from collections.abc import Callable, Mapping, Sequence
from numbers import Integral, Number
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from probdom.arrays import Bools, Floats
from probdom.checks import as_array, as_count, as_directions, as_jobs, as_list, as_number, as_seed
from probdom.errors import InputError
from probdom.problems.evaluation import EvaluationError, evaluate
from probdom.problems.space import Space, as_variables
from probdom.problems.variables import Integer, Real, Variable
from probdom.text import counted

RELIABILITY = 0.95


class Problem:
    """A function whose result is noisy, to optimize between ``lower`` and ``upper``.

    ``function(x, rng)`` makes one evaluation: it takes the ``n`` variables and a NumPy generator for
    all its randomness, and returns the ``m`` objectives. If ``vectorized``, it takes ``[k, n]`` and
    returns ``[k, m]``, with fresh noise in every row. ``maximize`` is one flag, or one for each
    objective. An infinite value is a penalty that ``empirical`` and ``reduced`` accept.

    ``constraints`` is a count or a list of names. The function then returns one more value for each,
    after the objectives, and the constraint holds where that is at most 0. ``reliability`` is the
    probability with which it must hold: one number, or one for each.

    >>> problem = Problem(lambda x, rng: [x[0], 1 - x[0] + rng.normal(0, 0.1)], [0], [1])
    >>> problem.sample([[0.2], [0.7], [0.9]], 50, np.random.default_rng(1)).shape
    (3, 2, 50)
    """

    #: Whether the variables are bits.
    binary = False
    #: Whether it has `nominal` and `pareto_front`.
    knows_front = False
    #: One line on where the uncertainty comes from.
    description = "Your own problem."
    #: A digest of the file that defined it, if one did.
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
        if lower is None or upper is None:
            raise InputError("a problem needs both lower and upper, or else variables")
        self.lower, self.upper = _as_bounds(lower, upper)
        self.vectorized = bool(vectorized)
        self.name = str(name or getattr(function, "__name__", "problem").replace("<lambda>", "problem"))
        self.named = bool(name)
        self.objective_names = _as_names(objective_names, "objective_names", "objective")
        given = _as_names(variable_names, "variable_names", "variable")
        self.variable_names = given or _numbered("x", self.n_var)
        if len(self.variable_names) != self.n_var:
            raise InputError(
                f"variable_names has {len(self.variable_names)} names for {self.n_var} variables"
            )
        self.constraint_names = _as_constraints(constraints)
        self.reliability = _as_reliability(reliability, len(self.constraint_names))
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
        """The variables with their transform; not public."""
        if self.variables:
            return Space(self.variables)
        kind = Integer if self.binary else Real
        return Space(dict(zip(self.variable_names, map(kind, self.lower, self.upper), strict=True)))

    def arguments(self, x: Floats) -> list[Any]:
        """The first argument of each call that evaluates these designs; not public.

        They are copies, because the function may write to its argument.
        """
        if not self.variables:
            return [x.copy()] if self.vectorized else list(x.copy())
        space = self.space
        return [space.arrays(x)] if self.vectorized else [space.values(design) for design in x]

    def directions(self, n_obj: int) -> Bools:
        """For each objective, whether it is maximized."""
        return as_directions(self.maximize, n_obj)

    def names(self, n_obj: int) -> tuple[str, ...]:
        """The objectives' names; f1, f2, … if none were given."""
        return self.objective_names or _numbered("f", n_obj)

    def sample(self, x: ArrayLike, n_samples: int, rng: np.random.Generator, *, n_jobs: int = 1) -> Floats:
        """Evaluate each row of ``x`` ``n_samples`` times: ``[solution, objective, sample]``.

        The constraints' values follow the objectives on the second axis.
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
        """`sample` for arguments that are known to be right, insisting on ``n_obj`` objectives.

        ``tick`` is told of evaluations as they finish, where that may take a while.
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
        """How many of the ``width`` values at ``x`` are objectives; an error unless as ``expected``."""
        n_obj = width - len(self.constraint_names)
        if n_obj > 0 and expected in (None, n_obj):
            return n_obj
        if not self.constraint_names:
            raise self.failure(x, f"changed its shape: {n_obj} objectives, not {expected}")
        objectives = counted(expected, "objective") if expected else "at least one objective"
        constraints = counted(len(self.constraint_names), "constraint")
        raise self.failure(x, f"returned {counted(width, 'value')}, not {objectives} and then {constraints}")

    def chance_to_hold(self, x: ArrayLike) -> Floats:
        """The exact probability that each constraint holds, ``[point, constraint]``; only if built in."""
        if self.constraint_names:
            raise InputError(f"problem {self.name} has no exact form of its constraints")
        return np.ones((len(self._as_solutions(x)), 0))

    def nominal(self, x: ArrayLike) -> Floats:
        """The objectives without noise, ``[point, objective]``. Only built-in problems have them."""
        raise InputError(f"problem {self.name} has no noise-free form")

    def pareto_front(self) -> Floats:
        """Evenly spread points of the nominal Pareto front. Only built-in problems have one."""
        raise InputError(f"problem {self.name} has no known Pareto front")

    def failure(self, x: Floats, cause: str) -> EvaluationError:
        """The error for an evaluation that went wrong."""
        design = self.space.values(x) if self.variables else f"x = {x.tolist()}"
        return EvaluationError(f"problem {self.name} at {design} {cause}", x.copy())

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.n_var} variables>"

    def as_start(self, start: Any) -> Floats:
        """Designs to begin with, ``[design, variable]``, from none, one or several."""
        if start is None:
            return np.empty((0, self.n_var))
        if self.variables or self._names_the_variables(start):
            return self.space.read(start, "start")
        single = all(isinstance(item, Number) for item in as_list(getattr(start, "values", start)))
        return self._check_bounds(self._as_solutions([start] if single else start, "start"), "start").copy()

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


def _as_bounds(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    low, high = as_array(lower, "lower", ("variable",)).copy(), as_array(upper, "upper", ("variable",)).copy()
    if len(low) != len(high):
        raise InputError(f"lower has {len(low)} entries but upper has {len(high)}")
    for name, bound in (("lower", low), ("upper", high)):
        if not np.isfinite(bound).all():
            raise InputError(f"{name} must be finite")
    if (low > high).any():
        raise InputError(f"lower is above upper at index {int(np.argmax(low > high))}")
    return low, high


def _as_names(names: Sequence[str] | None, argument: str, noun: str) -> tuple[str, ...] | None:
    if names is None:
        return None
    listed = tuple(map(str, as_list(names)))
    if not listed or len(set(listed)) < len(listed):
        raise InputError(f"{argument} must give each {noun} a name of its own, not {names!r}")
    return listed


def _numbered(letter: str, count: int) -> tuple[str, ...]:
    return tuple(f"{letter}{i + 1}" for i in range(count))


def _as_constraints(constraints: Any) -> tuple[str, ...]:
    if isinstance(constraints, Integral):
        return _numbered("g", as_count(constraints, "constraints", 0))
    names = [] if constraints is None else as_list(constraints)
    if not all(isinstance(name, str) for name in names):
        raise InputError(
            f"constraints must be a count or a list of names, not {constraints!r}; "
            "the function returns their values after the objectives"
        )
    return _as_names(names or None, "constraints", "constraint") or ()


def _as_reliability(reliability: Any, count: int) -> Floats:
    given = [as_number(value, "reliability", 0, 1, "()") for value in as_list(reliability)]
    if not count and given not in ([], [RELIABILITY]):
        raise InputError("reliability needs constraints: give their count or their names")
    if np.ndim(reliability) and len(given) != count:
        raise InputError(f"reliability has {len(given)} entries for {counted(count, 'constraint')}")
    return np.broadcast_to(np.array(given, float), count).copy()
