"""What the curves say, in whole sentences."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from probdom.app.accuracy.results import QUANTILE, Needs, Results, Setup, least_time, two_digits
from probdom.app.shared.glossary import explained, term
from probdom.app.shared.pair import VERDICTS
from probdom.distributions.families import Member
from probdom.operators.registry import get_operator
from probdom.plot.accuracy import Curves
from probdom.text import counted, duration, listing, markdown, probability

_PROBABILITY = term("Pr(A > B)")
_SHARED_WORK = (
    "An optimizer summarizes each set of samples once, and then compares it with many others: {rivals} here. "
    "So one comparison costs less than one estimate, which starts from the samples."
)
_RELIABLY = (
    "In 99 of 100 trials, at this number of samples and at every larger number that was measured. "
    "Operators that ignore γ are not recommended, because they are right only by luck."
)


def samples_answer(setup: Setup, needs: Needs, best: Sequence[str], target: float) -> str:
    """One operator and one N for a target error."""
    error = f"{term('error')} of {target:g}"
    if not needs:
        return f"How many samples does it take to estimate {_PROBABILITY} within an {error}? Measuring…"
    if not best:
        return (
            f"No {term('operator')} reaches an {error}, even with ***1 million*** samples. Raise the target."
        )
    n = two_digits(needs[best[0]].n)
    amount = f"just ***1*** {term('sample')}" if n == 1 else f"about ***{n:,}*** {term('sample', 'samples')}"
    amount += " of A and of B"
    return f"To estimate {_PROBABILITY} within an {error}, use {name(setup, best[0])} with {amount}."


def samples_reasons(setup: Setup, needs: Needs, best: Sequence[str], target: float) -> str:
    """Why that operator is recommended, which is quicker, and which never reach the target."""
    if not needs:
        return "Measuring…"
    points = []
    if best:
        first, need, quickest = name(setup, best[0]), needs[best[0]], least_time(needs, 1)[0]
        if len(best) > 1:
            points.append(
                f"{len(best)} operators tie for the fewest samples, within 10%. The tie goes to {first}, "
                f"which takes {_time(need.seconds())} for one estimate."
            )
        else:
            points.append(f"{first} needs the fewest samples. One estimate takes {_time(need.seconds())}.")
        if math.isfinite(need.lost):
            points.append(
                f"More samples would hurt: from N ≈ {two_digits(need.lost):,}, {first} misses again."
            )
        if quickest not in best:
            points.append(
                f"{name(setup, quickest)} needs more samples, about {two_digits(needs[quickest].n):,}. "
                f"But it takes only {_time(needs[quickest].seconds())}, so prefer it if samples are free."
            )
    missing = [label for label, need in needs.items() if math.isinf(need.n)]
    never = sorted((x for x in missing if needs[x].floor > target), key=lambda label: needs[label].floor)
    if never:
        reason = why_biased(setup, never[0], setup.a, setup.b)
        points.append(f"No number of samples is enough for {_names(setup, never)}. {reason}")
    if late := [label for label in missing if label not in never]:
        points.append(f"A million samples are too few for {_names(setup, late)}.")
    if not missing:
        points.append("Every operator reaches the target.")
    return _bullets(points)


def time_answer(setup: Setup, needs: Needs, best: Sequence[str], target: float, rivals: int) -> str:
    """The operator that reaches a target error in the least time."""
    if not best:
        return samples_answer(setup, needs, best, target)
    need = needs[best[0]]
    comparison = explained("comparison", _SHARED_WORK.format(rivals=rivals))
    return (
        f"{name(setup, best[0])} reaches an {term('error')} of {target:g} in the least time: "
        f"***{_time(need.seconds(rivals))}*** for one {comparison}, "
        f"with {term('N')} ≈ {two_digits(need.n):,}."
    )


def time_caveat(setup: Setup, needs: Needs, best: Sequence[str], rivals: int) -> str:
    """What the quickest operator risks, and the quickest operator that runs no such risk."""
    unbiased = [label for label in best if _converges(label)]
    if not unbiased:
        return "Each line is one operator as N grows. The lower left is best."
    safe = name(setup, unbiased[0])
    if unbiased[0] == best[0]:
        return f"{safe} also works for every other pair of distributions, given enough samples."
    return (
        f"{name(setup, best[0])} is biased for some distributions. The quickest operator that is never "
        f"biased is {safe}, at {_time(needs[unbiased[0]].seconds(rivals))}."
    )


def verdict_answer(results: Results, best: Sequence[str], sizes: Mapping[str, float], gamma: float) -> str:
    """The exact verdict, and the operator that gives it reliably from the fewest samples."""
    setup, pair = results.setup, results.setup.pair(gamma)
    exact = f"{'Larger' if setup.maximize else 'Smaller'} wins, so the exact {term('verdict')} is "
    exact += f"“{VERDICTS[pair.verdict]}”."
    reliably = explained("reliably", _RELIABLY)
    if not best:
        return f"{exact} Up to ***{results.sizes[-1]:,}*** samples, no estimate finds it {reliably}."
    n = int(sizes[best[0]])
    return f"{exact} {name(setup, best[0])} finds it {reliably} with ***{n:,}*** or more samples."


def verdict_reasons(
    results: Results, best: Sequence[str], sizes: Mapping[str, float], wrong: Curves, gamma: float
) -> str:
    """Why that operator is recommended, and which operator stays wrong."""
    setup, soonest = results.setup, min(sizes, key=lambda label: sizes[label])
    gap = round(abs(abs(setup.exact - 0.5) + 0.5 - gamma), 9)
    points = [
        f"{_PROBABILITY} is {probability(setup.exact, 3)}. At {term('threshold γ', 'γ')} = {gamma:g}, "
        f"that is {gap:.2g} away from another verdict. The smaller this distance, the more samples it takes."
    ]
    if len(best) > 1:
        points.append(
            f"{len(best)} operators tie at N = {sizes[best[0]]:,.0f}. {name(setup, best[0])} is the quickest."
        )
    if sizes[soonest] < (sizes[best[0]] if best else math.inf):
        points.append(
            f"{name(setup, soonest)} is right from N = {sizes[soonest]:,.0f}. But it ignores γ, so it agrees "
            "with the exact verdict only by luck."
        )
    last = {label: curve.values[-1] for label, curve in wrong.items() if not _converges(label)}
    if last[worst := max(last, key=lambda label: last[label])] > 0.5:
        points.append(
            f"At N = {results.sizes[-1]:,}, {name(setup, worst)} is still wrong in {last[worst]:.0%} of "
            f"{term('trial', 'trials')}. {why_biased(setup, worst, setup.a, setup.b)}"
        )
    return _bullets(points)


def error_trials(results: Results, label: str, n: int, target: float) -> str:
    """How many of the trials behind one point are within the target."""
    estimates, exact = results.estimates(label, n), results.setup.exact
    within = np.mean(np.abs(estimates - exact) <= target + 1e-12)
    return (
        f"{_trials(results, label, n)} **{within:.1%}** of the estimates are in the shaded range, within "
        f"{target:g} of the exact {probability(exact, 3)}. The target asks for {QUANTILE:.0%}."
    )


def verdict_trials(results: Results, label: str, n: int, wrong: Curves) -> str:
    """How many of the trials behind one point give a wrong verdict."""
    share = wrong[label].values[results.sizes.index(n)]
    shading = " An estimate in the shaded range gives the right verdict." * (
        label in results.setup.estimating
    )
    return f"{_trials(results, label, n)} **{share:.1%}** of the verdicts are wrong.{shading}"


def compare_times(results: Results, n: int) -> str:
    """The quickest and the slowest comparison at one size."""
    steps = "An operator first prepares a summary of each value's samples. Then it compares two summaries."
    seconds = {label: curve.at(n) for label, curve in results.compare.items() if n <= curve.n[-1]}
    if not seconds:
        return f"{steps} The times at N = {n:,} are still being measured."
    quickest, *_, slowest = sorted(seconds, key=lambda label: seconds[label])
    return (
        f"{steps} At N = {n:,}, "
        f"{name(results.setup, quickest)} compares fastest, in {_time(seconds[quickest])}. "
        f"{name(results.setup, slowest)} is the slowest, with {_time(seconds[slowest])}."
    )


def name(setup: Setup, label: str) -> str:
    """An operator's name, set as code and explained by its description."""
    return _name(label, setup.looks[label].title)


