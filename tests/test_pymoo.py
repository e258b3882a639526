import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core.mixed import MixedVariableDuplicateElimination, MixedVariableMating, MixedVariableSampling
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Integer, Real
from pymoo.decomposition.weighted_sum import WeightedSum
from pymoo.indicators.igd_plus import IGDPlus
from pymoo.optimize import minimize
from pymoo.problems.multi import TNK
from pymoo.problems.multi_to_single import MultiToSingleObjective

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


@pytest.mark.slow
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


@pytest.mark.filterwarnings("ignore:.*far from the samples")
def test_survival_follows_the_samples():
    assert (
        minimize(Misleading(), ProbabilisticNSGA2(pop_size=20), ("n_gen", 15), seed=1).pop.get("X").max()
        < 0.05
    )


@pytest.mark.filterwarnings("ignore:.*far from the samples")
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


class Slope(Problem):
    """A small x is good, and one below 0.5 is infeasible. `report` gives F from x and the samples."""

    def __init__(
        self, report=lambda x, samples: samples.mean(axis=2), n_obj=1, noise=0.01, size=9, **options
    ):
        super().__init__(n_var=1, n_obj=n_obj, xl=0, xu=1, **options)
        self.report, self.noise, self.size, self.rng = report, noise, size, np.random.default_rng(0)

    def _evaluate(self, x, out, *args, **kwargs):
        out["samples"] = x[:, :, None] + self.rng.normal(0, self.noise, (len(x), self.n_obj, self.size))
        out["F"] = self.report(x, out["samples"])
        if self.n_ieq_constr:
            out["G"] = 0.5 - x


def final_x(problem, operator="reduced"):
    return minimize(problem, ProbabilisticNSGA2(operator, pop_size=16), ("n_gen", 12), seed=1).pop.get("X")


@pytest.mark.parametrize(
    "problem",
    [
        ConstraintsAsPenalty(Slope(n_ieq_constr=1), penalty=10),
        ConstraintsAsPenalty(Slope(lambda x, samples: x, n_ieq_constr=1), penalty=10),
        Slope(lambda x, samples: samples.mean(axis=2) + 10 * np.maximum(0.5 - x, 0), n_obj=2),
        Slope(lambda x, samples: samples.mean(axis=2) + 10 * (x < 0.5), noise=0),
        Slope(lambda x, samples: np.where(x < 0.5, np.inf, samples.mean(axis=2))),
    ],
)
def test_a_penalty_is_followed(problem):
    assert final_x(problem) == pytest.approx(0.51, abs=0.03)


def test_a_constraint_as_an_objective_is_followed():
    x = final_x(ConstraintsAsObjective(Slope(n_ieq_constr=1)))
    assert x.min() < 0.05
    assert x.max() == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize(
    "problem",
    [
        Slope(lambda x, samples: x + 10 * (x < 0.5)),
        MultiToSingleObjective(Slope(n_obj=2), WeightedSum(), {"weights": np.ones(2)}),
        ConstraintsAsObjective(Slope(n_obj=2, n_ieq_constr=1), append=False),
    ],
)
def test_a_change_that_cannot_be_followed_is_refused(problem):
    with pytest.raises(ValueError, match="to the samples as well"):
        final_x(problem)


def test_an_f_that_fits_no_samples_is_pointed_out():
    with pytest.warns(UserWarning, match="far from the samples"):
        final_x(Slope(lambda x, samples: 5 - x))


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("size", [1, 2, 9])
def test_any_summary_may_stand_in_f(size):
    reports = [
        lambda x, samples: x,
        lambda x, samples: 0 * x,
        lambda x, samples: np.median(samples, axis=2),
        lambda x, samples: samples.mean(axis=2) + 3 * samples.std(axis=2),
    ]
    expected = final_x(Slope(size=size))
    assert all(np.array_equal(final_x(Slope(report, size=size)), expected) for report in reports)


class Uneven(Slope):
    def __init__(self, pack):
        super().__init__()
        self.pack = pack

    def _evaluate(self, x, out, *args, **kwargs):
        out["F"] = x
        out["samples"] = self.pack([[self.rng.normal(own, 0.01, self.rng.integers(3, 9))] for own in x[:, 0]])


@pytest.mark.parametrize("operator", ["reduced", "histogram", "mean"])
def test_samples_of_unequal_length(operator):
    assert final_x(Uneven(lambda rows: np.array(rows, dtype=object)), operator).max() < 0.05


def test_lists_that_pymoo_cannot_stack_get_advice():
    with pytest.raises(ValueError, match="NumPy array of dtype object"):
        final_x(Uneven(list))
