import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

from probdom import Problem, Search, get_problem, optimize, search
from probdom.problems.reference import noise_free_igd_plus


def truth(x):
    """The front is (t, 1 − t), at x₂ = 0.3 and x₃ = 0.6."""
    behind = ((x[:, 1:] - [0.3, 0.6]) ** 2).sum(axis=1, keepdims=True)
    return np.column_stack([x[:, 0], 1 - x[:, 0]]) + behind


def bowl(change=lambda values, x, rng: values, noise=0.05, **keywords):
    def function(x, rng):
        return change(truth(x) + noise * rng.normal(size=(len(x), 2)), x, rng)

    return Problem(function, [0] * 3, [1] * 3, vectorized=True, **keywords)


def shortfall(x):
    """IGD+ by its definition. A grid of 25 perfect designs has 0.010, and 100 random ones about 0.06."""
    front = np.linspace([0, 1], [1, 0], 101)
    return np.linalg.norm(np.maximum(truth(x) - front[:, None], 0), axis=2).min(axis=1).mean()


@pytest.fixture(params=["Bayesian", "evolution"])
def budget(request):
    """A budget at which each strategy solves `bowl`, and is quick."""
    if request.param == "Bayesian":
        return 150
    request.getfixturevalue("quick_search")
    return 3000


def told(searcher, evaluate):
    while not searcher.done:
        searcher.tell(evaluate(searcher.ask()))
    return searcher.result()


@pytest.mark.parametrize(
    ("n_obj", "budget", "size"),
    [(1, 80, 25), (2, 50, 25), (2, 301, 3), (3, 60, 1), (5, 77, 60), (8, 50, 25)],
)
def test_the_budget_is_kept_and_counted(n_obj, budget, size):
    asked = []

    def function(x, rng):
        asked.append(x.copy())
        return (x - np.eye(8)[:n_obj]) ** 2 @ np.ones(8) + rng.normal(0, 0.1, n_obj)

    run = search(Problem(function, [-1] * 8, [2] * 8), budget, size=size, seed=1)
    assert 0.9 * budget <= run.evaluations == len(asked) <= budget
    assert -1 <= np.min(asked) <= np.max(asked) <= 2
    assert 1 <= len(run.x) <= size
    assert run.samples.shape[:2] == run.means.shape == (len(run.x), n_obj)
    assert run.means == pytest.approx(run.samples.mean(axis=2))


@pytest.mark.slow
def test_bits_stay_bits_and_beat_as_many_random_ones():
    problem = get_problem("UZDT5")
    run = search(problem, 3000, seed=1)
    assert set(run.x.ravel()) == {0, 1}
    at_random = np.random.default_rng(1).integers(0, 2, (3000, 80)).astype(float)
    assert noise_free_igd_plus(problem, run.x) < noise_free_igd_plus(problem, at_random) / 2


@pytest.mark.slow
def test_the_surrogate_does_not_blur_a_sharp_optimum():
    best = np.linspace(0.15, 0.85, 7)

    def function(x, rng):
        return np.abs(x - best).sum(axis=1, keepdims=True) + rng.normal(0, 0.1, (len(x), 1))

    runs = [search(Problem(function, [0] * 7, [1] * 7, vectorized=True), 6000, seed=s) for s in range(3)]
    # Summed over all seven variables. A parabola alone leaves about 0.1.
    assert np.median([np.abs(run.x - best).sum() for run in runs]) < 0.06


@pytest.mark.slow
def test_it_beats_the_papers_setting_under_noise_with_a_hundredth_of_the_evaluations():
    problem = get_problem("UZDT1", noise=20)
    ours, papers = search(problem, 10_000, seed=1), optimize(problem, seed=1)
    assert noise_free_igd_plus(problem, ours.x) < noise_free_igd_plus(problem, papers.x)


