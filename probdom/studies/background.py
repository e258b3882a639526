"""Studies that run in the background for a page. They belong to the server, so they survive a reload."""

import threading
import time
from collections.abc import Hashable

from joblib.externals.loky import get_reusable_executor

from probdom.errors import explain
from probdom.studies.job import Job
from probdom.studies.spec import MAX_SIZE, StudySpec
from probdom.text import duration
from probdom.workers import LocalWorkers

#: A study stops when no tab has shown it for this long. That is enough to survive a dropped connection.
UNWATCHED_SECONDS = 300
# How many finished studies stay in memory when nobody watches them.
_MAX_KEPT = 16
# How often the supervisor checks whether the running study must stop. A visitor does not notice this delay.
_POLL_SECONDS = 0.2


class BackgroundJob(Job):
    """A study in progress. If it was stopped early, ``stopped`` holds the reason."""

    def __init__(self, spec: StudySpec) -> None:
        super().__init__(spec.plans())
        self.spec, self.size, self.stopped = spec, spec.size(), ""
        self.last_watched = time.monotonic()

    @property
    def active(self) -> bool:
        """Whether the study is running or waiting to run."""
        return self.stage != "ended" and not self.stopped

    def stop(self, reason: str = "Stopped") -> None:
        """Keep the finished runs, and make no more."""
        self.stopped = reason


class StudyQueue:
    """Runs one study at a time on all cores. Watched studies go first, and then the oldest."""

    def __init__(self, unwatched_seconds: float = UNWATCHED_SECONDS, n_jobs: int = -1) -> None:
        self._unwatched_seconds, self._workers = unwatched_seconds, LocalWorkers(n_jobs)
        self._jobs: dict[StudySpec, BackgroundJob] = {}
        self._watched: dict[Hashable, BackgroundJob] = {}
        self._lock, self._busy = threading.RLock(), False

    def watch(self, visitor: Hashable, spec: StudySpec) -> BackgroundJob | None:
        """The study to show to a visitor who asks for ``spec``.

        The visitor's previous study is shown if ``spec`` has none. It is also shown while it is still
        active and the study of ``spec`` is not.
        """
        with self._lock:
            found, last = self._jobs.get(spec), self._watched.get(visitor)
            if found and (found.active or not (last and last.active)):
                self.leave(visitor)
                self._watched[visitor] = found
            return self._watched.get(visitor)

    def leave(self, visitor: Hashable) -> None:
        """Note that a visitor has gone."""
        with self._lock:
            if job := self._watched.pop(visitor, None):
                job.last_watched = time.monotonic()

    def start(self, visitor: Hashable, spec: StudySpec) -> BackgroundJob:
        """Start a study, or resume it."""
        with self._lock:
            job = self._jobs.get(spec)
            if job is None or not job.active:
                self._jobs.pop(spec, None)
                job = self._jobs[spec] = job if job and job.stage != "ended" else BackgroundJob(spec)
                job.stopped = ""
            self.leave(visitor)
            self._watched[visitor] = job
            self._drop_old_jobs()
            if not self._busy:
                self._busy = True
                threading.Thread(target=self._supervise, daemon=True).start()
            return job

    def _drop_old_jobs(self) -> None:
        """Drop the oldest idle studies, until the rest fit in the memory that one study may use."""
        spare = [job for job in self._jobs.values() if not job.active and job not in self._watched.values()]
        while len(spare) > _MAX_KEPT or sum(job.size.solutions for job in spare) > MAX_SIZE.solutions:
            del self._jobs[spare.pop(0).spec]

    def _next_job(self) -> BackgroundJob | None:
        with self._lock:
            active = [job for job in self._jobs.values() if job.active]
            away = {
                job: 0 if job in self._watched.values() else time.monotonic() - job.last_watched
                for job in active
            }
            for job in active:
                if away[job] > self._unwatched_seconds:
                    job.stop(f"Stopped after {duration(self._unwatched_seconds)} with nobody watching")
            # A study counts as watched for a little longer, so that a reload does not cost it its turn.
            waiting = (job for job in active if job.active)
            return min(waiting, key=lambda job: away[job] > self._unwatched_seconds / 30, default=None)

    def _supervise(self) -> None:
        while True:
            with self._lock:
                if (job := self._next_job()) is None:
                    self._busy = False
                    return
            cancelled = threading.Event()
            turn = threading.Thread(target=self._work, args=(job, cancelled), daemon=True)
            turn.start()
            while turn.is_alive():
                if cancelled.is_set() or (job.stage != "ended" and self._next_job() is not job):
                    cancelled.set()
                    # A run may take hours, so the workers are killed without waiting for its result.
                    get_reusable_executor(reuse=True).shutdown(kill_workers=True)
                turn.join(_POLL_SECONDS)
            if job.stage != "ended":
                job.stage = "waiting"

    def _work(self, job: BackgroundJob, cancelled: threading.Event) -> None:
        try:
            for _ in job.steps(self._workers):
                if cancelled.is_set():
                    return
        except Exception as error:
            if not cancelled.is_set():
                job.stop(f"Ended early: {explain(error)}")


QUEUE = StudyQueue()
