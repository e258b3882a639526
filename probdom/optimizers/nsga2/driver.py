"""`optimize` and `evolve`: NSGA-II as a function."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import Any

from probdom.checks import as_flag
from probdom.operators.base import Operator
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.loop import Nsga2
from probdom.optimizers.record import Generation, Run
from probdom.problems.problem import Problem


def optimize(
    problem: Problem | str,
    *,
    operator: str | Operator = "reduced",
    threshold: float = 0.7,
    population: int = 25,
    generations: int = 400,
    n_samples: int = 100,
    seed: int | None = None,
    n_jobs: int = 1,
    start: Any = None,
    progress: bool = False,
) -> Run:
    """Run NSGA-II with probabilistic dominance. The defaults are the setting of the paper [1]_.

    Parameters
    ----------
    problem : Problem or str
        What to optimize, or the name of a built-in problem.
    operator : str or Operator, default "reduced"
        How to estimate the probability that one design is better than another on an objective.
    threshold : float, default 0.7
        The probability γ, from 0.5 to below 1, above which a design counts as better.
    population : int, default 25
        The designs that survive each generation, and the children that they breed.
    generations : int, default 400
        The generations after the random start.
    n_samples : int, default 100
        How often each design is evaluated.
    seed : int, optional
        Repeats the run, in this release and in later ones. The default is a fresh seed.
    n_jobs : int, default 1
        Worker processes for the function; -1 is one for each core. The result is the same for any number.
    start : dict, list, DataFrame or array, optional
        One or several designs to put into the first generation.
    progress : bool, default False
        Show a progress bar on standard error.

    Returns
    -------
    Run
        The final front, with the samples that selected it, and the front of every generation.

    Raises
    ------
    EvaluationError
        If the function fails. The error's ``run`` holds the finished generations, as does that of a
        ``KeyboardInterrupt``.
    ValueError
        If an argument is invalid.

    Warns
    -----
    UserWarning
        If `n_samples` is too small to show a constraint's reliability, or if the final front has no design
        that is feasible and finite.

    See Also
    --------
    search : An optimizer for costly functions, which needs far fewer evaluations.

    Notes
    -----
    A run makes ``population * n_samples * (generations + 1)`` evaluations. Constraints add to that: designs
    whose samples show the reliability rank first, survivors are tested again, and fresh evaluations check the
    last generation. With `Integer` or `Categorical` variables a run can make fewer, because equal designs
    share their samples.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> run = optimize("UZDT1", generations=10, seed=1)
    >>> len(run.history), run.samples.shape[1:]
    (11, (2, 100))
    """
    optimizer = Nsga2(
        problem, operator, Settings(threshold, population, generations, n_samples), seed, n_jobs, start
    )
    _announce_cost(optimizer)
    return optimizer.finish(as_flag(progress, "progress")).warn()


def evolve(
    problem: Problem | str,
    *,
    operator: str | Operator = "reduced",
    threshold: float = 0.7,
    population: int = 25,
    generations: int = 400,
    n_samples: int = 100,
    seed: int | None = None,
    n_jobs: int = 1,
    start: Any = None,
) -> Iterator[Generation]:
    """Run `optimize`, and yield each generation's front as soon as it is known.

    Parameters
    ----------
    problem : Problem or str
        What to optimize, or the name of a built-in problem.
    operator : str or Operator, default "reduced"
        How to estimate the probability that one design is better than another on an objective.
    threshold : float, default 0.7
        The probability γ, from 0.5 to below 1, above which a design counts as better.
    population : int, default 25
        The designs that survive each generation, and the children that they breed.
    generations : int, default 400
        The generations after the random start.
    n_samples : int, default 100
        How often each design is evaluated.
    seed : int, optional
        Repeats the run, in this release and in later ones. The default is a fresh seed.
    n_jobs : int, default 1
        Worker processes for the function; -1 is one for each core. The result is the same for any number.
    start : dict, list, DataFrame or array, optional
        One or several designs to put into the first generation.

    Yields
    ------
    Generation
        The front of the random start, and then that of each generation.

    Raises
    ------
    EvaluationError
        If the function fails. The error's ``run`` holds the finished generations, as does that of a
        ``KeyboardInterrupt``.
    ValueError
        If an argument is invalid.

    Examples
    --------
    >>> [front.generation for front in evolve("UZDT1", generations=2)]
    [0, 1, 2]
    """
    optimizer = Nsga2(
        problem, operator, Settings(threshold, population, generations, n_samples), seed, n_jobs, start
    )
    _announce_cost(optimizer)
    return _fronts(optimizer)


def _fronts(optimizer: Nsga2) -> Iterator[Generation]:
    for _ in range(optimizer.generations):
        yield optimizer.step()
    yield optimizer.finish().warn().history[-1]


def _announce_cost(optimizer: Nsga2) -> None:
    if optimizer.costs.draws > optimizer.n_samples:
        warnings.warn(
            f"n_samples={optimizer.n_samples} is too few ever to show a reliability of "
            f"{optimizer.problem.reliability.max()}, so each design is evaluated {optimizer.costs.draws:,} "
            f"times, and the run takes {optimizer.budget:,} evaluations. probdom.search needs far fewer.",
            stacklevel=3,
        )
