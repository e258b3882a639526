"""New designs from the leading ones."""

import numpy as np
from numpy.random import Generator

from probdom.arrays import Floats
from probdom.problems.problem import Problem

MIX = (0.3, 0.3, 0.2, 0.1, 0.1)
STEPS = (0.35, 0.3, 0.35)
NEAR = 0.6
ENDS = 0.1
SAME = 0.5
SMALL = (-3.5, -1)
SHAKE = (-3, -0.7)
MERIT = 0.5
NEIGHBORS = 6


def breed(
    problem: Problem,
    parents: Floats,
    points: Floats,
    merits: Floats,
    others: Floats,
    count: int,
    rng: Generator,
) -> Floats:
    """``points`` are the parents' scaled objectives, and ``others`` are any designs seen lately."""
    (n_parents, n_var), rows = parents.shape, np.arange(count)
    neighbors = ((points[:, None] - points) ** 2).sum(axis=-1).argsort(axis=1)
    chances = (1 - MERIT - ENDS) / n_parents + MERIT * merits / merits.sum()
    np.add.at(chances, points.argmin(axis=0), ENDS / points.shape[1])
    own = chances.cumsum().searchsorted(rng.random(count)).clip(max=n_parents - 1)
    reach = np.where(rng.random(count) < NEAR, min(NEIGHBORS, n_parents), n_parents)
    first = parents[own]
    mates = parents[neighbors[own, (rng.random((4, count)) * reach).astype(int)]]
    kind = rng.choice(len(MIX), count, p=MIX)[:, None]
    crossed = np.where(rng.random(first.shape) < 0.5, first, mates[0])
    if problem.binary:
        x = np.where(kind % 2, first, crossed)
        return np.where(rng.random(x.shape) < rng.choice([1.0, 1.0, 3.0], (count, 1)) / n_var, 1 - x, x)
    spread = rng.standard_t(3, first.shape) * 0.07
    crossed += spread * (first - mates[0])
    shifted = first + rng.uniform(0.2, 1, (count, 1)) * (mates[1] - mates[2])
    averaged = (first + mates.sum(axis=0)) / 5
    shaken = first + 10 ** rng.uniform(*SHAKE, (count, 1)) * rng.normal(size=first.shape) * (
        problem.upper - problem.lower
    )
    x = np.choose(kind, [crossed, first, shifted, averaged, shaken])
    variable = rng.choice(
        np.flatnonzero((problem.upper > problem.lower) | (problem.upper == problem.lower).all()), count
    )
    spans = problem.upper - problem.lower
    # Leaders from two valleys differ by just the step that leads from one valley floor to another.
    source = np.where(rng.random((4, count)) < SAME, variable, rng.integers(n_var, size=(4, count)))
    leaps = (first[rows, source] - others[rng.integers(len(others), size=(4, count)), source]) / np.maximum(
        spans[source], 1e-300
    )
    leap = leaps[(np.abs(leaps) > 0.01).argmax(axis=0), rows] * rng.choice([-1, 1], count)
    step = rng.normal(size=count)
    steps = spans[variable] * np.choose(
        rng.choice(3, count, p=STEPS), [0.2 * step, 10 ** rng.uniform(*SMALL, count) * step, leap]
    )
    x[rows, variable] += steps * ((kind[:, 0] == 1) | (rng.random(count) < 0.5))
    return np.clip(x, problem.lower, problem.upper)
