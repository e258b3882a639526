"""How often an event happens at each point, such as a rare loss or a failed evaluation."""

import numpy as np
from scipy.linalg import cho_solve, solve_triangular
from scipy.spatial.distance import cdist
from scipy.special import expit, logit

from probdom.arrays import Floats, Ints
from probdom.optimizers.search.inputs import Inputs

#: The number of radial features. The cost of a fit grows with its square.
_CENTERS = 40
#: Prior standard deviations of the log-odds over the box, among which the evidence chooses. The first
#: suits a chance that drifts, and the last suits a sharp border. None is near 0, because a rate that
#: was seen in only one place says little about other places.
_AMPLITUDES = (1.5, 5.0, 15.0)
#: Newton's method needs about five steps, and more only where the events are cleanly separated.
_MOST_NEWTON_STEPS = 30


class EventRate:
    """Bayesian logistic regression of ``events`` in ``trials``, with Laplace's approximation.

    The features are each variable, its square, and radial bumps among the points with the most data.
    """

    def __init__(self, inputs: Inputs, points: Floats, events: Floats, trials: Ints) -> None:
        self._inputs = inputs
        coordinates = inputs.coordinates(points)
        self._centers = coordinates[_pick_centers(coordinates, np.sqrt(trials) + events)]
        self._width = 0.25 * np.sqrt(inputs.n_var)
        self._offset = logit((events.sum() + 0.5) / (trials.sum() + 1))
        rows = self._features(points)
        fits = [_fit(rows, self._offset, events, trials, amplitude) for amplitude in _AMPLITUDES]
        _, self._weights, factor = max(fits, key=lambda fit: fit[0])
        self._root = solve_triangular(factor, np.eye(len(factor)), lower=True).T

    def log_odds(self, points: Floats) -> tuple[Floats, Floats]:
        """The log-odds of the event at each point, and their standard errors."""
        rows = self._features(points)
        return self._offset + rows @ self._weights, np.linalg.norm(rows @ self._root, axis=1)

    def draw(self, points: Floats, count: int, rng: np.random.Generator) -> Floats:
        """``[draw, point]``: log-odds drawn from the posterior."""
        weights = self._weights + rng.normal(size=(count, len(self._root))) @ self._root.T
        return self._offset + weights @ self._features(points).T

    def _features(self, points: Floats) -> Floats:
        inputs = self._inputs
        low = inputs.degrees <= 2
        effects = inputs.effects(points)[:, low] / inputs.degrees[low] ** 2 / np.sqrt(2 * inputs.n_var)
        distances = cdist(inputs.coordinates(points), self._centers) / self._width
        overlap = np.linalg.norm(_bump(cdist(self._centers, self._centers) / self._width), axis=1).mean()
        return np.hstack([np.ones((len(points), 1)), effects, _bump(distances) / (1.5 * overlap)])


def _bump(distances: Floats) -> Floats:
    return (1 + 2 * distances) * np.exp(-2 * distances)


def _pick_centers(coordinates: Floats, weights: Floats) -> Ints:
    """Points that are far apart, and closer together where the ``weights`` are large."""
    picks: list[int] = []
    nearest = np.full(len(coordinates), 1e6)
    while len(picks) < _CENTERS and nearest.any():
        picks.append(int((nearest * weights).argmax()))
        nearest = np.minimum(nearest, ((coordinates - coordinates[picks[-1]]) ** 2).sum(axis=1))
    return np.array(picks)


def _fit(
    rows: Floats, offset: float, events: Floats, trials: Ints, amplitude: float
) -> tuple[float, Floats, Floats]:
    """The log evidence, the most probable weights, and the Cholesky factor of their precision."""

    def log_posterior(weights: Floats) -> float:
        odds = offset + rows @ weights
        return float(events @ odds - trials @ np.logaddexp(0, odds) - weights @ weights / (2 * amplitude**2))

    weights, prior = np.zeros(rows.shape[1]), np.eye(rows.shape[1]) / amplitude**2
    best = log_posterior(weights)
    for _ in range(_MOST_NEWTON_STEPS):
        chances = expit(offset + rows @ weights)
        factor = np.linalg.cholesky((rows.T * (trials * chances * (1 - chances))) @ rows + prior)
        gradient = rows.T @ (events - trials * chances) - prior @ weights
        step = cho_solve((factor, True), gradient)
        if gradient @ step < 1e-2:
            break
        # A full Newton step can overshoot where the events are cleanly separated from the rest.
        while (reached := log_posterior(weights + step)) < best:
            step /= 2
        weights, best = weights + step, reached
    return best - np.log(amplitude * factor.diagonal()).sum(), weights, factor
