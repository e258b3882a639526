"""The command line: ``probdom``, ``probdom compare`` and ``probdom study``."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from probdom.cli import compare, dashboard, study
from probdom.errors import InputError, explain
from probdom.text import one_line
from probdom.version import __version__

BAD_INPUT, OUR_FAULT, INTERRUPTED, PIPE_CLOSED = 2, 70, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def build_parser() -> argparse.ArgumentParser:
    """All commands and flags. None may be abbreviated, so that a new flag breaks no script."""
    description = (
        "Compare and optimize things whose measurements are noisy. With no command, open the dashboard."
    )
    parser = _Parser(prog="probdom", description=description, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"probdom {__version__}")
    dashboard.add_arguments(parser)
    parser.set_defaults(run=dashboard.run)
    commands = parser.add_subparsers(title="commands")
    for name, module in {"compare": compare, "study": study}.items():
        command = commands.add_parser(
            name, help=module.SUMMARY, description=module.SUMMARY, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status. Bad input is one line on standard error."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A Windows code page has no γ, and may lack the letters of a label.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = build_parser().parse_args(argv)
        status = int(arguments.run(arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except Exception as error:
        print(f"probdom: {one_line(explain(error))}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else OUR_FAULT
    return status
