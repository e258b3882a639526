"""Problems with optima inside the box, several kinds of noise, and known fronts."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from numpy.random import Generator

import probdom
from probdom.arrays import Floats
from probdom.problems.fronts import along_curve, simplex_points, thin_evenly

Noise = Callable[[Floats, Floats, Generator], Floats]


class Known(probdom.Problem):
    """``shape(x)`` on the unit cube, plus ``noise(x, shape(x), rng)``."""

    knows_front = True

    def __init__(self, shape: Callable[[Floats], Floats], n_var: int, front: Floats, noise: Noise) -> None:
        def noisy(x: Floats, rng: Generator) -> Floats:
            values = shape(x)
            return values + noise(x, values, rng)

        super().__init__(noisy, np.zeros(n_var), np.ones(n_var), vectorized=True)
        self.nominal, self.pareto_front = shape, front.copy

    def draw(self, x: Floats, n_samples: int, rng: Generator, *unused: object) -> Floats:
        return self.function(x.repeat(n_samples, axis=0), rng).reshape(len(x), n_samples, -1).swapaxes(1, 2)


def normal(size: float) -> Noise:
    return lambda x, f, rng: rng.normal(0, size, f.shape)


def student(size: float, freedom: int) -> Noise:
    return lambda x, f, rng: size * rng.standard_t(freedom, f.shape)


def uneven(x: Floats, f: Floats, rng: Generator) -> Floats:
    return (0.01 + 0.3 * x[:, :1]) * rng.normal(size=f.shape)


def skewed(x: Floats, f: Floats, rng: Generator) -> Floats:
    return 0.05 * (rng.lognormal(0, 1, f.shape) - np.exp(0.5))


def relative(x: Floats, f: Floats, rng: Generator) -> Floats:
    return 0.1 * f * rng.normal(size=f.shape)


def _inside(n: int, seed: int = 0) -> Floats:
    return np.random.default_rng(seed).uniform(0.15, 0.85, n)


def _behind(power: float, n_var: int, distance: Callable[[Floats, Floats], Floats], noise: Noise) -> Known:
    """The front (t, 1 − t^power), and both objectives behind it by ``distance(t, other variables)``."""

    def front(t: Floats) -> Floats:
        return np.column_stack([t, 1 - t**power])

    def shape(x: Floats) -> Floats:
        return front(x[:, 0]) + distance(x[:, :1], x[:, 1:])[:, None]

    return Known(shape, n_var, along_curve(front, [(0, 1)]), noise)


def bowl(noise: Noise, n_var: int = 10, power: float = 0.5) -> Known:
    best = _inside(n_var - 1, n_var)
    return _behind(power, n_var, lambda t, rest: ((rest - best) ** 2).sum(1), noise)


def curve(noise: Noise, turns: float = 0.75, n_var: int = 8) -> Known:
    """The optima wind through the box."""

    def distance(t: Floats, rest: Floats) -> Floats:
        return ((rest - 0.5 - 0.3 * np.sin(2 * np.pi * turns * t + np.arange(n_var - 1))) ** 2).sum(1)

    return _behind(0.5, n_var, distance, noise)


def valleys(noise: Noise) -> Known:
    best = _inside(5)

    def distance(t: Floats, rest: Floats) -> Floats:
        return (4 * (rest - best) ** 2 + 0.3 * (1 - np.cos(14 * np.pi * (rest - best)))).sum(1)

    return _behind(1, 6, distance, noise)


def cusp(noise: Noise) -> Known:
    best = _inside(7, 3)
    return _behind(2, 8, lambda t, rest: 0.5 * np.abs(rest - best).sum(1), noise)


def lopsided(noise: Noise) -> Known:
    """Steep on one side of each variable's optimum, and gentle on the other."""
    best = _inside(11, 5)
    return _behind(2, 12, lambda t, rest: (np.expm1(4 * (rest - best)) - 4 * (rest - best)).sum(1) / 8, noise)


