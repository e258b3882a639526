"""Ranges first, then means, then spreads."""

from dataclasses import dataclass

import numpy as np

from probdom.arrays import Floats, Ints, quantile_index
from probdom.checks import as_number
from probdom.distributions.known import Distribution
from probdom.operators.base import Setting, Sketch, SortingOperator, VerdictOperator
from probdom.operators.moments import center_gap, origin_and_mean

_LOW, _HIGH, _WIDTH = 0, 2, 3
# A difference that equals its limit up to rounding is not above it.
_ROUNDING = 1 + 1e-12


@dataclass(frozen=True)
class ThreeStage(SortingOperator, VerdictOperator):
    """The first stage that separates the two values decides; if none does, they draw.

    1. Their ranges do not overlap.
    2. Their means differ by more than ``mean_threshold`` of their combined range.
    3. Their central 95% intervals differ in width by more than ``spread_threshold`` of the wider.
       The narrower wins, in either direction of optimization.

    The summary is ``(min, mean - min, max, width)``.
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
