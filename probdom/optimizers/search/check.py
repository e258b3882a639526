"""The fresh check: new samples of the chosen designs, because the samples that chose them were lucky."""

import numpy as np

from probdom.arrays import Bools, Floats, Ints, sample_means, spans
from probdom.dominance import dominance_of
from probdom.operators.empirical import Empirical
from probdom.optimizers.estimates import Statistic, estimate
from probdom.optimizers.reliability import shortfall
from probdom.optimizers.search.plan import failures_allowed

OPERATOR, THRESHOLD = Empirical(), 0.7
#: With constraints the batches start at this size and then grow, so that a hopeless check ends early.
#: No batch exceeds the second size, which bounds the memory.
_FIRST_BATCH, _LARGEST_BATCH = 64, 2000
#: A design is dropped only if another is better by this many standard errors. Dropping designs for less
#: would leave the lucky ones, and bias the front again.
_CLEAR = 3


class FreshCheck:
    """Gathers equally many samples of each design; failures are made up for while the evaluations last."""

    def __init__(
        self,
        n_designs: int,
        evaluations: int,
        statistics: tuple[Statistic, ...],
        reliability: Floats,
        may_fail: bool,
        compares_medians: bool,
    ) -> None:
        self.left, self.n_obj, self.reliability = evaluations, len(statistics), reliability
        self._statistics, self._may_fail, self._compares_medians = statistics, may_fail, compares_medians
        self._samples: list[list[Floats]] = [[] for _ in range(n_designs)]
        self._counts, self._tries = np.zeros((2, n_designs), int)
        self._allowed = np.tile(failures_allowed(evaluations // n_designs, reliability), (n_designs, 1))

    @property
    def hopeless(self) -> bool:
        """Whether every design has already broken a constraint too often."""
        return bool((self._allowed < 0).any(axis=1).all())

    def ask(self) -> Ints:
        """The place of each design to evaluate; none when no more samples could be used."""
        alive = self._alive()
        counts = self._counts[alive]
        # If evaluations may fail, some are held back to make up for the failures.
        part = min(self.left * 3 // 4 if self._may_fail else self.left, _LARGEST_BATCH)
        if len(self.reliability):
            part = min(part, max(counts.sum() // 2, _FIRST_BATCH))
        level = min((counts.sum() + self.left) // len(alive), counts.min() + max(part // len(alive), 1))
        return np.repeat(alive, np.maximum(level - counts, 0))[: self.left]

    def tell(self, places: Ints, values: Floats) -> None:
        """Take the values of what was asked for; a row with NaN failed."""
        self.left -= len(places)
        np.add.at(self._tries, places, 1)
        np.subtract.at(self._allowed, places, values[:, self.n_obj :] > 0)
        for place in np.unique(places):
            self._samples[place].append(values[(places == place) & ~np.isnan(values).any(axis=1)])
            self._counts[place] += len(self._samples[place][-1])

    def result(self) -> tuple[Ints, Floats]:
        """The places of the designs that stay, and their ``[design, output, sample]``; none if all failed."""
        n_obj, reliability, alive = self.n_obj, self.reliability, self._alive()
        alive = alive[self._counts[alive] > 0]
        if not len(alive):
            return alive, np.zeros((0, n_obj + len(reliability), 0))
        tried = self._counts[alive].min()
        samples = np.stack([np.concatenate(self._samples[place])[:tried].T for place in alive])
        missing = shortfall((samples[:, n_obj:] <= 0).sum(axis=-1), tried, reliability)
        kept = np.flatnonzero((missing == 0) | missing.all())
        dominates = _clearly_dominates(samples[kept, :n_obj]) & (missing[kept, None] <= missing[kept])
        if self._compares_medians:
            dominates &= _has_no_worse_medians(samples[kept, :n_obj])
        if levels := [i for i, statistic in enumerate(self._statistics) if not isinstance(statistic, str)]:
            # A design with worse means stays if it has a better quantile.
            quantiles = estimate(samples[kept, :n_obj], self._statistics)[:, levels, 0]
            dominates &= (quantiles[:, None] <= quantiles).all(axis=-1)
        kept = kept[~dominates.any(axis=0) | dominates.any(axis=0).all()]
        kept = kept[np.argsort(sample_means(samples[kept, 0]), kind="stable")]
        return alive[kept], samples[kept]

    def _alive(self) -> Ints:
        """The places of the designs that do not fail far more often than the others."""
        shares = (self._counts + 1) / (self._tries + 1)
        return np.flatnonzero(shares >= np.median(shares) / 2)


def _has_no_worse_medians(samples: Floats) -> Bools:
    """``[i, j]``: the upper medians of i are nowhere worse than the lower medians of j.

    Among a few samples, one lucky value decides a mean, and could push out most of the front.
    """
    ordered, count = np.sort(samples), samples.shape[-1]
    return np.asarray((ordered[:, None, :, count // 2] <= ordered[..., (count - 1) // 2]).all(axis=-1))


def _clearly_dominates(samples: Floats) -> Bools:
    """``[i, j]``: i dominates j probabilistically, and its means are clearly better and nowhere worse."""
    maximize, means = np.zeros(samples.shape[1], bool), sample_means(samples)
    dominates = dominance_of(OPERATOR, OPERATOR.prepare(samples).swapaxes(0, 1), THRESHOLD, maximize)
    # One design has too few samples to tell its noise, so the differences of all designs are pooled.
    ordered = np.sort(np.stack([samples[..., 1:], samples[..., :-1]]), axis=0)
    noise = np.median(spans(*ordered), axis=(0, 2)) if ordered.size else 0
    margin = _CLEAR * np.sqrt(2 / samples.shape[-1]) * np.nan_to_num(noise, posinf=0)
    # Without the margin, loud noise would let a design push out its neighbors on the front.
    return dominates & (means[:, None] <= means).all(axis=-1) & (means[:, None] + margin < means).any(axis=-1)
