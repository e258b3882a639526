"""How far a solution's samples scatter."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Floats, spans
from probdom.checks import as_array


def diagonal_distance(samples: ArrayLike) -> Floats:
    """Measure how far each solution's samples scatter.

    Parameters
    ----------
    samples : array_like, shape (n_solutions, n_objectives, n_samples)
        The samples of each objective of each solution.

    Returns
    -------
    ndarray, shape (n_solutions,)
        The diagonal of the smallest box that holds each solution's samples. Smaller means more robust.

    Raises
    ------
    ValueError
        If `samples` is not a three-dimensional array without NaN.

    Notes
    -----
    The paper [1]_ uses this as its measure of robustness::

        diagonal = √(sum over the objectives of (largest sample − smallest sample)²)

    The objectives are not scaled. The diagonal tends to grow with the number of samples, so compare only
    solutions that have the same number.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    The samples span 3 on the first objective and 4 on the second:

    >>> diagonal_distance([[[0, 3], [1, 5]]])
    array([5.])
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
