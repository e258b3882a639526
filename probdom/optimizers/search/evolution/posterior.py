"""Each design's estimated values: its own samples and the surrogate's prediction, weighted by precision."""

import numpy as np

from probdom.arrays import Bools, Floats, Ints
from probdom.optimizers.search import front
from probdom.optimizers.search.evolution.features import MOST_FEATURES, Features
from probdom.optimizers.search.evolution.surrogate import Surrogate
from probdom.optimizers.search.targets import MOST_CAUTION, Targets

# These constants were tuned on the benchmark at 25,000 evaluations.
#: The surrogate may miss a design by this share of the design's distance from the front, or from a
#: constraint's limit. This *slack* lets the fit concentrate on the designs that matter.
_SLACK, _SLACK_CONSTRAINT = 0.3, 0.1
#: A design whose slack leaves it less than this weight is left out of the fit, down to so many designs.
_LEAST_WEIGHT, _FEWEST_FITTED = 0.02, 400
#: A design whose squared residual exceeds this many variances is an outlier, and is believed on its own.
_OUTLIER = 6.0
#: Under heavy-tailed noise, one good sample must exceed the outlier limit up to this many times more
#: before it is believed. Without a cap, one wild sample would stop all good news from being believed.
_MOST_SKEPTICISM = 60.0
#: A design's samples join a pooled tail once it has this many earlier ones, which fix its location.
_FEWEST_FOR_TAIL = 4


