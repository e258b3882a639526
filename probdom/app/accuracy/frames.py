"""The three views of the curves, as functions from their settings to charts, sentences and tables."""

import math

from probdom.accuracy.errors import claim_of
from probdom.app.accuracy import charts, sentences, small_charts, tables
from probdom.app.accuracy.charts import Cursor
from probdom.app.accuracy.results import (
    Results,
    emphasis_on,
    fewest_samples,
    first_reliable,
    least_time,
    reliable_from,
    two_digits,
)
from probdom.app.shared.live.source import Parts
from probdom.operators.registry import get_operator

#: Where the cursor waits while there is no answer for it to follow.
_RESTING_SIZE = 1000


def samples_view(results: Results, chosen: str | None, error: float, samples: int | None) -> Parts:
    """How many samples? The error and the time against N."""
    setup, needs = results.setup, results.needs(error)
    best = fewest_samples(needs)
    emphasis = emphasis_on(chosen, best)
    focus = emphasis.focus
    cursor = Cursor(_cursor_size(results, samples, needs[focus].n if needs else math.inf), emphasis)
    n, right = results.nearest_size(cursor.n), (setup.exact - error, setup.exact + error)
    return {
        "cursor": cursor,
        "answer": sentences.samples_answer(setup, needs, best, error),
        "errors": charts.errors(results, cursor, error),
        "times": charts.times(results, cursor, setup.estimating),
        "reasons": sentences.samples_reasons(setup, needs, best, error),
        "needed": tables.needed(setup, needs, error, focus),
        "trials": small_charts.estimates(results.estimates(focus, n), setup.exact, right, setup.looks[focus]),
        "trials-text": sentences.error_trials(results, focus, n, error),
    }


def time_view(results: Results, chosen: str | None, error: float, samples: int, rivals: int) -> Parts:
    """Error against time, and the two steps that the time consists of."""
    setup, needs = results.setup, results.needs(error)
    best = least_time(needs, rivals)
    cursor = Cursor(samples, emphasis_on(chosen, best))
    # Preparing one sample takes no measurable time.
    prepare = {
        label: curve._replace(n=curve.n[1:], values=curve.values[1:])
        for label, curve in results.prepare.items()
        if get_operator(label).prepare_order != "none"
    }
    return {
        "answer": sentences.time_answer(setup, needs, best, error, rivals),
        "caveat": sentences.time_caveat(setup, needs, best, rivals),
        "tradeoff": charts.error_against_time(results, cursor, rivals, error, needs),
        "needed": tables.needed(setup, needs, error, cursor.emphasis.focus, rivals),
        "steps-text": sentences.compare_times(results, samples),
        "prepare": charts.step_times(results, cursor, prepare, "Time to prepare one value"),
        "compare": charts.step_times(results, cursor, results.compare, "Time to compare one pair"),
    }


def verdict_view(
    results: Results, chosen: str | None, gamma: float, samples: int | None, rivals: int
) -> Parts:
    """Wrong verdicts and the time against N."""
    setup, wrong = results.setup, results.wrong_verdicts(gamma)
    sizes = reliable_from(wrong)
    best = first_reliable(results, sizes)
    emphasis = emphasis_on(chosen, best)
    focus = emphasis.focus
    cursor = Cursor(_cursor_size(results, samples, sizes[focus]), emphasis)
    n = results.nearest_size(cursor.n)
    if focus in setup.estimating:
        right = claim_of(setup.pair(gamma).verdict, gamma, setup.maximize)
        trials = small_charts.estimates(results.estimates(focus, n), setup.exact, right, setup.looks[focus])
    else:
        trials = small_charts.tally(results.verdicts(focus, n, gamma), setup.looks[focus])
    return {
        "cursor": cursor,
        "sizes": sizes,
        "answer": sentences.verdict_answer(results, best, sizes, gamma),
        "verdicts": charts.wrong_verdicts(results, cursor, wrong),
        "times": charts.times(results, cursor, setup.labels),
        "reasons": sentences.verdict_reasons(results, best, sizes, wrong, gamma),
        "reliable": tables.reliable(results, sizes, wrong, focus, n),
        "trials": trials,
        "trials-text": sentences.verdict_trials(results, focus, n, wrong),
        "tradeoff": charts.verdicts_against_time(results, cursor, rivals, wrong),
    }


def _cursor_size(results: Results, samples: int | None, needed: float) -> int:
    """The N that the visitor has chosen, or else the N that the operator in focus needs."""
    return min(samples or (two_digits(needed) if math.isfinite(needed) else _RESTING_SIZE), results.largest)
