import contextlib
import http.client
import signal
import socket
import subprocess

import psutil
import pytest

from tests.cli.calling import refusal
from tests.processes import dashboard, free_port, python, wait_until


def test_a_busy_port(capsys):
    with socket.create_server(("127.0.0.1", 0)) as server:
        port = server.getsockname()[1]
        assert f"port {port} is in use" in refusal(capsys, "--port", port)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "cannot read"),
        ("x = (", "line 1: SyntaxError"),
        ("x = 1\nimport absent_module", "line 2: ModuleNotFoundError"),
        ("import sys\nsys.exit(3)", "line 2: SystemExit"),
        ("x = 1", "defines no problem"),
        ("import probdom\np = probdom.Problem(abs, [1], [0])", "line 2: ValueError: lower is above upper"),
        ("import probdom\nUZDT1 = probdom.Problem(abs, [0], [1])", "is taken"),
    ],
)
def test_a_broken_problem_file(source, message, capsys, tmp_path):
    if source is not None:
        (tmp_path / "p.py").write_text(source)
    assert message in refusal(capsys, "--problem", tmp_path / "p.py")


@pytest.mark.parametrize("arguments", [["--port", "0"], ["--unknown"], ["study"], ["dance"]])
def test_bad_flags(arguments, capsys):
    assert refusal(capsys, *arguments).startswith("probdom: ")


def test_the_dashboard_listens_on_this_machine_only(tmp_path):
    with dashboard(cwd=tmp_path) as (_, process):
        sockets = psutil.Process(process.pid).net_connections()
        listening = {connection.laddr.ip for connection in sockets if connection.status == "LISTEN"}
    assert listening
    assert listening <= {"127.0.0.1", "::1"}


@pytest.mark.slow
def test_the_command_opens_a_browser_and_ends_quietly_with_ctrl_c(tmp_path, monkeypatch):
    port, opened = free_port(), tmp_path / "opened"
    script = f"""
import pathlib, sys
from streamlit import cli_util
from probdom.cli import main
cli_util.open_browser = pathlib.Path({str(opened)!r}).write_text
sys.exit(main(["--port", "{port}"]))
"""
    monkeypatch.setenv("STREAMLIT_SERVER_BASE_URL_PATH", "base")
    with python("-c", script, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        wait_until(lambda: opened.exists() and opened.read_text())
        assert opened.read_text() == f"http://localhost:{port}/base"
        with contextlib.closing(http.client.HTTPConnection("localhost", port)) as connection:
            connection.request("HEAD", "/base/_probdom/plotly.min.js")
            assert connection.getresponse().getheader("Content-Type").startswith("text/javascript")
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
        assert process.returncode == 0
