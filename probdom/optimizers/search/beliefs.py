"""What each design is believed to be worth, from its own samples and from the trend through all."""

import numpy as np

from probdom.arrays import Bools, Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.archive import Archive
from probdom.optimizers.search.features import MOST_FEATURES, Features
from probdom.optimizers.search.tails import Tail
from probdom.optimizers.search.trend import Trend

#: The trend may miss a design by this share of its distance from the front, or from a constraint's limit.
_SLACK, _SLACK_CONSTRAINT = 0.3, 0.1
#: Designs whose slack leaves them less weight than this are not worth fitting.
_LEAST_WEIGHT = 0.02
_FEWEST_FITTED = 400
#: In variances: a design further off the trend is an exception to it.
_EXCEPTION = 6.0
#: The most that wild samples add to the doubt about a single one's good news, in exceptions.
_WILDEST = 60.0


class Beliefs:
    """Each design's objectives, and for each constraint its *level*: the ``aim`` quantile, in spreads.

    A design is reliable enough where no level is above 0. A spread is the mean distance between samples.
    """

    def __init__(self, archive: Archive, n_obj: int, aim: Floats) -> None:
        self.archive, self.n_obj, self.aim = archive, n_obj, aim
        self.trend: Trend | None = None
        # The columns here are the objectives, the constraints' means, and their spreads.
        self._means, self._spreads = slice(n_obj, n_obj + len(aim)), slice(n_obj + len(aim), None)
        self._expected, self._misfit = np.zeros((2, len(archive.x), n_obj + 2 * len(aim)))
        self._tails = [Tail() for _ in aim]
        self._reach, self._least_spreads = self._reaches(), np.ones(len(aim))

    def of(self, slots: Ints) -> tuple[Floats, Floats]:
        """The estimates and their standard errors, ``[design, objective or level]``."""
        values, variances = self._blended(slots)
        of_quantiles = variances[:, self._means] + self._reach**2 * variances[:, self._spreads]
        errors = np.sqrt(variances[:, : self.n_obj]), np.sqrt(of_quantiles) / self._units(values)
        return self._with_levels(values), np.hstack(errors)

    def guess(self, trend: Trend, x: Floats) -> Floats:
        """The estimates of `of` by the trend alone, which needs no samples."""
        return self._with_levels(trend.values(x))

    def unsurprising(self, slots: Ints) -> Bools:
        """Whether the samples are no better than the trend would have them."""
        m = self.n_obj
        least = self._expected[slots, :m] - 2 * np.sqrt(self._misfit[slots, :m] + self.archive.noise[:m])
        return (self.archive.means[slots, :m] >= least).all(axis=1) & (self.trend is not None)

    def meet(self, slots: Ints) -> None:
        """Note what the trend expects of these designs."""
        if self.trend and len(slots):
            self._expected[slots], self._misfit[slots] = self.trend.predict(self.archive.x[slots])

    def learn_tails(self, slots: Ints, values: Floats) -> None:
        """Pool the samples, not yet recorded, of designs that are well known and near a limit."""
        if not self._tails:
            return
        sound = (
            self.archive.usable[slots] & (self.archive.counts[slots] >= 4) & np.isfinite(values).all(axis=1)
        )
        estimates, variances = self._blended(slots[sound])
        residuals, spreads = (
            (values[sound] - estimates[:, : values.shape[1]])[:, self._means],
            estimates[:, self._spreads],
        )
        known = np.sqrt(variances[:, self._means] + variances[:, self._spreads]) < 0.3 * spreads
        useful = known & (np.abs(self._quantiles(estimates)) < 3 * spreads)
        for c, tail in enumerate(self._tails):
            tail.add(residuals[useful[:, c], c] / spreads[useful[:, c], c])

    def refit(self, slots: Ints, leaders: Ints, scale: Floats) -> None:
        """Read the tails and fit the trend again."""
        archive, m = self.archive, self.n_obj
        self._reach, scatter = self._reaches(), np.sqrt(archive.noise[m:])
        self._least_spreads = np.where(scatter > 0, scatter / 20, front.extents(archive.means[slots, m:]))
        for tail in self._tails:
            tail.forget_some()
        if 2 * archive.x.shape[1] > MOST_FEATURES:
            return
        own, variances = self._own(slots)
        slack, units = self._slack(slots, leaders, scale)
        misfit = (units / 10) ** 2
        if self.trend:
            misfit = np.clip(self.trend.misfit, (1e-4 * units) ** 2, (10 * units) ** 2)
            usual = _EXCEPTION * (self._misfit[slots] + variances + slack)
            slack += np.maximum((own - self._expected[slots]) ** 2 - usual, 0)
        floor = misfit[: len(archive.noise)] + archive.noise
        shares = floor / (floor + slack[:, : len(floor)])
        worth = np.maximum(shares[:, :m].min(axis=1), shares[:, m:].max(axis=1, initial=0))
        count = max(int(np.count_nonzero(worth > _LEAST_WEIGHT)), _FEWEST_FITTED)
        fitted, others = np.split(np.argsort(-worth, kind="stable"), [count])
        x, own, variances = archive.x[slots[fitted]], own[fitted], (variances + slack)[fitted]
        weights = 1 / ((variances + misfit)[:, :m] / scale**2).sum(axis=1)
        self.trend = Trend(
            Features(x, own[:, :m] / scale, weights, archive.x[leaders]), x, own, variances, misfit
        )
        self._expected[slots[fitted]], self._misfit[slots[fitted]] = self.trend.fitted
        self.meet(slots[others])

    def _slack(self, slots: Ints, leaders: Ints, scale: Floats) -> tuple[Floats, Floats]:
        """The variance that each design is allowed around the trend, and each column's ``scale``."""
        m, values = self.n_obj, self._blended(slots)[0]
        behind = front.leads(values[:, :m] / scale, self._blended(leaders)[0][:, :m] / scale)
        extents = front.extents(values)
        units = np.append(scale, extents[m:] / (extents[:m] / scale).mean())
        slack = (behind[:, None] * units) ** 2
        slack[:, m:] += np.tile(self._quantiles(values), 2) ** 2
        return slack * np.where(np.arange(len(units)) < m, _SLACK, _SLACK_CONSTRAINT) ** 2, units

    def _own(self, slots: Ints) -> tuple[Floats, Floats]:
        """Each column as the design's own samples have it, and the variance of that."""
        archive, m = self.archive, self.n_obj
        counts, variances = archive.counts[slots, None], archive.variances(slots)
        if not self._tails:
            return archive.means[slots], variances / counts
        pairs = np.maximum(counts - 1, 1e-3)
        spreads = np.where(counts > 1, archive.jumps[slots, m:] / pairs, np.sqrt(archive.noise[m:]))
        of_both = variances / counts, variances[:, m:] / pairs
        return np.hstack([archive.means[slots], spreads]), np.hstack(of_both)

    def _blended(self, slots: Ints) -> tuple[Floats, Floats]:
        """`_own` and the trend, each weighted by its precision."""
        own, variances = self._own(slots)
        if self.trend is None:
            return own, variances
        residuals, misfit = own - self._expected[slots], self._misfit[slots]
        # Among thousands of designs, good news from a few samples is usually luck, if the noise is wild.
        # Else it may be a better valley.
        wild = np.full(own.shape[1], _WILDEST)
        wild[: self.n_obj] = np.minimum(self.archive.wildness[: self.n_obj] / 10, _WILDEST)
        luck = _EXCEPTION * np.where(residuals < 0, 2 + wild / self.archive.counts[slots, None] ** 2, 1)
        widened = misfit + np.maximum(residuals**2 - _EXCEPTION * misfit - luck * variances, 0)
        borrowed = variances / (widened + variances)
        doubts, usual = borrowed * widened, variances * misfit / (misfit + variances)
        # An exception that proves unsafe would cost the whole fresh check.
        doubts[:, self.n_obj :] += _EXCEPTION * (doubts - usual)[:, self.n_obj :]
        return own - borrowed * residuals, doubts

    def _reaches(self) -> Floats:
        return np.array([tail.reach(level) for tail, level in zip(self._tails, self.aim, strict=True)])

    def _quantiles(self, values: Floats) -> Floats:
        return values[:, self._means] + self._reach * np.maximum(values[:, self._spreads], 0)

    def _units(self, values: Floats) -> Floats:
        """A level counts in spreads, so that a lower one is likelier to hold."""
        return np.maximum(values[:, self._spreads], 0) + self._least_spreads

    def _with_levels(self, values: Floats) -> Floats:
        return np.hstack([values[:, : self.n_obj], self._quantiles(values) / self._units(values)])
