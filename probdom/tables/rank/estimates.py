"""Pr(A > B) for measured alternatives, and its interval: all that does not depend on the threshold."""

import itertools
import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints, sample_means
from probdom.errors import InputError
from probdom.interval import all_estimates_and_variances, estimate_and_variance, holm
from probdom.operators import Empirical, Operator, Pairwise
from probdom.operators.registry import get_operator
from probdom.tables.interpret.dataset import Dataset, labels_of
from probdom.tables.names import quoted
from probdom.tables.rank.groups import Averages, Groups

CONFIDENCE = 0.95
# The variances of all pairs cost a pass over the table for each alternative. Beyond this many rows in all
# passes, about half a second, the tests assume the largest variance that the sizes allow.
_MOST_WORK = 30_000_000
_GROWTH = np.geomspace(1, 10_000, 400)


class PairEstimate(NamedTuple):
    """The empirical Pr(a > b) on one objective. It rests on ``size`` measurements of each, or groups."""

    a: int
    b: int
    objective: int
    estimate: float
    variance: float
    size: int

    @property
    def interval(self) -> tuple[float, float]:
        """The lower and upper bound."""
        low, high = self._bounds(np.array([self.size]))
        return float(low[0]), float(high[0])

    def shortfall(self, threshold: float) -> float:
        """How much ``size`` must grow for a verdict, if estimate and spread stay. 0 if there is one."""

        def settles(sizes: Floats) -> Bools:
            low, high = self._bounds(sizes)
            return (low > threshold) | (high < 1 - threshold) | ((1 - threshold <= low) & (high <= threshold))

        if not self.size or settles(np.array([self.size]))[0]:
            return 0
        sizes = np.unique(np.ceil(self.size * _GROWTH))
        return float(sizes[settled.argmax()] - self.size) if (settled := settles(sizes)).any() else math.inf

    def _bounds(self, sizes: Floats) -> tuple[Floats, Floats]:
        variances = self.variance * self.size / np.maximum(sizes, 1)
        return Averages(sizes, np.full(len(sizes), self.estimate), variances).bounds(CONFIDENCE)


