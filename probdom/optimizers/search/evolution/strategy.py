"""An evolutionary search: a batch goes partly to uncertain designs, and partly to the leaders' children."""

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.optimizers.estimates import ROBUST
from probdom.optimizers.search import front
from probdom.optimizers.search.evolution.posterior import Posterior
from probdom.optimizers.search.evolution.selection import Selection
from probdom.optimizers.search.inputs import random_points
from probdom.optimizers.search.strategy import Leaders, Strategy
from probdom.optimizers.search.targets import Targets, violations

# These constants were tuned on the benchmark at 25,000 evaluations.
#: At most this share of a batch goes to designs that have samples already.
_RESAMPLED = 0.5
#: In this last share of the budget, uncertain designs get all they can take.
_SETTLING = 0.05
#: In this last share of the budget, a problem with constraints keeps its surrogate. Its leaders stand at
#: a constraint's very limit, and a new fit would make many of them look infeasible.
_FROZEN = 0.08
#: The surrogate is fitted again whenever the rounds have grown by this factor.
_REFIT = 1.12
#: It is also fitted again after this many evaluations, or the search would exploit its errors.
_STALEST = 2560
#: The share of children that the surrogate picks from a larger brood, if it is accurate and if it is not.
_SCREENED, _SCREENED_IF_INACCURATE = 0.5, 0.1
#: The brood is this many times as large. A surrogate is accurate if it errs by less than this share of
#: the front's extent.
_BROOD, _ACCURATE = 4, 0.3
#: In successive halving, each rung gets this many times less of a batch than the rung below. With
#: constraints the upper rungs get more, because the tail is learned there.
_STEEPNESS, _STEEPNESS_WITH_CONSTRAINTS = 1.6, 1.2
#: At a constraint's limit, each child gets one more sample for every so many evaluations spent.
_SPENT_PER_REPEAT = 8000

# These were chosen on a cost with rare jumps, as in the tests.
#: It takes three samples to tell which one is a jump. Until a jump is seen, one round in four looks for it.
_SAMPLES_TO_SEE_JUMP, _ROUNDS_PER_LOOK = 3, 4
#: Once jumps are seen, this share of the children is drawn from anywhere, to find where jumps are rarer.
_SCOUTS = 0.2


