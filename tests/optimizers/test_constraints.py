import numpy as np
import pytest
from scipy import stats

from probdom import EvaluationError, Problem, evolve, get_problem, optimize
from probdom.optimizers import reliability
from probdom.optimizers.base import Settings
from probdom.optimizers.registry import get_contender

LOAD = stats.lognorm(0.5)
SMALL = {"population": 10, "generations": 12, "seed": 1}


def strut(calls=None, upper=10, **keywords):
    """The least strength that bears a skewed load."""

    def function(x, rng):
        if calls is not None:
            calls.append(len(x))
        return np.column_stack([x[:, 0], rng.lognormal(0, 0.5, len(x)) - x[:, 0]])

    return Problem(function, [0], [upper], vectorized=True, constraints=["load"], **keywords)


def bound(held, tried):
    return stats.binomtest(round(held), tried, alternative="greater").proportion_ci().low


def test_the_bound_is_scipys():
    for held, tried in [(0, 5), (1, 1), (3, 7), (59, 59), (980, 1000)]:
        assert reliability.lower_bound(held, tried) == pytest.approx(bound(held, tried), abs=1e-9)


@pytest.mark.parametrize("wanted", [0.2, 0.5, 0.9, 0.95, 0.9772, 0.99, 0.9999])
def test_the_samples_needed_are_the_fewest(wanted):
    needed = reliability.samples_needed([0.1, wanted])
    assert bound(needed - 1, needed - 1) < wanted <= bound(needed, needed)


def test_the_verdict_comes_from_the_fresh_samples():
    calls = []
    run = optimize(strut(calls), **SMALL)
    tried = run.samples.shape[2]
    assert run.samples.shape[1] == run.means.shape[1] == 1
    assert calls[-10:] == [tried] * 10
    assert run.evaluations == sum(calls)
    assert run.feasible.all()
    assert min(bound(share * tried, tried) for share in run.reliability[:, 0]) >= 0.95
    assert list(run.to_frame()) == ["x1", "f1", "load reliability", "feasible"]
    last = list(evolve(strut(), **SMALL))[-1]
    assert np.array_equal(last.reliability, run.reliability)


@pytest.mark.slow
def test_long_runs_do_not_drift_to_designs_that_only_looked_safe():
    runs = [optimize(strut(), population=6, generations=200, seed=seed) for seed in range(4)]
    assert all(run.feasible.all() for run in runs)
    truth = LOAD.cdf(np.concatenate([run.x[:, 0] for run in runs]))
    assert 0.95 <= truth.min() <= truth.max() < 0.99


def test_debs_front_is_found_and_truly_reliable():
    problem = get_problem("Deb2009")
    run = optimize(problem, generations=40, seed=1)
    assert run.feasible.sum() >= 20
    assert problem.chance_to_hold(run.x).min() >= 0.95
    assert run.indicators().igd_plus.iloc[-1] < 0.05


def test_too_few_samples_are_made_up_for_aloud():
    calls = []
    with pytest.warns(UserWarning, match="n_samples=20 is too few.*0.99.*evaluated 299 times") as caught:
        run = optimize(strut(calls, reliability=0.99), n_samples=20, **SMALL)
    assert f"takes {sum(calls):,} evaluations" in str(caught[0].message)
    assert run.feasible.all()
    assert LOAD.cdf(run.x).min() >= 0.99


def test_a_small_safe_region_is_found_where_nothing_holds_at_first():
    problem = Problem(
        lambda x, rng: np.column_stack([x[:, 0], ((x - 7) ** 2).sum(axis=1) - 0.1]),
        [0] * 3,
        [10] * 3,
        vectorized=True,
        constraints=1,
    )
    run = optimize(problem, generations=40, seed=1)
    assert not run.history[0].reliability.any()
    assert np.isinf(run.indicators().igd_plus[0])
    assert run.feasible.all()


@pytest.mark.parametrize(
    ("upper", "outlook"), [(1.5, "would not show it"), (LOAD.ppf(0.95), "a larger budget could show it")]
)
def test_no_feasible_design_is_warned_of(upper, outlook):
    with pytest.warns(UserWarning, match=f"load held in .* of 590 fresh evaluations.* 0.95.*{outlook}"):
        run = optimize(strut(upper=upper), **SMALL | {"population": 2, "start": [[upper], [upper]]})
    assert not run.feasible.any()


def test_an_unchecked_run_calls_nothing_feasible():
    calls = []
    sound = strut(calls).function
    problem = Problem(
        lambda x, rng: sound(x, rng) if len(calls) < 40 else 1 / 0, [0], [10], vectorized=True, constraints=1
    )
    with pytest.raises(EvaluationError) as caught:
        optimize(problem, **SMALL)
    assert caught.value.run.history[-2].feasible.all()
    assert not caught.value.run.feasible.any()


def test_a_check_leaves_the_later_generations_alone():
    looked_at, left_alone = (
        get_contender("mean").start(strut(), Settings(generations=4), 1) for _ in range(2)
    )
    looked_at.step()
    looked_at.run()
    assert np.array_equal(looked_at.finish().reliability, left_alone.finish().reliability)


@pytest.mark.parametrize("budget", [7000, 12_345, 60_000])
def test_an_equal_budget_pays_for_the_check(budget):
    calls = []
    optimizer = get_contender("reduced").start(strut(calls), Settings(budget=budget, equal_budget=True), 1)
    assert budget - 5500 < optimizer.finish().evaluations == sum(calls) == optimizer.budget <= budget
