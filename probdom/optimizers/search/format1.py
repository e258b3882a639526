"""Finding the fresh check in a journal of format 1, which does not mark it.

The numbers here are those of the release that wrote this format. They must not follow later tuning.
"""

from typing import Any

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.optimizers.reliability import samples_needed
from probdom.optimizers.search.engine import CheckStart
from probdom.problems.problem import Problem

#: With constraints, a check began with this many evaluations, spread evenly over all its designs.
_FIRST_BATCH = 64


def find_check(
    problem: Problem, settings: dict[str, Any], x: Floats, widths: Ints
) -> tuple[bool, CheckStart | None]:
    """Whether a search with these settings can have made the evaluations ``x``, and its check, if it has one.

    ``widths`` is the number of values of each evaluation, and 0 for one that failed.
    """
    budget, constrained = settings["budget"], bool(problem.constraint_names)
    single_objective = widths.max(initial=0) - len(problem.constraint_names) == 1
    planned, reserve = _check_size(budget, 1 if single_objective else settings["size"], problem.reliability)
    after = budget - planned - reserve
    if len(x) < after + planned // 2:
        # So early in a check, some of its designs may not have appeared yet. A new check takes its place.
        return True, None
    # Sorting the designs themselves would take several copies of a large journal.
    hashes = [hash(design.tobytes()) for design in x]
    _, first_rows, labels = np.unique(hashes, return_index=True, return_inverse=True)
    checked = labels[after:]
    # A check evaluates known designs only, one after the other and equally often. Without constraints it
    # may be a single batch, so a start that is cut off means another budget and missing designs.
    starts = np.flatnonzero(np.diff(checked, prepend=-1))
    lengths = np.diff(starts, append=len(checked))
    is_cut_off = not constrained and lengths[0] < lengths[:2].max()
    if len(x) > budget or (first_rows[checked] >= after).any() or is_cut_off:
        return False, None
    newest = np.unique(checked, return_index=True)[1].max()
    if constrained and (len(checked) > planned or newest >= max(_FIRST_BATCH, settings["size"])):
        # No design passed the first check, and the rest of the budget went to another. If that had the same
        # designs, the two cannot be told apart, and their samples are pooled.
        succeeded = widths[after:] > 0
        skipped = next(start for start in starts if _is_level(checked[start:][succeeded[start:]]))
        after, checked = after + int(skipped), checked[skipped:]
        planned = budget - after
    designs = x[np.sort(first_rows[np.unique(checked)])]
    return True, CheckStart(after, max(planned, len(checked)), designs, compares_medians=False)


def _check_size(budget: int, size: int, reliability: Floats) -> tuple[int, int]:
    """The evaluations of the first check, and those held in reserve for a second one."""
    if not (needed := samples_needed(reliability)):
        return int(np.clip(0.05 * budget, min(4 * size, budget // 5), 200 * size)), 0
    fresh = max(int(0.3 * budget), min(4 * needed, budget // 2), needed)
    reserve = 2 * needed if fresh >= 8 * needed else 0
    return fresh - reserve, reserve


def _is_level(labels: Ints) -> bool:
    """Whether all designs occur equally often."""
    return len(set(np.unique(labels, return_counts=True)[1])) <= 1
