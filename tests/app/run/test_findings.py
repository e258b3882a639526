import itertools
import re
import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.stats import norm

import probdom
from probdom.app.run.findings import finding
from probdom.app.run.neighbors import duels
from probdom.app.run.scores import by_generation, score
from probdom.app.run.stepped_run import Lane
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.breeding import replay_generation
from probdom.optimizers.registry import get_contender
from probdom.problems.margins import margins, terrain


def race(problem, operators=("reduced", "mean"), **settings):
    runs = {name: probdom.optimize(problem, operator=name, seed=1, **settings) for name in operators}
    histories = {name: run.history for name, run in runs.items()}
    chosen = Settings(**settings)

    def inside(name):
        return replay_generation(problem, name, chosen, 1, chosen.generations)

    return runs, finding(problem, histories, score(problem, histories), inside), inside


def distance(problem, run):
    truth = problem.nominal(run.x)
    return np.mean([np.linalg.norm(np.maximum(truth - p, 0), axis=1).min() for p in problem.pareto_front()])


def test_the_winner_and_the_strays_that_luck_keeps():
    problem = probdom.get_problem("UZDT1", noise=5)
    runs, found, _ = race(problem)
    ours, theirs = (distance(problem, run) for run in runs.values())
    assert found.result == (
        f"`reduced` ended closer to the true front: a distance of {ours:.3g}, against {theirs:.3g} "
        f"for `mean` ({theirs / ours - 1:.0%} farther)."
    )
    assert found.cost.startswith("Each spent 1,002,500 evaluations")
    (surprise,) = found.surprises
    count, number = map(
        int, re.match(r"`mean` keeps (\d+) strays at f1 ≈ 0.*solution (\d+)", surprise).groups()
    )
    means, truth = runs["mean"].means, problem.nominal(runs["mean"].x)
    assert count == ((truth[:, 1] > 1.1) & (means[:, 0] < 0)).sum()
    assert number - 1 == means[:, 0].argmin()
    # With the noise off, others of its own front would dominate it.
    assert (truth < truth[number - 1]).all(axis=1).any()


def test_draws_explain_a_loss_that_a_lower_threshold_undoes():
    problem = probdom.get_problem("UZDT1", noise=20)
    runs, found, inside = race(problem)
    assert found.result.startswith("`mean` ended closer")
    samples = inside("reduced").selection.candidates.samples
    pairs = itertools.product(itertools.combinations(samples, 2), range(2))
    draws = sum(probdom.preference(a[i], b[i], operator="reduced", threshold=0.7) == 0 for (a, b), i in pairs)
    assert f"{draws} of the 2,450 comparisons" in found.surprises[0]
    assert found.surprises[0].startswith("`reduced` lies nearer to the true front, but covers less of it.")
    ours, theirs = (problem.nominal(run.x) for run in runs.values())
    assert np.ptp(ours[:, 0]) < 0.6 * np.ptp(theirs[:, 0])
    above = [np.median(f[:, 1] - 1 + np.sqrt(f[:, 0])) for f in (ours, theirs)]
    assert above[0] < above[1]
    lower = probdom.optimize(problem, threshold=0.55, seed=1)
    assert distance(problem, lower) < distance(problem, runs["mean"])


def test_equal_runs_are_a_draw_with_nothing_to_explain():
    _, found, _ = race(probdom.get_problem("UZDT1", noise=0), generations=5, n_samples=1)
    assert "about equally close" in found.result
    assert not found.surprises


@pytest.mark.parametrize("maximize", [False, True])
def test_one_objective_is_won_by_the_better_value(maximize):
    problem = probdom.Problem(lambda x, rng: x[0], [0], [1], maximize=maximize)
    long, short = (
        probdom.optimize(problem, generations=n, population=4, n_samples=1, seed=1) for n in (20, 0)
    )
    histories = {"short": short.history, "long": long.history}
    found = finding(problem, histories, score(problem, histories), lambda label: None)
    assert found.result.startswith(f"`long` found the best solution: f1 = {long.means[0, 0]:.4g}, against")


def test_a_lucky_mean_does_not_win_on_one_objective():
    def function(x, rng):
        return rng.normal((x[:, 0] - 0.3) ** 2, 0.2)

    problem = probdom.Problem(function, [0], [1], vectorized=True)
    lucky = probdom.optimize(problem, operator="mean", generations=40, seed=1)
    histories = {"mean": lucky.history, "search": probdom.search(problem, 2000, seed=1).history}
    found = finding(problem, histories, score(problem, histories), lambda label: None)
    assert "equally good" in found.result
    # No solution is truly below 0.
    assert 0.04 < -lucky.means.min() < float(re.search(r"by ([\d.]+\d)", found.surprises[0])[1]) < 0.1


