"""How a budget is divided between searching and the fresh check."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from probdom.arrays import Floats, Ints
from probdom.checks import as_count
from probdom.errors import InputError
from probdom.optimizers.estimates import MEAN, Statistic, samples_for_quantile
from probdom.optimizers.reliability import lower_bound, samples_needed

#: With fewer evaluations, nothing would be left to search with after the first sample.
LEAST_SEARCH = 40
#: The share of the budget that goes to the fresh check. Showing a reliability or a quantile takes far more
#: samples than estimating a mean, and a plain mean takes more than a winsorized one.
FRESH_SHARE, FRESH_SHARE_FOR_MEAN, FRESH_SHARE_FOR_TAIL = 0.05, 0.1, 0.3
#: A small budget spends up to this share, so that enough designs get two samples each.
_MOST_FRESH_SHARE = 0.2
#: The check aims for this many samples of each design, and of all together; 200 give a mean to within 7%
#: of the noise.
_FEWEST_FRESH_EACH, _FEWEST_FRESH, _MOST_FRESH_EACH = 3, 10, 200
#: A front of quantiles keeps this many designs even if their intervals then stay open at one end.
_FEWEST_WITH_QUANTILE = 5
#: The chance with which a design at the aim passes the check of one constraint.
_POWER = 0.95
#: A design gets this many times the fewest samples that could show its reliability. With barely enough
#: samples, only a design far safer than required would pass.
_AMPLE = 4


class Check(NamedTuple):
    """A fresh check of at most so many ``designs``. If none passes, a ``reserve`` pays for another."""

    designs: int
    evaluations: int
    reserve: int = 0

    def aim(self, reliability: Floats) -> Floats:
        """The reliability that a design needs in truth, to be likely to show the required one here."""
        tried = self.evaluations // self.designs
        allowed = failures_allowed(tried, reliability)
        return 1 - betaincinv(allowed + 1, tried - allowed, 1 - _POWER)


def failures_allowed(tried: int, reliability: Floats) -> Ints:
    """How often each constraint may be broken in so many samples, and still show its reliability."""
    places = [
        bisect_left(range(tried + 1), wanted, key=lambda held: float(lower_bound(held, tried)))
        for wanted in reliability
    ]
    return tried - np.array(places, int)


def as_budget(budget: int, reliability: Floats) -> int:
    """A budget that is enough to search a little, and to check one design."""
    budget, needed = as_count(budget, "budget"), samples_needed(reliability)
    if budget >= (least := LEAST_SEARCH + max(needed, 10)):
        return budget
    reason = (
        f": it takes {needed:,} evaluations to show a reliability of {reliability.max():g}" if needed else ""
    )
    raise InputError(f"budget must be at least {least:,}, not {budget:,}{reason}")


def first_check(budget: int, size: int, reliability: Floats, statistics: tuple[Statistic, ...]) -> Check:
    """What is set aside for the fresh check."""
    if needed := samples_needed(reliability):
        fresh = max(int(FRESH_SHARE_FOR_TAIL * budget), min(_AMPLE * needed, budget // 2), needed)
        reserve = 2 * needed if fresh >= 2 * _AMPLE * needed else 0
        return check_within(fresh - reserve, size, reliability)._replace(reserve=reserve)
    if levels := [statistic for statistic in statistics if not isinstance(statistic, str)]:
        needed = max(map(samples_for_quantile, levels))
        fresh = int(min(FRESH_SHARE_FOR_TAIL * budget, max(2 * needed * size, FRESH_SHARE * budget)))
        # With a third of the samples that its interval needs, a quantile still has a sample beyond it.
        designs = max(fresh // needed, min(_FEWEST_WITH_QUANTILE, 3 * fresh // needed), 1)
        return Check(min(designs, size), fresh)
    share = FRESH_SHARE_FOR_MEAN if MEAN in statistics else FRESH_SHARE
    fewest = min(max(_FEWEST_FRESH_EACH * size, _FEWEST_FRESH), _MOST_FRESH_SHARE * budget)
    fresh = int(np.clip(share * budget, fewest, _MOST_FRESH_EACH * size * share / FRESH_SHARE))
    designs = min(size, fresh // 2)
    return Check(designs, fresh - fresh % designs)


def check_within(evaluations: int, size: int, reliability: Floats) -> Check:
    """As many designs as these evaluations can check well."""
    return Check(int(np.clip(evaluations // (_AMPLE * samples_needed(reliability)), 1, size)), evaluations)
