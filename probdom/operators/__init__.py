"""Operators: ways to compare two uncertain values from their samples.

An operator first *prepares* a summary of each value, and then *compares* two summaries. A smaller
summary is faster to compare, but it loses information.

=================  ================  ==========================================
name               class             what it keeps of the samples
=================  ================  ==========================================
pairwise           `Pairwise`        all of them, in their order
uniform-bounds     `UniformBounds`   the smallest and the largest
uniform-moments    `UniformMoments`  the mean and the variance
gaussian           `Gaussian`        the mean and the variance
histogram          `Histogram`       the counts in bins of a fixed width
empirical          `Empirical`       all of them, sorted
reduced            `Reduced`         about √N of them, evenly spaced by rank
mean               `Mean`            the mean
three-stage        `ThreeStage`      the range, the mean and the 95% width
=================  ================  ==========================================

Wherever a function takes an ``operator``, pass a name, an instance, or the label of an instance, such as
``"histogram(width=0.5)"``. To write your own, subclass `Operator` or `VerdictOperator`.
"""

from probdom.operators.base import Operator, VerdictOperator
from probdom.operators.empirical import Empirical, Reduced
from probdom.operators.gaussian import Gaussian
from probdom.operators.histogram import Histogram
from probdom.operators.mean import Mean
from probdom.operators.pairwise import Pairwise
from probdom.operators.three_stage import ThreeStage
from probdom.operators.uniform import UniformBounds, UniformMoments

__all__ = [
    "Empirical",
    "Gaussian",
    "Histogram",
    "Mean",
    "Operator",
    "Pairwise",
    "Reduced",
    "ThreeStage",
    "UniformBounds",
    "UniformMoments",
    "VerdictOperator",
]
