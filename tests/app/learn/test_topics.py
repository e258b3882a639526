"""Each topic's words against the shapes in its picture, and against a value found another way."""

import math
import re

import numpy as np
import pytest
from scipy import stats

from probdom.app.learn import story, trials
from probdom.app.learn.topics import (
    area,
    bias,
    counting,
    cycle,
    dci,
    epsilon,
    front,
    generation,
    high_threshold,
    interval,
    lucky_samples,
    means,
    objectives,
    operators,
    quantiles,
    sample_size,
    single_sample,
    thinning,
)
from tests import definitions
from tests.app.learn.reading import area_of, bold_values, corners, labels, points, scene_of, some_stops

BACK_ROAD, HIGHWAY = stats.norm(30, 3), stats.norm(27, 4)
HIGHWAY_FASTER = stats.norm.cdf(3 / 5)


def sweep(module, **changes):
    """Stops over the range of a topic's first slider, each with its revealed scene."""
    slider = module.TOPIC.sliders[0]
    return [(stop, scene_of(module.TOPIC, **{slider.key: stop}, **changes)) for stop in some_stops(slider)]


def faster_in_roadworks(jam):
    return 0.9 * stats.norm.cdf(4 / math.sqrt(18)) + 0.1 * stats.norm.cdf((30 - jam) / math.sqrt(18))


def undominated(rows):
    return [row for row in rows.tolist() if not any((other < row).all() for other in rows)]


def test_the_share_is_that_of_the_days_and_settles():
    for days, scene in sweep(single_sample):
        a, b = (points(scene, name)[:, 1] for name in story.NAMES)
        assert ("**highway**" in scene.sentence) == (b[-1] < a[-1])
        share = np.greater(*story.drive(days, 1)).mean()
        assert points(scene, "Share so far")[-1] == pytest.approx([days, share])
        assert bold_values(scene.sentence) == [
            round(100 * share) if days > 1 else round(abs(a - b).item(), 1)
        ]
    assert share == pytest.approx(HIGHWAY_FASTER, abs=0.04)
    assert points(scene, "Pr(A > B)")[:, 1] == pytest.approx(HIGHWAY_FASTER)
    assert scene.correct == "1 day in 4"


def test_the_mean_changes_sides_and_the_probability_does_not():
    for jam, scene in [*sweep(means), (66, means.build(True, 66))]:
        assert ("**highway**", "are equal", "**back road**")[int(np.sign(jam - 66)) + 1] in scene.sentence
        assert ("the mean agrees" in scene.explanation) == (jam < 66)
        x, density = points(scene, "B: highway").T
        assert points(scene, "Mean of B: highway")[0, 0] == pytest.approx(
            x @ density / density.sum(), abs=0.01
        )
        of_b, of_a = area_of(scene, "B faster"), area_of(scene, "A faster")
        assert of_b / (of_a + of_b) == pytest.approx(faster_in_roadworks(jam))
        assert scene.correct == "The highway"


def test_the_shaded_areas_are_the_numbers_quoted():
    for a, scene in sweep(area):
        share, so_far = bold_values(scene.sentence)
        assert share == round(100 * HIGHWAY.cdf(a))
        assert area_of(scene, "Pr(B < a)") == pytest.approx(share / 100, abs=0.006)
        assert area_of(scene, "Area so far") == pytest.approx(so_far, abs=0.001)
    assert so_far == round(HIGHWAY_FASTER, 3)
    halfway = bold_values(area.build(False, 30.0).sentence)[1]
    assert halfway == round(BACK_ROAD.expect(HIGHWAY.cdf, ub=30), 3)


@pytest.mark.parametrize("seed", range(5))
def test_the_merge_says_what_the_grid_shows(seed):
    a, b = map(np.sort, story.drive(counting.DAYS, seed))
    unknown = 36
    for step, scene in sweep(counting, seed=seed)[1:]:
        i, j = np.rint(corners(scene, "A > B")).astype(int).T
        assert (a[i] > b[j]).all()
        before, unknown = unknown, len(corners(scene, "Not known yet"))
        if framed := re.search(r"settles (\d+) framed pair", scene.sentence):
            taken, wins = bold_values(scene.sentence)
            assert int(framed[1]) == before - unknown == area_of(scene, "Settled by this comparison")
            assert taken == pytest.approx(np.sort([*a, *b])[step - 1], abs=0.05)
            assert scene.sentence.startswith("B" if np.isin(np.sort([*a, *b])[step - 1], b) else "A")
        else:
            comparisons, wins, _ = bold_values(scene.sentence)
            assert (before, comparisons < 12) == (0, True)
        assert wins == len(i)
    assert wins == pytest.approx(36 * definitions.empirical(a, b))
    assert scene.correct == "About 200"


