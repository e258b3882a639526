import socket

import psutil
import pytest

from tests.cli.calling import refusal
from tests.processes import dashboard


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
