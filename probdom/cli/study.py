"""``probdom study``: run a study into a folder, or resume it."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from probdom.app.study import tables
from probdom.app.study.answers import record_lines
from probdom.app.study.report import html_report
from probdom.checks import as_jobs
from probdom.optimizers.base import Settings
from probdom.output import write_file
from probdom.problems.files import load_problems
from probdom.problems.problem import Problem
from probdom.problems.registry import PAPER_PROBLEMS
from probdom.studies.folder import StudyFolder
from probdom.studies.plan import PAPER_OPERATORS
from probdom.studies.running import execute
from probdom.studies.spec import StudySpec
from probdom.text import counted, csv_bytes, one_line

SOME_RUNS_FAILED, TERMINATED = 1, 143


class _Terminated(KeyboardInterrupt):
    """Raised on SIGTERM, so that the study stops as it does on Ctrl-C."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags of this command."""
    add = parser.add_argument
    paper, operators = Settings(), " ".join(PAPER_OPERATORS)

    def add_setting(flag: str, field: str, metavar: str, meaning: str) -> None:
        default = getattr(paper, field)
        meaning += f" (default: {default})"
        add(flag, dest=field, type=type(default), default=default, metavar=metavar, help=meaning)

    meaning = "the folder for the results; run the same command again to resume"
    add("--out", required=True, type=Path, metavar="DIR", help=meaning)
    meaning = "built-in problems, or files with your own (default: the paper's twelve)"
    add("--problems", nargs="+", action="extend", metavar="NAME|FILE.py", help=meaning)
    meaning = f"operators for NSGA-II, such as 'histogram(width=0.05)', or search (default: {operators})"
    add("--operators", nargs="+", action="extend", metavar="NAME", help=meaning)
    add("--seeds", type=int, default=10, metavar="N", help="use the seeds 1 to N (default: 10)")
    add_setting("--generations", "generations", "N", "generations of NSGA-II")
    add_setting("--population", "population", "N", "solutions in a generation")
    add_setting("--samples", "n_samples", "N", "samples of each solution")
    add_setting("--threshold", "threshold", "G", "how often a value must win to count as better")
    add_setting("--budget", "budget", "N", "evaluations for each run of search")
    add("--equal-budget", action="store_true", help="give NSGA-II the same budget, and ignore --generations")
    meaning = "the noise level of the built-in problems (default: 1)"
    add("--noise", type=float, default=1.0, metavar="X", help=meaning)
    meaning = "the chance with which a built-in problem's constraints must hold (default: as published)"
    add("--reliability", type=float, metavar="P", help=meaning)
    meaning = "measure against the union of all final fronts, or against the true front (default: union)"
    add("--reference", choices=["union", "true"], default="union", help=meaning)
    meaning = "the operator that the others are tested against (default: mean, or else the last)"
    add("--baseline", metavar="NAME", help=meaning)
    add("--jobs", type=int, default=-1, metavar="N", help="worker processes (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="send the runs to the Dask cluster at this address")


def run(arguments: argparse.Namespace) -> int:
    """Make the missing runs, then write the tables and the report."""
    problems = tuple(p for item in arguments.problems or PAPER_PROBLEMS for p in _problems(item))
    operators = tuple(arguments.operators or PAPER_OPERATORS)
    settings = Settings(**{key: getattr(arguments, key) for key in Settings._fields})
    spec = StudySpec(problems, operators, arguments.seeds, settings, arguments.reference, arguments.noise)
    plan = spec._replace(reliability=arguments.reliability).plan()
    baseline = plan.baseline(arguments.baseline)
    folder = StudyFolder(arguments.out, plan)
    for warning in folder.warnings:
        print(one_line(f"Warning: {warning}"), file=sys.stderr)
    try:
        with _interrupt_on_sigterm():
            study = execute(plan, as_jobs(arguments.jobs), folder, arguments.scheduler, progress=True)
    except KeyboardInterrupt as stop:
        print("\nStopped. The finished runs are kept. Run the same command to resume.", file=sys.stderr)
        if isinstance(stop, _Terminated):
            return TERMINATED
        raise
    comparisons = study.compare(baseline, indicator=plan.indicator)
    write_file(folder.path / "curves.csv", csv_bytes(study.curves))
    write_file(folder.path / "summary.csv", csv_bytes(study.summary))
    write_file(folder.path / "comparisons.csv", csv_bytes(comparisons))
    write_file(folder.path / "summary.tex", tables.summary_latex(study))
    write_file(folder.path / "report.html", html_report(study, baseline))
    for line in tables.failure_lines(study):
        print(one_line(f"Failed: {line}"), file=sys.stderr)
    for sentence in [*record_lines(comparisons), *study.scoring.warnings()]:
        print(one_line(sentence))
    report = arguments.out / "report.html"
    print(f"{len(study.outcomes)} of {counted(len(plan.runs()), 'run')} finished. See {report}")
    return SOME_RUNS_FAILED if study.errors else 0


@contextmanager
def _interrupt_on_sigterm() -> Iterator[None]:
    """Turn SIGTERM into an exception, which ends the workers and any programs that they started."""

    def unwind(*_: object) -> None:
        raise _Terminated

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, unwind)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _problems(item: str) -> list[Problem | str]:
    return list(load_problems([Path(item)]).values()) if item.lower().endswith(".py") else [item]
