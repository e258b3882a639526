"""An optimizer's run as shared work, which each visitor takes as far as their own race needs."""

import time
from collections.abc import Iterator
from functools import cached_property

from probdom.app.shared.work import Work
from probdom.optimizers.base import Optimizer
from probdom.optimizers.nsga2.breeding import Breeding, breeding_of
from probdom.optimizers.nsga2.loop import Nsga2

#: One step of the work makes fronts for this long. A generation can take less time than starting a thread.
BATCH_SECONDS = 0.05
#: A snapshot holds all samples of a front, so only the newest few are kept.
_SNAPSHOTS_KEPT = 2


class Snapshot:
    """What an optimizer knows only of its newest front: its samples, and how it was selected.

    If ``checked``, the front's constraints are checked on fresh samples, as at the end of a run.
    """

    def __init__(self, optimizer: Optimizer, checked: bool) -> None:
        self.run = optimizer.run() if checked else optimizer._unchecked()
        self._selection = optimizer.selection if isinstance(optimizer, Nsga2) else None

    @cached_property
    def breeding(self) -> Breeding | None:
        """The selection in the last generation, if the optimizer is NSGA-II."""
        return self._selection and breeding_of(self.run, self._selection)


class SteppedRun(Work[None]):
    """One contender's run. A ``length`` counts fronts, and is infinite for all the fronts that the run has.

    When the run reaches the length that was asked for, it keeps a `Snapshot` in ``snapshots[length]``.
    """

    def __init__(self, optimizer: Optimizer, checked: bool = True) -> None:
        super().__init__(self._batches(optimizer, checked), threaded=True)
        self.history = optimizer.history
        self.snapshots: dict[float, Snapshot] = {}
        self._wanted_length = 0.0

    @property
    def evaluations(self) -> int:
        """The evaluations so far."""
        return self.history[-1].evaluations if self.history else 0

    def is_short_of(self, length: float) -> bool:
        """Whether further steps are needed, and possible, to reach ``length``."""
        return not (self.error or length in self.snapshots or len(self.history) > length)

    def step_toward(self, length: float, patience: float) -> None:
        """Take one step of the work, which does not go beyond ``length``."""
        self._wanted_length = length
        self.step(patience)

    def _batches(self, optimizer: Optimizer, checked: bool) -> Iterator[tuple[()]]:
        while True:
            length, deadline = self._wanted_length, time.perf_counter() + BATCH_SECONDS
            while self.is_short_of(length) and time.perf_counter() < deadline:
                if len(self.history) < length and not optimizer.done:
                    optimizer.step()
                else:
                    kept = [*self.snapshots.items(), (length, Snapshot(optimizer, checked))]
                    self.snapshots = dict(kept[-_SNAPSHOTS_KEPT:])
            yield ()
