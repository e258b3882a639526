"""The course of a search: the opening, the rounds and the fresh check, as asking and telling."""

import math
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from probdom.arrays import Floats, Ints, sample_means
from probdom.checks import as_count
from probdom.errors import InputError
from probdom.indicators.points import signs_of
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.reliability import samples_needed, verdict
from probdom.optimizers.search.archive import KEPT, Archive
from probdom.optimizers.search.beliefs import Beliefs
from probdom.optimizers.search.fresh import OPERATOR, THRESHOLD, FreshCheck
from probdom.optimizers.search.ledger import Ledger
from probdom.optimizers.search.plan import Check, as_budget, check_within, first_check
from probdom.optimizers.search.rounds import Rounds
from probdom.optimizers.search.statistic import ROBUST, Statistics, as_statistic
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


class CheckStart(NamedTuple):
    """A fresh check of ``designs``, begun ``after`` so many evaluations, with ``evaluations`` to spend."""

    after: int
    evaluations: int
    designs: Floats


class Engine:
    """`propose` designs and `observe` their values until `done`. A row with NaN is a failed evaluation.

    It is a pure function of its seed, of the counts given to `propose`, and of what was told before each.
    """

    # These wait for the first values, which tell the number of objectives.
    _rounds: Rounds
    _signs: Floats

    def __init__(
        self,
        problem: Problem,
        budget: int,
        size: int,
        seed: int,
        start: Floats,
        *,
        batch_size: int | None = None,
        statistic: Statistics = ROBUST,
    ) -> None:
        self.problem, self.seed = problem, seed
        self.budget, self.size = as_budget(budget, problem.reliability), as_count(size, "size")
        self.batch_size = None if batch_size is None else as_count(batch_size, "batch_size")
        self.statistic = as_statistic(statistic, problem.n_obj)
        self.n_obj = len(self.statistic) if isinstance(self.statistic, tuple) else problem.n_obj
        self.done, self._learned, self._reported = False, 0, 0
        self._rng, self._ledger = np.random.default_rng(seed), Ledger(problem.n_var)
        self._plan, self._checks_left = first_check(self.budget, self.size, problem.reliability), _MOST_CHECKS
        self._check: FreshCheck | None = None
        #: The fresh check that is under way or has ended the search. A journal stores it.
        self.check_start: CheckStart | None = None
        self._places = np.zeros(0, int)
        if len(start) > (room := self._room):
            raise InputError(
                f"start has {len(start):,} designs, but this budget leaves {room:,} to search with"
            )
        # A given design gets several samples, so that bad luck does not hide it.
        self._ledger.plan(np.repeat(start, np.clip(room // 4 // max(len(start), 1), 1, 4), axis=0))
        self._n_given = len(self._ledger.planned)
        count = min(_RANDOM_START, self._room // 4)
        count += -(count + self._ledger.n_open) % (self.batch_size or 1)
        self._ledger.plan(random_solutions(problem, min(count, self._room), self._rng))

    @property
    def spent(self) -> int:
        """How many evaluations have been told."""
        return self._ledger.handed_out - self._ledger.n_pending

    def pending(self) -> tuple[Ints, Floats]:
        """The numbers and the designs of the evaluations that were proposed and not yet observed."""
        return self._ledger.pending()

    def propose(self, count: int) -> tuple[Ints, Floats]:
        """The numbers and the designs of up to ``count`` more evaluations; none if it must be told more."""
        if (missing := count - len(self._ledger.planned)) > 0:
            self._plan_round(missing)
        return self._ledger.hand_out(count)

    def observe(self, numbers: Ints, values: Floats) -> None:
        """Take ``[k, objective and then constraint]``, in the problem's own signs, for pending numbers."""
        self._ledger.tell(numbers, values)
        if self.n_obj is None and not np.isnan(values).any(axis=1).all():
            self.n_obj = values.shape[1] - len(self.problem.constraint_names)
        if len(numbers) and not self._ledger.n_open:
            self._learn()

    def ask(self) -> Floats:
        """The pending designs, ``[k, variable]``. If there are none, the next batch becomes pending."""
        if not self._ledger.n_pending:
            self.propose(self.batch_size or len(self._ledger.planned) or self._batch)
        return self.pending()[1]

    def tell(self, values: Floats) -> None:
        """`observe` one row for each design of `ask`."""
        self.ask()
        self.observe(self.pending()[0], values)

    def begin(self, x: Floats, values: Floats) -> None:
        """Begin with these evaluations, in place of the first `ask`. They count against the budget."""
        self._ledger.planned = self._ledger.planned[:0]
        self.observe(self.adopt(x), values)

    def adopt(self, x: Floats, shorten_check: bool = False) -> Ints:
        """Before any proposal, make an earlier search's evaluations pending, and return their numbers.

        They count against the budget, and take the place of as many random designs. They may eat into
        the fresh check only with ``shorten_check``.
        """
        room = self.budget - self._plan.evaluations - self._plan.reserve
        if len(x) > (self.budget - 1 if shorten_check else room):
            raise InputError(
                f"the {len(x):,} evaluations at hand leave too little of the budget for the fresh check; "
                f"raise it to {math.ceil(1.01 * len(x) * self.budget / room):,} or more"
            )
        given, random = np.split(self._ledger.planned, [self._n_given])
        is_new = np.array([not (x == design).all(axis=1).any() for design in given], bool)
        self._ledger = Ledger(self.problem.n_var)
        self._ledger.plan(x)
        numbers = self._ledger.hand_out(len(x))[0]
        self._ledger.plan(np.concatenate([given[is_new], random[len(x) :]])[: max(self._room, 0)])
        return numbers

    def adopt_check(self, start: CheckStart, x: Floats) -> Ints:
        """Go on with an earlier search's fresh check, once all evaluations before it are observed.

        ``x`` holds the evaluations that this check has asked for. They become pending.
        """
        self._ledger.planned = x
        self._check = self._new_check(self._rounds.archive.find(start.designs), start.evaluations)
        self._places = (x[:, None] == start.designs).all(axis=-1).argmax(axis=1)
        if not len(x):
            self._go_on_checking(self._check)
        return self._ledger.hand_out(len(x))[0]

    @property
    def has_news(self) -> bool:
        """Whether it is time for another `front`."""
        due = self._learned - self._reported >= (self.budget / _FRONTS if self._reported else 1)
        return self.done or (due and not self._check)

    def front(self, number: int, seconds: float) -> Generation:
        """The best designs so far, as they are believed to be; once done, as the fresh check found them."""
        rounds, self._reported = self._rounds, self._learned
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
        """The evaluations that are left for searching, and not yet planned."""
        taken = self._ledger.handed_out + len(self._ledger.planned)
        return self.budget - taken - self._plan.evaluations - self._plan.reserve

    @property
    def _batch(self) -> int:
        return self.batch_size or int(np.clip(self.budget // _ROUNDS, _LEAST_BATCH, _MOST_BATCH))

    def _plan_round(self, least: int) -> None:
        # A search that had all its evaluations pending at once could not learn from any of them.
        most = min(self._room, max(self._batch, self.budget // 2) - self._ledger.n_open)
        if self._check or (count := min(max(least, self._batch), most)) <= 0:
            return
        self._learn()
        if not self._learned:
            self._ledger.plan(random_solutions(self.problem, count, self._rng))
            return
        with _THREADS.limit(limits=1, user_api="blas"):
            settling = self._room < _SETTLING * self.budget
            self._ledger.plan(self._rounds.spend(count, self._learned, settling))

    def _learn(self) -> None:
        """Take in all that was told since the last time, and move on to the next stage if it is due."""
        ledger = self._ledger
        if self.spent == self._learned:
            return
        searched = self._room <= 0 and not ledger.n_open
        if not self._learned:
            if (width := ledger.told_width()) is None:
                if searched:
                    raise InputError(f"all {self.spent:,} evaluations failed")
                return
            self._set_up(width - len(self.problem.constraint_names))
        rounds, self._learned = self._rounds, self.spent
        x, values = ledger.collect(len(self._signs))
        with _THREADS.limit(limits=1, user_api="blas"):
            slots = rounds.record(x, values := values * self._signs)
            if self._check:
                self._check.tell(self._places, values)
                self._go_on_checking(self._check)
            elif searched:
                rounds.judge(None, self.spent)
                self._start_check(self._plan)
            else:
                if self._room < _FROZEN * self.budget and self.problem.constraint_names:
                    rounds.freeze()
                rounds.judge(slots, self.spent)

    def _set_up(self, n_obj: int) -> None:
        problem, n_constraints = self.problem, len(self.problem.constraint_names)
        self._signs = np.append(signs_of(problem.directions(n_obj)), np.ones(n_constraints))
        if n_obj == 1:
            self._plan = first_check(self.budget, 1, problem.reliability)
        capacity = max(min(_REMEMBERED, self.budget), self.spent) + 8 * self.size + 1000
        archive = Archive(problem.n_var, n_obj, n_constraints, capacity)
        beliefs = Beliefs(archive, n_obj, self._plan.aim(problem.reliability))
        self._rounds = Rounds(problem, beliefs, self._plan.designs, self._rng)

    def _start_check(self, plan: Check) -> None:
        rounds, self._checks_left = self._rounds, self._checks_left - 1
        if (left := self.budget - self.spent) < plan.evaluations:  # Adopted evaluations have eaten into it.
            plan = Check(max(plan.designs * left // plan.evaluations, 1), left)
        self._go_on_checking(self._new_check(rounds.best(plan.designs), plan.evaluations))

    def _new_check(self, slots: Ints, evaluations: int) -> FreshCheck:
        rounds, fragile = self._rounds, bool(self._rounds.archive.failures.any())
        self.check_start = CheckStart(self.spent, evaluations, rounds.archive.x[slots])
        return FreshCheck(slots, evaluations, rounds.beliefs.n_obj, self.problem.reliability, fragile)

    def _go_on_checking(self, check: FreshCheck) -> None:
        reliability, left = self.problem.reliability, self.budget - self.spent
        another = self._checks_left > 0 and 0 < samples_needed(reliability) <= left
        self._check, self._places = check, check.ask()
        if len(self._places) and not (another and check.hopeless):
            self._ledger.plan(self._rounds.archive.x[check.slots[self._places]])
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
