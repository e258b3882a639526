"""The NSGA-II loop: draw, prepare, compare, rank, select, vary."""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from probdom.arrays import Floats, sample_means
from probdom.checks import as_count, as_jobs, as_seed, as_threshold
from probdom.dominance import dominance_of, ranks_of
from probdom.operators.base import Operator
from probdom.operators.registry import get_operator
from probdom.optimizers import variation
from probdom.optimizers.nsga2 import selection
from probdom.optimizers.record import Generation, Run
from probdom.problems.problem import EvaluationError, Problem
from probdom.problems.registry import as_problem


class _Solutions(NamedTuple):
    """Solutions with all that is known of them; each is sampled and prepared once."""

    summaries: Floats
    x: Floats
    samples: Floats
    means: Floats
    low: Floats
    high: Floats


class Optimizer:
    """One run, a generation at a time."""

    def __init__(
        self,
        problem: Problem | str,
        operator: str | Operator,
        threshold: float,
        population: int,
        n_samples: int,
        seed: int | None,
        n_jobs: int = 1,
    ) -> None:
        self.problem, self.operator = as_problem(problem), get_operator(operator)
        self.threshold, self.seed = as_threshold(threshold), as_seed(seed)
        self.population = as_count(population, "population", 2)
        self.n_samples, self.n_jobs = as_count(n_samples, "n_samples"), as_jobs(n_jobs)
        self.history: list[Generation] = []
        self._rng = np.random.default_rng(self.seed)
        self._n_obj = self.problem.n_obj
        self._seconds = 0.0

    def step(self) -> Generation:
        """Make the next generation. If an evaluation fails, the error's ``run`` holds those before."""
        started = time.perf_counter()
        try:
            candidates = self._parents_and_children() if self.history else self._random_start()
        except EvaluationError as error:
            error.run = self.run() if self.history else None
            raise
        self._select(candidates)
        front, alive, number = self._ranks == 0, self._alive, len(self.history)
        evaluations = (number + 1) * self.population * self.n_samples
        arrays = alive.x[front], alive.means[front], alive.low[front], alive.high[front]
        self._seconds += time.perf_counter() - started
        self.history.append(Generation(number, evaluations, self._seconds, *arrays))
        return self.history[-1]

    def run(self) -> Run:
        """The run as far as it has come."""
        samples = self._alive.samples[self._ranks == 0]
        history = tuple(self.history)
        return Run(self.problem, self.operator, self.threshold, self.seed, history, samples)

    def _random_start(self) -> _Solutions:
        return self._evaluate(variation.random_solutions(self.problem, self.population, self._rng))

    def _parents_and_children(self) -> _Solutions:
        n_parents = self.population + self.population % 2
        parents = selection.tournament(self._ranks, self._crowding, n_parents, self._rng)
        x = variation.offspring(self.problem, self._alive.x[parents], self._rng)[: self.population]
        children = self._evaluate(x)
        rest = (np.concatenate(pair) for pair in zip(self._alive[1:], children[1:], strict=True))
        return _Solutions(self.operator.join(self._alive.summaries, children.summaries), *rest)

    def _evaluate(self, x: Floats) -> _Solutions:
        samples = self.problem.draw(x, self.n_samples, self._rng, self.n_jobs, self._n_obj)
        if not self.history:
            self._n_obj, self._maximize = samples.shape[1], self.problem.directions(samples.shape[1])
        low, high = samples.min(axis=-1), samples.max(axis=-1)
        if not self.operator.accepts_infinite and (infinite := np.isinf(low) | np.isinf(high)).any():
            raise self.problem.failure(
                x[infinite.any(axis=1).argmax()],
                f"returned an infinite value, which operator {self.operator.name} cannot summarize; "
                "empirical and reduced accept it",
            )
        means = sample_means(samples, self._maximize)
        return _Solutions(self.operator.prepare(samples), x, samples, means, low, high)

    def _select(self, candidates: _Solutions) -> None:
        by_objective = candidates.summaries.swapaxes(0, 1)
        dominates = dominance_of(self.operator, by_objective, self.threshold, self._maximize)
        ranks = ranks_of(dominates)
        crowding = selection.crowding_distances(candidates.means, ranks)
        kept = selection.survivors(ranks, crowding, self.population)
        self._alive = _Solutions(*(field[kept] for field in candidates))
        # Ranked again, because dropping one member of a cycle puts the others in order.
        self._ranks, self._crowding = ranks_of(dominates[kept][:, kept]), crowding[kept]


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
) -> Run:
    """Run NSGA-II, comparing solutions by ``operator`` on ``n_samples`` evaluations of each.

    The defaults are the paper's setting. ``n_jobs`` spreads a slow function's evaluations over
    workers, with the same result. If the function fails, the `EvaluationError` holds the run so far.

    >>> run = optimize("UZDT1", generations=10, seed=1)
    >>> len(run.history), run.samples.shape[1:]
    (11, (2, 100))
    """
    generations = as_count(generations, "generations", 0)
    optimizer = Optimizer(problem, operator, threshold, population, n_samples, seed, n_jobs)
    for _ in range(generations + 1):
        optimizer.step()
    return optimizer.run()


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
) -> Iterator[Generation]:
    """`optimize`, yielding each generation's front as soon as it is known.

    >>> [front.generation for front in evolve("UZDT1", generations=2)]
    [0, 1, 2]
    """
    generations = as_count(generations, "generations", 0)
    optimizer = Optimizer(problem, operator, threshold, population, n_samples, seed, n_jobs)
    return (optimizer.step() for _ in range(generations + 1))
