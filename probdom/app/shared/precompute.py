"""Computing the pages' default results before anyone asks, whenever no visitor needs the server.

A module of `probdom.app` takes part by having a function ``warm``, which fills the caches that visitors
share. A long ``warm`` is a generator, and can be paused where it yields.
"""

import importlib
import logging
import os
import pkgutil
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

import probdom.app

#: Set it to 0 for a server that computes only what it is asked for.
WARM_VARIABLE = "PROBDOM_WARM"
#: The browser goes on drawing for about this long after the server has finished, and may share its cores.
_QUIET_SECONDS = 1.0
#: A browser that the command has just opened needs about this long to ask for its first page.
_FIRST_VISIT_SECONDS = 2.5

_serving: set[object] = set()
_resume_at = 0.0


def start(first_module: str) -> None:
    """Begin in the background. ``first_module`` is imported at once, while the browser loads Streamlit."""
    if os.environ.get(WARM_VARIABLE) != "0":
        threading.Thread(target=_run, args=[first_module], name="precompute", daemon=True).start()


def pause(seconds: float = _QUIET_SECONDS) -> None:
    """Take no further step for a while."""
    global _resume_at
    _resume_at = max(_resume_at, time.monotonic() + seconds)


@contextmanager
def pause_background_work() -> Iterator[None]:
    """Take no further step while a visitor is served."""
    _serving.add(visit := object())
    try:
        yield
    finally:
        pause()
        _serving.discard(visit)


def visitors() -> int:
    """How many visitors are being served at this moment."""
    return len(_serving)


def steps() -> Iterator[None]:
    """Load every page's modules, then let their ``warm`` take turns, so that short ones end first."""
    found = {}
    for module in pkgutil.walk_packages(probdom.app.__path__, "probdom.app."):
        yield
        if warm := getattr(importlib.import_module(module.name), "warm", None):
            found[warm] = _guarded(warm)
    turns = deque(found.values())
    while turns:
        for _ in (turn := turns.popleft()):
            turns.append(turn)
            break
        yield


def _guarded(warm: Callable[[], Iterable[object] | None]) -> Iterator[object]:
    try:
        yield from warm() or ()
    except Exception:
        logging.getLogger("probdom").exception("Could not prepare a page's default results")


def _run(first_module: str) -> None:
    pause(_FIRST_VISIT_SECONDS)
    # A fault in this module shows on its own page.
    with suppress(Exception):
        importlib.import_module(first_module)
    for _ in steps():
        while _serving or time.monotonic() < _resume_at:
            time.sleep(0.1)
