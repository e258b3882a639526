"""Gaussian-process regression of one output, with noise whose size may change over the box."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cholesky
from scipy.linalg.blas import dtrmm
from scipy.linalg.lapack import dpotri, dtrtri
from scipy.optimize import minimize

from probdom.arrays import Bools, Floats, Ints
from probdom.optimizers.search.inputs import DEGREE, Inputs

#: Fitting starts from the last fit, so a few steps suffice.
_MOST_STEPS = 25
#: No parameter moves further from its prior mean, in prior standard deviations. This keeps matrices sound.
_FURTHEST = 4.5
#: A share of the prior variance that is added to each diagonal, against rounding errors.
_JITTER = 1e-10


class Encoded(NamedTuple):
    """Points in both encodings of `Inputs`."""

    coordinates: Floats
    effects: Floats

    @classmethod
    def from_points(cls, inputs: Inputs, points: Floats) -> "Encoded":
        """Encode ``[point, variable]``."""
        return cls(inputs.coordinates(points), inputs.effects(points))

    def take(self, rows: Ints) -> "Encoded":
        """Some of the points."""
        return Encoded(self.coordinates[rows], self.effects[rows])


class Observations(NamedTuple):
    """One output's samples at each design, in units that give the means a variance of about 1."""

    means: Floats
    counts: Ints
    #: The sum of the squared distances of a design's samples from their mean.
    squares: Floats
    #: Variance that is added to a mean because it is an outlier, so that it does not bend the whole fit.
    inflation: Floats
    #: Whether repeated samples back the mean. An outlier is then believed, but only of its own design.
    confirmed: Bools

    def take(self, rows: Ints) -> "Observations":
        """The observations of some designs."""
        return Observations._make(field[rows] for field in self)


class Kernel:
    """The covariance of an output between points, and the variance of its noise.

    The output is a sum of a constant, a Matérn 5/2 process with a length scale for each variable, a
    polynomial in each single variable, and a *nugget*: a part that is independent from design to design.
    The polynomials let it learn many variables from few points. The nugget takes up roughness.
    """

    def __init__(self, inputs: Inputs) -> None:
        self._inputs, n_var = inputs, inputs.n_var
        self._noise_columns = np.flatnonzero(inputs.degrees <= 2)
        # The parameters are logarithms with normal priors, given here as means and standard deviations.
        # They are weak, and say only that the output is about as smooth as is usual for its dimension.
        priors = {
            "length": ([np.log(0.5 * np.sqrt(n_var))], 1.0),
            "length of variable": (np.zeros(n_var), 0.7),
            "matern": ([-1.0], 2.0),
            "degree": (-np.log(2 * n_var) - 1.5 * np.arange(DEGREE), 1.5),
            "effect of variable": (np.zeros(n_var), 1.5),
            "nugget": ([-7.0], 2.5),
            "noise": ([-3.0], 3.0),
            "noise slopes": (np.zeros(len(self._noise_columns)), 0.3 / inputs.degrees[self._noise_columns]),
        }
        self._names, self._cuts = list(priors), np.cumsum([len(mean) for mean, _ in priors.values()])[:-1]
        self._prior_means = np.concatenate([mean for mean, _ in priors.values()])
        self._prior_sds = np.concatenate([np.broadcast_to(sd, len(mean)) for mean, sd in priors.values()])
        self._set(np.zeros(len(self._prior_means)))

    def between(self, a: Encoded, b: Encoded) -> Floats:
        """The covariance without the nugget."""
        return self._matern(a, b)[0] + (a.effects * self._effects) @ b.effects.T + 1

    def variances(self, a: Encoded) -> Floats:
        """The prior variance at each point, with the nugget."""
        return self._amplitude + a.effects**2 @ self._effects + 1 + self.nugget

    def noise(self, a: Encoded) -> Floats:
        """The variance of one sample at each point."""
        return np.exp(self._log_noise + np.clip(a.effects[:, self._noise_columns] @ self._slopes, -20, 20))

    def diagonal(self, a: Encoded, seen: Observations) -> Floats:
        """The variance of each observed mean that it shares with no other."""
        return self.nugget + self.noise(a) / seen.counts + seen.inflation + _JITTER * self.variances(a)

    def fit(self, a: Encoded, seen: Observations) -> float:
        """Choose the most probable parameters for these observations, and return their `loss`."""
        bounds = [(-_FURTHEST, _FURTHEST)] * len(self._scores)
        options = {"maxfun": _MOST_STEPS, "maxiter": _MOST_STEPS, "ftol": 1e-4}
        found = minimize(self.loss, self._scores, (a, seen), "L-BFGS-B", True, bounds=bounds, options=options)
        self._set(found.x)
        return float(found.fun)

    def loss(self, scores: Floats, a: Encoded, seen: Observations) -> tuple[float, Floats]:
        """The negative log posterior and its gradient. ``scores`` are the parameters' prior z-scores."""
        self._set(scores)
        inputs, noise, freedom = self._inputs, self.noise(a), seen.counts - 1
        matern, slope = self._matern(a, a)
        covariance = matern + (a.effects * self._effects) @ a.effects.T + 1
        covariance.flat[:: len(noise) + 1] += self.diagonal(a, seen)
        factor = _factorize(covariance)
        lower = dpotri(factor, lower=True)[0]
        inverse = lower + lower.T - np.diag(lower.diagonal())
        weights = inverse @ seen.means
        of_means = weights @ seen.means / 2 + np.log(factor.diagonal()).sum()
        of_repeats = (freedom * np.log(noise) + seen.squares / noise).sum() / 2

        # The derivative by any parameter is the sum of `by_entry` times the derivative of the covariance.
        by_entry = (inverse - np.outer(weights, weights)) / 2
        scaled, pulls = a.coordinates / self._lengths, by_entry * slope
        by_length = 2 * (pulls.sum(axis=1) @ scaled**2 - ((pulls @ scaled) * scaled).sum(axis=0))
        by_effect = ((by_entry @ a.effects) * a.effects).sum(axis=0) * self._effects
        by_noise = by_entry.diagonal() * noise / seen.counts + (freedom - seen.squares / noise) / 2
        gradient = np.hstack(
            [
                by_length.sum(),
                np.bincount(inputs.coordinate_owners, by_length),
                np.vdot(by_entry, matern),
                np.bincount(inputs.degrees - 1, by_effect, DEGREE),
                np.bincount(inputs.effect_owners, by_effect),
                by_entry.trace() * self.nugget,
                by_noise.sum(),
                by_noise @ a.effects[:, self._noise_columns],
            ]
        )
        return of_means + of_repeats + scores @ scores / 2, gradient * self._prior_sds + scores

    def _set(self, scores: Floats) -> None:
        self._scores, inputs = scores.copy(), self._inputs
        parts = np.split(self._prior_means + self._prior_sds * scores, self._cuts)
        logs = dict(zip(self._names, parts, strict=True))
        self._lengths = np.exp(logs["length"] + logs["length of variable"])[inputs.coordinate_owners]
        self._effects = np.exp(
            logs["degree"][inputs.degrees - 1] + logs["effect of variable"][inputs.effect_owners]
        )
        self._amplitude, self.nugget = np.exp([logs["matern"][0], logs["nugget"][0]])
        self._log_noise, self._slopes = logs["noise"][0], logs["noise slopes"]

    def _matern(self, a: Encoded, b: Encoded) -> tuple[Floats, Floats]:
        """The Matérn covariance, and its derivative by half the squared scaled distance, negated."""
        ours, theirs = (np.sqrt(5) * (points.coordinates - 0.5) / self._lengths for points in (a, b))
        squared = -2 * ours @ theirs.T
        squared += (ours**2).sum(axis=1)[:, None]
        squared += (theirs**2).sum(axis=1)
        # Numbers near underflow are slow to multiply, so far distances are cut off.
        distances = np.sqrt(np.clip(squared, 0, 2500, out=squared))
        decay = np.exp(np.log(self._amplitude) - distances)
        distances += 1
        distances *= decay
        squared *= decay
        return distances + squared / 3, distances * (5 / 3)


