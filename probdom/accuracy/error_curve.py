"""One operator's error against the number of samples, and the size at which it reaches a target."""

import math
from time import thread_time

import numpy as np

from probdom.accuracy.errors import BLOCK_SAMPLES, Draws
from probdom.accuracy.forecast import ENOUGH_TRIALS, ErrorPoint, forecast, measured_bias, settles
from probdom.arrays import Floats, quantile_index
from probdom.operators.base import Operator
from probdom.operators.registry import OPERATORS

#: A size is measured only if it gets this many trials. They give the spread to about 20%.
FEWEST_TRIALS = 16
# An operator that fails with this many samples has a fault, and does not merely lack samples.
_ENOUGH_SAMPLES = 64
# The sizes that a scan tries. They are 4% apart, well inside the 20% to which an answer is promised.
_SCANNED = np.unique(np.geomspace(1, 4096, 213).round().astype(int))
# An error that equals the target must count as within it, in spite of floating-point rounding.
_ROUNDING = 1 + 1e-9
# An error is clearly beyond the target at this factor. Less could be the noise of the forecast.
_CLEAR_MISS = 1.2
# A user's operator gets this time for one size, plus this time for each sample. That is over ten times what
# `empirical` takes. A slower operator gets fewer trials, and then no larger sizes.
_SIZE_SECONDS, _SAMPLE_SECONDS = 0.2, 3e-7
# A user's operator runs in steps of about this length, so that it overruns its time by a tenth at most.
_STEP_SECONDS = 0.02


