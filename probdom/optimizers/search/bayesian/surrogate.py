"""A Gaussian process for each output, guarded against outliers, penalties and failed evaluations."""

from typing import NamedTuple

import numpy as np

from probdom.arrays import Bools, Floats, Ints
from probdom.optimizers.search.archive import Archive
from probdom.optimizers.search.bayesian.process import Encoded, GaussianProcess, Kernel, Observations
from probdom.optimizers.search.inputs import Inputs
from probdom.optimizers.search.rates import EventRate

#: The kernels are fitted again whenever the evaluations have grown by this factor, to at most so many
#: designs. Both values trade accuracy for time: a fit takes about 25 factorizations.
_REFIT, _MOST_IN_KERNEL_FIT = 1.4, 300
#: A value this many widths above the knee is taken as a penalty, which says nothing about its neighbors.
_PENALTY = 30
#: For normal noise, the mean distance between two samples is this many standard deviations.
_SPREAD = 2 / np.sqrt(np.pi)


class Scaling(NamedTuple):
    """How one output is turned into the units of its process.

    Values above the ``knee`` are squeezed into two ``width``s. How poor a poor design is does not matter,
    and a few huge values would otherwise set the scale for all.
    """

    knee: float
    width: float
    center: float = 0.0
    unit: float = 1.0

    def apply(self, values: Floats) -> tuple[Floats, Floats]:
        """The scaled values, and the slope of the scaling at each."""
        shrink = (1 + np.maximum(values - self.knee, 0) / self.width) ** -0.5
        squeezed = np.minimum(values, self.knee) + 2 * self.width * (1 - shrink)
        return (squeezed - self.center) / self.unit, shrink**3 / self.unit


def choose_scaling(values: Floats, exact_up_to: float, margin: float) -> Scaling:
    """A scaling that is linear for most values, for those up to ``exact_up_to``, and a ``margin`` beyond."""
    best, low, high = np.quantile(values, [0.05, 0.3, 0.75])
    # The second bound applies if penalties make up more than a quarter of the values.
    knee = min(high, low + 20 * (low - best)) if low > best else values.max()
    knee = max(knee, exact_up_to) + margin
    width = knee - best if knee > best else max(np.ptp(values), abs(knee)) or 1.0
    scaling = Scaling(knee, width)
    usual = np.maximum(scaling.apply(values[values <= knee + _PENALTY * width])[0], best - 2 * width)
    return scaling._replace(center=usual.mean(), unit=max(usual.std(), 1e-3 * width))


