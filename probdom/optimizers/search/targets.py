"""What the search compares designs by: a statistic of each objective, and a level for each constraint."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammainc, logit

from probdom.arrays import Floats, Ints
from probdom.optimizers.estimates import MEAN, ROBUST, Statistic
from probdom.optimizers.search import front
from probdom.optimizers.search.archive import Archive
from probdom.optimizers.search.inputs import Inputs
from probdom.optimizers.search.rates import EventRate
from probdom.optimizers.search.tails import Tail

#: A design competes with its estimates made worse by this many standard errors. Less would favor lucky
#: designs, and more would hold back new ones.
CAUTION = 1.0
#: A design's own samples disprove its reliability if they would be less likely than this.
_UNLIKELY = 0.025
#: A quantile this many spreads out belongs to jumps, not to a tail. Even Pareto(2) has only 22 at 0.999.
_LONGEST_TAIL = 40
#: A constraint with fewer near misses than this for each violation is taken to jump. Where violations
#: are rare, even Cauchy noise gives one near miss for each, and lighter tails give more.
_FEWEST_NEAR_MISSES = 0.25
#: A single violation can show that only among this many repeated samples. With fewer, smooth constraints
#: were often mistaken for ones that jump.
_FEWEST_FOR_ONE_JUMP = 100
#: Jumps get a model of their own once they shift a mean by this share of the noise's standard deviation.
_SMALLEST_SHIFT = 0.03
#: Caution raises a rate's log-odds by at most this, a factor of 12. Where no event has been seen, the
#: standard error is huge only because the rate may be far lower, and caution would rule out safe designs.
MOST_CAUTION = 2.5


class Jumps(NamedTuple):
    """The rate of one output's jumps, and their usual size, which is negative if they go down."""

    output: int
    rate: EventRate
    size: float


