"""What the engine needs of a way to search, and what both ways have in common."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.optimizers.search.breeding import Breeder
from probdom.optimizers.search.targets import Targets


class Leaders(NamedTuple):
    """The best evaluated designs so far, their estimated objectives, and whether they seem feasible."""

    slots: Ints
    objectives: Floats
    feasible: bool


class Strategy(ABC):
    """Decides what to evaluate next, for a front of ``size`` designs.

    Points lie in the problem's search box, and smaller values are better. A design that has been
    evaluated is named by its slot in the archive.
    """

    def __init__(self, targets: Targets, size: int, budget: int, rng: np.random.Generator) -> None:
        self.targets, self.archive, self.space = targets, targets.archive, targets.inputs.space
        self.size, self.budget, self.rng = size, budget, rng
        self._breeder = Breeder(self.space, rng)

    @abstractmethod
    def record(self, points: Floats, values: Floats) -> Ints:
        """Add one evaluation for each row, and return the designs' slots."""

    @abstractmethod
    def update(self, news: Ints | None, spent: int, room: int) -> None:
        """Take account of new samples of the designs ``news``. With None, judge all designs for the end.

        ``spent`` evaluations have been recorded, and ``room`` are left for searching.
        """

    @abstractmethod
    def propose(self, count: int, pending: Floats, spent: int, room: int) -> Floats:
        """``count`` points to evaluate, in addition to the ``pending`` ones."""

    @abstractmethod
    def leaders(self) -> Leaders:
        """The front as of the last `update`. This is quick, and does not affect the search."""

    @abstractmethod
    def choose(self, count: int) -> Floats:
        """Up to ``count`` points that together stand best for the front."""

    @abstractmethod
    def well_sampled(self) -> Ints:
        """The designs whose samples would show a rare jump for what it is."""

    def _most_sampled(self, count: int) -> Leaders:
        """A stand-in for the leaders, for as long as no design has a finite value."""
        counts, n_obj = self.archive.counts, self.targets.n_obj
        slots = np.argsort(-counts, kind="stable")[: np.clip(np.count_nonzero(counts), 1, count)]
        return Leaders(slots, self.archive.high[slots, :n_obj], not len(self.targets.aim))
