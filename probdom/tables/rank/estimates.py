"""Pr(A > B) for measured alternatives, and its interval: all that does not depend on the threshold."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints, sample_means
from probdom.errors import InputError
from probdom.interval import all_intervals, estimate_and_variance
from probdom.operators import Empirical, Operator, Pairwise
from probdom.operators.registry import get_operator
from probdom.tables.interpret.dataset import Dataset, labels_of, names_of
from probdom.tables.names import quoted
from probdom.tables.rank.groups import Averages, Groups

CONFIDENCE = 0.95
_GROWTH = np.geomspace(1, 10_000, 400)


class Comparison(NamedTuple):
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
    """Measurements under an operator. With groups, each Pr is the mean of those inside the groups."""

    def __init__(self, measurements: Dataset, operator: str | Operator) -> None:
        self.measurements, self.operator = measurements, get_operator(operator)
        self.names, within = names_of(measurements.alternatives), measurements.design.within or ()
        self.samples = [measurements.samples(k) for k in range(len(measurements.objectives))]
        #: The group of each row of the sheet. A single group is as good as none.
        self.group_codes = codes = measurements.sheet.combinations(within)
        #: One for each objective, if there are groups.
        self.groups = [
            Groups(own, measurements.beside(k, codes)) for k, own in enumerate(self.samples) if codes.any()
        ]
        self._averages = [own.averages(range(len(self.names))) for own in self.groups]
        self._probabilities: dict[tuple[int, bool], Floats] = {}
        self._pairs: dict[tuple[int, int, int, int | None], Comparison] = {}
        shared = [np.triu(own.size, 1).any() for own in self._averages]
        if self.groups and len(self.names) > 1 and not any(shared):
            raise InputError(
                f"no group of {quoted(within)} holds two alternatives, so nothing can be compared"
            )

    @cached_property
    def group_names(self) -> list[str]:
        """What each group is called."""
        found = self.measurements
        return names_of(labels_of(found.sheet, found.design.within or (), self.group_codes))

    def means(self, objective: int) -> list[float]:
        """Each alternative's mean."""
        samples = self.groups[objective].cell_means() if self.groups else self.samples[objective]
        return [float(sample_means(own, self.measurements.maximize[objective])) for own in samples]

    def empirical(self, objective: int) -> Floats:
        """``[i, j]`` = the empirical Pr(i > j). NaN for two that share no group."""
        return self._averages[objective].mean if self.groups else self._compared(objective, Empirical())

    def probabilities(self, objective: int) -> Floats:
        """``[i, j]`` = Pr(i > j): the operator's, or the empirical one if it gives none."""
        if self.operator.gives_probability and self.operator != Empirical():
            return self._compared(objective, self.operator)
        return self.empirical(objective)

    def pair(self, a: int, b: int, objective: int, group: int | None = None) -> Comparison:
        """Two alternatives on one objective: overall, or in one group."""
        if self.groups and group is None:
            count, mean, variance = (float(own[a, b]) for own in self._averages[objective])
            return Comparison(a, b, objective, mean, variance, int(count))
        if (key := (a, b, objective, group)) not in self._pairs:
            own = [
                self.samples[objective][i] if group is None else self.groups[objective].cell(i, group)
                for i in (a, b)
            ]
            self._pairs[key] = Comparison(
                a, b, objective, *estimate_and_variance(*map(np.sort, own)), min(map(len, own))
            )
        return self._pairs[key]

    def pairs(self) -> pd.DataFrame:
        """Each pair once for each objective: a, b, objective, prob_greater, and its interval low, high."""
        a, b = np.triu_indices(len(self.names), 1)
        names, parts = np.array(self.names, dtype=object), []
        for k, objective in enumerate(self.measurements.objectives):
            low, high = (
                self._averages[k].bounds(CONFIDENCE)
                if self.groups
                else all_intervals(self.samples[k], CONFIDENCE)
            )
            numbers = {"prob_greater": self.probabilities(k)[a, b], "low": low[a, b], "high": high[a, b]}
            numbers |= {"groups": self._averages[k].size[a, b].astype(int)} if self.groups else {}
            parts.append(pd.DataFrame({"a": names[a], "b": names[b], "objective": str(objective), **numbers}))
        return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)

    def _compared(self, objective: int, operator: Operator) -> Floats:
        def compare_all(present: Ints, samples: list[Floats]) -> Floats:
            return operator.compare_all(self._summaries(operator, objective, present, samples))

        if (key := (objective, operator == Empirical())) not in self._probabilities:
            self._probabilities[key] = (
                self.groups[objective].mean_of(compare_all)
                if self.groups
                else compare_all(np.arange(len(self.names)), self.samples[objective])
            )
        return self._probabilities[key]

    def _summaries(
        self, operator: Operator, objective: int, present: Ints, samples: list[Floats]
    ) -> list[Floats]:
        column = self.measurements.objectives[objective]
        if isinstance(operator, Pairwise):
            single = self.groups and max(map(len, samples)) == 1
            if len({len(own) for own in samples}) > 1 or (not single and self.measurements.has_gaps):
                raise InputError(
                    f"operator pairwise needs the same number of {column!r} values for "
                    "every alternative, without gaps"
                )
        pairs = zip(present.tolist(), samples, strict=True)
        return [operator.summarize(own, f"{column!r} of {self.names[i]!r}") for i, own in pairs]
