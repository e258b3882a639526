"""Each topic's words against the shapes in its picture, and against a value found another way."""

import math
import re

import numpy as np
import pytest
from scipy import stats

from probdom.app.learn import story
from probdom.app.learn.topics import (
    area,
    counting,
    cycle,
    dci,
    enough,
    front,
    generation,
    means,
    objectives,
    quantiles,
    summaries,
    thinning,
)
from tests import definitions
from tests.app.learn.reading import area_of, bold_values, corners, points, scene_of

BACK_ROAD, HIGHWAY = stats.norm(30, 3), stats.norm(27, 4)
HIGHWAY_FASTER = stats.norm.cdf(3 / 5)


def sweep(module, **changes):
    """Each stop of a topic's first slider, with its scene."""
    slider = module.TOPIC.sliders[0]
    return [(stop, scene_of(module.TOPIC, **{slider.key: stop}, **changes)) for stop in slider.stops]


def faster_in_roadworks(jam):
    return 0.9 * stats.norm.cdf(4 / math.sqrt(18)) + 0.1 * stats.norm.cdf((30 - jam) / math.sqrt(18))


def undominated(rows):
    return [row for row in rows.tolist() if not any((other < row).all() for other in rows)]


def test_the_tally_is_that_of_the_diary_and_settles():
    for days, scene in sweep(luck):
        a, b = (points(scene, name)[:, 1] for name in story.NAMES)
        assert ("**highway**" in scene.sentence) == (b[-1] < a[-1])
        wins = bold_values(scene.sentence)[0]
        assert points(scene, "Today")[0] == pytest.approx([days, wins / days])
        assert len(a) < days or wins == (b < a).sum()
    assert wins / days == pytest.approx(HIGHWAY_FASTER, abs=0.04)
    assert points(scene, "Pr(A > B)")[:, 1] == pytest.approx(HIGHWAY_FASTER)
    assert scene.answer == "About 1 day in 4"


def test_the_mean_changes_sides_and_the_probability_does_not():
    for jam, scene in sweep(means):
        assert ("**The highway**", "are equal", "**The back road**")[np.sign(jam - 66) + 1] in scene.sentence
        assert ("the mean agrees" in scene.explanation) == (jam < 66)
        x, density = points(scene, "B: highway").T
        assert points(scene, "Mean of B: highway")[0, 0] == pytest.approx(
            x @ density / density.sum(), abs=0.01
        )
        of_b, of_a = area_of(scene, "B faster"), area_of(scene, "A faster")
        assert of_b / (of_a + of_b) == pytest.approx(faster_in_roadworks(jam))
        assert scene.answer == "The highway"


def test_the_shaded_areas_are_the_numbers_quoted():
    for a, scene in sweep(area):
        share, so_far = bold_values(scene.sentence)
        assert share == round(100 * HIGHWAY.cdf(a))
        assert area_of(scene, "Pr(B < a)") == pytest.approx(share / 100, abs=0.006)
        assert area_of(scene, "Area so far") == pytest.approx(so_far, abs=0.001)
    assert so_far == round(HIGHWAY_FASTER, 3)
    halfway = bold_values(area.build(30.0).sentence)[1]
    assert halfway == round(BACK_ROAD.expect(HIGHWAY.cdf, ub=30), 3)


@pytest.mark.parametrize("seed", range(5))
def test_the_merge_says_what_the_grid_shows(seed):
    a, b = map(np.sort, story.drive(counting.DAYS, seed))
    unknown = 36
    for _, scene in sweep(counting, seed=seed)[1:]:
        i, j = np.rint(corners(scene, "A > B")).astype(int).T
        assert (a[i] > b[j]).all()
        before, unknown = unknown, len(corners(scene, "Not known yet"))
        if framed := re.search(r"the (\d+) framed pairs? as A ([<>]) B", scene.sentence):
            smaller, larger, wins = bold_values(scene.sentence)
            assert smaller < larger
            assert int(framed[1]) == before - unknown == area_of(scene, "Settled by this comparison")
            assert scene.sentence.startswith("B" if framed[2] == ">" else "A")
        else:
            comparisons, wins, _ = bold_values(scene.sentence)
            assert (before, comparisons < 12) == (0, True)
        assert wins == len(i)
    assert wins == pytest.approx(36 * definitions.empirical(a, b))
    assert scene.answer == "About 200"


