import itertools

import numpy as np
import pytest

import probdom
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.breeding import replay_generation
from probdom.plot.generation import STAGES, generation_scene


def beats(a, b):
    return all(a <= b) and any(a < b)


def test_a_replayed_generation_is_the_one_that_optimize_made():
    problem = probdom.get_problem("UZDT1", noise=10)
    history = probdom.optimize(problem, generations=12, seed=3).history
    breeding = replay_generation(problem, "reduced", Settings(), 3, 9)
    x = breeding.selection.candidates.x
    assert {tuple(row) for row in history[8].x} <= {tuple(row) for row in x[~breeding.is_child]}
    assert {tuple(row) for row in history[9].x} <= {tuple(row) for row in x[breeding.survives]}


def test_the_marked_solutions_are_those_that_a_plain_loop_finds():
    problem = probdom.get_problem("UZDT1", noise=20)
    breeding = replay_generation(problem, "reduced", Settings(n_samples=10), 1, 60)
    candidates, kept = breeding.selection.candidates, set(breeding.selection.kept)
    truth, lucky, better = problem.nominal(candidates.x), set(), set()
    for i, j in itertools.product(set(range(50)) - kept, kept):
        if beats(truth[i], truth[j]):
            better.add(i)
            lucky |= set() if beats(candidates.means[i], candidates.means[j]) else {j}
    figure, sentence = generation_scene(breeding, "survivors")
    drawn = {trace["name"]: trace["y"] for trace in figure["data"]}
    assert drawn["Only lucky"] == pytest.approx(candidates.means[sorted(lucky), 1], abs=1e-4)
    assert drawn["Better, but dropped"] == pytest.approx(candidates.means[sorted(better), 1], abs=1e-4)
    assert sentence.startswith(f"***{len(lucky)}*** of the 25 survivors stayed only by luck")


def test_without_noise_luck_decides_nothing():
    breeding = replay_generation(probdom.get_problem("UZDT1", noise=0), "mean", Settings(n_samples=2), 1, 60)
    assert "no dropped solution dominates a survivor" in generation_scene(breeding, "survivors")[1]


@pytest.mark.parametrize("n_obj", [1, 2, 3, 5])
def test_every_stage_keeps_its_axes_also_with_penalties_and_no_known_truth(n_obj):
    def function(x, rng):
        return np.where(x[:, :1] < 0.2, np.inf, x[:, :n_obj] + rng.normal(0, 0.2, (len(x), n_obj)))

    problem = probdom.Problem(function, [0] * 5, [1] * 5, vectorized=True)
    breeding = replay_generation(problem, "empirical", Settings(population=8, n_samples=5), 1, 1)
    figures, sentences = zip(*(generation_scene(breeding, stage) for stage in STAGES), strict=True)
    assert all(figure["layout"] == figures[0]["layout"] and figure["data"] for figure in figures)
    assert "On fresh samples" in sentences[-1]
