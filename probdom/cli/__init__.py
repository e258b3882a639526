"""The command line: ``probdom`` and its commands."""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from probdom.cli import dashboard
from probdom.cli.console import spell_out_missing_characters
from probdom.errors import InputError, explain
from probdom.text import one_line
from probdom.version import __version__

# Exit statuses. The last two follow the shell: 128 plus the number of the signal.
BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, PIPE_CLOSED = 2, 70, 130, 141
#: Each is a module of this package with ``add_arguments`` and ``run``.
COMMANDS = {
    "compare": "rank the alternatives in a table of measurements",
    "search": "find a problem's best designs within a budget of evaluations, and check them",
    "study": "compare operators over many problems and seeds; the defaults are the paper's study",
}


class _Parser(argparse.ArgumentParser):
    """A parser that loads its command's module, and with it the library, only if that command is chosen."""

    def __init__(self, command: str | None = None, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        self._unloaded = command

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        if self._unloaded:
            module, self._unloaded = importlib.import_module(f"probdom.cli.{self._unloaded}"), None
            module.add_arguments(self)
            self.set_defaults(run=module.run)
        return super().parse_known_args(args, namespace)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


def build_parser() -> argparse.ArgumentParser:
    """The parser for all commands. Flags cannot be abbreviated, so that a new flag breaks no script."""
    description = (
        "Compare and optimize things whose measurements are noisy. With no command, open the dashboard."
    )
    parser = _Parser(prog="probdom", description=description)
    parser.add_argument("--version", action="version", version=f"probdom {__version__}")
    dashboard.add_arguments(parser)
    parser.set_defaults(run=dashboard.run)
    commands = parser.add_subparsers(title="commands")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, command=name, help=summary, description=summary)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status. Bad input is one line on standard error."""
    spell_out_missing_characters()
    try:
        arguments = build_parser().parse_args(argv)
        status = int(arguments.run(arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python flushes the output once more on exit, which would raise this error again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except Exception as error:
        print(f"probdom: {one_line(explain(error))}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else INTERNAL_ERROR
    return status
