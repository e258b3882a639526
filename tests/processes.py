"""Starting and ending the processes that tests and benchmarks need, all on this machine."""

import contextlib
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[1]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.05)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def python(*arguments, package=ROOT, **options):
    """A Python process that finds probdom in `package`, and ends with its children when the block does."""
    environment = os.environ | {"PYTHONPATH": str(package), "PYTHONIOENCODING": "utf-8"}
    process = subprocess.Popen([sys.executable, *map(str, arguments)], env=environment, **options)
    try:
        yield process
    finally:
        kill(process)


def kill(process):
    if process.poll() is None:
        parent = psutil.Process(process.pid)
        for member in [parent, *parent.children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


@contextlib.contextmanager
def dashboard(*flags, **options):
    """The address and the process of a freshly started dashboard."""
    port = free_port()
    with python(
        "-m", "probdom", "--port", port, "--no-browser", *flags, stdout=subprocess.DEVNULL, **options
    ) as process:
        wait_until(lambda: is_listening(port) or process.poll() is not None)
        assert process.poll() is None, "the dashboard did not start"
        yield f"http://localhost:{port}", process
