"""What has been measured for a pair, and which operator that speaks for."""

import math
import re
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.accuracy.errors import ERROR_COLUMNS, Row, by_operator
from probdom.accuracy.needed import Need
from probdom.accuracy.timing import Timing, comparison_seconds
from probdom.app.shared.pair import Pair
from probdom.arrays import Floats, Ints
from probdom.distributions.families import Member
from probdom.operators import Histogram
from probdom.operators.base import verdict_of
from probdom.operators.registry import OPERATORS, get_operator
from probdom.plot.accuracy import Curve, Curves, Emphasis
from probdom.plot.style import Look, operator_looks

#: The share of trials that must be within the target, or that must give the right verdict.
QUANTILE = 0.99
#: Two operators tie if their N differ by less than this factor. The search cannot tell them apart.
TIE = 1.1
#: These never recede: the reference, the paper's operator, and the usual shortcut.
_LANDMARKS = ("empirical", "reduced", "gaussian")

#: What each operator needs, by its label.
Needs = Mapping[str, Need]


class Setup(NamedTuple):
    """What is measured. The threshold γ is no part of it, because trials can be judged at any γ."""

    a: Member
    b: Member
    maximize: bool
    labels: tuple[str, ...]
    seed: int

    @property
    def looks(self) -> dict[str, Look]:
        """Each operator's look, with a title short enough for a line's end: ``histogram 0.05``."""
        return _looks(self.labels)

    @property
    def estimating(self) -> tuple[str, ...]:
        """The operators that give a probability, and not only a verdict."""
        return _estimating(self.labels)

    @property
    def exact(self) -> float:
        """Pr(A > B)."""
        return self.pair(0.5).exact

    def pair(self, threshold: float) -> Pair:
        """The pair under a threshold γ."""
        return Pair(self.a, self.b, threshold, self.maximize)


class Results:
    """The results as far as they have come. A drag reads them for every frame, so they are plain arrays."""

    def __init__(
        self,
        setup: Setup,
        largest: int,
        rows: Sequence[Row],
        timings: Sequence[Timing],
        needs: Mapping[float, Needs],
    ) -> None:
        self.setup, self.largest, self._timings, self._needs = setup, largest, timings, needs
        self._rows = {(row["operator"], row["n"]): row for row in rows}
        #: The sizes at which the errors have been measured.
        self.sizes = sorted({n for _, n in self._rows})

    @cached_property
    def errors(self) -> Curves:
        """The 99th percentile of the error."""
        return {
            label: self._curve([self._rows[label, n]["error"] for n in self.sizes])
            for label in self.setup.estimating
        }

    @cached_property
    def prepare(self) -> Curves:
        """The seconds to prepare one value. There are no curves until the first sizes have been timed."""
        return self._times("prepare_seconds")

    @cached_property
    def compare(self) -> Curves:
        """The seconds to compare one pair."""
        return self._times("compare_seconds")

    def seconds(self, rivals: int = 1) -> Curves:
        """The seconds for one comparison, if each value is compared with ``rivals`` others."""
        return {
            label: Curve(n, comparison_seconds(self.prepare[label].values, seconds, rivals))
            for label, (n, seconds) in self.compare.items()
        }

    def needs(self, target: float) -> Needs:
        """What each operator needs for a target error. It is empty until a first answer is there."""
        return {label: self._on_curves(label, need) for label, need in self._needs.get(target, {}).items()}

    def nearest_size(self, n: int) -> int:
        """The measured size that is nearest to ``n`` on a logarithmic axis."""
        return min(self.sizes, key=lambda size: abs(math.log(size / n)))

    def estimates(self, label: str, n: int) -> Floats:
        """The estimate of each trial at a measured size."""
        return np.asarray(self._rows[label, n]["estimates"])

    def verdicts(self, label: str, n: int, threshold: float) -> Ints:
        """The verdict of each trial at a measured size."""
        if label in self.setup.estimating:
            return verdict_of(self.estimates(label, n), threshold, self.setup.maximize)
        return np.asarray(self._rows[label, n]["verdicts"])

    def wrong_verdicts(self, threshold: float) -> Curves:
        """The share of trials whose verdict differs from the exact verdict."""
        exact = self.setup.pair(threshold).verdict

        def share(label: str, n: int) -> float:
            verdicts = self.verdicts(label, n, threshold)
            return np.count_nonzero(verdicts != exact) / len(verdicts)

        return {label: self._curve([share(label, n) for n in self.sizes]) for label in self.setup.labels}

    def error_table(self, threshold: float) -> pd.DataFrame:
        """The table that `probdom.error_curves` gives."""
        table = by_operator(list(self._rows.values()), ERROR_COLUMNS)
        shares = [curve.values for curve in self.wrong_verdicts(threshold).values()]
        return table.assign(wrong_verdicts=np.concatenate(shares))

    def timing_table(self, rivals: int = 1) -> pd.DataFrame:
        """The table that `probdom.timing_curves` gives, and the ``seconds`` for one comparison."""
        table = by_operator([timing._asdict() for timing in self._timings], list(Timing._fields))
        return table.assign(seconds=comparison_seconds(table.prepare_seconds, table.compare_seconds, rivals))

    def _on_curves(self, label: str, need: Need) -> Need:
        """Where the timing curves reach, the times are read from them, so that text and chart agree."""
        if label not in self.compare or need.n > self.compare[label].n[-1]:
            return need
        prepare, compare = self.prepare[label].at(need.n), self.compare[label].at(need.n)
        return need._replace(prepare_seconds=prepare, compare_seconds=compare)

    def _curve(self, values: Sequence[float]) -> Curve:
        return Curve(np.array(self.sizes, dtype=float), np.array(values))

    def _times(self, field: str) -> Curves:
        points: dict[str, list[tuple[int, float]]] = {}
        for timing in self._timings:
            points.setdefault(timing.operator, []).append((timing.n, getattr(timing, field)))
        return {label: Curve(*np.array(own).T) for label, own in points.items()}