class ErrorCurve:
    """One operator's errors at the sizes measured so far, and a forecast for all other sizes."""

    def __init__(self, operator: Operator, exact: float, quantile: float, limit: float | None) -> None:
        self.operator, self._exact, self._quantile, self._limit = operator, exact, quantile, limit
        self._built_in = type(operator) in map(type, OPERATORS.values())
        self.points: list[ErrorPoint] = []
        #: The largest size at which the operator fails.
        self.too_few = 0
        self._scanned: dict[int, float] = {}
        self._seconds: list[float] = []
        self._stepped: list[bool] = []
        self._predicted: tuple[Floats, Floats] | None = None

    @property
    def floor(self) -> float:
        """The error with unlimited samples. Without a formula, the largest sizes estimate it."""
        return abs(self._bias) if self._limit is not None or settles(self.points) else self._forecast()[1][-1]

    @property
    def _bias(self) -> float:
        return measured_bias(self.points) if self._limit is None else self._limit

    def measure(self, a: Draws, b: Draws) -> None:
        """Add a point, unless the operator is too slow for this size."""
        trials, n = a.samples.shape
        if len(self.points) > 1 and self._trial_seconds(n) * FEWEST_TRIALS > self._time_limit(n * trials):
            return
        errors, seconds = self._errors(a, b)
        self.points.append(ErrorPoint.of(n, errors))
        self._seconds.append(seconds)
        self._stepped.append(_has_steps(np.abs(errors), self._quantile))
        self._predicted = None

    def scan(self, a: Draws, b: Draws) -> None:
        """Measure the quantile at one more size."""
        errors = np.sort(np.abs(self._errors(a, b)[0]))
        self._scanned[a.samples.shape[1]] = float(errors[quantile_index(self._quantile, len(errors))])

    def next_to_scan(self, target: float) -> int | None:
        """The next size to scan. Sizes are scanned in rising order, until one is within the target."""
        for n in self._sizes_to_scan(target):
            if n not in self._scanned:
                return n
            if self._scanned[n] <= target * _ROUNDING:
                break
        return None

    def _sizes_to_scan(self, target: float) -> list[int]:
        """The sizes around the answer, if the estimates there move in steps.

        A count of N pairs is a multiple of 1/N. Its error falls in a sawtooth, whose teeth reach the target
        well before the curve through the points does.
        """
        n = self._crossing(target)
        sizes = np.array([point.n for point in self.points])
        near = (n / 4 <= sizes) & (sizes <= 2 * n)
        most = max(point.n for point in self.points if point.trials >= ENOUGH_TRIALS or point.n == 1)
        if n > 2 * most or not (n <= 16 or np.array(self._stepped)[near].any()):
            return []
        return list(_SCANNED[(n / 2 <= _SCANNED) & (min(3 * n, most) >= _SCANNED)].tolist())

    def reach(self, target: float) -> tuple[float, float]:
        """The smallest size within the target, and a much larger size that clearly misses it, or inf."""
        tried = {n: self._scanned.get(n) for n in self._sizes_to_scan(target)}
        passed = [n for n, error in tried.items() if error is not None and error <= target * _ROUNDING]
        refuted = max(tried) if tried and None not in tried.values() else 0
        n = float(passed[0]) if passed else self._crossing(target, beyond=refuted)
        sizes, errors = self._forecast()
        lost = sizes[(sizes > 2 * n) & (errors > _CLEAR_MISS * target)]
        return n, float(lost[0]) if len(lost) else math.inf

    def _forecast(self) -> tuple[Floats, Floats]:
        if self._predicted is None:
            sizes, errors = forecast(self.points, self._bias, self._quantile)
            self._predicted = sizes, np.minimum(errors, max(self._exact, 1 - self._exact))
        return self._predicted

    def _crossing(self, target: float, beyond: int = 0) -> float:
        """Where the forecast first comes within the target."""
        sizes, errors = self._forecast()
        within = np.flatnonzero((errors <= target * _ROUNDING) & (sizes > beyond))
        if not len(within) or within[0] == 0:
            return 1.0 if len(within) else math.inf
        before, after = within[0] - 1, within[0]
        excess = max(errors[before] - target, 0)
        part = excess and excess / (errors[before] - errors[after])
        n = sizes[before] + part * (sizes[after] - sizes[before])
        return float(np.clip(math.ceil(n), max(sizes[before], beyond) + 1, sizes[after]))

    def _time_limit(self, samples: int) -> float:
        """The seconds for one size. Built-in operators have no limit, so their results are repeatable."""
        return math.inf if self._built_in else _SIZE_SECONDS + samples * _SAMPLE_SECONDS

    def _trial_seconds(self, n: int) -> float:
        """The seconds that one trial of size ``n`` is likely to take."""
        if len(self.points) < 2:
            return 1e-4
        sizes = np.log([point.n for point in self.points])
        seconds = np.log(self._seconds)
        growth = np.clip((seconds[-1] - seconds[-2]) / (sizes[-1] - sizes[-2]), 0, 2)
        return float(np.exp(np.interp(np.log(n), sizes, seconds) + growth * max(np.log(n) - sizes[-1], 0)))

    def _errors(self, a: Draws, b: Draws) -> tuple[Floats, float]:
        """The signed errors of as many trials as there is time for, and the seconds that each took."""
        trials, n = a.samples.shape
        step = max(1, BLOCK_SAMPLES // n)
        if not self._built_in:
            # Short steps also bound the memory of an operator that looks at all N² pairs.
            step = max(1, min(step, int(_STEP_SECONDS / self._trial_seconds(n))))
        parts, spent = [], []
        for start in range(0, trials, step):
            rows, began = slice(start, start + step), thread_time()
            parts.append(self._estimates(a, b, rows))
            spent.append(thread_time() - began)
            if sum(spent) > self._time_limit(n * trials) and start + step >= FEWEST_TRIALS:
                break
        # An estimate that is NaN counts as the worst possible estimate.
        estimates = np.nan_to_num(np.concatenate(parts), nan=float(self._exact < 0.5))
        return estimates - self._exact, max(float(np.median(spent)) / len(parts[0]), 1e-8)

    def _estimates(self, a: Draws, b: Draws, rows: slice) -> Floats:
        try:
            return self.operator.compare(a.summary(self.operator, rows), b.summary(self.operator, rows))
        except Exception:
            # An operator may need a few samples to work at all. A real fault recurs at a larger size.
            if (n := a.samples.shape[1]) >= _ENOUGH_SAMPLES:
                raise
            self.too_few = max(self.too_few, n)
            return np.full(len(a.samples[rows]), np.nan)


def _has_steps(errors: Floats, quantile: float) -> bool:
    """Whether the values that the error takes around this quantile lie far apart."""
    values = np.unique(errors.round(12))
    at = float(np.quantile(errors, quantile))
    return bool(np.count_nonzero(np.abs(values - at) <= 0.2 * at) < 10)
