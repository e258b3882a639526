"""Studies that run behind a page. They belong to the server, so that a reload finds them again."""

import threading
import time
from collections.abc import Hashable

from joblib.externals.loky import get_reusable_executor

from probdom.errors import explain
from probdom.studies.design import MOST, Design
from probdom.studies.job import Job
from probdom.text import duration
from probdom.workers import Cores

UNWATCHED_SECONDS = 300
_MOST_KEPT = 16
_POLL_SECONDS = 0.2


class BackgroundJob(Job):
    """A design being carried out. ``stopped`` holds the reason, if it was."""

    def __init__(self, design: Design) -> None:
        super().__init__(design.plans())
        self.design, self.size, self.stopped = design, design.size(), ""
        self.last_watched = time.monotonic()

    @property
    def active(self) -> bool:
        """Whether more is to come."""
        return self.stage != "ended" and not self.stopped

    def stop(self, reason: str = "Stopped") -> None:
        """Keep the finished runs, and make no more."""
        self.stopped = reason


class Queue:
    """One study at a time on all cores: the oldest that someone watches, or else the oldest."""

    def __init__(self, patience: float = UNWATCHED_SECONDS, n_jobs: int = -1) -> None:
        self._patience, self._cores = patience, Cores(n_jobs)
        self._jobs: dict[Design, BackgroundJob] = {}
        self._watched: dict[Hashable, BackgroundJob] = {}
        self._lock, self._busy = threading.RLock(), False

    def watch(self, visitor: Hashable, design: Design) -> BackgroundJob | None:
        """The study of this design, unless there is none, or only the visitor's last one is under way."""
        with self._lock:
            found, last = self._jobs.get(design), self._watched.get(visitor)
            if found and (found.active or not (last and last.active)):
                self.leave(visitor)
                self._watched[visitor] = found
            return self._watched.get(visitor)

    def leave(self, visitor: Hashable) -> None:
        """Note that a visitor has gone."""
        with self._lock:
            if job := self._watched.pop(visitor, None):
                job.last_watched = time.monotonic()

    def start(self, visitor: Hashable, design: Design) -> BackgroundJob:
        """Begin a study, or carry on with it."""
        with self._lock:
            job = self._jobs.get(design)
            if job is None or not job.active:
                self._jobs.pop(design, None)
                job = self._jobs[design] = job if job and job.stage != "ended" else BackgroundJob(design)
                job.stopped = ""
            self.leave(visitor)
            self._watched[visitor] = job
            self._forget()
            if not self._busy:
                self._busy = True
                threading.Thread(target=self._supervise, daemon=True).start()
            return job

    def _forget(self) -> None:
        """Drop the oldest studies that nobody needs, until the rest take no more room than one may."""
        spare = [job for job in self._jobs.values() if not job.active and job not in self._watched.values()]
        while len(spare) > _MOST_KEPT or sum(job.size.solutions for job in spare) > MOST.solutions:
            del self._jobs[spare.pop(0).design]

    def _whose_turn(self) -> BackgroundJob | None:
        with self._lock:
            active = [job for job in self._jobs.values() if job.active]
            away = {
                job: 0 if job in self._watched.values() else time.monotonic() - job.last_watched
                for job in active
            }
            for job in active:
                if away[job] > self._patience:
                    job.stop(f"Stopped after {duration(self._patience)} with nobody watching")
            # A reload must not cost a study its turn.
            waiting = (job for job in active if job.active)
            return min(waiting, key=lambda job: away[job] > self._patience / 30, default=None)

    def _supervise(self) -> None:
        while True:
            with self._lock:
                if (job := self._whose_turn()) is None:
                    self._busy = False
                    return
            over = threading.Event()
            turn = threading.Thread(target=self._work, args=(job, over), daemon=True)
            turn.start()
            while turn.is_alive():
                if over.is_set() or (job.stage != "ended" and self._whose_turn() is not job):
                    over.set()
                    # A run may take hours, so do not wait for the next to arrive.
                    get_reusable_executor(reuse=True).shutdown(kill_workers=True)
                turn.join(_POLL_SECONDS)
            if job.stage != "ended":
                job.stage = "waiting"

    def _work(self, job: BackgroundJob, over: threading.Event) -> None:
        try:
            for _ in job.steps(self._cores):
                if over.is_set():
                    return
        except Exception as error:
            if not over.is_set():
                job.stop(f"Ended early: {explain(error)}")


QUEUE = Queue()
