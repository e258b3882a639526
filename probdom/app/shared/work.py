"""Long computations that visitors share, and that run only while someone is watching."""

import threading
import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, Generic, TypeVar

import streamlit as st

from probdom.app.shared import precompute
from probdom.app.shared.frame import allow_interruption, come_back

T = TypeVar("T")

#: How long a page works before it shows its new results. Drawing takes a fraction of this time.
_SLICE_SECONDS = 0.6
#: A page that has no new result is still drawn after this long, so that it shows a sign of life.
_LONGEST_SECONDS = 4.0
#: With more visitors than this, both times grow in proportion. Otherwise drawing would crowd out the work.
_FEW_VISITORS = 4


class Work(Generic[T]):
    """The results so far of an iterator that yields a batch of results, perhaps empty, at each small step.

    The script of any visitor who wants more results takes the next step. So the work rests when a control
    changes or a tab closes, and ten visitors compute it once.

    A step that calls a user's function can take minutes. With ``threaded``, each step runs in a thread
    that ends with the step, so that the script can stop waiting and answer its controls.
    """

    def __init__(self, steps: Iterator[Iterable[T]], threaded: bool = False) -> None:
        self.results: list[T] = []
        self.done = False
        self.error: Exception | None = None
        self._steps, self._threaded, self._lock = steps, threaded, threading.Lock()

    def step(self, patience: float) -> None:
        """Take one step. Wait at most ``patience`` seconds for a step that runs in another thread."""
        if not self._lock.acquire(timeout=patience):
            return
        if self._threaded:
            thread = threading.Thread(target=self._step_and_unlock, daemon=True)
            thread.start()
            thread.join(patience)
        else:
            self._step_and_unlock()

    def _step_and_unlock(self) -> None:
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
    """Work for about ``seconds``, always on the work that has the fewest results.

    Return whether each work is done or has the ``wanted`` number of results. If not, the page is drawn
    again after it has shown the results so far.
    """
    pace = max(1.0, precompute.visitors() / _FEW_VISITORS)
    started, known = time.perf_counter(), min(len(work.results) for work in works)
    while pending := [work for work in works if not work.done and len(work.results) < wanted]:
        behind = min(pending, key=lambda work: len(work.results))
        # Drawing the page again with nothing new on it would only slow the work down.
        allowed = seconds if len(behind.results) > known else _LONGEST_SECONDS
        if time.perf_counter() - started > pace * allowed:
            come_back()
            return False
        behind.step(seconds)
        allow_interruption()
    return True
