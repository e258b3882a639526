"""Several contenders on one problem: how each of their fronts scores."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.indicators.reference import Reference
from probdom.optimizers.record import Generation
from probdom.problems.problem import Problem
from probdom.problems.reference import reference_front, yardstick

Histories = Mapping[str, Sequence[Generation]]

# With more objectives than this, hypervolume is too slow for every generation.
_QUICK_OBJECTIVES = 4
_SLOW_HYPERVOLUMES = 8


class Scores(NamedTuple):
    """``curves`` has a row for each contender and step, and ``final`` one for each contender.

    ``measures`` are the columns worth drawing; the first decides the race. Only feasible solutions count.
    """

    reference: Floats
    measures: tuple[str, ...]
    curves: pd.DataFrame
    final: pd.DataFrame


def reference_of(problem: Problem, histories: Histories, kind: str) -> Floats:
    """The true front, or the union of the last fronts: of their feasible solutions, if there are any."""
    finals = [history[-1] for history in histories.values()]
    some = any(front.feasible.any() for front in finals)
    return reference_front(problem, [front.means[front.feasible | (not some)] for front in finals], kind)


def score(problem: Problem, histories: Histories, reference: str = "true", kind: str = "additive") -> Scores:
    """Measure every front against the ``true`` front or the ``union``, with an ε of this ``kind``."""
    points = reference_of(problem, histories, reference)
    against = yardstick(problem, points)
    lead = "best" if points.shape[1] == 1 else "noise_free_igd_plus" if problem.knows_front else "hypervolume"
    curves, final = [], []
    for label, history in histories.items():
        rows: list[dict[str, Any]] = []
        for front, value in zip(history, _LEADS[lead](problem, history, against), strict=True):
            epsilon, dci = against.convergence(front.means[front.feasible], kind)
            place = {"operator": label, "generation": front.generation, "epsilon": epsilon, "dci": dci}
            rows.append({**place, "evaluations": front.evaluations, lead: value})
        last = history[-1]
        more = {"diagonal": last.diagonal, "seconds": last.seconds, "feasible": int(last.feasible.sum())}
        final.append(against.measure(last.means[last.feasible], kind) | rows[-1] | more)
        curves += rows
    measures = (lead,) if lead == "best" else (lead, "epsilon", "dci")
    return Scores(points, measures, pd.DataFrame(curves), pd.DataFrame(final))


def by_generation(histories: Histories) -> bool:
    """Whether generations are a fair clock: all cost the same, and sample every solution equally."""
    # The last front may come from a check on fresh samples.
    regular = [history[:-1] or history for history in histories.values()]
    costs = {cost for fronts in regular for cost in np.diff([front.evaluations for front in fronts]).tolist()}
    counts = np.concatenate([front.counts for fronts in regular for front in fronts])
    return len(costs) <= 1 and len({fronts[0].evaluations for fronts in regular}) == 1 and not np.ptp(counts)


def _true_values(problem: Problem, history: Sequence[Generation]) -> list[Floats]:
    """Each front with the noise off, without the solutions that do not truly reach the reliability."""
    x = np.concatenate([front.x for front in history])
    ends = np.cumsum([len(front.x) for front in history])[:-1]
    safe = (problem.chance_to_hold(x) >= problem.reliability - 1e-9).all(axis=1)
    parts = zip(np.split(problem.nominal(x), ends), np.split(safe, ends), strict=True)
    return [values[counted] for values, counted in parts]


def _distances(problem: Problem, history: Sequence[Generation], _: Reference) -> Iterator[float]:
    return map(yardstick(problem, problem.pareto_front()).igd_plus, _true_values(problem, history))


def _hypervolumes(problem: Problem, history: Sequence[Generation], against: Reference) -> Iterator[float]:
    quick = against.points.shape[1] <= _QUICK_OBJECTIVES
    every = 1 if quick else -(-len(history) // _SLOW_HYPERVOLUMES)
    for place, front in enumerate(history, 1 - len(history)):
        yield np.nan if place % every else against.measure(front.means[front.feasible])["hypervolume"]


def _best_values(problem: Problem, history: Sequence[Generation], _: Reference) -> Iterator[float]:
    sign = -1 if problem.directions(1)[0] else 1
    observed = [front.means[front.feasible] for front in history]
    for values in _true_values(problem, history) if problem.knows_front else observed:
        yield sign * (sign * values).min(initial=np.inf)


_LEADS = {"noise_free_igd_plus": _distances, "hypervolume": _hypervolumes, "best": _best_values}


def fronts_table(problem: Problem, histories: Histories) -> pd.DataFrame:
    """One row for each solution of each step's front."""
    fronts = [(label, front) for label, history in histories.items() for front in history]
    sizes = [len(front.x) for _, front in fronts]

    def joined(field: str) -> Any:
        return np.concatenate([getattr(front, field) for _, front in fronts])

    columns = [
        ("operator", np.repeat([label for label, _ in fronts], sizes)),
        ("generation", np.repeat([front.generation for _, front in fronts], sizes)),
    ]
    parts = {"mean": joined("means"), "min": joined("low"), "max": joined("high")}
    if problem.knows_front:
        parts["noise-free"] = problem.nominal(joined("x"))
    for part, values in parts.items():
        columns += zip((f"{name} {part}" for name in problem.names(values.shape[1])), values.T, strict=True)
    columns += [*problem.space.frame(joined("x")).items(), ("samples", joined("counts"))]
    if problem.constraint_names:
        held = (f"{name} reliability" for name in problem.constraint_names)
        columns += [*zip(held, joined("reliability").T, strict=True), ("feasible", joined("feasible"))]
    return pd.concat([pd.Series(values, name=name) for name, values in columns], axis=1)