def terraces(noise: Noise) -> Known:
    """Flat steps, which show no slope."""
    best = _inside(5, 7)
    return _behind(0.5, 6, lambda t, rest: 0.03 * np.floor(25 * np.abs(rest - best)).sum(1), noise)


def ridge(noise: Noise) -> Known:
    """Rosenbrock's bent valley."""

    def distance(t: Floats, rest: Floats) -> Floats:
        y = 3 * rest - 1.3
        return (10 * (y[:, 1:] - y[:, :-1] ** 2) ** 2 + (1 - y[:, :-1]) ** 2).sum(1) / 10

    return _behind(0.5, 5, distance, noise)


def anchors(noise: Noise, n_obj: int, n_var: int, stretch: float) -> Known:
    """Squared distances from a few points, in a rotated and stretched space. The optima lie between them."""
    rng = np.random.default_rng(n_obj)
    points = rng.uniform(0.15, 0.85, (n_obj, n_var))
    metric = np.linalg.qr(rng.normal(size=(n_var, n_var)))[0] * np.geomspace(1, stretch, n_var)
    metric /= np.linalg.norm((points[0] - points[1]) @ metric)

    def shape(x: Floats) -> Floats:
        return (((x[:, None] - points) @ metric) ** 2).sum(-1)

    return Known(shape, n_var, thin_evenly(shape(simplex_points(n_obj) @ points), n_obj), noise)


def dome(noise: Noise, n_obj: int, n_var: int) -> Known:
    """DTLZ2, with its optimum away from the middle of the box."""
    textbook = probdom.get_problem("UDTLZ2", n_obj=n_obj, n_var=n_var)
    best = _inside(n_var - n_obj + 1, n_obj)

    def shape(x: Floats) -> Floats:
        on_front = np.where(np.arange(n_var) < n_obj - 1, x, 0.5)
        return textbook.nominal(on_front) * (1 + 2 * ((x[:, n_obj - 1 :] - best) ** 2).sum(1, keepdims=True))

    return Known(shape, n_var, textbook.pareto_front(), noise)


def _built_in(*names: str) -> dict[str, Callable[[], probdom.Problem]]:
    return {
        f"{name}, noise {noise}": partial(probdom.get_problem, name, noise=noise)
        for name in names
        for noise in (1, 5, 20)
    }


TUNED = _built_in("UZDT1", "UZDT3", "UZDT4", "UZDT6", *(f"UDTLZ{i}" for i in range(1, 7))) | {
    "bowl, faint": partial(bowl, normal(0.002)),
    "bowl, normal": partial(bowl, normal(0.05)),
    "bowl, loud": partial(bowl, normal(0.25)),
    "bowl, Cauchy": partial(bowl, student(0.05, 1)),
    "bowl, uneven": partial(bowl, uneven),
    "curve, normal": partial(curve, normal(0.05)),
    "valleys, normal": partial(valleys, normal(0.05)),
    "cusp, skewed": partial(cusp, skewed),
    "two anchors, normal": partial(anchors, normal(0.05), 2, 10, 5),
    "dome, heavy tails": partial(dome, student(0.05, 3), 3, 10),
}
#: No default of `search` was chosen by looking at these.
HELD_OUT = _built_in("UZDT2") | {
    "lopsided, normal": partial(lopsided, normal(0.1)),
    "terraces, heavy tails": partial(terraces, student(0.03, 3)),
    "ridge, normal": partial(ridge, normal(0.03)),
    "winding curve, heavy tails": partial(curve, student(0.02, 2), 1.5, 6),
    "wide bowl, uneven": partial(bowl, uneven, 25, 2),
    "three anchors, relative": partial(anchors, relative, 3, 6, 2),
    "dome of five, normal": partial(dome, normal(0.05), 5, 10),
}


@cache
def by_name(name: str) -> probdom.Problem:
    return (TUNED | HELD_OUT)[name]()
