"""One setting varied over several studies."""

from collections.abc import Mapping

import pandas as pd

from probdom.problems.reference import reference_front, yardstick
from probdom.studies.statistics import quartiles
from probdom.studies.study import Study


def sweep_table(studies: Mapping[float, Study], name: str) -> pd.DataFrame:
    """For one problem: operator, value, and the quartiles of the final IGD+.

    All values share one yardstick. For a built-in problem it is the noise-free IGD+, since fewer
    samples or more noise would otherwise look like a gain. For another, it is the union of all fronts.
    """
    runs = {value: study.runs_of(name) for value, study in studies.items() if name in study.problems}
    problem = next(iter(studies.values())).plan.problems[name]
    if problem.knows_front:
        finals = [studies[value].finals.assign(value=value) for value in runs]
        table = pd.concat(finals).rename(columns={"noise_free_igd_plus": "quality"})
        table = table[table.problem == name]
    else:
        fronts = [
            (key.operator, value, run.front(-1)) for value, own in runs.items() for key, run in own.items()
        ]
        union = yardstick(problem, reference_front(problem, [front for *_, front in fronts]))
        rows = [(*place, union.igd_plus(front)) for *place, front in fronts]
        table = pd.DataFrame(rows, columns=["operator", "value", "quality"])
    ordered = table.sort_values("value", kind="stable")
    return quartiles(ordered, ["operator", "value"], "quality").reset_index()
