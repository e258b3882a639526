"""The designs that a search remembers, with robust statistics of their samples."""

import numpy as np

from probdom.arrays import Bools, Floats, Ints

#: Samples count as at most this many robust standard deviations from their design's middle.
_WINSOR = 3.0
#: A constraint is about the tail, so only wild samples are cut.
_WINSOR_CONSTRAINT = 10.0
#: A design's first samples are kept whole. They fix its spread, and later ones only add to sums.
KEPT = 32
_RECENT_PAIRS = 400
#: Larger values are meant as penalties, and their squares would overflow.
_AS_INFINITE = 1e60
#: How many of a design's own samples the usual noise is worth.
_POOLED, _POOLED_CONSTRAINT = 4, 30
_MEDIAN_DEVIATION, _MEDIAN_DIFFERENCE = 0.6745, 0.9539


class Archive:
    """A fixed number of slots, so that a round's cost does not grow. Arrays are ``[slot, column]``.

    The columns are the objectives, smaller being better, and then the constraints.
    """

    def __init__(self, n_var: int, n_obj: int, n_constraints: int, capacity: int) -> None:
        n_columns = n_obj + n_constraints
        self._winsor = np.repeat([_WINSOR, _WINSOR_CONSTRAINT], [n_obj, n_constraints])
        self._pooled = np.repeat([_POOLED, _POOLED_CONSTRAINT], [n_obj, n_constraints])
        self.x = np.zeros((capacity, n_var))
        self.counts, self.failures = np.zeros((2, capacity), int)
        self.penalized = np.zeros(capacity, bool)
        self.first = np.zeros((capacity, n_columns, KEPT))
        self.means, self.low, self.high = np.zeros((3, capacity, n_columns))
        #: The sum of the distances between successive samples, and how many samples were above 0.
        self.jumps, self.positives = np.zeros((2, capacity, n_columns))
        self._squares, self._reach, self._last = np.zeros((3, capacity, n_columns))
        #: Whether some design has given both finite and infinite values.
        self.flaky = False
        self._next, self._keys = 0, [b""] * capacity
        self._slots: dict[bytes, int] = {}
        self._differences = np.zeros((0, n_columns))
        #: The usual variance of a sample, once any design has two.
        self.noise = np.zeros(n_columns)
        self._typical = np.zeros(n_columns)
        #: How many times that variance the wildest recent sample had.
        self.wildness = np.full(n_columns, np.inf)

    @property
    def usable(self) -> Bools:
        """The designs that have a finite value and do not keep failing."""
        return (self.counts > 0) & ~self.penalized & ((self.failures < 3) | (self.failures <= self.counts))

    def variances(self, slots: Ints) -> Floats:
        """The variance of each design's samples, drawn toward the usual one while they are few."""
        freedom = np.maximum(self.counts[slots] - 1, 0)[:, None]
        return (self._squares[slots] + self._pooled * self.noise) / (freedom + self._pooled)

    def find(self, x: Floats) -> Ints:
        """The slot of each design, or -1 if it has none."""
        return np.array([self._slots.get(row.tobytes(), -1) for row in x + 0.0], int)

    def admit(self, x: Floats, keep: Ints) -> Ints:
        """The slot of each design. A new design takes the oldest slot outside ``keep``.

        Forgetting by age, not by merit, leaves a fair sample to fit a model to.
        """
        found = self.find(x)
        # Adding 0 turns -0.0 into 0.0, so that equal designs have equal bytes.
        new = {row.tobytes(): row for row in x[found < 0] + 0.0}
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
        self.jumps[slots] = self.positives[slots] = self._reach[slots] = 0
        return self.find(x)

    def record(self, slots: Ints, values: Floats) -> None:
        """Add one sample for each entry of ``slots``. A row with NaN is a failure."""
        failed = np.isnan(values).any(axis=1)
        np.add.at(self.failures, slots[failed], 1)
        order = np.flatnonzero(~failed)[np.argsort(slots[~failed], kind="stable")]
        slots, values = slots[order], values[order]
        np.minimum.at(self.low, slots, values)
        np.maximum.at(self.high, slots, values)
        places = self.counts[slots] + np.arange(len(slots)) - slots.searchsorted(slots)
        np.add.at(self.counts, slots, 1)
        early = places < KEPT
        self.first[slots[early], :, places[early]] = values[early]
        infinite = (np.abs(values) > _AS_INFINITE).any(axis=1)
        self.flaky |= bool(
            (infinite & (places > 0) & (np.abs(self.first[slots, :, 0]) <= _AS_INFINITE).all(axis=1)).any()
        )
        self.penalized[slots[infinite]] = True
        sound = ~self.penalized[slots]
        slots, values, places, early = slots[sound], values[sound], places[sound], early[sound]
        np.add.at(self.positives, slots, values > 0)
        self._learn_noise(slots, values, places > 0)
        self._summarize_first(np.unique(slots[early]))
        self._add_later(slots[~early], values[~early])

    def _learn_noise(self, slots: Ints, values: Floats, again: Bools) -> None:
        before = self._last[slots]
        repeated = np.flatnonzero(slots[1:] == slots[:-1])
        before[repeated + 1] = values[repeated]
        self._last[slots] = values
        if not again.any():
            return
        differences = np.abs(values[again] - before[again])
        self._differences = np.concatenate([self._differences, differences])[-_RECENT_PAIRS:]
        # Without the ties, or the samples of a 0-or-1 outcome would all be clipped to their median.
        ordered = np.sort(self._differences, axis=0)
        middle = np.minimum((len(ordered) + (ordered == 0).sum(axis=0)) // 2, len(ordered) - 1)
        self._typical = ordered[middle, np.arange(len(middle))] / _MEDIAN_DIFFERENCE
        self.noise = (np.minimum(ordered, 1.5 * self._winsor * self._typical) ** 2).mean(axis=0) / 2
        self.wildness = ordered[-1] ** 2 / np.maximum(2 * self.noise, 1e-200)
        np.add.at(
            self.jumps,
            slots[again],
            np.minimum(differences, np.maximum(self._reach[slots[again]], self._winsor * self._typical)),
        )

    def _summarize_first(self, slots: Ints) -> None:
        samples, n = self.first[slots], np.minimum(self.counts[slots], KEPT)[:, None, None]
        # The upper median: of two samples that disagree wildly, believe the worse.
        middle = np.take_along_axis(np.sort(samples), n // 2, axis=-1)
        own = np.take_along_axis(np.sort(np.abs(samples - middle)), (n - 1) // 2, axis=-1) / _MEDIAN_DEVIATION
        reach = self._winsor[:, None] * np.maximum(own, self._typical[:, None])
        deviations = np.clip(samples - middle, -reach, reach) * (np.arange(KEPT) < n)
        shift = deviations.sum(axis=-1) / n[..., 0]
        self.means[slots], self._reach[slots] = middle[..., 0] + shift, reach[..., 0]
        self._squares[slots] = np.maximum((deviations**2).sum(axis=-1) - n[..., 0] * shift**2, 0)

    def _add_later(self, slots: Ints, values: Floats) -> None:
        reach = np.maximum(self._reach[slots], self._winsor * self._typical)
        deviations = np.clip(values - self.means[slots], -reach, reach)
        np.add.at(self.means, slots, deviations / self.counts[slots, None])
        np.add.at(self._squares, slots, deviations**2)
