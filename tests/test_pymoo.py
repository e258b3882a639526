import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mixed import MixedVariableDuplicateElimination, MixedVariableMating, MixedVariableSampling
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Integer, Real
from pymoo.indicators.igd_plus import IGDPlus
from pymoo.optimize import minimize
from pymoo.problems.multi import TNK

from probdom import nondominated_ranks
from probdom.pymoo import ProbabilisticNSGA2


class NoisyTNK(TNK):
    def __init__(self):
        super().__init__()
        self.rng = np.random.default_rng(0)

    def _evaluate(self, x, out, *args, **kwargs):
        super()._evaluate(x, out, *args, **kwargs)
        out["samples"] = out["F"][:, :, None] + self.rng.normal(0, 0.01, (len(x), 2, 25))
        out["F"] = out["samples"].mean(axis=2)


class Misleading(Problem):
    """F says that a large x is good; the samples say that a small one is."""

    def __init__(self, with_samples=True):
        super().__init__(n_var=1, n_obj=2, xl=0, xu=1)
        self.with_samples = with_samples

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = -x.repeat(2, axis=1)
        if self.with_samples:
            out["samples"] = -out["F"][:, :, None].repeat(4, axis=2)


def test_converges_on_a_constrained_problem():
    result = minimize(NoisyTNK(), ProbabilisticNSGA2(pop_size=40), ("n_eval", 3200), seed=1)
    assert result.algorithm.evaluator.n_eval == 3200
    assert (result.G <= 0).all()
    assert not nondominated_ranks(result.opt.get("samples")).any()
    exact = minimize(TNK(), NSGA2(pop_size=100), ("n_gen", 100), seed=1).F
    assert IGDPlus(exact)(result.X) < 0.02  # two standard deviations of the noise


def test_the_same_seed_gives_the_same_result():
    first, second = (
        minimize(NoisyTNK(), ProbabilisticNSGA2(pop_size=20), ("n_gen", 15), seed=3) for _ in range(2)
    )
    assert np.array_equal(first.X, second.X)


def test_survival_follows_the_samples():
    assert (
        minimize(Misleading(), ProbabilisticNSGA2(pop_size=20), ("n_gen", 15), seed=1).pop.get("X").max()
        < 0.05
    )


def test_parent_selection_follows_the_samples():
    algorithm = ProbabilisticNSGA2(pop_size=60).setup(Misleading(), seed=1)
    algorithm.next()
    selection = algorithm.mating.selection
    parents = selection.do(
        algorithm.problem,
        algorithm.pop,
        300,
        2,
        to_pop=False,
        algorithm=algorithm,
        random_state=algorithm.random_state,
    )
    assert algorithm.pop.get("X")[parents].mean() < algorithm.pop.get("X").mean() - 0.1


def test_mixed_variables_in_an_elementwise_problem(rng):
    class Mixed(ElementwiseProblem):
        def __init__(self):
            super().__init__(vars={"k": Integer(bounds=(0, 9)), "t": Real(bounds=(0, 1))}, n_obj=2)

        def _evaluate(self, x, out, *args, **kwargs):
            out["F"] = np.array([x["t"], 1 - x["t"]]) + abs(x["k"] - 4)
            out["samples"] = out["F"][:, None] + rng.normal(0, 0.01, (2, 9))

    duplicates = MixedVariableDuplicateElimination()
    mating = MixedVariableMating(eliminate_duplicates=duplicates)
    algorithm = ProbabilisticNSGA2(
        pop_size=16, sampling=MixedVariableSampling(), mating=mating, eliminate_duplicates=duplicates
    )
    assert {x["k"] for x in minimize(Mixed(), algorithm, ("n_gen", 12), seed=1).X} == {4}


def test_a_problem_without_samples_is_told_what_to_do():
    with pytest.raises(ValueError, match=r'must set out\["samples"\]'):
        minimize(Misleading(with_samples=False), ProbabilisticNSGA2(pop_size=4), ("n_gen", 2))
