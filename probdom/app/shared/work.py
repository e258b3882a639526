"""Long computations that visitors share, and that run only while someone is watching."""

import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, Generic, TypeVar

import streamlit as st

from probdom.app.shared import precompute
from probdom.app.shared.frame import allow_interruption, come_back

T = TypeVar("T")

_SLICE_SECONDS = 0.6
_LONGEST_SECONDS = 4.0
_FEW_VISITORS = 4


class Work(Generic[T]):
    """The results so far of an iterator that yields a batch of them, perhaps empty, at each small step.

    It has no thread. The script of any visitor who wants more moves it on, so a changed control or
    a closed tab leaves it where it is, and ten visitors compute it once.
    """

    def __init__(self, steps: Iterator[Iterable[T]]) -> None:
        self.results: list[T] = []
        self.done = False
        self.error: Exception | None = None
        self._steps, self._lock = steps, threading.Lock()

    def step(self, patience: float) -> None:
        """Take one step, unless someone else is in the middle of one for longer than ``patience``."""
        if not self._lock.acquire(timeout=patience):
            return
        try:
            self.results.extend(next(self._steps))
        except StopIteration:
            self.done = True
        except Exception as error:
            self.error, self.done = error, True
        finally:
            self._lock.release()


def remembered(name: str, key: Hashable, compute: Callable[[], T]) -> T:
    """The result of ``compute``, kept for this visitor until ``key`` changes.

    Shared work is held this way too, so that other visitors cannot push it out of its cache half done.
    """
    known = st.session_state.get(f"kept-{name}")
    if known is None or known[0] != key:
        st.session_state.pop(f"kept-{name}", None)
        known = st.session_state[f"kept-{name}"] = key, compute()
    return known[1]


def advance(
    works: Sequence[Work[Any]], wanted: float = float("inf"), seconds: float = _SLICE_SECONDS
) -> bool:
    """Work for a moment, always on whichever is furthest behind, and say whether all is there.

    If not, the page is drawn again once it has shown what there is.
    """
    # Each of a crowd draws less often, or together they would leave no time for the work.
    pace = max(1.0, precompute.visitors() / _FEW_VISITORS)
    started, known = time.perf_counter(), min(len(work.results) for work in works)
    while pending := [work for work in works if not work.done and len(work.results) < wanted]:
        behind = min(pending, key=lambda work: len(work.results))
        # Drawing the page again with nothing new on it would only slow the work down.
        if time.perf_counter() - started > pace * (
            seconds if len(behind.results) > known else _LONGEST_SECONDS
        ):
            come_back()
            return False
        behind.step(seconds)
        allow_interruption()
    return True
