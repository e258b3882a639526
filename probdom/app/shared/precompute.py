"""Computing the pages' default results before anyone asks, whenever no visitor needs the server.

A module of this package takes part by having a function ``warm``, which fills the caches that visitors
share. A long one is a generator, and is paused where it yields. Work that a page offers goes first.
"""

import importlib
import logging
import os
import pkgutil
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress

import probdom.app

#: Set it to 0 for a server that computes only what it is asked for.
WARM_VARIABLE = "PROBDOM_WARM"
# The browser goes on drawing after the server has finished, and may share its cores.
_QUIET_SECONDS = 1.0
NEW_TAB_SECONDS = 2.5

_started = threading.Lock()
_serving: set[object] = set()
_offers: dict[Hashable, Iterator[None]] = {}
_resume_at = 0.0


def start() -> None:
    """Begin in the background, unless that has happened already."""
    if os.environ.get(WARM_VARIABLE) != "0" and _started.acquire(blocking=False):
        threading.Thread(target=_run, name="warming", daemon=True).start()


def offer(kind: Hashable, work: Iterator[None]) -> None:
    """Have work done in idle moments, in place of any that is left of its kind. The newest goes first."""
    _offers.pop(kind, None)
    _offers[kind] = work


def pause(seconds: float) -> None:
    """Take no further step for a while."""
    global _resume_at
    _resume_at = max(_resume_at, time.monotonic() + seconds)


@contextmanager
def standing_aside() -> Iterator[None]:
    """Take no further step while a visitor is served."""
    _serving.add(visit := object())
    try:
        yield
    finally:
        pause(_QUIET_SECONDS)
        _serving.discard(visit)


def visitors() -> int:
    """How many are being served at this moment."""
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


def _run() -> None:
    # Anything sooner would slow the server's start, and could hand it a module that is half loaded.
    while not _server_is_up():
        time.sleep(0.05)
    pause(NEW_TAB_SECONDS)
    # The first visitor's browser is still loading Streamlit. A fault shows on the page itself.
    with suppress(Exception):
        importlib.import_module("probdom.app.learn.home").warm()
    defaults = steps()
    while True:
        if _serving or time.monotonic() < _resume_at or not _advance(defaults):
            time.sleep(0.1)


def _advance(defaults: Iterator[None]) -> bool:
    """Take one step, if any is left."""
    # Not tested first, because a page may take its offer back at any moment.
    try:
        kind, work = _offers.popitem()
    except KeyError:
        return any(True for _ in defaults)
    for _ in work:
        _offers.setdefault(kind, work)
        break
    return True


def _server_is_up() -> bool:
    try:
        return bool(sys.modules["streamlit.runtime"].get_instance().state.name != "INITIAL")
    except (KeyError, AttributeError, RuntimeError):
        return False
