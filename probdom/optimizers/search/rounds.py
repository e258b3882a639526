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
REFIT = 0.08
SCREENED = 0.5
BROOD = 4


class Rounds:
    """What is known so far, and what to evaluate next. Designs are slots of the archive."""

    def __init__(self, problem: Problem, beliefs: Beliefs, size: int, rng: np.random.Generator) -> None:
        self.problem, self.beliefs, self.size, self._rng = problem, beliefs, size, rng
        self.archive: Archive = beliefs.archive
        #: There are none for as long as no design has a finite value.
        self.standings: Standings | None = None
        self._number = self._next_fit = 0

    def judge(self, news: Ints, spent: int) -> None:
        """Bring the standings up to date with the samples of ``news``."""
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
        elif not len(parents := before.parents[usable[before.parents]]):
            scale = before.scale
        elif self._number >= self._next_fit:
            scale, self._next_fit = before.next_scale, int(self._number * (1 + REFIT)) + 1
            self.beliefs.refit(slots, parents, scale)
        else:
            scale, slots = before.next_scale, np.intersect1d(np.append(before.watched, news), slots)
        least = 2 if archive.noise.any() or self._number < 3 else 1
        if archive.flaky:
            least = max(2, spent // (10 * self.size))
        self.standings = Standings(self.beliefs, slots, scale, self.size, least)

    def aim_at(self, aim: Floats, spent: int) -> None:
        """Judge all designs again, for other reliabilities."""
        self.beliefs.aim, self._next_fit = aim, 0
        self.judge(np.zeros(0, int), spent)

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
        # The least-sampled come first, and none more than doubles its samples in one round.
        levels = (archive.counts + archive.failures)[standings.doubtful, None] + np.arange(share)
        order = np.where(
            levels < 2 * levels[:, :1], levels - 0.5 * np.tanh(standings.promise[:, None]), np.inf
        ).ravel()
        picks = np.argsort(order, kind="stable")[:share]
        again = standings.doubtful[picks[np.isfinite(order[picks])] // max(share, 1)]
        if len(again) == count:
            return again
        children = archive.admit(self._children(standings, count - len(again)), standings.watched)
        self.beliefs.meet(children)
        return np.concatenate([again, children])

    def _children(self, standings: Standings, count: int) -> Floats:
        archive, beliefs, m = self.archive, self.beliefs, self.beliefs.n_obj
        screened = int(count * SCREENED) if beliefs.trend else 0
        parents, others = (
            archive.x[standings.parents],
            np.flatnonzero(archive.counts > int((archive.counts > 1).any())),
        )
        x = breed(
            self.problem,
            parents,
            standings.parent_points,
            archive.x[self._rng.choice(others, 200)],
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
            expected[:, :m] / standings.scale, beliefs.expected_of(standings.leaders)[:, :m] / standings.scale
        )
        return np.concatenate(
            [unscreened, brood[np.lexsort((-lead, standings.violation(expected[:, m:])))[:screened]]]
        )
