"""Timing in turns, and peak memory."""

import contextlib
import statistics
import threading
import timeit
import tracemalloc
from collections.abc import Callable, Iterator

import psutil

Work = Callable[[], object]
Row = tuple[str, ...]


def in_turns(*works: Work, rounds: int = 7) -> list[list[float]]:
    """Each work's seconds in each round. Taking turns lets a busy moment slow all alike."""
    counts = [max(1, int(0.05 / timeit.timeit(work, number=1))) for work in works]
    times = [
        [timeit.timeit(work, number=n) / n for work, n in zip(works, counts, strict=True)]
        for _ in range(rounds)
    ]
    return [list(own) for own in zip(*times, strict=True)]


def ratio(slower: list[float], faster: list[float]) -> float:
    """The median of the rounds' ratios."""
    return statistics.median(a / b for a, b in zip(slower, faster, strict=True))


def peak_bytes(work: Work) -> int:
    """The most memory that Python and NumPy held for the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@contextlib.contextmanager
def watching_memory(pid: int) -> Iterator[list[int]]:
    """Samples of the resident memory of a process and its children."""
    samples, done, parent = [0], threading.Event(), psutil.Process(pid)

    def watch() -> None:
        while not done.wait(0.1):
            with contextlib.suppress(psutil.Error):
                samples.append(sum(p.memory_info().rss for p in [parent, *parent.children(recursive=True)]))

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield samples
    finally:
        done.set()
        thread.join()
