"""The paper's study, as the command runs it, with two workers and with one."""

import subprocess
import tempfile
import time
from collections.abc import Iterator

from benchmarks.measuring import Row, watching_memory
from tests.processes import python

COLUMNS = ("the paper's study", "measured")


def rows() -> Iterator[Row]:
    (two, memory), (one, _) = _run(jobs=2), _run(jobs=1)
    yield "time with two workers", f"{two:.0f} s"
    yield "peak memory, all processes", f"{memory / 1e9:.2f} GB"
    yield "two workers against one", f"{one / two:.2f}×"


def _run(jobs: int) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        started, quiet = time.perf_counter(), {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with (
            python("-m", "probdom", "study", "--out", folder, "--jobs", jobs, **quiet) as process,
            watching_memory(process.pid) as memory,
        ):
            if process.wait():
                raise RuntimeError("the study failed")
        return time.perf_counter() - started, max(memory)
