import os
import signal
import subprocess
import threading

import joblib
import numpy as np
import psutil
import pytest

from probdom import EvaluationError, Problem, optimize
from probdom.errors import InputError
from probdom.workers import WORKER_DIED, LocalWorkers
from tests.processes import python, wait_until

SMALL = {"population": 4, "generations": 3, "n_samples": 2, "seed": 1}


@pytest.mark.slow
def test_a_function_may_write_to_its_large_array():
    scratch = np.zeros(300_000)

    def function(x, rng):
        scratch[:] = x[0] + rng.random()
        return scratch[-1]

    alone, spread = (optimize(Problem(function, [0], [1]), n_jobs=n, **SMALL) for n in (1, 2))
    assert np.array_equal(alone.samples, spread.samples)


def test_a_users_joblib_backend_is_followed():
    lock, threads = threading.Lock(), set()
    problem = Problem(lambda x, rng: threads.add(threading.get_ident()) or lock.locked(), [0], [1])
    with joblib.parallel_config("threading"):
        optimize(problem, n_jobs=2, **SMALL)
    assert threads - {threading.get_ident()}


@pytest.mark.slow
def test_a_crashed_worker_leaves_the_run_so_far():
    seen = []
    sound = optimize(Problem(lambda x, rng: seen.append(x[0]) or x[0], [0], [1]), **SMALL)
    early = 2 * 4 * 2
    fatal = next(value for value in seen[early:] if value not in seen[:early])
    problem = Problem(lambda x, rng: os._exit(1) if x[0] == fatal else x[0], [0], [1])
    with pytest.raises(EvaluationError, match="worker process died") as caught:
        optimize(problem, n_jobs=2, **SMALL)
    assert caught.value.x.tolist() == [fatal]
    assert np.array_equal(caught.value.run.x, sound.history[seen.index(fatal) // 8 - 1].x)


@pytest.mark.slow
def test_a_function_that_cannot_be_pickled_gets_advice():
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"cannot pickle '_thread.lock'.*n_jobs=1"):
        optimize(Problem(lambda x, rng: lock.locked(), [0], [1]), n_jobs=2, **SMALL)


@pytest.mark.slow
def test_a_crash_costs_only_the_call_that_caused_it():
    calls = {key: (key,) for key in range(4)}
    results = dict(LocalWorkers(2).map_unordered(lambda key: os._exit(1) if key == 0 else -key, calls))
    assert results == {0: WORKER_DIED, 1: -1, 2: -2, 3: -3}


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.slow
def test_workers_end_with_their_parent(ending):
    script = (
        "import time, probdom.workers\n"
        "slow = lambda: print('working', flush=True) or time.sleep(600)\n"
        "list(probdom.workers.LocalWorkers(2).map_unordered(slow, {1: (), 2: ()}))"
    )
    with python("-c", script, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout.readline().startswith(b"working")
        children = psutil.Process(process.pid).children(recursive=True)
        assert len(children) >= 2
        process.send_signal(ending)
        wait_until(lambda: all(map(has_ended, children)))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
