"""pymoo's NSGA2 on the means of the same samples."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import probdom
from probdom.arrays import Floats


class _Means(Problem):
    def __init__(self, problem: probdom.Problem, seed: int) -> None:
        super().__init__(n_var=problem.n_var, n_obj=problem.n_obj, xl=problem.lower, xu=problem.upper)
        self.noisy, self.rng = problem, np.random.default_rng(seed)

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.noisy.draw(x, 100, self.rng, 1, None).mean(axis=2)


def pymoo_front(problem: probdom.Problem, seed: int) -> Floats:
    """The final solutions in the paper's setting. pymoo counts the random start as a generation."""
    return minimize(_Means(problem, seed), NSGA2(pop_size=25), ("n_gen", 401), seed=seed).X
