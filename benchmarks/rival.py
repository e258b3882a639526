"""pymoo's NSGA2 on the means of the same samples."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import probdom
from probdom.arrays import Floats


class _Means(Problem):
    def __init__(self, problem: probdom.Problem, n_samples: int, seed: int) -> None:
        n_obj = problem.pareto_front().shape[1]
        super().__init__(n_var=problem.n_var, n_obj=n_obj, xl=problem.lower, xu=problem.upper)
        self.noisy, self.n_samples, self.rng = problem, n_samples, np.random.default_rng(seed)

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.noisy.draw(x, self.n_samples, self.rng, 1, None).mean(axis=2)


def pymoo_front(problem: probdom.Problem, seed: int, n_samples: int = 100, budget: int = 1_002_500) -> Floats:
    """The final solutions; by default in the paper's setting."""
    generations = budget // (25 * n_samples)
    return minimize(_Means(problem, n_samples, seed), NSGA2(pop_size=25), ("n_gen", generations), seed=seed).X