def test_each_operators_answer_follows_from_the_shapes_drawn_for_it():
    for jam, scene in sweep(summaries):
        a, b = (points(scene, f"{side} to empirical")[:, 0] for side in "AB")
        bells = stats.norm.cdf((a.mean() - b.mean()) / math.hypot(a.std(ddof=1), b.std(ddof=1)))
        flat = np.interp(np.linspace(a.min(), a.max(), 2001), [b.min(), b.max()], [0, 1]).mean()
        expected = np.array([flat, bells, (a[:, None] > b).mean()])
        assert scene.results == pytest.approx(expected, abs=1e-3)
        assert bold_values(scene.sentence) == pytest.approx([expected.min(), expected.max()], abs=0.006)
        assert scene.answer == summaries.TOPIC.options[np.abs(expected - faster_in_roadworks(jam)).argmin()]
        assert points(scene, "B to mean")[0, 0] == pytest.approx(b.mean())
        assert scene.sentence.endswith("A is better." if a.mean() < b.mean() else "B is better.")


def test_the_steps_stand_at_the_quantiles_and_err_within_their_bound():
    for k, scene in sweep(quantiles):
        levels = (np.arange(k) + 0.5) / k
        a, b = (points(scene, f"Quantiles of {side}") for side in "AB")
        assert [*a[:, 0], *b[:, 0]] == pytest.approx([*BACK_ROAD.ppf(levels), *HIGHWAY.ppf(levels)])
        estimate = points(scene, "At this K")[0, 1]
        assert estimate == pytest.approx(definitions.empirical(a[:, 0], b[:, 0]))
        assert abs(estimate - HIGHWAY_FASTER) <= 1 / k
        assert bold_values(scene.explanation) == pytest.approx([0.5 / k], abs=6e-4)
        assert scene.answer == "It halves"


def test_thinning_costs_less_than_sampling():
    for n, scene in sweep(thinning):
        a, b = (points(scene, f"Kept of {side}")[:, 0] for side in "AB")
        assert bold_values(scene.sentence)[1:] == pytest.approx(
            [n**0.5, definitions.empirical(a, b)], abs=6e-4
        )
        drawn = [points(scene, f"{name} at this N")[0, 1] for name in ("Sampling", "Thinning")]
        assert bold_values(scene.explanation) == pytest.approx(drawn, abs=6e-5)
        assert drawn[1] < drawn[0]
        assert scene.answer == "Having only N days"


def test_the_scatter_shrinks_to_the_exact_value_or_to_a_floor():
    truth = faster_in_roadworks(enough.JAM)
    for _, scene in sweep(enough):
        error, days, floor = bold_values(scene.sentence)
        assert (np.abs(points(scene, "empirical")[:100, 0] - truth) <= error + 5e-4).mean() >= 0.97
        assert points(scene, "95% interval")[:, 0] == pytest.approx(
            bold_values(scene.explanation)[1:], abs=0.005
        )
        assert points(scene, "gaussian at this N")[0, 1] > floor > enough.TARGET
    assert floor == round(truth - stats.norm.cdf(2.1 / math.sqrt(18 + 0.09 * 19**2)), 2)
    a, b = (side[0] for side in story.drive_in_roadworks(100_000, enough.JAM, 2))
    variance = (
        BACK_ROAD.cdf(b).var() + (0.9 * stats.norm.cdf(a, 26, 3) + 0.1 * stats.norm.cdf(a, 45, 3)).var()
    )
    assert days == pytest.approx((2.576 / enough.TARGET) ** 2 * variance, rel=0.15)
    assert bold_values(scene.explanation)[0] == pytest.approx(4 * days, rel=0.15)
    assert scene.answer == "4 times as many"


def test_a_bar_wins_if_it_is_above_the_line():
    for gamma, scene in sweep(objectives):
        wins = [points(scene, bar)[:, 1].max() > gamma for bar in ("Faster", "Cheaper")]
        assert re.findall(r"\(a (\w+)\)", scene.sentence) == [("draw", "win")[int(win)] for win in wins]
        assert [shown > gamma for shown in bold_values(scene.sentence)] == wins
        assert ("it **dominates**" in scene.sentence) == any(wins)
    answers = [objectives.build(correlation, 0.7, 1).answer for correlation in (-1.0, 0.0, 1.0)]
    assert answers == ["Too high", "About right", "Too low"]


