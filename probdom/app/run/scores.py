"""Several contenders on one problem: how each of their fronts scores."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from probdom.arrays import Floats
from probdom.indicators.reference import Reference
from probdom.optimizers.convergence import Histories, common_reference, convergence
from probdom.optimizers.record import Generation
from probdom.problems.problem import Problem
from probdom.problems.reference import yardstick

TRUE_IGD = "noise_free_igd_plus"

#: With more objectives than this, hypervolume is too slow to compute for every generation.
_QUICK_OBJECTIVES = 4
#: It is then computed for about this many generations.
_SLOW_HYPERVOLUMES = 8
#: A solution covers the true front within a radius. The radius is that which this many evenly placed
#: solutions need to cover all of it, times the slack. On the built-in problems, a front that looks
#: complete then scores 95% or more, and a front that reaches halfway scores about 50%.
_COVERING_SOLUTIONS = 25
_COVERING_SLACK = 1.5


class Scores(NamedTuple):
    """``curves`` has a row for each contender and front, and ``final`` has a row for each contender.

    ``measures`` are the columns that are drawn as curves. The first of them decides the race.
    """

    measures: tuple[str, ...]
    curves: pd.DataFrame
    final: pd.DataFrame


def score(problem: Problem, histories: Histories, reference: str = "true", kind: str = "additive") -> Scores:
    """Measure the feasible solutions against the ``true`` front or the ``union``, with an ε of this kind."""
    against = yardstick(problem, common_reference(problem, histories, reference))
    deciding = "best" if against.points.shape[1] == 1 else TRUE_IGD if problem.knows_front else "hypervolume"
    curves = convergence(histories, against, kind)
    curves[deciding] = [
        value for history in histories.values() for value in _CURVES[deciding](problem, history, against)
    ]
    final = []
    for label, history in histories.items():
        last = history[-1]
        row = against.measure(last.means[last.feasible], kind) | dict(
            curves[curves.operator == label].iloc[-1]
        )
        row |= {"diagonal": last.diagonal, "seconds": last.seconds, "feasible": int(last.feasible.sum())}
        final.append(row | (_distance_and_coverage(problem, last) if deciding == TRUE_IGD else {}))
    measures = (deciding,) if deciding == "best" else (deciding, "epsilon", "dci")
    return Scores(measures, curves, pd.DataFrame(final))


def distances(points: Floats, true_front: Reference) -> Floats:
    """How far each point lies behind the true front, where that front spans 1 on each objective."""
    behind = np.maximum(true_front.map(points)[:, None] - true_front.points, 0)
    return np.asarray(np.linalg.norm(behind, axis=-1).min(axis=1))


def coverage(points: Floats, true_front: Reference) -> float:
    """The share of the true front that has a point beside it, however far behind that point lies."""
    targets = true_front.points
    # Each next solution of the evenly placed ones goes into the largest gap.
    gaps = cdist(targets[:1], targets)[0]
    for _ in range(_COVERING_SOLUTIONS - 1):
        gaps = np.minimum(gaps, cdist(targets[[gaps.argmax()]], targets)[0])
    nearest = targets[cdist(true_front.map(points), targets).argmin(axis=1)]
    return float((cdist(nearest, targets).min(axis=0) <= _COVERING_SLACK * gaps.max()).mean())


def _distance_and_coverage(problem: Problem, front: Generation) -> dict[str, float]:
    """The two qualities that IGD+ mixes, and that the eye tells apart."""
    (points,), true_front = _true_values(problem, [front]), yardstick(problem, problem.pareto_front())
    if not len(points):
        return {"distance": np.inf, "coverage": 0.0}
    return {
        "distance": float(np.median(distances(points, true_front))),
        "coverage": coverage(points, true_front),
    }


def _true_values(problem: Problem, history: Sequence[Generation]) -> list[Floats]:
    """Each front with the noise off, without the solutions that do not truly reach the reliability."""
    x = np.concatenate([front.x for front in history])
    ends = np.cumsum([len(front.x) for front in history])[:-1]
    safe = (problem.chance_to_hold(x) >= problem.reliability - 1e-9).all(axis=1)
    parts = zip(np.split(problem.nominal(x), ends), np.split(safe, ends), strict=True)
    return [values[counted] for values, counted in parts]


def _true_igds(problem: Problem, history: Sequence[Generation], _: Reference) -> Iterator[float]:
    return map(yardstick(problem, problem.pareto_front()).igd_plus, _true_values(problem, history))


def _hypervolumes(problem: Problem, history: Sequence[Generation], against: Reference) -> Iterator[float]:
    quick = against.points.shape[1] <= _QUICK_OBJECTIVES
    every = 1 if quick else -(-len(history) // _SLOW_HYPERVOLUMES)
    # The count ends at 0, so that the last front is always measured.
    for place, front in enumerate(history, 1 - len(history)):
        yield np.nan if place % every else against.measure(front.means[front.feasible])["hypervolume"]


def _best_values(problem: Problem, history: Sequence[Generation], _: Reference) -> Iterator[float]:
    sign = -1 if problem.directions(1)[0] else 1
    observed = [front.means[front.feasible] for front in history]
    for values in _true_values(problem, history) if problem.knows_front else observed:
        yield sign * (sign * values).min(initial=np.inf)


_CURVES = {TRUE_IGD: _true_igds, "hypervolume": _hypervolumes, "best": _best_values}
