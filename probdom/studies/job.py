"""A study in progress."""

from collections.abc import Iterator, Mapping

from probdom.studies.folder import StudyFolder
from probdom.studies.plan import Failure, Outcome, Plan, RunKey, run_once
from probdom.studies.study import Study
from probdom.workers import Workers


class Job:
    """The plans of a study, with the results so far. A sweep has one plan for each of its values."""

    def __init__(self, plans: Mapping[float, Plan], folder: StudyFolder | None = None) -> None:
        self.plans, self.stage = plans, "waiting"
        self.n_runs = sum(len(plan.runs()) for plan in plans.values())
        self._folder = folder
        self._results = {value: folder.load() if folder else {} for value in plans}
        self._studies = {value: Study(plan, {}) for value, plan in plans.items()}

    @property
    def n_done(self) -> int:
        """How many runs have ended."""
        return sum(map(len, self._results.values()))

    def studies(self) -> dict[float, Study]:
        """The results so far. A `Study` without new runs is reused, so its tables stay cached."""
        for value, results in self._results.items():
            known = self._studies[value]
            if len(known.outcomes) + len(known.errors) != len(results):
                study = Study(known.plan, dict(results))
                study.scoring.reuse(known.scoring)
                self._studies[value] = study
        return dict(self._studies)

    def steps(self, workers: Workers) -> Iterator[RunKey]:
        """Do the work that remains."""
        yield from self.run(workers)
        yield from self.measure(workers)

    def run(self, workers: Workers) -> Iterator[RunKey]:
        """Make the missing runs, yielding each when it has ended and is stored."""
        self.stage = "running"
        calls = {
            (value, key): (plan.problems[key.problem], plan.operators[key.operator], plan.settings, key.seed)
            for value, plan in self.plans.items()
            for key in plan.runs()
            if key not in self._results[value]
        }
        for (value, key), result in workers.map_unordered(run_once, calls):
            if self._folder and isinstance(result, Outcome):
                self._folder.store(key, result)
            self._results[value][key] = Failure(result) if isinstance(result, str) else result
            yield key

    def measure(self, workers: Workers) -> Iterator[RunKey]:
        """Compute the indicator curves, yielding each run when its curve is done."""
        self.stage = "measuring"
        for value, study in self.studies().items():
            yield from study.scoring.measure(workers)
            self._studies[value] = study
        self.stage = "ended"
