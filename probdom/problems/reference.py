"""What the fronts of a problem are measured against."""

from collections.abc import Sequence

import numpy as np

from probdom.arrays import Floats
from probdom.indicators.reference import Reference, union_front
from probdom.problems.problem import Problem


def reference_front(problem: Problem, final_fronts: Sequence[Floats], kind: str = "true") -> Floats:
    """The ``true`` front where the problem knows it; else the non-dominated ``union`` of the final fronts."""
    if kind == "true" and problem.knows_front:
        return problem.pareto_front()
    n_obj = final_fronts[0].shape[1]
    points = union_front(final_fronts, problem.directions(n_obj))
    # If every solution is a penalty, any reference gives the worst scores.
    return points if len(points) else np.zeros((1, n_obj))


def yardstick(problem: Problem, points: Floats) -> Reference:
    """A reference front, ready to measure fronts in the problem's directions."""
    return Reference(points, problem.directions(points.shape[1]))


def noise_free_igd_plus(problem: Problem, x: Floats) -> float:
    """How far solutions are from the true front with the noise off; NaN where that is not known.

    Sample means flatter a front, because survivors are those that drew lucky samples. Solutions
    that do not truly reach the reliability do not count.
    """
    if not problem.knows_front:
        return np.nan
    safe = (problem.chance_to_hold(x) >= problem.reliability - 1e-9).all(axis=1)
    return yardstick(problem, problem.pareto_front()).igd_plus(problem.nominal(x)[safe])
