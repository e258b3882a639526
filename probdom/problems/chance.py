"""Two published problems with chance constraints, and their exact answers for any reliability and noise.

In both, a design is built with independent normal errors in its variables. The objectives are those of
the design as drawn, and the constraints those of the design as built.
"""

from abc import abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from typing import ClassVar

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr, ndtri

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.problems.benchmark import Benchmark
from probdom.problems.fronts import along_curve

# A standard normal variable on a grid. On smooth functions the sum converges faster than any power.
_Z = np.linspace(-8, 8, 2001)
_WEIGHTS = np.exp(-(_Z**2) / 2) / np.exp(-(_Z**2) / 2).sum()


class ChanceBenchmark(Benchmark):
    """A problem with chance constraints. If no design reaches the reliability, ``knows_front`` is false."""

    default_n_var = 2
    resizable = False
    #: The standard deviation of each variable at noise 1.
    scatter: ClassVar[float]

    def __init__(
        self,
        n_var: int | None = None,
        n_obj: int | None = None,
        noise: float = 1.0,
        reliability: float | Sequence[float] | None = None,
    ) -> None:
        super().__init__(n_var, n_obj, noise, reliability)
        # The exact probabilities divide by σ, so no noise is represented by a tiny σ.
        self._sigma = max(self.scatter * self.noise, 1e-12)
        self._best = self._solve()
        self.knows_front = bool(len(self._best))

    def best_designs(self) -> Floats:
        """The designs of the exact front, ``[point, variable]``."""
        if not self.knows_front:
            raise InputError(f"no design of {self.name} reaches this reliability at noise {self.noise:g}")
        return self._best.copy()

    def pareto_front(self) -> Floats:
        return self._front()

    def chance_to_hold(self, x: ArrayLike) -> Floats:
        return self._chances(self._as_solutions(x))

    def nominal_constraints(self, x: ArrayLike) -> Floats:
        """The constraints' values without noise, ``[point, constraint]``."""
        return np.column_stack(self._violations(*self._as_solutions(x).T))

    def _front(self) -> Floats:
        return self._nominal(self.best_designs())

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        built = x.T[..., None] + rng.normal(0, self.scatter * self.noise, (2, len(x), n_samples))
        objectives = self._nominal(x)[..., None].repeat(n_samples, axis=-1)
        return np.concatenate([objectives, np.stack(self._violations(*built), axis=1)], axis=1)

    @abstractmethod
    def _violations(self, a: Floats, b: Floats) -> list[Floats]:
        """Each constraint's value for these two variables."""

    @abstractmethod
    def _chances(self, x: Floats) -> Floats:
        """``[solution, constraint]``."""

    @abstractmethod
    def _solve(self) -> Floats:
        """The best designs; none if the reliability is out of reach."""


class YounChoi(ChanceBenchmark):
    description = (
        "One cost and three curved constraints, from Youn and Choi. Both variables scatter normally."
    )
    default_n_obj = 1
    constraints = ("g1", "g2", "g3")
    default_reliability = 0.9772
    scatter = 0.6

    def _bounds(self, n_var: int) -> tuple[Floats, Floats]:
        return np.zeros(2), np.full(2, 10.0)

    def _nominal(self, x: Floats) -> Floats:
        return x.sum(axis=1, keepdims=True)

    def _violations(self, a: Floats, b: Floats) -> list[Floats]:
        return [
            1 - a**2 * b / 20,
            1 - (a + b - 5) ** 2 / 30 - (a - b - 12) ** 2 / 120,
            (a**2 + 8 * b + 5) / 80 - 1,
        ]

    def _chances(self, x: Floats) -> Floats:
        return np.array([[chance(a, b, self._sigma) for chance in _YOUN_CHOI] for a, b in x])

    def _solve(self) -> Floats:
        return _solve_youn_choi(self._sigma, *self.reliability)


