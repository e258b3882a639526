"""Each solution of a front, compared with its nearest neighbor."""

from typing import NamedTuple

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.operators.registry import get_operator
from probdom.optimizers.record import Run


class NeighborComparisons(NamedTuple):
    """``chances`` and ``verdicts`` are ``[solution, objective]``, seen from the solution's side.

    A chance is Pr(the solution's sample is the better one). A verdict is +1 for a win, 0 or -1.
    """

    neighbors: Ints
    chances: Floats
    verdicts: Ints


def compare_with_neighbors(run: Run) -> NeighborComparisons:
    """The run's own operator judges. If it gives no probability, the chances are those of `empirical`."""
    means = np.where(np.isfinite(run.means), run.means, 0)
    scaled = means / np.where(np.ptp(means, axis=0) > 0, np.ptp(means, axis=0), 1)
    distances = np.linalg.norm(scaled[:, None] - scaled, axis=-1)
    # A copy of a solution is its neighbor only if there is no other, and the solution itself comes last.
    distances[(run.x[:, None] == run.x).all(axis=-1)] = scaled.size
    np.fill_diagonal(distances, np.inf)
    neighbors, judge = distances.argmin(axis=1), run.operator
    estimator = judge if judge.gives_probability else get_operator("empirical")
    judged, estimated = judge.prepare(run.samples), estimator.prepare(run.samples)
    greater = estimator.compare(estimated, estimated[neighbors])
    verdicts = [
        judge.verdict(judged[:, i], judged[neighbors, i], run.threshold, larger)
        for i, larger in enumerate(run.maximize.tolist())
    ]
    return NeighborComparisons(
        neighbors, np.where(run.maximize, greater, 1 - greater), np.transpose(verdicts)
    )
