"""Where a study's runs are made: on this machine's cores, or on a Dask cluster."""

import warnings
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

import joblib

K = TypeVar("K")
R = TypeVar("R")

_CONNECT_SECONDS = 5


@contextmanager
def workers(n_jobs: int, scheduler: str | None) -> Iterator[int]:
    """Within this block, `spread` uses the cluster at ``scheduler``, if there is one.

    It gives the number of jobs to ask for: on a cluster, one for each of its threads.
    """
    if scheduler is None:
        yield n_jobs
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("a scheduler needs Dask: install probdom with the extra [dask]") from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError, TypeError) as error:
        raise ValueError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=4 * _CONNECT_SECONDS)
        except TimeoutError:
            raise ValueError(
                f"the scheduler at {scheduler} has no worker; start one with: dask worker {scheduler}"
            ) from None
        with joblib.parallel_config(backend="dask"):
            # Asked for one job, joblib would stay in this process.
            yield max(2, sum(client.nthreads().values()))


def spread(
    function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]], n_jobs: int
) -> Generator[tuple[K, R], None, None]:
    """Make the calls and yield each result as it arrives. Closing the generator stops the rest."""
    if not calls:
        return
    # One call a batch: a finished run must not wait for its neighbors to be stored.
    parallel = joblib.Parallel(n_jobs, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    results = parallel(joblib.delayed(_keyed)(key, function, arguments) for key, arguments in calls.items())
    try:
        for result in results:  # noqa: UP028 - "yield from" would close it before the warning is silenced
            yield result
    finally:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*adjusting the input task iterator")
            results.close()


def _keyed(key: K, function: Callable[..., R], arguments: tuple[Any, ...]) -> tuple[K, R]:
    return key, function(*arguments)
