"""A Gaussian process for each output, guarded against outliers, penalties and failed evaluations."""

import numpy as np

from probdom.arrays import Bools, Floats, Ints
from probdom.optimizers.search.archive import Archive
from probdom.optimizers.search.bayesian.process import Encoded, GaussianProcess, Kernel, Observations
from probdom.optimizers.search.bayesian.scaling import Scaling, linear_scaling, log_scaling
from probdom.optimizers.search.inputs import Inputs
from probdom.optimizers.search.rates import EventRate

#: The kernels are fitted again whenever the evaluations have grown by this factor, to at most so many
#: designs. Both values trade accuracy for time: a fit takes about 20 factorizations.
_REFIT, _MOST_IN_KERNEL_FIT = 1.4, 300
#: For normal noise, the mean distance between two samples is this many standard deviations.
_SPREAD = 2 / np.sqrt(np.pi)


class Surrogate:
    """The location and the spread of each output at any point. Arrays are ``[point, output]``.

    ``robust`` says which outputs may be modelled on a logarithmic scale, which does not keep a mean.
    """

    def __init__(self, archive: Archive, inputs: Inputs, robust: Bools) -> None:
        self._archive, self._inputs, self._next_fit = archive, inputs, 0.0
        self._models = [_OutputModel(archive, inputs, output, may) for output, may in enumerate(robust)]
        #: The designs on which the processes are conditioned.
        self.slots: Ints = np.zeros(0, int)
        #: The designs whose odd value may be a fluke. Another sample tells.
        self.suspects: Ints = np.zeros(0, int)
        #: How likely an evaluation is to fail or to give a penalty, if any has.
        self.failure: EventRate | None = None

    def fit(self, slots: Ints, exact_up_to: Floats, spent: int, final: bool) -> None:
        """Condition on the designs in ``slots``. Outputs up to ``exact_up_to`` are modelled unsqueezed."""
        archive, models = self._archive, self._models
        if refit := final or spent >= self._next_fit:
            self._next_fit = _REFIT * spent
            for model, limit in zip(models, exact_up_to, strict=True):
                model.rescale(slots, limit)
        is_penalty = np.any([model.is_penalty(slots) for model in models], axis=0)
        penalties = slots[is_penalty & ~is_penalty.all()]
        self.slots = np.setdiff1d(slots, penalties)
        self._rows = np.full(len(archive.x) + 1, -1)
        self._rows[self.slots] = np.arange(len(self.slots))
        self._designs = Encoded.from_points(self._inputs, archive.x[self.slots])
        for model in models:
            model.fit(self.slots, self._designs, refit)
        is_outlier = np.any([model.inflation[self.slots] for model in models], axis=0)
        outliers = np.union1d(penalties, self.slots[is_outlier])
        self.suspects = outliers[~archive.is_confirmed(outliers).all(axis=1)]
        self._fit_failures(penalties)

    def fitted(self) -> Floats:
        """`predict` for the designs in ``slots``, at no cost."""
        return np.stack([model.restore(self._designs, *model.process.fitted) for model in self._models], -1)

    def predict(self, points: Floats) -> Floats:
        """The locations, their standard errors and the spreads, stacked on a first axis."""
        at, rows = self._encode(points)
        return np.stack([model.restore(at, *model.process.predict(at, rows)) for model in self._models], -1)

    def locate(self, points: Floats) -> Floats:
        """The locations and the spreads alone, which is quicker than `predict`."""
        at, rows = self._encode(points)
        return np.stack([model.restore(at, model.process.means(at, rows))[::2] for model in self._models], -1)

    def draw(self, points: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Joint posterior draws of the locations, ``[draw, point, output]``, and what `predict` gives."""
        (at, rows), draws, predictions = self._encode(points), [], []
        for model in self._models:
            scaled, means, variances = model.process.draw(at, rows, count, rng)
            draws.append(model.scaling.restore(scaled)[0])
            predictions.append(model.restore(at, means, variances))
        return np.stack(draws, -1), np.stack(predictions, -1)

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


class _OutputModel:
    """One output's process, on the scale under which its values are most probable."""

    process: GaussianProcess
    scaling: Scaling

    def __init__(self, archive: Archive, inputs: Inputs, output: int, may_take_log: bool) -> None:
        self._archive, self._output, self._may_take_log = archive, output, may_take_log
        self._kernels = Kernel(inputs), Kernel(inputs)
        self._scalings: list[Scaling] = []
        self._noise_sd: float | None = None
        self.inflation = np.zeros(len(archive.x))

    def rescale(self, slots: Ints, exact_up_to: float) -> None:
        """Lay out the scales among which the next fit of the kernel chooses."""
        archive, values = self._archive, self._archive.means[slots, self._output]
        noise_sd = np.sqrt(archive.noise[self._output]) if self._noise_sd is None else self._noise_sd
        linear = linear_scaling(values, exact_up_to, (archive.winsor[self._output] - 1) * noise_sd)
        log = log_scaling(values[~linear.is_penalty(values)]) if self._may_take_log else None
        self._scalings = [linear, log] if log else [linear]

    def is_penalty(self, slots: Ints) -> Bools:
        """Whether each design's value is too large to be modelled."""
        return self._scalings[0].is_penalty(self._archive.means[slots, self._output])

    def fit(self, slots: Ints, designs: Encoded, refit: bool) -> None:
        """Condition on these designs, after choosing the scale and the kernel's parameters if ``refit``."""
        if refit:
            options = list(zip(self._scalings, self._kernels, strict=False))
            losses = [self._fit_kernel(slots, designs, *option) for option in options]
            self.scaling, self._kernel = options[int(np.argmin(losses))]
        self.process, seen = self._condition(slots, designs, self.scaling, self._kernel)
        self.inflation[slots] = seen.inflation
        self._noise_sd = float(np.median(self.restore(designs, self.process.fitted[0])[2])) / _SPREAD

    def restore(self, points: Encoded, means: Floats, variances: Floats | float = 0.0) -> Floats:
        """The locations, their standard errors and the spreads, in the output's own units."""
        locations, units = self.scaling.restore(means)
        # If no repeated sample has ever differed, the fitted noise is only the least that a kernel allows.
        noise = self._kernel.noise(points) * ~self._archive.is_exact[self._output]
        return np.array([locations, units * np.sqrt(variances), _SPREAD * units * np.sqrt(noise)])

    def _fit_kernel(self, slots: Ints, designs: Encoded, scaling: Scaling, kernel: Kernel) -> float:
        """Fit the kernel, and return the negative log density of the unscaled values, up to a constant."""
        rows = np.unique(np.linspace(0, len(slots) - 1, _MOST_IN_KERNEL_FIT).astype(int))
        slots, designs = slots[rows], designs.take(rows)
        seen = self._condition(slots, designs, scaling, kernel)[1]
        slopes = scaling.apply(self._archive.means[slots, self._output])[1]
        return kernel.fit(designs, seen) - (seen.counts * np.log(slopes * self._scalings[0].unit)).sum()

    def _condition(
        self, slots: Ints, designs: Encoded, scaling: Scaling, kernel: Kernel
    ) -> tuple[GaussianProcess, Observations]:
        """The process, with variances inflated until no mean lies beyond the limit for winsorizing."""
        archive, output = self._archive, self._output
        means, slopes = scaling.apply(archive.means[slots, output])
        confirmed = archive.is_confirmed(slots)[:, output]
        # Two samples that disagree wildly say nothing about the usual noise.
        counts = np.where(confirmed, archive.counts[slots], 1)
        squares = archive.squares[slots, output] * slopes**2 * confirmed
        seen = Observations(means, counts, squares, self.inflation[slots], confirmed)
        limit = archive.winsor[output] + 0.5
        # An outlier makes its neighbors look odd too, until its own variance has been inflated.
        for _ in range(3):
            process = GaussianProcess(kernel, designs, seen)
            usual = process.residual_variances - seen.inflation
            inflation = np.maximum((process.residuals / limit) ** 2 - usual, 0)
            if (np.abs(inflation - seen.inflation) < 0.5 * process.residual_variances).all():
                break
            seen = seen._replace(inflation=inflation)
        return process, seen
