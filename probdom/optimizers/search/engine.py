"""The course of a search: the opening, the rounds and the fresh check, as asking and telling."""

import math

import numpy as np
from threadpoolctl import ThreadpoolController

from probdom.arrays import Floats, sample_means
from probdom.checks import as_count
from probdom.errors import InputError
from probdom.indicators.points import signs_of
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.reliability import samples_needed, verdict
from probdom.optimizers.search.archive import KEPT, Archive
from probdom.optimizers.search.beliefs import Beliefs
from probdom.optimizers.search.fresh import OPERATOR, THRESHOLD, FreshCheck
from probdom.optimizers.search.plan import Check, as_budget, check_within, first_check
from probdom.optimizers.search.rounds import Rounds
from probdom.optimizers.variation import random_solutions
from probdom.problems.problem import Problem

_RANDOM_START, _REMEMBERED = 100, 6000
#: A round costs about the same whatever its batch, so a cheap function sets a limit to their number.
_ROUNDS, _LEAST_BATCH, _MOST_BATCH = 180, 16, 256
#: The share of the budget, at the end of the search, in which doubts come before new designs.
_SETTLING, _FROZEN = 0.05, 0.08
_FRONTS = 100
#: Each further check is one more chance for an unsafe design to pass by luck.
_MOST_CHECKS = 3
#: The matrices are small: more threads only wait for each other, and could change the last digits.
_THREADS = ThreadpoolController()


