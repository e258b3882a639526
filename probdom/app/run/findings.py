"""The result of a race in words, and the reasons for its surprises.

The sentences are Markdown whose only markup is a contender's label as code.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from probdom.app.run.scores import Histories, Scores, by_generation
from probdom.arrays import Bools, Floats, spans
from probdom.indicators.points import finite_points
from probdom.optimizers.nsga2.breeding import Breeding, dominates
from probdom.optimizers.record import Generation
from probdom.problems.problem import Problem
from probdom.problems.reference import yardstick
from probdom.text import counted, duration, listing, markdown

Inside = Callable[[str], Breeding | None]

_DISTANCE = "noise_free_igd_plus"
# Scores that differ by less than this share are called alike.
_ALIKE = {_DISTANCE: 0.05, "hypervolume": 0.005, "best": 0.001}
_MANY_DRAWS = 0.1
_FEW_GENERATIONS = 50
_STUCK_FACTOR = 10
# In units of the true front's extent.
_FAR_OFF = 0.2


class Finding(NamedTuple):
    """Who won and by how much; what each paid; and what needs explaining."""

    result: str
    cost: str
    surprises: tuple[str, ...]


def finding(problem: Problem, histories: Histories, scores: Scores, inside: Inside) -> Finding:
    """What a race shows. ``inside`` gives a contender's last generation, and is asked only of losers."""
    lead = scores.measures[0]
    larger = lead == "hypervolume" or (lead == "best" and bool(problem.directions(1)[0]))
    ranked = scores.final.set_index("operator").sort_values(lead, ascending=not larger, kind="stable")
    scored = np.isfinite(ranked.epsilon) & np.isfinite(ranked[lead])
    values, sentences = ranked[lead][scored], []
    surprises: list[str] = []
    if len(values):
        gaps = (values - values.iloc[0]).abs()
        differs = gaps > _ALIKE[lead] * values.abs().min()
        luck = _luck(histories[values.index[0]][-1]) if lead == "best" and not problem.knows_front else 0
        behind = differs & (gaps > luck)
        sentences.append(_RESULTS[lead](problem, values, list(values.index[~behind])))
        if (differs & ~behind).any():
            surprises.append(
                f"The lead is too small to count: luck can flatter the best of so many means by {luck:.2g}."
            )
        for label in values.index[behind]:
            if reasons := " ".join(_why_lost(problem, label, histories, values, inside)):
                surprises.append(reasons)
    if not scored.all():
        lacking = "design that is safe enough" if problem.constraint_names else "finite solution"
        sentences.append(f"{_named(ranked.index[~scored])} ended with no {lacking}.")
    if lead == _DISTANCE:
        for label in values.index[::-1]:
            surprises += _told_strays(problem, label, histories[label])
    return Finding(" ".join(sentences), _cost(ranked), tuple(surprises))


def strays(problem: Problem, history: Sequence[Generation]) -> Bools:
    """``[solution, objective]`` of the last front: a lucky mean, below the whole true front, keeps it there.

    Either the solution is far behind that front, or the mean is far from its true value.
    """
    front = history[-1]
    if not by_generation({"": history}):
        # These means come from fresh samples, which chose nothing.
        return np.zeros(front.means.shape, bool)
    against = yardstick(problem, problem.pareto_front())
    observed, true, behind = (
        against.map(front.means),
        against.map(problem.nominal(front.x)),
        _behind(problem, front),
    )
    misplaced = (behind > np.clip(5 * np.median(behind), 0.1, 1))[:, None] | (true - observed > _FAR_OFF)
    # The true front starts at 1 on this scale.
    return np.asarray(misplaced & (observed < np.minimum(true, 1)))


def _behind(problem: Problem, front: Generation) -> Floats:
    """How far each solution truly is from the true front, scaled."""
    against = yardstick(problem, problem.pareto_front())
    true = against.map(problem.nominal(front.x))
    return np.asarray(np.linalg.norm(np.maximum(true[:, None] - against.points, 0), axis=-1).min(axis=1))


def _luck(front: Generation) -> float:
    """How much too good the best mean of one objective can look, of as many as the run could pay for."""
    count, ranges = np.median(front.counts), finite_points(spans(front.low, front.high))
    if count <= 1 or not len(ranges):
        return 0
    # Blom's rule for the range of normal samples, and the bound on the greatest of many normal values.
    deviation = np.median(ranges) / (2 * ndtri((count - 0.375) / (count + 0.25)))
    return float(deviation * np.sqrt(2 * np.log(max(front.evaluations / count, 2)) / count))


def _named(labels: Iterable[str]) -> str:
    return listing([f"`{label}`" for label in labels])


def _against(values: pd.Series, level: list[str], spec: str) -> str:
    """The first value, and the others with their labels."""
    first, *rest = (f"{value:{spec}} for `{label}`" for label, value in values.items())
    own = first if len(level) > 1 else f"{values.iloc[0]:{spec}}"
    return f"{own}, against {listing(rest)}" if rest else own


def _by_distance(problem: Problem, values: pd.Series, level: list[str]) -> str:
    numbers = f"a distance of {_against(values, level, '.3g')}"
    if len(values) == 1:
        return f"{_named(level)} ended at {numbers} from the true front."
    if len(level) > 1:
        return f"{_named(level)} ended about equally close to the true front: {numbers}."
    if len(values) == 2 and values.iloc[0]:
        ratio = values.iloc[1] / values.iloc[0]
        numbers += (
            f" ({ratio - 1:.0%} farther)" if ratio < 2 else f" ({ratio:,.{int(ratio < 10)}f} times as far)"
        )
    return (
        f"{_named(level)} ended {'closer' if len(values) == 2 else 'closest'} to the true front: {numbers}."
    )