def _above_hyperbola(a: float, b: float, sigma: float) -> float:
    """Pr(B ≥ 20/A²)."""
    return float(_WEIGHTS @ ndtr((b - 20 / np.maximum((a + sigma * _Z) ** 2, 1e-100)) / sigma))


def _outside_ellipse(a: float, b: float, sigma: float) -> float:
    """Pr(U²/30 + V²/120 ≥ 1), where U = A + B − 5 and V = A − B − 12 are independent."""
    spread = sigma * np.sqrt(2)
    reach, v = np.sqrt(np.maximum(120 - 4 * (a + b - 5 + spread * _Z) ** 2, 0)), a - b - 12
    return float(1 - _WEIGHTS @ (ndtr((reach - v) / spread) - ndtr((-reach - v) / spread)))


def _below_parabola(a: float, b: float, sigma: float) -> float:
    """Pr(B ≤ (75 − A²)/8)."""
    return float(_WEIGHTS @ ndtr(((75 - (a + sigma * _Z) ** 2) / 8 - b) / sigma))


_YOUN_CHOI = [_above_hyperbola, _outside_ellipse, _below_parabola]


@lru_cache(maxsize=256)
def _solve_youn_choi(sigma: float, *wanted: float) -> Floats:
    """The first two constraints push the second variable up, so search along their edge."""

    def spare(a: float, b: float, among: slice) -> float:
        return min(
            chance(a, b, sigma) - r for chance, r in zip(_YOUN_CHOI[among], wanted[among], strict=True)
        )

    def edge(a: float) -> float:
        if spare(a, 0, slice(2)) >= 0:
            return 0.0
        return (
            10.0 if spare(a, 10, slice(2)) < 0 else brentq(lambda b: spare(a, b, slice(2)), 0, 10, xtol=1e-10)
        )

    def cost(a: float) -> float:
        b = edge(a) + 1e-9
        return a + b - 1e4 * min(spare(a, b, slice(3)), 0) / (1 - max(wanted))

    start = min(np.arange(0.5, 8.6, 0.5), key=cost)
    a = minimize_scalar(cost, bounds=(start - 0.5, start + 0.5), options={"xatol": 1e-9}).x
    b = edge(a) + 1e-9
    return np.array([[a, b]]) if b <= 10 and spare(a, b, slice(3)) > -1e-7 else np.empty((0, 2))


class Deb2009(ChanceBenchmark):
    description = (
        "A front cut by two straight constraints, from Deb and others. Both variables scatter normally."
    )
    default_n_obj = 2
    constraints = ("g1", "g2")
    scatter = 0.03

    def _bounds(self, n_var: int) -> tuple[Floats, Floats]:
        return np.array([0.1, 0]), np.array([1.0, 5])

    def _nominal(self, x: Floats) -> Floats:
        return np.column_stack([x[:, 0], (1 + x[:, 1]) / x[:, 0]])

    def _violations(self, a: Floats, b: Floats) -> list[Floats]:
        return [6 - b - 9 * a, 1 - 9 * a + b]

    def _chances(self, x: Floats) -> Floats:
        return ndtr(-self.nominal_constraints(x) / (self._sigma * np.sqrt(82)))

    def _solve(self) -> Floats:
        # Each constraint is normal, with the deviation σ√(9² + 1), so it needs a margin of z deviations.
        first, second = ndtri(self.reliability) * self._sigma * np.sqrt(82)
        least = max(0.1, (7 + first + second) / 18, (1 + first) / 9, (1 + second) / 9)
        if least >= 1:
            return np.empty((0, 2))

        def designs(a: Floats) -> Floats:
            return np.column_stack([a, np.clip(6 + first - 9 * a, 0, 5)])

        # f₂ is scaled to about the range of f₁, so that the points are even on a chart.
        return designs(along_curve(lambda a: self._nominal(designs(a)) / [1, 12], [(least, 1.0)])[:, 0])
