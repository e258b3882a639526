"""Ranges first, then means, then spreads."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from probdom.arrays import Floats, Ints, quantile_index
from probdom.checks import as_number
from probdom.distributions.known import Distribution
from probdom.operators.base import Setting, Sketch, SortingOperator, VerdictOperator
from probdom.operators.moments import center_gap, origin_and_mean

# Indices into a summary, which is (min, mean - min, max, width of the central 95%).
_LOW, _HIGH, _WIDTH = 0, 2, 3
# A difference that equals its limit up to rounding is not above it.
_ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class ThreeStage(SortingOperator, VerdictOperator):
    """Compare ranges first, then means, and then spreads.

    Parameters
    ----------
    mean_threshold : float, default 0.1
        The difference of means that decides, as a share of the range of both values together.
    spread_threshold : float, default 0.3
        The difference of widths that decides, as a share of the wider interval.

    Raises
    ------
    ValueError
        If a threshold is negative or not finite.

    Notes
    -----
    The first stage that separates the two values decides [1]_. If none does, they draw.

    1. If the ranges of the samples do not overlap, the better range wins.
    2. If the means differ by more than `mean_threshold`, the better mean wins.
    3. If the central 95% intervals differ in width by more than `spread_threshold`, the narrower one wins,
       whether the objective is minimized or maximized.

    Measuring both thresholds as shares is probdom's own choice. The operator gives a verdict but no
    probability, so it ignores γ. It is not defined for a known distribution.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import preference
    >>> preference([4, 5, 6], [0, 5, 10], operator=ThreeStage())  # Equal means, but A is narrower.
    1
    """

    mean_threshold: float = 0.1
    spread_threshold: float = 0.3

    name = "three-stage"
    description = "Separate ranges decide; else clearly different means; else the clearly narrower spread."
    compare_order = "O(1)"
    settings = (
        Setting(
            "mean_threshold", "Mean threshold", 0.0, 1.0, "As a share of the two values' combined range."
        ),
        Setting("spread_threshold", "Spread threshold", 0.0, 1.0, "As a share of the wider 95% interval."),
    )

    def __post_init__(self) -> None:
        for setting in self.settings:
            object.__setattr__(self, setting.name, as_number(getattr(self, setting.name), setting.name, 0))

    def prepare_sorted(self, ordered: Floats) -> Floats:
        n = ordered.shape[-1]
        width = ordered[..., quantile_index(0.975, n)] - ordered[..., quantile_index(0.025, n)]
        return np.concatenate([origin_and_mean(ordered), ordered[..., -1:], width[..., None]], axis=-1)

    def verdict(self, a: Floats, b: Floats, threshold: float, maximize: bool) -> Ints:
        apart = (a[..., _LOW] > b[..., _HIGH]) | (b[..., _LOW] > a[..., _HIGH])
        gap = center_gap(a, b) if maximize else center_gap(b, a)
        combined = np.maximum(a[..., _HIGH], b[..., _HIGH]) - np.minimum(a[..., _LOW], b[..., _LOW])
        by_value = apart | (np.abs(gap) > self.mean_threshold * _ROUNDING * combined)
        narrower = b[..., _WIDTH] - a[..., _WIDTH]
        wider = np.maximum(a[..., _WIDTH], b[..., _WIDTH])
        by_spread = np.abs(narrower) > self.spread_threshold * _ROUNDING * wider
        return np.asarray(np.sign(np.where(by_value, gap, narrower * by_spread)), dtype=np.int8)

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        return "goes by ranges, means and spreads, and never asks how often A wins"

    def sketch(self, summary: Floats) -> Sketch:
        marks = np.array([summary[_LOW], summary[_LOW] + summary[1], summary[_HIGH]])
        return Sketch("marks", marks, np.array([0.5, 1.0, 0.5]))
