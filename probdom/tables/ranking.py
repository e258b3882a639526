"""Ranking measured alternatives."""

import math
from collections.abc import Hashable

import numpy as np
import pandas as pd
from scipy import special

from probdom.arrays import Floats, sample_means
from probdom.checks import as_threshold
from probdom.dominance import cycles_of, dominance_of, ranks_of
from probdom.errors import InputError
from probdom.interval import all_intervals
from probdom.operators import Empirical, Operator, Pairwise
from probdom.operators.registry import get_operator
from probdom.tables.measurements import Measurements
from probdom.text import counted, listing

CONFIDENCE = 0.95


class Ranking:
    """Measurements with their dominance and ranks."""

    def __init__(self, measurements: Measurements, operator: str | Operator, threshold: float) -> None:
        self.measurements, self.operator, self.threshold = (
            measurements,
            get_operator(operator),
            as_threshold(threshold),
        )
        self.names = [str(name) for name in measurements.alternatives]
        self.samples = [measurements.samples(k) for k in range(len(measurements.objectives))]
        summaries = (self._summaries(self.operator, k) for k in range(len(self.samples)))
        self.dominates = dominance_of(self.operator, summaries, self.threshold, measurements.maximize)
        self.ranks = ranks_of(self.dominates)
        self._probabilities: dict[int, Floats] = {}

    def table(self) -> pd.DataFrame:
        """Indexed by alternative: rank, n and each objective's mean."""
        found = self.measurements
        columns: dict[Hashable, object] = {"rank": self.ranks, "n": [len(own) for own in found.rows]}
        for name, samples, maximize in zip(found.objectives, self.samples, found.maximize, strict=True):
            while name in columns:
                name = f"mean {name}"
            columns[name] = [float(sample_means(own, maximize)) for own in samples]
        return pd.DataFrame(columns, index=pd.Index(found.alternatives, tupleize_cols=False))

    def probabilities(self, objective: int) -> Floats:
        """``[i, j]`` = Pr(i > j): the operator's, or the empirical one if it gives none."""
        if objective not in self._probabilities:
            operator = self.operator if self.operator.gives_probability else Empirical()
            self._probabilities[objective] = operator.compare_all(self._summaries(operator, objective))
        return self._probabilities[objective]

    def pairs(self) -> pd.DataFrame:
        """Each pair once for each objective: a, b, objective, prob_greater, and its interval low, high."""
        a, b = np.triu_indices(len(self.names), 1)
        names, parts = np.array(self.names, dtype=object), []
        for k, objective in enumerate(self.measurements.objectives):
            low, high = all_intervals(self.samples[k], CONFIDENCE)
            numbers = {"prob_greater": self.probabilities(k)[a, b], "low": low[a, b], "high": high[a, b]}
            parts.append(pd.DataFrame({"a": names[a], "b": names[b], "objective": str(objective), **numbers}))
        return pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)

    def conclusion(self) -> str:
        """The non-dominated alternatives, in a sentence."""
        best, at = [self.names[i] for i in np.flatnonzero(self.ranks == 0)], f"At γ = {self.threshold:g}"
        if len(self.names) == 1:
            return f"There is only one alternative, {best[0]}."
        if not self.dominates.any():
            return f"{at}, none of the {len(best)} alternatives dominates another."
        if any(self.ranks[cycle[0]] == 0 for cycle in cycles_of(self.dominates)):
            return f"{at}, {listing(best, 12)} share the best rank, some of them in a cycle."
        if len(best) == 1:
            return (
                f"{at}, {best[0]} is the only one of {len(self.names)} alternatives that no other dominates."
            )
        return f"{at}, {len(best)} of {len(self.names)} alternatives are non-dominated: {listing(best, 12)}."

    def cautions(self) -> list[str]:
        """Why not to trust the ranks too much: too few measurements, or a cycle."""
        # With n measurements, even a clean sweep has the lower bound n / (n + z²).
        enough = (
            math.floor(special.ndtri(0.5 + CONFIDENCE / 2) ** 2 * self.threshold / (1 - self.threshold)) + 1
        )
        sizes = np.min([[len(own) for own in samples] for samples in self.samples], axis=0)
        cautions = []
        if few := [name for name, size in zip(self.names, sizes, strict=True) if size < enough]:
            cautions.append(
                f"Too few measurements to decide for {listing(few)}: at γ = "
                f"{self.threshold:g}, even winning every "
                f"time is convincing only from {counted(enough, 'measurement')} on."
            )
        for cycle in cycles_of(self.dominates)[:3]:
            members = listing([self.names[i] for i in cycle])
            cautions.append(
                f"There is a cycle: {members} dominate one another in a circle, so they share a rank."
            )
        return cautions

    def _summaries(self, operator: Operator, objective: int) -> list[Floats]:
        samples, column = self.samples[objective], self.measurements.objectives[objective]
        if isinstance(operator, Pairwise) and (
            self.measurements.has_gaps or len({len(own) for own in samples}) > 1
        ):
            raise InputError(
                f"operator pairwise needs the same number of {column!r} values for "
                "every alternative, without gaps"
            )
        return [
            operator.summarize(own, f"{column!r} of {name!r}")
            for name, own in zip(self.names, samples, strict=True)
        ]


def pair_verdict(low: float, high: float, threshold: float, maximize: bool, a: str, b: str) -> str:
    """What an interval for Pr(A > B) lets one say at a threshold."""
    if low > threshold or high < 1 - threshold:
        return f"{a if (low > threshold) == maximize else b} is better."
    if 1 - threshold <= low and high <= threshold:
        return "It is a draw."
    return "The measurements are too few to decide: the interval leaves the verdict open."