class GaussianProcess:
    """The posterior of one output, given observations at the ``designs``.

    Its methods take ``rows``: for each point its position among the designs, or -1 if it is none of them.
    """

    def __init__(self, kernel: Kernel, designs: Encoded, seen: Observations) -> None:
        self.kernel, self._designs = kernel, designs
        covariance, diagonal = kernel.between(designs, designs), kernel.diagonal(designs, seen)
        covariance.flat[:: len(diagonal) + 1] += diagonal
        self._whitener = dtrtri(_factorize(covariance), lower=True)[0]
        self._weights = (self._whitener @ seen.means) @ self._whitener
        precisions = np.einsum("ij,ij->j", self._whitener, self._whitener)
        #: Each observed mean less its prediction from all other designs, and the variance of that.
        self.residuals, self.residual_variances = self._weights / precisions, 1 / precisions
        self._own = seen.inflation * seen.confirmed
        errors = diagonal - kernel.nugget - self._own
        #: The posterior mean and variance at each design.
        self.fitted = seen.means - errors * self._weights, np.maximum(errors - errors**2 * precisions, 0)

    def means(self, points: Encoded, rows: Ints) -> Floats:
        """The posterior mean at each point."""
        return self._with_designs(points, rows) @ self._weights

    def predict(self, points: Encoded, rows: Ints) -> tuple[Floats, Floats]:
        """The posterior mean and variance at each point."""
        covariance = self._with_designs(points, rows)
        explained = (self._whiten(covariance) ** 2).sum(axis=0)
        return covariance @ self._weights, np.maximum(
            self.kernel.variances(points) + self._own_at(rows) - explained, 0
        )

    def draw(
        self, points: Encoded, rows: Ints, count: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        """Joint posterior draws at points that all differ, ``[draw, point]``, and what `predict` gives."""
        covariance, kernel = self._with_designs(points, rows), self.kernel
        whitened = self._whiten(covariance)
        posterior = kernel.between(points, points) - whitened.T @ whitened
        posterior.flat[:: len(rows) + 1] += (
            kernel.nugget + self._own_at(rows) + 10 * _JITTER * kernel.variances(points)
        )
        means, root = covariance @ self._weights, _factorize(posterior)
        return (
            means + rng.normal(size=(count, len(rows))) @ root.T,
            means,
            np.maximum(posterior.diagonal(), 0),
        )

    def _with_designs(self, points: Encoded, rows: Ints) -> Floats:
        covariance, known = self.kernel.between(points, self._designs), np.flatnonzero(rows >= 0)
        covariance[known, rows[known]] += self.kernel.nugget + self._own[rows[known]]
        return covariance

    def _own_at(self, rows: Ints) -> Floats:
        return np.where(rows >= 0, self._own[rows], 0)

    def _whiten(self, covariance: Floats) -> Floats:
        return dtrmm(1.0, self._whitener, covariance.T, lower=True)


def _factorize(covariance: Floats) -> Floats:
    """The lower Cholesky factor. If rounding errors have spoilt the matrix, its diagonal is raised."""
    for jitter in np.abs(covariance).max() * np.logspace(-8, 0, 5):
        try:
            return cholesky(covariance, lower=True, check_finite=False)
        except LinAlgError:
            covariance = covariance + jitter * np.eye(len(covariance))
    return np.diag(np.sqrt(np.abs(covariance.diagonal())))
