"""The surrogate model for large budgets: a ridge regression that also estimates its own error."""

import numpy as np
from scipy.linalg.lapack import dtrtri

from probdom.arrays import Floats, Ints
from probdom.optimizers.search.evolution.features import Features

# These constants were tuned on the benchmark at 25,000 evaluations.
#: Interactions and kinks start with this many times the penalty of the plain features.
_STIFFER = 100
#: How often the penalties are adapted to the data. Each time costs one more factorization.
_PENALTY_UPDATES = 2
#: A squared residual counts as at most this many variances. Otherwise a single design from another
#: valley would decide the misfit.
_LARGEST_RESIDUAL = 9
#: The misfit is taken as at least this many of its own standard errors. A misfit of 0 would make the
#: search ignore the samples of single designs.
_LEAST_MISFIT = 0.5


class Surrogate:
    """Ridge regression of each column of ``y``, whose entries have these ``variances``.

    A column's *misfit* is the variance of the true values around the regression. The argument ``misfit``
    is a guess of it, and the attribute is the estimate after the fit.
    """

    def __init__(self, features: Features, x: Floats, y: Floats, variances: Floats, misfit: Floats) -> None:
        self._features, self._units = features, misfit
        rows, weights = features(x), 1 / (variances + misfit)
        self._offsets = (weights * y).sum(axis=0) / weights.sum(axis=0)
        columns = zip((y - self._offsets).T, weights.T, strict=True)
        coefficients, roots = zip(*(_ridge(rows, features.kinds, *own) for own in columns), strict=True)
        self._coefficients = np.column_stack(coefficients)
        # Single precision is twice as fast, and safe in units of the misfit.
        self._roots = (np.array(roots) / np.sqrt(misfit)[:, None, None]).astype(np.float32)

        fitted, uncertainty = self._predict(rows)
        # Each residual as if its design had been left out of the fit.
        unexplained = np.maximum(1 - uncertainty * weights, 1e-3)
        excess = np.minimum((y - fitted) ** 2 * weights / unexplained, _LARGEST_RESIDUAL) - 1
        information = ((weights * unexplained) ** 2).sum(axis=0)
        estimate = misfit + (weights * unexplained * excess).sum(axis=0) / information
        self.misfit = np.maximum(estimate, misfit / 10 + _LEAST_MISFIT * np.sqrt(2 / information))
        #: `predict` for ``x``.
        self.fitted = fitted, uncertainty + self.misfit

    def predict_means(self, x: Floats) -> Floats:
        """The prediction at ``x``."""
        return self._offsets + self._features(x) @ self._coefficients

    def predict(self, x: Floats) -> tuple[Floats, Floats]:
        """The prediction at ``x``, and the variance of the true values around it."""
        expected, uncertainty = self._predict(self._features(x))
        return expected, uncertainty + self.misfit

    def _predict(self, rows: Floats) -> tuple[Floats, Floats]:
        single = rows.astype(np.float32)
        uncertainty = np.column_stack([np.einsum("ij,ij->i", *[single @ root] * 2) for root in self._roots])
        return self._offsets + rows @ self._coefficients, uncertainty * self._units


def _ridge(rows: Floats, kinds: Ints, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The coefficients, and a root of their covariance."""
    scaled = rows * np.sqrt(weights)[:, None]
    gram, moments = scaled.T @ scaled, rows.T @ (weights * y)
    least = 1e-10 * gram.diagonal().max()
    penalty = max(weights.sum() / max(weights @ y**2, 1), least) * np.where(kinds > 1, _STIFFER, 1.0)
    sizes = np.bincount(kinds)[kinds]
    for _ in range(_PENALTY_UPDATES + 1):
        root = dtrtri(np.linalg.cholesky(gram + np.diag(penalty)), lower=True)[0].T
        coefficients, variances = root @ (moments @ root), (root**2).sum(axis=1)
        # MacKay's update: a feature is shrunk away unless the data call for it, or for others of its kind.
        evidence = np.maximum(1 - penalty * variances, 1e-6), coefficients**2
        used, squares = (own + np.bincount(kinds, own)[kinds] / sizes for own in evidence)
        penalty = np.maximum(used / (squares + variances / 100), least)
    return coefficients, root