class Estimates:
    """A dataset under an operator. With groups, each Pr is the mean of those inside the groups."""

    def __init__(self, dataset: Dataset, operator: str | Operator) -> None:
        self.dataset, self.operator = dataset, get_operator(operator)
        self.names, codes = _as_text(dataset.alternatives), dataset.group_codes
        self.samples = [dataset.samples(k) for k in range(len(dataset.objectives))]
        #: One for each objective, if there are groups. A single group is as good as none.
        self.groups = [
            Groups(own, dataset.beside(k, codes)) for k, own in enumerate(self.samples) if codes.any()
        ]
        #: For each objective, the empirical estimates of all pairs.
        self.averages = [own.averages for own in self.groups] or [_pooled(own) for own in self.samples]
        if len(self.names) > 1 and not any(np.triu(own.size, 1).any() for own in self.averages):
            raise InputError(
                f"no group of {quoted(dataset.roles.within or ())} holds two alternatives, so nothing can be "
                "compared. Group by a column whose labels the alternatives share"
            )
        #: ``[objective, i, j]``: the p-value of Pr(i > j) = ½, corrected over all pairs and objectives.
        self.p_holm = _corrected(np.array([own.p_values() for own in self.averages]))
        self.n_tests = int(np.triu(~np.isnan(self.p_holm), 1).sum())
        self._probabilities: dict[int, Floats] = {}
        self._pairs: dict[tuple[int, int, int, int | None], PairEstimate] = {}

    @cached_property
    def group_names(self) -> list[str]:
        """What each group is called."""
        found = self.dataset
        return _as_text(labels_of(found.sheet, found.roles.within or (), found.group_codes))

    def means(self, objective: int) -> list[float]:
        """Each alternative's mean."""
        samples = self.groups[objective].cell_means() if self.groups else self.samples[objective]
        return [float(sample_means(own, self.dataset.maximize[objective])) for own in samples]

    def probabilities(self, objective: int) -> Floats:
        """``[i, j]`` = Pr(i > j): the operator's, or else the empirical one. NaN without a shared group."""
        operator = self.operator
        if not operator.gives_probability or operator == Empirical():
            return self.averages[objective].mean
        if objective not in self._probabilities:
            self._probabilities[objective] = self._apply(objective, operator.compare, operator.compare_all)
        return self._probabilities[objective]

    def wins(self, objective: int) -> Floats:
        """``[i, j]`` = the share of comparisons in which i is better than j, a tie counting one half."""
        mean = self.averages[objective].mean
        return mean if self.dataset.maximize[objective] else 1 - mean

    def estimate(self, a: int, b: int, objective: int, group: int | None = None) -> PairEstimate:
        """Two alternatives on one objective: overall, or in one group."""
        if group is None and np.isfinite(self.averages[objective].variance[a, b]):
            count, mean, variance = (float(own[a, b]) for own in self.averages[objective])
            return PairEstimate(a, b, objective, mean, variance, int(count))
        if (key := (a, b, objective, group)) not in self._pairs:
            own = [
                self.samples[objective][i] if group is None else self.groups[objective].cell(i, group)
                for i in (a, b)
            ]
            moments = estimate_and_variance(*map(np.sort, own))
            self._pairs[key] = PairEstimate(a, b, objective, *moments, min(map(len, own)))
        return self._pairs[key]

    def pairs(self) -> pd.DataFrame:
        """Each pair once for each objective: a, b, objective, prob_greater, low, high and p_holm."""
        a, b = np.triu_indices(len(self.names), 1)
        names, parts = np.array(self.names, dtype=object), []
        for k, (objective, averages) in enumerate(zip(self.dataset.objectives, self.averages, strict=True)):
            if np.isinf(averages.variance).any():
                averages = averages._replace(variance=all_estimates_and_variances(self.samples[k])[1])
            low, high = averages.bounds(CONFIDENCE)
            matrices = {
                "prob_greater": self.probabilities(k),
                "low": low,
                "high": high,
                "p_holm": self.p_holm[k],
            }
            matrices |= {"groups": averages.size.astype(int)} if self.groups else {}
            numbers = {name: matrix[a, b] for name, matrix in matrices.items()}
            parts.append(pd.DataFrame({"a": names[a], "b": names[b], "objective": str(objective), **numbers}))
        return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)

    def _apply(
        self, objective: int, to_pair: Callable[[Floats, Floats], Any], to_all: Callable[[list[Floats]], Any]
    ) -> Floats:
        """A matrix from the operator's summaries; with groups, its mean over those that have each pair."""
        k = len(self.names)
        if not self.groups:
            return to_all(self._summaries(objective, np.arange(k), self.samples[objective]))
        total = np.zeros((k, k))
        for present, samples in self.groups[objective].batches():
            # Loop over whichever are fewer: the groups of the batch, or its pairs.
            if len(samples[0]) > len(present) ** 2:
                summaries = self._summaries(objective, present, samples)
                for (i, a), (j, b) in itertools.product(zip(present, summaries, strict=True), repeat=2):
                    total[i, j] += to_pair(a, b).sum()
                continue
            for group in zip(*samples, strict=True):
                total[np.ix_(present, present)] += to_all(self._summaries(objective, present, list(group)))
        count = self.averages[objective].size
        return total / np.where(count > 0, count, np.nan)

    def _summaries(self, objective: int, present: Ints, samples: list[Floats]) -> list[Floats]:
        column, sizes = self.dataset.objectives[objective], {own.shape[-1] for own in samples}
        is_single = self.groups and sizes == {1}
        if isinstance(self.operator, Pairwise) and (len(sizes) > 1 or (not is_single and self._has_gaps)):
            raise InputError(
                f"operator pairwise needs the same number of {column!r} values for every alternative, "
                "without gaps. Choose the operator empirical"
            )
        pairs = zip(present.tolist(), samples, strict=True)
        return [self.operator.summarize(own, f"{column!r} of {self.names[i]!r}") for i, own in pairs]

    @cached_property
    def _has_gaps(self) -> bool:
        """Whether a skipped cell has put the alternatives' rows out of step."""
        found = self.dataset
        if not found.roles.by:
            return any(not np.array_equal(own, found.places[0]) for own in found.places)
        return sum(map(len, found.rows)) < len(found.sheet.rows) or any(np.isnan(r).any() for r in found.rows)


def _pooled(samples: list[Floats]) -> Averages:
    sizes = np.array([len(own) for own in samples], float)
    smaller = np.minimum.outer(sizes, sizes)
    if sizes.sum() * len(sizes) <= _MOST_WORK:
        return Averages(smaller, *all_estimates_and_variances(samples))
    return Averages(smaller, Empirical().compare_all(samples), np.full(smaller.shape, np.inf))


def _corrected(p_values: Floats) -> Floats:
    """Holm's correction of ``[objective, i, j]``, in which each pair counts once."""
    tested, corrected = np.triu(~np.isnan(p_values), 1), np.full(p_values.shape, np.nan)
    corrected[tested] = holm(p_values[tested])
    return np.fmin(corrected, corrected.swapaxes(1, 2))


def _as_text(labels: pd.Index) -> list[str]:
    """The parts of a combination of labels stand side by side."""
    if not isinstance(labels, pd.MultiIndex):
        return [str(label) for label in labels]
    spaced = any(" " in str(part) for level in labels.levels for part in level)
    return [(" / " if spaced else " ").join(map(str, parts)) for parts in labels]
