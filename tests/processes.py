"""Starting and ending the processes that tests and benchmarks need, all on this machine."""

import contextlib
import os
import select
import socket
import socketserver
import subprocess
import sys
import threading
import time
from pathlib import Path
from urllib.parse import urlparse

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
def python(*arguments, package=ROOT, warm=False, **options):
    """A Python process that finds probdom in `package`, and ends with its children when the block does."""
    environment = os.environ | {"PYTHONPATH": str(package), "PYTHONIOENCODING": "utf-8"}
    environment["PROBDOM_WARM"] = str(int(warm))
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


@contextlib.contextmanager
def proxy(address, prefix):
    """The address of a proxy that serves a local server under `prefix`, and strips it, as JupyterHub does."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", urlparse(address).port)) as server:
                other = {self.request: server, server: self.request}
                with contextlib.suppress(ConnectionError):
                    while data := (ready := select.select(list(other), [], [])[0][0]).recv(1 << 16):
                        if ready is self.request and data.startswith(b"GET /"):
                            if not data.startswith(f"GET {prefix}/".encode()):
                                ready.sendall(b"HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n")
                                break
                            data = data.replace(prefix.encode(), b"", 1)
                        other[ready].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads = True
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield f"http://localhost:{relay.server_address[1]}{prefix}"
        finally:
            relay.shutdown()
