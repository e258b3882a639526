"""New designs from the leading ones."""

import numpy as np
from numpy.random import Generator

from probdom.arrays import Floats, Ints
from probdom.problems.problem import Problem

#: The shares of children that are crossed, copied, shifted by a difference, averaged, and shaken.
_KINDS = (0.3, 0.3, 0.2, 0.1, 0.1)
_COPIED = 1
#: The shares of steps in one variable that are wide, fine, and leaps.
_STEPS = (0.35, 0.3, 0.35)
#: The shares of parents chosen by merit, and from the front's ends. The rest are chosen evenly.
_BY_MERIT, _FROM_ENDS = 0.5, 0.1
_NEIGHBORS, _AMONG_NEIGHBORS = 6, 0.6
_PAST_LEADERS = 400


class Breeder:
    """Makes children in several ways at once, since no one way suits every problem."""

    def __init__(self, problem: Problem, rng: Generator) -> None:
        self.problem, self.rng, self._spans = problem, rng, problem.upper - problem.lower
        self._free = np.flatnonzero((self._spans > 0) | ~self._spans.any())
        self._past = np.zeros((0, problem.n_var))

    def breed(self, parents: Floats, points: Floats, merits: Floats, count: int, least: int) -> Floats:
        """From ``least`` to ``count`` children. ``points`` are the parents' scaled objectives."""
        rng = self.rng
        self._past = np.concatenate([self._past, rng.choice(parents, 2)])[-_PAST_LEADERS:]
        first, *mates = parents[self._families(points, merits, count)]
        kind = rng.choice(len(_KINDS), (count, 1), p=_KINDS)
        crossed = np.where(rng.random(first.shape) < 0.5, first, mates[0])
        if self.problem.binary:
            x = np.where(kind % 2, first, crossed)
            x = np.where(rng.random(x.shape) < rng.choice([1, 1, 3], (count, 1)) / x.shape[1], 1 - x, x)
        else:
            crossed += 0.07 * rng.standard_t(3, first.shape) * (first - mates[0])
            shifted = first + rng.uniform(0.2, 1, (count, 1)) * (mates[1] - mates[2])
            shaken = (
                first + 10 ** rng.uniform(-3, -0.7, (count, 1)) * rng.normal(size=first.shape) * self._spans
            )
            x = np.choose(kind, [crossed, first, shifted, (first + sum(mates)) / 5, shaken])
            variable, stepping = (
                rng.choice(self._free, count),
                (kind[:, 0] == _COPIED) | (rng.random(count) < 0.5),
            )
            x[np.arange(count), variable] += stepping * self._steps(first, variable) * self._spans[variable]
            x = np.clip(x, self.problem.lower, self.problem.upper)
        # Copies of a parent or of a sibling go last, and are used only if nothing else is there.
        both = np.concatenate([parents, x])
        copy = np.ones(len(both), bool)
        copy[np.unique(both.view(f"V{both.strides[0]}"), return_index=True)[1]] = False
        copy = copy[len(parents) :]
        return x[np.argsort(copy, kind="stable")[: max(least, np.count_nonzero(~copy))]]

    def _families(self, points: Floats, merits: Floats, count: int) -> Ints:
        """``[5, child]``: a parent and its four mates."""
        rng, size = self.rng, len(points)
        chances = (1 - _BY_MERIT - _FROM_ENDS) / size + _BY_MERIT * merits / merits.sum()
        np.add.at(chances, points.argmin(axis=0), _FROM_ENDS / points.shape[1])
        first = rng.choice(size, count, p=chances)
        by_distance = ((points[:, None] - points) ** 2).sum(axis=-1).argsort(axis=1, kind="stable")
        reach = np.where(rng.random(count) < _AMONG_NEIGHBORS, min(_NEIGHBORS, size), size)
        return np.vstack([first, by_distance[first, (rng.random((4, count)) * reach).astype(int)]])

    def _steps(self, x: Floats, variable: Ints) -> Floats:
        """A step for each design's ``variable``, as a share of its range."""
        rng, rows, tries = self.rng, np.arange(len(x)), (4, len(x))
        # Leaders from two valleys differ by just the step that leads from one valley floor to another.
        source = np.where(rng.random(tries) < 0.5, variable, rng.choice(self._free, tries))
        leaps = x[rows, source] - self._past[rng.integers(len(self._past), size=tries), source]
        leaps /= np.maximum(self._spans[source], 1e-300)
        leap = leaps[(np.abs(leaps) > 0.01).argmax(axis=0), rows] * rng.choice([-1, 1], len(x))
        normal = rng.normal(size=len(x))
        fine = 10 ** rng.uniform(-3.5, -1, len(x)) * normal
        return np.choose(rng.choice(len(_STEPS), len(x), p=_STEPS), [0.2 * normal, fine, leap])
