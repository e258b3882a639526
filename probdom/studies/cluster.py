"""A study's runs on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from probdom.errors import InputError
from probdom.workers import DIED, Cores, K, R, Workers

_CONNECT_SECONDS = 5
_FIRST_WORKER_SECONDS = 20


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
                result = DIED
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
