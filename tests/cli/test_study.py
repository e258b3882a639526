import signal
import socket
import subprocess
import sys

import pandas as pd
import pytest

from probdom.cli import main
from tests.cli.calling import refusal
from tests.processes import ROOT, free_port, is_listening, kill, python, wait_until

STUDY = [
    "--problems",
    "UZDT1",
    str(ROOT / "examples" / "beam_design.py"),
    "--operators",
    "reduced",
    "empirical",
]


STUDY += ["--seeds", "4", "--generations", "40"]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    assert main(["study", "--out", str(folder), "--jobs", "1", *STUDY]) == 0
    return folder


def test_study_writes_its_tables_and_report(finished):
    assert len(pd.read_csv(finished / "curves.csv")) == 2 * 2 * 4 * 41
    assert pd.read_csv(finished / "summary.csv").problem.tolist() == ["UZDT1", "UZDT1", "beam", "beam"]
    assert "seeds: [1, 2, 3, 4]" in (finished / "report.html").read_text("utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("how", ["interrupt", "kill"])
def test_study_carries_on_to_the_same_numbers(how, finished, tmp_path):
    command = ["study", "--out", str(tmp_path), *STUDY]
    options = {
        "stderr": subprocess.PIPE,
        "text": True,
        "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    }
    with python("-m", "probdom", *command, "--jobs", "2", **options) as process:
        wait_until(lambda: any(tmp_path.glob("runs/*.npz")))
        if how == "kill":
            kill(process)
        else:
            process.send_signal(signal.SIGINT)
            _, err = process.communicate(timeout=60)
            assert (process.returncode, "carries on" in err, "Traceback" in err) == (130, True, False)
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("runs/*.npz")}
    assert 0 < len(kept) < 16
    assert main([*command, "--jobs", "1"]) == 0
    assert {path: path.stat().st_mtime_ns for path in kept} == kept
    assert (tmp_path / "curves.csv").read_bytes() == (finished / "curves.csv").read_bytes()


def test_a_dask_cluster_gives_the_same_numbers(finished, tmp_path):
    from distributed import Client

    port = free_port()
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with python("-m", "dask", "scheduler", "--port", port, *local, **QUIET):
        wait_until(lambda: is_listening(port))
        with python(
            "-m", "dask", "worker", address, "--nthreads", 1, "--no-nanny", *local, cwd=tmp_path, **QUIET
        ):
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(1, timeout=60)
            assert main(["study", "--out", str(tmp_path / "out"), "--scheduler", address, *STUDY]) == 0
            with Client(address, set_as_default=False) as client:
                assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 16
    assert (tmp_path / "out" / "curves.csv").read_bytes() == (finished / "curves.csv").read_bytes()


def test_an_unreachable_scheduler(capsys, tmp_path):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert f"cannot reach the Dask scheduler at {address}" in refusal(
            capsys, "study", "--out", tmp_path / "out", "--scheduler", address
        )
    assert not (tmp_path / "out").exists()


def test_a_missing_extra(capsys, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "extra [dask]" in refusal(capsys, "study", "--out", tmp_path, "--scheduler", "tcp://127.0.0.1:1")


def test_failed_runs_give_status_one(capsys, tmp_path):
    file = tmp_path / "broken.py"
    file.write_text("import probdom\nbad = probdom.Problem(lambda x, rng: 1 / 0, [0], [1])\n")
    flags = ["--operators", "mean", "--seeds", "1", "--generations", "1", "--jobs", "1"]
    assert main(["study", "--out", str(tmp_path / "out"), "--problems", str(file), *flags]) == 1
    assert "Failed: problem bad, operator mean, seed 1" in capsys.readouterr().err
