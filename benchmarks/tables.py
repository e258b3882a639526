"""What doubts and tests cost on a million rows, against a commit without them. It needs the Git history."""

import io
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.measuring import Row, ratio
from probdom.text import duration

COLUMNS = ("10⁶ rows", "CPU time", "without doubts and tests", "ratio")
ROOT, BASELINE, ROWS, ROUNDS = Path(__file__).parents[1], "ddb050a", 10**6, 3
# Imports are not timed. The source to run is the working directory.
SCRIPT = """
import contextlib, io, sys, time
from probdom import rank_table, read_table
from probdom.cli import compare, main
path, started = sys.argv[1], time.process_time()
with contextlib.redirect_stdout(io.StringIO()):
    {}
print(time.process_time() - started)
"""
LIBRARY = "rank_table(read_table(path), by='id')"
COMMAND = "assert main(['compare', path, '--by', 'id', {}]) == 0"
# The table and the work.
CASES = {
    "`read_table` and `rank_table`": ("plain", LIBRARY),
    "`probdom compare`": ("plain", COMMAND.format("")),
    "the same, pooled over 1,000 groups": ("grouped", COMMAND.format("")),
    "the same, within those groups": ("grouped", COMMAND.format("'--within', 'set'")),
    "the same, with failed runs to try without": ("failing", COMMAND.format("")),
}


def rows() -> Iterator[Row]:
    values = np.random.default_rng(1).uniform(10, 900, (ROWS, 2))
    lines = [f"s{i % 12},{x:.3f},{y:.1f}" for i, (x, y) in enumerate(values)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = subprocess.check_output(["git", "archive", BASELINE, "probdom"], cwd=ROOT)
        tarfile.open(fileobj=io.BytesIO(source)).extractall(folder, filter="data")  # noqa: SIM115
        (folder / "plain").write_text("\n".join(["id,x,y", *lines]))
        grouped = (f"{line},set{i // 1000}" for i, line in enumerate(lines))
        (folder / "grouped").write_text("\n".join(["id,x,y,set", *grouped]))
        failing = (f"{line},{'ok' if i % 97 else 'failed'}" for i, line in enumerate(lines))
        (folder / "failing").write_text("\n".join(["id,x,y,status", *failing]))
        for title, (table, work) in CASES.items():
            turns = [[_seconds(work, own, folder / table) for own in (ROOT, folder)] for _ in range(ROUNDS)]
            now, before = map(list, zip(*turns, strict=True))
            yield title, duration(median(now)), duration(median(before)), f"{ratio(now, before):.2f}"


def _seconds(work: str, source: Path, table: Path) -> float:
    command = [sys.executable, "-c", SCRIPT.format(work), str(table)]
    return float(subprocess.check_output(command, cwd=source, stderr=subprocess.DEVNULL))