def why_biased(setup: Setup, label: str, a: Member, b: Member) -> str:
    """A sentence on why an operator misses the exact value of a pair, however many samples it gets."""
    return f"{name(setup, label)} {_bias_reason(label, a, b)}."


@lru_cache(maxsize=256)
def _bias_reason(label: str, a: Member, b: Member) -> str:
    return markdown(get_operator(label).why_biased(a.distribution, b.distribution).replace("; ", ", but "))


@lru_cache(maxsize=256)
def _name(label: str, title: str) -> str:
    operator = get_operator(label)
    return explained(
        f"`{title}`", operator.description + " The number is ω." * (operator.name == "histogram")
    )


@lru_cache(maxsize=256)
def _converges(label: str) -> bool:
    return get_operator(label).converges


def _names(setup: Setup, labels: Sequence[str]) -> str:
    return listing([name(setup, label) for label in labels], 4)


def _trials(results: Results, label: str, n: int) -> str:
    trials = term("trial", counted(len(results.estimates(label, n)), "trial"))
    return f"These are {trials} of {name(results.setup, label)} at N = {n:,}."


def _time(seconds: float) -> str:
    return duration(seconds).replace(" ", "\N{NO-BREAK SPACE}")


def _bullets(points: Sequence[str]) -> str:
    return "\n".join(f"- {point}" for point in points)
