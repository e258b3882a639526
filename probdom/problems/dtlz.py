"""UDTLZ1–6: the paper's uncertain versions of the DTLZ problems, for any number of objectives."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.random import Generator

from probdom.arrays import Floats
from probdom.problems import fronts
from probdom.problems.benchmark import Benchmark
from probdom.problems.series import pick_lengths, series_sin_cos

_SinCos = Callable[[Floats], tuple[Floats, Floats]]


def _nested_products(kept: Floats, closing: Floats) -> Floats:
    """The DTLZ pattern: f₁ = k₁…kₘ₋₁, f₂ = k₁…kₘ₋₂·cₘ₋₁, …, fₘ = c₁."""
    products = np.ones((*kept.shape[:-1], kept.shape[-1] + 1))
    kept.cumprod(axis=-1, out=products[..., 1:])
    products[..., :-1] *= closing
    return products[..., ::-1]


def _rugged_distance(rest: Floats, cosines: Floats) -> Floats:
    return np.asarray(100 * ((rest - 0.5) ** 2 + (1 - cosines)).sum(axis=-1, keepdims=True))


def _true_sin_cos(angles: Floats) -> tuple[Floats, Floats]:
    return np.sin(angles), np.cos(angles)


class _Dtlz(Benchmark):
    """The first m − 1 variables give the position on the front, the rest the distance g from it."""

    default_n_var = 7
    default_n_obj = 3
    scalable = True
    from_paper = True

    def _split(self, x: Floats) -> tuple[Floats, Floats]:
        return x[..., : self.n_obj - 1], x[..., self.n_obj - 1 :]

    def _shifted(self, x: Floats, shifts: Floats) -> Floats:
        """Samples from the nominal form, with the variables shifted by ``[solution, sample, variable]``."""
        moved = np.clip(x[:, None] + self.noise * shifts, 0, 1)
        return np.ascontiguousarray(self._nominal(moved).swapaxes(1, 2))


class UDTLZ1(_Dtlz):
    description = "A flat front behind many local ones. Every variable is pushed up by a small random amount."

    def _nominal(self, x: Floats) -> Floats:
        position, rest = self._split(x)
        g = _rugged_distance(rest, np.cos(20 * np.pi * (rest - 0.5)))
        return 0.5 * (1 + g) * _nested_products(position, 1 - position)

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        i = np.arange(1, self.n_var + 1)
        return self._shifted(x, 0.001 * rng.beta(10 + i, 2 + i, (len(x), n_samples, self.n_var)))

    def _front(self) -> Floats:
        if self.n_obj == 2:
            return fronts.along_curve(lambda t: np.stack([t, 0.5 - t], axis=1), [(0.0, 0.5)])
        return 0.5 * fronts.thin_evenly(fronts.simplex_points(self.n_obj), self.n_obj)


class UDTLZ2(_Dtlz):
    description = "A spherical front. Sines and cosines are series of random length; Gaussian noise is added."
    _lengths: ClassVar[range] = range(3, 13)

    def _g(self, rest: Floats, sin_cos: _SinCos) -> Floats:
        return np.asarray(((rest - 0.5) ** 2).sum(axis=-1, keepdims=True))

    def _angles(self, position: Floats, g: Floats) -> Floats:
        return position * (np.pi / 2)

    def _on_sphere(self, x: Floats, sin_cos: _SinCos) -> Floats:
        position, rest = self._split(x)
        g = self._g(rest, sin_cos)
        sin, cos = sin_cos(self._angles(position, g))
        return (1 + g) * _nested_products(cos, sin)

    def _nominal(self, x: Floats) -> Floats:
        return self._on_sphere(x, _true_sin_cos)

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        by_length = self._on_sphere(x, lambda angles: series_sin_cos(angles, self._lengths, self.noise))
        samples = pick_lengths(by_length, n_samples, rng)
        return samples + rng.normal(0, 0.005 * self.noise, samples.shape)

    def _front(self) -> Floats:
        if self.n_obj == 2:
            return self._arc()
        directions = fronts.simplex_points(self.n_obj)
        return fronts.thin_evenly(directions / np.linalg.norm(directions, axis=1, keepdims=True), self.n_obj)

    def _arc(self) -> Floats:
        """The quarter circle on which every angle but the first is π/4."""
        angles = np.full((fronts.CURVE_POINTS, self.n_obj - 1), np.pi / 4)
        angles[:, 0] = np.linspace(0, np.pi / 2, fronts.CURVE_POINTS)
        return _nested_products(np.cos(angles), np.sin(angles))


class UDTLZ3(UDTLZ2):
    description = (
        "A sphere behind many local fronts. Series of random length, in g too; Gaussian noise is added."
    )
    _lengths = range(12, 20)

    def _g(self, rest: Floats, sin_cos: _SinCos) -> Floats:
        return _rugged_distance(rest, sin_cos(20 * np.pi * (rest - 0.5))[1])


class UDTLZ4(UDTLZ2):
    description = (
        "A sphere whose solutions crowd at its edges. Series of random length; Gaussian noise is added."
    )

    def _angles(self, position: Floats, g: Floats) -> Floats:
        return position**100 * (np.pi / 2)


class UDTLZ5(UDTLZ2):
    description = "A front that is only a curve (DTLZ6). Series of random length; Gaussian noise is added."

    def _g(self, rest: Floats, sin_cos: _SinCos) -> Floats:
        return np.asarray((rest**0.1).sum(axis=-1, keepdims=True))

    def _angles(self, position: Floats, g: Floats) -> Floats:
        angles = np.pi * (1 + 2 * g * position) / (4 * (1 + g))
        angles[..., 0] = position[..., 0] * (np.pi / 2)
        return angles

    def _front(self) -> Floats:
        return self._arc()


class UDTLZ6(_Dtlz):
    description = "A front in separate patches (DTLZ7). Gaussian noise is added to every variable."

    def _nominal(self, x: Floats) -> Floats:
        position, rest = self._split(x)
        return self._patches(position, 1 + 9 * rest.mean(axis=-1, keepdims=True))

    def _patches(self, position: Floats, g: Floats | float) -> Floats:
        last = (1 + g) * self.n_obj - self._gain(position).sum(axis=-1, keepdims=True)
        return np.concatenate([position, last], axis=-1)

    @staticmethod
    def _gain(position: Floats) -> Floats:
        return position * (1 + np.sin(3 * np.pi * position))

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        deviations = (10 + np.arange(1, self.n_var + 1)) / 1000
        return self._shifted(x, deviations * rng.standard_normal((len(x), n_samples, self.n_var)))

    def _front(self) -> Floats:
        # The last objective is a sum, so a point is optimal if each coordinate is on one of these pieces.
        pieces = fronts.record_pieces(lambda t: -self._gain(t))
        if self.n_obj == 2:
            return fronts.along_curve(lambda t: self._patches(t[:, None], 1.0), pieces)
        (_, gap_start), (gap_stop, end) = pieces
        extremes = np.repeat([[0.0], [1.0]], self.n_obj - 1, axis=1)
        along = np.concatenate([extremes, fronts.cube_points(self.n_obj - 1)]) * (end - gap_stop + gap_start)
        position = np.where(along > gap_start, along + gap_stop - gap_start, along)
        return fronts.thin_evenly(self._patches(position, 1.0), len(extremes))