def _by_hypervolume(problem: Problem, values: pd.Series, level: list[str]) -> str:
    numbers = f"a hypervolume of {_against(values, level, '#.4g')}"
    if len(values) == 1:
        return f"{_named(level)} reached {numbers}. No true front is known, so its own sets the scale."
    verdict = "about equally good fronts" if len(level) > 1 else "the best front"
    return (
        f"{_named(level)} found {verdict}: {numbers}. No true front is known, so scores are measured "
        "against the best of all final solutions."
    )


def _by_value(problem: Problem, values: pd.Series, level: list[str]) -> str:
    thing = "safe design" if problem.constraint_names else "solution"
    verdict = (
        f"equally good {thing}s" if len(level) > 1 else f"{'the best' if len(values) > 1 else 'a'} {thing}"
    )
    name = markdown(problem.names(1)[0])
    found = f"{_named(level)} found {verdict}: {name} = {_against(values, level, '.4g')}."
    if not problem.knows_front:
        return f"{found} No true optimum is known, so this is a mean of samples."
    exact = problem.pareto_front()[0, 0]
    return f"{found} The best is {abs(values.iloc[0] / exact - 1):.1%} off the exact answer, {exact:.4g}."


_RESULTS = {_DISTANCE: _by_distance, "hypervolume": _by_hypervolume, "best": _by_value}


def _cost(ranked: pd.DataFrame) -> str:
    rows = [
        (label, counted(int(row.evaluations), "evaluation"), duration(row.seconds))
        for label, row in ranked.iterrows()
    ]
    if len(rows) > 1 and ranked.evaluations.nunique() == 1:
        return f"Each spent {rows[0][1]}: {listing([f'`{label}` in {time}' for label, _, time in rows])}."
    return "; ".join(f"`{label}` spent {spent} in {time}" for label, spent, time in rows) + "."


def _why_lost(
    problem: Problem, label: str, histories: Histories, values: pd.Series, inside: Inside
) -> Iterator[str]:
    history, last, best = histories[label], histories[label][-1], histories[values.index[0]][-1]
    paid_less, safe = 2 * last.evaluations < best.evaluations, int(last.feasible.sum())
    in_generations = by_generation({label: history}) and not by_generation(histories)
    if in_generations and len(history) <= _FEW_GENERATIONS and last.counts.min() > 1 and not paid_less:
        yield (
            f"`{label}` samples every solution {last.counts.min():,} times, good or bad, so its evaluations "
            f"paid for only {counted(len(history) - 1, 'generation')}."
        )
    elif problem.constraint_names and paid_less and 2 * safe < best.feasible.sum():
        yield (
            f"`{label}` showed only {counted(safe, 'design')} to be safe, with up to "
            f"{counted(int(last.counts.max()), 'sample')} each. More designs take more evaluations."
        )
    elif values.name != _DISTANCE:
        return
    elif values[label] > max(1, _STUCK_FACTOR * values.iloc[0]):
        yield (
            f"`{label}` is stuck far out: its values reach {last.means.max():.3g}, while the true "
            f"front ends at {problem.pareto_front().max():.3g}."
        )
    else:
        if 1.5 * np.median(_behind(problem, last)) < np.median(_behind(problem, best)):
            yield f"`{label}` lies nearer to the true front, but covers less of it."
        if (breeding := inside(label)) and breeding.operator.gives_probability:
            yield from _draws(label, breeding)


def _draws(label: str, breeding: Breeding) -> Iterator[str]:
    draws, truly = breeding.verdicts() == 0, dominates(breeding.truth, breeding.maximize)
    judged = breeding.selection.dominates
    missed = int((truly & ~judged & ~judged.T).sum())
    # A trade-off needs a win for each side. If one of them is a draw, it reads as a defeat.
    lost = int((judged & ~truly & ~truly.T).sum())
    if draws.mean() >= _MANY_DRAWS and 2 * missed > truly.sum():
        yield (
            f"At γ = {breeding.threshold:g}, {draws.sum():,} of the {draws.size:,} comparisons "
            f"({draws.mean():.0%}) in the last generation of `{label}` were draws. It missed {missed:,} of "
            f"{counted(int(truly.sum()), 'true win')}"
            + f", and took {counted(lost, 'trade-off')} for defeats" * (lost > 1)
            + "."
            + " Try a lower γ." * (breeding.threshold > 0.5)
        )


def _told_strays(problem: Problem, label: str, history: Sequence[Generation]) -> Iterator[str]:
    lucky, means = strays(problem, history), history[-1].means
    if not (count := int(lucky.any(axis=1).sum())):
        return
    column = lucky.sum(axis=0).argmax()
    row = np.where(lucky[:, column], means[:, column], np.inf).argmin()
    name, true, mean = (
        problem.names(lucky.shape[1])[column],
        problem.pareto_front()[:, column],
        means[row, column],
    )
    at_the_edge = lucky[:, column].sum() == count and true.min() - mean < _FAR_OFF * np.ptp(true)
    where = f" at {name} ≈ {round(true.min(), 3):g}" if at_the_edge else ""
    seen = np.format_float_positional(mean, 2 + 2 * (abs(true.min()) > 1e-9), fractional=False, trim="-")
    yield (
        f"`{label}` keeps {counted(count, 'stray')}{where}. By luck, the samples of its solution {row + 1} "
        f"average {name} = {seen.replace('-', '−')}, lower than anywhere on the true front. "
        "However poor it is otherwise, only a luckier solution can replace it."
    )
