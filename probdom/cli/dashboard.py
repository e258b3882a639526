"""``probdom``: open the dashboard."""

import argparse
import errno
import os
import runpy
import signal
import socket
import sys
from pathlib import Path

from probdom.errors import InputError

_USUAL_PORTS = range(8501, 8600)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags of this command."""
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument(
        "--host", default="localhost", metavar="H", help="the address to listen on (default: localhost)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    meaning = "offer the problems of this file on Run and Study; may be repeated"
    parser.add_argument("--problem", action="append", default=[], type=Path, metavar="FILE.py", help=meaning)


def run(arguments: argparse.Namespace) -> int:
    """Check what can go wrong, then hand this process to Streamlit."""
    port = _free_port(arguments.host, arguments.port)
    if arguments.problem:
        # Only here, so that the server need not wait for the library.
        from probdom.problems.files import FILES_VARIABLE, load_problems

        load_problems(arguments.problem)
        os.environ[FILES_VARIABLE] = os.pathsep.join(str(path.resolve()) for path in arguments.problem)
    options = {"address": arguments.host, "port": port, "headless": str(arguments.no_browser).lower()}
    flags = [f"--server.{key}={value}" for key, value in options.items()]
    # On all interfaces, Streamlit would ask an outside service for this machine's public address.
    flags += ["--browser.serverAddress=localhost"] * (arguments.host in ("0.0.0.0", "::"))
    sys.argv = ["streamlit", "run", str(main_script()), *flags]
    # The server shuts down on these signals, and then raises them again. Ending it that way is no failure.
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, lambda *_: sys.exit(0))
    runpy.run_module("streamlit", run_name="__main__")
    return 0


def main_script() -> Path:
    """``dashboard.py``: a checkout's own, or else the copy inside the installed package."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_app" / "dashboard.py"
    return installed if installed.exists() else package.parent / "dashboard.py"


def _free_port(host: str, wanted: int | None) -> int:
    if wanted is not None and not 1 <= wanted <= 65535:
        raise InputError(f"--port must be from 1 to 65535, not {wanted}")
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ).close()
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise InputError(f"cannot listen on {host}, port {port}: {error.strerror}") from None
        else:
            return port
    raise InputError(f"port {port} is in use; choose another with --port")