def test_each_operators_answer_follows_from_the_shapes_drawn_for_it():
    for jam, scene in sweep(operators):
        a, b = (points(scene, f"{side} as empirical sees it")[:, 0] for side in "AB")
        bells = stats.norm.cdf((a.mean() - b.mean()) / math.hypot(a.std(ddof=1), b.std(ddof=1)))
        flat = np.interp(np.linspace(a.min(), a.max(), 2001), [b.min(), b.max()], [0, 1]).mean()
        expected = np.array([flat, bells, (a[:, None] > b).mean()])
        assert scene.results == pytest.approx(expected, abs=1e-3)
        assert bold_values(scene.sentence) == pytest.approx([expected.max(), expected.min()], abs=0.006)
        assert scene.correct == operators.TOPIC.options[np.abs(expected - faster_in_roadworks(jam)).argmin()]
        assert points(scene, "B as mean sees it")[0, 0] == pytest.approx(b.mean())
        assert f"<b>mean</b>: {'A' if a.mean() < b.mean() else 'B'} is better" in str(labels(scene))


@pytest.mark.parametrize("gamma", [0.5, 0.52, 0.7, 0.8, 0.99])
def test_an_estimate_gets_the_verdict_of_the_zone_that_it_lies_in(gamma):
    scene = scene_of(operators.TOPIC, gamma=gamma)
    assert points(scene, "Threshold γ")[:, 0] == pytest.approx(gamma)
    for name, estimate in zip(operators.ESTIMATORS, points(scene, "Estimates")[:, 0], strict=True):
        zones = {zone: points(scene, zone)[:, 0] for zone in ("A is better", "B is better")}
        verdict = next((zone for zone, x in zones.items() if x.min() < estimate < x.max()), "a draw")
        assert re.search(rf"<b>{name}</b> [\d.]+: {verdict}", str(labels(scene)))


def test_the_steps_stand_at_the_quantiles_and_err_within_their_bound():
    for k, scene in sweep(quantiles):
        levels = (np.arange(k) + 0.5) / k
        a, b = (points(scene, f"Quantiles of {side}") for side in "AB")
        assert [*a[:, 0], *b[:, 0]] == pytest.approx([*BACK_ROAD.ppf(levels), *HIGHWAY.ppf(levels)])
        estimate = points(scene, "From K steps")[k - 1, 1]
        assert estimate == pytest.approx(definitions.empirical(a[:, 0], b[:, 0]))
        assert abs(estimate - HIGHWAY_FASTER) <= 1 / k
        assert bold_values(scene.explanation) == pytest.approx([0.5 / k, 0.25 / k], abs=6e-4)
        assert scene.correct == "It halves"


def test_thinning_costs_less_than_sampling():
    for n, scene in sweep(thinning):
        a, b = (points(scene, f"Kept of {side}")[:, 0] for side in "AB")
        assert bold_values(scene.sentence)[:2] == pytest.approx(
            [math.ceil(n**0.5), definitions.empirical(a, b)], abs=6e-4
        )
        drawn = [dict(points(scene, f"Error of {name}").tolist())[n] for name in ("sampling", "thinning")]
        assert bold_values(scene.explanation) == pytest.approx(drawn, abs=6e-5)
        assert drawn[1] < drawn[0]
        assert scene.correct == "Having only N days"


def test_the_scatter_shrinks_like_one_over_the_root_of_n():
    truth = faster_in_roadworks(trials.JAM)
    for _, scene in sweep(sample_size):
        (error,) = bold_values(scene.sentence)
        assert (np.abs(points(scene, "empirical")[:, 0] - truth) <= error + 5e-4).mean() >= 0.97
    a, b = (side[0] for side in story.drive_in_roadworks(100_000, trials.JAM, 2))
    variance = (
        BACK_ROAD.cdf(b).var() + (0.9 * stats.norm.cdf(a, 26, 3) + 0.1 * stats.norm.cdf(a, 45, 3)).var()
    )
    days = (2.576 / sample_size.TARGET) ** 2 * variance
    assert points(scene, "Target 0.04")[-1, 0] == pytest.approx(days, rel=0.15)
    assert bold_values(scene.explanation) == pytest.approx([4 * days], rel=0.15)
    assert bold_values(scene.explanation) == [sample_size.TOPIC.reveal_at["n"]]
    assert scene.correct == "4 times as many"


