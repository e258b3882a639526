"""Estimating how long a study will take, from a short trial."""

import time
from itertools import pairwise

import joblib
import numpy as np

from probdom.errors import InputError
from probdom.optimizers.base import Optimizer
from probdom.problems.benchmark import Benchmark
from probdom.problems.problem import Problem
from probdom.studies.plan import Plan

# The page waits for the trial, so it must be short.
_TRIAL_SECONDS = 0.3
# Measuring every generation adds about a fifth to the runs; starting the workers takes seconds.
_MEASURING_FACTOR = 1.2
_START_SECONDS = 3.0


def estimate_seconds(plans: list[Plan]) -> float:
    """The expected time on all cores. As many configurations are timed as the short trial allows."""
    kinds = [kind for plan in plans for kind in plan.configurations()]
    deadline = time.perf_counter() + _TRIAL_SECONDS
    # On a built-in problem, the optimizer takes most of the time. On any other, the user's function does.
    timings: dict[str | Problem, list[float]] = {}
    budgets = []
    for index in np.random.default_rng(0).permutation(len(kinds)):
        problem, contender, settings = kinds[index]
        optimizer, built_in = contender.start(problem, settings, 0), isinstance(problem, Benchmark)
        tried = timings.setdefault(contender.label if built_in else problem, [])
        if not tried or (built_in and time.perf_counter() < deadline):
            tried.append(_seconds_per_evaluation(optimizer) if built_in else _seconds_per_call(problem))
        budgets.append((tried, optimizer.budget))
    seeds = len(plans[0].seeds)
    seconds = seeds * sum(np.mean(tried) * budget for tried, budget in budgets)
    return float(_START_SECONDS + _MEASURING_FACTOR * seconds / min(joblib.cpu_count(), seeds * len(kinds)))


def _seconds_per_evaluation(optimizer: Optimizer) -> float:
    """The time in the quickest of a few steps. Other work on the machine may have slowed the rest."""
    marks = [(0.0, 0)]
    while not optimizer.done and len(marks) < 5 and (len(marks) < 3 or marks[-1][0] < _TRIAL_SECONDS):
        front = optimizer.step()
        marks.append((front.seconds, front.evaluations))
    # The first step only samples the start and is not typical. It is used only if it is the whole run.
    timings = [(later - early) / max(more - fewer, 1) for (early, fewer), (later, more) in pairwise(marks)]
    return min(timings[1:] or timings)


def _seconds_per_call(problem: Problem) -> float:
    """The time for one evaluation of a user's function. It may be slow, so it is called only once."""
    tried, started = 100 if problem.vectorized else 1, time.perf_counter()
    try:
        space = problem.space
        problem.sample(space.decode((space.lower + space.upper)[None] / 2), tried, np.random.default_rng(0))
    except InputError:
        return 0.0
    return (time.perf_counter() - started) / tried
