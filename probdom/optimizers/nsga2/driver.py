"""`optimize` and `evolve`: NSGA-II as a function."""

import warnings
from collections.abc import Iterator

from numpy.typing import ArrayLike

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
    start: ArrayLike | None = None,
    progress: bool = False,
) -> Run:
    """Run NSGA-II, comparing solutions by ``operator`` on ``n_samples`` evaluations of each.

    The defaults are the paper's setting. ``n_jobs`` spreads a slow function's evaluations over
    workers, with the same result. ``start`` is ``[design, variable]``, designs to begin with. If the
    function fails, or on Ctrl-C, the exception's ``run`` holds the generations that were finished.

    With constraints, designs whose samples show the reliability rank first, and fresh evaluations check
    the last generation: see `Run.feasible`.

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
    start: ArrayLike | None = None,
) -> Iterator[Generation]:
    """`optimize`, yielding each generation's front as soon as it is known.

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