def test_a_wrong_shape_leaves_a_floor():
    limit = stats.norm.cdf(2.1 / math.sqrt(18 + 0.09 * 19**2))
    floor = faster_in_roadworks(trials.JAM) - limit
    for _, scene in sweep(bias):
        assert bold_values(scene.sentence)[0] > floor
    assert points(scene, "gaussian")[:, 0].mean() == pytest.approx(limit, abs=0.003)
    assert points(scene, "Floor")[:, 1] == pytest.approx(floor)
    assert (bold_values(scene.explanation), scene.correct) == ([round(floor, 2)], "No")


def test_the_intervals_that_miss_are_marked_and_are_about_5_percent():
    missed = []
    for seed in range(1, 16):
        scene = scene_of(interval.TOPIC, seed=seed)
        misses, others = (points(scene, name)[:, 1].reshape(-1, 2) for name in ("Misses", "Other trials"))
        assert not any(low <= HIGHWAY_FASTER <= high for low, high in misses)
        assert all(low <= HIGHWAY_FASTER <= high for low, high in others)
        assert (bold_values(scene.explanation)[1], scene.correct) == (
            len(misses),
            "No" if len(misses) else "Yes",
        )
        missed.append(len(misses) / interval.TRIALS)
    assert np.mean(missed) == pytest.approx(0.05, abs=0.025)


def test_a_bar_wins_if_it_is_above_the_line():
    for gamma, scene in sweep(objectives):
        wins = [points(scene, bar)[:, 1].max() > gamma for bar in ("Faster", "Cheaper")]
        assert [shown > gamma for shown in bold_values(scene.sentence)] == wins
        assert ("it **dominates**" in scene.sentence) == any(wins)
    answers = [
        scene_of(objectives.TOPIC, correlation=correlation).correct for correlation in (-1.0, 0.0, 1.0)
    ]
    assert answers == ["Too high", "About right", "Too low"]


@pytest.mark.parametrize("seed", [1, 2])
def test_each_rank_is_what_no_remaining_dot_dominates(seed):
    for routes, scene in sweep(front, seed=seed):
        ranks = [points(scene, name) for name in ("Rank 0", "Rank 1", "Rank 2", "Rank 3", "Later ranks")]
        assert sum(map(len, ranks)) == routes
        for rank, drawn in enumerate(ranks[:-1]):
            assert sorted(drawn.tolist()) == sorted(undominated(np.vstack(ranks[rank:])))
        (size, rank), (handle,) = bold_values(scene.sentence), scene.chart["handles"]
        assert size == len(ranks[0])
        assert [handle.x, handle.y] in ranks[min(int(rank), 4)].tolist()
        if rank:
            assert (points(scene, "Dominated by")[1] < [handle.x, handle.y]).all()
        assert scene.correct == "Yes"


def test_a_route_that_is_dragged_to_the_best_corner_pushes_all_others_off_the_front(capsys):
    scene = scene_of(front.TOPIC)
    moved = scene_of(front.TOPIC, **scene.chart["handles"][0].move(0, 0))
    assert f"pushes {scene.results[0]} routes off" in moved.sentence
    exec(moved.code, {})
    assert (moved.results, moved.correct, capsys.readouterr().out) == ((1,), "Yes", "1\n")


def test_the_dice_share_a_rank_with_or_without_their_cycle():
    for gamma, scene in sweep(cycle):
        circular = gamma < 5 / 9
        assert ("**cycle**" in scene.sentence) == circular
        assert (
            len(scene.chart["layout"]["annotations"])
            == len(corners(scene, "Dominates"))
            == (6 if circular else 3)
        )
        assert (scene.results, scene.correct) == ((0, 0, 0, 1), "P, Q and R")