class Engine:
    """`ask` for designs and `tell` their values until `done`. A row with NaN is a failed evaluation.

    It is a pure function of its seed and of what it is told.
    """

    # These wait for the first values, which tell the number of objectives.
    _rounds: Rounds
    _signs: Floats

    def __init__(self, problem: Problem, budget: int, size: int, seed: int, start: Floats) -> None:
        self.problem, self.seed, self.n_obj = problem, seed, problem.n_obj
        self.budget, self.size = as_budget(budget, problem.reliability), as_count(size, "size")
        self.spent, self.done, self._reported = 0, False, 0
        self._rng = np.random.default_rng(seed)
        self._plan, self._checks_left = first_check(self.budget, self.size, problem.reliability), _MOST_CHECKS
        self._check: FreshCheck | None = None
        self._asked = self._places = np.zeros(0, int)
        if len(start) > (room := self._room):
            raise InputError(
                f"start has {len(start):,} designs, but this budget leaves {room:,} to search with"
            )
        # A given design gets several samples, so that bad luck does not hide it.
        given = np.repeat(start, np.clip(room // 4 // max(len(start), 1), 1, 4), axis=0)
        self._opening = np.concatenate(
            [given, random_solutions(problem, min(_RANDOM_START, (room - len(given)) // 4), self._rng)]
        )

    def ask(self) -> Floats:
        """``[k, variable]``, the same until it is told of."""
        return self._rounds.archive.x[self._asked] if self.spent else self._opening.copy()

    def tell(self, values: Floats) -> None:
        """``[k, objective and then constraint]``, in the problem's own signs."""
        if not self.spent:
            self.begin(self._opening, values)
            return
        values = values * self._signs
        if self._check:
            self._check.tell(self._places, values)
        self._record(values)

    def begin(self, x: Floats, values: Floats) -> None:
        """Begin with these evaluations, in place of the first `ask`. They count against the budget."""
        if len(x) > self._room:
            raise InputError(
                f"the {len(x):,} evaluations at hand leave too little of the budget for the fresh check; "
                f"raise it to {math.ceil(1.01 * len(x) * self.budget / self._room):,} or more"
            )
        problem, (designs, which) = self.problem, np.unique(x, axis=0, return_inverse=True)
        n_constraints = len(problem.constraint_names)
        self.n_obj = m = values.shape[1] - n_constraints
        self._signs = np.append(signs_of(problem.directions(m)), np.ones(n_constraints))
        if m == 1:
            self._plan = first_check(self.budget, 1, problem.reliability)
        capacity = max(min(_REMEMBERED, self.budget), len(designs)) + 8 * self.size + 1000
        archive = Archive(problem.n_var, m, n_constraints, capacity)
        beliefs = Beliefs(archive, m, self._plan.aim(problem.reliability))
        self._rounds = Rounds(problem, beliefs, self._plan.designs, self._rng)
        self._asked = archive.admit(designs, self._asked)[which.ravel()]
        self._record(values * self._signs)

    @property
    def has_news(self) -> bool:
        """Whether it is time for another `front`."""
        due = not self._reported or self.spent - self._reported >= self.budget / _FRONTS
        return self.done or (due and not self._check and bool(self._rounds.archive.counts.any()))

    def front(self, number: int, seconds: float) -> Generation:
        """The best designs so far, as they are believed to be; once done, as the fresh check found them."""
        rounds, self._reported = self._rounds, self.spent
        archive, m = rounds.archive, rounds.beliefs.n_obj
        if self.done:
            slots, samples = self._final
            objectives = samples[:, :m]
            means, low, high = sample_means(objectives), objectives.min(axis=-1), objectives.max(axis=-1)
            counts = np.full(len(slots), samples.shape[-1])
            shares, feasible = verdict(samples[:, m:], self.problem.reliability)
        else:
            slots = rounds.best(rounds.size, quickly=True)
            means = rounds.beliefs.of(slots)[0][:, :m] if rounds.standings else archive.high[slots, :m]
            slots, means = slots[order := np.argsort(means[:, 0], kind="stable")], means[order]
            low, high = np.minimum(archive.low[slots, :m], means), np.maximum(archive.high[slots, :m], means)
            counts = archive.counts[slots]
            samples = archive.first[slots, :, : min(counts.min(), KEPT)]
            shares = 1 - archive.positives[slots, m:] / counts[:, None]
            feasible = np.full(len(slots), rounds.standings.feasible if rounds.standings else not shares.size)
        signs = self._signs[:m]
        self._samples = samples[:, :m] * signs[:, None]
        low, high = np.sort([low * signs, high * signs], axis=0)
        return Generation(
            number, self.spent, seconds, archive.x[slots], means * signs, low, high, counts, shares, feasible
        )

    def run(self, history: list[Generation]) -> Run:
        """The record of the fronts so far."""
        return Run(
            self.problem, OPERATOR, THRESHOLD, self.seed, tuple(history), self._samples, method="search"
        )

    @property
    def _room(self) -> int:
        """The evaluations that are left for searching."""
        return self.budget - self.spent - self._plan.evaluations - self._plan.reserve

    def _record(self, values: Floats) -> None:
        rounds = self._rounds
        self.spent += len(values)
        with _THREADS.limit(limits=1, user_api="blas"):
            rounds.beliefs.learn_tails(self._asked, values)
            rounds.archive.record(self._asked, values)
            if self._check:
                self._go_on_checking(self._check)
            elif self._room > 0:
                if self._room < _FROZEN * self.budget and self.problem.constraint_names:
                    rounds.freeze()
                rounds.judge(self._asked, self.spent)
                batch = min(int(np.clip(self.budget // _ROUNDS, _LEAST_BATCH, _MOST_BATCH)), self._room)
                self._asked = rounds.spend(batch, self.spent, settling=self._room < _SETTLING * self.budget)
            else:
                rounds.judge(None, self.spent)
                self._start_check(self._plan)

    def _start_check(self, plan: Check) -> None:
        rounds, self._checks_left = self._rounds, self._checks_left - 1
        chosen, fragile = rounds.best(plan.designs), bool(rounds.archive.failures.any())
        self._go_on_checking(
            FreshCheck(chosen, plan.evaluations, rounds.beliefs.n_obj, self.problem.reliability, fragile)
        )

    def _go_on_checking(self, check: FreshCheck) -> None:
        reliability, left = self.problem.reliability, self.budget - self.spent
        another = self._checks_left > 0 and 0 < samples_needed(reliability) <= left
        self._check, self._places = check, check.ask()
        self._asked = check.slots[self._places]
        if len(self._places) and not (another and check.hopeless):
            return
        self._final = slots, samples = check.result()
        if another and not (len(slots) and verdict(samples[:, check.n_obj :], reliability)[1].any()):
            plan = check_within(left, self._plan.designs, reliability)
            self._rounds.aim_at(plan.aim(reliability), self.spent)
            self._start_check(plan)
        elif len(slots):
            self.done = True
        else:
            raise InputError("every fresh evaluation of the chosen designs failed")
