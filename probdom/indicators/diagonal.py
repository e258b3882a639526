"""How far a solution's samples scatter."""

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Floats, spans
from probdom.checks import as_array


def diagonal_distance(samples: ArrayLike) -> Floats:
    """For each solution, the diagonal of the box that holds its samples; lower is more robust.

    ``samples`` is ``[solution, objective, sample]``.

    >>> diagonal_distance([[[0, 3], [1, 5]]]).tolist()
    [5.0]
    """
    values = as_array(samples, "samples", ("solution", "objective", "sample"))
    return box_diagonals(values.min(axis=-1), values.max(axis=-1))


def box_diagonals(low: Floats, high: Floats) -> Floats:
    """The diagonals of boxes given by their corners ``[solution, objective]``."""
    return np.asarray(np.hypot.reduce(spans(low, high), axis=-1))


def mean_diagonal(low: Floats, high: Floats) -> float:
    """The mean diagonal of a front's boxes, leaving out penalized solutions unless all are."""
    finite = np.isfinite(low).all(axis=1) & np.isfinite(high).all(axis=1)
    return float(box_diagonals(low, high)[finite].mean()) if finite.any() else np.inf
