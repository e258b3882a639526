"""A study's runs on a Dask cluster."""

import logging
import pickle
import queue
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from probdom.errors import InputError
from probdom.workers import DIED, Cores, K, R, Workers

_CONNECT_SECONDS = 5
_NO_WORKER_SECONDS = 20
_DESERTED = "the cluster had no worker left"


class Cluster:
    """A Dask cluster, through its own client: joblib would stay at home if it had just one thread."""

    def __init__(self, client: Any) -> None:
        self._client, self._deserted = client, False
        release, self._call = _messengers()
        for address, theirs in client.run(release).items():
            if theirs != release():
                raise InputError(
                    f"the worker at {address} has {theirs}, and this machine {release()}; install the same"
                )

    def spread(
        self, function: Callable[..., R], calls: Mapping[K, tuple[Any, ...]]
    ) -> Iterator[tuple[K, R | str]]:
        from distributed import KilledWorker

        if self._deserted:
            yield from ((key, _DESERTED) for key in calls)
            return
        submit = self._client.submit
        keys = {submit(self._call, _sealed(function, call), pure=False): key for key, call in calls.items()}
        arrived: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for future in keys:
            future.add_done_callback(arrived.put)
        while keys and not self._deserted:
            try:
                future = arrived.get(timeout=1)
                result = pickle.loads(future.result(timeout=_NO_WORKER_SECONDS))
            except queue.Empty:
                self._deserted = not self._has_workers()
                continue
            except TimeoutError:
                # The result was lost with its worker, and is being made again.
                future.add_done_callback(arrived.put)
                continue
            except KilledWorker:
                result = DIED
            except Exception as error:
                result = f"the cluster gave {type(error).__name__}: {error}"
            yield keys.pop(future), result
        yield from ((key, _DESERTED) for key in keys.values())

    def _has_workers(self) -> bool:
        """Whether one is there, or comes in time."""
        try:
            if self._client.nthreads():
                return True
            logging.getLogger("probdom").warning(
                "\nThe cluster has lost all its workers. Waiting %g s for one.", _NO_WORKER_SECONDS
            )
            self._client.wait_for_workers(1, timeout=_NO_WORKER_SECONDS)
        except Exception:  # None came, or the scheduler is gone too, which Dask tells in many ways.
            return False
        return True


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
            client.wait_for_workers(1, timeout=_NO_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler has no worker; start one with: dask worker {scheduler}"
            ) from None
        yield Cluster(client)


def _sealed(function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    """A call as bytes. The scheduler unpickles what it is given, and would need all its imports."""
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps((function, arguments)))
    except Exception as error:
        raise InputError(
            f"the problem cannot be sent to the cluster ({error}). Make its files, locks and connections "
            "inside the function"
        ) from error


def _messengers() -> tuple[Callable[[], str], Callable[[bytes], bytes]]:
    """What runs on a worker. Inner functions travel whole, so they work with any probdom or none."""

    def release() -> str:
        import hashlib
        from pathlib import Path

        try:
            import probdom
        except ImportError as error:
            return f"no probdom ({error})"
        # Two checkouts may differ under one version number. A wheel alone has the pages, in _app.
        root = Path(probdom.__file__).parent
        texts = [file.read_text("utf-8") for file in root.rglob("*.py") if root / "_app" not in file.parents]
        code = hashlib.sha256("".join(sorted(texts)).encode()).hexdigest()
        return f"probdom {probdom.__version__} (code {code[:8]})"

    ours = release()

    def call(sealed: bytes) -> bytes:
        # A worker may have joined after the first check.
        if (theirs := release()) != ours:
            return pickle.dumps(f"its worker has {theirs}, and the study {ours}")
        function, arguments = pickle.loads(sealed)
        return pickle.dumps(function(*arguments))

    return release, call
