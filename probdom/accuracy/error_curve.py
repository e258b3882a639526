"""One operator's way up through the sample sizes."""

import math
from time import thread_time

import numpy as np

from probdom.accuracy.errors import BLOCK_SAMPLES, Draws
from probdom.accuracy.forecast import ENOUGH_DRAWS, Rung, forecast, measured_bias, settles
from probdom.arrays import Floats, quantile_index
from probdom.operators.base import Operator
from probdom.operators.registry import OPERATORS

FEWEST_DRAWS = 16
_ENOUGH_SAMPLES = 64
_SCANNED = np.unique(np.geomspace(1, 4096, 213).round().astype(int))
_ROUNDING = 1 + 1e-9
# An operator that is slower than this gets fewer draws, and then no larger sizes.
_RUNG_SECONDS, _SAMPLE_SECONDS = 0.2, 3e-7


class Ladder:
    """One operator's errors at the sizes measured so far, and what they say of the others."""

    def __init__(self, operator: Operator, exact: float, quantile: float, limit: float | None) -> None:
        self.operator, self._exact, self._quantile, self._limit = operator, exact, quantile, limit
        self._ours = type(operator) in map(type, OPERATORS.values())
        self.rungs: list[Rung] = []
        #: The largest size at which the operator fails.
        self.too_few = 0
        self._scanned: dict[int, float] = {}
        self._paces: list[float] = []
        self._stepped: list[bool] = []
        self._curve: tuple[Floats, Floats] | None = None

    @property
    def floor(self) -> float:
        """The error with unlimited samples. Where that has no formula, what the largest sizes leave."""
        return abs(self._bias) if self._limit is not None or settles(self.rungs) else self._forecast()[1][-1]

    @property
    def _bias(self) -> float:
        return measured_bias(self.rungs) if self._limit is None else self._limit

    def climb(self, a: Draws, b: Draws) -> None:
        """Add a rung, unless the operator is too slow for this size."""
        draws, n = a.samples.shape
        if len(self.rungs) > 1 and self._pace(n) * FEWEST_DRAWS > self._allowance(n * draws):
            return
        errors, pace = self._errors(a, b)
        self.rungs.append(Rung.of(n, errors))
        self._paces.append(pace)
        self._stepped.append(_has_steps(np.abs(errors), self._quantile))
        self._curve = None

    def scan(self, a: Draws, b: Draws) -> None:
        """Measure the quantile at one more size."""
        errors = np.sort(np.abs(self._errors(a, b)[0]))
        self._scanned[a.samples.shape[1]] = float(errors[quantile_index(self._quantile, len(errors))])

    def next_to_scan(self, target: float) -> int | None:
        """Sizes are scanned in rising order, until one is within the target."""
        for n in self._doubtful(target):
            if n not in self._scanned:
                return n
            if self._scanned[n] <= target * _ROUNDING:
                break
        return None

    def _doubtful(self, target: float) -> list[int]:
        """The sizes around the answer, if the estimates there move in steps.

        A count of N pairs is a multiple of 1/N. Its error falls in a sawtooth, whose teeth reach the target
        well before the curve through the rungs does.
        """
        n = self._crossing(target)
        sizes = np.array([rung.n for rung in self.rungs])
        near = (n / 4 <= sizes) & (sizes <= 2 * n)
        most = max(rung.n for rung in self.rungs if rung.draws >= ENOUGH_DRAWS or rung.n == 1)
        if n > 2 * most or not (n <= 16 or np.array(self._stepped)[near].any()):
            return []
        return list(_SCANNED[(n / 2 <= _SCANNED) & (min(3 * n, most) >= _SCANNED)].tolist())

    def reach(self, target: float) -> tuple[float, float]:
        """The smallest size within the target; and a much larger one that is clearly not, or else inf."""
        tried = {n: self._scanned.get(n) for n in self._doubtful(target)}
        passed = [n for n, error in tried.items() if error is not None and error <= target * _ROUNDING]
        refuted = max(tried) if tried and None not in tried.values() else 0
        n = float(passed[0]) if passed else self._crossing(target, beyond=refuted)
        sizes, errors = self._forecast()
        lost = sizes[(sizes > 2 * n) & (errors > 1.2 * target)]
        return n, float(lost[0]) if len(lost) else math.inf

    def _forecast(self) -> tuple[Floats, Floats]:
        if self._curve is None:
            sizes, errors = forecast(self.rungs, self._bias, self._quantile)
            self._curve = sizes, np.minimum(errors, max(self._exact, 1 - self._exact))
        return self._curve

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

    def _allowance(self, samples: int) -> float:
        """The seconds for one size. Ours are all fast, and their results must depend on the seed alone."""
        return math.inf if self._ours else _RUNG_SECONDS + samples * _SAMPLE_SECONDS

    def _pace(self, n: int) -> float:
        """The seconds that one draw of size ``n`` is likely to take."""
        if len(self.rungs) < 2:
            return 1e-4
        sizes = np.log([rung.n for rung in self.rungs])
        paces = np.log(self._paces)
        growth = np.clip((paces[-1] - paces[-2]) / (sizes[-1] - sizes[-2]), 0, 2)
        return float(np.exp(np.interp(np.log(n), sizes, paces) + growth * max(np.log(n) - sizes[-1], 0)))

    def _errors(self, a: Draws, b: Draws) -> tuple[Floats, float]:
        """The signed errors of as many draws as there is time for, and the seconds that each took."""
        draws, n = a.samples.shape
        step = max(1, BLOCK_SAMPLES // n)
        if not self._ours:
            # Short steps also bound the memory of an operator that looks at all N² pairs.
            step = max(1, min(step, int(0.02 / self._pace(n))))
        parts, spent = [], []
        for start in range(0, draws, step):
            rows, began = slice(start, start + step), thread_time()
            parts.append(self._estimates(a, b, rows))
            spent.append(thread_time() - began)
            if sum(spent) > self._allowance(n * draws) and start + step >= FEWEST_DRAWS:
                break
        # An estimate that is no number is as wrong as can be.
        estimates = np.nan_to_num(np.concatenate(parts), nan=float(self._exact < 0.5))
        return estimates - self._exact, max(float(np.median(spent)) / len(parts[0]), 1e-8)

    def _estimates(self, a: Draws, b: Draws, rows: slice) -> Floats:
        try:
            return self.operator.compare(a.summary(self.operator, rows), b.summary(self.operator, rows))
        except Exception:
            # An operator may need a few samples to work at all. A real fault comes again at a larger size.
            if (n := a.samples.shape[1]) >= _ENOUGH_SAMPLES:
                raise
            self.too_few = max(self.too_few, n)
            return np.full(len(a.samples[rows]), np.nan)


def _has_steps(errors: Floats, quantile: float) -> bool:
    """Whether the values that the error takes around this quantile lie far apart."""
    values = np.unique(errors.round(12))
    at = float(np.quantile(errors, quantile))
    return bool(np.count_nonzero(np.abs(values - at) <= 0.2 * at) < 10)