class Targets:
    """Turns a model's *locations* and *spreads* of the outputs into the values that the search minimizes.

    A location is a winsorized mean, and a spread is the mean distance between two samples. A quantile is
    taken as the location plus a multiple of the spread, and that multiple is learned from pooled samples.
    A constraint's *level* is its quantile at the reliability ``aim``, in spreads; it must be at most 0.

    Winsorizing hides rare jumps, so those are counted, and their rate is modelled separately. For a
    constraint that jumps or has only two values, the level is the log-odds of a violation less the
    log-odds that the aim allows. That level does not depend on how the constraint is coded.
    """

    def __init__(
        self, archive: Archive, inputs: Inputs, statistics: tuple[Statistic, ...], aim: Floats
    ) -> None:
        self.archive, self.inputs, self.statistics, self.aim = archive, inputs, statistics, aim
        self.n_obj = len(statistics)
        #: The outputs of which a quantile is wanted.
        self.tailed = np.flatnonzero([not isinstance(wanted, str) for wanted in (*statistics, *aim)])
        self.jumps: list[Jumps] = []
        self._tails = [Tail() for _ in self.tailed]
        self._counted = np.zeros(len(aim), bool)
        self._least_spreads = np.ones(len(aim))
        self._read_tails()

    def learn_tails(self, values: Floats, locations: Floats, errors: Floats, spreads: Floats) -> None:
        """Pool new samples of designs that are well known and, for a constraint, near its limit."""
        for output, tail in zip(self.tailed, self._tails, strict=True):
            location, spread = locations[:, output], spreads[:, output]
            useful = np.isfinite(values).all(axis=1) & (errors[:, output] < 0.3 * spread)
            if output >= self.n_obj:
                useful &= np.abs(location + self.reach[output] * spread) < 3 * spread
            residuals = (values[useful, output] - location[useful]) / spread[useful]
            # An objective's jumps have their own model. A constraint's must show in its tail.
            limit = self.archive.winsor[output] if output < self.n_obj else 1e6
            tail.add(np.clip(residuals, -limit, limit))

    def update(self, usable: Ints, well_sampled: Ints) -> None:
        """Read the tails, and fit the rates of jumps."""
        archive, m = self.archive, self.n_obj
        self._read_tails()
        for tail in self._tails:
            tail.forget_oldest()
        scatter = np.sqrt(archive.noise[m:])
        self._least_spreads = np.where(scatter > 0, scatter / 20, front.extents(archive.means[usable, m:]))
        self.jumps = [jumps for output in range(m) for jumps in self._objective_jumps(output, well_sampled)]
        tried = np.flatnonzero(archive.counts)
        for constraint in range(len(self.aim)):
            if self._must_be_counted(constraint, usable):
                broken = archive.positives[tried, m + constraint]
                rate = EventRate(self.inputs, archive.x[tried], broken, archive.counts[tried])
                self.jumps.append(Jumps(m + constraint, rate, 1.0))

    def quantiles(self, locations: Floats, spreads: Floats) -> Floats:
        """Each output's wanted quantile without jumps; its location if no quantile is wanted."""
        return locations + self.reach * np.maximum(spreads, 0)

    def units(self, spreads: Floats) -> Floats:
        """What each output is divided by. A level counts in spreads, so a lower one is likelier to hold."""
        units = np.ones(spreads.shape)
        units[:, self.n_obj :] = np.maximum(spreads[:, self.n_obj :], 0) + self._least_spreads
        return units

    def estimate(self, points: Floats, locations: Floats, spreads: Floats, caution: float = 0) -> Floats:
        """``[point, objective and then level]``, with rates made worse by ``caution`` standard errors."""
        values = self.quantiles(locations, spreads) / self.units(spreads)
        for jumps in self.jumps:
            log_odds, errors = jumps.rate.log_odds(points)
            self._add_jumps(
                values, jumps, log_odds + np.sign(jumps.size) * np.minimum(caution * errors, MOST_CAUTION)
            )
        return values

    def draw(self, points: Floats, locations: Floats, spreads: Floats, rng: np.random.Generator) -> Floats:
        """`estimate` for ``[draw, point, output]`` of locations, with rates drawn from their posterior."""
        values = self.quantiles(locations, spreads) / self.units(spreads)
        for jumps in self.jumps:
            self._add_jumps(values, jumps, jumps.rate.draw(points, len(values), rng))
        return values

    def disproved(self, slots: Ints) -> Floats:
        """By how much each design's own samples show that it fails too often, whatever a model says."""
        broken, counts = self.archive.positives[slots, self.n_obj :], self.archive.counts[slots, None]
        unlikely = gammainc(np.maximum(broken, 1), counts * (1 - self.aim)) < _UNLIKELY
        return violations((broken / counts - (1 - self.aim)) * unlikely)

    def _read_tails(self) -> None:
        wanted = (*self.statistics, *self.aim)
        #: For each output, how many spreads its quantile lies above its location.
        self.reach = np.zeros(len(wanted))
        for output, tail in zip(self.tailed, self._tails, strict=True):
            level = float(wanted[output])
            self.reach[output] = tail.quantile(level) if output < self.n_obj else tail.upper_bound(level)

    def _objective_jumps(self, output: int, slots: Ints) -> list[Jumps]:
        archive, statistic, found = self.archive, self.statistics[output], []
        if statistic == ROBUST:
            return []
        counts = archive.counts[slots]
        for side, sign in enumerate((-1, 1)):
            excess, clipped = archive.excess[slots, output, side], archive.clipped[slots, output, side]
            if excess.sum() <= _SMALLEST_SHIFT * np.sqrt(archive.noise[output]) * counts.sum():
                continue
            if statistic == MEAN:
                # Each jump counts by its size, so that the rate times the usual size is the mean excess.
                size = (excess**2 / np.maximum(clipped, 1)).sum() / excess.sum()
                events = np.minimum(excess / size, counts)
            elif (float(statistic) > 0.5) == (sign > 0):
                size, events = excess.sum() / clipped.sum(), clipped
            else:
                continue
            found.append(Jumps(output, EventRate(self.inputs, archive.x[slots], events, counts), sign * size))
        return found

    def _must_be_counted(self, constraint: int, slots: Ints) -> bool:
        """Whether a constraint's violations come without warning, so that its values do not predict them."""
        archive, output = self.archive, self.n_obj + constraint
        broken, counts = archive.positives[slots, output], archive.counts[slots]
        mostly_safe = 3 * broken <= counts
        n_broken, n_near = broken[mostly_safe].sum(), archive.near_misses[slots[mostly_safe], output].sum()
        if n_broken > 1 or (n_broken and counts[mostly_safe & (counts > 2)].sum() > _FEWEST_FOR_ONE_JUMP):
            self._counted[constraint] = n_near < _FEWEST_NEAR_MISSES * n_broken
        holding = archive.low[slots[broken < counts], output]
        has_one_safe_value = len(holding) > 2 and not np.ptp(holding) and not archive.is_exact[output]
        return bool(self._counted[constraint] or has_one_safe_value or self.reach[output] > _LONGEST_TAIL)

    def _add_jumps(self, values: Floats, jumps: Jumps, log_odds: Floats) -> None:
        output, m = jumps.output, self.n_obj
        if output >= m:
            values[..., output] = log_odds - logit(1 - self.aim[output - m])
        elif (statistic := self.statistics[output]) == MEAN:
            values[..., output] += jumps.size * expit(log_odds)
        else:
            # A quantile lands on the jumps once they are more frequent than what lies beyond it.
            # The step is softened, so that the search can see which way is down.
            beyond = min(float(statistic), 1 - float(statistic))
            values[..., output] += jumps.size * expit(6 * (log_odds - logit(beyond)))


def violations(levels: Floats) -> Floats:
    """How far each design's levels are above 0, in sum."""
    return np.maximum(levels, 0).sum(axis=-1)
