import moocore
import numpy as np
import pytest
from scipy import optimize, stats
from scipy.spatial.distance import pdist
from scipy.special import expit

from probdom import Categorical, Integer, Problem, Real, search
from probdom.optimizers.search.bayesian.process import Encoded, GaussianProcess, Kernel, Observations
from probdom.optimizers.search.engine import Engine
from probdom.optimizers.search.inputs import Inputs, random_points
from probdom.optimizers.search.rates import EventRate
from probdom.problems.space import Space

MIXED = Space({"a": Real(0, 1), "b": Integer(1, 4), "c": Categorical(["x", "y", "z"]), "d": Real(2, 2)})


@pytest.fixture
def sample():
    rng, inputs = np.random.default_rng(0), Inputs(MIXED)
    designs = Encoded.from_points(inputs, random_points(MIXED, 12, rng))
    counts = rng.integers(1, 4, 12)
    seen = Observations(rng.normal(size=12), counts, 0.1 * (counts - 1), np.zeros(12), counts > 1)
    return Kernel(inputs), designs, seen


def test_the_gradient_is_that_of_the_loss(sample):
    kernel, designs, seen = sample
    scores = np.random.default_rng(1).normal(0, 0.5, len(kernel._scores))
    numeric = optimize.approx_fprime(scores, lambda at: kernel.loss(at, designs, seen)[0], 1e-6)
    assert kernel.loss(scores, designs, seen)[1] == pytest.approx(numeric, rel=1e-3, abs=1e-3)


def test_the_posterior_is_the_conditional_normal_distribution(sample):
    kernel, designs, seen = sample
    known, rows = np.arange(9), np.array([*range(9), -1, -1, -1])
    prior = kernel.between(designs, designs) + kernel.nugget * np.eye(12)
    observed = prior[:9, :9] + np.diag(kernel.noise(designs)[:9] / seen.counts[:9])
    gain = np.linalg.solve(observed, prior[:9]).T
    means, covariance = gain @ seen.means[:9], prior - gain @ prior[:9]

    process = GaussianProcess(kernel, designs.take(known), seen.take(known))
    expected = np.array([means, covariance.diagonal()])
    assert np.array(process.predict(designs, rows)) == pytest.approx(expected, abs=1e-7)
    assert np.array(process.fitted) == pytest.approx(expected[:, :9], abs=1e-7)
    draws = process.draw(designs, rows, 20_000, np.random.default_rng(1))[0]
    assert np.cov(draws.T) == pytest.approx(covariance, abs=0.04 * covariance.max())


def test_a_rate_is_found_within_its_standard_errors():
    space, rng = Space({"a": Real(0, 1), "b": Real(0, 1)}), np.random.default_rng(1)
    points = random_points(space, 500, rng)
    truth, trials = -5 + 3 * points[:, 0], np.full(500, 20)
    log_odds, errors = EventRate(Inputs(space), points, rng.binomial(20, expit(truth)), trials).log_odds(
        points
    )
    assert np.median(errors) < 0.25
    assert (np.abs(log_odds - truth) < 3 * errors).all()


def branin_currin(x):
    a, b = 15 * x[:, 0] - 5, 15 * x[:, 1]
    branin = (b - 0.129185 * a**2 + 1.591549 * a - 6) ** 2 + 9.602113 * np.cos(a) + 10
    ratio = np.polyval([2300, 1900, 2092, 60], x[:, 0]) / np.polyval([100, 500, 4, 20], x[:, 0])
    return np.column_stack([branin, -np.expm1(-0.5 / (x[:, 1] + 1e-12)) * ratio])


def noisy(x, rng):
    return branin_currin(x) + rng.normal(0, [30, 1.3], (len(x), 2))


@pytest.mark.slow
@pytest.mark.usefixtures("quick_search")
def test_the_evolution_keeps_the_end_of_the_front_that_noise_blurs():
    run = search(Problem(noisy, [0, 0], [1, 1], vectorized=True), 25_000, seed=1)
    # Along the true front, the second objective runs from 1.2 to 5.7.
    extents = [np.ptp(branin_currin(front.x)[:, 1]) for front in run.history[20:]]
    assert np.quantile(extents, 0.25) > 3


