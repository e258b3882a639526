"""The designs that a search remembers, with robust summaries of their samples."""

import numpy as np

from probdom.arrays import Bools, Floats, Ints
from probdom.optimizers.estimates import MEDIAN_DEVIATION, MEDIAN_DIFFERENCE, WINSOR

#: Where the tail matters, as for a constraint, samples are clipped only beyond this many robust standard
#: deviations. That leaves a skewed distribution nearly whole, and still separates rare jumps from it.
_WINSOR_WITH_TAIL = 10.0
#: A design's first samples are kept whole. They fix its median and spread, and later ones only add to sums.
KEPT = 32
#: The usual noise is estimated from this many recent pairs of samples, which gives it to within about 5%.
_RECENT_PAIRS = 400
#: Larger values are meant as penalties, and their squares would overflow.
_AS_INFINITE = 1e60
#: An infinite value of a constraint is stored as this multiple of its largest finite value.
_INFINITE_VIOLATION = 1e6
#: In a design's variance, the usual noise counts as this many of the design's own samples. It counts for
#: more where the tail matters, because a few samples rarely show a tail.
_POOLED, _POOLED_WITH_TAIL = 4, 30
#: If fewer pairs of samples than this share differ at all, those that do are rare jumps, not noise.
_RARELY_DIFFERENT = 0.15
#: A count of rare events seldom takes more values than this.
_MOST_COUNTED_VALUES = 6


