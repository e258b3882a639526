"""How long will a study take? A short trial says."""

import time

import joblib
import numpy as np

from probdom.errors import InputError
from probdom.optimizers.base import Contender, Settings
from probdom.problems.benchmark import Benchmark
from probdom.problems.problem import Problem
from probdom.studies.plan import Plan

_TRIAL_SECONDS = 0.3
# Measuring every generation adds about a fifth to the runs; starting the workers takes seconds.
_MEASURING_FACTOR = 1.2
_START_SECONDS = 3.0


def estimate_seconds(plans: list[Plan]) -> float:
    """The expected time on all cores, from trying as many kinds of run as a moment allows."""
    kinds = [kind for plan in plans for kind in plan.kinds()]
    deadline, trials = time.perf_counter() + _TRIAL_SECONDS, []
    for index in np.random.default_rng(0).permutation(len(kinds)):
        trials.append(_run_seconds(*kinds[index]))
        if time.perf_counter() > deadline:
            break
    n_runs = sum(len(plan.runs()) for plan in plans)
    at_once = min(joblib.cpu_count(), n_runs)
    return float(_START_SECONDS + _MEASURING_FACTOR * np.mean(trials) * n_runs / at_once)


def _run_seconds(problem: Problem, contender: Contender, settings: Settings) -> float:
    optimizer = contender.start(problem, settings, 0)
    if isinstance(problem, Benchmark):
        # The first step warms up, and may be of another kind.
        first = last = optimizer.step()
        while not optimizer.done and last.generation < 4 and last.seconds < _TRIAL_SECONDS:
            last = optimizer.step()
        if last is first:
            return first.seconds * optimizer.budget / first.evaluations
        return (last.seconds - first.seconds) * optimizer.budget / (last.evaluations - first.evaluations)
    # A user's function may be slow, so it is called once.
    tried, started = settings.n_samples if problem.vectorized else 1, time.perf_counter()
    try:
        problem.sample([(problem.lower + problem.upper) / 2], tried, np.random.default_rng(0))
    except InputError:
        return 0.0
    return float((time.perf_counter() - started) * optimizer.budget / tried)