def test_a_run_that_broke_off_is_not_blamed_on_its_generations():
    problem = probdom.get_problem("UZDT1")
    nsga2, search = probdom.optimize(problem, generations=9, seed=1), probdom.search(problem, 200, seed=1)
    histories = {"reduced": nsga2.history, "search": search.history[:1]}
    found = finding(problem, histories, score(problem, histories), lambda label: None)
    assert found.result.startswith("`reduced` ended closer")
    assert "generation" not in " ".join(found.surprises)


def test_huge_errors_make_strays_of_solutions_near_the_front():
    problem = probdom.get_problem("HeavyTails")
    runs, found, _ = race(problem, generations=50)
    count, number, objective = map(
        int,
        re.match(r"`mean` keeps (\d+) strays\. .* solution (\d+) average f(\d)", found.surprises[0]).groups(),
    )
    means = runs["mean"].means
    assert means[number - 1, objective - 1] < -0.5
    assert (means < -0.2).any(axis=1).sum() <= count <= (means < 0).any(axis=1).sum()


def test_a_front_that_is_not_safe_does_not_win():
    problem = probdom.get_problem("Deb2009")
    safe = probdom.optimize(problem, generations=15, seed=1).history
    bold = probdom.optimize(probdom.get_problem("Deb2009", reliability=0.5), generations=15, seed=1).history
    histories = {
        "bold": [replace(front, feasible=np.zeros(len(front.x), bool)) for front in bold],
        "safe": safe,
    }
    found = finding(problem, histories, score(problem, histories), lambda label: None)
    assert re.fullmatch(r"`safe` ended at .* `bold` ended with no design that is safe enough\.", found.result)


def test_generations_are_the_clock_only_where_they_cost_the_same():
    few, many = (probdom.optimize("UZDT1", generations=3, n_samples=n, seed=1).history for n in (2, 3))
    assert by_generation({"a": few, "b": few[:2]})
    assert not by_generation({"a": few, "b": many})


@pytest.mark.parametrize("operator", ["empirical", "mean"])
def test_a_duel_counts_the_pairs_of_samples_in_each_objectives_direction(operator):
    def function(x, rng):
        return x + rng.normal(0, 0.1, x.shape)

    problem = probdom.Problem(lambda x, rng: function(x.repeat(2), rng), [0], [1], maximize=[False, True])
    run = probdom.optimize(problem, operator=operator, generations=3, population=6, n_samples=9, seed=1)
    for i, (j, chances, verdicts) in enumerate(zip(*duels(run), strict=True)):
        a, b = run.samples[i], run.samples[j]
        assert i != j
        assert chances == pytest.approx([(a[0, :, None] < b[0]).mean(), (a[1, :, None] > b[1]).mean()])
        assert list(verdicts) == [
            probdom.preference(a[k], b[k], operator=operator, maximize=bool(k)) for k in (0, 1)
        ]


def test_the_margin_of_straight_constraints_is_the_normal_quantile():
    table = margins(probdom.get_problem("Deb2009", noise=2, reliability=0.97))
    assert 0.97 in table.reliability.tolist()
    assert table.margin.tolist() == pytest.approx(0.06 * norm.ppf(table.reliability), abs=5e-4)


def test_the_drawn_safe_region_reaches_the_exact_answer():
    problem = probdom.get_problem("YounChoi", reliability=0.99)
    land = terrain(problem)
    at_the_answer = RegularGridInterpolator((land.y, land.x), land.safety)(problem.best_designs()[0, ::-1])
    assert at_the_answer == pytest.approx(norm.ppf(0.99), abs=0.06)


def test_a_lane_lets_go_of_its_caller_in_the_middle_of_a_step():
    entered, go_on = threading.Event(), threading.Event()

    def function(x, rng):
        entered.set()
        assert go_on.wait(60)
        return [x[0], -x[0]]

    lane = Lane(get_contender("mean").start(probdom.Problem(function, [0], [1]), Settings(n_samples=1), 1))
    lane.push(3, patience=0)
    assert entered.wait(60)
    assert not lane.history
    go_on.set()
    while lane.lacks(3):
        lane.push(3, patience=1)
    assert len(lane.ends[3].run.history) == len(lane.history) == 3
