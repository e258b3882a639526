"""Pr(A > B) inside each group, and its mean over the groups."""

import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from probdom.arrays import Floats, Ints
from probdom.interval import bounds, p_values


class Averages(NamedTuple):
    """Estimates of Pr(A > B): how many groups or measurements each rests on, its value, and its variance."""

    size: Floats
    mean: Floats
    variance: Floats

    def bounds(self, confidence: float) -> tuple[Floats, Floats]:
        """The intervals. With groups, they are for the mean over all groups of this kind.

        A group counts as one observation, however many measurements it has. The spread between the groups
        includes the noise inside them, so the interval also holds for these very groups.
        """
        p, size = np.where(self.size > 0, self.mean, 0.5), np.maximum(self.size, 1)
        low, high = bounds(p, self.variance, size, confidence)
        return np.where(self.size > 0, low, 0), np.where(self.size > 0, high, 1)

    def p_values(self) -> Floats:
        """The test of Pr(A > B) = ½ that agrees with `bounds`. NaN where there is no estimate."""
        p = p_values(np.where(self.size > 0, self.mean, 0.5), self.variance, np.maximum(self.size, 1))
        return np.where(self.size > 0, p, np.nan)


class Batch(NamedTuple):
    """Groups with the same alternatives and sizes. ``samples[i]`` is ``[group, measurement]``."""

    alternatives: Ints
    samples: list[Floats]


class Groups:
    """One objective's measurements, in cells: those of one alternative in one group."""

    def __init__(self, samples: list[Floats], groups: list[Ints]) -> None:
        self._k = len(samples)
        self._values, group = np.concatenate(samples), np.concatenate(groups)
        alternative = np.arange(self._k).repeat([len(own) for own in samples])
        self.n_groups = int(group.max()) + 1
        cells, self._cell, self.sizes = np.unique(
            group * self._k + alternative, return_inverse=True, return_counts=True
        )
        #: Of each cell.
        self.group, self.alternative = np.divmod(cells, self._k)
        # In the order of group and value, a running count of one alternative says how many each value beats.
        order = self._values.argsort()
        order = order[group[order].astype(np.min_scalar_type(self.n_groups)).argsort(kind="stable")]
        new_group = np.append(True, np.diff(group[order]) != 0)
        new_value = new_group | np.append(True, self._values[order][1:] != self._values[order][:-1])
        ties, tie = np.append(np.flatnonzero(new_value), len(order)), new_value.cumsum() - 1
        self._tied = ties[tie], ties[tie + 1]
        self._group_start = np.flatnonzero(new_group)[new_group.cumsum() - 1]
        self._sorted = alternative[order], self._cell[order]
        self._last: tuple[int, Floats] | None = None

    def against(self, j: int) -> Floats:
        """For each cell, Pr(it > alternative j in the same group). NaN where the group lacks j."""
        if (last := self._last) and last[0] == j:
            return last[1]
        alternative, cell = self._sorted
        running = np.append(0, (alternative == j).cumsum())
        beaten = (running[self._tied[0]] + running[self._tied[1]]) / 2 - running[self._group_start]
        shares = np.bincount(cell, beaten) / (self.sizes * self._sizes_of(j)[self.group])
        self._last = j, shares
        return shares

    def pair(self, i: int, j: int) -> tuple[Ints, Floats]:
        """The groups that have both i and j, and Pr(i > j) in each."""
        shares = self.against(j)
        own = (self.alternative == i) & ~np.isnan(shares)
        return self.group[own], shares[own]

    @property
    def averages(self) -> Averages:
        """``[i, j]``: Pr(i > j), averaged over the groups that have both."""
        return Averages(*self._all_pairs[:3])

    @property
    def unanimity(self) -> Floats:
        """``[i, j]``: if every group leans the same way, how likely chance is to lean so far. Else 1.

        This is van Elteren's stratified rank test. It speaks of these very groups and of no others.
        """
        return self._all_pairs[3]

    @cached_property
    def _all_pairs(self) -> Floats:
        columns = []
        for j in range(self._k):
            shared = ~np.isnan(self.against(j))
            alternative, shares = self.alternative[shared], self.against(j)[shared]
            n, m = self.sizes[shared], self._sizes_of(j)[self.group[shared]]
            count = np.bincount(alternative, minlength=self._k)
            divisor = np.where(count > 0, count, np.nan)
            mean = np.bincount(alternative, shares, self._k) / divisor
            squares = np.bincount(alternative, (shares - mean[alternative]) ** 2, self._k)
            by_chance = np.sqrt(np.bincount(alternative, (n + m + 1) / (12 * n * m), self._k)) / divisor
            agree = np.abs(np.bincount(alternative, np.sign(shares - 0.5), self._k)) == divisor
            unanimity = np.where(agree, 2 * special.ndtr(-np.abs(mean - 0.5) / by_chance), 1)
            columns.append((count, mean, squares / np.maximum(count * (count - 1), 1), unanimity))
        return np.array(columns).transpose(1, 2, 0)

    def _sizes_of(self, j: int) -> Floats:
        sizes = np.full(self.n_groups, np.nan)
        sizes[self.group[self.alternative == j]] = self.sizes[self.alternative == j]
        return sizes

    def batches(self) -> Iterator[Batch]:
        """All groups, in batches that an operator can take at once."""
        values, offsets = self._values[self._cell.argsort(kind="stable")], self.sizes.cumsum() - self.sizes
        edges = np.flatnonzero(np.diff(self.group, prepend=-1, append=-1)).tolist()
        shapes = np.column_stack([self.alternative, self.sizes])
        first_cells: dict[bytes, list[int]] = {}
        for start, stop in itertools.pairwise(edges):
            first_cells.setdefault(shapes[start:stop].tobytes(), []).append(start)
        for shape, starts in first_cells.items():
            alternatives, sizes = np.frombuffer(shape, shapes.dtype).reshape(-1, 2).T
            cells = np.add.outer(np.arange(len(sizes)), starts)
            samples = [values[offsets[own, None] + np.arange(n)] for own, n in zip(cells, sizes, strict=True)]
            yield Batch(alternatives, samples)

    def cell(self, i: int, group: int) -> Floats:
        """One alternative's values in one group."""
        return self._values[self._cell == ((self.alternative == i) & (self.group == group)).argmax()]

    @cached_property
    def centers(self) -> Floats:
        """For each group, the mean of its cells' means. Infinite ones are left out."""
        means = np.bincount(self._cell, self._values) / self.sizes
        group, means = self.group[np.isfinite(means)], means[np.isfinite(means)]
        return np.bincount(group, means, self.n_groups) / np.maximum(
            np.bincount(group, None, self.n_groups), 1
        )

    def cell_means(self) -> list[Floats]:
        """Each alternative's mean in each of its groups."""
        means = np.bincount(self._cell, self._values) / self.sizes
        order = self.alternative.argsort(kind="stable")
        return np.split(means[order], np.bincount(self.alternative).cumsum()[:-1])