def test_epsilon_is_the_first_shift_that_covers_all():
    for amount, scene in [
        *sweep(epsilon),
        (0.248, epsilon.build(True, 0.248)),
        (0.25, epsilon.build(True, 0.25)),
    ]:
        moved, (needed, _) = points(scene, "Found, shifted"), bold_values(scene.explanation)
        covered = [
            best for best in epsilon.BEST.tolist() if any((point - 1e-9 <= best).all() for point in moved)
        ]
        assert points(scene, "True front, covered").tolist() == covered
        assert bold_values(scene.sentence) == [amount, len(covered)]
        assert (len(covered) == len(epsilon.BEST)) == (amount >= needed)
        assert ("this is ε" in scene.sentence) == (amount == needed)
    assert (needed, scene.correct) == (0.25, "The middle")


def test_dci_is_the_mean_of_the_cells_scores():
    scores, side = {"1": 1, "⅔": 2 / 3, "⅓": 1 / 3, "0": 0}, 1.05 / dci.DIVISIONS
    for _, scene in sweep(dci):
        drawn = []
        held = np.floor(points(scene, "Found") / side + 1e-9)
        for mark, score in scores.items():
            for cell in np.rint(corners(scene, f"Score {mark}") / side):
                assert score == pytest.approx(max(0, 1 - ((held - cell) ** 2).sum(axis=1).min() / 3))
                drawn.append(score)
        assert np.mean(drawn) == pytest.approx(scene.results[0])
        assert bold_values(scene.sentence) == [drawn.count(1), round(np.mean(drawn), 2)]
        assert scene.correct == "It stays"


def test_the_generations_answer_is_what_its_last_stage_marks():
    answers = []
    for seed in range(1, 7):
        scene = generation.build(True, 6, seed)
        marked = len(points(scene, "Truly better, but dropped"))
        assert (scene.correct == "Yes") == (f"drops {marked} such" in scene.explanation) == (marked > 0)
        answers.append(scene.correct)
    assert (answers[0], set(answers)) == ("Yes", {"Yes", "No"})


def test_crowding_cuts_the_solutions_whose_neighbors_are_closest():
    scene = scene_of(generation.TOPIC, stage=5)
    neighbors = points(scene, "Neighbors")
    kept, cut = (points(scene, f"Rank 1 {fate}").tolist() for fate in ("with room, kept", "crowded, cut"))
    assert sorted(kept + cut) == neighbors.tolist()
    assert bold_values(scene.sentence) == [len(cut)]
    room = np.zeros(len(neighbors))
    for values in neighbors.T:
        order = values.argsort()
        room[order] += np.r_[np.inf, values[order][2:] - values[order][:-2], np.inf] / np.ptp(values)
    is_kept = np.array([point in kept for point in neighbors.tolist()])
    assert room[is_kept].min() >= room[~is_kept].max()


def test_one_sample_flatters_the_front():
    for _, scene in sweep(lucky_samples):
        seems, really = bold_values(scene.sentence), bold_values(scene.explanation)
        assert [seems[0], really[0], seems[1], really[1]] == pytest.approx(scene.results, abs=6e-4)
        assert ("had lucky measurements" in scene.explanation) == (really[0] - seems[0] > 0.02)
    assert scene.correct == "Better than it is"
    assert really[0] - seems[0] > 10 * abs(really[1] - seems[1])
    few, many = (link.settings for link in scene.links)
    assert {key for key in few if few[key] != many[key]} == {"samples"}


def test_a_high_threshold_can_lose_to_the_mean():
    answers = []
    for gamma, scene in sweep(high_threshold):
        ours, theirs = (points(scene, name)[40, 1] for name in (f"γ = {gamma:g}", "mean"))
        assert bold_values(scene.sentence + scene.explanation) == pytest.approx([ours, theirs], abs=0.005)
        assert (scene.correct == "`mean`") == (theirs < ours) == ("stalls" in scene.explanation)
        answers.append(scene.correct)
    assert (answers[0], answers[-1]) == ("`reduced`", "`mean`")
    opacities = {trace["name"]: trace.get("opacity") for trace in scene.chart["data"] if "xaxis" not in trace}
    assert opacities["γ = 0.55"] == opacities["γ = 0.6"] == 1 > opacities["γ = 0.7"]
    # The right panel is drawn last. Under its light noise, the result is the other way round.
    assert points(scene, "γ = 0.7")[-1, 1] < points(scene, "mean")[-1, 1]
