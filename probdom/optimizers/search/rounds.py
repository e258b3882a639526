"""A round of the search: judge the designs, then spend a batch on doubtful ones and on new ones."""

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.archive import Archive
from probdom.optimizers.search.beliefs import Beliefs
from probdom.optimizers.search.breeding import breed
from probdom.optimizers.search.standings import Standings
from probdom.optimizers.variation import random_solutions
from probdom.problems.problem import Problem

AGAIN = 0.5
REFIT = 0.12
SCREENED = 0.5
BROOD = 4
PAST = 400
STEEP = 1.2
TELLING = 0.3


class Rounds:
    """What is known so far, and what to evaluate next. Designs are slots of the archive."""

    def __init__(self, problem: Problem, beliefs: Beliefs, size: int, rng: np.random.Generator) -> None:
        self.problem, self.beliefs, self.size, self._rng = problem, beliefs, size, rng
        self.archive: Archive = beliefs.archive
        #: There are none for as long as no design has a finite value.
        self.standings: Standings | None = None
        self._number = self._next_fit = 0
        self._past = np.zeros((0, problem.n_var))

    def judge(self, news: Ints | None, spent: int) -> None:
        """Bring the standings up to date with the samples of ``news``, or else of all designs."""
        archive, before, usable = self.archive, self.standings, self.archive.usable
        slots = np.flatnonzero(usable)
        self._number += 1
        if not len(slots):
            self.standings = None
            return
        if before is None:
            scale = np.diff(
                np.quantile(archive.means[slots, : self.beliefs.n_obj], [0.1, 0.9], axis=0), axis=0
            )[0]
            scale[scale == 0] = 1
            self._least_scale = 1e-9 * scale
        elif not len(parents := before.parents[usable[before.parents]]):
            scale = before.scale
        elif self._number >= self._next_fit:
            scale, self._next_fit = before.next_scale, int(self._number * (1 + REFIT)) + 1
            self.beliefs.refit(slots, parents, scale)
        else:
            scale = before.next_scale
            if news is not None:
                slots = np.unique(np.append(before.watched, news))
                slots = slots[usable[slots]]
        least = 2 if archive.noise.any() or self._number < 3 else 1
        if archive.flaky:
            least = max(2, spent // (10 * self.size))
        self.standings = Standings(
            self.beliefs, slots, np.maximum(scale, self._least_scale), self.size, least
        )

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

    def spend(self, count: int, settling: bool) -> Ints:
        """Doubtful designs again, and new ones with the rest. When ``settling``, doubts take all they can."""
        archive, standings = self.archive, self.standings
        if standings is None:
            return archive.admit(random_solutions(self.problem, count, self._rng), np.zeros(0, int))
        share = count if settling else int(count * AGAIN)
        again = np.repeat(
            standings.doubtful,
            _shares((archive.counts + archive.failures)[standings.doubtful], standings.promise, share),
        )
        if len(again) == count:
            return again
        children = archive.admit(self._children(standings, count - len(again)), standings.watched)
        self.beliefs.meet(children)
        return np.concatenate([again, children])

    def _children(self, standings: Standings, count: int) -> Floats:
        archive, beliefs, m = self.archive, self.beliefs, self.beliefs.n_obj
        screened = 0
        if beliefs.trend:
            telling = (beliefs.trend.misfit[:m] < (TELLING * standings.scale) ** 2).all()
            screened = int(count * (SCREENED if telling else 0.1))
        parents = archive.x[standings.parents]
        self._past = np.concatenate([self._past, self._rng.choice(parents, 2)])[-PAST:]
        x = breed(
            self.problem,
            parents,
            standings.parent_points,
            standings.merits,
            self._past,
            count + count // 2 + screened * BROOD,
            self._rng,
        )
        # Copies of a parent or of a sibling go last, and are used only if nothing else is there.
        both = np.concatenate([parents, x])
        new = np.zeros(len(both), bool)
        new[np.unique(both.view(f"V{both.strides[0]}"), return_index=True)[1]] = True
        x = x[
            np.argsort(~new[len(parents) :], kind="stable")[
                : max(count, np.count_nonzero(new[len(parents) :]))
            ]
        ]
        if not screened:
            return x[:count]
        unscreened, brood = np.split(x, [count - screened])
        expected = beliefs.expected(brood)
        lead = front.leads(
            expected[:, :m] / standings.scale,
            beliefs.expected(archive.x[standings.leaders])[:, :m] / standings.scale,
        )
        return np.concatenate(
            [
                unscreened,
                brood[
                    np.lexsort((-lead, standings.violation(expected[:, m:] + standings.margins)))[:screened]
                ],
            ]
        )


def _shares(counts: Ints, promise: Floats, total: int) -> Ints:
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
    served = owners[np.argsort((turns + 1) * STEEP ** rungs[owners], kind="stable")[:total]]
    return np.bincount(order[served], minlength=len(counts))
