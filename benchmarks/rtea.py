"""The rolling tide evolutionary algorithm of Fieldsend and Everson (2015), written from its description.

Each turn evaluates one child of the front, and then once more the front's least-sampled member. A design off
the front remembers one that dominates it, so only a moved design's followers need another look.
"""

from collections import defaultdict

import moocore
import numpy as np

import probdom
from probdom.arrays import Floats

START, CROSSOVER_RATE, CROSSOVER_INDEX, STEP, REFINING_SHARE = 100, 0.8, 20, 0.2, 0.05


class _Tide:
    def __init__(self, problem: probdom.Problem, budget: int, rng: np.random.Generator) -> None:
        self.problem, self.rng = problem, rng
        self.x: list[Floats] = []
        self.counts = np.zeros(budget, int)
        self.means = np.zeros((budget, problem.pareto_front().shape[1]))
        self.front = np.zeros(0, int)
        self.followers: dict[int, list[int]] = defaultdict(list)

    def next(self, spent: int) -> int:
        """The design to evaluate, after so many evaluations."""
        if spent < START:
            self.x.append(self.rng.uniform(self.problem.lower, self.problem.upper))
        elif spent % 2 == 0 and spent < (1 - REFINING_SHARE) * len(self.counts):
            self.x.append(self.child())
        else:
            return int(self.front[self.counts[self.front].argmin()])
        return len(self.x) - 1

    def record(self, i: int, value: Floats) -> None:
        self.counts[i] += 1
        self.means[i] += (value - self.means[i]) / self.counts[i]
        self.front = self.front[self.front != i]
        self._place(i)
        if followers := self.followers.pop(i, None):
            behind = (self.means[i] <= self.means[followers]).all(1)
            self.followers[i] = np.compress(behind, followers).tolist()
            for freed in np.compress(~behind, followers).tolist():
                self._place(freed)

    def _place(self, i: int) -> None:
        gaps = self.means[self.front] - self.means[i]
        if (ahead := self.front[(gaps <= 0).all(1)]).size:
            self.followers[int(ahead[0])].append(i)
            return
        beaten = (gaps >= 0).all(1)
        self.followers[i] += self.front[beaten].tolist()
        self.front = np.append(self.front[~beaten], i)

    def child(self) -> Floats:
        rng, low, high = self.rng, self.problem.lower, self.problem.upper
        a, b = (self.x[self.front[int(u * len(self.front))]] for u in rng.random(2))
        x = a.copy()
        if rng.random() < CROSSOVER_RATE:
            u, side = rng.random((2, len(x)))
            spread = np.where(u < 0.5, 2 * u, 1 / (2 - 2 * u)) ** (1 / (CROSSOVER_INDEX + 1))
            x = np.where(side < 0.5, a, (a + b) / 2 + np.sign(side - 0.75) * spread * (a - b) / 2)
        j = int(rng.random() * len(x))
        x[j] += STEP * (high[j] - low[j]) * rng.normal()
        return np.minimum(np.maximum(x, low), high)


def rtea(problem: probdom.Problem, budget: int, seeds: range, size: int = 25) -> list[Floats]:
    """Each seed's final front, thinned to ``size``. The runs share each call of the function, for speed."""
    tides, noise = (
        [_Tide(problem, budget, np.random.default_rng(seed)) for seed in seeds],
        np.random.default_rng(0),
    )
    for spent in range(budget):
        chosen = [tide.next(spent) for tide in tides]
        values = problem.function(np.array([tide.x[i] for tide, i in zip(tides, chosen, strict=True)]), noise)
        for tide, i, value in zip(tides, chosen, values, strict=True):
            tide.record(i, value)
    return [np.array(tide.x)[tide.front[thinned(tide.means[tide.front], size)]] for tide in tides]


def thinned(points: Floats, size: int) -> list[int]:
    """Drop the point that adds the least hypervolume, again and again; many at a time while many are left."""
    points = (points - points.min(0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    kept = np.arange(len(points)) if points.shape[1] <= 3 else _outermost(points, 6 * size)
    while len(kept) > size:
        order = moocore.hv_contributions(points[kept], ref=np.full(points.shape[1], 1.1)).argsort()
        kept = kept[order[1 + len(kept) // 100 :]]
    return kept.tolist()


def _outermost(points: Floats, count: int) -> np.ndarray:
    """Those that most often bound the hypervolume along a random ray. Exact shares take too long."""
    rays = np.abs(np.random.default_rng(0).normal(size=(5000, points.shape[1])))
    farthest = [((1.1 - points) / ray).min(1).argmax() for ray in rays]
    return np.bincount(farthest, minlength=len(points)).argsort()[-count:]
