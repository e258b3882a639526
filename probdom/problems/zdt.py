"""UZDT1–6: the two-objective ZDT problems, each with another kind of uncertainty.

The paper runs problems of these names without defining them, so the uncertainty is this project's own.
"""

from abc import abstractmethod

import numpy as np
from numpy.random import Generator

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.problems.benchmark import Benchmark
from probdom.problems.fronts import along_curve, record_pieces
from probdom.problems.series import pick_lengths, series_sin_cos


class _Zdt(Benchmark):
    """f₁ from the first variable, a distance g ≥ 1 from the others, and f₂ = g·h(f₁, g)."""

    default_n_var = 30
    default_n_obj = 2

    @abstractmethod
    def _h(self, f1: Floats, g: Floats) -> Floats: ...

    def _f1(self, x: Floats) -> Floats:
        return x[:, 0]

    def _g(self, x: Floats) -> Floats:
        return np.asarray(1 + 9 * x[:, 1:].sum(axis=1) / (self.n_var - 1))

    def _objectives(self, f1: Floats, g: Floats, axis: int = 1) -> Floats:
        f2 = g * self._h(f1, g)
        return np.stack([f1 if f1.shape == f2.shape else np.broadcast_to(f1, f2.shape), f2], axis=axis)

    def _nominal(self, x: Floats) -> Floats:
        return self._objectives(self._f1(x), self._g(x))

    def _disturbed(self, x: Floats, deviations: Floats) -> Floats:
        return self._nominal(x)[..., None] + self.noise * deviations

    def _front(self) -> Floats:
        return along_curve(lambda f1: self._objectives(f1, np.ones(1)), self._front_pieces())

    def _front_pieces(self) -> list[tuple[float, float]]:
        return [(0.0, 1.0)]


class UZDT1(_Zdt):
    description = "A convex front. Gaussian noise is added to each objective."

    def _h(self, f1: Floats, g: Floats) -> Floats:
        return 1 - np.sqrt(f1 / g)

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        return self._disturbed(x, rng.normal(0, 0.005, (len(x), 2, n_samples)))


class UZDT2(_Zdt):
    description = "A concave front. The first variable is shifted by a skewed random amount."

    def _h(self, f1: Floats, g: Floats) -> Floats:
        return 1 - (f1 / g) ** 2

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        shifts = self.noise * 0.0375 * (rng.beta(2, 5, (len(x), n_samples)) - 2 / 7)
        return self._objectives(np.clip(x[:, :1] + shifts, 0, 1), self._g(x)[:, None])


class UZDT3(_Zdt):
    description = "A front in five pieces. Noise with a long tail is added to each objective."

    def _h(self, f1: Floats, g: Floats) -> Floats:
        return 1 - np.sqrt(f1 / g) - f1 / g * np.sin(10 * np.pi * f1)

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        return self._disturbed(x, 0.005 * (rng.standard_exponential((len(x), 2, n_samples)) - 1))

    def _front_pieces(self) -> list[tuple[float, float]]:
        return record_pieces(lambda f1: self._h(f1, np.ones(1)))


class UZDT4(UZDT1):
    description = "Many local fronts. Its cosine is a series of random length, and uniform noise is added."
    default_n_var = 10

    def _bounds(self, n_var: int) -> tuple[Floats, Floats]:
        return np.append(0.0, np.full(n_var - 1, -5.0)), np.append(1.0, np.full(n_var - 1, 5.0))

    def _g(self, x: Floats) -> Floats:
        return self._rastrigin(x[:, 1:], np.cos(4 * np.pi * x[:, 1:]))

    def _rastrigin(self, rest: Floats, cosines: Floats) -> Floats:
        return np.asarray(np.maximum(1 + (rest**2 + 10 * (1 - cosines)).sum(axis=-1), 1))

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        _, cosines = series_sin_cos(4 * np.pi * x[:, 1:], range(4, 13), self.noise)
        by_length = self._objectives(x[:, 0], self._rastrigin(x[:, 1:], cosines), axis=-1)
        samples = pick_lengths(by_length, n_samples, rng)
        return samples + self.noise * rng.uniform(-0.002, 0.002, samples.shape)


class UZDT5(_Zdt):
    description = "Bits, with a deceptive optimum. Discrete noise is added to g; f1 is exact, so ties abound."
    default_n_var = 80
    binary = True

    def _bounds(self, n_var: int) -> tuple[Floats, Floats]:
        if n_var < 35 or n_var % 5:
            raise InputError(f"n_var must be 30 plus a positive multiple of 5 for UZDT5, not {n_var}")
        return super()._bounds(n_var)

    def _f1(self, x: Floats) -> Floats:
        return np.asarray(1 + x[:, :30].sum(axis=1))

    def _g(self, x: Floats) -> Floats:
        ones = x[:, 30:].reshape(len(x), -1, 5).sum(axis=2)
        return np.asarray(np.where(ones < 5, 2 + ones, 1).sum(axis=1))

    def _h(self, f1: Floats, g: Floats) -> Floats:
        return 1 / f1

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        deviations = self.noise * 0.008 * (rng.binomial(8, 0.5, (len(x), n_samples)) - 4)
        return self._objectives(self._f1(x)[:, None], self._g(x)[:, None] + deviations)

    def _front(self) -> Floats:
        return self._objectives(np.arange(1.0, 32.0), np.array([(self.n_var - 30) / 5]))


class UZDT6(UZDT2):
    description = "A thinly populated concave front. Noise with two peaks is added to each objective."
    default_n_var = 10

    def _f1(self, x: Floats) -> Floats:
        return 1 - np.exp(-4 * x[:, 0]) * np.sin(6 * np.pi * x[:, 0]) ** 6

    def _g(self, x: Floats) -> Floats:
        return np.asarray(1 + 9 * x[:, 1:].mean(axis=1) ** 0.25)

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        shape = (len(x), 2, n_samples)
        return self._disturbed(x, 0.0016 * (2 * rng.integers(2, size=shape) - 1 + rng.normal(0, 0.25, shape)))

    def _front_pieces(self) -> list[tuple[float, float]]:
        # f₁ is least where its derivative first vanishes: tan(6πx) = 9π.
        best = np.arctan(9 * np.pi) / (6 * np.pi)
        return [(float(self._f1(np.array([[best]]))[0]), 1.0)]
