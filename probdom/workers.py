"""Where a study's runs are made: on this machine's cores, or on a Dask cluster."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

import joblib

from probdom.errors import InputError

K = TypeVar("K")
R = TypeVar("R")

_CONNECT_SECONDS = 5
_FIRST_WORKER_SECONDS = 20
_DIED = "its worker process died, from a crash or for lack of memory"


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
                    yield key, _DIED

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


class Cluster:
    """A Dask cluster, through its own client: joblib would stay at home if it had just one thread."""

    def __init__(self, client: Any) -> None:
        self.client = client

    def spread(
        self, function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R | str]]:
        from distributed import KilledWorker, as_completed

        keys = {self.client.submit(function, *arguments, pure=False): key for key, arguments in calls.items()}
        for future in as_completed(list(keys)):
            try:
                result = future.result()
            except KilledWorker:
                result = _DIED
            except Exception as error:
                result = f"the cluster gave {type(error).__name__}: {error}"
            yield keys.pop(future), result


@contextmanager
def open_workers(n_jobs: int, scheduler: str | None) -> Iterator[Workers]:
    """The cluster at ``scheduler``, or else ``n_jobs`` of this machine's cores."""
    if scheduler is None:
        yield Cores(n_jobs)
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install probdom with the extra [dask]") from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler has no worker; start one with: dask worker {scheduler}"
            ) from None
        yield Cluster(client)


def _keyed(key: K, function: Callable[..., R], arguments: tuple[Any, ...]) -> tuple[K, R]:
    return key, function(*arguments)
