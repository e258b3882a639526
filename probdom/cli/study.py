"""``probdom study``: run a study into a folder, or resume it."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from probdom.app.study import tables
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
    meaning = "the study's folder; the same command carries on"
    add("--out", required=True, type=Path, metavar="DIR", help=meaning)
    add("--problems", nargs="+", action="extend", metavar="NAME|FILE.py", help="default: the paper's twelve")
    meaning = f"names, search, or such as 'histogram(width=0.05)' (default: {' '.join(PAPER_OPERATORS)})"
    add("--operators", nargs="+", action="extend", metavar="NAME", help=meaning)
    usual, paper = "default: %(default)s", Settings()
    add("--seeds", type=int, default=10, metavar="N", help="use the seeds 1 to N (default: 10)")
    add("--generations", type=int, default=paper.generations, metavar="N", help=usual)
    add("--population", type=int, default=paper.population, metavar="N", help=usual)
    add("--samples", type=int, default=paper.n_samples, dest="n_samples", metavar="N", help=usual)
    add("--threshold", type=float, default=paper.threshold, metavar="G", help=usual)
    meaning = "evaluations for each run of search (default: %(default)s)"
    add("--budget", type=int, default=paper.budget, metavar="N", help=meaning)
    add("--equal-budget", action="store_true", help="hold the operators to the budget, not to --generations")
    add("--noise", type=float, default=1.0, metavar="X", help="of the built-in problems (default: 1)")
    meaning = "of the built-in problems with constraints (default: as published)"
    add("--reliability", type=float, metavar="P", help=meaning)
    add("--reference", choices=["union", "true"], default="union", help=usual)
    meaning = "the operator to test the others against (default: mean, or the last)"
    add("--baseline", metavar="NAME", help=meaning)
    add("--jobs", type=int, default=-1, metavar="N", help="worker processes (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask cluster")


def run(arguments: argparse.Namespace) -> int:
    """Make the missing runs, then write the tables and the report."""
    problems = tuple(p for item in arguments.problems or PAPER_PROBLEMS for p in _problems(item))
    operators = tuple(arguments.operators or PAPER_OPERATORS)
    settings = Settings(**{key: getattr(arguments, key) for key in Settings._fields})
    spec = StudySpec(problems, operators, arguments.seeds, settings, arguments.reference, arguments.noise)
    plan = spec._replace(reliability=arguments.reliability).plan()
    baseline = plan.baseline(arguments.baseline)
    folder = StudyFolder(arguments.out, plan)
    try:
        with _interrupt_on_sigterm():
            study = execute(plan, as_jobs(arguments.jobs), folder, arguments.scheduler, progress=True)
    except KeyboardInterrupt as stop:
        print("\nStopped. The finished runs are kept, and the same command carries on.", file=sys.stderr)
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
    for sentence in [*tables.findings(comparisons), *study.scoring.warnings()]:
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
