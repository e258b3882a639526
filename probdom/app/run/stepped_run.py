"""A run that moves on a moment at a time, so that whoever waits for it can stop waiting at once."""

import threading
import time
from functools import cached_property

from probdom.optimizers.base import Optimizer
from probdom.optimizers.nsga2.breeding import Breeding, breeding_of
from probdom.optimizers.nsga2.loop import Nsga2

_SLICE_SECONDS = 0.05
_ENDS_KEPT = 2


class End:
    """What only a run's newest step knows: the samples of its front, and how that was chosen."""

    def __init__(self, optimizer: Optimizer, checked: bool) -> None:
        self.run = optimizer.run() if checked else optimizer._unchecked()
        self._selection = optimizer.selection if isinstance(optimizer, Nsga2) else None

    @cached_property
    def breeding(self) -> Breeding | None:
        """The last generation from the inside, if the optimizer has generations."""
        return self._selection and breeding_of(self.run, self._selection)


class Lane:
    """One contender's run. ``steps`` counts fronts, and is infinite for all that the run has.

    A step can take long, so it is taken in a thread. The thread ends with the step in hand.
    Unless ``checked``, an end is the step's own front, without a check of its constraints on fresh samples.
    """

    def __init__(self, optimizer: Optimizer, checked: bool = True) -> None:
        self.history = optimizer.history
        self.ends: dict[float, End] = {}
        self.error: Exception | None = None
        self._optimizer, self._checked, self._lock = optimizer, checked, threading.Lock()
        self._thread: threading.Thread | None = None

    @property
    def spent(self) -> int:
        """The evaluations so far."""
        return self.history[-1].evaluations if self.history else 0

    def lacks(self, steps: float) -> bool:
        """Whether pushing would bring it nearer to ``steps``."""
        return not (self.error or steps in self.ends or len(self.history) > steps)

    def push(self, steps: float, patience: float) -> None:
        """Work toward ``steps`` for a moment, and return after ``patience`` seconds at the latest."""
        with self._lock:
            if self._thread is None or not self._thread.is_alive():
                self._thread = threading.Thread(target=self._work, args=(steps,), daemon=True)
                self._thread.start()
        self._thread.join(patience)

    def _work(self, steps: float) -> None:
        deadline = time.perf_counter() + _SLICE_SECONDS
        try:
            while self.lacks(steps) and time.perf_counter() < deadline:
                if len(self.history) < steps and not self._optimizer.done:
                    self._optimizer.step()
                else:
                    self.ends = dict(
                        [*self.ends.items(), (steps, End(self._optimizer, self._checked))][-_ENDS_KEPT:]
                    )
        except Exception as error:
            self.error = error
