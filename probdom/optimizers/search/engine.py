"""The search itself, as rounds of asking and telling. It is a pure function of its seed and what it is told."""

import numpy as np

from probdom.arrays import Floats, Ints, sample_means
from probdom.checks import as_count
from probdom.errors import InputError
from probdom.indicators.points import signs_of
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.reliability import verdict
from probdom.optimizers.search import front
from probdom.optimizers.search.archive import KEPT, Archive
from probdom.optimizers.search.beliefs import Beliefs
from probdom.optimizers.search.breeding import breed
from probdom.optimizers.search.fresh import OPERATOR, THRESHOLD, FreshCheck
from probdom.optimizers.search.plan import as_budget, plan_checks
from probdom.optimizers.search.standings import Standings
from probdom.optimizers.variation import random_solutions
from probdom.problems.problem import Problem

START = 100
ROUNDS = 250
BATCH = (16, 128)
CAPACITY = 6000
AGAIN = 0.5
SETTLE = 0.05
REFIT = 0.08
SCREENED = 0.5
BROOD = 4
FRONTS = 100


class Engine:
    """`ask` for designs, `tell` their values, until `done`. A row of values with NaN is a failed evaluation."""

    def __init__(self, problem: Problem, budget: int, size: int, seed: int, start: Floats) -> None:
        self.problem, self.seed = problem, seed
        self.budget, self.size = as_budget(budget, problem.reliability), as_count(size, "size")
        self.spent, self.done = 0, False
        self.n_obj = problem.n_obj
        self._rng = np.random.default_rng(seed)
        self._batch = int(np.clip(self.budget // ROUNDS, *BATCH))
        self._pending = self._opening(start)
        self._asked = np.zeros(0, int)
        self._archive: Archive | None = None
        self._standings: Standings | None = None
        self._check: FreshCheck | None = None
        self._round = self._next_fit = self._reported = 0

    def ask(self) -> Floats:
        """``[k, variable]``, the same until it is told of."""
        return self._pending.copy()

    def tell(self, values: Floats) -> None:
        """``[k, objective and then constraint]``, in the problem's own signs."""
        if self._archive is None:
            self.take(self._pending, values)
            return
        self.spent += len(values)
        values = values * self._signs
        if self._check:
            self._check.tell(self._places, values)
        self._beliefs.learn_tails(self._asked, values)
        self._archive.record(self._asked, values)
        self._plan_next()

    def take(self, x: Floats, values: Floats) -> None:
        """Begin with these evaluations in place of the first `ask`."""
        if (room := self._room()) < len(x):
            raise InputError(f"the {len(x):,} evaluations at hand leave too little of the budget for the fresh check; raise it to {int(np.ceil(len(x) * self.budget / room * 1.01)):,} or more")
        designs, which = np.unique(x, axis=0, return_inverse=True)
        n_constraints = len(self.problem.constraint_names)
        self.n_obj = m = values.shape[1] - n_constraints
        self._signs = np.append(signs_of(self.problem.directions(m)), np.ones(n_constraints))
        self._checks = plan_checks(self.budget, self.size if m > 1 else 1, self.problem.reliability)
        self._designs = self._checks[0].designs
        self._archive = Archive(self.problem.n_var, m, n_constraints, max(min(CAPACITY, self.budget), len(designs)) + 8 * self.size + 1000)
        self._beliefs = Beliefs(self._archive, m, self._checks[0].aim(self.problem.reliability))
        self._asked = self._archive.admit(designs, self._asked)[which.ravel()]
        self._archive.record(self._asked, values * self._signs)
        self.spent = len(x)
        self._plan_next()

    @property
    def has_news(self) -> bool:
        """Whether it is time for another `front`."""
        due = self._reported == 0 or self.spent - self._reported >= self.budget / FRONTS
        return self.done or (due and self._check is None and self._archive is not None and bool(self._archive.counts.any()))

    def front(self, number: int, seconds: float) -> Generation:
        """The best designs so far, as they are believed to be; once done, as the fresh check found them."""
        assert self._archive and self.n_obj
        archive, m, self._reported = self._archive, self.n_obj, self.spent
        if self.done:
            slots, samples = self._final
            means, low, high = sample_means(samples[:, :m]), samples[:, :m].min(axis=-1), samples[:, :m].max(axis=-1)
            counts, (shares, feasible) = np.full(len(slots), samples.shape[-1]), verdict(samples[:, m:], self.problem.reliability)
        else:
            slots = self._standings.leaders[: self._designs] if self._standings else self._fallback()
            means = self._beliefs.of(slots)[0][:, :m] if self._standings else archive.high[slots, :m]
            slots, means = slots[order := np.argsort(means[:, 0], kind="stable")], means[order]
            low, high = np.minimum(archive.low[slots, :m], means), np.maximum(archive.high[slots, :m], means)
            counts = archive.counts[slots]
            samples = archive.first[slots, :, : min(counts.min(), KEPT)]
            shares = 1 - archive.positives[slots, m:] / counts[:, None]
            feasible = np.full(len(slots), self._standings.feasible if self._standings else not shares.size)
        signs = self._signs[:m]
        self._samples = samples[:, :m] * signs[:, None]
        low, high = np.sort([low * signs, high * signs], axis=0)
        return Generation(number, self.spent, seconds, archive.x[slots], means * signs, low, high, counts, shares, feasible)

    def run(self, history: list[Generation]) -> Run:
        """The record of the fronts so far."""
        return Run(self.problem, OPERATOR, THRESHOLD, self.seed, tuple(history), self._samples, method="search")

    def _room(self) -> int:
        return self.budget - sum(check.evaluations for check in plan_checks(self.budget, self.size, self.problem.reliability))

    def _opening(self, start: Floats) -> Floats:
        room = self._room()
        if len(start) > room:
            raise InputError(f"start has {len(start):,} designs, but a budget of {self.budget:,} leaves {room:,} evaluations to search with")
        # A given design gets several samples, so that bad luck does not hide it.
        given = np.repeat(start, np.clip(room // 4 // max(len(start), 1), 1, 4), axis=0)
        return np.concatenate([given, random_solutions(self.problem, min(START, (room - len(given)) // 4), self._rng)])

    def _plan_next(self) -> None:
        assert self._archive and self.n_obj
        left = self.budget - self.spent - sum(check.evaluations for check in self._checks)
        if self._check is None:
            self._judge()
            if left > 0:
                self._asked = self._spend(min(self._batch, left), settling=left < SETTLE * self.budget)
                self._pending = self._archive.x[self._asked]
                return
            self._start_check()
        while self._check and not len(places := self._check.ask()):
            self._final = self._check.result(self.n_obj, self.problem.reliability)
            slots, samples = self._final
            if len(slots) and (not self._checks or verdict(samples[:, self.n_obj :], self.problem.reliability)[1].any()):
                self.done = True
                return
            if not self._checks:
                raise InputError("every fresh evaluation of the chosen designs failed")
            self._beliefs.aim, self._next_fit = self._checks[0].aim(self.problem.reliability), 0
            self._judge()
            self._start_check()
        assert self._check
        self._places, self._asked = places, self._check.slots[places]
        self._pending = self._archive.x[self._asked]

    def _start_check(self) -> None:
        assert self._archive
        check = self._checks.pop(0)
        self._check = FreshCheck(self._standings.best(check.designs) if self._standings else self._fallback()[: check.designs], check.evaluations, bool(self._archive.failures.any()))

    def _fallback(self) -> Ints:
        """Designs to show when none has a finite value."""
        assert self._archive
        return np.argsort(-self._archive.counts, kind="stable")[: np.clip(np.count_nonzero(self._archive.counts), 1, self.size)]

    def _judge(self) -> None:
        assert self._archive and self.n_obj
        archive, before, usable = self._archive, self._standings, self._archive.usable
        self._round += 1
        if not usable.any():
            self._standings = None
            return
        slots = np.flatnonzero(usable)
        if before is None:
            scale = np.diff(np.quantile(archive.means[slots, : self.n_obj], [0.1, 0.9], axis=0), axis=0)[0]
            scale[scale == 0] = 1
        elif len(parents := before.parents[usable[before.parents]]):
            scale = before.next_scale
            if self._round >= self._next_fit:
                self._next_fit = int(self._round * (1 + REFIT)) + 1
                self._beliefs.refit(slots, parents, scale)
            else:
                slots = np.intersect1d(np.append(before.watched, self._asked), slots)
        else:
            scale = before.scale
        least = 2 if archive.noise.any() or self._round < 3 else 1
        if archive.flaky:
            least = max(2, self.spent // (10 * self.size))
        self._standings = Standings(self._beliefs, slots, scale, self._checks[0].designs, least)

    def _spend(self, count: int, settling: bool) -> Ints:
        """The slots to evaluate next: doubtful designs again, and new ones with the rest."""
        assert self._archive
        archive, standings = self._archive, self._standings
        if standings is None:
            return archive.admit(random_solutions(self.problem, count, self._rng), np.zeros(0, int))
        share = count if settling else int(count * AGAIN)
        # The least-sampled come first, and none more than doubles its samples in one round.
        levels = (archive.counts + archive.failures)[standings.doubtful, None] + np.arange(share)
        order = np.where(levels < 2 * levels[:, :1], levels - 0.5 * np.tanh(standings.promise[:, None]), np.inf).ravel()
        picks = np.argsort(order, kind="stable")[:share]
        again = standings.doubtful[picks[np.isfinite(order[picks])] // max(share, 1)]
        if len(again) == count:
            return again
        children = archive.admit(self._children(standings, count - len(again)), standings.watched)
        self._beliefs.meet(children)
        return np.concatenate([again, children])

    def _children(self, standings: Standings, count: int) -> Floats:
        assert self._archive
        archive, beliefs, m = self._archive, self._beliefs, self.n_obj
        screened = int(count * SCREENED) if beliefs.trend else 0
        parents, others = archive.x[standings.parents], np.flatnonzero(archive.counts > int((archive.counts > 1).any()))
        x = breed(self.problem, parents, standings.parent_points, archive.x[self._rng.choice(others, 200)], count + count // 2 + screened * BROOD, self._rng)
        # Copies of a parent or of a sibling go last, and are used only if nothing else is there.
        both = np.concatenate([parents, x])
        new = np.zeros(len(both), bool)
        new[np.unique(both.view(f"V{both.strides[0]}"), return_index=True)[1]] = True
        x = x[np.argsort(~new[len(parents) :], kind="stable")[: max(count, np.count_nonzero(new[len(parents) :]))]]
        if not screened:
            return x[:count]
        unscreened, brood = np.split(x, [count - screened])
        expected = beliefs.expected(brood)
        lead = front.leads(expected[:, :m] / standings.scale, beliefs.expected_of(standings.leaders)[:, :m] / standings.scale)
        return np.concatenate([unscreened, brood[np.lexsort((-lead, standings.violation(expected[:, m:])))[:screened]]])
