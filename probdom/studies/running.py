"""Carrying out a study."""

import os
import warnings
from collections.abc import Container, Iterable, Iterator
from typing import Any

from tqdm.auto import tqdm

from probdom.checks import as_jobs
from probdom.operators.base import Operator
from probdom.problems.problem import Problem
from probdom.studies.cluster import open_workers
from probdom.studies.folder import StudyFolder
from probdom.studies.plan import Outcome, Plan, RunKey, make_plan, run_once
from probdom.studies.study import Study
from probdom.workers import Workers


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

    A run that fails gives a warning and a row in ``failures``; the others are kept.

    >>> study = run_study(["UZDT1"], ["reduced", "mean"], seeds=2, generations=5, n_jobs=1)
    >>> study.summary[["operator", "runs"]].to_numpy().tolist()
    [['reduced', 2], ['mean', 2]]
    """
    plan = make_plan(problems, operators, seeds, reference, optimize_options)
    study = carry_out(
        plan, as_jobs(n_jobs), None if out is None else StudyFolder(out, plan), scheduler, progress
    )
    if study.errors:
        key, error = next(iter(study.errors.items()))
        message = f"{len(study.errors)} of {len(plan.runs())} runs failed; the first was {key}: {error}"
        warnings.warn(message, stacklevel=2)
    return study


def carry_out(
    plan: Plan, n_jobs: int, folder: StudyFolder | None, scheduler: str | None, progress: bool
) -> Study:
    """Make the runs that ``folder`` lacks, then measure all."""
    results: dict[RunKey, Outcome | str] = dict(folder.load()) if folder else {}
    with open_workers(n_jobs, scheduler) as workers:
        if folder:
            folder.create()
        bar = {"unit": "run", "disable": not progress, "total": len(plan.runs())}
        for key, result in tqdm(make_runs(plan, results, workers), "Running", initial=len(results), **bar):
            if folder and not isinstance(result, str):
                folder.store(key, result)
            results[key] = result
        study = Study(plan, results)
        for _ in tqdm(study.measure(workers), "Measuring", **bar | {"total": len(study.outcomes)}):
            pass
    return study


def make_runs(
    plan: Plan, done: Container[RunKey], workers: Workers
) -> Iterator[tuple[RunKey, Outcome | str]]:
    """Make the runs that are not ``done``, yielding each outcome, or why it failed, as it arrives."""
    calls = {
        key: (plan.problems[key.problem], plan.operators[key.operator], key.seed, plan.options)
        for key in plan.runs()
        if key not in done
    }
    return workers.spread(run_once, calls)
