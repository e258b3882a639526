"""A study that runs behind a page."""

import threading

from probdom.errors import explain
from probdom.studies.design import Design
from probdom.studies.job import Job
from probdom.workers import Cores

# joblib's workers are shared by the whole server, and stopping one study would end another's runs.
_WORKERS = threading.Lock()


class BackgroundJob(Job):
    """A design being carried out on all cores."""

    def __init__(self, design: Design) -> None:
        super().__init__(design.plans())
        self.design, self.error, self.stopped = design, "", threading.Event()

    @property
    def active(self) -> bool:
        """Whether more is to come."""
        return self.stage != "ended" and not self.stopped.is_set()

    def start(self) -> None:
        """Work until done or ``stopped``."""
        self.stopped, self.stage, self.error = threading.Event(), "waiting", ""
        threading.Thread(target=self._work, args=(self.stopped,), daemon=True).start()

    def _work(self, stopped: threading.Event) -> None:
        with _WORKERS:
            steps = self.steps(Cores(-1))
            try:
                while not stopped.is_set() and next(steps, None):
                    pass
            except Exception as error:
                self.error, self.stage = explain(error), "ended"
            finally:
                # Dropping the generator ends the workers, which must happen before the next study begins.
                del steps
