import numpy as np
import pytest
from scipy import stats

import probdom
from probdom.operators import Histogram, Reduced, ThreeStage

CUBE = np.ones((2, 2, 3))
NORMAL = stats.norm()


def noop(x, rng):
    return x


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: probdom.prob_greater([], [1]), "a is empty"),
        (lambda: probdom.prob_greater([1], [2, np.nan]), r"b contains NaN, first at index \[1\]"),
        (lambda: probdom.prob_greater([1, None], [1]), "a contains NaN"),
        (lambda: probdom.prob_greater([[1]], [1]), r"a must be 1-D.*\(1, 1\)"),
        (lambda: probdom.prob_greater(3, [1]), "a must be 1-D"),
        (lambda: probdom.prob_greater(["1"], [1]), "a must hold real numbers, not text"),
        (lambda: probdom.prob_greater([1j], [1]), "a must hold real numbers"),
        (lambda: probdom.prob_greater({1, 2}, [1]), "a must hold real numbers"),
        (lambda: probdom.prob_greater(np.ma.masked_less([1, 2], 2), [1]), "a has masked entries"),
        (
            lambda: probdom.prob_greater([1], [1], operator="best"),
            "unknown operator 'best'; choose from pairwise",
        ),
        (
            lambda: probdom.prob_greater([1], [1], operator=Histogram),
            "operator must be a name or an Operator instance",
        ),
        (lambda: probdom.prob_greater([1], [1], operator="histogram(0.1)"), r"like histogram\(width=0.05\)"),
        (lambda: probdom.prob_greater([1], [1], operator="mean(width=1)"), "no setting 'width'"),
        (lambda: probdom.prob_greater([1], [1], operator="mean"), "mean gives a verdict but no probability"),
        (lambda: probdom.prob_greater([1], [1, 2], operator="pairwise"), "same size.*1 and 2"),
        (lambda: probdom.prob_greater([1e308], [1], operator="histogram"), "width 0.01 is too small"),
        (lambda: probdom.prob_greater(NORMAL, NORMAL, n_quantiles=0), "n_quantiles must be at least 1"),
        (lambda: probdom.exact_prob_greater([1, 2], NORMAL), "a must be a SciPy distribution"),
        (lambda: probdom.exact_prob_greater(NORMAL, stats.norm(0, -1)), "b has invalid parameters"),
        (lambda: probdom.exact_prob_greater(stats.norm([0, 1]), NORMAL), "a must be one distribution"),
        (lambda: probdom.exact_prob_greater(stats.beta, NORMAL), "a lacks its parameters"),
        (lambda: probdom.prob_interval(NORMAL, [1]), "a must be samples"),
        (lambda: probdom.prob_interval([1], [1], confidence=95), r"confidence must be in \(0, 1\)"),
        (lambda: probdom.preference([1], [1], threshold=1), r"threshold must be in \[0.5, 1\), not 1"),
        (lambda: probdom.preference([1], [1], threshold=0.49), "threshold must be in"),
        (lambda: probdom.preference([1], [1], threshold=np.nan), "threshold must be a finite number"),
        (lambda: probdom.preference([1], [1], maximize="no"), "maximize must be True or False"),
        (lambda: probdom.prob_matrix([[1], [1, 2]]), "samples has rows of different lengths"),
        (lambda: probdom.dominance_matrix([[1, 2]]), r"samples must be 3-D, \[solution, objective, sample\]"),
        (
            lambda: probdom.nondominated_ranks(CUBE, maximize=[True]),
            "maximize has 1 entries for 2 objectives",
        ),
        (lambda: probdom.dominance_probability([[1]], [[1], [2]]), "a has 1 objectives but b has 2"),
        (lambda: probdom.dominance_probability([[1]], [[1]], rule="sum"), "unknown rule"),
        (lambda: Histogram(0), "width must be greater than 0"),
        (lambda: Reduced(2.5), "points must be a whole number"),
        (lambda: ThreeStage(-1), "mean_threshold must be at least 0"),
        (lambda: probdom.get_problem("ZDT9"), "unknown problem name"),
        (lambda: probdom.get_problem("UZDT1", n_obj=3), "n_obj must be 2"),
        (lambda: probdom.get_problem("UZDT5", n_var=81), "n_var must be 30 plus"),
        (lambda: probdom.get_problem("UDTLZ2", n_var=3, n_obj=4), "n_var must be at least n_obj"),
        (lambda: probdom.get_problem("UZDT1", noise=101), r"noise must be in \[0, 100\]"),
        (lambda: probdom.get_problem("UZDT1").nominal([[0.5]]), "x has 1 variables"),
        (lambda: probdom.get_problem("UZDT1").nominal(np.full((1, 30), -1)), "x lies outside the bounds"),
        (lambda: probdom.Problem(3, [0], [1]), "function must be callable"),
        (lambda: probdom.Problem(noop, [0], [1, 2]), "lower has 1 entries but upper has 2"),
        (lambda: probdom.Problem(noop, [0, 3], [1, 2]), "lower is above upper at index 1"),
        (lambda: probdom.Problem(noop, [0], [np.inf]), "upper must be finite"),
        (lambda: probdom.Problem(noop, [0], [1], objective_names=["a", "a"]), "objective_names"),
        (lambda: probdom.Problem(noop, [0], [1]).pareto_front(), "no known Pareto front"),
        (lambda: probdom.optimize(noop), "problem must be a Problem"),
        (lambda: probdom.optimize("UZDT1", population=1), "population must be at least 2"),
        (lambda: probdom.optimize("UZDT1", seed=-1), "seed must be at least 0"),
        (lambda: probdom.optimize("UZDT1", n_jobs=0), "n_jobs must be"),
        (lambda: probdom.evolve("UZDT1", generations=-1), "generations must be at least 0"),
        (lambda: probdom.epsilon([[1, 2]], [[1]]), "front has 2 objectives but reference has 1"),
        (lambda: probdom.epsilon([[1]], [[1]], kind="both"), "unknown kind"),
        (
            lambda: probdom.epsilon([[1]], [[0]], kind="multiplicative", normalize=False),
            "reference must be positive",
        ),
        (lambda: probdom.dci([[1]], [[1]], divisions=0), "divisions must be at least 1"),
        (lambda: probdom.dci([[1]], [[1]], bounds=(2, 1)), "bounds must be finite, with lower below upper"),
        (lambda: probdom.error_curves(NORMAL, NORMAL, sizes=[]), "sizes is empty"),
        (lambda: probdom.error_curves(NORMAL, NORMAL, sizes=[1], quantile=2), "quantile must be in"),
        (lambda: probdom.timing_curves(NORMAL, NORMAL, sizes=[0]), "sizes must be at least 1"),
        (lambda: probdom.timing_curves(NORMAL, NORMAL, sizes=[1], operators=["mean"] * 2), "mean twice"),
    ],
)
def test_names_the_argument_and_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