class Posterior:
    """Estimates of what `Targets` defines, for designs in the archive and for new points.

    Inside, the columns are each output's location, and then the spread of each output that has a tail.
    """

    def __init__(self, targets: Targets) -> None:
        self.targets, self.archive, self.n_obj = targets, targets.archive, targets.n_obj
        self.surrogate: Surrogate | None = None
        #: By how many standard errors the rates of the objectives' jumps are taken as worse than estimated.
        self.jump_caution = 0.0
        self._n_outputs = len(self.archive.noise)
        #: The output to which each column belongs.
        self._outputs = np.append(np.arange(self._n_outputs), targets.tailed)
        self._predicted, self._misfit = np.zeros((2, len(self.archive.x), len(self._outputs)))

    def estimates(self, slots: Ints) -> tuple[Floats, Floats]:
        """The estimates and their standard errors, ``[design, objective and then level]``."""
        targets, points, m = self.targets, self.archive.x[slots], self.n_obj
        columns, variances = self._blend(slots)
        locations, spreads = self._split(columns)
        of_locations, of_spreads = self._split(variances)
        values = targets.estimate(points, locations, spreads)
        errors = np.sqrt(of_locations + targets.reach**2 * of_spreads) / targets.units(spreads)
        for jumps in targets.jumps:
            if jumps.output >= m:
                errors[:, jumps.output] = np.minimum(jumps.rate.log_odds(points)[1], MOST_CAUTION)
        if targets.jumps:
            values[:, :m] = targets.estimate(points, locations, spreads, self.jump_caution)[:, :m]
        return values, errors

    def predict(self, surrogate: Surrogate, points: Floats) -> Floats:
        """What `estimates` would give by the surrogate alone, which needs no samples."""
        return self.targets.estimate(points, *self._split(surrogate.predict_means(points)), self.jump_caution)

    def agrees_with_surrogate(self, slots: Ints) -> Bools:
        """Whether a design's samples are no better than predicted, within two standard deviations."""
        m = self.n_obj
        least = self._predicted[slots, :m] - 2 * np.sqrt(self._misfit[slots, :m] + self.archive.noise[:m])
        return (self.archive.means[slots, :m] >= least).all(axis=1) & (self.surrogate is not None)

    def predict_new(self, slots: Ints) -> None:
        """Store the surrogate's predictions for designs that were not in its fit."""
        if self.surrogate and len(slots):
            self._predicted[slots], self._misfit[slots] = self.surrogate.predict(self.archive.x[slots])

    def learn_tails(self, slots: Ints, values: Floats) -> None:
        """Pass on new samples, before they are recorded, together with what was expected of them."""
        if len(self.targets.tailed):
            known = self.archive.usable[slots] & (self.archive.counts[slots] >= _FEWEST_FOR_TAIL)
            columns, variances = self._blend(slots[known])
            locations, spreads = self._split(columns)
            self.targets.learn_tails(
                values[known], locations, np.sqrt(np.add(*self._split(variances))), spreads
            )

    def refit(self, slots: Ints, leaders: Ints, scale: Floats) -> None:
        """Fit the surrogate again, with most weight on the designs near the ``leaders``."""
        archive, m, k = self.archive, self.n_obj, self._n_outputs
        if 2 * archive.x.shape[1] > MOST_FEATURES:
            return
        own, variances = self._own_estimates(slots)
        slack, units = self._slack(slots, leaders, scale)
        misfit = (units / 10) ** 2
        if self.surrogate:
            misfit = np.clip(self.surrogate.misfit, (1e-4 * units) ** 2, (10 * units) ** 2)
            usual = _OUTLIER * (self._misfit[slots] + variances + slack)
            slack += np.maximum((own - self._predicted[slots]) ** 2 - usual, 0)
        floor = misfit[:k] + archive.noise
        shares = floor / (floor + slack[:, :k])
        worth = np.maximum(shares[:, :m].min(axis=1), shares[:, m:].max(axis=1, initial=0))
        count = max(int(np.count_nonzero(worth > _LEAST_WEIGHT)), _FEWEST_FITTED)
        fitted, others = np.split(np.argsort(-worth, kind="stable"), [count])
        x, own, variances = archive.x[slots[fitted]], own[fitted], (variances + slack)[fitted]
        weights = 1 / ((variances + misfit)[:, :m] / scale**2).sum(axis=1)
        features = Features(x, own[:, :m] / scale, weights, archive.x[leaders])
        self.surrogate = Surrogate(features, x, own, variances, misfit)
        self._predicted[slots[fitted]], self._misfit[slots[fitted]] = self.surrogate.fitted
        self.predict_new(slots[others])

    def _slack(self, slots: Ints, leaders: Ints, scale: Floats) -> tuple[Floats, Floats]:
        """The variance that each design is allowed around the surrogate, and each column's unit."""
        m, columns, of_objective = self.n_obj, self._blend(slots)[0], self._outputs < self.n_obj
        ours, leading = (self.estimates(these)[0][:, :m] / scale for these in (slots, leaders))
        extents = front.extents(columns)
        units = extents / (extents[:m] / scale).mean()
        units[of_objective] = scale[self._outputs[of_objective]]
        from_limit = self.targets.quantiles(*self._split(columns))[:, self._outputs] * ~of_objective
        slack = (front.leads(ours, leading)[:, None] * units) ** 2 + from_limit**2
        return slack * np.where(of_objective, _SLACK, _SLACK_CONSTRAINT) ** 2, units

    def _own_estimates(self, slots: Ints) -> tuple[Floats, Floats]:
        """Each column as the design's own samples have it, and the variance of that."""
        archive, tailed = self.archive, self.targets.tailed
        counts, variances = archive.counts[slots, None], archive.variances(slots)
        if not len(tailed):
            return archive.means[slots], variances / counts
        pairs = np.maximum(counts - 1, 1e-3)
        spreads = np.where(counts > 1, archive.distances[slots] / pairs, np.sqrt(archive.noise))[:, tailed]
        of_both = variances / counts, variances[:, tailed] / pairs
        return np.hstack([archive.means[slots], spreads]), np.hstack(of_both)

    def _blend(self, slots: Ints) -> tuple[Floats, Floats]:
        """The columns and their variances, from the design's own samples and the surrogate together."""
        own, variances = self._own_estimates(slots)
        if self.surrogate is None:
            return own, variances
        m, residuals, misfit = self.n_obj, own - self._predicted[slots], self._misfit[slots]
        # A design that is far better than predicted may lie in a better valley. But among thousands of
        # designs under heavy-tailed noise it was usually just lucky, so it then needs more evidence.
        skepticism = np.full(own.shape[1], _MOST_SKEPTICISM)
        skepticism[:m] = np.minimum(self.archive.tail_weight[:m] / 10, _MOST_SKEPTICISM)
        luck = _OUTLIER * np.where(residuals < 0, 2 + skepticism / self.archive.counts[slots, None] ** 2, 1)
        widened = misfit + np.maximum(residuals**2 - _OUTLIER * misfit - luck * variances, 0)
        borrowed = variances / (widened + variances)
        blended, usual = borrowed * widened, variances * misfit / (misfit + variances)
        # An outlier that proves unsafe would cost the whole fresh check, so its constraints stay in doubt.
        blended += _OUTLIER * (blended - usual) * (self._outputs >= m)
        return own - borrowed * residuals, blended

    def _split(self, columns: Floats) -> tuple[Floats, Floats]:
        """The locations and the spreads, each ``[design, output]``. An output without a tail has spread 0."""
        spreads = np.zeros((len(columns), self._n_outputs))
        spreads[:, self.targets.tailed] = columns[:, self._n_outputs :]
        return columns[:, : self._n_outputs], spreads
