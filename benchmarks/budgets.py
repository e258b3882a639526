"""`search`, RTEA and pymoo on means at three budgets: the geometric mean over six problems, and the cost."""

from collections.abc import Iterator
from functools import partial
from statistics import geometric_mean, median

import joblib

import probdom
from benchmarks import contest
from benchmarks.measuring import Row, in_turns, peak_bytes, ratio
from benchmarks.problems import by_name
from benchmarks.rival import pymoo_front

BUDGETS = (2500, 25_000, 250_000)
NAMES = (
    "UZDT1, noise 20",
    "UZDT3, noise 5",
    "UZDT4, noise 5",
    "UDTLZ2, noise 5",
    "bowl, loud",
    "cusp, skewed",
)
COLUMNS = (
    "evaluations",
    "`search`",
    "RTEA",
    "pymoo",
    "its best N",
    "seconds",
    "÷ pymoo's paper run",
    "memory",
)


def rows() -> Iterator[Row]:
    for budget in BUDGETS:
        *scores, sizes = zip(
            *joblib.Parallel(-1)(joblib.delayed(_scores)(name, budget) for name in NAMES), strict=True
        )
        timed = [by_name(name) for name in ("UZDT1, noise 1", "UDTLZ2, noise 1")]
        works = [partial(probdom.search, problem, budget, seed=1) for problem in timed]
        times = in_turns(
            *works,
            *(partial(pymoo_front, problem, 1) for problem in timed),
            rounds=3 if budget < 100_000 else 1,
        )
        yield (
            f"{budget:,}",
            *(f"{geometric_mean(column):#.3g}" for column in scores),
            f"{min(sizes)} to {max(sizes)}",
            ", ".join(f"{median(own):.2g}" for own in times[:2]),
            ", ".join(f"{ratio(*pair):.2g}" for pair in zip(times[:2], times[2:], strict=True)),
            f"{peak_bytes(works[0]) / 1e6:.0f} MB",
        )


def _scores(name: str, budget: int) -> tuple[float, float, float, int]:
    return contest.of_search(name, budget), contest.of_rtea(name, budget), *contest.of_pymoo(name, budget)
