"""Carrying out a study."""

import os
import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any

from tqdm.auto import tqdm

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
    """Optimize every problem with every operator and seed.

    ``seeds`` is a list, or a number n for 1 … n. ``reference`` is the ``union`` of a problem's final
    fronts or its ``true`` front. With ``out``, each run is stored in that folder as it ends, and the
    same call carries on from there. ``scheduler`` is the address of a Dask cluster. The other keywords
    are `optimize`'s: threshold, population, generations, n_samples.

    ``"search"`` may stand among the operators. It spends ``budget`` evaluations, and with
    ``equal_budget=True`` the others make as many generations as that pays for.

    A run that fails gives a warning and a row in ``failures``; the others are kept. With
    constraints only feasible designs score, and a run that ends with none gives a warning too.

    >>> study = run_study(["UZDT1"], ["reduced", "mean"], seeds=2, generations=5, n_jobs=1)
    >>> study.summary[["operator", "runs"]].to_numpy().tolist()
    [['reduced', 2], ['mean', 2]]
    """
    if unknown := set(optimize_options) - set(Settings._fields):
        raise InputError(f"unknown option {min(unknown)!r}; a study takes {', '.join(Settings._fields)}")
    plan = make_plan(problems, operators, seeds, reference, Settings(**optimize_options))
    folder = None if out is None else StudyFolder(out, plan)
    study = carry_out(plan, as_jobs(n_jobs), folder, scheduler, progress)
    if study.errors:
        key, failure = next(iter(study.errors.items()))
        message = (
            f"{len(study.errors)} of {len(plan.runs())} runs failed; the first was {key}: {failure.error}"
        )
        warnings.warn(message, stacklevel=2)
    for doubt in study.doubts():
        warnings.warn(doubt, stacklevel=2)
    return study


def carry_out(
    plan: Plan, n_jobs: int, folder: StudyFolder | None, scheduler: str | None, progress: bool
) -> Study:
    """Make the runs that ``folder`` lacks, then measure all."""
    job = Job({0: plan}, folder)
    with open_workers(n_jobs, scheduler) as workers:
        if folder:
            folder.create()
        bar = partial(tqdm, unit="run", disable=not progress)
        list(bar(job.run(workers), "Running", job.n_runs, initial=job.n_done))
        list(bar(job.measure(workers), "Measuring", len(job.studies()[0].outcomes)))
    return job.studies()[0]
