"""The result of a race in words, and the reasons for its surprises.

The sentences are Markdown whose only markup is a contender's label as code.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.experiments.breeding import Breeding, dominates
from probdom.experiments.race import Histories, Scores, by_generation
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
        behind = (values - values.iloc[0]).abs() > _ALIKE[lead] * values.abs().min()
        sentences.append(_RESULTS[lead](problem, values, list(values.index[~behind])))
        for label in values.index[behind]:
            surprises += _why_lost(problem, label, histories, values, inside)
    if not scored.all():
        lacking = "design that is safe enough" if problem.constraint_names else "finite solution"
        sentences.append(f"{_named(ranked.index[~scored])} ended with no {lacking}.")
    if lead == _DISTANCE:
        for label in values.index:
            surprises += _strays(problem, label, histories[label][-1])
    return Finding(" ".join(sentences), _cost(ranked), tuple(surprises))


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
    return f"{found} The exact answer is {exact:.4g}, missed by {abs(values.iloc[0] / exact - 1):.1%}."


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
    history = histories[label]
    if len(history) <= _FEW_GENERATIONS and by_generation({label: history}) and not by_generation(histories):
        yield (
            f"`{label}` samples every solution equally often, good or bad, so its evaluations paid for only "
            f"{counted(len(history) - 1, 'generation')}."
        )
    elif values.name != _DISTANCE:
        return
    elif values[label] > max(1, _STUCK_FACTOR * values.iloc[0]):
        yield (
            f"`{label}` is stuck far out: its values reach {history[-1].means.max():.3g}, while the true "
            f"front ends at {problem.pareto_front().max():.3g}."
        )
    elif (breeding := inside(label)) and breeding.operator.gives_probability:
        yield from _draws(label, breeding)


def _draws(label: str, breeding: Breeding) -> Iterator[str]:
    draws, truly = breeding.verdicts() == 0, dominates(breeding.truth, breeding.maximize)
    judged = breeding.selection.dominates
    undecided = int((truly & ~judged & ~judged.T).sum())
    if draws.mean() >= _MANY_DRAWS and 2 * undecided > truly.sum():
        yield (
            f"At γ = {breeding.threshold:g}, {draws.sum():,} of the {draws.size:,} comparisons in the last "
            f"generation of `{label}` ({draws.mean():.0%}) ended in a draw. Of {truly.sum():,} pairs in "
            f"which one solution is truly better, {undecided:,} stayed undecided, so worse ones live on."
            + " Try a lower γ."
            * (breeding.threshold > 0.5)
        )


def _strays(problem: Problem, label: str, front: Generation) -> Iterator[str]:
    """Solutions far behind the true front, kept by an observed value that none on it has."""
    against, truth = yardstick(problem, problem.pareto_front()), problem.nominal(front.x)
    observed, true = against.map(front.means), against.map(truth)
    behind = np.linalg.norm(np.maximum(true[:, None] - against.points, 0), axis=-1).min(axis=1)
    # The true front starts at 1 on this scale.
    lucky = (behind > np.clip(5 * np.median(behind), 0.1, 1))[:, None] & (observed < np.minimum(true, 1))
    if lucky.any():
        column = lucky.sum(axis=0).argmax()
        row = np.where(lucky[:, column], observed[:, column], np.inf).argmin()
        name, limit = problem.names(truth.shape[1])[column], problem.pareto_front()[:, column].min()
        strays = counted(int(lucky[:, column].sum()), "stray")
        seen = np.format_float_positional(
            front.means[row, column], 2 + 2 * (abs(limit) > 1e-9), fractional=False
        )
        yield (
            f"`{label}` keeps {strays} at {name} ≈ {round(limit, 3):g}: "
            f"by luck, solution {row + 1} averaged {seen}, below the whole true front, so only a luckier one "
            "can dominate it."
        )
