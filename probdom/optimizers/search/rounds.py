"""A round of the search: judge the designs, then spend a batch on doubtful ones and on new ones."""

import sys

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.beliefs import Beliefs
from probdom.optimizers.search.breeding import Breeder
from probdom.optimizers.search.standings import Standings, violations
from probdom.optimizers.variation import random_solutions
from probdom.problems.problem import Problem

#: The most of a batch that goes to designs that have samples already.
_AGAIN = 0.5
#: The trend is fitted again whenever the rounds have grown by this factor.
_REFIT = 1.12
#: And after this many evaluations at most, or the search would climb the trend's errors.
_STALEST = 2560
#: The share of children that the trend picks from a larger brood, while its misfit is small and otherwise.
_SCREENED, _SCREENED_BLINDLY, _BROOD, _SMALL_MISFIT = 0.5, 0.1, 4, 0.3
#: Each rung gets this much less of a batch than the one below. A tail is learned on the upper rungs.
_STEEPNESS, _STEEPNESS_WITH_CONSTRAINTS = 1.6, 1.2
_SPENT_PER_REPEAT = 8000


class Rounds:
    """What is known so far, and what to evaluate next. Designs are slots of the archive."""

    def __init__(self, problem: Problem, beliefs: Beliefs, size: int, rng: np.random.Generator) -> None:
        self.beliefs, self.archive, self.size = beliefs, beliefs.archive, size
        #: There are none for as long as no design has a finite value.
        self.standings: Standings | None = None
        self._breeder = Breeder(problem, rng)
        self._number = self._next_fit = 0

    def record(self, x: Floats, values: Floats) -> Ints:
        """Add one evaluation for each row, and return the designs' slots."""
        archive = self.archive
        slots = archive.admit(x, self.standings.watched if self.standings else np.zeros(0, int))
        self.beliefs.meet(np.unique(slots[archive.counts[slots] == 0]))
        self.beliefs.learn_tails(slots, values)
        archive.record(slots, values)
        return slots

    def judge(self, news: Ints | None, spent: int) -> None:
        """Bring the standings up to date with the samples of ``news``, or else of all designs."""
        archive, before, usable = self.archive, self.standings, self.archive.usable
        slots = np.flatnonzero(usable)
        self._number += 1
        if not len(slots):
            self.standings = None
            return
        scale = before.next_scale if before else front.extents(archive.means[slots, : self.beliefs.n_obj])
        if before and len(parents := before.parents[usable[before.parents]]):
            if self._number >= self._next_fit:
                latest = self._number + _STALEST * self._number // spent
                self._next_fit = min(int(self._number * _REFIT) + 1, latest)
                self.beliefs.refit(slots, parents, scale)
            elif news is not None:
                slots = np.unique(np.append(before.watched, news))
                slots = slots[usable[slots]]
        # One sample may be a fluke. Where a penalty strikes only at times, it takes many to rule that out.
        least = 2 if archive.noise.any() or self._number < 3 else 1
        if archive.flaky:
            least = max(2, spent // (10 * self.size))
        self.standings = Standings(self.beliefs, slots, scale, self.size, least)

    def freeze(self) -> None:
        """Keep the trend. Leaders stand at a constraint's very limit, and a new fit would unseat them all."""
        self._next_fit = sys.maxsize

    def aim_at(self, aim: Floats, spent: int) -> None:
        """Judge all designs again, for other reliabilities."""
        self.beliefs.aim, self._next_fit = aim, 0
        self.judge(None, spent)

    def best(self, count: int, quickly: bool = False) -> Ints:
        """The designs that stand best for the front; any that have samples, if none has a finite value."""
        if self.standings:
            return self.standings.leaders[:count] if quickly else self.standings.best(count)
        counts = self.archive.counts
        return np.argsort(-counts, kind="stable")[: np.clip(np.count_nonzero(counts), 1, count)]

    def spend(self, count: int, spent: int, settling: bool) -> Floats:
        """Doubtful designs again, and new ones with the rest. When ``settling``, doubts take all they can."""
        archive, standings, breeder = self.archive, self.standings, self._breeder
        if standings is None:
            return random_solutions(breeder.problem, count, breeder.rng)
        tries = (archive.counts + archive.failures)[standings.doubtful]
        steepness = _STEEPNESS_WITH_CONSTRAINTS if len(self.beliefs.aim) else _STEEPNESS
        again = standings.doubtful.repeat(
            _shares(tries, standings.promise, count if settling else int(count * _AGAIN), steepness)
        )
        if len(again) == count:
            return archive.x[again]
        # Near a limit, precision counts for more than new designs, which would only push old samples out.
        each = 1 + spent // _SPENT_PER_REPEAT * standings.at_limit
        x = self._children(standings, -((len(again) - count) // each))
        return np.concatenate([archive.x[again], x.repeat(each, axis=0)])[:count]

    def _children(self, standings: Standings, count: int) -> Floats:
        trend, m, scale, screened = self.beliefs.trend, self.beliefs.n_obj, standings.scale, 0
        if trend:
            telling = (trend.misfit[:m] < (_SMALL_MISFIT * scale) ** 2).all()
            screened = int(count * (_SCREENED if telling else _SCREENED_BLINDLY))
        parents, bred = self.archive.x[standings.parents], count + count // 2 + screened * _BROOD
        x = self._breeder.breed(parents, standings.parent_points, standings.merits, bred, count)
        if not (trend and screened):
            return x[:count]
        unscreened, brood = np.split(x, [count - screened])
        guesses = self.beliefs.guess(trend, np.concatenate([brood, self.archive.x[standings.leaders]]))
        ours, leading = np.split(guesses, [len(brood)])
        lead = front.leads(ours[:, :m] / scale, leading[:, :m] / scale)
        best = np.lexsort((-lead, violations(ours[:, m:] + standings.margins)))[:screened]
        return np.concatenate([unscreened, brood[best]])


def _shares(counts: Ints, promise: Floats, total: int, steepness: float) -> Ints:
    """How many more samples each design gets: successive halving.

    Designs stand on rungs by their samples so far. Each rung gets its share, with which its most
    promising designs climb to the next.
    """
    rungs = np.log2(counts).astype(int)
    order = np.lexsort((-promise, rungs))
    rungs, needs = rungs[order], np.minimum(2 ** (rungs + 1) - counts, total)[order]
    before = needs.cumsum() - needs
    before -= before[rungs.searchsorted(rungs)]
    near = np.flatnonzero(before < total)
    owners = np.repeat(near, needs[near])
    turns = before[owners] + np.arange(len(owners)) - owners.searchsorted(owners)
    served = owners[np.argsort((turns + 1) * steepness ** rungs[owners], kind="stable")[:total]]
    return np.bincount(order[served], minlength=len(counts))
