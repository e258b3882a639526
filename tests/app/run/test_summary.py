import itertools
import re
from dataclasses import replace

import numpy as np
import pytest

import probdom
from probdom.app.run.scores import coverage, score
from probdom.app.run.summary import summarize
from probdom.app.run.words import rounded
from probdom.app.shared.markup import plain
from probdom.indicators.reference import Reference
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.breeding import breeding_of
from probdom.optimizers.nsga2.loop import Nsga2
from probdom.optimizers.record import Generation


def told(problem, histories, breeding=lambda label: None):
    """The answer's large number, the answer, and the remarks, as a reader sees them."""
    summary = summarize(problem, histories, score(problem, histories), breeding)
    (large,) = re.findall(r"\*\*\*(.*?)\*\*\*", summary.answer)
    assert len(plain(summary.answer).split()) <= 27
    return large, plain(summary.answer), " ".join(map(plain, summary.remarks))


def race(problem, **settings):
    optimizers = {name: Nsga2(problem, name, Settings(**settings), 1) for name in ("reduced", "mean")}
    runs = {name: optimizer.finish() for name, optimizer in optimizers.items()}
    last = {name: breeding_of(run, optimizers[name].selection) for name, run in runs.items()}
    return runs, last, *told(problem, {name: run.history for name, run in runs.items()}, last.get)


def typical_distance(problem, run):
    front = problem.pareto_front()
    return np.median([np.linalg.norm(np.maximum(p - front, 0), axis=1).min() for p in problem.nominal(run.x)])


def placed(problem, reach=1.0, offset=0.0):
    """A front of UZDT1 up to f1 = `reach`. With an `offset` in the other variables, it lies behind."""
    x = np.full((25, problem.n_var), float(offset))
    x[:, 0] = np.linspace(0, np.sqrt(reach), 25) ** 2
    values = problem.nominal(x)
    return [Generation(0, 25, 0.1, x, values, values, values, np.ones(25, int))]


@pytest.mark.parametrize(
    ("fronts", "facts"),
    [
        (
            {"a": {}, "b": {"reach": 0.3}},
            "b reaches the true front, but covers only 4.% of it. a covers 100%",
        ),
        ({"a": {}, "b": {"offset": 0.01}}, "a reaches the true front, while b stays at a typical distance"),
        ({"a": {"offset": 0.002}, "b": {"offset": 0.008}}, "b ends [34].. times as far .* as a"),
        ({"a": {"offset": 0.009}, "b": {"reach": 0.3, "offset": 0.004}}, "b gets nearer .* a .* and so wins"),
        ({"a": {"offset": 0.004}, "b": {"reach": 0.3, "offset": 0.005}}, "b covers only .* while a covers"),
        ({"a": {}, "b": {"reach": 0.3, "offset": 0.2}}, "b stays at a typical distance of 1"),
        ({"a": {"offset": 0.2}, "b": {"offset": 0.23}}, "No front is near the true front. a leaves smaller"),
        ({"a": {}, "b": {}}, "about equally good. a covers 100% .* most of its solutions lie on it"),
        ({"a": {"offset": 0.2}}, "^a ends far from the true front"),
        ({"b": {"offset": 0.004}, "a": {}, "c": {"reach": 0.3}}, "^a is best. c reaches the true front"),
    ],
)
def test_the_answer_tells_distance_from_coverage(fronts, facts):
    problem = probdom.get_problem("UZDT1")
    _, answer, _ = told(problem, {name: placed(problem, **how) for name, how in fronts.items()})
    assert re.search(facts, answer), answer


@pytest.mark.parametrize("behind", [0, 0.3])
@pytest.mark.parametrize("share", [0.25, 0.5, 1])
def test_coverage_is_the_share_of_a_straight_front_however_far_behind(share, behind):
    def line(reach, count):
        return np.linspace([0, 1], [reach, 1 - reach], count)

    assert coverage(line(share, 25) + behind, Reference(line(1, 500))) == pytest.approx(share, abs=0.05)


def test_a_front_that_lies_on_the_true_front_is_not_called_far():
    problem = probdom.get_problem("UZDT2", noise=5)
    runs, _, large, answer, _ = race(problem)
    assert answer.startswith("mean reaches the true front, but covers only")
    assert typical_distance(problem, runs["mean"]) < 0.01
    # The share of the parabola's length that its solutions reach.
    f1 = problem.pareto_front()[:, 0]
    reached = (f1 <= problem.nominal(runs["mean"].x)[:, 0].max()).mean()
    assert float(large[:-1]) / 100 == pytest.approx(reached, abs=0.06)


