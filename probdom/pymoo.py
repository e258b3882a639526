"""The operators inside pymoo's NSGA-II. Needs the extra ``[pymoo]``."""

from typing import Any

import numpy as np

from probdom.arrays import Floats, sample_means
from probdom.checks import as_array, as_threshold
from probdom.dominance import nondominated_ranks
from probdom.errors import InputError
from probdom.operators.base import Operator
from probdom.operators.registry import get_operator
from probdom.optimizers.nsga2.selection import crowding_distances

try:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.survival import Survival
except ImportError:
    raise ImportError("probdom.pymoo needs pymoo: install probdom with the extra [pymoo]") from None

__all__ = ["ProbabilisticNSGA2"]


class ProbabilisticNSGA2(NSGA2):  # type: ignore[misc]
    """pymoo's NSGA2, with survival and parent selection by probabilistic rank.

    The problem sets ``out["samples"]``, ``[solution, objective, sample]``, beside ``out["F"]``; an
    elementwise problem sets ``[objective, sample]``. All objectives are minimized, and constraints
    are handled as pymoo handles them. ``options`` are those of pymoo's NSGA2, except ``survival``.
    """

    def __init__(self, operator: str | Operator = "reduced", threshold: float = 0.7, **options: Any) -> None:
        if "survival" in options:
            raise InputError("survival cannot be set: ProbabilisticNSGA2 replaces it")
        super().__init__(
            survival=_ProbabilisticSurvival(get_operator(operator), as_threshold(threshold)), **options
        )
        # pymoo's default tournament would compare F, and so bring back dominance by the means.
        self.tournament_type = "comp_by_rank_and_crowding"


class _ProbabilisticSurvival(Survival):  # type: ignore[misc]
    """Called by pymoo with the feasible solutions only."""

    def __init__(self, operator: Operator, threshold: float) -> None:
        super().__init__(filter_infeasible=True)
        self.operator, self.threshold = operator, threshold

    def _do(
        self, problem: Any, pop: Any, *args: Any, n_survive: int, random_state: Any = None, **more: Any
    ) -> Any:
        samples = _samples_of(pop, problem.n_obj)
        ranks = nondominated_ranks(samples, operator=self.operator, threshold=self.threshold)
        crowding = crowding_distances(sample_means(samples), ranks)
        pop.set("rank", ranks, "crowding", crowding)
        chance = np.random.default_rng(random_state).random(len(pop))
        return pop[np.lexsort((chance, -crowding, ranks))[:n_survive]]


def _samples_of(pop: Any, n_obj: int) -> Floats:
    samples = [individual.get("samples") for individual in pop]
    if any(own is None for own in samples):
        raise InputError(
            'the problem must set out["samples"], [solution, objective, sample], beside out["F"]'
        )
    values = as_array(samples, 'out["samples"]', ("solution", "objective", "sample"))
    if values.shape[1] != n_obj:
        raise InputError(
            f'out["samples"] has {values.shape[1]} objectives on its second axis, but n_obj is {n_obj}'
        )
    return values
