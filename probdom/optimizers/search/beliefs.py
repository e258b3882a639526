"""What each design is believed to be worth, from its own samples and from the trend through all."""

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.archive import Archive
from probdom.optimizers.search.trend import MOST_FEATURES, Trend

SLACK = 0.3
CSLACK = 0.1
LIMIT = 0.1
KNOWN = 0.3
LIGHT = 0.02
OUTLIER = 6.0
LUCK = 12
FEW = 30
MOST_FITTED = 6000
_TAIL_SAMPLES, _FEWEST_IN_TAIL = 40_000, 20


class Beliefs:
    """Each design's objectives, and for each constraint the quantile that must not exceed 0.

    That quantile is the mean plus a multiple of the spread. The multiple is read off the samples of all
    designs near the limit, so no shape of the noise is assumed.
    """

    def __init__(self, archive: Archive, n_obj: int, aim: Floats) -> None:
        self.archive, self.n_obj, self.aim = archive, n_obj, aim
        self.trend: Trend | None = None
        # The columns are the archive's, and then each constraint's spread.
        self._expected, self._misfit = np.zeros((2, len(archive.x), n_obj + 2 * len(aim)))
        self._tails = [np.zeros(0) for _ in aim]
        self._multiples = np.array([_upper_quantile(np.zeros(0), level) for level in aim])
        self._least_spreads = np.ones(len(aim))

    def of(self, slots: Ints) -> tuple[Floats, Floats]:
        """The estimates and their standard errors, ``[design, objective or constraint]``."""
        values, variances = self._blended(slots)
        units = self._units(values)
        return self._with_quantiles(values, self._multiples) / units, np.sqrt(
            self._with_quantiles(variances, self._multiples**2)
        ) / units

    def expected(self, x: Floats) -> Floats:
        """The trend's guess of `of`, which needs no samples."""
        assert self.trend
        values = self.trend.values(x)
        return self._with_quantiles(values, self._multiples) / self._units(values)

    def surprises(self, slots: Ints) -> Floats:
        """Whether the samples are better than the trend would have them."""
        m = self.n_obj
        limit = self._expected[slots, :m] - 2 * np.sqrt(self._misfit[slots, :m] + self.archive.noise[:m])
        return (self.archive.means[slots, :m] < limit).any(axis=1) | (self.trend is None)

    def meet(self, slots: Ints) -> None:
        """Note what the trend expects of new designs."""
        if self.trend and len(slots):
            self._expected[slots], self._misfit[slots] = self.trend.predict(self.archive.x[slots])

    def learn_tails(self, slots: Ints, values: Floats) -> None:
        """Learn from samples that are about to be recorded how far a constraint's tail reaches."""
        known = (
            self.archive.usable[slots] & (self.archive.counts[slots] >= 4) & np.isfinite(values).all(axis=1)
        )
        if not len(self.aim) or not known.any():
            return
        values_known, variances = self._blended(slots[known])
        means, spreads = np.split(values_known[:, self.n_obj :], 2, axis=1)
        doubts = np.sqrt(sum(np.split(variances[:, self.n_obj :], 2, axis=1)))
        near = (np.abs(means + self._multiples * spreads) < 3 * spreads) & (doubts < KNOWN * spreads)
        residuals = values[known, self.n_obj :] - means
        self._tails = [
            np.append(tail, residuals[near[:, c], c] / spreads[near[:, c], c])[-_TAIL_SAMPLES:]
            for c, tail in enumerate(self._tails)
        ]

    def refit(self, slots: Ints, leaders: Ints, scale: Floats) -> None:
        """Fit the trend again, to the designs near the leaders above all."""
        self._multiples = np.array([_upper_quantile(*own) for own in zip(self._tails, self.aim, strict=True)])
        self._tails = [tail[len(tail) // 12 :] for tail in self._tails]
        scatter = np.sqrt(self.archive.noise[self.n_obj :])
        self._least_spreads = np.where(
            scatter > 0, 0.05 * scatter, self.archive.means[slots, self.n_obj :].std(axis=0) + 1e-300
        )
        if 2 * self.archive.x.shape[1] > MOST_FEATURES:
            return
        m, values = self.n_obj, self._blended(slots)[0]
        behind = front.leads(values[:, :m] / scale, self._blended(leaders)[0][:, :m] / scale)
        ranges = np.diff(np.quantile(values, [0.1, 0.9], axis=0), axis=0)[0]
        units = np.append(scale, ranges[m:] / max((ranges[:m] / scale).mean(), 1e-9))
        units[units == 0] = 1
        # The trend need only be right near the front, and for a constraint only near its limit.
        levels = np.tile(self._with_quantiles(values, self._multiples)[:, m:], 2)
        slack = (SLACK * behind[:, None] * units) ** 2
        slack[:, m:] = CSLACK * slack[:, m:] + (LIMIT * levels) ** 2
        own, variances = self._own(slots)
        misfit = (0.1 * units) ** 2
        if self.trend:
            misfit = np.maximum(self.trend.misfit, (1e-4 * units) ** 2)
            slack += np.maximum(
                (own - self._expected[slots]) ** 2 - OUTLIER * (self._misfit[slots] + variances + slack), 0
            )
        noise = self.archive.noise
        floor = misfit[: len(noise)] + noise
        weights = floor / (floor + slack[:, : len(noise)])
        weights = np.maximum(weights[:, :m].min(axis=1), weights[:, m:].max(axis=1, initial=0))
        order = np.argsort(-weights, kind="stable")
        heavy, light = np.split(order, [np.clip(np.count_nonzero(weights > LIGHT), 400, MOST_FITTED)])
        x = self.archive.x
        self.trend = Trend(x[slots[heavy]], own[heavy], (variances + slack)[heavy], misfit, x[leaders], scale)
        self._expected[slots[heavy]], self._misfit[slots[heavy]] = self.trend.fitted, self.trend.errors
        self.meet(slots[light])

    def _own(self, slots: Ints) -> tuple[Floats, Floats]:
        """Each column's mean, and the variance of that mean."""
        archive, m = self.archive, self.n_obj
        counts, variances = archive.counts[slots, None], archive.variances(slots)
        if not len(self.aim):
            return archive.means[slots], variances / counts
        jumps = np.maximum(counts - 1, 1e-3)
        spreads = np.where(counts > 1, archive.jumps[slots, m:] / jumps, np.sqrt(archive.noise[m:]))
        return np.hstack([archive.means[slots], spreads]), np.hstack(
            [variances / counts, variances[:, m:] / jumps]
        )

    def _blended(self, slots: Ints) -> tuple[Floats, Floats]:
        own, variances = self._own(slots)
        if self.trend is None:
            return own, variances
        residuals, misfit = own - self._expected[slots], self._misfit[slots]
        # A design far off the trend is an exception to it. Good news from few samples is usually luck.
        luck = np.where(residuals < 0, LUCK * (1 + FEW / self.archive.counts[slots, None] ** 2), OUTLIER)
        misfit = misfit + np.maximum(residuals**2 - OUTLIER * misfit - luck * variances, 0)
        borrowed = np.divide(variances, misfit + variances, out=np.zeros(own.shape), where=variances > 0)
        return own - borrowed * residuals, borrowed * misfit

    def _units(self, values: Floats) -> Floats:
        """A constraint is measured in its spread, so that being nearer means being likelier to hold."""
        spreads = np.maximum(values[:, self.n_obj + len(self.aim) :], 0) + self._least_spreads
        return np.hstack([np.ones((len(values), self.n_obj)), spreads])

    def _with_quantiles(self, columns: Floats, multiples: Floats) -> Floats:
        if not len(multiples):
            return columns
        m, c = self.n_obj, len(multiples)
        return np.hstack(
            [columns[:, :m], columns[:, m : m + c] + multiples * np.maximum(columns[:, m + c :], 0)]
        )


def _upper_quantile(samples: Floats, level: float) -> float:
    """The quantile plus its standard error. Beyond the reach of the samples, the tail is taken as exponential."""
    expected = len(samples) * (1 - level)
    beyond = max(round(expected), _FEWEST_IN_TAIL)
    if beyond >= len(samples):
        return float(-np.log(1 - level) - 1)
    start, *tail = np.sort(samples)[-beyond - 1 :]
    further = np.log(beyond / expected)
    return float(start + (np.mean(tail) - start) * (further + np.sqrt((1 + further**2) / beyond)))
