"""Pr(A > B) inside each group, and its mean over the groups."""

import itertools
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.interval import bounds


class Averages(NamedTuple):
    """Over the groups that two alternatives share: how many they are, their mean Pr, and its variance."""

    size: Floats
    mean: Floats
    variance: Floats

    def bounds(self, confidence: float) -> tuple[Floats, Floats]:
        """An interval for the mean over all groups of this kind, of which these are a sample.

        A group counts as one observation, however many measurements it has. The spread between the groups
        includes the noise inside them, so the interval also holds for these very groups.
        """
        p, size = np.where(self.size > 0, self.mean, 0.5), np.maximum(self.size, 1)
        low, high = bounds(p, self.variance, size, confidence)
        return np.where(self.size > 0, low, 0), np.where(self.size > 0, high, 1)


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
        theirs = np.full(self.n_groups, np.nan)
        theirs[self.group[self.alternative == j]] = self.sizes[self.alternative == j]
        shares = np.bincount(cell, beaten) / (self.sizes * theirs[self.group])
        self._last = j, shares
        return shares

    def pair(self, i: int, j: int) -> tuple[Ints, Floats]:
        """The groups that have both i and j, and Pr(i > j) in each."""
        shares = self.against(j)
        own = (self.alternative == i) & ~np.isnan(shares)
        return self.group[own], shares[own]

    def averages(self, others: Sequence[int]) -> Averages:
        """``[i, place]``: alternative i against each of the ``others``."""
        columns = []
        for j in others:
            shares = self.against(j)
            alternative, shares = self.alternative[~np.isnan(shares)], shares[~np.isnan(shares)]
            count = np.bincount(alternative, minlength=self._k)
            mean = np.bincount(alternative, shares, self._k) / np.where(count > 0, count, np.nan)
            squares = np.bincount(alternative, (shares - mean[alternative]) ** 2, self._k)
            columns.append((count, mean, squares / np.maximum(count * (count - 1), 1)))
        return Averages(*np.array(columns).transpose(1, 2, 0))

    def mean_of(self, compare_all: Callable[[Ints, list[Floats]], Floats]) -> Floats:
        """The mean over the groups of a matrix that is computed from a group's alternatives and samples."""
        samples = np.split(self._values[self._cell.argsort(kind="stable")], self.sizes.cumsum()[:-1])
        total, count = np.zeros((2, self._k, self._k))
        starts = np.flatnonzero(np.diff(self.group, prepend=-1, append=-1))
        for start, stop in itertools.pairwise(starts):
            present = self.alternative[start:stop]
            total[np.ix_(present, present)] += compare_all(present, samples[start:stop])
            count[np.ix_(present, present)] += 1
        return total / np.where(count > 0, count, np.nan)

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