@pytest.mark.slow
@pytest.mark.parametrize("budget", [300, 6000])
def test_a_front_smaller_than_the_noise_is_found(budget):
    def distance(x):
        return moocore.igd_plus(branin_currin(x) / extent, front / extent)

    rng = np.random.default_rng(1)
    grid = np.linspace(0, 1, 300)
    front = moocore.filter_dominated(branin_currin(np.stack(np.meshgrid(grid, grid), -1).reshape(-1, 2)))
    extent, samples = np.ptp(front, axis=0), rng.random((9, budget, 2))
    at_random = np.median([distance(x[moocore.is_nondominated(noisy(x, rng))]) for x in samples])
    run = search(Problem(noisy, [0, 0], [1, 1], vectorized=True), budget, seed=1)
    assert distance(run.x) < at_random / 2


def test_mixed_variables_are_solved_and_a_skewed_objective_does_not_hide_the_optimum():
    def function(v, rng):
        best = {"x": 0, "y": 2, "z": 3}[v["kind"]]
        loss = (np.log10(v["rate"]) - best) ** 2 + 0.3 * abs(v["count"] - 7) + (v["kind"] != "y")
        return np.exp(loss + rng.normal(0, 0.05))

    variables = {"kind": Categorical(list("xyz")), "count": Integer(1, 12), "rate": Real(1, 1e4, log=True)}
    found = search(Problem(function, variables=variables), 150, seed=1).to_frame().iloc[0]
    assert (found["kind"], found["count"]) == ("y", 7)
    assert 50 < found["rate"] < 200


@pytest.mark.parametrize(
    "variables", [{"a": Integer(3, 3)}, {"a": Integer(0, 1), "b": Categorical(["x", "y"])}]
)
@pytest.mark.parametrize("noise", [0, 0.1])
def test_a_tiny_space_is_sampled_again_and_each_design_returned_once(variables, noise):
    problem = Problem(lambda v, rng: rng.normal([v["a"], -v["a"]], noise), variables=variables)
    run = search(problem, 50, seed=1)
    assert run.evaluations >= 45
    assert len(np.unique(run.x, axis=0)) == len(run.x) >= len(variables)


def started(budget):
    engine = Engine(Problem(lambda x, rng: 0, [0, 0], [1, 1]), budget, 25, 1, np.zeros((0, 2)))
    numbers, x = engine.propose(40)
    return engine, numbers, np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]])


def test_workers_that_ask_in_turn_get_different_designs_near_the_front():
    engine, numbers, values = started(200)
    engine.observe(numbers, values)
    x = np.concatenate([engine.propose(1)[1] for _ in range(24)])
    assert pdist(x).min() > 0.005
    assert np.median(x[:, 1]) < 0.05
    assert stats.kstest(x[:, 0], "uniform").pvalue > 0.05


@pytest.mark.parametrize("budget", [200, 20_000])
def test_the_order_of_results_between_two_proposals_does_not_matter(budget):
    (whole, numbers, values), (piecemeal, _, _) = started(budget), started(budget)
    whole.observe(numbers[:30], values[:30])
    for row in np.random.default_rng(1).permutation(30):
        piecemeal.observe(numbers[[row]], values[[row]])
    assert np.array_equal(whole.propose(90)[1], piecemeal.propose(90)[1])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("elsewhere", [np.nan, np.inf, 1e9])
def test_a_small_region_that_works_is_kept_to(elsewhere):
    def function(x, rng):
        values = np.column_stack([x[:, 0], x[:, 1] - x[:, 0]]) + rng.normal(0, 0.01, (len(x), 2))
        return np.where(x[:, :1] > 0.25, elsewhere, values)

    run = search(Problem(function, [0, 0], [1, 1], vectorized=True), 70, seed=1, on_error="skip")
    assert 0.15 < run.x[:, 0].max() <= 0.25
    assert np.median(run.x[:, 1]) < 0.1
