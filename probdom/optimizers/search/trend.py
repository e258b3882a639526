"""A smooth trend through the means of many designs, with an honest account of its own error."""

import numpy as np
from scipy.linalg.lapack import dtrtri

from probdom.arrays import Floats, Ints

CENTERS = 12
REGIONS = 4
MOST_FEATURES = 200
ARD = 2
WIDTH = 1.5
DOUBT = 0.5
CAP = 9.0
KIN = 1.0
STIFF = 100
FLOOR = 0.01
CROSS = 10


class Trend:
    """Ridge regression on each variable, its square, bumps along the front, and slopes by region."""

    def __init__(
        self, x: Floats, y: Floats, variances: Floats, misfit: Floats, front: Floats, scale: Floats
    ) -> None:
        """``variances`` are those of ``y``, ``front`` is the leaders' x, and ``scale`` the objectives'."""
        self._middle = front.mean(axis=0)
        self._spread = np.sqrt(((x - self._middle) ** 2).mean(axis=0))
        self._spread[np.ptp(x, axis=0) == 0] = np.inf
        weights, n_obj = 1 / (variances + misfit), len(scale)
        plain = self._plain(x)
        self._position = _along_the_front(
            plain, y[:, :n_obj] / scale, 1 / (1 / (weights[:, :n_obj] * scale**2)).sum(axis=1)
        )
        self._centers, self._gaps = _spread_out(
            self._plain(front) @ self._position, CENTERS if n_obj > 1 else 0
        )
        self._n_regions = min(REGIONS, len(self._centers), (MOST_FEATURES - plain.shape[1]) // x.shape[1])
        parts = self._parts(x)
        features, groups = (
            np.concatenate(parts, axis=1),
            np.repeat(np.arange(len(parts)), [part.shape[1] for part in parts]),
        )
        self._offsets = (weights * y).sum(axis=0) / weights.sum(axis=0)
        fits = [_ridge(features, groups, *own) for own in zip((y - self._offsets).T, weights.T, strict=True)]
        self._coefficients = np.column_stack([coefficients for coefficients, _ in fits])
        # Single precision is twice as fast, and safe in units of the misfit.
        self._units = misfit
        self._roots = [
            (root / unit**0.5).astype(np.float32) for (_, root), unit in zip(fits, misfit, strict=True)
        ]
        self.misfit = np.zeros(len(misfit))
        self.fitted, doubt = self._predict(features)
        # Each residual as if its design had been left out. The cap tames those from other valleys.
        rest = np.maximum(1 - doubt * weights, 1e-3)
        excess = np.minimum(((y - self.fitted) / rest) ** 2 * weights, CAP / rest) - 1 / rest
        trust = weights * rest**2
        information = (trust * weights).sum(axis=0)
        #: The variance of the true means around the trend.
        self.misfit = np.maximum(
            misfit + (trust * excess).sum(axis=0) / information,
            misfit / 10 + DOUBT * np.sqrt(2 / information),
        )
        self.errors = doubt + self.misfit

    def values(self, x: Floats) -> Floats:
        """What is expected at ``x``."""
        return self._offsets + self._features(x) @ self._coefficients

    def predict(self, x: Floats) -> tuple[Floats, Floats]:
        """What is expected at ``x``, and the variance of the truth around it."""
        return self._predict(self._features(x))

    def _predict(self, features: Floats) -> tuple[Floats, Floats]:
        single = features.astype(np.float32)
        doubt = np.column_stack([np.einsum("ij,ij->i", *[single @ root] * 2) for root in self._roots])
        return self._offsets + features @ self._coefficients, doubt * self._units + self.misfit

    def _plain(self, x: Floats) -> Floats:
        z = np.clip((x - self._middle) / self._spread, -30, 30)
        return np.concatenate([np.ones((len(x), 1)), z, z**2 / 2], axis=1)

    def _features(self, x: Floats) -> Floats:
        return np.concatenate(self._parts(x), axis=1)

    def _parts(self, x: Floats) -> list[Floats]:
        plain = self._plain(x)
        position = plain @ self._position
        squared = (
            (position**2).sum(axis=1)[:, None]
            - 2 * position @ self._centers.T
            + (self._centers**2).sum(axis=1)
        )
        parts = [plain, np.exp(-np.clip(squared / (2 * WIDTH**2 * self._gaps.min(initial=1)), 0, 20))]
        if x.shape[1] <= CROSS:
            first, second = np.triu_indices(x.shape[1], 1)
            parts.append(plain[:, first + 1] * plain[:, second + 1])
        if self._n_regions > 1:
            near = squared[:, : self._n_regions]
            shares = np.exp(
                np.maximum((near.min(axis=1, keepdims=True) - near) / self._gaps[self._n_regions - 1], -20)
            )
            shares = shares / shares.sum(axis=1, keepdims=True) - 1 / self._n_regions
            parts.append((plain[:, None, 1 : 1 + x.shape[1]] * shares[..., None]).reshape(len(x), -1))
        return parts


def _along_the_front(plain: Floats, objectives: Floats, weights: Floats) -> Floats:
    """The map from plain features to a place on the front: the objectives, less what they have in common."""
    weighted = plain.T * (weights / weights.sum())
    slopes = np.linalg.solve(
        weighted @ plain + 1e-4 * np.eye(plain.shape[1]), weighted @ (objectives - objectives.mean(axis=0))
    )
    return slopes - slopes.mean(axis=1, keepdims=True)


def _spread_out(points: Floats, count: int) -> tuple[Floats, Floats]:
    """Points that are far apart, and for each its squared distance from those before."""
    nearest, picks, gaps = ((points - points.mean(axis=0)) ** 2).sum(axis=1), [], []
    for step in range(count):
        if step and nearest.max() <= 1e-12:
            break
        picks.append(int(nearest.argmax()))
        gaps.append(max(nearest.max(), 1e-12))
        own = ((points - points[picks[-1]]) ** 2).sum(axis=1)
        nearest = np.minimum(nearest, own) if step else own
    return points[np.array(picks, int)], np.array(gaps)


def _ridge(features: Floats, groups: Ints, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The coefficients, and a root of their covariance."""
    scaled = features * np.sqrt(weights)[:, None]
    gram, moments = scaled.T @ scaled, features.T @ (weights * y)
    least = 1e-10 * gram.diagonal().max()
    penalty = np.full(len(gram), max(weights.sum() / max(weights @ y**2, 1), least))
    penalty[groups > 1] *= STIFF
    sizes = np.maximum(np.bincount(groups), 1)
    for _ in range(ARD + 1):
        root = dtrtri(np.linalg.cholesky(gram + np.diag(penalty)), lower=True)[0].T
        coefficients, variances = root @ (moments @ root), (root**2).sum(axis=1)
        # MacKay's update: a feature that the data do not call for is shrunk away.
        used, squares = np.maximum(1 - penalty * variances, 1e-6), coefficients**2
        used, squares = (own + KIN * (np.bincount(groups, own) / sizes)[groups] for own in (used, squares))
        penalty = np.maximum(used / (squares + FLOOR * variances), least)
    return coefficients, root
