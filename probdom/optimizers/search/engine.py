"""The course of a search: the opening, the rounds and the fresh check, as asking and telling."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from probdom.arrays import Floats, Ints
from probdom.checks import as_count
from probdom.errors import InputError
from probdom.indicators.points import signs_of
from probdom.optimizers.estimates import ROBUST, Statistic
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.reliability import samples_needed, verdict
from probdom.optimizers.search import report
from probdom.optimizers.search.check import OPERATOR, THRESHOLD, FreshCheck
from probdom.optimizers.search.inputs import sobol_points
from probdom.optimizers.search.ledger import Ledger
from probdom.optimizers.search.plan import Check, as_budget, check_within, first_check
from probdom.optimizers.search.schedule import Schedule
from probdom.optimizers.search.statistic import Statistics, as_statistic
from probdom.optimizers.search.strategy import Strategy
from probdom.problems.problem import Problem

#: The history holds about this many fronts at most.
_FRONTS = 100
#: Each further check is one more chance for an unsafe design to pass by luck.
_MOST_CHECKS = 3
#: At most this many evaluations are open or adopted at once, unless a batch is larger. They must fit into
#: the archive together, and this is well below its capacity.
_MOST_AT_ONCE = 2500
#: The matrices are small: more threads only wait for each other, and could change the last digits.
_THREADS = ThreadpoolController()


class CheckStart(NamedTuple):
    """A fresh check of ``designs``, begun ``after`` so many evaluations, with ``evaluations`` to spend."""

    after: int
    evaluations: int
    designs: Floats
    #: A check from a journal of format 1 compares no medians, so that it keeps the result it had.
    compares_medians: bool = True


class Engine:
    """`propose` designs and `observe` their values until `done`. A row with NaN is a failed evaluation.

    It is a pure function of its seed, of the counts given to `propose`, and of what was told before each.
    Designs come and go in the user's units. Only the strategy sees points of the search box.
    """

    # These wait for the first values, which tell the number of objectives.
    _strategy: Strategy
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
        self._space = problem.space
        self._schedule = Schedule(self._space, self.budget, self.batch_size)
        self._plan, self._checks_left = self._plan_check(self.size), _MOST_CHECKS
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
        opening = self._schedule.opening(self._n_given, self._room, self._rng)
        self._ledger.plan(self._space.decode(opening))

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
            self.propose(self.batch_size or len(self._ledger.planned) or self._schedule.round_size)
        return self.pending()[1]

    def adopt(self, x: Floats, shorten_check: bool = False) -> Iterator[Ints]:
        """Before any proposal, make an earlier search's evaluations pending, and yield their numbers.

        They come in parts: `observe` what is known of each part before taking the next. They count against
        the budget, and take the place of as many random designs. They may eat into the fresh check only
        with ``shorten_check``.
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
        opening = np.concatenate([given[is_new], random[len(x) :]])[: max(room - len(x), 0)]
        return self._hand_out_in_parts(x, opening)

    def adopt_check(self, start: CheckStart, x: Floats) -> Ints:
        """Go on with an earlier search's fresh check, once all evaluations before it are observed.

        ``x`` holds the evaluations that this check has asked for. They become pending.
        """
        self._ledger.planned = x
        self._check = self._new_check(start)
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
        """The best designs so far, by the search's estimates; once done, as the fresh check found them."""
        self._reported = self._learned
        if self.done:
            places, samples = self._final
            found = report.checked_front(self._checked[places], samples, self.problem.reliability)
        else:
            found = report.front_so_far(self._strategy)
        signs = self._signs[: found.means.shape[1]]
        self._samples = found.samples * signs[:, None]
        low, high = np.sort([found.low * signs, found.high * signs], axis=0)
        return Generation(
            number,
            self.spent,
            seconds,
            found.x,
            found.means * signs,
            low,
            high,
            found.counts,
            found.reliability,
            found.feasible,
        )

    def run(self, history: list[Generation]) -> Run:
        """The record of the fronts so far."""
        n_obj = self._samples.shape[1]
        hidden = report.hidden_shifts(self._strategy) * self._signs[:n_obj]
        return Run(
            self.problem,
            OPERATOR,
            THRESHOLD,
            self.seed,
            tuple(history),
            self._samples,
            method="search",
            statistic=self._statistics(n_obj),
            _hidden_shifts=tuple(hidden.tolist()),
        )

    @property
    def _room(self) -> int:
        """The evaluations that are left for searching, and not yet planned."""
        taken = self._ledger.handed_out + len(self._ledger.planned)
        return self.budget - taken - self._plan.evaluations - self._plan.reserve

    def _hand_out_in_parts(self, x: Floats, then: Floats) -> Iterator[Ints]:
        # The next part is always planned already, or the engine could take the search for ended.
        parts = np.split(x, range(_MOST_AT_ONCE, len(x), _MOST_AT_ONCE))
        self._ledger.plan(parts[0])
        for part, following in pairwise([*parts, then]):
            self._learn()
            self._ledger.plan(following)
            yield self._ledger.hand_out(len(part))[0]

    def _statistics(self, n_obj: int) -> tuple[Statistic, ...]:
        return self.statistic if isinstance(self.statistic, tuple) else (self.statistic,) * n_obj

    def _plan_check(self, size: int) -> Check:
        return first_check(self.budget, size, self.problem.reliability, self._statistics(1))

    def _plan_round(self, least: int) -> None:
        # A search that had all its evaluations pending at once could not learn from any of them.
        size, ledger = self._schedule.round_size, self._ledger
        most = min(self._room, max(size, min(self.budget // 2, _MOST_AT_ONCE)) - ledger.n_open)
        if self._check or (count := min(max(least, size), most)) <= 0:
            return
        self._learn()
        if self._learned:
            pending = self._space.encode(ledger.open_designs())
            with _THREADS.limit(limits=1, user_api="blas"):
                points = self._strategy.propose(count, pending, self._learned, self._room)
        else:
            points = sobol_points(self._space, count, self._rng)
        ledger.plan(self._space.decode(points))

    def _learn(self) -> None:
        """Take in all that was told since the last time, and move on to the next stage if it is due."""
        ledger = self._ledger
        if self.spent == self._learned:
            return
        searched = self._room <= 0 and not ledger.n_open
        if (width := len(self._signs) if self._learned else ledger.told_width()) is None:
            if searched:
                raise InputError(f"all {self.spent:,} evaluations failed")
            return
        x, values = ledger.collect(width)
        if not self._learned:
            self._set_up(x, values)
        strategy, self._learned = self._strategy, self.spent
        with _THREADS.limit(limits=1, user_api="blas"):
            slots = strategy.record(self._space.encode(x), values := values * self._signs)
            if self._check:
                self._check.tell(self._places, values)
                self._go_on_checking(self._check)
            elif searched:
                self._start_check(self._plan)
            else:
                strategy.update(slots, self.spent, self._room)

    def _set_up(self, x: Floats, values: Floats) -> None:
        problem, n_obj = self.problem, values.shape[1] - len(self.problem.constraint_names)
        self._signs = np.append(signs_of(problem.directions(n_obj)), np.ones(len(problem.constraint_names)))
        if n_obj == 1:
            self._plan = self._plan_check(1)
        # Negating a maximized objective turns its quantile at q into the quantile at 1 − q.
        self._minimized = tuple(
            statistic if isinstance(statistic, str) or sign > 0 else 1 - statistic
            for statistic, sign in zip(self._statistics(n_obj), self._signs, strict=False)
        )
        aim = self._plan.aim(problem.reliability)
        self._strategy = self._schedule.choose_strategy(
            (x, values), self._minimized, aim, self._plan.designs, self._rng
        )

    def _start_check(self, plan: Check) -> None:
        self._checks_left -= 1
        self._strategy.update(None, self.spent, 0)
        if (left := self.budget - self.spent) < plan.evaluations:  # Adopted evaluations have eaten into it.
            plan = Check(max(plan.designs * left // plan.evaluations, 1), left)
        chosen = self._space.decode(self._strategy.choose(plan.designs))
        self._go_on_checking(
            self._new_check(CheckStart(self.spent, plan.evaluations, np.unique(chosen, axis=0)))
        )

    def _new_check(self, start: CheckStart) -> FreshCheck:
        self._checked, self.check_start = start.designs, start
        may_fail = bool(self._strategy.archive.failures.any())
        return FreshCheck(
            len(start.designs),
            start.evaluations,
            self._minimized,
            self.problem.reliability,
            may_fail,
            start.compares_medians,
        )

    def _go_on_checking(self, check: FreshCheck) -> None:
        reliability, left = self.problem.reliability, self.budget - self.spent
        another = self._checks_left > 0 and 0 < samples_needed(reliability) <= left
        self._check, self._places = check, check.ask()
        if len(self._places) and not (another and check.hopeless):
            self._ledger.plan(self._checked[self._places])
            return
        self._final = places, samples = check.result()
        if another and not (len(places) and verdict(samples[:, check.n_obj :], reliability)[1].any()):
            plan = check_within(left, self._plan.designs, reliability)
            self._strategy.targets.aim = plan.aim(reliability)
            self._start_check(plan)
        elif len(places):
            self.done = True
        else:
            raise InputError("every fresh evaluation of the chosen designs failed")