class Archive:
    """A fixed number of slots, so that a round's cost does not grow. Arrays are ``[slot, output]``.

    The outputs are the objectives, smaller being better, and then the constraints. ``robust`` says for
    each objective whether its winsorized mean is all that matters.
    """

    def __init__(self, n_var: int, robust: Bools, n_constraints: int, capacity: int) -> None:
        self._n_obj, n_outputs = len(robust), len(robust) + n_constraints
        self.robust = np.append(robust, np.zeros(n_constraints, bool))
        #: Samples count as at most this many robust standard deviations from their design's median.
        self.winsor = np.where(self.robust, WINSOR, _WINSOR_WITH_TAIL)
        self._pooled = np.where(self.robust, _POOLED, _POOLED_WITH_TAIL)
        self.x = np.zeros((capacity, n_var))
        self.counts, self.failures = np.zeros((2, capacity), int)
        #: Whether a design has given an infinite objective.
        self.penalized = np.zeros(capacity, bool)
        self.first = np.zeros((capacity, n_outputs, KEPT))
        #: The winsorized mean, the sum of squares around it, and the extremes of the raw samples.
        self.means, self.squares, self.low, self.high = np.zeros((4, capacity, n_outputs))
        #: The sum of the distances between successive samples.
        self.distances = np.zeros((capacity, n_outputs))
        #: How many samples were above 0, and how many others came at least halfway from the median to 0.
        self.positives, self.near_misses = np.zeros((2, capacity, n_outputs))
        #: ``[slot, output, (below, above)]``: how many samples were clipped, and by how much in sum.
        self.clipped, self.excess = np.zeros((2, capacity, n_outputs, 2))
        self._medians, self._limits, self._last = np.zeros((3, capacity, n_outputs))
        #: Whether some design has given both finite and infinite values.
        self.flaky = False
        self._next, self._keys = 0, [b""] * capacity
        self._slots: dict[bytes, int] = {}
        self._differences = np.zeros((0, n_outputs))
        #: The usual variance of a sample, once any design has two samples.
        self.noise = np.zeros(n_outputs)
        self._robust_sd, self._largest = np.zeros(n_outputs), np.zeros(n_constraints)
        #: The variance that the widest recent pair of samples suggests, as a multiple of `noise`.
        self.tail_weight = np.full(n_outputs, np.inf)
        #: Whether an output has been sampled twice at some design, and has never differed.
        self.is_exact = np.zeros(n_outputs, bool)

    @property
    def usable(self) -> Bools:
        """The designs that have a finite value and do not keep failing."""
        return (self.counts > 0) & ~self.penalized & ((self.failures < 3) | (self.failures <= self.counts))

    def variances(self, slots: Ints) -> Floats:
        """The variance of each design's samples, drawn toward the usual variance while they are few."""
        freedom = np.maximum(self.counts[slots] - 1, 0)[:, None]
        return (self.squares[slots] + self._pooled * self.noise) / (freedom + self._pooled)

    def is_confirmed(self, slots: Ints) -> Bools:
        """Whether a design has three samples of an output, or two that agree."""
        counts = self.counts[slots, None]
        return (counts > 2) | ((counts == 2) & ~self.clipped[slots].any(axis=-1))

    def find(self, points: Floats) -> Ints:
        """The slot of each design, or -1 if it has none."""
        return np.array([self._slots.get(row.tobytes(), -1) for row in points + 0.0], int)

    def admit(self, points: Floats, keep: Ints) -> Ints:
        """The slot of each design. A new design takes the oldest slot outside ``keep``.

        Forgetting by age, not by merit, leaves a fair sample to fit a model to.
        """
        found = self.find(points)
        # Adding 0 turns -0.0 into 0.0, so that equal designs have equal bytes.
        new = {row.tobytes(): row for row in points[found < 0] + 0.0}
        if not new:
            return found
        keep = np.union1d(keep, found[found >= 0])
        ahead = (self._next + np.arange(len(new) + len(keep))) % len(self.x)
        slots = ahead[~np.isin(ahead, keep)][: len(new)]
        self._next = slots[-1] + 1
        for slot, key in zip(slots.tolist(), new, strict=True):
            self._slots.pop(self._keys[slot], None)
            self._keys[slot], self._slots[key] = key, slot
        self.x[slots] = list(new.values())
        self.counts[slots] = self.failures[slots] = self.penalized[slots] = 0
        self.low[slots], self.high[slots], self.first[slots] = np.inf, -np.inf, np.inf
        self.distances[slots] = self.positives[slots] = self._limits[slots] = 0
        return self.find(points)

    def record(self, slots: Ints, values: Floats) -> None:
        """Add one sample for each entry of ``slots``. A row with NaN is a failure."""
        failed = np.isnan(values).any(axis=1)
        np.add.at(self.failures, slots[failed], 1)
        order = np.flatnonzero(~failed)[np.argsort(slots[~failed], kind="stable")]
        slots, values = slots[order], self._with_finite_constraints(values[order])
        np.minimum.at(self.low, slots, values)
        np.maximum.at(self.high, slots, values)
        places = self.counts[slots] + np.arange(len(slots)) - slots.searchsorted(slots)
        np.add.at(self.counts, slots, 1)
        np.add.at(self.positives, slots, values > 0)
        early = places < KEPT
        self.first[slots[early], :, places[early]] = values[early]
        infinite = (np.abs(values) > _AS_INFINITE).any(axis=1)
        began_finite = (np.abs(self.first[slots, :, 0]) <= _AS_INFINITE).all(axis=1)
        self.flaky |= bool((infinite & began_finite).any())
        self.penalized[slots[infinite]] = True
        sound = ~self.penalized[slots]
        slots, values, places, early = slots[sound], values[sound], places[sound], early[sound]
        self._learn_noise(slots, values, places > 0)
        self._summarize_first(np.unique(slots[early]))
        self._add_later(slots[~early], values[~early])

    def summarize(self, slots: Ints) -> None:
        """Winsorize these designs' samples again, by the noise as it is known now."""
        self._summarize_first(slots[(self.counts[slots] > 1) & (self.counts[slots] <= KEPT)])

    def _with_finite_constraints(self, values: Floats) -> Floats:
        """An infinite constraint is one more violation, and does not rule its design out."""
        objectives, constraints = np.split(values, [self._n_obj], axis=1)
        finite = np.abs(constraints) <= _AS_INFINITE
        self._largest = np.maximum(self._largest, np.abs(constraints).max(axis=0, where=finite, initial=0))
        stand_in = np.minimum(_INFINITE_VIOLATION * np.where(self._largest, self._largest, 1), _AS_INFINITE)
        return np.hstack([objectives, np.where(finite, constraints, np.sign(constraints) * stand_in)])

    def _learn_noise(self, slots: Ints, values: Floats, again: Bools) -> None:
        before = self._last[slots]
        repeated = np.flatnonzero(slots[1:] == slots[:-1])
        before[repeated + 1] = values[repeated]
        self._last[slots] = values
        if not again.any():
            return
        differences = np.abs(values[again] - before[again])
        self.is_exact = (self.is_exact | (not len(self._differences))) & ~differences.any(axis=0)
        self._differences = np.concatenate([self._differences, differences])[-_RECENT_PAIRS:]
        ordered = np.sort(self._differences, axis=0)
        # The median leaves out the ties, or an outcome of 0 or 1 would always be clipped to its median.
        ties = (ordered == 0).sum(axis=0)
        middle = np.minimum((len(ordered) + ties) // 2, len(ordered) - 1)
        only_jumps = self._may_jump(ties > (1 - _RARELY_DIFFERENT) * len(ordered))
        self._robust_sd = ordered[middle, np.arange(len(middle))] / MEDIAN_DIFFERENCE * ~only_jumps
        self.noise = (np.minimum(ordered, 1.5 * self.winsor * self._robust_sd) ** 2).mean(axis=0) / 2
        self.tail_weight = ordered[-1] ** 2 / np.maximum(2 * self.noise, 1e-100)
        np.add.at(self.distances, slots[again], np.minimum(differences, self._clip_limits(slots[again])))

    def _may_jump(self, rarely_differs: Bools) -> Bools:
        """Which of the objectives that rarely differ between samples are exact, apart from jumps.

        A robust objective is exact only if it varies from design to design. If it has few values, it counts
        rare events, and clipping those would leave nothing to optimize.
        """
        found = rarely_differs & (np.arange(len(self.robust)) < self._n_obj)
        for output in np.flatnonzero(found & self.robust):
            found[output] = len(np.unique(self.first[self.counts > 0, output, 0])) > _MOST_COUNTED_VALUES
        return found

    def _clip_limits(self, slots: Ints) -> Floats:
        return np.maximum(self._limits[slots], self.winsor * self._robust_sd)

    def _summarize_first(self, slots: Ints) -> None:
        n = np.minimum(self.counts[slots], KEPT)[:, None, None]
        samples = self.first[slots, :, : n.max(initial=1)]
        # This is the upper median: of two samples that disagree wildly, the worse one is believed.
        middle = np.take_along_axis(np.sort(samples), n // 2, axis=-1)
        own = np.take_along_axis(np.sort(np.abs(samples - middle)), (n - 1) // 2, axis=-1) / MEDIAN_DEVIATION
        limits = self.winsor[:, None] * np.maximum(own, self._robust_sd[:, None])
        raw = np.where(np.arange(samples.shape[-1]) < n, samples - middle, 0)
        deviations = np.clip(raw, -limits, limits)
        shift = deviations.sum(axis=-1) / n[..., 0]
        self._medians[slots], self._limits[slots] = middle[..., 0], limits[..., 0]
        self.means[slots] = middle[..., 0] + shift
        self.squares[slots] = np.maximum((deviations**2).sum(axis=-1) - n[..., 0] * shift**2, 0)
        excess = _by_side(raw - deviations)
        self.excess[slots], self.clipped[slots] = excess.sum(axis=-2), (excess > 0).sum(axis=-2)
        self.near_misses[slots] = _is_near_miss(samples, middle).sum(axis=-1)

    def _add_later(self, slots: Ints, values: Floats) -> None:
        # Without noise, the median is exact, while a running mean could be off by a rounding error.
        limits = self._clip_limits(slots)
        raw = values - np.where(limits > 0, self.means[slots], self._medians[slots])
        deviations = np.clip(raw, -limits, limits)
        np.add.at(self.means, slots, deviations / self.counts[slots, None])
        np.add.at(self.squares, slots, deviations**2)
        np.add.at(self.excess, slots, excess := _by_side(raw - deviations))
        np.add.at(self.clipped, slots, excess > 0)
        np.add.at(self.near_misses, slots, _is_near_miss(values, self._medians[slots]))


def _by_side(values: Floats) -> Floats:
    """The negative and the positive part of each value, on a new last axis."""
    return np.maximum(values[..., None] * [-1, 1], 0)


def _is_near_miss(values: Floats, medians: Floats) -> Bools:
    return (values > medians / 2) & (values <= 0) & (medians < 0)