def test_the_distances_and_the_solutions_that_luck_keeps():
    problem = probdom.get_problem("UZDT1", noise=5)
    runs, _, large, answer, remarks = race(problem)
    ours, theirs = (typical_distance(problem, run) for run in runs.values())
    assert large == f"{theirs / ours:.1f} times"
    assert answer.startswith("mean ends")
    assert f"{theirs:.3f} and {ours:.4f}" in answer
    means, truth = runs["mean"].means, problem.nominal(runs["mean"].x)
    lucky = ((truth[:, 1] > 1.1) & (means[:, 0] < 0)).sum()
    assert re.match(f"Under mean, {lucky} solutions survived by luck.* on f1 than", remarks)


def test_draws_explain_a_loss_that_a_lower_threshold_undoes():
    problem = probdom.get_problem("UZDT1", noise=20)
    runs, last, _, answer, remarks = race(problem)
    assert answer.startswith("reduced gets nearer to the true front, but covers only")
    pairs = itertools.product(
        itertools.combinations(last["reduced"].selection.candidates.samples, 2), range(2)
    )
    draws = [probdom.preference(a[i], b[i], operator="reduced", threshold=0.7) == 0 for (a, b), i in pairs]
    assert f"{np.mean(draws):.0%} of the comparisons" in remarks
    ours, theirs = (problem.nominal(run.x) for run in runs.values())
    assert np.ptp(ours[:, 0]) < 0.6 * np.ptp(theirs[:, 0])
    assert typical_distance(problem, runs["reduced"]) < typical_distance(problem, runs["mean"])
    lower = probdom.optimize(problem, threshold=0.55, seed=1)
    scores = score(problem, {"lower": lower.history[-1:], "mean": runs["mean"].history[-1:]})
    assert scores.final.noise_free_igd_plus.argmin() == 0


def test_equal_runs_have_nothing_to_explain():
    *_, answer, remarks = race(probdom.get_problem("UZDT1", noise=0), generations=5, n_samples=1)
    assert "about equally good" in answer
    assert not remarks


@pytest.mark.parametrize("maximize", [False, True])
def test_one_objective_is_won_by_the_better_value(maximize):
    problem = probdom.Problem(lambda x, rng: x[0], [0], [1], maximize=maximize)
    long, short = (
        probdom.optimize(problem, generations=n, population=4, n_samples=1, seed=1) for n in (20, 0)
    )
    large, answer, _ = told(problem, {"short": short.history, "long": long.history})
    assert answer.startswith("long found")
    assert float(large.replace("−", "-")) == pytest.approx(long.means[0, 0], rel=1e-3)


def test_a_lucky_mean_does_not_win_on_one_objective():
    problem = probdom.Problem(lambda x, rng: rng.normal((x[:, 0] - 0.3) ** 2, 0.2), [0], [1], vectorized=True)
    lucky = probdom.optimize(problem, operator="mean", generations=40, seed=1)
    histories = {"mean": lucky.history, "search": probdom.search(problem, 2000, seed=1).history}
    _, answer, remarks = told(problem, histories)
    assert "equally good" in answer
    # No solution is truly below 0.
    assert 0.04 < -lucky.means.min() < float(re.search(r"by ([\d.]+\d)", remarks)[1]) < 0.1


def test_a_run_that_broke_off_is_not_blamed_on_its_generations():
    problem = probdom.get_problem("UZDT1")
    nsga2, search = probdom.optimize(problem, generations=9, seed=1), probdom.search(problem, 200, seed=1)
    *_, remarks = told(problem, {"reduced": nsga2.history, "search": search.history[:1]})
    assert "generation" not in remarks


def test_huge_errors_keep_solutions_that_are_near_the_front():
    runs, *_, remarks = race(probdom.get_problem("HeavyTails"), generations=50)
    count, means = int(re.match(r"Under mean, (\d+) solutions", remarks)[1]), runs["mean"].means
    assert 0 < (means < -0.2).any(axis=1).sum() <= count <= (means < 0).any(axis=1).sum()


def test_a_front_that_is_not_safe_does_not_win():
    problem = probdom.get_problem("Deb2009")
    safe = probdom.optimize(problem, generations=15, seed=1).history
    bold = probdom.optimize(probdom.get_problem("Deb2009", reliability=0.5), generations=15, seed=1).history
    unsafe = [replace(front, feasible=np.zeros(len(front.x), bool)) for front in bold]
    _, answer, remarks = told(problem, {"bold": unsafe, "safe": safe})
    assert answer.startswith("safe ")
    assert remarks == "bold ended with no safe solution."


def test_numbers_keep_their_significant_digits():
    values = [0.02571, 4.98, 9.96, 7927, -0.5, 0, 3e-9]
    assert list(map(rounded, values)) == ["0.026", "5.0", "10", "7,900", "−0.50", "0", "3e−09"]
