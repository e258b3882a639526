"""New designs from the leading ones."""

import numpy as np
from numpy.random import Generator

from probdom.arrays import Floats
from probdom.problems.problem import Problem

MIX = (0.35, 0.3, 0.25, 0.1)
STEPS = (0.4, 0.35, 0.25)
NEAR = 0.6
ENDS = 0.1
NEIGHBORS = 6


def breed(
    problem: Problem, parents: Floats, points: Floats, others: Floats, count: int, rng: Generator
) -> Floats:
    """``points`` are the parents' scaled objectives, and ``others`` are any designs seen lately."""
    (n_parents, n_var), rows = parents.shape, np.arange(count)
    neighbors = ((points[:, None] - points) ** 2).sum(axis=-1).argsort(axis=1)
    own = np.where(
        rng.random(count) < ENDS,
        rng.choice(points.argmin(axis=0), count),
        rng.integers(n_parents, size=count),
    )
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
    x = np.choose(kind, [crossed, first, shifted, averaged])
    variable = rng.choice(
        np.flatnonzero((problem.upper > problem.lower) | (problem.upper == problem.lower).all()), count
    )
    # Designs in two valleys differ by just the step that leads from one valley floor to another.
    leap = others[rng.integers(len(others), size=(2, count)), variable]
    step = rng.normal(size=count) * (problem.upper - problem.lower)[variable]
    steps = np.choose(
        rng.choice(3, count, p=STEPS),
        [0.2 * step, 10 ** rng.uniform(-3.5, -1, count) * step, leap[0] - leap[1]],
    )
    x[rows, variable] += steps * ((kind[:, 0] == 1) | (rng.random(count) < 0.5))
    return np.clip(x, problem.lower, problem.upper)
