"""New designs from the leading ones."""

import numpy as np
from numpy.random import Generator

from probdom.arrays import Bools, Floats, Ints
from probdom.problems.space import Space

# The shares below were tuned on the benchmark at 25,000 evaluations.
#: The shares of children that are crossed, copied, shifted by a difference, averaged, and shaken.
_KINDS = (0.3, 0.3, 0.2, 0.1, 0.1)
_COPIED = 1
#: The shares of steps in one variable that are wide, fine, and leaps.
_STEPS = (0.35, 0.3, 0.35)
#: The shares of parents chosen by merit, and from the front's ends. The rest are chosen evenly.
_BY_MERIT, _FROM_ENDS = 0.5, 0.1
#: This share of the mates come from so many nearest neighbors on the front, and the rest from anywhere.
_AMONG_NEIGHBORS, _NEIGHBORS = 0.6, 6
#: How many earlier parents are remembered, as a source of leaps.
_PAST_PARENTS = 400


class Breeder:
    """Makes children in several ways at once, since no one way suits every problem."""

    def __init__(self, space: Space, rng: Generator) -> None:
        self._space, self._rng, self._spans = space, rng, space.upper - space.lower
        self._free = np.flatnonzero((space.counts > 1) | (space.counts == 1).all())
        #: Between the values of these variables there is nothing to interpolate.
        self._unordered = space.categorical | (space.counts == 2)
        self._past = np.zeros((0, len(self._spans)))

    def breed(self, parents: Floats, objectives: Floats, merits: Floats, count: int, least: int) -> Floats:
        """From ``least`` to ``count`` children of parents with these scaled objectives and merits."""
        rng = self._rng
        self._past = np.concatenate([self._past, rng.choice(parents, 2)])[-_PAST_PARENTS:]
        first, *mates = parents[self._pick_families(objectives, merits, count)]
        kind = rng.choice(len(_KINDS), (count, 1), p=_KINDS)
        crossed = np.where(rng.random(first.shape) < 0.5, first, mates[0])
        blurred = crossed + 0.07 * rng.standard_t(3, first.shape) * (first - mates[0])
        shifted = first + rng.uniform(0.2, 1, (count, 1)) * (mates[1] - mates[2])
        shaken = first + 10 ** rng.uniform(-3, -0.7, (count, 1)) * rng.normal(size=first.shape) * self._spans
        x = np.choose(kind, [blurred, first, shifted, (first + sum(mates)) / 5, shaken])
        variable, stepping = (
            rng.choice(self._free, count),
            (kind[:, 0] == _COPIED) | (rng.random(count) < 0.5),
        )
        x[np.arange(count), variable] += stepping * self._steps(first, variable) * self._spans[variable]
        if self._space.discrete.any():
            x = self._mutate_discrete(np.where(self._unordered, np.where(kind % 2, first, crossed), x))
        x = self._space.snap(x)
        # Copies of a parent or of a sibling go last, and are used only if nothing else is there.
        is_copy = _is_repeated(np.concatenate([parents, x]))[len(parents) :]
        return x[np.argsort(is_copy, kind="stable")[: max(least, np.count_nonzero(~is_copy))]]

    def _mutate_discrete(self, points: Floats) -> Floats:
        """Change about one discrete variable of each point: to any other choice, or to the next integer."""
        space, rng = self._space, self._rng
        points, ends = space.snap(points), space.snap(np.array([space.lower, space.upper]))
        changing = rng.random(points.shape) < rng.choice([1, 1, 3], (len(points), 1)) / max(
            len(self._free), 3
        )
        stepped = space.decode(points) + rng.choice([-1, 1], points.shape)
        neighbors = space.encode(np.clip(stepped, *space.decode(ends)))
        # A choice is a position from 0 on. For a variable with two values, the other one is its mirror image.
        counts = np.where(space.categorical, space.counts, 2)
        shifted = (points + 1 + np.floor(rng.random(points.shape) * (counts - 1))) % counts
        others = np.where(space.categorical, shifted, ends.sum(axis=0) - points)
        return np.where(changing & space.discrete, np.where(self._unordered, others, neighbors), points)

    def _pick_families(self, objectives: Floats, merits: Floats, count: int) -> Ints:
        """``[5, child]``: a parent and its four mates."""
        rng, size = self._rng, len(objectives)
        chances = (1 - _BY_MERIT - _FROM_ENDS) / size + _BY_MERIT * merits / merits.sum()
        np.add.at(chances, objectives.argmin(axis=0), _FROM_ENDS / objectives.shape[1])
        first = rng.choice(size, count, p=chances)
        by_distance = ((objectives[:, None] - objectives) ** 2).sum(axis=-1).argsort(axis=1, kind="stable")
        choices = np.where(rng.random(count) < _AMONG_NEIGHBORS, min(_NEIGHBORS, size), size)
        return np.vstack([first, by_distance[first, (rng.random((4, count)) * choices).astype(int)]])

    def _steps(self, x: Floats, variable: Ints) -> Floats:
        """A step for each design's ``variable``, as a share of its range."""
        rng, rows, tries = self._rng, np.arange(len(x)), (4, len(x))
        # A leap repeats the distance between a parent and an earlier parent. If the two lie in different
        # valleys, that is just the step that leads from one valley floor to another.
        source = np.where(rng.random(tries) < 0.5, variable, rng.choice(self._free, tries))
        leaps = x[rows, source] - self._past[rng.integers(len(self._past), size=tries), source]
        leaps /= np.maximum(self._spans[source], 1e-300)
        leap = leaps[(np.abs(leaps) > 0.01).argmax(axis=0), rows] * rng.choice([-1, 1], len(x))
        normal = rng.normal(size=len(x))
        fine = 10 ** rng.uniform(-3.5, -1, len(x)) * normal
        return np.choose(rng.choice(len(_STEPS), len(x), p=_STEPS), [0.2 * normal, fine, leap])


def _is_repeated(rows: Floats) -> Bools:
    """Whether each row equals an earlier row."""
    rows = np.ascontiguousarray(rows)
    repeated = np.ones(len(rows), bool)
    repeated[np.unique(rows.view(f"V{rows.strides[0]}"), return_index=True)[1]] = False
    return repeated
