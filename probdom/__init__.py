"""Probabilistic dominance: compare and optimize things whose measurements are noisy.

The names below, `probdom.operators` and `probdom.pymoo` are public. Everything else is internal.
"""

from probdom import operators
from probdom.distributions.exact import exact_prob_greater
from probdom.dominance import dominance_matrix, dominance_probability, nondominated_ranks
from probdom.experiments.accuracy import error_curves
from probdom.experiments.timing import timing_curves
from probdom.indicators.dci import dci
from probdom.indicators.diagonal import diagonal_distance
from probdom.indicators.reference import epsilon
from probdom.interval import prob_interval
from probdom.optimizers.nsga2.loop import evolve, optimize
from probdom.optimizers.record import Generation, Run
from probdom.probability import preference, prob_greater, prob_matrix
from probdom.problems.evaluation import EvaluationError
from probdom.problems.problem import Problem
from probdom.problems.registry import get_problem
from probdom.studies.running import run_study
from probdom.studies.study import Study
from probdom.tables.frames import rank_table, read_table
from probdom.version import __version__ as __version__

__all__ = [
    "EvaluationError",
    "Generation",
    "Problem",
    "Run",
    "Study",
    "dci",
    "diagonal_distance",
    "dominance_matrix",
    "dominance_probability",
    "epsilon",
    "error_curves",
    "evolve",
    "exact_prob_greater",
    "get_problem",
    "nondominated_ranks",
    "operators",
    "optimize",
    "preference",
    "prob_greater",
    "prob_interval",
    "prob_matrix",
    "rank_table",
    "read_table",
    "run_study",
    "timing_curves",
]
