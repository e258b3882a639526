"""What the built-in problems share: a nominal form, a known front and a noise level."""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.checks import as_count, as_number
from probdom.errors import InputError
from probdom.problems.problem import Problem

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

    n_obj: int

    def __init__(self, n_var: int | None = None, n_obj: int | None = None, noise: float = 1.0) -> None:
        name = type(self).__name__
        n_obj = self.default_n_obj if n_obj is None else as_count(n_obj, "n_obj", 2)
        if n_obj != self.default_n_obj and not self.scalable:
            raise InputError(f"n_obj must be {self.default_n_obj} for {name}, not {n_obj}")
        n_var = max(self.default_n_var, n_obj) if n_var is None else as_count(n_var, "n_var", 2)
        if n_var < n_obj:
            raise InputError(f"n_var must be at least n_obj ({n_obj}), not {n_var}")
        self.noise = as_number(noise, "noise", 0, MOST_NOISE)
        super().__init__(self._once, *self._bounds(n_var), vectorized=True, name=name)
        self.n_obj = n_obj

    def draw(
        self, x: Floats, n_samples: int, rng: np.random.Generator, n_jobs: int, n_obj: int | None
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
        """``[solution, objective, sample]``."""

    @abstractmethod
    def _front(self) -> Floats:
        """``[point, objective]``."""

    def _bounds(self, n_var: int) -> tuple[Floats, Floats]:
        return np.zeros(n_var), np.ones(n_var)

    def _once(self, x: Floats, rng: np.random.Generator) -> Floats:
        return self._draw(x, 1, rng)[..., 0]

    def _as_solutions(self, x: ArrayLike) -> Floats:
        rows = super()._as_solutions(x)
        if (rows < self.lower).any() or (rows > self.upper).any():
            raise InputError(f"x lies outside the bounds of {self.name}")
        if self.binary and (rows % 1).any():
            raise InputError(f"x must hold only 0 and 1 for {self.name}")
        return rows


@lru_cache(maxsize=64)
def _cached_front(kind: type[Benchmark], n_var: int, n_obj: int) -> Floats:
    return kind(n_var, n_obj)._front()
