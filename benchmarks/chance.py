"""`search` with 100,000 evaluations on the two published problems with chance constraints, over ten seeds."""

from collections.abc import Iterator
from statistics import median

import joblib
import numpy as np

import probdom
from benchmarks.measuring import Row
from probdom.problems.reference import noise_free_igd_plus

COLUMNS = ("problem", "measure", "median", "worst")


def rows() -> Iterator[Row]:
    for name in ("YounChoi", "Deb2009"):
        problem = probdom.get_problem(name)
        found = joblib.Parallel(-1)(joblib.delayed(_feasible)(problem, seed) for seed in range(11, 21))
        if name == "YounChoi":
            exact = problem.pareto_front().item()
            excess = [problem.nominal(x).min() / exact - 1 if len(x) else np.inf for x in found]
            yield (
                name,
                f"above the exact {exact:.3f}",
                f"{median(excess):.1%}",
                f"{max(excess):.1%}",
            )
        else:
            sizes, scores = [len(x) for x in found], [noise_free_igd_plus(problem, x) for x in found]
            yield name, "feasible designs", f"{median(sizes):g}", f"{min(sizes)}"
            yield name, "noise-free IGD+", f"{median(scores):.4f}", f"{max(scores):.4f}"
        reliable = (problem.chance_to_hold(np.concatenate(found)) >= problem.reliability).all(axis=1)
        yield (
            name,
            "truly reliable, in all",
            f"{reliable.sum()} of {len(reliable)}",
            "",
        )


def _feasible(problem: probdom.Problem, seed: int) -> np.ndarray:
    run = probdom.search(problem, 100_000, seed=seed)
    return run.x[run.feasible]
