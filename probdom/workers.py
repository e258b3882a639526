"""Making many calls in parallel, such as the evaluations of a run or the runs of a study."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from typing import Any, Protocol, TypeVar

import joblib

from probdom.errors import InputError

K = TypeVar("K")
R = TypeVar("R")

WORKER_DIED = "its worker process died, from a crash or for lack of memory"


class Workers(Protocol):
    """Something that makes many calls in parallel."""

    def map_unordered(
        self, function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R | str]]:
        """Yield each call's key and result as they arrive.

        If a call's worker is lost, a message takes the place of its result. Closing the iterator cancels
        the remaining calls.
        """


class LocalWorkers:
    """Worker processes on this machine, through joblib."""

    def __init__(self, n_jobs: int) -> None:
        self.n_jobs = n_jobs

    def map_unordered(
        self, function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R | str]]:
        if self.n_jobs == 1:
            yield from ((key, function(*arguments)) for key, arguments in calls.items())
            return
        pending = dict(calls)
        while pending:
            try:
                for key, result in self._attempt(function, dict(pending)):
                    del pending[key]
                    yield key, result
            except BrokenExecutor:
                yield from self._find_fatal_call(function, pending)

    def _find_fatal_call(
        self, function: Callable[..., R], pending: dict[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R | str]]:
        """Find the call that killed its worker, and with it the whole pool.

        Calls start in order, so it is one of the oldest. Each of those is repeated alone.
        """
        for key in list(pending)[: 2 * joblib.effective_n_jobs(self.n_jobs)]:
            try:
                yield from self._attempt(function, {key: pending.pop(key)})
            except BrokenExecutor:
                yield key, WORKER_DIED
                return

    def _attempt(
        self, function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R]]:
        # A user's joblib.parallel_config may have chosen a backend that gives results only at the end.
        streams = joblib.parallel.get_active_backend()[0].supports_return_generator
        parallel = joblib.Parallel(
            self.n_jobs,
            return_as="generator_unordered" if streams else "list",
            batch_size=1,  # Each result must arrive at once, so that it can be stored.
            max_nbytes=None,  # Otherwise a user's large arrays arrive read-only.
            initializer=_start_worker,
            initargs=(os.getpid(),),
        )
        results = parallel(
            joblib.delayed(_keyed)(key, function, arguments) for key, arguments in calls.items()
        )
        try:
            for result in results:  # noqa: UP028 - "yield from" would close it before the warning is silenced
                yield result
        except (pickle.PicklingError, BrokenExecutor) as error:
            # A broken pool without a cause means that a worker died. With a cause, unpickling failed.
            if error.__cause__ is None and isinstance(error, BrokenExecutor):
                raise
            cause = str(error.__cause__ or error).strip('"\n').splitlines()[-1]
            raise InputError(
                f"the problem cannot be sent to worker processes ({cause}). Make its files, locks and "
                "connections inside the function, or use one worker: n_jobs=1, or --jobs 1"
            ) from error
        finally:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*adjusting the input task iterator")
                if streams:
                    results.close()


def _keyed(key: K, function: Callable[..., R], arguments: tuple[Any, ...]) -> tuple[K, R]:
    return key, function(*arguments)


def _start_worker(parent: int) -> None:
    """Make a worker leave Ctrl-C to its parent, and exit when the parent does, even if that is killed."""
    # SIG_IGN would be inherited by any program that the user's function starts.
    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()


def _exit_with_parent(parent: int) -> None:
    # joblib's own workers have a handle on their parent only on Windows.
    if (process := multiprocessing.parent_process()) and process.sentinel is not None:
        process.join()
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(1)
