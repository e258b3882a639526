"""Making many calls at once: a run's evaluations, or a study's runs."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from typing import Any, Protocol, TypeVar

import joblib

K = TypeVar("K")
R = TypeVar("R")

DIED = "its worker process died, from a crash or for lack of memory"


class Workers(Protocol):
    """Something that makes many calls at once."""

    def spread(
        self, function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R | str]]:
        """Yield each call's result as it arrives, or why there is none. Leaving early stops the rest."""


class Cores:
    """This machine, through joblib."""

    def __init__(self, n_jobs: int) -> None:
        self.n_jobs = n_jobs

    def spread(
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
                # A worker died and took the pool along. Calls start in order, so try the oldest alone.
                key = next(iter(pending))
                try:
                    yield from self._attempt(function, {key: pending.pop(key)})
                except BrokenExecutor:
                    yield key, DIED

    def _attempt(
        self, function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R]]:
        # One call a batch: a finished run must not wait for its neighbors to be stored.
        parallel = joblib.Parallel(
            self.n_jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None
        )
        results = parallel(
            joblib.delayed(_keyed)(key, function, arguments) for key, arguments in calls.items()
        )
        try:
            for result in results:  # noqa: UP028 - "yield from" would close it before the warning is silenced
                yield result
        finally:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*adjusting the input task iterator")
                results.close()


def _keyed(key: K, function: Callable[..., R], arguments: tuple[Any, ...]) -> tuple[K, R]:
    return key, function(*arguments)
