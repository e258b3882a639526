"""The NSGA-II loop: draw, prepare, compare, rank, select, vary."""

import time
from bisect import bisect_right
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from probdom.arrays import Bools, Floats, Ints, sample_means
from probdom.checks import as_count, as_jobs, as_seed, as_threshold
from probdom.dominance import dominance_of, ranks_of
from probdom.errors import InputError
from probdom.operators.base import Operator
from probdom.operators.registry import get_operator
from probdom.optimizers import variation
from probdom.optimizers.base import Optimizer, Settings
from probdom.optimizers.nsga2 import constraints, selection
from probdom.optimizers.nsga2.constraints import Costs
from probdom.optimizers.nsga2.distinct import SharedSamples, distinct_designs, without_duplicates
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.reliability import samples_needed, shortfall
from probdom.problems.problem import Problem
from probdom.problems.registry import as_problem


class Solutions(NamedTuple):
    """Solutions with all that is known of them; their objectives are sampled and prepared once.

    ``tried`` counts the evaluations of the constraints, and ``held`` counts those in which each one held.
    ``excess`` is the mean violation.
    """

    summaries: Floats
    x: Floats
    samples: Floats
    means: Floats
    low: Floats
    high: Floats
    held: Ints
    tried: Ints
    excess: Floats

    def only(self, rows: Ints) -> "Solutions":
        """The solutions in these rows."""
        return Solutions._make(field[rows] for field in self)


class Selection(NamedTuple):
    """How a generation was chosen. ``candidates`` are the parents, then the children; ``kept`` survive."""

    candidates: Solutions
    dominates: Bools
    ranks: Ints
    crowding: Floats
    kept: Ints
    shortfall: Floats
    n_parents: int


