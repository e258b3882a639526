"""How a budget is divided between searching and the fresh check."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from probdom.arrays import Floats, Ints
from probdom.checks import as_count
from probdom.errors import InputError
from probdom.optimizers.reliability import lower_bound, samples_needed

LEAST_SEARCH = 40
FRESH_SHARE, FRESH_SHARE_WITH_CONSTRAINTS = 0.05, 0.3
_MOST_FRESH_EACH = 200
#: The chance with which a design at the aim passes the check of one constraint.
_POWER = 0.95
#: With barely enough samples, only a design far safer than required would pass.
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


def first_check(budget: int, size: int, reliability: Floats) -> Check:
    """What is set aside for the fresh check."""
    if not (needed := samples_needed(reliability)):
        fresh = int(np.clip(FRESH_SHARE * budget, min(4 * size, budget // 5), _MOST_FRESH_EACH * size))
        return Check(min(size, fresh // 2), fresh)
    fresh = max(int(FRESH_SHARE_WITH_CONSTRAINTS * budget), min(_AMPLE * needed, budget // 2), needed)
    reserve = 2 * needed if fresh >= 2 * _AMPLE * needed else 0
    return check_within(fresh - reserve, size, reliability)._replace(reserve=reserve)


def check_within(evaluations: int, size: int, reliability: Floats) -> Check:
    """As many designs as these evaluations can check well."""
    return Check(int(np.clip(evaluations // (_AMPLE * samples_needed(reliability)), 1, size)), evaluations)
