"""Ranking the other plausible readings of a table, to see whether one of them changes the result."""

import contextlib
from typing import NamedTuple

import numpy as np
from scipy import special

from probdom.arrays import Floats, Ints
from probdom.errors import InputError
from probdom.operators import Operator
from probdom.tables.interpret.dataset import Dataset
from probdom.tables.interpret.readings import Interpretation, Reading
from probdom.tables.notes import Options
from probdom.tables.rank.conclusion import conclude
from probdom.tables.rank.ranking import Ranking
from probdom.tables.read.sheet import combined

# A column that has no bearing on the values passes for a grouping about this often. At 5%, too many clean
# tables with a column of run numbers would raise a doubt.
_GROUPING_LEVEL = 0.01


class Doubt(NamedTuple):
    """A reading that gives another result: what it means, its ranking, and the options that choose it."""

    meaning: str
    ranking: Ranking
    options: Options


class OtherResults:
    """The other readings of a table, each ranked once for all thresholds."""

    def __init__(self, interpretation: Interpretation, operator: str | Operator) -> None:
        self.readings, self._ranked = interpretation.others, list[tuple[Reading, Ranking]]()
        for reading in self.readings:
            if reading.groups is None or _has_bearing(interpretation.dataset, reading.groups):
                # A reading that would be refused is not plausible.
                with contextlib.suppress(InputError):
                    ranking = Ranking(reading.load(), operator, 0.7)
                    self._ranked.append((reading, ranking))

    def doubts(self, present: Ranking) -> tuple[list[Doubt], Options]:
        """The readings with another winner or another certainty; and the options that rule them all out."""
        doubts, result, confirmation = [], _result(present), dict[str, list[object]]()
        for reading, ranking in self._ranked:
            if _result(ranking := ranking.at(present.threshold)) != result:
                doubts.append(Doubt(reading.meaning, ranking, reading.options))
                for option, names in reading.refusal.items():
                    confirmation[option] = list(dict.fromkeys([*confirmation.get(option, []), *names]))
        return doubts, confirmation


def _result(ranking: Ranking) -> tuple[set[str], ...]:
    """The alternatives of rank 0, and those that may be best once chance is taken into account."""
    both = np.flatnonzero(ranking.ranks == 0).tolist(), conclude(ranking).contenders
    return tuple({ranking.names[i] for i in own} for own in both)


def _has_bearing(dataset: Dataset, groups: Ints) -> bool:
    """Whether the values differ between these groups by more than chance, by an analysis of their ranks.

    Groups that do not differ can be pooled, and comparing within them would only throw evidence away.
    """
    for k in range(len(dataset.objectives)):
        samples = dataset.samples(k)
        _, levels, ties = np.unique(np.concatenate(samples), return_inverse=True, return_counts=True)
        ranks, n = (ties.cumsum() - ties / 2)[levels], len(levels)
        alternatives = np.arange(len(samples)).repeat([len(own) for own in samples])
        old, new = (
            combined(n, np.concatenate(dataset.beside(k, own))) for own in (dataset.group_codes, groups)
        )
        cells = combined(n, alternatives, old)
        residuals = ranks - _means(ranks, cells)
        # The groups may shift all alternatives alike, or each in its own way.
        for before, after in ((old, new), (cells, combined(n, alternatives, new))):
            used = int(after.max() - before.max())
            if used and (left := n - 1 - int(cells.max()) - used) > 0:
                explained = _means(residuals, after)
                # A rank is a rounded value, and the variance of rounding is 1/12.
                noise = np.square(residuals - explained).sum() / left + 1 / 12
                if special.fdtrc(used, left, np.square(explained).sum() / used / noise) < _GROUPING_LEVEL:
                    return True
    return False


def _means(values: Floats, codes: Ints) -> Floats:
    return (np.bincount(codes, values) / np.bincount(codes))[codes]
