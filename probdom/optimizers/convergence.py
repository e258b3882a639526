"""How the fronts of several runs on one problem approach a common reference front."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.indicators.reference import Reference
from probdom.optimizers.record import Generation
from probdom.problems.problem import Problem
from probdom.problems.reference import reference_front

#: The fronts of each run, by the run's label.
Histories = Mapping[str, Sequence[Generation]]


def common_reference(problem: Problem, histories: Histories, kind: str) -> Floats:
    """The ``true`` front, or the ``union`` of the last fronts. Infeasible solutions count only if all are."""
    finals = [history[-1] for history in histories.values()]
    none_feasible = not any(front.feasible.any() for front in finals)
    return reference_front(problem, [front.means[front.feasible | none_feasible] for front in finals], kind)


def convergence(histories: Histories, against: Reference, kind: str = "additive") -> pd.DataFrame:
    """One row for each run and front, with the ε and the DCI of its feasible solutions."""
    rows = [
        (label, front.generation, *against.convergence(front.means[front.feasible], kind), front.evaluations)
        for label, history in histories.items()
        for front in history
    ]
    return pd.DataFrame(rows, columns=["operator", "generation", "epsilon", "dci", "evaluations"])


def clock_of(histories: Histories) -> str:
    """The field of `Generation` by which these runs can be compared fairly.

    It is "generation" if all generations cost the same and sample every solution equally often.
    Otherwise it is "evaluations".
    """
    # The last front is left out, because it may come from a check on fresh samples.
    regular = [history[:-1] or history for history in histories.values()]
    costs = {cost for fronts in regular for cost in np.diff([front.evaluations for front in fronts]).tolist()}
    first_costs = {fronts[0].evaluations for fronts in regular}
    counts = np.concatenate([front.counts for fronts in regular for front in fronts])
    alike = len(costs) <= 1 and len(first_costs) == 1 and len(np.unique(counts)) <= 1
    return "generation" if alike else "evaluations"


def counts_generations(history: Sequence[Generation]) -> bool:
    """Whether a run moves in generations of equal cost, as NSGA-II does."""
    return clock_of({"": history}) == "generation"
