"""A study's results."""

from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from probdom.arrays import Floats
from probdom.checks import as_choice
from probdom.indicators.points import finite_points
from probdom.indicators.registry import INDICATORS
from probdom.operators.base import Operator
from probdom.problems.problem import Problem
from probdom.problems.reference import noise_free_igd_plus, reference_front, yardstick
from probdom.studies.plan import Failure, Outcome, Plan, RunKey
from probdom.studies.statistics import against_baseline, quartiles
from probdom.text import counted, listing
from probdom.workers import Cores, Workers

# True values are known for the last front only, because a study keeps no earlier front's variables.
_CURVES = (*(name for name in INDICATORS if name != "noise_free_igd_plus"), "evaluations")


class Study:
    """The finished runs of a study.

    `curves`, `finals`, `summary` and `failures` are tables; `compare` sets operators against a baseline.
    """

    def __init__(self, plan: Plan, results: Mapping[RunKey, Outcome | Failure]) -> None:
        self.plan = plan
        ordered = [(key, results[key]) for key in plan.runs() if key in results]
        self.outcomes = {key: result for key, result in ordered if isinstance(result, Outcome)}
        self.errors = {key: result for key, result in ordered if isinstance(result, Failure)}
        self._references: dict[str, Floats] = {}
        self._curves: dict[RunKey, pd.DataFrame] = {}
        self._finals: dict[str, list[dict[str, Any]]] = {}
        self._comparisons: dict[tuple[str, str], pd.DataFrame] = {}

    @cached_property
    def curves(self) -> pd.DataFrame:
        """One row for each run and generation: problem, operator, seed, `Run.indicators`, evaluations."""
        for _ in self.measure(Cores(1)):
            pass
        return _stacked({key: self._curves[key] for key in self.outcomes})

    @cached_property
    def finals(self) -> pd.DataFrame:
        """One row for each run: its last indicators, noise-free IGD+, seconds and evaluations.

        ``feasible`` says whether any design passed the check of the constraints.
        """
        rows = [row for name in self.problems for row in self._final_rows(name)]
        types = dict.fromkeys([*INDICATORS, "seconds"], float) | {"evaluations": int, "feasible": bool}
        return pd.DataFrame(rows, columns=[*RunKey._fields, *types]).astype(types)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row for each problem and operator: each final indicator's median, ``_q1`` and ``_q3``.

        Also ``runs`` and ``feasible_runs``, the median ``seconds`` and ``evaluations``, and the
        ``diagonal_mean`` that the paper reports, in its 95% interval ``diagonal_low`` to ``diagonal_high``.
        """
        by = ["problem", "operator"]
        groups = self.finals.groupby(by, sort=False)
        parts = [
            quartiles(self.finals, by, name)[["median", "q1", "q3"]].set_axis(
                [name, f"{name}_q1", f"{name}_q3"], axis=1
            )
            for name in INDICATORS
        ]
        ends = groups.diagonal.agg(
            diagonal_low=lambda own: _mean_interval(own)[0], diagonal_high=lambda own: _mean_interval(own)[1]
        )
        extras = groups.agg(
            diagonal_mean=("diagonal", "mean"),
            seconds=("seconds", "median"),
            evaluations=("evaluations", "median"),
            feasible_runs=("feasible", "sum"),
        )
        return pd.concat([groups.size().rename("runs"), *parts, extras, ends], axis=1).reset_index()

    @property
    def failures(self) -> pd.DataFrame:
        """One row for each run that failed: problem, operator, seed, error, generation, and the design x."""
        rows = [(*key, *failure) for key, failure in self.errors.items()]
        return pd.DataFrame(rows, columns=[*RunKey._fields, *Failure._fields]).astype({"generation": "Int64"})

    def compare(self, baseline: str | Operator | None = None, *, indicator: str = "epsilon") -> pd.DataFrame:
        """Each operator against ``baseline``, by default ``mean`` or else the last, on each problem.

        ``prob_better`` is the probability that its run ends better, between ``low`` and ``high``.
        ``finding`` rests on ``p_holm``, a rank test corrected for the number of rows.
        """
        test = self.plan.baseline(baseline), as_choice(indicator, "indicator", INDICATORS)
        if test not in self._comparisons:
            self._comparisons[test] = against_baseline(self.finals, *test)
        return self._comparisons[test].copy()

    def __repr__(self) -> str:
        return f"<Study: {len(self.outcomes)} of {len(self.plan.runs())} runs>"

    # What follows serves the figures and the report, and is not public.

    @property
    def problems(self) -> list[str]:
        """The problems that have a finished run."""
        return list(dict.fromkeys(key.problem for key in self.outcomes))

    def grown(self, results: Mapping[RunKey, Outcome | Failure]) -> "Study":
        """The study with more runs. A problem that gained none is not scored again."""
        study = Study(self.plan, results)
        known = list(self._finals.items())
        study._finals = {name: rows for name, rows in known if len(rows) == len(study.runs_of(name))}
        return study

    @property
    def whole(self) -> bool:
        """Whether every run has ended."""
        return len(self.outcomes) + len(self.errors) == len(self.plan.runs())

    def doubts(self) -> list[str]:
        """A sentence for each problem on which runs ended with no feasible design."""
        empty = Counter((key.problem, key.operator) for key, run in self.outcomes.items() if not len(run.x))
        return [
            f"On {name}, no design passed the fresh check of the constraints in "
            + listing([f"{counted(n, 'run')} of {label}" for (p, label), n in empty.items() if p == name])
            + ". Such a run gets the worst scores."
            for name in dict.fromkeys(name for name, _ in empty)
        ]

    def reached_a_front(self, problem: str) -> bool:
        """Whether any run ended with a solution that is feasible and finite, so that there is a scale."""
        return any(len(finite_points(run.front(-1))) for run in self.runs_of(problem).values())

    def runs_of(self, problem: str) -> dict[RunKey, Outcome]:
        return {key: outcome for key, outcome in self.outcomes.items() if key.problem == problem}

    def reference(self, name: str) -> Floats:
        """What a problem's runs are measured against."""
        if name not in self._references:
            fronts = [run.front(-1) for run in self.runs_of(name).values()]
            self._references[name] = reference_front(self.plan.problems[name], fronts, self.plan.reference)
        return self._references[name]

    def median_runs(self, problem: str) -> dict[str, RunKey]:
        """Each operator's run with the median final ε; the better of the middle two."""
        runs = self.finals[self.finals.problem == problem].groupby("operator", sort=False)
        seeds = {
            label: own.sort_values("epsilon", kind="stable").seed.iloc[(len(own) - 1) // 2]
            for label, own in runs
        }
        return {label: RunKey(problem, label, int(seed)) for label, seed in seeds.items()}

    def curves_of(self, name: str) -> pd.DataFrame:
        """One problem's curves; at twenty generations only, until `measure` has made them whole."""
        problem, reference = self.plan.problems[name], self.reference(name)
        return _stacked(
            {
                key: self._curves[key] if key in self._curves else _curve(problem, reference, outcome, 21)
                for key, outcome in self.runs_of(name).items()
            }
        )

    def measure(self, workers: Workers) -> Iterator[RunKey]:
        """Compute the curves, yielding each run when it is done. They need every run's final front."""
        calls = {
            key: (self.plan.problems[key.problem], self.reference(key.problem), outcome)
            for key, outcome in self.outcomes.items()
            if key not in self._curves
        }
        for key, curve in workers.spread(_curve, calls):
            if not isinstance(curve, str):
                self._curves[key] = curve
            yield key

    def _final_rows(self, name: str) -> list[dict[str, Any]]:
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


def _mean_interval(diagonals: pd.Series) -> tuple[float, float]:
    """Student's 95% interval for their mean, which cannot be negative."""
    if len(diagonals) < 2 or np.isinf(diagonals).any():
        return np.nan, np.nan
    reach = stats.t.ppf(0.975, len(diagonals) - 1) * diagonals.sem()
    return max(diagonals.mean() - reach, 0), diagonals.mean() + reach


def _stacked(curves: Mapping[RunKey, pd.DataFrame]) -> pd.DataFrame:
    columns = [*RunKey._fields, "generation", *_CURVES]
    parts = [curve.assign(**key._asdict()) for key, curve in curves.items()]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
