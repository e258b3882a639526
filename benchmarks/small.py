"""`search` on small budgets, beside Optuna: the median noise-free IGD+, divided by a Sobol sample's."""

from collections.abc import Iterator
from statistics import geometric_mean
from time import process_time

import numpy as np

import probdom
from benchmarks.contest import SEEDS, cached
from benchmarks.costly import HELD_OUT, TUNED, by_name
from benchmarks.measuring import Row
from probdom.problems.reference import noise_free_igd_plus

BUDGETS = (100, 300, 1000)
#: TPE's own time grows with the square of its trials, so it stops earlier.
RIVALS = {"TPE": BUDGETS[:2], "NSGA-II": BUDGETS}
COLUMNS = (
    "problem",
    "variables",
    *(f"`search` {budget:,}" for budget in BUDGETS),
    *(f"{rival} {budget:,}" for rival, budgets in RIVALS.items() for budget in budgets),
    f"seconds for {BUDGETS[-1]:,}",
)


def rows() -> Iterator[Row]:
    results = {}
    for name in TUNED | HELD_OUT:
        results[name] = _measure(name)
        yield _row(name + ", held out" * (name in HELD_OUT), str(by_name(name).n_var), results[name])
    for title, group in {"tuned on": TUNED, "held out": HELD_OUT, "all": results}.items():
        means = [geometric_mean(column) for column in zip(*map(results.get, group), strict=True)]
        yield _row(f"**geometric mean of {len(group)}: {title}**", "", means)


def _measure(name: str) -> list[float]:
    problem, sobol, ours = by_name(name), _of_sampler(name, "Sobol", BUDGETS), []
    for budget in BUDGETS:
        started = process_time()
        runs = [probdom.search(problem, budget, seed=seed) for seed in SEEDS]
        seconds = (process_time() - started) / len(SEEDS)
        ours.append(np.median([noise_free_igd_plus(problem, run.x) for run in runs]))
    rivals = [_of_sampler(name, rival, budgets) / sobol[: len(budgets)] for rival, budgets in RIVALS.items()]
    return [*ours / sobol, *np.concatenate(rivals), seconds]


@cached
def _of_sampler(name: str, sampler: str, budgets: tuple[int, ...]) -> np.ndarray:
    # Only this part of the benchmarks needs Optuna.
    from benchmarks.samplers import observed_fronts

    problem = by_name(name)
    fronts = [observed_fronts(problem, sampler, budgets, seed) for seed in SEEDS]
    return np.median([[noise_free_igd_plus(problem, x) for x in own] for own in fronts], axis=0)


def _row(title: str, variables: str, figures: list[float]) -> Row:
    return title, variables, *(f"{ratio:.2f}" for ratio in figures[:-1]), f"{figures[-1]:.1f}"
