"""What a search shows of itself: its fronts, and how much winsorizing has hidden."""

from typing import NamedTuple

import numpy as np

from probdom.arrays import Bools, Floats, Ints, sample_means
from probdom.optimizers.estimates import ROBUST
from probdom.optimizers.reliability import verdict
from probdom.optimizers.search.archive import KEPT
from probdom.optimizers.search.strategy import Strategy

#: Clipping is material if it shifts the mean by this share of the objective's size or range, whichever is
#: less, and by this share of the noise's standard deviation. Smaller shifts rarely change a choice.
_OF_OBJECTIVE, _OF_NOISE = 0.05, 0.15
#: One side must also lose this many times as much as the other. Symmetric tails rarely do by chance.
_ONE_SIDED = 5
#: With fewer samples, a design that is merely noisier than most is often clipped by chance.
_ENOUGH_SAMPLES = 8


class Front(NamedTuple):
    """Designs with their samples, ``[design, objective, sample]``. Smaller values are better."""

    x: Floats
    samples: Floats
    means: Floats
    low: Floats
    high: Floats
    counts: Ints
    reliability: Floats
    feasible: Bools


def front_so_far(strategy: Strategy) -> Front:
    """The leaders, with the search's own estimates in the place of means."""
    archive, m, leaders = strategy.archive, strategy.targets.n_obj, strategy.leaders()
    order = np.argsort(leaders.objectives[:, 0], kind="stable")
    slots, means = leaders.slots[order], leaders.objectives[order]
    counts = archive.counts[slots]
    return Front(
        strategy.space.decode(archive.x[slots]),
        archive.first[slots, :m, : min(counts.min(), KEPT)],
        means,
        np.minimum(archive.low[slots, :m], means),
        np.maximum(archive.high[slots, :m], means),
        counts,
        1 - archive.positives[slots, m:] / counts[:, None],
        np.full(len(slots), leaders.feasible),
    )


def checked_front(x: Floats, samples: Floats, reliability: Floats) -> Front:
    """The designs as the fresh check found them, from its ``[design, output, sample]``."""
    objectives, constraints = np.split(samples, [samples.shape[1] - len(reliability)], axis=1)
    low, high, counts = objectives.min(axis=-1), objectives.max(axis=-1), np.full(len(x), samples.shape[-1])
    return Front(
        x, objectives, sample_means(objectives), low, high, counts, *verdict(constraints, reliability)
    )


def hidden_shifts(strategy: Strategy) -> Floats:
    """For each robust objective, how much its plain mean exceeds its winsorized mean; 0 if not materially.

    This pools the samples of all designs, because the few samples of one design rarely hold a jump.
    """
    archive, m, slots = strategy.archive, strategy.targets.n_obj, strategy.well_sampled()
    if not len(slots):
        return np.zeros(m)
    counts = archive.counts[slots]
    size = np.average(np.abs(archive.means[slots, :m]), axis=0, weights=counts)
    extent = np.ptp(archive.means[archive.usable, :m], axis=0)
    excess, scales = archive.excess[slots, :m], np.minimum(np.abs(archive.means[slots, :m]), extent)
    is_clear = (counts >= _ENOUGH_SAMPLES)[:, None, None] | (excess > scales[..., None])
    below, above = (excess * is_clear).sum(axis=0).T / counts.sum()
    least = np.maximum(_OF_OBJECTIVE * np.minimum(size, extent), _OF_NOISE * np.sqrt(archive.noise[:m]))
    is_material = (np.abs(above - below) > least) & (
        np.maximum(below, above) > _ONE_SIDED * np.minimum(below, above)
    )
    is_robust = np.array([statistic == ROBUST for statistic in strategy.targets.statistics])
    return (above - below) * (is_material & is_robust)
