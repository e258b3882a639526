"""Problems for small budgets. Most have normal noise of a tenth of each objective's range over the box."""

from collections.abc import Callable
from functools import cache, partial

import moocore
import numpy as np
from numpy.random import Generator
from scipy.stats import qmc

import probdom
from benchmarks import problems
from benchmarks.problems import Known
from probdom.arrays import Floats
from probdom.problems.fronts import thin_evenly

Shape = Callable[[Floats], Floats]


def branin_currin(x: Floats) -> Floats:
    a, b = 15 * x[:, 0] - 5, 15 * x[:, 1]
    branin = (b - 5.1 / (4 * np.pi**2) * a**2 + 5 / np.pi * a - 6) ** 2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(
        a
    )
    ratio = np.polyval([2300, 1900, 2092, 60], x[:, 0]) / np.polyval([100, 500, 4, 20], x[:, 0])
    return np.column_stack([branin + 10, -np.expm1(-0.5 / np.maximum(x[:, 1], 1e-9)) * ratio])


def fonseca(x: Floats) -> Floats:
    y, shift = 4 * x - 2, x.shape[1] ** -0.5
    return -np.expm1(-np.column_stack([((y - shift) ** 2).sum(1), ((y + shift) ** 2).sum(1)]))


def kursawe(x: Floats) -> Floats:
    y = 10 * x - 5
    pairs = -10 * np.exp(-0.2 * np.hypot(y[:, 1:], y[:, :-1]))
    return np.column_stack([pairs.sum(1), (np.abs(y) ** 0.8 + 5 * np.sin(y**3)).sum(1)])


def truss(x: Floats) -> Floats:
    """The volume and the displacement of a truss of four bars."""
    root = np.sqrt(2)
    least = np.array([1, root, root, 1])
    areas = least + x * (3 - least)
    return np.column_stack([areas @ [2, root, root, 1], (1 / areas) @ [2, 2 * root, -2 * root, 2]])


def poloni(x: Floats) -> Floats:
    def waves(y: Floats) -> Floats:
        return np.sin(y) @ [[0.5, 1.5], [1, 2]] - np.cos(y) @ [[2, 1], [1.5, 0.5]]

    y = np.pi * (2 * x - 1)
    return np.column_stack(
        [1 + ((waves(np.array([1, 2])) - waves(y)) ** 2).sum(1), ((y - [-3, -1]) ** 2).sum(1)]
    )


def _sobol(n_var: int, power: int) -> Floats:
    return qmc.Sobol(n_var, rng=0).random_base2(power)


def _front_of(values: Floats) -> Floats:
    best = moocore.filter_dominated(values)
    low, extent = best.min(axis=0), np.ptp(best, axis=0)
    return low + extent * thin_evenly((best - low) / extent, 1) if len(best) > 1000 else best


def _found(shape: Shape, n_var: int) -> Known:
    """A shape with the front that a dense sample finds, refined around its best points."""
    x, rng = _sobol(n_var, 15), np.random.default_rng(0)
    for step in np.geomspace(0.05, 0.002, 10):
        x = x[moocore.is_nondominated(shape(x))]
        x = np.vstack([x, np.clip(rng.choice(x, 5000) + rng.normal(0, step, (5000, n_var)), 0, 1)])
    return Known(shape, n_var, _front_of(shape(x)), problems.normal(0))


def _noisy(
    make: Callable[..., probdom.Problem], *arguments: object, share: float = 0.1, **keywords: object
) -> Known:
    plain = make(*arguments, **keywords)
    size = share * np.ptp(plain.nominal(_sobol(plain.n_var, 12)), axis=0)
    return Known(plain.nominal, plain.n_var, plain.pareto_front(), problems.normal(size))


class Mixed(probdom.Problem):
    """``shape(v)`` of typed variables, plus normal noise of 5% of the value's distance from 0."""

    knows_front = True

    def __init__(self, shape: Callable[[dict], Floats], **variables: object) -> None:
        def noisy(v: dict, rng: Generator) -> Floats:
            values = shape(v)
            return values * (1 + 0.05 * rng.normal(size=values.shape))

        super().__init__(noisy, variables=variables, vectorized=True)
        self._shape, space = shape, self.space
        # Stretching the sample puts some of it on the faces of the box.
        points = space.lower + (1.1 * _sobol(self.n_var, 17) - 0.05) * (space.upper - space.lower)
        self.pareto_front = _front_of(self.nominal(space.decode(points))).copy

    def nominal(self, x: Floats) -> Floats:
        return self._shape(self.space.arrays(x))