@pytest.mark.slow
def test_a_long_search_goes_on_improving():
    problem = get_problem("UZDT1", noise=20)
    scores = [noise_free_igd_plus(problem, front.x) for front in search(problem, 150_000, seed=1).history]
    early = np.median(scores[10:25])
    assert scores[-1] < early
    assert np.median(scores[len(scores) // 2 :]) < 1.25 * early


@pytest.mark.usefixtures("quick_search")
def test_the_means_are_not_flattered():
    runs = [search(bowl(noise=0.3), 300, seed=seed) for seed in range(25)]
    errors = np.concatenate(
        [(run.means - truth(run.x)).ravel() * run.samples.shape[2] ** 0.5 for run in runs]
    )
    # In standard errors. Merely dropping the designs that two fresh samples show as dominated gives -0.33.
    assert abs(errors.mean() / 0.3) < 0.15


def test_the_reported_samples_were_all_made_after_the_choice():
    values = []
    run = search(bowl(lambda f, x, rng: values.append(f) or f), 60, seed=1)
    assert np.isin(run.samples, np.concatenate(values)[-12:]).all()


def test_units_and_directions_do_not_change_the_designs(budget):
    # Powers of two leave every digit as it is.
    plain = search(bowl(), budget, seed=1)
    other = search(bowl(lambda f, x, rng: f * [2.0**30, -(2.0**-30)], maximize=[False, True]), budget, seed=1)
    assert np.array_equal(plain.x, other.x)
    assert np.array_equal(plain.means * [2.0**30, -(2.0**-30)], other.means)


@pytest.mark.parametrize(
    "problem",
    [
        bowl(),
        bowl(noise=0),
        bowl(lambda f, x, rng: f * [1e9, 1e-9] + [1e12, 1]),
        bowl(lambda f, x, rng: f + 0.03 * rng.standard_cauchy(f.shape), noise=0),
        bowl(lambda f, x, rng: np.where(x[:, 1:2] > 0.4, np.inf, f)),
        bowl(lambda f, x, rng: np.where(x[:, 1:2] > 0.4, 1e9, f)),
        bowl(lambda f, x, rng: np.where(x[:, 1:2] > 0.4, 1e300, f)),
    ],
    ids=["plain", "no noise", "far units", "Cauchy", "infinite penalty", "large penalty", "huge penalty"],
)
def test_it_comes_close_to_the_front(problem, budget):
    run = search(problem, budget, seed=1)
    assert shortfall(run.x) < (0.025 if budget == 3000 else 0.035)
    assert np.abs(run.means).max() < 1e13


def test_an_outcome_of_0_or_1_is_a_chance(budget):
    def fails(x, rng):
        return rng.random(len(x))[:, None] < 0.1 + np.abs(x - 0.7)

    assert search(
        Problem(fails, [0], [1], vectorized=True), max(budget, 500), seed=1
    ).x.item() == pytest.approx(0.7, abs=0.1)


def test_a_given_design_is_not_lost(budget):
    needle = Problem(lambda x, rng: rng.normal(0, 0.1) - (np.abs(x - 0.123).max() < 1e-4), [0] * 3, [1] * 3)
    assert search(needle, min(budget, 300), seed=1, start=[[0.123] * 3]).means.item() < -0.8


def test_ask_and_tell_survive_pickling():
    def noisy(seed):
        rng = np.random.default_rng(seed)
        return lambda x: truth(x) + rng.normal(0, 0.05, (len(x), 2))

    searcher, evaluate = Search([0] * 3, [1] * 3, 300, seed=1), noisy(0)
    while not searcher.done:
        x = searcher.ask()
        searcher = pickle.loads(pickle.dumps(searcher))
        searcher.tell(evaluate(x))
    assert np.array_equal(searcher.result().x, told(Search([0] * 3, [1] * 3, 300, seed=1), noisy(0)).x)


def test_wrong_use_of_ask_and_tell_is_refused_and_loses_nothing():
    searcher = Search([0] * 3, [1] * 3, 200, seed=1)
    with pytest.raises(ValueError, match=r"call ask\(\) first"):
        searcher.tell([[1, 2]])
    searcher.tell(truth(searcher.ask()))
    values = truth(x := searcher.ask())
    for wrong, message in [
        (values[1:], rf"{len(x) - 1} rows, but ask\(\) gave {len(x)} designs"),
        (values[:, :1], "1 column, but needs 2 objectives"),
        (values * np.nan, "NaN"),
        (None, "values"),
    ]:
        with pytest.raises(ValueError, match=message):
            searcher.tell(wrong)
    with pytest.raises(ValueError, match="not done") as caught:
        searcher.result()
    assert len(caught.value.run.x)
    searcher.ask()[:] = 0
    assert np.array_equal(searcher.ask(), x)
    assert np.array_equal(told(searcher, truth).x, told(Search([0] * 3, [1] * 3, 200, seed=1), truth).x)
    for late in (searcher.ask, lambda: searcher.tell(values)):
        with pytest.raises(ValueError, match=r"call result\(\)"):
            late()


@pytest.mark.parametrize(
    "load", [stats.norm(3, 0.5), stats.lognorm(0.8), stats.pareto(3)], ids=lambda load: load.dist.name
)
@pytest.mark.usefixtures("quick_search")
@pytest.mark.slow
def test_feasible_designs_are_truly_reliable(load):
    def function(x, rng):
        return np.column_stack([x[:, 0], load.rvs(len(x), random_state=rng) - x[:, 0]])

    problem = Problem(function, [0], [20], vectorized=True, constraints=1, reliability=0.95)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        runs = [search(problem, 1200, seed=seed) for seed in range(10)]
    chances = load.cdf(np.concatenate([run.x[run.feasible, 0] for run in runs]))
    assert len(chances) >= 9
    assert chances.min() >= 0.95
    assert np.median(chances) < 0.999


@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.slow
def test_youn_and_choi_is_solved(noise):
    problem = get_problem("YounChoi", noise=noise)
    run = search(problem, 20_000, seed=1)
    assert run.feasible.all()
    assert 1 - 1e-9 <= run.x.sum() / problem.pareto_front().item() < 1.05


def test_without_a_feasible_design_the_nearest_come_with_a_warning():
    problem = Problem(lambda x, rng: [x[0], rng.normal(1 - x[0])], [0], [1], constraints=["stress"])
    with pytest.warns(UserWarning, match="stress held in .* would not show it"):
        run = search(problem, 600, seed=1)
    assert not run.feasible.any()
    assert run.x.item() > 0.7


def test_a_budget_that_cannot_show_the_reliability_is_refused_before_any_work():
    problem = Problem(lambda x, rng: 1 / 0, [0], [1], constraints=1, reliability=0.999)
    with pytest.raises(ValueError, match=r"at least 3,035, not 3,000: it takes 2,995 evaluations"):
        search(problem, 3000)