class Nsga2(Optimizer):
    """NSGA-II. A run is the same whatever its length, so it may be stepped beyond ``generations``."""

    #: How the newest generation was chosen. Earlier selections are not kept, to save memory.
    selection: Selection

    def __init__(
        self,
        problem: Problem | str,
        operator: str | Operator,
        settings: Settings,
        seed: int | None,
        n_jobs: int = 1,
        start: Any = None,
    ) -> None:
        self.generations = as_count(settings.generations, "generations", 0)
        super().__init__(as_problem(problem), as_seed(seed))
        self.operator, self.threshold = get_operator(operator), as_threshold(settings.threshold)
        self.population = as_count(settings.population, "population", 2)
        self.n_samples, self.n_jobs = as_count(settings.n_samples, "n_samples"), as_jobs(n_jobs)
        self.costs = Costs(self.population, self.n_samples, samples_needed(self.problem.reliability))
        self._start = self.problem.as_start(start)
        beyond_population = max(len(self._start) - self.population, 0)
        self.budget = self.costs.total(self.generations) + beyond_population * self.costs.draws
        self._rng = np.random.default_rng(self.seed)
        self._n_obj, self._evaluations = self.problem.n_obj, 0
        self._shared = (
            SharedSamples() if self.problem.variables and self.problem.space.discrete.any() else None
        )
        # The samples of the last two fronts. Whenever Ctrl-C comes, those of the history's last one are here.
        self._front_samples: dict[int, Floats] = {}
        self._checked: Run | None = None

    @property
    def done(self) -> bool:
        return len(self.history) > self.generations

    def run(self) -> Run:
        if not self.problem.constraint_names:
            return self._unchecked()
        if self._checked is None or len(self._checked.history) != len(self.history):
            self._started = time.perf_counter()
            with self._attaching_run_to_errors():
                self._checked = self._check()
        return self._checked

    def _unchecked(self) -> Run:
        samples = self._front_samples[self.history[-1].generation % 2]
        return Run(self.problem, self.operator, self.threshold, self.seed, tuple(self.history), samples)

    def _advance(self) -> Generation:
        n_parents = len(self._alive.x) if self.history else 0
        self._select(self._parents_and_children() if self.history else self._first_solutions(), n_parents)
        number, rows = len(self.history), np.flatnonzero(self._ranks == 0)
        front = self._alive.only(rows)
        self._front_samples[number % 2] = front.samples
        feasible = self.selection.shortfall[self.selection.kept[rows]] == 0
        return self._generation(number, self._evaluations, front, feasible)

    def _check(self) -> Run:
        """The run with its last front chosen anew, from fresh evaluations of the whole population."""
        number = len(self.history) - 1
        # A stream of its own leaves the later generations as they would have been.
        rng, count = np.random.default_rng([self.seed, number, 1]), self.costs.check(number)
        fresh = self._summarize(self._alive.x, self._draw(self._alive.x, count, rng), count)
        missing = shortfall(fresh.held, fresh.tried, self.problem.reliability)
        rows = np.flatnonzero(ranks_of(self._dominance(fresh, missing)) == 0)
        front, evaluations = fresh.only(rows), self._evaluations + count * len(fresh.x)
        history = (*self.history[:-1], self._generation(number, evaluations, front, missing[rows] == 0))
        return Run(self.problem, self.operator, self.threshold, self.seed, history, front.samples)

    def _generation(self, number: int, evaluations: int, front: Solutions, feasible: Bools) -> Generation:
        arrays = front.x, front.means, front.low, front.high, np.full(len(front.x), front.samples.shape[-1])
        shares = front.held / front.tried[:, None]
        return Generation(number, evaluations, self._elapsed(), *arrays, shares, feasible)

    def _first_solutions(self) -> Solutions:
        draw = partial(variation.random_solutions, self.problem, self.population, self._rng)
        if not self.problem.variables:
            return self._evaluate(np.concatenate([self._start, draw()[len(self._start) :]]))
        start = without_duplicates(self._start)
        random = distinct_designs(draw, max(self.population - len(start), 0), start)
        return self._evaluate(np.concatenate([start, random]))

    def _parents_and_children(self) -> Solutions:
        # A problem given by its bounds keeps its duplicates, because a seed must keep giving the same run.
        distinct = self.problem.variables
        x = distinct_designs(self._breed, self.population, self._alive.x) if distinct else self._breed()
        children = self._evaluate(x) if len(x) else None
        if self.costs.retested:
            self._retest(np.lexsort((self._ranks, self._alive.tried))[: self.costs.retested])
        if children is None:
            return self._alive
        rest = (np.concatenate(pair) for pair in zip(self._alive[1:], children[1:], strict=True))
        return Solutions._make([self.operator.join(self._alive.summaries, children.summaries), *rest])

    def _breed(self) -> Floats:
        n_parents = self.population + self.population % 2
        parents = selection.tournament(self._ranks, self._crowding, n_parents, self._rng)
        return variation.offspring(self.problem, self._alive.x[parents], self._rng)[: self.population]

    def _retest(self, rows: Ints) -> None:
        values = self._sample(self._alive.x[rows])
        self._alive.held[rows] += (values[:, self._n_obj :] <= 0).sum(axis=-1)
        self._alive.tried[rows] += self.costs.draws

    def _evaluate(self, x: Floats) -> Solutions:
        values = self._shared.of(x, self._sample) if self._shared else self._sample(x)
        return self._summarize(x, values, self.n_samples)

    def _sample(self, x: Floats) -> Floats:
        values = self._draw(x, self.costs.draws, self._rng)
        self._evaluations += len(x) * self.costs.draws
        return values

    def _draw(self, x: Floats, count: int, rng: np.random.Generator) -> Floats:
        values = self.problem.draw(x, count, rng, self.n_jobs, self._n_obj, self._tick)
        if not self.history:
            self._n_obj = values.shape[1] - len(self.problem.constraint_names)
            self._maximize = self.problem.directions(self._n_obj)
        return values

    def _summarize(self, x: Floats, values: Floats, n_kept: int) -> Solutions:
        samples, limits = values[:, : self._n_obj, :n_kept], values[:, self._n_obj :]
        low, high = samples.min(axis=-1), samples.max(axis=-1)
        if not self.operator.accepts_infinite and (infinite := np.isinf(low) | np.isinf(high)).any():
            raise self.problem.failure(
                x[infinite.any(axis=1).argmax()],
                f"returned an infinite value, which operator {self.operator.name} cannot summarize; "
                "empirical and reduced accept it",
            )
        summaries = self.operator.prepare(samples[..., : self.n_samples])
        held, tried = (limits <= 0).sum(axis=-1), np.full(len(x), values.shape[-1])
        excess = np.maximum(limits, 0).sum(axis=(1, 2)) / tried
        means = sample_means(samples, self._maximize)
        return Solutions(summaries, x, samples, means, low, high, held, tried, excess)

    def _dominance(self, solutions: Solutions, missing: Floats) -> Bools:
        by_objective = solutions.summaries.swapaxes(0, 1)
        dominates = dominance_of(self.operator, by_objective, self.threshold, self._maximize)
        return constraints.safer_first(dominates, missing, solutions.excess) if missing.any() else dominates

    def _select(self, candidates: Solutions, n_parents: int) -> None:
        missing = constraints.shortfall(
            candidates.held, candidates.tried, self.problem.reliability, self.costs
        )
        dominates = self._dominance(candidates, missing)
        ranks = ranks_of(dominates)
        crowding = selection.crowding_distances(candidates.means, ranks)
        kept = selection.survivors(ranks, crowding, self.population)
        self.selection = Selection(candidates, dominates, ranks, crowding, kept, missing, n_parents)
        self._alive = candidates.only(kept)
        # The survivors are ranked again, because dropping one member of a cycle puts the others in order.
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

    @property
    def description(self) -> str:
        return self.operator.description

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
        costs = Costs(settings.population, settings.n_samples, samples_needed(problem.reliability))
        if settings.equal_budget and costs.needed:
            generations = bisect_right(range(generations + 1), settings.budget, key=costs.total) - 1
            if generations < 0:
                raise InputError(
                    f"a budget of {settings.budget:,} does not pay for one generation of {self.label} "
                    f"and its check, which take {costs.total(0):,}; raise it, or lower the population"
                )
        return Nsga2(problem, self.operator, settings._replace(generations=generations), seed)
