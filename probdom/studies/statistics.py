"""Is one operator really better than another, given a few runs of each?"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.indicators.registry import INDICATORS
from probdom.interval import holm, prob_interval
from probdom.probability import prob_greater
from probdom.studies.rank_test import rank_test

SIGNIFICANCE = 0.05
NO_DIFFERENCE = "no clear difference"
_COLUMNS = ["problem", "operator", "baseline", "indicator", "prob_better", "low", "high", "p_value"]


def against_baseline(finals: pd.DataFrame, baseline: str, indicator: str) -> pd.DataFrame:
    """For each problem and operator: the probability that its run is better than the baseline's.

    ``p_value`` is the two-sided Mann–Whitney test's, and ``p_holm`` the same after Holm's correction
    for all rows of the table.
    """
    sign = 1 if INDICATORS[indicator].larger_is_better else -1
    rows = []
    for problem, runs in finals.dropna(subset=indicator).groupby("problem", sort=False):
        scores = {
            label: sign * own[indicator].to_numpy() for label, own in runs.groupby("operator", sort=False)
        }
        if (theirs := scores.pop(baseline, None)) is not None:
            rows += [
                (
                    problem,
                    label,
                    baseline,
                    indicator,
                    prob_greater(ours, theirs),
                    *prob_interval(ours, theirs),
                    rank_test(ours, theirs),
                )
                for label, ours in scores.items()
            ]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    table["p_holm"] = holm(table.p_value.to_numpy(float))
    direction = np.where(table.prob_better > 0.5, "better", "worse")
    return table.assign(finding=np.where(table.p_holm < SIGNIFICANCE, direction, NO_DIFFERENCE))


def quartiles(table: pd.DataFrame, by: list[str], column: str) -> pd.DataFrame:
    """The lower quartile, the median and the upper quartile of a column, as q1, median and q3."""
    # Interpolating toward infinity gives NaN, so the largest float stands in for it.
    huge = np.finfo(float).max / 4
    groups = table.assign(**{column: table[column].clip(upper=huge)}).groupby(by, sort=False)[column]
    found = pd.DataFrame(
        {"q1": groups.quantile(0.25), "median": groups.median(), "q3": groups.quantile(0.75)}
    )
    return found.mask(found > huge / 8, np.inf)


class Overtaking(NamedTuple):
    """From ``moment`` on, ``first`` stays at or below the ``level`` that ``second`` has at its ``end``."""

    first: str
    second: str
    moment: int
    end: int
    level: float
    #: Whether both curves end at the same level.
    tied: bool


def overtaking(curves: Mapping[str, pd.Series]) -> Overtaking:
    """Of two curves on which smaller is better, when the curve that ends lower passes the other's end."""
    (first, better), (second, worse) = sorted(curves.items(), key=lambda item: item[1].iloc[-1])
    level = float(worse.iloc[-1])
    stays_ahead = better.iloc[::-1].cummax().iloc[::-1] <= level
    moment, end = int(stays_ahead.idxmax()), int(worse.index[-1])
    return Overtaking(first, second, moment, end, level, bool(better.iloc[-1] == level))
