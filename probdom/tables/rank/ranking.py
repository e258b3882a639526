"""Ranking measured alternatives."""

import copy
import itertools
import math
from collections.abc import Hashable
from typing import Self

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints
from probdom.checks import as_threshold
from probdom.dominance import ranks_of
from probdom.operators import Operator
from probdom.operators.base import verdict_of
from probdom.tables.interpret.dataset import Dataset
from probdom.tables.rank.estimates import Estimates, PairEstimate

# So many lines of pairs still fit on a screen beside the ranks.
MOST_PAIRS = 15
SIGNIFICANCE = 0.05
# A few groups can never be significant as a sample of groups, but they can be unanimous. That second way to
# a lead gets a tenth of the level, so that it adds little to the share of false claims.
_UNANIMITY = SIGNIFICANCE / 10


class Ranking(Estimates):
    """Estimates with the verdicts, dominance and ranks that a threshold makes of them."""

    def __init__(self, dataset: Dataset, operator: str | Operator, threshold: float) -> None:
        threshold = as_threshold(threshold)
        super().__init__(dataset, operator)
        is_reliable = self.p_holm < SIGNIFICANCE
        if self.groups:
            is_reliable |= (
                np.array([own.unanimity for own in self.groups]) * max(self.n_tests, 1) < _UNANIMITY
            )
        #: ``[objective, i, j]``: whether i is ahead of j by more than chance could explain.
        self.leads: Bools = is_reliable & (np.array([self.wins(k) for k in range(len(self.samples))]) > 0.5)
        self._rank(threshold)

    def at(self, threshold: float) -> Self:
        """The same estimates at another threshold."""
        other = copy.copy(self)
        other._rank(threshold)
        return other

    @property
    def has_few_pairs(self) -> bool:
        """Whether every pair can be shown."""
        return math.comb(len(self.names), 2) * len(self.samples) <= MOST_PAIRS or len(self.names) == 2

    def rests_on_groups(self, a: int, b: int, objective: int) -> bool:
        """Whether a leads b only because the groups are unanimous, which says nothing of other groups."""
        return bool(self.leads[objective, a, b] and self.p_holm[objective, a, b] >= SIGNIFICANCE)

    def main_pairs(self) -> list[PairEstimate]:
        """Every pair, in the table's order; or, if those are many, each alternative against the best."""
        pairs = [(other, self.order[0]) for other in self.order[1:]]
        if self.has_few_pairs:
            pairs = list(itertools.combinations(range(len(self.names)), 2))
        return [self.estimate(a, b, k) for a, b in pairs for k in range(len(self.samples))]

    def table(self) -> pd.DataFrame:
        """Indexed by alternative: rank, n and each objective's mean, in which groups count equally."""
        found = self.dataset
        columns: dict[Hashable, object] = {"rank": self.ranks, "n": [len(own) for own in found.rows]}
        for k, name in enumerate(found.objectives):
            while name in columns:
                name = f"mean {name}"
            columns[name] = self.means(k)
        return pd.DataFrame(columns, index=found.alternatives)

    def by_group(self, pair: PairEstimate) -> pd.DataFrame:
        """For each group that has both: its name, the empirical Pr(a > b) in it, and the verdict on a."""
        groups, shares = self.groups[pair.objective].pair(pair.a, pair.b)
        verdicts = verdict_of(shares, self.threshold, bool(self.dataset.maximize[pair.objective]))
        names = np.array(self.group_names, dtype=object)[groups]
        return pd.DataFrame({"group": names, "prob_greater": shares, "verdict": verdicts}, index=groups)

    def groups_table(self) -> pd.DataFrame:
        """The `main_pairs` in each group that has both: group, a, b, objective, prob_greater."""
        parts = [
            self.by_group(pair).assign(
                a=self.names[pair.a],
                b=self.names[pair.b],
                objective=str(self.dataset.objectives[pair.objective]),
            )
            for pair in self.main_pairs()
        ]
        columns = ["group", "a", "b", "objective", "prob_greater"]
        return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)

    def _rank(self, threshold: float) -> None:
        self.threshold, signs = threshold, np.where(self.dataset.maximize, 1, -1)
        #: ``[objective, i, j]``: +1 where i is better than j.
        self.verdicts = np.array([self._verdicts(k) for k in range(len(signs))])
        better = np.asarray((self.verdicts > 0).any(axis=0))
        self.dominates: Bools = better & ~better.T
        self.ranks = ranks_of(self.dominates)
        beyond = [verdict_of(self.probabilities(k), threshold, sign > 0) > 0 for k, sign in enumerate(signs)]
        #: ``[objective, i, j]``: whether i leads j, and wins with a probability above the threshold.
        self.clear_leads: Bools = self.leads & np.array(beyond)
        lead = sum(sign * np.nansum(self.probabilities(k) - 0.5, axis=1) for k, sign in enumerate(signs))
        #: The alternatives from best to worst: by rank, then by how likely they are to beat another.
        self.order: list[int] = np.lexsort((-np.round(lead, 9), self.ranks)).tolist()

    def _verdicts(self, objective: int) -> Ints:
        operator, maximize = self.operator, bool(self.dataset.maximize[objective])
        if type(operator).verdict_all is Operator.verdict_all or (self.groups and operator.gives_probability):
            return verdict_of(self.probabilities(objective), self.threshold, maximize)

        def for_all(summaries: list[Floats]) -> Ints:
            return operator.verdict_all(summaries, self.threshold, maximize)

        votes = self._apply(objective, lambda a, b: operator.verdict(a, b, self.threshold, maximize), for_all)
        # An operator without a probability votes in each group, a draw counting one half.
        return verdict_of((votes + 1) / 2, self.threshold, True) if self.groups else votes.astype(int)