def _lookup(choices: Floats, **table: float) -> Floats:
    return np.select([choices == name for name in table], list(table.values()))


def staffing() -> Mixed:
    """Wages against a waiting time that explodes when the agents are few."""

    def shape(v: dict) -> Floats:
        speed = _lookup(v["routing"], fifo=1, skills=1.25, random=0.85)
        load = 3.2 / (v["agents"] * speed) * (1 + 0.04 * (np.log10(v["delay"]) - 2.3) ** 2)
        wages = v["agents"] * _lookup(v["routing"], fifo=1, skills=1.2, random=0.97)
        return np.column_stack([wages, load**2 / np.maximum(1 - load, 0.02)])

    routing = probdom.Categorical(["fifo", "skills", "random"])
    return Mixed(shape, agents=probdom.Integer(4, 12), routing=routing, delay=probdom.Real(1, 1e4, log=True))


def training() -> Mixed:
    """Error against time. The best step size depends on the solver."""

    def shape(v: dict) -> Floats:
        miss = np.log10(v["step"]) - _lookup(v["solver"], a=-1.2, b=-3, c=-2.2, d=-4)
        floor = _lookup(v["solver"], a=0.08, b=0.03, c=0.12, d=0.06) + _lookup(v["unit"], p=0.04, q=0, r=0.08)
        error = (
            floor + 0.08 * miss**2 + 1 / np.sqrt(v["width"] * v["depth"]) + 0.5 * (v["dropout"] - 0.2) ** 2
        )
        time = np.log2(v["width"]) * np.sqrt(v["depth"]) * _lookup(v["solver"], a=0.7, b=1.1, c=1, d=1.3)
        return np.column_stack([error, time])

    return Mixed(
        shape,
        solver=probdom.Categorical(list("abcd")),
        unit=probdom.Categorical(list("pqr")),
        step=probdom.Real(1e-5, 1, log=True),
        width=probdom.Integer(8, 256, log=True),
        depth=probdom.Integer(1, 5),
        dropout=probdom.Real(0, 0.8),
    )


def assembly() -> Mixed:
    """Five parts from five suppliers each, with costs and defects that interact between neighbours."""
    rng = np.random.default_rng(0)
    costs, clashes = rng.uniform(1, 3, (5, 5)), rng.uniform(0, 0.6, (4, 5, 5))
    defects = 3 / costs + rng.uniform(0, 1, (5, 5))

    def shape(v: dict) -> Floats:
        parts, places = np.column_stack([v[f"part{i}"] for i in range(5)]), np.arange(5)
        faults = defects[places, parts].sum(1) + clashes[places[:4], parts[:, :-1], parts[:, 1:]].sum(1)
        return np.column_stack([costs[places, parts].sum(1) + v["tests"], faults / (1 + 0.2 * v["tests"])])

    parts = {f"part{i}": probdom.Categorical(range(5)) for i in range(5)}
    return Mixed(shape, tests=probdom.Integer(0, 4), **parts)


_QUIET = problems.normal(0)
TUNED = {
    "Branin–Currin": partial(_noisy, _found, branin_currin, 2),
    "Fonseca–Fleming": partial(_noisy, _found, fonseca, 3),
    "ZDT1": partial(_noisy, probdom.get_problem, "UZDT1", n_var=4),
    "DTLZ2": partial(_noisy, probdom.get_problem, "UDTLZ2", n_obj=2, n_var=5),
    "Kursawe, rough": partial(_noisy, _found, kursawe, 3, share=0.03),
    "bowl": partial(_noisy, problems.bowl, _QUIET, 12, share=0.05),
    "curve, heavy tails": partial(problems.curve, problems.student(0.05, 2), n_var=6),
    "staffing, mixed": staffing,
    "training, mixed": training,
}
#: No default of `search` was chosen by looking at these.
HELD_OUT = {
    "truss": partial(_noisy, _found, truss, 4),
    "Poloni": partial(_noisy, _found, poloni, 2),
    "ZDT3": partial(_noisy, probdom.get_problem, "UZDT3", n_var=10, share=0.03),
    "terraces, rough": partial(_noisy, problems.terraces, _QUIET, share=0.03),
    "dome of three": partial(_noisy, problems.dome, _QUIET, 3, 10, share=0.05),
    "assembly, mixed": assembly,
}


@cache
def by_name(name: str) -> probdom.Problem:
    return (TUNED | HELD_OUT)[name]()
