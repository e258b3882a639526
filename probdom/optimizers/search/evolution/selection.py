"""Which designs lead, which should breed, and which need more samples."""

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.evolution.posterior import Posterior
from probdom.optimizers.search.targets import CAUTION, violations

# These constants were tuned on the benchmark at 25,000 evaluations.
#: The undominated designs are thinned to this many before leaders are picked, in a round and at the end.
_CANDIDATES, _FINAL_CANDIDATES = 100, 400
#: The number of leaders. If the front is shorter, the next best designs fill up the parents.
_LEADERS, _FEWEST_PARENTS = 40, 10
#: This many designs close behind the leaders are judged again in each round.
_CHALLENGERS = 200
#: An error or a lead below this share of the spacing between the final designs does not matter.
_PRECISION = 0.06
#: Strays are designs that lead only by very little or by luck, and luck may explain at most this share of the
#: front's extent. Without the cap, loud noise on one objective makes that whole end of the front a stray.
#: The front then shrinks, its scale shrinks with it, and still more designs become strays.
_MOST_LUCK = 0.005


class Selection:
    """The designs in ``slots``, judged for a front of ``size`` with objectives in units of ``scale``.

    A design with fewer than ``least`` samples may lead only if the surrogate agrees with its samples.
    """

    def __init__(self, posterior: Posterior, slots: Ints, scale: Floats, size: int, least: int) -> None:
        archive, m, self.scale, self._slots = posterior.archive, posterior.n_obj, scale, slots
        (values, errors), counts = posterior.estimates(slots), archive.counts[slots]
        self._points, self._errors = points, _ = values[:, :m] / scale, errors[:, :m] / scale
        self._cautious = cautious = points + CAUTION * self._errors
        levels, level_errors = values[:, m:], errors[:, m:]
        disproved = posterior.targets.disproved(slots)
        violation = violations(levels + CAUTION * level_errors) + disproved
        trusted = counts >= min(least, counts.max())
        trusted |= posterior.agrees_with_surrogate(slots) & (not archive.flaky)
        pool = np.flatnonzero(trusted & (violation <= (lowest := violation[trusted].min())))
        self.feasible = bool(lowest == 0)

        self._front = pool[front.undominated(cautious[pool])]
        candidates = self._candidates(max(_CANDIDATES, 2 * size))
        picks = front.cover(front.shortfalls(cautious[candidates], size), max(_LEADERS, size))
        parents = leaders = candidates[picks]
        if len(leaders) < _FEWEST_PARENTS:
            behind = -front.leads(cautious, cautious[leaders])
            parents = np.union1d(leaders, np.lexsort((behind, violation, ~trusted))[:_FEWEST_PARENTS])
        self.leaders, self.parents, self.parent_points = slots[leaders], slots[parents], points[parents]
        #: How far each parent is ahead of the others.
        self.merits = front.merits(cautious[parents])
        #: How far below 0 a new design's levels must be for it to lead.
        self.margins = CAUTION * np.median(level_errors[parents], axis=0)
        self.next_scale = front.rescaled(points[leaders if len(leaders) > 2 else parents], scale)

        if self.feasible:
            hopeless = violations(levels - level_errors) + disproved > 0
            lead = np.where(hopeless, -np.inf, front.leads(points, cautious[leaders]))
        else:
            lead = lowest - violations(levels)
        precision = _PRECISION * min(size ** (-1 / max(m - 1, 1)), 1 / 6)
        challengers = np.argsort(-lead, kind="stable")[:_CHALLENGERS]
        contenders = np.union1d(parents, challengers[lead[challengers] > precision])
        # More samples of a design near a constraint's limit always help, if only to learn the tail.
        near_limit = np.asarray(((levels + 3 * level_errors > -1) & (level_errors > 0)).any(axis=1))
        self.at_limit = bool(near_limit[leaders].any())
        is_uncertain = (self._errors.max(axis=1) > precision) | (counts < least) | near_limit
        uncertain = contenders[is_uncertain[contenders]]
        lead[parents] = np.maximum(lead[parents], 0) + self.merits
        #: The designs that need more samples, and how much each could add to the front.
        self.uncertain, self.promise = slots[uncertain], lead[uncertain]
        #: The designs that could come to lead before the surrogate changes.
        self.watched = slots[np.unique(np.concatenate([candidates, parents, challengers]))]

    def choose(self, count: int) -> Ints:
        """The designs that together stand best for the front."""
        candidates = self._candidates(max(_FINAL_CANDIDATES, 2 * count))
        picks = front.best_cover(front.shortfalls(self._cautious[candidates], count), count)
        return self._slots[candidates[picks]]

    def _candidates(self, most: int) -> Ints:
        places = self._front
        if len(places) > most:
            places = places[front.thin(self._cautious[places], most)]
        luck = np.minimum(self._errors[places], _MOST_LUCK)
        return places[~front.strays(self._points[places], luck)]
