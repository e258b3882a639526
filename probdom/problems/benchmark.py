"""What the built-in problems share: a nominal form, a known front and a noise level."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.checks import as_count, as_number
from probdom.errors import InputError
from probdom.problems.arguments import RELIABILITY
from probdom.problems.problem import Problem

#: The highest noise level that a user can choose.
MOST_NOISE = 100.0


class Benchmark(Problem, ABC):
    """A textbook problem with uncertainty. ``noise`` multiplies every deviation from the textbook."""

    knows_front = True
    default_n_var: ClassVar[int]
    default_n_obj: ClassVar[int]
    #: Whether the number of objectives can be chosen.
    scalable: ClassVar[bool] = False
    #: Whether the paper defines it; the others are this project's own.
    from_paper: ClassVar[bool] = False
    #: Whether the number of variables can be chosen.
    resizable: ClassVar[bool] = True
    constraints: ClassVar[tuple[str, ...]] = ()
    default_reliability: ClassVar[float] = RELIABILITY

    n_obj: int

    def __init__(
        self,
        n_var: int | None = None,
        n_obj: int | None = None,
        noise: float = 1.0,
        reliability: float | Sequence[float] | None = None,
    ) -> None:
        name = type(self).__name__
        n_obj = self.default_n_obj if n_obj is None else as_count(n_obj, "n_obj", min(self.default_n_obj, 2))
        if n_obj != self.default_n_obj and not self.scalable:
            raise InputError(f"n_obj must be {self.default_n_obj} for {name}, not {n_obj}")
        n_var = max(self.default_n_var, n_obj) if n_var is None else as_count(n_var, "n_var", 2)
        if n_var != self.default_n_var and not self.resizable:
            raise InputError(f"n_var must be {self.default_n_var} for {name}, not {n_var}")
        if reliability is not None and not self.constraints:
            raise InputError(f"reliability cannot be set for {name}, which has no constraints")
        if n_var < n_obj:
            raise InputError(f"n_var must be at least n_obj ({n_obj}), not {n_var}")
        self.noise = as_number(noise, "noise", 0, MOST_NOISE)
        super().__init__(
            self._once,
            *self._bounds(n_var),
            vectorized=True,
            name=name,
            constraints=self.constraints,
            reliability=self.default_reliability if reliability is None else reliability,
        )
        self.n_obj = n_obj

    def draw(
        self,
        x: Floats,
        n_samples: int,
        rng: np.random.Generator,
        n_jobs: int,
        n_obj: int | None,
        tick: Callable[[int], object] = int,
    ) -> Floats:
        # A whole generation takes microseconds, so workers could only slow it down.
        return self._draw(x, n_samples, rng)

    def nominal(self, x: ArrayLike) -> Floats:
        return self._nominal(self._as_solutions(x))

    def pareto_front(self) -> Floats:
        return _cached_front(type(self), self.n_var, self.n_obj).copy()

    @abstractmethod
    def _nominal(self, x: Floats) -> Floats:
        """``[solution, objective]`` without noise."""

    @abstractmethod
    def _draw(self, x: Floats, n_samples: int, rng: np.random.Generator) -> Floats:
        """``[solution, objectives and then constraints, sample]``."""

    @abstractmethod
    def _front(self) -> Floats:
        """``[point, objective]``."""

    def _bounds(self, n_var: int) -> tuple[Floats, Floats]:
        return np.zeros(n_var), np.ones(n_var)

    def _once(self, x: Floats, rng: np.random.Generator) -> Floats:
        return self._draw(x, 1, rng)[..., 0]

    def _as_solutions(self, x: ArrayLike, name: str = "x") -> Floats:
        return self._check_bounds(super()._as_solutions(x, name), name)


@lru_cache(maxsize=64)
def _cached_front(kind: type[Benchmark], n_var: int, n_obj: int) -> Floats:
    return kind(n_var, n_obj)._front()
