"""One setting varied over several studies."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from probdom.indicators.reference import Reference, union_front
from probdom.problems.benchmark import Benchmark
from probdom.studies.statistics import quartiles
from probdom.studies.study import Study


def sweep_table(studies: Mapping[float, Study], name: str) -> pd.DataFrame:
    """For one problem: operator, value, and the quartiles of the final IGD+.

    All values share one yardstick. For a built-in problem it is the noise-free IGD+, since fewer
    samples or more noise would otherwise look like a gain. For another, it is the union of all fronts.
    """
    runs = {value: study.runs_of(name) for value, study in studies.items() if name in study.problems}
    problem = next(iter(studies.values())).plan.problems[name]
    if isinstance(problem, Benchmark):
        finals = [studies[value].finals.assign(value=value) for value in runs]
        table = pd.concat(finals).rename(columns={"noise_free_igd_plus": "quality"})
        table = table[table.problem == name]
    else:
        fronts = [
            (key.operator, value, run.front(-1)) for value, own in runs.items() for key, run in own.items()
        ]
        maximize = problem.directions(fronts[0][2].shape[1])
        union = union_front([front for *_, front in fronts], maximize)
        rows = [
            (*place, Reference(union, maximize).igd_plus(front) if len(union) else np.inf)
            for *place, front in fronts
        ]
        table = pd.DataFrame(rows, columns=["operator", "value", "quality"])
    return quartiles(
        table.sort_values("value", kind="stable"), ["operator", "value"], "quality"
    ).reset_index()
