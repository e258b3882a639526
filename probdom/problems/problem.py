"""A noisy function with its bounds."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Bools, Floats
from probdom.checks import as_array, as_count, as_directions, as_jobs, as_list, as_seed
from probdom.errors import InputError
from probdom.problems.evaluation import EvaluationError, evaluate


class Problem:
    """A function whose result is noisy, to optimize between ``lower`` and ``upper``.

    ``function(x, rng)`` makes one evaluation: it takes the ``n`` variables and a NumPy generator for
    all its randomness, and returns the ``m`` objectives. If ``vectorized``, it takes ``[k, n]`` and
    returns ``[k, m]``, with fresh noise in every row. ``maximize`` is one flag, or one for each
    objective. An infinite value is a penalty that ``empirical`` and ``reduced`` accept.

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

    def __init__(
        self,
        function: Callable[[Floats, np.random.Generator], ArrayLike],
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        vectorized: bool = False,
        maximize: bool | Sequence[bool] = False,
        name: str | None = None,
        objective_names: Sequence[str] | None = None,
    ) -> None:
        if not callable(function):
            raise InputError(f"function must be callable as function(x, rng), not {function!r}")
        self.function = function
        self.lower, self.upper = _as_bounds(lower, upper)
        self.vectorized = bool(vectorized)
        self.name = str(name or getattr(function, "__name__", "problem").replace("<lambda>", "problem"))
        self.named = bool(name)
        self.objective_names = _as_names(objective_names)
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

    def directions(self, n_obj: int) -> Bools:
        """For each objective, whether it is maximized."""
        return as_directions(self.maximize, n_obj)

    def names(self, n_obj: int) -> tuple[str, ...]:
        """The objectives' names; f1, f2, … if none were given."""
        return self.objective_names or tuple(f"f{i + 1}" for i in range(n_obj))

    def sample(self, x: ArrayLike, n_samples: int, rng: np.random.Generator, *, n_jobs: int = 1) -> Floats:
        """Evaluate each row of ``x`` ``n_samples`` times: ``[solution, objective, sample]``."""
        rows, n_samples = self._as_solutions(x), as_count(n_samples, "n_samples")
        generator = rng if isinstance(rng, np.random.Generator) else np.random.default_rng(as_seed(rng))
        return self.draw(rows, n_samples, generator, as_jobs(n_jobs), self.n_obj)

    def draw(
        self, x: Floats, n_samples: int, rng: np.random.Generator, n_jobs: int, n_obj: int | None
    ) -> Floats:
        """`sample` for arguments that are known to be right, insisting on ``n_obj`` objectives."""
        # Each solution has its own stream, so the result does not depend on who evaluates it.
        seeds = rng.integers(2**63, size=len(x)).tolist()
        calls = {i: (np.broadcast_to(row, (n_samples, len(row))), seeds[i]) for i, row in enumerate(x)}
        blocks = dict(evaluate(self, calls, n_jobs))
        expected = n_obj or blocks[0].shape[1]
        for i, row in enumerate(x):
            if blocks[i].shape[1] != expected:
                raise self.failure(row, f"changed its shape: {blocks[i].shape[1]} objectives, not {expected}")
        return np.stack([blocks[i].T for i in calls])

    def nominal(self, x: ArrayLike) -> Floats:
        """The objectives without noise, ``[point, objective]``. Only built-in problems have them."""
        raise InputError(f"problem {self.name} has no noise-free form")

    def pareto_front(self) -> Floats:
        """Evenly spread points of the nominal Pareto front. Only built-in problems have one."""
        raise InputError(f"problem {self.name} has no known Pareto front")

    def failure(self, x: Floats, cause: str) -> EvaluationError:
        """The error for an evaluation that went wrong."""
        return EvaluationError(f"problem {self.name} at x = {x.tolist()} {cause}", x.copy())

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.n_var} variables>"

    def _as_solutions(self, x: ArrayLike) -> Floats:
        rows = as_array(x, "x", ("solution", "variable"))
        if rows.shape[1] != self.n_var:
            raise InputError(f"x has {rows.shape[1]} variables but problem {self.name} has {self.n_var}")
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


def _as_names(names: Sequence[str] | None) -> tuple[str, ...] | None:
    if names is None:
        return None
    listed = tuple(map(str, as_list(names)))
    if not listed or len(set(listed)) < len(listed):
        raise InputError(f"objective_names must give each objective a name of its own, not {names!r}")
    return listed
