"""How a budget is divided between searching and the fresh check."""

from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from probdom.arrays import Floats
from probdom.checks import as_count
from probdom.errors import InputError
from probdom.optimizers.reliability import lower_bound, samples_needed

LEAST_SEARCH = 40
FRESH_SHARE, FRESH_SHARE_WITH_CONSTRAINTS = 0.05, 0.3
_MOST_FRESH_EACH = 200
#: The chance with which a design at the aim passes the check of one constraint.
_POWER = 0.95


class Check(NamedTuple):
    """A fresh check of at most so many ``designs``, with so many ``evaluations`` in all."""

    designs: int
    evaluations: int

    def aim(self, reliability: Floats) -> Floats:
        """The reliability that a design needs in truth, to be likely to show the required one here."""
        tried = self.evaluations // self.designs
        allowed = (lower_bound(np.arange(tried + 1), tried) >= reliability[:, None]).sum(axis=1) - 1
        return 1 - betaincinv(allowed + 1, tried - allowed, 1 - _POWER)


def as_budget(budget: int, reliability: Floats) -> int:
    """A budget that is enough to search a little, and to check one design."""
    budget, needed = as_count(budget, "budget"), samples_needed(reliability)
    if budget >= (least := LEAST_SEARCH + max(needed, 10)):
        return budget
    reason = (
        f": it takes {needed:,} evaluations to show a reliability of {reliability.max():g}" if needed else ""
    )
    raise InputError(f"budget must be at least {least:,}, not {budget:,}{reason}")


def plan_checks(budget: int, size: int, reliability: Floats) -> list[Check]:
    """The fresh check; and with constraints a second one, of a safer design, in case none passes the first."""
    needed = samples_needed(reliability)
    if not needed:
        fresh = int(np.clip(FRESH_SHARE * budget, min(4 * size, budget // 5), _MOST_FRESH_EACH * size))
        return [Check(min(size, fresh // 2), fresh)]
    # With barely enough samples, only a design far safer than required would pass.
    ample = 4 * needed
    fresh = max(int(FRESH_SHARE_WITH_CONSTRAINTS * budget), min(ample, budget // 2), needed)
    reserve = 2 * needed if fresh >= 2 * ample else 0
    first = Check(int(np.clip((fresh - reserve) // ample, 1, size)), fresh - reserve)
    return [first, Check(1, reserve)] if reserve else [first]
