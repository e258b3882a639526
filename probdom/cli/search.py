"""``probdom search``: search a problem into a folder, or carry on with it."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

from probdom.app.run.replay_html import replay_html
from probdom.errors import InputError
from probdom.optimizers.estimates import ROBUST
from probdom.optimizers.record import ResultWarning, Run
from probdom.optimizers.search.driver import ON_ERROR, search
from probdom.output import write_file
from probdom.problems.evaluation import EvaluationError
from probdom.problems.files import load_problems
from probdom.problems.problem import Problem
from probdom.problems.registry import get_problem
from probdom.text import counted, csv_bytes, listing, one_line

_JOURNAL, _DESIGNS, _FAILURES, _REPLAY = "journal.jsonl", "designs.csv", "failures.csv", "replay.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags of this command."""
    add = parser.add_argument
    add(
        "source",
        metavar="FILE.py|NAME",
        help="a built-in problem or a file's; FILE.py:NAME picks one of several",
    )
    add("--budget", required=True, type=int, metavar="N", help="the most evaluations to make")
    add(
        "--out",
        required=True,
        type=Path,
        metavar="DIR",
        help="the folder for results; the same command carries on",
    )
    add("--seed", type=int, metavar="N", help="default: that of the folder's journal, or a fresh one")
    add(
        "--jobs",
        type=int,
        default=1,
        metavar="N",
        help="worker processes; -1 is one for each core (default: 1)",
    )
    add(
        "--batch-size",
        type=int,
        metavar="N",
        help="evaluations made at once; set it to --jobs to keep many workers busy (default: by the budget)",
    )
    add(
        "--statistic",
        default=ROBUST,
        metavar="S[,S...]",
        help="what to optimize: robust (a winsorized mean), mean, or a quantile such as 0.95; "
        "one for all objectives, or one for each (default: robust)",
    )
    add("--on-error", choices=ON_ERROR, default="raise", help="skip goes on after a failed evaluation")


def run(arguments: argparse.Namespace) -> int:
    """Make the missing evaluations, then print and write the designs."""
    problem, out = _problem(arguments.source), arguments.out
    _check_folder(out)
    statistics = arguments.statistic.split(",")
    options = {
        "statistic": statistics if len(statistics) > 1 else statistics[0],
        "seed": arguments.seed,
        "n_jobs": arguments.jobs,
        "batch_size": arguments.batch_size,
        "on_error": arguments.on_error,
    }
    try:
        with warnings.catch_warnings():
            # The warnings about the result are printed below the designs, and all others at once.
            warnings.simplefilter("ignore", ResultWarning)
            warnings.showwarning = _print_warning
            found = search(problem, arguments.budget, checkpoint=out / _JOURNAL, progress=True, **options)
    except KeyboardInterrupt:
        print(
            "\nStopped. The finished evaluations are kept, and the same command carries on.", file=sys.stderr
        )
        raise
    except EvaluationError as error:
        advice = (
            "; to go on past exceptions, NaN and None, add --on-error skip"
            if arguments.on_error == "raise"
            else ""
        )
        raise InputError(f"{error}. The finished evaluations are kept{advice}") from None
    _write(found, out)
    table = found.to_frame().rename(columns=one_line)
    table = table.map(lambda cell: one_line(cell) if isinstance(cell, str) else cell)
    print(table.to_string(index=False, float_format="{:.6g}".format))
    for doubt in found.doubts():
        _print_warning(doubt)
    if len(found.failures):
        print(f"{counted(len(found.failures), 'evaluation')} failed. See {out / _FAILURES}")
    spent = f"{counted(len(table), 'design')} from {found.evaluations:,} evaluations, with seed {found.seed}"
    print(f"{spent}. See {out / _DESIGNS} and {out / _REPLAY}")
    return 0


def _print_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    print(f"Warning: {one_line(message)}", file=sys.stderr)


def _problem(source: str) -> Problem:
    path, _, name = source.rpartition(":") if ".py:" in source.lower() else (source, "", "")
    if not path.lower().endswith(".py"):
        return get_problem(source)
    problems = load_problems([Path(path)])
    if name not in problems and (name or len(problems) > 1):
        raise InputError(
            f"{path} defines {listing(list(problems))}; choose one, as in {path}:{next(iter(problems))}"
        )
    return problems[name or next(iter(problems))]


def _check_folder(out: Path) -> None:
    try:
        if out.exists() and not out.is_dir():
            raise InputError(f"{out} is a file, not a folder")
        taken = [name for name in (_DESIGNS, _FAILURES, _REPLAY) if (out / name).exists()]
        if taken and not (out / _JOURNAL).exists():
            raise InputError(f"{out} holds no search, but has {taken[0]}, which a search would overwrite")
    except OSError as error:
        raise InputError(f"{out} cannot be used as a folder: {error.strerror}") from None


def _write(found: Run, out: Path) -> None:
    write_file(out / _DESIGNS, csv_bytes(found.to_frame()))
    if len(found.failures):
        write_file(out / _FAILURES, csv_bytes(found.failures))
    write_file(out / _REPLAY, replay_html({"search": found}))
