"""Ways to compare two uncertain values.

To write your own, subclass `Operator` or `VerdictOperator` and pass an instance wherever a name goes.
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
