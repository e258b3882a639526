import warnings

import numpy as np
import pytest
from scipy import stats

from probdom import Problem, search
from probdom.optimizers.estimates import estimate


def cost(x, rng):
    """Its usual value is least at x = 0. Its mean, (1 + x/2)(1 + 1.98(1 − x)), is least at x = 1."""
    jumps = rng.random(x.shape) < 0.02 * (1 - x)
    return (1 + x / 2) * np.where(jumps, 100, 1) * rng.lognormal(0, 0.05, x.shape)


def line(function, **keywords):
    return Problem(function, [0], [1], vectorized=True, **keywords)


@pytest.fixture(params=["Bayesian", "evolution"])
def budget(request):
    if request.param == "Bayesian":
        return 2000
    request.getfixturevalue("quick_search")
    return 6000


def test_the_intervals_are_scipys():
    samples = np.random.default_rng(1).lognormal(size=(1, 1, 200))
    own = samples.ravel()
    mean, quantile = (estimate(samples, (statistic,)).ravel() for statistic in ("mean", 0.9))
    assert mean == pytest.approx([own.mean(), *stats.ttest_1samp(own, 0).confidence_interval()])
    interval = stats.quantile_test(own, p=0.9).confidence_interval()
    assert quantile == pytest.approx([np.quantile(own, 0.9, method="median_unbiased"), *interval])


@pytest.mark.parametrize("count", [2, 5, 50])
def test_the_robust_interval_covers_the_center(count):
    samples = np.random.default_rng(1).standard_t(3, (2000, 1, count))
    _, low, high = estimate(samples, ("robust",))[:, 0].T
    assert 0.93 < ((low < 0) & (high > 0)).mean() < 0.98


def test_too_few_or_infinite_samples_leave_an_interval_open():
    assert estimate(np.array([[[1.0, 2, 3]]]), (0.95,))[0, 0, [0, 2]].tolist() == [3, np.inf]
    assert estimate(np.array([[[1.0]]]), ("robust",)).ravel().tolist() == [1, -np.inf, np.inf]
    assert estimate(np.array([[[1.0, np.inf]]]), ("mean",)).ravel().tolist() == [np.inf, -np.inf, np.inf]


@pytest.mark.slow
def test_the_mean_counts_a_rare_loss(budget):
    run = search(line(cost, objective_names=["cost"]), budget, seed=2, statistic="mean")
    assert run.x.item() > 0.9
    assert run.statistic == ("mean",)
    row = run.to_frame().iloc[0]
    assert [row["cost"], row["cost low"], row["cost high"]] == [run.means.item(), *run.intervals.ravel()]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_default_warns_of_what_it_clipped(sign):
    problem = line(lambda x, rng: sign * cost(x, rng), maximize=sign < 0)
    with pytest.warns(UserWarning, match=f'f1 .* {"higher" if sign > 0 else "lower"} .*statistic="mean"'):
        run = search(problem, 300, seed=1)
    assert run.x.item() < 0.1
    assert list(run.to_frame()) == ["x1", "f1"]


def test_a_jump_is_warned_of_also_without_any_other_noise():
    problem = line(lambda x, rng: (1 + x / 2) * np.where(rng.random(x.shape) < 0.04 * (1 - x), 100, 1))
    with pytest.warns(UserWarning, match="statistic="):
        search(problem, 300, seed=1)


@pytest.mark.parametrize("noise", [stats.norm(), stats.t(3)], ids=["normal", "heavy tails"])
def test_symmetric_noise_gives_no_warning(noise):
    with warnings.catch_warnings(action="error"):
        search(line(lambda x, rng: x + 0.1 * noise.rvs(x.shape, random_state=rng)), 100, seed=1)


@pytest.mark.slow
@pytest.mark.parametrize(("sign", "level"), [(1, 0.95), (-1, 0.05)])
def test_a_quantile_weighs_the_spread(budget, sign, level):
    def function(x, rng):
        return sign * rng.normal(x, 0.1 + 2 * (1 - x) ** 2)

    run = search(
        line(function, maximize=sign < 0), budget // 2 if budget < 5000 else budget, seed=1, statistic=level
    )
    # The quantile x + 1.645 (0.1 + 2 (1 − x)²) is least at x = 0.848, and the mean at x = 0.
    x = run.x.item()
    assert x == pytest.approx(0.848, abs=0.15)
    low, high = run.intervals.ravel()
    assert low < sign * (x + 1.645 * (0.1 + 2 * (1 - x) ** 2)) < high < low + 0.5


def test_each_objective_has_its_own_statistic():
    problem = line(lambda x, rng: np.hstack([x, 1 - x]) + rng.normal(0, 0.1, (len(x), 2)))
    run = search(problem, 100, seed=1, statistic=["mean", 0.5])
    assert run.estimates == pytest.approx(
        np.column_stack([run.means[:, 0], np.median(run.samples[:, 1], axis=1)])
    )


@pytest.mark.parametrize(
    ("statistic", "message"),
    [
        ("median", "unknown statistic"),
        (1, "quantile"),
        (True, "unknown"),
        ([], "empty"),
        (["mean"] * 3, "3 entries"),
    ],
)
def test_a_wrong_statistic_is_refused(statistic, message):
    with pytest.raises(ValueError, match=message):
        search("UZDT1", 100, statistic=statistic)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*clipped")
@pytest.mark.parametrize(
    "code",
    [lambda c: c - 10, lambda c: np.where(c > 10, 1, -1000), lambda c: np.where(c > 10, np.inf, 0)],
    ids=["cost − 10", "1 or −1000", "infinite or 0"],
)
def test_a_constraint_that_jumps_is_kept_however_it_is_coded(budget, code):
    def function(x, rng):
        return np.hstack([values := cost(x, rng), code(values)])

    run = search(line(function, constraints=1, reliability=0.99), budget, seed=1)
    assert run.feasible.all()
    assert run.x.item() > 0.5


@pytest.mark.slow
@pytest.mark.parametrize("load", [stats.norm(3, 0.5), stats.lognorm(0.8)], ids=["normal", "skewed"])
def test_a_small_budget_finds_a_design_near_a_constraints_limit(load):
    problem = line(lambda x, rng: np.hstack([x, load.rvs(x.shape, random_state=rng) - 20 * x]), constraints=1)
    run = search(problem, 600, seed=1)
    assert run.feasible.all()
    assert 0.95 < load.cdf(20 * run.x.item()) < 0.9999


def test_a_two_valued_constraint_is_approached_in_any_coding():
    def found(holds, breaks):
        def function(x, rng):
            return np.hstack([-x, np.where(x + rng.normal(0, 0.05, x.shape) > 0.5, breaks, holds)])

        return search(line(function, constraints=1), 400, seed=1).x.item()

    # It holds with a probability of 0.95 up to x = 0.418.
    designs = [found(0, 1), found(-1000, 1)]
    assert 0.28 < min(designs) <= max(designs) < 0.418
