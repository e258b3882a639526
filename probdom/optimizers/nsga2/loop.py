"""The NSGA-II loop: draw, prepare, compare, rank, select, vary."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from probdom.arrays import Bools, Floats, Ints, sample_means
from probdom.checks import as_count, as_jobs, as_seed, as_threshold
from probdom.dominance import dominance_of, ranks_of
from probdom.errors import InputError
from probdom.operators.base import Operator
from probdom.operators.registry import get_operator
from probdom.optimizers import variation
from probdom.optimizers.base import Optimizer, Settings
from probdom.optimizers.nsga2 import selection
from probdom.optimizers.record import Generation, Run
from probdom.problems.problem import Problem
from probdom.problems.registry import as_problem


class Solutions(NamedTuple):
    """Solutions with all that is known of them; each is sampled and prepared once."""

    summaries: Floats
    x: Floats
    samples: Floats
    means: Floats
    low: Floats
    high: Floats


class Selection(NamedTuple):
    """How a generation was chosen. ``candidates`` are the parents, then the children; ``kept`` survive."""

    candidates: Solutions
    dominates: Bools
    ranks: Ints
    crowding: Floats
    kept: Ints


class Nsga2(Optimizer):
    """NSGA-II. A run is the same whatever its length, so it may be stepped beyond ``generations``."""

    #: The newest generation's alone, so that a run's memory does not grow by it.
    selection: Selection

    def __init__(
        self,
        problem: Problem | str,
        operator: str | Operator,
        settings: Settings,
        seed: int | None,
        n_jobs: int = 1,
    ) -> None:
        self.generations = as_count(settings.generations, "generations", 0)
        super().__init__(as_problem(problem), as_seed(seed))
        self.operator, self.threshold = get_operator(operator), as_threshold(settings.threshold)
        self.population = as_count(settings.population, "population", 2)
        self.n_samples, self.n_jobs = as_count(settings.n_samples, "n_samples"), as_jobs(n_jobs)
        self._rng = np.random.default_rng(self.seed)
        self._n_obj = self.problem.n_obj

    @property
    def done(self) -> bool:
        return len(self.history) > self.generations

    def run(self) -> Run:
        samples = self._alive.samples[self._ranks == 0]
        history = tuple(self.history)
        return Run(self.problem, self.operator, self.threshold, self.seed, history, samples)

    def _advance(self) -> Generation:
        self._select(self._parents_and_children() if self.history else self._random_start())
        front, alive, number = self._ranks == 0, self._alive, len(self.history)
        evaluations = (number + 1) * self.population * self.n_samples
        arrays = alive.x[front], alive.means[front], alive.low[front], alive.high[front]
        return Generation(
            number, evaluations, self._elapsed(), *arrays, np.full(len(arrays[0]), self.n_samples)
        )

    def _random_start(self) -> Solutions:
        return self._evaluate(variation.random_solutions(self.problem, self.population, self._rng))

    def _parents_and_children(self) -> Solutions:
        n_parents = self.population + self.population % 2
        parents = selection.tournament(self._ranks, self._crowding, n_parents, self._rng)
        x = variation.offspring(self.problem, self._alive.x[parents], self._rng)[: self.population]
        children = self._evaluate(x)
        rest = (np.concatenate(pair) for pair in zip(self._alive[1:], children[1:], strict=True))
        return Solutions(self.operator.join(self._alive.summaries, children.summaries), *rest)

    def _evaluate(self, x: Floats) -> Solutions:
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
        return Solutions(self.operator.prepare(samples), x, samples, means, low, high)

    def _select(self, candidates: Solutions) -> None:
        by_objective = candidates.summaries.swapaxes(0, 1)
        dominates = dominance_of(self.operator, by_objective, self.threshold, self._maximize)
        ranks = ranks_of(dominates)
        crowding = selection.crowding_distances(candidates.means, ranks)
        kept = selection.survivors(ranks, crowding, self.population)
        self.selection = Selection(candidates, dominates, ranks, crowding, kept)
        self._alive = Solutions(*(field[kept] for field in candidates))
        # Ranked again, because dropping one member of a cycle puts the others in order.
        self._ranks, self._crowding = ranks_of(dominates[kept][:, kept]), crowding[kept]


class Nsga2With(NamedTuple):
    """NSGA-II with one operator, as a contender."""

    operator: Operator

    @property
    def name(self) -> str:
        return self.operator.name

    @property
    def label(self) -> str:
        return self.operator.label

    def reads(self, settings: Settings) -> tuple[str, ...]:
        length = ("budget", "equal_budget") if settings.equal_budget else ("generations",)
        return "threshold", "population", "n_samples", *length

    def evaluations(self, settings: Settings) -> int:
        each = settings.population * settings.n_samples
        if not settings.equal_budget:
            return each * (settings.generations + 1)
        if settings.budget < each:
            raise InputError(
                f"a budget of {settings.budget:,} does not pay for one generation of {self.label}, "
                f"which takes {each:,}; raise it, or lower the samples or the population"
            )
        return settings.budget // each * each

    def start(self, problem: Problem, settings: Settings, seed: int) -> Nsga2:
        generations = self.evaluations(settings) // (settings.population * settings.n_samples) - 1
        return Nsga2(problem, self.operator, settings._replace(generations=generations), seed)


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
    optimizer = Nsga2(
        problem, operator, Settings(threshold, population, generations, n_samples), seed, n_jobs
    )
    return optimizer.finish()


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
    optimizer = Nsga2(
        problem, operator, Settings(threshold, population, generations, n_samples), seed, n_jobs
    )
    return (optimizer.step() for _ in range(optimizer.generations + 1))
