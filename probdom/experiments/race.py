"""Several operators on one problem, from the same start."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.indicators.reference import Reference, union_front
from probdom.optimizers.record import Generation
from probdom.problems.benchmark import Benchmark
from probdom.problems.problem import Problem

Histories = Mapping[str, Sequence[Generation]]


def reference_points(problem: Problem, final_fronts: Sequence[Floats], reference: str) -> Floats:
    """The true front, or the non-dominated ``union`` of the final fronts."""
    if reference == "true":
        return problem.pareto_front()
    points = union_front(final_fronts, problem.directions(final_fronts[0].shape[1]))
    if not len(points):
        raise InputError(f"every final solution of problem {problem.name} has an infinite value")
    return points


def convergence(histories: Histories, reference: Reference, kind: str) -> pd.DataFrame:
    """One row for each operator and generation: operator, generation, epsilon, dci."""
    rows = [
        (label, front.generation, *reference.convergence(front.means, kind))
        for label, history in histories.items()
        for front in history
    ]
    return pd.DataFrame(rows, columns=["operator", "generation", "epsilon", "dci"])


def finish(problem: Problem, histories: Histories, reference: Reference, kind: str) -> pd.DataFrame:
    """Each operator's final indicators, evaluations and time."""
    return pd.DataFrame(
        {
            "operator": label,
            **reference.measure(history[-1].means, kind),
            "noise_free_igd_plus": noise_free_igd_plus(problem, history[-1].x),
            "diagonal": history[-1].diagonal,
            "evaluations": history[-1].evaluations,
            "seconds": history[-1].seconds,
        }
        for label, history in histories.items()
    )


def noise_free_igd_plus(problem: Problem, x: Floats) -> float:
    """How far solutions are from the true front with the noise off; NaN where that is not known.

    Sample means flatter a front, because survivors are those that drew lucky samples.
    """
    if not isinstance(problem, Benchmark):
        return np.nan
    return Reference(problem.pareto_front()).igd_plus(problem.nominal(x))


def fronts_table(problem: Problem, histories: Histories) -> pd.DataFrame:
    """One row for each solution of each generation's front."""
    fronts = [(label, front) for label, history in histories.items() for front in history]
    sizes = [len(front.x) for _, front in fronts]
    columns = {
        "operator": np.repeat([label for label, _ in fronts], sizes),
        "generation": np.repeat([front.generation for _, front in fronts], sizes),
    }
    parts = {
        part: np.concatenate([getattr(front, field) for _, front in fronts])
        for part, field in (("mean", "means"), ("min", "low"), ("max", "high"))
    }
    x = np.concatenate([front.x for _, front in fronts])
    if isinstance(problem, Benchmark):
        parts["noise-free"] = problem.nominal(x)
    for part, values in parts.items():
        columns |= {
            f"{name} {part}": column
            for name, column in zip(problem.names(values.shape[1]), values.T, strict=True)
        }
    return pd.DataFrame(columns | {f"x{i + 1}": column for i, column in enumerate(x.T)})
