"""The median noise-free IGD+ over ten seeds, in the paper's setting. Lower is better."""

from collections.abc import Iterator
from statistics import median

import joblib

import probdom
from benchmarks.measuring import Row
from benchmarks.rival import pymoo_front
from probdom.problems.reference import noise_free_igd_plus
from probdom.problems.registry import PAPER_PROBLEMS, PROBLEMS

COLUMNS = ("problem", "`reduced`", "our `mean`", "pymoo on means")


def rows() -> Iterator[Row]:
    for name in (name for name in PAPER_PROBLEMS if not PROBLEMS[name].binary):
        by_seed = joblib.Parallel(-1)(joblib.delayed(_scores)(name, seed) for seed in range(1, 11))
        medians = [median(scores) for scores in zip(*by_seed, strict=True)]
        yield name, *(f"{value:#.3g}" for value in medians)


def _scores(name: str, seed: int) -> list[float]:
    problem = probdom.get_problem(name)
    fronts = [probdom.optimize(problem, operator=operator, seed=seed).x for operator in ("reduced", "mean")]
    return [noise_free_igd_plus(problem, x) for x in [*fronts, pymoo_front(problem, seed)]]
