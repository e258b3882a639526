"""The table of final scores, and the table of all fronts that is offered as CSV."""

from typing import Any

import numpy as np
import pandas as pd

from probdom.app.run.scores import Scores
from probdom.app.run.words import contender, contenders
from probdom.app.shared.glossary import term
from probdom.app.shared.markup import Table
from probdom.app.shared.tables import number
from probdom.optimizers.convergence import Histories
from probdom.problems.problem import Problem

#: For each column of `Scores.final` that is shown: its heading, and the format of its numbers.
COLUMNS = {
    "best": ("Best value", "#.4g"),
    "noise_free_igd_plus": (term("Noise-free IGD+"), ".4f"),
    "distance": (term("typical distance", "Typical distance"), ".4f"),
    "coverage": (term("coverage", "Coverage"), ".0%"),
    "hypervolume": (term("Hypervolume"), ".3f"),
    "epsilon": (term("ε"), ".3f"),
    "dci": (term("DCI"), ".2f"),
    "igd_plus": (term("IGD+"), ".4f"),
    "diagonal": (term("Diagonal"), "#.3g"),
    "feasible": (term("safe", "Safe solutions"), "d"),
    "evaluations": (term("evaluation", "Evaluations"), ","),
    "seconds": ("Seconds", ".2f"),
}


def score_table(problem: Problem, scores: Scores, reference: str) -> Table:
    """One row for each contender. The score that decides the race comes first."""
    hidden = set() if problem.constraint_names else {"feasible"}
    if "best" in scores.final:
        hidden |= {"hypervolume", "epsilon", "dci", "igd_plus", "diagonal"}
    if len(scores.final) == 1 and not (problem.knows_front and reference == "true"):
        # The only front is its own reference, and so would be perfect by these.
        hidden |= {"epsilon", "dci", "igd_plus"}
    shown = [column for column in COLUMNS if column in scores.final and column not in hidden]
    rows = [
        [contender(row["operator"]), *(number(row[column], COLUMNS[column][1]) for column in shown)]
        for row in scores.final.to_dict("records")
    ]
    return Table(["Contender", *(COLUMNS[column][0] for column in shown)], rows, rich=True)


def score_table_caption(problem: Problem, scores: Scores, reference: str) -> str:
    """How to read `score_table`, in Markdown."""
    if "best" in scores.final:
        return ""
    against = "the true front" if problem.knows_front and reference == "true" else "the best final solutions"
    caption = f"The reference front is {against}. Larger is better only for coverage, hypervolume and DCI."
    if far := [label for label, dci in scores.curves.groupby("operator").dci.max().items() if dci == 0]:
        return f"{caption} DCI stays 0 for {contenders(far)}, because no solution came near the reference."
    return caption


def fronts_table(problem: Problem, histories: Histories) -> pd.DataFrame:
    """One row for each solution of each front."""
    fronts = [(label, front) for label, history in histories.items() for front in history]
    sizes = [len(front.x) for _, front in fronts]

    def joined(field: str) -> Any:
        return np.concatenate([getattr(front, field) for _, front in fronts])

    columns: list[tuple[Any, Any]] = [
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
