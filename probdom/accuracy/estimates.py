"""What every operator makes of one pair."""

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.distributions.known import Distribution
from probdom.operators.base import Operator
from probdom.probability import NotDefined, preference, prob_greater


def draw_pair(a: Distribution, b: Distribution, n: int, seed: int) -> tuple[Floats, Floats]:
    """``n`` samples of each."""
    rng = np.random.default_rng(seed)
    return a.sample(n, rng), b.sample(n, rng)


def estimates(
    a: Distribution | Floats,
    b: Distribution | Floats,
    operators: list[Operator],
    exact: float,
    threshold: float,
    maximize: bool,
    n_quantiles: int,
) -> pd.DataFrame:
    """One row for each operator: estimate, error, verdict, and a note where any of them is missing."""
    rows = []
    for operator in operators:
        estimate, verdict, note = np.nan, np.nan, "Gives a verdict only."
        try:
            verdict = preference(
                a, b, operator=operator, threshold=threshold, maximize=maximize, n_quantiles=n_quantiles
            )
            if operator.gives_probability:
                estimate, note = prob_greater(a, b, operator=operator, n_quantiles=n_quantiles), ""
        except NotDefined as error:
            note = f"Not defined for {error.argument.upper()}: {error.reason}."
        rows.append((operator.label, estimate, abs(estimate - exact), verdict, note))
    return pd.DataFrame(rows, columns=["operator", "estimate", "error", "verdict", "note"])
