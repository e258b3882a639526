import signal
import subprocess
import sys
from functools import partial

import pandas as pd
import psutil
import pytest

from probdom import run_study
from probdom.cli import main
from probdom.problems.files import load_problems
from probdom.studies.plan import PAPER_OPERATORS
from probdom.text import csv_bytes
from tests.processes import ROOT, kill, python, wait_until

STUDY = [
    "--problems",
    "UZDT1",
    str(ROOT / "examples" / "beam_design.py"),
    "--operators",
    "reduced",
    "empirical",
]
STUDY += ["--seeds", "2", "--generations", "2", "--population", "6"]
# With HOLD set, a run that finds another stored there waits in a program of its own.
HELD = """
import glob, os, subprocess, sys, time, probdom
def f(x, rng):
    if "HOLD" in os.environ and glob.glob(os.environ["HOLD"] + "/runs/*.npz"):
        subprocess.run([sys.executable, "-Sc", "import time; time.sleep(600)"])
        time.sleep(600)
    return x + rng.normal(size=x.shape)
held = probdom.Problem(f, [0, 0], [1, 1], vectorized=True)
"""


def test_study_writes_its_tables_and_report(tmp_path):
    assert main(["study", "--out", str(tmp_path), "--jobs", "1", *STUDY]) == 0
    assert len(pd.read_csv(tmp_path / "curves.csv")) == 2 * 2 * 2 * 3
    assert pd.read_csv(tmp_path / "summary.csv").problem.tolist() == ["UZDT1", "UZDT1", "beam", "beam"]
    assert "seeds: [1, 2]" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("how", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
@pytest.mark.slow
def test_a_signal_ends_the_workers_and_the_study_carries_on(how, status, tmp_path, monkeypatch):
    (tmp_path / "held.py").write_text(HELD)
    study = ["study", "--problems", str(tmp_path / "held.py"), "--seeds", "3", "--generations", "2"]
    out = tmp_path / "out"
    problems = load_problems([tmp_path / "held.py"]).values()
    whole = run_study(problems, PAPER_OPERATORS, seeds=3, generations=2, n_jobs=1)
    options = {"stderr": subprocess.PIPE, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    monkeypatch.setenv("HOLD", str(out))
    jobs = 2 if how == "SIGTERM" else 1
    with python("-m", "probdom", *study, "--out", out, "--jobs", jobs, text=True, **options) as process:
        family = partial(psutil.Process(process.pid).children, recursive=True)
        wait_until(lambda: sum("-Sc" in member.cmdline() for member in family()) == jobs)
        members = family()
        if how == "SIGKILL":
            kill(process)
        else:
            process.send_signal(getattr(signal, how))
            _, err = process.communicate(timeout=60)
            assert ("resume" in err, "Traceback" in err) == (True, False)
        assert process.returncode == status
        wait_until(lambda: not any(map(is_alive, members)))
    monkeypatch.delenv("HOLD")
    kept = {path: path.stat().st_mtime_ns for path in out.glob("runs/*.npz")}
    assert 0 < len(kept) < 12
    assert main([*study, "--out", str(out), "--jobs", "1"]) == 0
    assert {path: path.stat().st_mtime_ns for path in kept} == kept
    assert (out / "curves.csv").read_bytes() == csv_bytes(whole.curves)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
def test_search_on_a_problem_with_constraints(capsys, tmp_path):
    flags = "--problems Deb2009 --reliability 0.8 --operators search mean --budget 1000 --equal-budget "
    flags += "--population 4 --samples 20 --seeds 1 --jobs 1"
    assert main(["study", "--out", str(tmp_path), *flags.split()]) == 0
    assert "By noise-free IGD+, `search`" in capsys.readouterr().out
    assert pd.read_csv(tmp_path / "summary.csv").evaluations.between(500, 1000).tolist() == [True, True]


def test_failed_runs_give_status_one(capsys, tmp_path):
    file = tmp_path / "broken.py"
    file.write_text("import probdom\nbad = probdom.Problem(lambda x, rng: 1 / 0, [0], [1])\n")
    flags = ["--operators", "mean", "--seeds", "1", "--generations", "1", "--jobs", "1"]
    assert main(["study", "--out", str(tmp_path / "out"), "--problems", str(file), *flags]) == 1
    assert (
        "Failed: problem bad, operator mean, seed 1, generation 0: problem bad at x"
        in capsys.readouterr().err
    )
