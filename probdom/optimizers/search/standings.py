"""Which designs lead, which should breed, and which are in doubt."""

import numpy as np
from scipy.special import gammainc

from probdom.arrays import Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.beliefs import Beliefs

#: A design competes with its estimate made worse by this many standard errors.
CAUTION = 1.0
_CANDIDATES, _FINAL_CANDIDATES = 100, 400
_LEADERS, _FEWEST_PARENTS, _CHALLENGERS = 40, 10, 200
#: An error or a lead below this share of the final designs' spacing does not matter.
_PRECISION = 0.06
_UNLIKELY = 0.025


class Standings:
    """The designs in ``slots``, judged for a front of ``size`` with objectives in units of ``scale``.

    A design with fewer than ``least`` samples may lead only if the trend expects as much of it.
    """

    def __init__(self, beliefs: Beliefs, slots: Ints, scale: Floats, size: int, least: int) -> None:
        archive, m, self.scale, self._slots = beliefs.archive, beliefs.n_obj, scale, slots
        (values, errors), counts = beliefs.of(slots), archive.counts[slots]
        self._points, self._errors = points, _ = values[:, :m] / scale, errors[:, :m] / scale
        self._cautious = cautious = points + CAUTION * self._errors
        levels, doubts = values[:, m:], errors[:, m:]
        disproved = _disproved(archive.positives[slots, m:], counts[:, None], 1 - beliefs.aim)
        violation = violations(levels + CAUTION * doubts) + disproved
        trusted = (counts >= min(least, counts.max())) | (beliefs.unsurprising(slots) & (not archive.flaky))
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
        self.margins = CAUTION * np.median(doubts[parents], axis=0)
        self.next_scale = front.rescaled(points[leaders if len(leaders) > 2 else parents], scale)

        if self.feasible:
            hopeless = violations(levels - doubts) + disproved > 0
            lead = np.where(hopeless, -np.inf, front.leads(points, cautious[leaders]))
        else:
            lead = lowest - violations(levels)
        precision = _PRECISION * min(size ** (-1 / max(m - 1, 1)), 1 / 6)
        challengers = np.argsort(-lead, kind="stable")[:_CHALLENGERS]
        contenders = np.union1d(parents, challengers[lead[challengers] > precision])
        # A design near a limit always has more to tell, of itself and of the tail.
        near_limit = np.asarray(((levels + 3 * doubts > -1) & (doubts > 0)).any(axis=1))
        self.at_limit = bool(near_limit[leaders].any())
        doubtful = contenders[
            ((self._errors.max(axis=1) > precision) | (counts < least) | near_limit)[contenders]
        ]
        lead[parents] = np.maximum(lead[parents], 0) + self.merits
        self.doubtful, self.promise = slots[doubtful], lead[doubtful]
        #: Those that could come to lead before the trend changes.
        self.watched = slots[np.unique(np.concatenate([candidates, parents, challengers]))]

    def best(self, count: int) -> Ints:
        """The designs that together stand best for the front."""
        candidates = self._candidates(max(_FINAL_CANDIDATES, 2 * count))
        picks = front.best_cover(front.shortfalls(self._cautious[candidates], count), count)
        return self._slots[candidates[picks]]

    def _candidates(self, most: int) -> Ints:
        places = self._front
        if len(places) > most:
            places = places[front.thin(self._cautious[places], most)]
        return places[~front.strays(self._points[places], self._errors[places])]


def violations(levels: Floats) -> Floats:
    """How far each design's levels are above 0, in sum."""
    return np.maximum(levels, 0).sum(axis=1)


def _disproved(broken: Floats, counts: Ints, allowed: Floats) -> Floats:
    """Whatever the trend says, a design's own samples can show that it fails too often; by how much."""
    unlikely = gammainc(np.maximum(broken, 1), counts * allowed) < _UNLIKELY
    return violations((broken / counts - allowed) * unlikely)
