"""One setting varied over several studies."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import pandas as pd

from probdom.problems.reference import reference_front, yardstick
from probdom.studies.plan import Plan
from probdom.studies.spec import Sweep
from probdom.studies.statistics import quartiles
from probdom.studies.study import Study


class SweepResults(NamedTuple):
    """The study for each value of a sweep."""

    sweep: Sweep
    studies: Mapping[float, Study]

    @property
    def plan(self) -> Plan:
        """The plan of the first value. The other plans differ from it only in the swept setting."""
        return next(iter(self.studies.values())).plan

    @property
    def complete(self) -> bool:
        """Whether every run of every value has ended."""
        ended = [study for study in self.studies.values() if study.complete]
        return len(ended) == len(self.sweep.values)

    @property
    def problems(self) -> list[str]:
        """The problems that have a finished run."""
        return list(dict.fromkeys(name for study in self.studies.values() for name in study.problems))

    def stacked(self, table: Callable[[Study], pd.DataFrame], heading: str | None = None) -> pd.DataFrame:
        """The tables of all studies, one below the other, with the swept value in the last column."""
        column = heading or self.sweep.field
        parts = [table(study).assign(**{column: value}) for value, study in self.studies.items()]
        # An empty table has no meaningful column types, and pandas 2 warns if it is joined to the others.
        return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)

    def indicator(self, name: str) -> str:
        """The indicator that compares a problem's runs across all values of the sweep.

        It is the noise-free IGD+, because sample means make fewer samples or more noise look like a gain.
        If the true front is unknown, it is the IGD+ against the union of all fronts of the sweep.
        """
        known = all(study.plan.problems[name].knows_front for study in self.studies.values())
        return "noise_free_igd_plus" if known else "igd_plus"

    def finals(self, name: str) -> pd.DataFrame:
        """`Study.finals` of one problem, with ``value``, and with its `indicator` on one scale."""
        table = self.stacked(lambda study: study.finals[study.finals.problem == name], "value")
        if self.indicator(name) == "igd_plus":
            fronts = [
                run.front(-1)
                for study in self.studies.values()
                for run in study.scoring.runs_of(name).values()
            ]
            problem = self.plan.problems[name]
            union = yardstick(problem, reference_front(problem, fronts, "union"))
            table["igd_plus"] = [union.igd_plus(front) for front in fronts]
        return table.sort_values("value", kind="stable")

    def table(self, name: str) -> pd.DataFrame:
        """For one problem: operator, value, and the quartiles of its `indicator`."""
        return quartiles(self.finals(name), ["operator", "value"], self.indicator(name)).reset_index()
