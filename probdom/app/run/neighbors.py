"""Each solution of a front against its nearest neighbor."""

from typing import NamedTuple

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.operators.registry import get_operator
from probdom.optimizers.record import Run


class Duels(NamedTuple):
    """``chances`` and ``verdicts`` are ``[solution, objective]``, from the solution's side.

    A chance is Pr(its sample is the more favorable one). A verdict is +1, 0 for a draw, or -1.
    """

    neighbors: Ints
    chances: Floats
    verdicts: Ints


def duels(run: Run) -> Duels:
    """Judged by the run's own operator. If that gives no probability, the chances are counted."""
    means = np.where(np.isfinite(run.means), run.means, 0)
    scaled = means / np.where(np.ptp(means, axis=0) > 0, np.ptp(means, axis=0), 1)
    distances = np.linalg.norm(scaled[:, None] - scaled, axis=-1)
    # A copy of a solution is its neighbor only if there is no other, and the solution itself comes last.
    distances[(run.x[:, None] == run.x).all(axis=-1)] = scaled.size
    np.fill_diagonal(distances, np.inf)
    neighbors, judge = distances.argmin(axis=1), run.operator
    counter = judge if judge.gives_probability else get_operator("empirical")
    judged, counted = judge.prepare(run.samples), counter.prepare(run.samples)
    greater = counter.compare(counted, counted[neighbors])
    verdicts = [
        judge.verdict(judged[:, i], judged[neighbors, i], run.threshold, larger)
        for i, larger in enumerate(run.maximize.tolist())
    ]
    return Duels(neighbors, np.where(run.maximize, greater, 1 - greater), np.transpose(verdicts))