def fewest_samples(needs: Needs) -> list[str]:
    """The operators that tie for the fewest samples, the quickest first. That one is recommended.

    An operator that misses the target again at a larger size comes after those that do not.
    """
    least = min((need.n for need in needs.values()), default=math.inf)
    tied = [label for label, need in needs.items() if math.isfinite(need.n) and need.n <= TIE * least]
    return sorted(tied, key=lambda label: (math.isfinite(needs[label].lost), needs[label].seconds()))


def least_time(needs: Needs, rivals: int) -> list[str]:
    """The operators that reach the target, the quickest first."""
    reaching = [label for label, need in needs.items() if math.isfinite(need.n)]
    return sorted(reaching, key=lambda label: needs[label].seconds(rivals))


def reliable_from(wrong: Curves) -> dict[str, float]:
    """For each operator, the measured size from which 99 of 100 verdicts are right, or inf."""
    sizes = {}
    for label, (n, shares) in wrong.items():
        failing = np.flatnonzero(shares > 1 - QUANTILE)
        sizes[label] = float(np.append(n, math.inf)[failing[-1] + 1 if len(failing) else 0])
    return sizes


def first_reliable(results: Results, sizes: Mapping[str, float]) -> list[str]:
    """The estimating operators that tie for a reliable verdict at the smallest size, the quickest first."""
    least, seconds = min(sizes[label] for label in results.setup.estimating), results.seconds()
    tied = [label for label in results.setup.estimating if sizes[label] == least < math.inf]
    return sorted(tied, key=lambda label: seconds[label].at(least) if seconds else 0)


def emphasis_on(chosen: str | None, recommended: Sequence[str]) -> Emphasis:
    """The operator that the visitor has ``chosen`` stands out, or else the first that is ``recommended``."""
    return Emphasis(chosen or [*recommended, _LANDMARKS[0]][0], _LANDMARKS)


def two_digits(n: float) -> int:
    """A number of samples, rounded to the two digits that are known of it."""
    return round(float(f"{n:.2g}"))


def labels_with(widths: tuple[float, ...]) -> tuple[str, ...]:
    """Every operator, with one histogram for each width."""
    variants = [
        [Histogram(w) for w in widths] if isinstance(o, Histogram) else [o] for o in OPERATORS.values()
    ]
    return tuple(operator.label for group in variants for operator in group)


@lru_cache(maxsize=16)
def _looks(labels: tuple[str, ...]) -> dict[str, Look]:
    return {
        label: look._replace(title=re.sub(r"\(width (.*)\)", r"\1", look.title))
        for label, look in operator_looks(labels).items()
    }


@lru_cache(maxsize=16)
def _estimating(labels: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(label for label in labels if get_operator(label).gives_probability)
