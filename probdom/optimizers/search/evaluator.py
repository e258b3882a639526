"""Calling the problem's function for a search: in workers, despite failures, and with repeatable noise."""

from collections import deque
from collections.abc import Iterator
from statistics import median

import numpy as np

from probdom.arrays import Floats
from probdom.optimizers.search.campaign import Campaign
from probdom.optimizers.search.journal import Evaluation
from probdom.problems.benchmark import Benchmark
from probdom.problems.evaluation import NAN, Result, evaluate

# A vectorized batch is split by its length alone, so that the result does not depend on the workers.
_MOST_CALLS, _FEWEST_ROWS = 8, 8
#: A call that is quicker than this costs less than sending it to a worker.
_QUICK_SECONDS = 0.005
#: How many of the latest calls decide whether the function is quick.
_TIMED_CALLS = 15


class Evaluator:
    """Evaluates a campaign's batches. An evaluation's noise depends only on the seed and on its number."""

    def __init__(self, n_jobs: int, skip: bool) -> None:
        self.n_jobs, self.skip = n_jobs, skip
        self._seconds: deque[float] = deque(maxlen=_TIMED_CALLS)

    def evaluate(self, campaign: Campaign) -> Iterator[list[Evaluation]]:
        """Evaluate what is pending of the campaign's batch, and yield each call's results as they arrive."""
        numbers, x = campaign.batch[0].tolist(), campaign.batch[1]
        wanted = {row for row, number in enumerate(numbers) if number in campaign.pending}
        parts = _split(campaign)
        seeds = np.random.default_rng([campaign.engine.seed, 1, numbers[0] - 1]).integers(
            2**63, size=len(parts)
        )
        # If a crash left only some rows of a vectorized call, that call is made again whole.
        calls = {
            rows: (x[rows], seed)
            for rows, seed in zip(parts, seeds.tolist(), strict=True)
            if not wanted.isdisjoint(rows)
        }
        for rows, result in self._spread(campaign, calls):
            self._seconds.append(result.seconds)
            failed = np.isnan(result.values).any(axis=1)
            if not failed.all():
                campaign.check_width(x[rows.start], result.values.shape[1])
            yield [
                Evaluation.failed(numbers[row], x[row], result.cause)
                if has_failed
                else Evaluation(numbers[row], x[row], values)
                for row, values, has_failed in zip(rows, result.values, np.ravel(failed), strict=True)
                if row in wanted
            ]

    def _spread(
        self, campaign: Campaign, calls: dict[range, tuple[Floats, int]]
    ) -> Iterator[tuple[range, Result]]:
        """Make the calls in workers, unless they are so quick that the main process is faster."""
        problem = campaign.problem
        n_jobs = 1 if isinstance(problem, Benchmark) else self.n_jobs
        # With skip, workers are always used, because they also shield the search from a crash.
        may_be_quick = n_jobs != 1 and problem.vectorized and not self.skip
        if may_be_quick and calls and not self._seconds:
            first = next(iter(calls))
            yield from evaluate(problem, {first: calls.pop(first)}, 1)
        if calls:
            quick = may_be_quick and median(self._seconds) < _QUICK_SECONDS
            yield from evaluate(problem, calls, 1 if quick else n_jobs, self.skip)


def _split(campaign: Campaign) -> list[range]:
    """The rows of the batch that each call evaluates."""
    problem, first, count = campaign.problem, campaign.batch[0][0], len(campaign.batch[0])
    if isinstance(problem, Benchmark):
        return [range(count)]
    # A call that raises fails all its rows. So each row gets a call of its own in the first batch, and
    # in every batch after one in which the function raised.
    together = problem.vectorized and first > 1
    together = together and not any(e.error != NAN and e.number < first for e in campaign.failed)
    size = max(-(-count // _MOST_CALLS), _FEWEST_ROWS) if together else 1
    return [range(start, min(start + size, count)) for start in range(0, count, size)]
