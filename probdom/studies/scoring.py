"""Scoring the finished runs of a study against a reference front for each problem."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.indicators.points import finite_points
from probdom.indicators.registry import INDICATORS
from probdom.problems.problem import Problem
from probdom.problems.reference import noise_free_igd_plus, reference_front, yardstick
from probdom.studies.plan import Outcome, Plan, RunKey
from probdom.text import counted, listing
from probdom.workers import LocalWorkers, Workers

# True values are known for the last front only, because a study keeps no earlier front's variables.
_CURVES = (*(name for name in INDICATORS if name != "noise_free_igd_plus"), "evaluations")
# While a study is running, its curves are computed at this many generations, so that the page stays quick.
_PREVIEW_GENERATIONS = 21


class Scoring:
    """The finished runs of a plan. Their scores are computed on first use, and then kept."""

    def __init__(self, plan: Plan, outcomes: Mapping[RunKey, Outcome]) -> None:
        self.plan, self.outcomes = plan, outcomes
        self._references: dict[str, Floats] = {}
        self._curves: dict[RunKey, pd.DataFrame] = {}
        self._finals: dict[str, list[dict[str, Any]]] = {}

    def reuse(self, earlier: "Scoring") -> None:
        """Take over the final scores of each problem that has gained no run since ``earlier``."""
        # The list is a copy, because another thread may still add to the earlier scores.
        known = list(earlier._finals.items())
        self._finals = {name: rows for name, rows in known if len(rows) == len(self.runs_of(name))}

    def warnings(self) -> list[str]:
        """A sentence for each problem on which runs ended with no feasible solution."""
        empty = Counter((key.problem, key.operator) for key, run in self.outcomes.items() if not len(run.x))
        return [
            f"On {name}, no solution passed the final check of the constraints in "
            + listing([f"{counted(n, 'run')} of {label}" for (p, label), n in empty.items() if p == name])
            + ". Such a run gets the worst scores."
            for name in dict.fromkeys(name for name, _ in empty)
        ]

    def has_front(self, problem: str) -> bool:
        """Whether any run ended with a feasible, finite solution. Without one, a chart has no scale."""
        return any(len(finite_points(run.front(-1))) for run in self.runs_of(problem).values())

    def runs_of(self, problem: str) -> dict[RunKey, Outcome]:
        """One problem's finished runs."""
        return {key: outcome for key, outcome in self.outcomes.items() if key.problem == problem}

    def reference(self, name: str) -> Floats:
        """What a problem's runs are measured against."""
        if name not in self._references:
            fronts = [run.front(-1) for run in self.runs_of(name).values()]
            self._references[name] = reference_front(self.plan.problems[name], fronts, self.plan.reference)
        return self._references[name]

    def median_runs(self, problem: str) -> dict[str, RunKey]:
        """Each operator's run with the median final ε. Of two in the middle, it is the better one."""
        runs = pd.DataFrame(self.final_rows(problem)).groupby("operator", sort=False)
        seeds = {
            label: own.sort_values("epsilon", kind="stable").seed.iloc[(len(own) - 1) // 2]
            for label, own in runs
        }
        return {label: RunKey(problem, label, int(seed)) for label, seed in seeds.items()}

    def curves_of(self, name: str) -> pd.DataFrame:
        """One problem's curves. Until `measure` has finished, they hold only some generations."""
        problem, reference = self.plan.problems[name], self.reference(name)
        return _stacked(
            {
                key: self._curves[key]
                if key in self._curves
                else _curve(problem, reference, outcome, _PREVIEW_GENERATIONS)
                for key, outcome in self.runs_of(name).items()
            }
        )

    def all_curves(self) -> pd.DataFrame:
        """The curves of all runs, at every generation."""
        for _ in self.measure(LocalWorkers(1)):
            pass
        return _stacked({key: self._curves[key] for key in self.outcomes})

    def measure(self, workers: Workers) -> Iterator[RunKey]:
        """Compute the curves, yielding each run when it is done. Call it after all runs have ended."""
        calls = {
            key: (self.plan.problems[key.problem], self.reference(key.problem), outcome)
            for key, outcome in self.outcomes.items()
            if key not in self._curves
        }
        for key, curve in workers.map_unordered(_curve, calls):
            if not isinstance(curve, str):
                self._curves[key] = curve
            yield key

    def final_rows(self, name: str) -> list[dict[str, Any]]:
        """The rows of `Study.finals` for one problem."""
        if name not in self._finals:
            problem = self.plan.problems[name]
            measure = yardstick(problem, self.reference(name)).measure
            self._finals[name] = [
                {
                    **key._asdict(),
                    **measure(outcome.front(-1)),
                    "noise_free_igd_plus": _noise_free(problem, outcome),
                    "diagonal": outcome.diagonals[-1],
                    "seconds": outcome.seconds,
                    "evaluations": outcome.evaluations[-1],
                    "feasible": len(outcome.x) > 0,
                }
                for key, outcome in self.runs_of(name).items()
            ]
        return self._finals[name]


def _curve(problem: Problem, points: Floats, outcome: Outcome, most: int | None = None) -> pd.DataFrame:
    reference, count = yardstick(problem, points), len(outcome.sizes)
    generations = np.unique(np.linspace(0, count - 1, most or count).round().astype(int)).tolist()
    scores = pd.DataFrame([reference.measure(outcome.front(g)) for g in generations])
    spent, diagonals = outcome.evaluations[generations], outcome.diagonals[generations]
    return scores.assign(generation=generations, diagonal=diagonals, evaluations=spent)


def _noise_free(problem: Problem, outcome: Outcome) -> float:
    return np.inf if problem.knows_front and not len(outcome.x) else noise_free_igd_plus(problem, outcome.x)


def _stacked(curves: Mapping[RunKey, pd.DataFrame]) -> pd.DataFrame:
    columns = [*RunKey._fields, "generation", *_CURVES]
    parts = [curve.assign(**key._asdict()) for key, curve in curves.items()]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
