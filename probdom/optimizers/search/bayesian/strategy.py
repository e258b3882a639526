"""Bayesian optimization: each evaluation goes where a draw from the posterior improves the front most."""

import numpy as np
from scipy.special import expit

from probdom.arrays import Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.bayesian.surrogate import Surrogate
from probdom.optimizers.search.inputs import random_points
from probdom.optimizers.search.strategy import Leaders, Strategy
from probdom.optimizers.search.targets import CAUTION, Targets, violations

# These constants were set so that a search takes seconds, and then checked on the small-budget benchmark.
#: The most designs in the model. The cost of a round grows with the cube of their number.
_MOST_MODELLED = 600
#: Each round evolves this many parents on the posterior mean, for so many generations. The final choice
#: gets more of both. Each parent has so many children.
_PARENTS, _GENERATIONS = 30, 2
_FINAL_PARENTS, _FINAL_GENERATIONS = 120, 10
_CHILDREN = 4
#: The candidates for an evaluation: children of the parents, and points from anywhere in the box.
_NEAR_CANDIDATES, _FAR_CANDIDATES = 160, 40
#: The final choice weighs this many posterior draws, and takes this many evaluated designs into account.
_FINAL_DRAWS, _FINAL_EVALUATED = 32, 150
#: At most this share of a batch goes to confirming odd values.
_CONFIRMING = 0.25
#: This share of a batch repeats the leaders, without and with constraints. Without repeats near the front,
#: the model could take noise for roughness and believe lucky samples. A tail takes more to learn.
_REPEATING, _REPEATING_WITH_TAIL = 0.08, 0.25
#: A counted constraint is judged with its rate raised by this many standard errors. A small budget shows
#: only a handful of violations, and cannot pay for a second fresh check.
_RATE_CAUTION = 2.0


