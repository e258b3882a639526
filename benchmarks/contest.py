"""The median noise-free IGD+ of `search` and its rivals, over five seeds. Lower is better.

The rivals take most of the time and do not change. PROBDOM_BENCHMARK_CACHE names a folder to keep them in.
"""

import os
from statistics import median

import joblib

import probdom
from benchmarks.problems import by_name
from benchmarks.rival import pymoo_front
from benchmarks.rtea import rtea
from probdom.arrays import Floats
from probdom.problems.reference import noise_free_igd_plus

SEEDS = range(11, 16)
cached = joblib.Memory(os.environ.get("PROBDOM_BENCHMARK_CACHE"), verbose=0).cache


def of_search(name: str, budget: int) -> float:
    return _score(name, [probdom.search(by_name(name), budget, seed=seed).x for seed in SEEDS])


@cached
def of_rtea(name: str, budget: int) -> float:
    return _score(name, rtea(by_name(name), budget, SEEDS))


@cached
def of_the_paper(name: str) -> float:
    return _score(name, [probdom.optimize(by_name(name), seed=seed).x for seed in SEEDS])


@cached
def of_pymoo(name: str, budget: int) -> tuple[float, int]:
    """Its best score among the N of 1, 4, 16, … that leave it 20 to 2,500 generations; and that N."""
    sizes = [n for n in (1, 4, 16, 64, 256) if 20 <= budget // (25 * n) <= 2500]
    return min(
        (_score(name, [pymoo_front(by_name(name), seed, n, budget) for seed in SEEDS]), n) for n in sizes
    )


def _score(name: str, fronts: list[Floats]) -> float:
    return median(noise_free_igd_plus(by_name(name), x) for x in fronts)