@pytest.mark.parametrize("seed", [1, 2])
def test_the_front_is_what_no_dot_dominates(seed):
    before = None
    for _, scene in sweep(front, seed=seed):
        marked, newest = points(scene, "On the front"), points(scene, "The newest")[0].tolist()
        assert marked.tolist() == undominated(np.vstack([marked, points(scene, "Dominated")]))
        assert bold_values(scene.sentence)[0] == len(marked)
        assert ("joins it" in scene.sentence) == (newest in marked.tolist())
        if "is dominated" in scene.sentence:
            assert (points(scene, "Dominates")[1] < newest).all()
        elif before:
            pushed = re.search(r"pushes (\d+) off", scene.sentence)
            assert len(marked) == before + 1 - int(pushed[1] if pushed else 0)
        before = len(marked)
        assert scene.answer == "Yes"


def test_the_dice_share_a_rank_with_or_without_their_cycle():
    for gamma, scene in sweep(cycle):
        circular = gamma < 5 / 9
        assert ("**cycle**" in scene.sentence) == circular
        assert len(points(scene, "Dominates")) == 2 * (6 if circular else 3)
        assert (scene.results, scene.answer) == ((0, 0, 0, 1), "P, Q and R")


def test_epsilon_is_the_first_shift_that_covers_all():
    for amount, scene in sweep(shift):
        moved, (epsilon, _) = points(scene, "Found, shifted"), bold_values(scene.explanation)
        covered = [
            best for best in epsilon.BEST.tolist() if any((point - 1e-9 <= best).all() for point in moved)
        ]
        assert points(scene, "True front, covered").tolist() == covered
        assert bold_values(scene.sentence) == [amount, len(covered)]
        assert (len(covered) == len(epsilon.BEST)) == (amount >= epsilon)
        assert ("this is ε" in scene.sentence) == (amount == epsilon)
    assert (epsilon, scene.answer) == (0.25, "The middle")


def test_dci_is_the_mean_of_the_cells_scores():
    scores, side = {"1": 1, "⅔": 2 / 3, "⅓": 1 / 3, "0": 0}, 1.05 / dci.DIVISIONS
    for _, scene in sweep(cells):
        drawn = []
        held = np.floor(points(scene, "Found") / side + 1e-9)
        for mark, score in scores.items():
            for cell in np.rint(corners(scene, f"Score {mark}") / side):
                assert score == pytest.approx(max(0, 1 - ((held - cell) ** 2).sum(axis=1).min() / 3))
                drawn.append(score)
        assert np.mean(drawn) == pytest.approx(scene.results[0])
        counts = [drawn.count(1), drawn.count(2 / 3) + drawn.count(1 / 3), drawn.count(0)]
        assert bold_values(scene.sentence) == [*counts, round(np.mean(drawn), 2)]
        assert scene.answer == "It stays"


def test_the_generations_answer_is_what_its_last_stage_marks():
    answers = []
    for seed in range(1, 7):
        scene = generation.build(6, seed)
        marked = len(points(scene, "Better, but dropped"))
        assert (scene.answer == "Yes") == (f"marks {marked} such" in scene.explanation) == (marked > 0)
        answers.append(scene.answer)
    assert (answers[0], set(answers)) == ("Yes", {"Yes", "No"})


def test_one_sample_flatters_the_front():
    for _, scene in sweep(gain):
        seems, really = bold_values(scene.sentence), bold_values(scene.explanation)
        assert [seems[0], really[0], seems[1], really[1]] == pytest.approx(scene.results, abs=6e-4)
        assert ("flatters" in scene.explanation) == (really[0] - seems[0] > 0.02)
    assert scene.answer == "Better than it is"
    assert really[0] - seems[0] > 10 * abs(really[1] - seems[1])
    few, many = (link.settings for link in scene.links)
    assert {key for key in few if few[key] != many[key]} == {"samples"}


def test_a_high_threshold_can_lose_to_the_mean():
    answers = []
    for gamma, scene in sweep(price):
        ours, theirs = (points(scene, name)[-1, 1] for name in (f"reduced, γ = {gamma:g}", "mean"))
        assert bold_values(scene.sentence + scene.explanation) == pytest.approx([ours, theirs], abs=0.005)
        assert (scene.answer == "mean") == (theirs < ours) == ("progress stalls" in scene.explanation)
        answers.append(scene.answer)
    assert (answers[0], answers[-1]) == ("reduced", "mean")
