"""Running a study."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any

from tqdm import tqdm

from probdom.checks import as_jobs
from probdom.errors import InputError
from probdom.operators.base import Operator
from probdom.optimizers.base import Settings
from probdom.problems.problem import Problem
from probdom.studies.cluster import open_workers
from probdom.studies.folder import StudyFolder
from probdom.studies.job import Job
from probdom.studies.plan import Plan, make_plan
from probdom.studies.study import Study


def run_study(
    problems: Iterable[Problem | str],
    operators: Iterable[Operator | str],
    *,
    seeds: int | Iterable[int] = 10,
    n_jobs: int = -1,
    reference: str = "union",
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **optimize_options: Any,
) -> Study:
    """Optimize every problem with every operator and seed, to compare the operators.

    Parameters
    ----------
    problems : iterable of Problem or str
        Your own problems, or names of built-in problems such as ``"UZDT1"``. Their names must differ.
    operators : iterable of Operator or str
        The operators to use inside NSGA-II. The name ``"search"`` adds `search` as a competitor.
    seeds : int or iterable of int, default 10
        The seeds of the runs. A number n means the seeds 1 to n.
    n_jobs : int, default -1
        The number of worker processes; -1 is one for each core. It does not change the results.
    reference : {"union", "true"}, default "union"
        What the fronts are measured against: the best points of all final fronts of a problem together,
        or the problem's true front.
    out : str or path, optional
        A folder in which each run is stored when it ends. The same call resumes from there.
    scheduler : str, optional
        The address of a Dask scheduler. The runs then go to its cluster.
    progress : bool, default False
        Whether to show a progress bar.
    **optimize_options
        ``threshold``, ``population``, ``generations`` and ``n_samples``, as in `optimize`. ``budget``
        (default 25,000) is the number of evaluations for each run of `search`. With
        ``equal_budget=True``, NSGA-II makes as many generations as fit in that budget, and ``generations``
        is ignored.

    Returns
    -------
    Study
        The results, as tables.

    Raises
    ------
    ValueError
        Before any run starts, if an argument is not valid, if `out` holds a study with other settings, or
        if the scheduler cannot be reached. Also if a file cannot be written.

    Warns
    -----
    UserWarning
        If a run fails. The other runs are kept, and `Study.failures` gives the cause. Also if a run ends
        without a feasible solution, or if the runs in `out` may come from another function.

    Notes
    -----
    Each run equals `optimize`, or `search`, with the same seed.

    Examples
    --------
    >>> study = run_study(["UZDT1"], ["reduced", "mean"], seeds=2, generations=5, n_jobs=1)
    >>> study.summary[["problem", "operator", "runs"]]
      problem operator  runs
    0   UZDT1  reduced     2
    1   UZDT1     mean     2
    """
    if unknown := set(optimize_options) - set(Settings._fields):
        raise InputError(f"unknown option {min(unknown)!r}; a study takes {', '.join(Settings._fields)}")
    plan = make_plan(problems, operators, seeds, reference, Settings(**optimize_options))
    folder = None if out is None else StudyFolder(out, plan)
    for warning in folder.warnings if folder else []:
        warnings.warn(warning, stacklevel=2)
    study = execute(plan, as_jobs(n_jobs), folder, scheduler, progress)
    if study.errors:
        key, failure = next(iter(study.errors.items()))
        message = (
            f"{len(study.errors)} of {len(plan.runs())} runs failed; the first was {key}: {failure.error}"
        )
        warnings.warn(message, stacklevel=2)
    for warning in study.scoring.warnings():
        warnings.warn(warning, stacklevel=2)
    return study


def execute(
    plan: Plan, n_jobs: int, folder: StudyFolder | None, scheduler: str | None, progress: bool
) -> Study:
    """Make the runs that ``folder`` lacks, and then compute the indicator curves of all runs."""
    job = Job({0: plan}, folder)
    with open_workers(n_jobs, scheduler) as workers:
        if folder:
            folder.create()
        bar = partial(tqdm, unit="run", disable=not progress)
        list(bar(job.run(workers), "Running", job.n_runs, initial=job.n_done))
        list(bar(job.measure(workers), "Measuring", len(job.studies()[0].outcomes)))
    return job.studies()[0]