class EvolutionStrategy(Strategy):
    """Its cost for an evaluation is small and does not grow, so it suits budgets of any size."""

    def __init__(self, targets: Targets, size: int, budget: int, rng: np.random.Generator) -> None:
        super().__init__(targets, size, budget, rng)
        self._posterior = Posterior(targets)
        #: There is none for as long as no design has a finite value.
        self._selection: Selection | None = None
        self._round = self._next_fit = 0
        self._fitted_aim = targets.aim

    def record(self, points: Floats, values: Floats) -> Ints:
        archive = self.archive
        slots = archive.admit(points, self._selection.watched if self._selection else np.zeros(0, int))
        self._posterior.predict_new(np.unique(slots[archive.counts[slots] == 0]))
        self._posterior.learn_tails(slots, values)
        archive.record(slots, values)
        return slots

    def update(self, news: Ints | None, spent: int, room: int) -> None:
        archive, before, usable = self.archive, self._selection, self.archive.usable
        slots = np.flatnonzero(usable)
        self._round += 1
        if not len(slots):
            self._selection = None
            return
        # While searching, the rates of jumps are taken as lower than estimated, so that unknown places
        # get tried.
        self._posterior.jump_caution = 0.5 if room < _SETTLING * self.budget else -1.0
        scale = before.next_scale if before else front.extents(archive.means[slots, : self.targets.n_obj])
        if before and len(parents := before.parents[usable[before.parents]]):
            if self._is_fit_due(room):
                self._refit(slots, parents, scale, spent)
            elif news is not None:
                slots = np.unique(np.append(before.watched, news))
                slots = slots[usable[slots]]
        # One sample may be a fluke. Where a penalty strikes only at times, it takes many to rule that out.
        least = 2 if archive.noise.any() or self._round < 3 else 1
        if archive.flaky:
            least = max(2, spent // (10 * self.size))
        self._selection = Selection(self._posterior, slots, scale, self.size, least)

    def propose(self, count: int, pending: Floats, spent: int, room: int) -> Floats:
        archive, selection = self.archive, self._selection
        if selection is None:
            return random_points(self.space, count, self.rng)
        waiting = archive.find(pending)
        tries = (
            archive.counts + archive.failures + np.bincount(waiting[waiting >= 0], minlength=len(archive.x))
        )
        steepness = _STEEPNESS_WITH_CONSTRAINTS if len(self.targets.aim) else _STEEPNESS
        most = count if room < _SETTLING * self.budget else int(count * _RESAMPLED)
        shares = _successive_halving(tries[selection.uncertain], selection.promise, most, steepness)
        again = archive.x[selection.uncertain.repeat(shares)]
        if len(again) == count:
            return again
        each = self._samples_per_child(selection, spent)
        children = self._make_children(selection, -((len(again) - count) // each))
        if self.targets.jumps:
            scouts = self.rng.random(len(children)) < _SCOUTS
            children[scouts] = random_points(self.space, int(scouts.sum()), self.rng)
        return np.concatenate([again, children.repeat(each, axis=0)])[:count]

    def leaders(self) -> Leaders:
        if not self._selection:
            return self._most_sampled(self.size)
        slots = self._selection.leaders[: self.size]
        objectives = self._posterior.estimates(slots)[0][:, : self.targets.n_obj]
        return Leaders(slots, objectives, self._selection.feasible)

    def choose(self, count: int) -> Floats:
        selection = self._selection
        return self.archive.x[selection.choose(count) if selection else self._most_sampled(count).slots]

    def well_sampled(self) -> Ints:
        return np.flatnonzero(self.archive.usable & (self.archive.counts >= _SAMPLES_TO_SEE_JUMP))

    def _is_fit_due(self, room: int) -> bool:
        if self.targets.aim is not self._fitted_aim:
            return True
        is_frozen = len(self.targets.aim) and room < _FROZEN * self.budget and self._posterior.surrogate
        return self._round >= self._next_fit and not is_frozen

    def _refit(self, slots: Ints, parents: Ints, scale: Floats, spent: int) -> None:
        latest = self._round + _STALEST * self._round // spent
        self._next_fit, self._fitted_aim = min(int(self._round * _REFIT) + 1, latest), self.targets.aim
        self.targets.update(slots, self.well_sampled())
        self._posterior.refit(slots, parents, scale)

    def _samples_per_child(self, selection: Selection, spent: int) -> int:
        targets = self.targets
        not_robust = any(statistic != ROBUST for statistic in targets.statistics)
        jumps_matter = not_robust or (len(targets.aim) and not selection.at_limit)
        if targets.jumps or (jumps_matter and not self._round % _ROUNDS_PER_LOOK):
            return _SAMPLES_TO_SEE_JUMP
        # Near a limit, precision counts for more than new designs, which would only push old samples out.
        each = 1 + spent // _SPENT_PER_REPEAT * selection.at_limit
        # An objective's quantile needs its spread, which takes two samples.
        return max(each, 2) if (targets.tailed < targets.n_obj).any() else each

    def _make_children(self, selection: Selection, count: int) -> Floats:
        surrogate, m, scale, screened = self._posterior.surrogate, self.targets.n_obj, selection.scale, 0
        if surrogate:
            is_accurate = (surrogate.misfit[:m] < (_ACCURATE * scale) ** 2).all()
            screened = int(count * (_SCREENED if is_accurate else _SCREENED_IF_INACCURATE))
        parents, bred = self.archive.x[selection.parents], count + count // 2 + screened * _BROOD
        children = self._breeder.breed(parents, selection.parent_points, selection.merits, bred, count)
        if not (surrogate and screened):
            return children[:count]
        unscreened, brood = np.split(children, [count - screened])
        predicted = self._posterior.predict(
            surrogate, np.concatenate([brood, self.archive.x[selection.leaders]])
        )
        ours, leading = np.split(predicted, [len(brood)])
        lead = front.leads(ours[:, :m] / scale, leading[:, :m] / scale)
        best = np.lexsort((-lead, violations(ours[:, m:] + selection.margins)))[:screened]
        return np.concatenate([unscreened, brood[best]])


def _successive_halving(counts: Ints, promise: Floats, total: int, steepness: float) -> Ints:
    """How many of ``total`` more samples each design gets.

    A design stands on rung k if it has from 2^k samples to twice that. Each rung gets a share of the
    total, with which its most promising designs climb to the next rung.
    """
    rungs = np.log2(counts).astype(int)
    order = np.lexsort((-promise, rungs))
    rungs, needs = rungs[order], np.minimum(2 ** (rungs + 1) - counts, total)[order]
    # Each needed sample queues within its rung, and the queues of higher rungs move more slowly.
    before = needs.cumsum() - needs
    before -= before[rungs.searchsorted(rungs)]
    near = np.flatnonzero(before < total)
    owners = np.repeat(near, needs[near])
    turns = before[owners] + np.arange(len(owners)) - owners.searchsorted(owners)
    served = owners[np.argsort((turns + 1) * steepness ** rungs[owners], kind="stable")[:total]]
    return np.bincount(order[served], minlength=len(counts))
