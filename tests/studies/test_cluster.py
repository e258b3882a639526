import shutil
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager

import pandas as pd
import pytest
from distributed import Client

from probdom import Problem, run_study
from probdom.studies import cluster
from tests.cli.calling import refusal
from tests.processes import ROOT, free_port, is_listening, python, wait_until

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
SMALL = {"seeds": 2, "generations": 3, "population": 4, "n_samples": 3}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    """A client of a scheduler that cannot import probdom."""
    folder, port = tmp_path_factory.mktemp("scheduler"), free_port()
    (folder / "probdom.py").write_text("raise ImportError('not on the scheduler')")
    with python("-m", "dask", "scheduler", "--port", port, *LOCAL, package=folder, cwd=folder, **QUIET):
        wait_until(lambda: is_listening(port))
        with Client(f"tcp://127.0.0.1:{port}", set_as_default=False) as client:
            yield client


@contextmanager
def worker(client, cwd, package=ROOT):
    flags = [client.scheduler.address, "--nthreads", 1, "--no-nanny", *LOCAL]
    with python("-m", "dask", "worker", *flags, package=package, cwd=cwd, **QUIET) as process:
        client.wait_for_workers(1, timeout=60)
        yield process
    wait_until(lambda: not client.nthreads())


@pytest.mark.slow
def test_a_cluster_gives_the_same_numbers_and_its_loss_keeps_the_finished_runs(
    client, tmp_path, monkeypatch, caplog
):
    own = Problem(lambda x, rng: x + rng.normal(size=2), [0, 0], [1, 1], name="own")
    fatal = Problem(lambda x, rng: __import__("os")._exit(1), [0], [1], name="fatal")
    locked = Problem(lambda x, rng, lock=threading.Lock(): x, [0], [1])  # noqa: B008
    arguments = {"operators": ["reduced", "mean"], **SMALL}
    there = {"scheduler": client.scheduler.address, **arguments}
    with worker(client, tmp_path):
        study = run_study(["UZDT1", own], **there)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 8
        with pytest.raises(ValueError, match="cannot be sent to the cluster"):
            run_study([locked], **there)
        monkeypatch.setattr(cluster, "_NO_WORKER_SECONDS", 1)
        with pytest.warns(UserWarning, match="had no worker left"):
            cut = run_study([own, fatal], **there)
    at_home = run_study(["UZDT1", own], n_jobs=1, **arguments)
    pd.testing.assert_frame_equal(study.curves, at_home.curves, check_exact=True)
    assert "lost all its workers" in caplog.text
    assert len(cut.finals) + len(cut.failures) == 8
    assert cut.failures.problem.tolist()[-4:] == ["fatal"] * 4


@pytest.mark.slow
def test_a_worker_with_another_version_is_refused_also_if_it_joins_later(client, tmp_path, capsys):
    other = shutil.copytree(ROOT / "probdom", tmp_path / "probdom")
    (other / "version.py").write_text('__version__ = "0.0.7"')
    began = cluster.Cluster(client)
    with worker(client, tmp_path, package=tmp_path):
        message = refusal(capsys, "study", "--out", tmp_path / "out", "--scheduler", client.scheduler.address)
        assert "has probdom 0.0.7" in message
        assert "its worker has probdom 0.0.7" in dict(began.map_unordered(abs, {"late": (-1,)}))["late"]
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_an_unreachable_scheduler(capsys, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        message = refusal(capsys, "study", "--out", tmp_path / "out", "--scheduler", address)
    assert f"cannot reach the Dask scheduler at {address}" in message
    assert not (tmp_path / "out").exists()


def test_a_missing_extra(capsys, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    flags = ["--problems", "UZDT1", "--scheduler", "unused"]
    assert "extra [dask]" in refusal(capsys, "study", "--out", tmp_path, *flags)
