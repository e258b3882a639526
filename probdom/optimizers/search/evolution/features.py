"""The regression's features: each variable and its square, bumps along the front, products and kinks."""

import numpy as np
from scipy.spatial.distance import cdist

from probdom.arrays import Floats

# These constants were tuned on the benchmark at 25,000 evaluations.
#: The cost of a fit grows with the square of the features. If the variables and their squares alone are
#: more than this, there is no surrogate.
MOST_FEATURES = 200
#: The number of Gaussian bumps along the front, and their width as a multiple of their spacing.
_BUMPS, _BUMP_WIDTH = 12, 1.5
#: So many parts of the front each get slopes of their own, so that the optima may lie on a curve.
_REGIONS = 4
#: With more variables, the products of all pairs would be too many features.
_MOST_VARIABLES_IN_PAIRS = 10
#: A kink is a rounded absolute value. This is the width of its rounding, in standard deviations of the
#: variable.
_KINK_WIDTH = 0.4


class Features:
    """Features that are centered on the ``leaders``.

    They are laid out for the designs ``x``, which have these scaled ``objectives`` and ``weights``.
    """

    def __init__(self, x: Floats, objectives: Floats, weights: Floats, leaders: Floats) -> None:
        self._middle = leaders.mean(axis=0)
        self._spread = np.sqrt(((x - self._middle) ** 2).mean(axis=0))
        self._spread[np.ptp(x, axis=0) == 0] = np.inf
        plain, weights = self._plain(x), weights / weights.sum()
        weighted = plain.T * weights
        gram = weighted @ plain + 1e-4 * np.eye(plain.shape[1])
        slopes = np.linalg.solve(gram, weighted @ (objectives - weights @ objectives))
        # Subtracting the mean of a design's objectives leaves its place along the front.
        self._to_place = slopes - slopes.mean(axis=1, keepdims=True)
        self._centers, self._gaps = _spread_out(self._plain(leaders) @ self._to_place, _BUMPS)
        self._n_regions = min(_REGIONS, len(self._centers), (MOST_FEATURES - plain.shape[1]) // x.shape[1])
        #: For each feature, the number of its group. Groups from 2 on start with a heavier penalty.
        self.kinds = np.concatenate([np.full(part.shape[1], i) for i, part in enumerate(self._parts(x[:1]))])

    def __call__(self, x: Floats) -> Floats:
        return np.concatenate(self._parts(x), axis=1)

    def _plain(self, x: Floats) -> Floats:
        z = np.clip((x - self._middle) / self._spread, -30, 30)
        return np.concatenate([np.ones((len(x), 1)), z, z**2 / 2], axis=1)

    def _parts(self, x: Floats) -> list[Floats]:
        plain, n_var = self._plain(x), x.shape[1]
        z, squared = plain[:, 1 : 1 + n_var], cdist(plain @ self._to_place, self._centers, "sqeuclidean")
        parts = [plain, _falling(squared / (2 * _BUMP_WIDTH**2 * self._gaps.min(initial=1)))]
        if n_var <= _MOST_VARIABLES_IN_PAIRS:
            first, second = np.triu_indices(n_var, 1)
            parts.append(z[:, first] * z[:, second])
        if (count := self._n_regions) > 1:
            near = squared[:, :count]
            shares = _falling((near - near.min(axis=1, keepdims=True)) / self._gaps[count - 1])
            shares = shares / shares.sum(axis=1, keepdims=True) - 1 / count
            parts.append((z[:, None] * shares[..., None]).reshape(len(x), -1))
        if sum(part.shape[1] for part in parts) + 2 * n_var <= MOST_FEATURES:
            # Without these, far designs would decide where a sharp or lopsided optimum is taken to be.
            distances = np.sqrt(z**2 + _KINK_WIDTH**2)
            parts.append(np.hstack([_KINK_WIDTH * z / distances, distances]))
        return parts


def _falling(distances: Floats) -> Floats:
    # Numbers near underflow are slow to multiply.
    return np.exp(-np.minimum(distances, 20))


def _spread_out(points: Floats, count: int) -> tuple[Floats, Floats]:
    """Points that are far apart, and for each its squared distance from those before."""
    squared = cdist(points, points, "sqeuclidean")
    nearest, gaps = squared.mean(axis=0), []
    picks: list[int] = []
    while len(picks) < count and nearest.max() > 1e-12:
        picks.append(int(nearest.argmax()))
        gaps.append(nearest.max())
        nearest = squared[picks].min(axis=0)
    return points[np.array(picks, int)], np.array(gaps)
