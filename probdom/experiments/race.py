"""Several operators on one problem, from the same start."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from probdom.indicators.reference import Reference
from probdom.optimizers.record import Generation
from probdom.problems.problem import Problem
from probdom.problems.reference import noise_free_igd_plus

Histories = Mapping[str, Sequence[Generation]]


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
    if problem.knows_front:
        parts["noise-free"] = problem.nominal(x)
    for part, values in parts.items():
        columns |= {
            f"{name} {part}": column
            for name, column in zip(problem.names(values.shape[1]), values.T, strict=True)
        }
    return pd.DataFrame(columns | {f"x{i + 1}": column for i, column in enumerate(x.T)})
