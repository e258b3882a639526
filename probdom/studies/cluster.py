"""A study's runs on a Dask cluster."""

import logging
import pickle
import queue
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from probdom.errors import InputError
from probdom.workers import WORKER_DIED, K, LocalWorkers, R, Workers

# How long to wait for the scheduler to answer.
_CONNECT_SECONDS = 5
# How long to wait for a worker to join. Dask restarts a crashed worker within a few seconds.
_NO_WORKER_SECONDS = 20
_NO_WORKERS = "the cluster had no worker left"


class Cluster:
    """Workers on a Dask cluster.

    It uses Dask's own client, because joblib runs calls locally if the cluster has only one thread.
    """

    def __init__(self, client: Any) -> None:
        self._client, self._no_workers = client, False
        version, self._call = _worker_functions()
        for address, theirs in client.run(version).items():
            if theirs != version():
                raise InputError(
                    f"the worker at {address} has {theirs}, and this machine {version()}; install the same"
                )

    def map_unordered(
        self, function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R | str]]:
        from distributed import KilledWorker

        if self._no_workers:
            yield from ((key, _NO_WORKERS) for key in calls)
            return
        submit = self._client.submit
        keys = {
            submit(self._call, _pickled_call(function, call), pure=False): key for key, call in calls.items()
        }
        arrived: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for future in keys:
            future.add_done_callback(arrived.put)
        while keys and not self._no_workers:
            try:
                future = arrived.get(timeout=1)
                result = pickle.loads(future.result(timeout=_NO_WORKER_SECONDS))
            except queue.Empty:
                self._no_workers = not self._has_workers()
                continue
            except TimeoutError:
                # The result was lost with its worker, and Dask is computing it again.
                future.add_done_callback(arrived.put)
                continue
            except KilledWorker:
                result = WORKER_DIED
            except Exception as error:
                result = f"the cluster gave {type(error).__name__}: {error}"
            yield keys.pop(future), result
        yield from ((key, _NO_WORKERS) for key in keys.values())

    def _has_workers(self) -> bool:
        """Whether the cluster has a worker, after waiting a while for one if necessary."""
        try:
            if self._client.nthreads():
                return True
            logging.getLogger("probdom").warning(
                "\nThe cluster has lost all its workers. Waiting %g s for one.", _NO_WORKER_SECONDS
            )
            self._client.wait_for_workers(1, timeout=_NO_WORKER_SECONDS)
        except Exception:  # Dask raises many kinds of error for a timeout or a lost scheduler.
            return False
        return True


@contextmanager
def open_workers(n_jobs: int, scheduler: str | None) -> Iterator[Workers]:
    """The cluster at ``scheduler``, or else ``n_jobs`` of this machine's cores."""
    if scheduler is None:
        yield LocalWorkers(n_jobs)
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
            client.wait_for_workers(1, timeout=_NO_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler has no worker; start one with: dask worker {scheduler}"
            ) from None
        yield Cluster(client)


def _pickled_call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """A call as bytes. Otherwise the scheduler would unpickle it, and would need all its imports."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps((function, arguments)))
    except Exception as error:
        raise InputError(
            f"the problem cannot be sent to the cluster ({error}). Make its files, locks and connections "
            "inside the function"
        ) from error


def _worker_functions() -> tuple[Callable[[], str], Callable[[bytes], bytes]]:
    """The functions that run on a worker: one reports its version, and the other makes a call.

    They are inner functions, so their code is pickled with them and runs even where probdom is missing.
    """

    def version() -> str:
        import hashlib
        from pathlib import Path

        try:
            import probdom.version
        except ImportError as error:
            return f"no probdom ({error})"
        # Two checkouts may differ under one version number. Only a wheel has the pages in _app.
        root = Path(probdom.version.__file__).parent
        texts = [file.read_text("utf-8") for file in root.rglob("*.py") if root / "_app" not in file.parents]
        code = hashlib.sha256("".join(sorted(texts)).encode()).hexdigest()
        return f"probdom {probdom.version.__version__} (code {code[:8]})"

    ours = version()

    def call(pickled: bytes) -> bytes:
        # A worker may have joined after the first check.
        if (theirs := version()) != ours:
            return pickle.dumps(f"its worker has {theirs}, and the study {ours}")
        function, arguments = pickle.loads(pickled)
        return pickle.dumps(function(*arguments))

    return version, call
