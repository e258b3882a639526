"""Which designs lead, which should breed, and which are in doubt."""

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.beliefs import Beliefs

CAUTION = 1.0
MOST_CANDIDATES = 100
FINAL_CANDIDATES = 400
LEADERS = 40
FEWEST_PARENTS = 10
PRECISION = 0.1
HOPE = 0.0
NEW_LEAD = 0.1
WATCHED = 200
SPACING = 0.6


class Standings:
    """A judgement of some designs. All its arrays of integers are slots of the archive.

    ``least`` is the number of samples without which a design may not lead.
    """

    def __init__(self, beliefs: Beliefs, slots: Ints, scale: Floats, size: int, least: int) -> None:
        archive, m = beliefs.archive, beliefs.n_obj
        values, errors = beliefs.of(slots)
        points, errors, (levels, level_errors) = (
            values[:, :m] / scale,
            errors[:, :m] / scale,
            (values[:, m:], errors[:, m:]),
        )
        cautious, counts = points + CAUTION * errors, archive.counts[slots]
        broken = archive.positives[slots, m:]
        # Whatever the trend says, a design's own samples can show that it fails too often.
        disproved = np.maximum((broken - 2 * np.sqrt(broken)) / counts[:, None] - (1 - beliefs.aim), 0).sum(
            axis=1
        )
        violation = self.violation(levels + CAUTION * level_errors) + disproved
        trusted = (counts >= min(least, counts.max())) | (~beliefs.surprises(slots) & (not archive.flaky))
        pool = np.flatnonzero(trusted & (violation <= violation[trusted].min()))
        self.feasible = bool(violation[pool[0]] == 0)

        self._slots, self._cautious, self._errors = slots, cautious, errors
        self._front = pool[front.undominated(cautious[pool])]
        candidates = self._candidates(max(MOST_CANDIDATES, 2 * size))
        parents = leaders = candidates[
            front.cover(front.shortfalls(cautious[candidates], size), max(LEADERS, size))
        ]
        lead = (
            front.leads(points, cautious[leaders])
            if self.feasible
            else violation[pool[0]] - self.violation(levels)
        )
        if len(leaders) < FEWEST_PARENTS:
            behind = -front.leads(cautious, cautious[leaders])
            parents = np.union1d(leaders, np.lexsort((behind, violation, ~trusted))[:FEWEST_PARENTS])

        chosen = cautious[parents]
        gaps = front.gaps(chosen, chosen) + np.diag(np.full(len(chosen), np.inf))
        self.merits = np.clip(gaps.min(axis=0), 1e-9, 1)
        spacing = min(SPACING * size ** (-1 / max(m - 1, 1)), 0.1)
        error = errors.max(axis=1)
        if self.feasible:
            lead[(self.violation(levels - level_errors) + disproved) > 0] = -np.inf
        wanted = lead + HOPE * error > NEW_LEAD * spacing
        wanted[np.argsort(-lead, kind="stable")[WATCHED:]] = False
        wanted[parents] = True
        lead[parents] = np.maximum(lead[parents], 0) + self.merits
        self.margins = CAUTION * np.median(level_errors[parents], axis=0)
        # A design near a limit always has more to tell, of itself and of the tail.
        near_limit = (levels + 3 * level_errors > -1) & (level_errors > 0)
        wanted &= (error > PRECISION * spacing) | (counts < least) | near_limit.any(axis=1)
        self.doubtful, self.promise = slots[wanted], lead[wanted]
        self.candidates, self.leaders, self.parents = slots[candidates], slots[leaders], slots[parents]
        self.parent_points, self.scale = points[parents], scale
        #: Those that could lead before the trend changes.
        self.watched = slots[
            np.unique(
                np.concatenate(
                    [candidates, parents, np.flatnonzero(wanted), np.argsort(-lead, kind="stable")[:WATCHED]]
                )
            )[:]
        ]

        core = np.sort(points[leaders[:25] if len(leaders) > 2 else parents], axis=0)
        trim = len(core) // 10
        extent = (core[-1 - trim] - core[trim]) * len(core) / (len(core) - 2 * trim)
        self.next_scale = scale * np.clip(extent, 0.5, 2) ** 0.5 if extent.all() else scale

    def violation(self, levels: Floats) -> Floats:
        """How far the constraints' quantiles are above 0, in sum."""
        return np.maximum(levels, 0).sum(axis=1)

    def best(self, count: int) -> Ints:
        """The designs that together stand best for the front."""
        candidates = self._candidates(max(FINAL_CANDIDATES, 2 * count))
        return self._slots[
            candidates[front.best_cover(front.shortfalls(self._cautious[candidates], count), count)]
        ]

    def _candidates(self, most: int) -> Ints:
        places = self._front
        if len(places) > most:
            places = places[front.thin(self._cautious[places], most)]
        errors = self._errors[places]
        return places[~front.strays(self._cautious[places] - CAUTION * errors, errors)]