class BayesianStrategy(Strategy):
    """Thompson sampling on Gaussian processes. It makes the most of few evaluations."""

    def __init__(self, targets: Targets, size: int, budget: int, rng: np.random.Generator) -> None:
        super().__init__(targets, size, budget, rng)
        self._surrogate = Surrogate(self.archive, targets.inputs, self.archive.robust)
        self._leaders: Leaders | None = None
        self._parents = self.archive.x[:0]
        self._exact_up_to = np.append(np.full(targets.n_obj, -np.inf), np.zeros(len(targets.aim)))

    def record(self, points: Floats, values: Floats) -> Ints:
        if self._leaders and len(self.targets.tailed):
            self.targets.learn_tails(values, *self._surrogate.predict(points))
        slots = self.archive.admit(points, self._surrogate.slots)
        self.archive.record(slots, values)
        return slots

    def update(self, news: Ints | None, spent: int, room: int) -> None:
        archive, surrogate, m = self.archive, self._surrogate, self.targets.n_obj
        if not len(usable := np.flatnonzero(archive.usable)):
            self._leaders = None
            return
        archive.summarize(usable)
        if not self._leaders:
            self._scale = front.extents(archive.means[usable, :m])
        surrogate.fit(self._worth_modelling(usable), self._exact_up_to, spent, final=news is None)
        self.targets.update(usable, self.well_sampled())

        locations, errors, spreads = surrogate.fitted()
        # The model only approximates an exact constraint, and a value of just 0 must count as holding.
        exact = m + np.flatnonzero(archive.is_exact[m:])
        locations[:, exact], errors[:, exact] = archive.means[surrogate.slots][:, exact], 0
        points = archive.x[surrogate.slots]
        values = self.targets.estimate(points, locations, spreads)
        cautious = self.targets.estimate(points, locations + CAUTION * errors, spreads, _RATE_CAUTION)
        # Designs that are not surely feasible rank by their plain estimates. Cautious ones would favor the
        # best known design over the safest.
        risks = np.logaddexp(0, values[:, m:]) * (cautious[:, m:] > 0)
        self._violations = violations(risks) + self.targets.disproved(surrogate.slots)
        self._objectives = values[:, :m]
        picks = self._pick_front(self._objectives, self._violations, self.size)
        self._leaders = Leaders(surrogate.slots[picks], values[picks, :m], not self._violations.min())
        self._exact_up_to[:m] = locations[picks, :m].max(axis=0) + 0.3 * np.ptp(locations[picks, :m], axis=0)

    def propose(self, count: int, pending: Floats, spent: int, room: int) -> Floats:
        if not self._leaders:
            return random_points(self.space, count, self.rng)
        archive = self.archive
        suspects = np.setdiff1d(self._surrogate.suspects, archive.find(pending))
        confirming = archive.x[suspects[: int(np.ceil(_CONFIRMING * count))]]
        again = np.concatenate([confirming, archive.x[self._leaders_to_repeat(count - len(confirming))]])
        self._evolve(_GENERATIONS)
        leading = archive.x[self._leaders.slots]
        near, far = (
            self._breed(_NEAR_CANDIDATES),
            random_points(self.space, _FAR_CANDIDATES + count, self.rng),
        )
        points, places = np.unique(
            np.concatenate([pending[-_MOST_MODELLED:], leading, self._parents, near, far]),
            axis=0,
            return_inverse=True,
        )
        busy, leaders, _ = np.split(
            places.ravel(), np.cumsum([min(len(pending), _MOST_MODELLED), len(leading)])
        )
        picks = self._thompson_picks(points, busy, leaders, count - len(again))
        return np.concatenate([again, points[picks]])

    def leaders(self) -> Leaders:
        return self._leaders or self._most_sampled(self.size)

    def choose(self, count: int) -> Floats:
        """The points with the least expected IGD+ under the posterior."""
        if not self._leaders:
            return self.archive.x[self._most_sampled(count).slots]
        m, safest = self.targets.n_obj, self._violations <= self._violations.min()
        scaled, leading = self._objectives[safest] / self._scale, self._leaders.objectives / self._scale
        nearest = np.argsort(-front.leads(scaled, leading), kind="stable")[:_FINAL_EVALUATED]
        points = self.archive.x[np.union1d(self._surrogate.slots[safest][nearest], self._leaders.slots)]
        # Near a constraint or a failing region, only a design that has been tried can be trusted.
        if not (len(self.targets.aim) or self._surrogate.failure):
            self._evolve(_FINAL_GENERATIONS, max(_FINAL_PARENTS, 2 * count))
            points = np.unique(np.concatenate([points, self._parents, self._breed(_FINAL_PARENTS)]), axis=0)
        draws = self._draw(points, _FINAL_DRAWS)[0][..., :m]
        self._rescale(draws)
        picks = front.best_cover(front.expected_shortfalls(draws / self._scale, count), count)
        # With picks to spare, one lucky draw is enough to bring in a point that is far behind the front.
        means = front.bound_trade_offs(draws[:, picks].mean(axis=0) / self._scale)
        return points[picks[~front.strays(means, np.zeros_like(means))]]

    def well_sampled(self) -> Ints:
        usable = np.flatnonzero(self.archive.usable)
        # A single sample counts too, unless it is odd. Of two that disagree, either may be the jump.
        is_clear = (self.archive.counts[usable] == 1) | self.archive.is_confirmed(usable).all(axis=1)
        unresolved = self._surrogate.suspects[self.archive.counts[self._surrogate.suspects] == 1]
        return np.setdiff1d(usable[is_clear], unresolved)

    def _leaders_to_repeat(self, count: int) -> Ints:
        """Some leaders, those with the fewest samples first."""
        archive, slots = self.archive, self.leaders().slots
        share = (
            _REPEATING_WITH_TAIL if len(self.targets.tailed) and not archive.is_exact.all() else _REPEATING
        )
        # Outputs that have never varied are repeated only if a rare jump would matter.
        if archive.is_exact.all() and archive.robust.all():
            share = 0
        in_order = slots[np.argsort(archive.counts[slots], kind="stable")]
        return np.resize(in_order, min(int(share * count + self.rng.random()), count))

    def _worth_modelling(self, slots: Ints) -> Ints:
        """If there are too many designs: an even sample of a third, and those predicted nearest the front."""
        if len(slots) <= _MOST_MODELLED:
            return slots
        m, lead = self.targets.n_obj, np.sqrt(self.archive.counts[slots])
        if self._leaders:
            lead = front.leads(
                self._predict(self.archive.x[slots])[:, :m] / self._scale,
                self._leaders.objectives / self._scale,
            )
            lead = -np.abs(lead)
            lead[np.isin(slots, self._leaders.slots)] = np.inf
        lead[np.linspace(0, len(slots) - 1, _MOST_MODELLED // 3).astype(int)] = np.inf
        return np.sort(slots[np.argsort(-lead, kind="stable")[:_MOST_MODELLED]])

    def _predict(self, points: Floats) -> Floats:
        return self.targets.estimate(points, *self._surrogate.locate(points))

    def _draw(self, points: Floats, count: int) -> tuple[Floats, Floats, Floats]:
        """Draws of the targets, and the standard errors and the spreads of the outputs."""
        locations, (_, errors, spreads) = self._surrogate.draw(points, count, self.rng)
        return self.targets.draw(points, locations, spreads, self.rng), errors, spreads

    def _failure_chances(self, points: Floats) -> Floats:
        failure = self._surrogate.failure
        return expit(failure.log_odds(points)[0]) if failure else np.zeros(len(points))

    def _pick_front(self, objectives: Floats, violation: Floats, count: int) -> Ints:
        """Up to ``count`` points that cover the front of those with the least violation."""
        pool = np.flatnonzero(violation <= violation.min())
        pool = pool[front.undominated(front.bound_trade_offs(objectives[pool] / self._scale))]
        if len(pool) <= count:
            return pool
        return pool[front.spread_out(objectives[pool] / self._scale, count)]

    def _evolve(self, generations: int, size: int = _PARENTS) -> None:
        """Move the parents toward the front of the posterior mean."""
        m, leading = self.targets.n_obj, self.archive.x[self.leaders().slots]
        recent = self.archive.x[self._surrogate.slots[-_PARENTS:]]
        points = np.concatenate([self._parents, leading, recent])
        for generation in range(generations + 1):
            if generation:
                points = np.concatenate([self._parents, self._breed(_CHILDREN * size)])
            points = np.unique(points, axis=0)
            values = self._predict(points)
            violation = violations(values[:, m:]) + np.maximum(self._failure_chances(points) - 0.5, 0)
            picks, scaled = self._pick_front(values[:, :m], violation, size), values[:, :m] / self._scale
            # A short front is filled up with the next best points, so that there is something to cross.
            next_best = np.lexsort((-front.leads(scaled, scaled[picks]), violation))[: _PARENTS // 3]
            picks = np.union1d(picks, next_best) if len(picks) < len(next_best) else picks
            self._parents, self._parent_objectives = points[picks], scaled[picks]

    def _breed(self, count: int) -> Floats:
        objectives = self._parent_objectives
        return self._breeder.breed(self._parents, objectives, np.ones(len(objectives)), count, 1)

    def _thompson_picks(self, points: Floats, busy: Ints, leaders: Ints, count: int) -> Ints:
        """For each draw, the point furthest ahead of the leaders, the pending points and earlier picks."""
        m, chances = self.targets.n_obj, self._failure_chances(points)
        draws, errors, spreads = self._draw(points, max(count, 8))
        self._rescale(draws[:16, :, :m], violations(draws[:16, :, m:]))
        doubts = (errors[:, :m] / self._scale).sum(axis=1)
        # Where noise hides all that the model does not know, repeats teach as much as new designs, and
        # they keep the model small.
        is_exact = self.archive.is_exact.all()
        noisy = ((errors < 0.5 * spreads) | self.archive.is_exact).all(axis=1) & ~is_exact
        repeats = np.where(noisy, int(np.ceil(self.budget / _MOST_MODELLED)), 1)
        taken = np.isin(np.arange(len(points)), busy)
        picks: list[int] = []
        known = (self.archive.find(points) >= 0) & is_exact
        for draw in draws:
            if len(picks) >= count:
                break
            scaled = front.bound_trade_offs(draw[:, :m] / self._scale)
            violation = violations(draw[:, m:])
            rivals = np.union1d(leaders, np.flatnonzero(taken))
            rivals = rivals[violation[rivals] <= violation[rivals].min()]
            gaps = front.gaps(scaled[rivals], scaled)
            fails = self.rng.random() < chances**0.5
            pick = np.lexsort((-gaps.min(axis=0), violation, fails, taken | known))[0]
            # The comparison with the nearest leader gains most from a sample of the less known of the two.
            rival = rivals[gaps[:, pick].argmin()]
            if not (taken[rival] or known[rival]) and doubts[rival] > doubts[pick]:
                pick = rival
            taken[pick] = True
            picks += [pick] * repeats[pick]
        return np.array(picks[:count], int)

    def _rescale(self, draws: Floats, violation: Floats | None = None) -> None:
        """Move the objectives' scale toward the extent of the front, as the median over the draws."""
        extents = []
        for i, objectives in enumerate(draws):
            pool = objectives if violation is None else objectives[violation[i] <= violation[i].min()]
            extents.append(
                np.ptp(pool[front.undominated(front.bound_trade_offs(pool / self._scale))], axis=0)
            )
        ratios = np.median(extents, axis=0) / self._scale
        if ratios.all():
            # Only the ratios between objectives matter, so the scale as a whole is kept from drifting.
            self._scale = self._scale * np.sqrt(np.clip(ratios / np.exp(np.log(ratios).mean()), 0.25, 4))