class Surrogate:
    """The location and the spread of each output at any point. Arrays are ``[point, output]``."""

    def __init__(self, archive: Archive, inputs: Inputs) -> None:
        self._archive, self._inputs = archive, inputs
        self._kernels = [Kernel(inputs) for _ in archive.noise]
        self._scalings: list[Scaling] = []
        self._inflation = np.zeros(archive.means.shape)
        self._next_fit = 0.0
        #: The standard deviation of a usual sample of each output.
        self.noise = np.zeros(len(self._kernels))
        #: How likely an evaluation is to fail or to give a penalty, if any has.
        self.failure: EventRate | None = None

    def fit(self, slots: Ints, exact_up_to: Floats, spent: int, final: bool) -> None:
        """Condition on the designs in ``slots``. Outputs up to ``exact_up_to`` are modelled unsqueezed."""
        archive = self._archive
        if refit := final or spent >= self._next_fit:
            self._next_fit = _REFIT * spent
            noise = self.noise if self._scalings else np.sqrt(archive.noise)
            limits = zip(archive.means[slots].T, exact_up_to, (archive.winsor - 1) * noise, strict=True)
            self._scalings = [choose_scaling(*own) for own in limits]
        knees, widths, self._centers, self._units = np.array(self._scalings).T
        is_penalty = (archive.means[slots] > knees + _PENALTY * widths).any(axis=1)
        penalties = slots[is_penalty & ~is_penalty.all()]
        #: The designs on which the processes are conditioned.
        self.slots = np.setdiff1d(slots, penalties)
        self._rows = np.full(len(archive.x) + 1, -1)
        self._rows[self.slots] = np.arange(len(self.slots))
        designs = Encoded.from_points(self._inputs, archive.x[self.slots])
        self._processes = [self._fit_output(output, designs, refit) for output in range(len(knees))]
        self.noise = np.median(self._spreads(designs), axis=0) / _SPREAD
        outliers = np.union1d(penalties, self.slots[self._inflation[self.slots].any(axis=1)])
        #: The designs whose odd value may be a fluke. Another sample tells.
        self.suspects = outliers[self._is_unconfirmed(outliers).any(axis=1)]
        self._fit_failures(penalties)

    def fitted(self) -> tuple[Floats, Floats, Floats]:
        """`predict` for the designs in ``slots``, at no cost."""
        designs = Encoded.from_points(self._inputs, self._archive.x[self.slots])
        return self._unscale([process.fitted for process in self._processes], designs)

    def predict(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The locations, their standard errors, and the spreads."""
        encoded, rows = self._encode(points)
        return self._unscale([process.predict(encoded, rows) for process in self._processes], encoded)

    def locate(self, points: Floats) -> tuple[Floats, Floats]:
        """The locations and the spreads, which is quicker than `predict`."""
        encoded, rows = self._encode(points)
        means = np.column_stack([process.means(encoded, rows) for process in self._processes])
        return self._centers + self._units * means, self._spreads(encoded)

    def draw(self, points: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Joint posterior draws of the locations, ``[draw, point, output]``, and the spreads."""
        encoded, rows = self._encode(points)
        draws = np.stack([process.draw(encoded, rows, count, rng) for process in self._processes], axis=-1)
        return self._centers + self._units * draws, self._spreads(encoded)

    def _fit_output(self, output: int, designs: Encoded, refit: bool) -> GaussianProcess:
        archive, slots, kernel = self._archive, self.slots, self._kernels[output]
        means, slopes = self._scalings[output].apply(archive.means[slots, output])
        unconfirmed = self._is_unconfirmed(slots)[:, output]
        # Two samples that disagree wildly say nothing about the usual noise.
        counts = np.where(unconfirmed, 1, archive.counts[slots])
        squares = archive.squares[slots, output] * slopes**2 * ~unconfirmed
        seen = Observations(means, counts, squares, self._inflation[slots, output], ~unconfirmed)
        limit = archive.winsor[output] + 0.5
        process, seen = _downweight_outliers(kernel, designs, seen, limit)
        if refit:
            rows = np.unique(np.linspace(0, len(slots) - 1, _MOST_IN_KERNEL_FIT).astype(int))
            kernel.fit(designs.take(rows), seen.take(rows))
            process, seen = _downweight_outliers(kernel, designs, seen, limit)
        self._inflation[slots, output] = seen.inflation
        return process

    def _is_unconfirmed(self, slots: Ints) -> Bools:
        """Whether a design has only one sample of an output, or only two that disagree wildly."""
        counts = self._archive.counts[slots, None]
        return (counts == 1) | ((counts == 2) & self._archive.clipped[slots].any(axis=-1))

    def _fit_failures(self, penalties: Ints) -> None:
        archive = self._archive
        trials, failed = archive.counts + archive.failures, archive.failures.astype(float)
        ruled_out = np.union1d(penalties, np.flatnonzero(archive.penalized))
        failed[ruled_out] = trials[ruled_out]
        tried = np.flatnonzero(trials)
        self.failure = None
        if failed.any():
            self.failure = EventRate(self._inputs, archive.x[tried], failed[tried], trials[tried])

    def _encode(self, points: Floats) -> tuple[Encoded, Ints]:
        # `find` gives -1 for a new design, and the last entry of `_rows` is always -1.
        return Encoded.from_points(self._inputs, points), self._rows[self._archive.find(points)]

    def _spreads(self, points: Encoded) -> Floats:
        variances = np.column_stack([kernel.noise(points) for kernel in self._kernels])
        # If no repeated sample has ever differed, the fitted noise is only the least that a kernel allows.
        return _SPREAD * self._units * np.sqrt(variances) * ~self._archive.is_exact

    def _unscale(self, moments: list[tuple[Floats, Floats]], at: Encoded) -> tuple[Floats, Floats, Floats]:
        means, variances = np.moveaxis(np.array(moments), 0, -1)
        return self._centers + self._units * means, self._units * np.sqrt(variances), self._spreads(at)


def _downweight_outliers(
    kernel: Kernel, designs: Encoded, seen: Observations, limit: float
) -> tuple[GaussianProcess, Observations]:
    """Inflate variances until no mean is over ``limit`` standard errors from its prediction."""
    for _ in range(3):
        process = GaussianProcess(kernel, designs, seen)
        needed = (process.residuals / limit) ** 2 - (process.residual_variances - seen.inflation)
        inflation = np.maximum(needed, 0)
        settled = (np.abs(inflation - seen.inflation) < 0.5 * process.residual_variances).all()
        if settled:
            break
        seen = seen._replace(inflation=inflation)
    return process, seen
