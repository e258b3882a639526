"""What most runs reach on two objectives: the empirical attainment function. Both are minimized."""

from collections.abc import Sequence

import moocore
import numpy as np

from probdom.arrays import Floats


def attained_points(fronts: Sequence[Floats], share: float, far: Floats) -> Floats:
    """The best points that at least ``share`` of the fronts weakly dominate, sorted by the first objective.

    An empty front still counts as a run. It is given the point ``far``, which should lie out of view.
    """
    filled = [front if len(front) else far[None] for front in fronts]
    sets = np.repeat(np.arange(len(filled)), [len(front) for front in filled])
    points = moocore.eaf(np.concatenate(filled), sets, percentiles=[100 * share])[:, :2]
    return points[points[:, 0].argsort()]


def staircase(points: Floats, far: Floats) -> Floats:
    """The corners of the border of the region that sorted points dominate, drawn out to ``far``."""
    x = np.append(points[:, 0].repeat(2), max(far[0], points[-1, 0]))
    return np.column_stack([x, np.append(max(far[1], points[0, 1]), points[:, 1].repeat(2))])


def share_ahead(ours: Floats, theirs: Floats, reference: Floats) -> float:
    """The share of the reference points that ``ours`` comes strictly nearer to than ``theirs`` does.

    The gap to a reference point is that of the ε indicator: the shift that is needed to dominate it.
    """
    extent = np.ptp(reference, axis=0)
    unit = np.where(extent > 0, extent, 1.0)
    our_gaps, their_gaps = (
        ((points[:, None] - reference) / unit).max(axis=2).min(axis=0) for points in (ours, theirs)
    )
    return float(np.mean(our_gaps < their_gaps))
