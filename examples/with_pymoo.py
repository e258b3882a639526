"""A noisy, constrained problem in pymoo. Needs the extra [pymoo]."""

from typing import Any

import numpy as np
from pymoo.optimize import minimize
from pymoo.problems.multi import BNH

from probdom.pymoo import ProbabilisticNSGA2

rng = np.random.default_rng(1)


class NoisyBNH(BNH):
    """pymoo's BNH, with 50 noisy measurements of each objective."""

    def _evaluate(self, x: Any, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        super()._evaluate(x, out, *args, **kwargs)
        out["samples"] = out["F"][:, :, None] + rng.normal(0, 1, (len(x), 2, 50))
        out["F"] = out["samples"].mean(axis=2)


result = minimize(NoisyBNH(), ProbabilisticNSGA2(threshold=0.7, pop_size=30), ("n_gen", 40), seed=1)
print(f"{len(result.F)} solutions, all feasible: {bool((result.G <= 0).all())}")
print(result.F[result.F[:, 0].argsort()].round(1))
