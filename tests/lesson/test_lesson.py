import itertools
import math
import re

import numpy as np
import pytest
from scipy import stats

from probdom.lesson import STEPS, area, counting, cycle, luck, means, objectives, payoff, story, thinning
from tests import definitions

TOPICS = {topic.key: topic for topics in STEPS.values() for topic in topics}
HIGHWAY_FASTER = stats.norm.cdf(3 / 5)


def settings(topic):
    for values in itertools.product(*({s.low, s.default, s.high} for s in topic.sliders)):
        yield dict(zip((s.key for s in topic.sliders), values, strict=True)) | (
            {"seed": 1} if topic.random else {}
        )


def bold_numbers(text):
    return [float(number) for number in re.findall(r"\*\*([\d.]+)%?\*\*", text)]


@pytest.mark.parametrize(
    ("key", "values"), [(key, values) for key, topic in TOPICS.items() for values in settings(topic)], ids=str
)
def test_the_code_shown_prints_the_numbers_shown(key, values, capsys):
    scene = TOPICS[key].build(**values)
    exec(scene.code, {})
    assert [float(word) for word in capsys.readouterr().out.split()] == pytest.approx(scene.results)
    assert scene.answer in scene.options
    assert not re.search(r"\bnan\b", scene.sentence + scene.explanation)


def test_1_the_tally_settles():
    assert pytest.approx(HIGHWAY_FASTER) == story.HIGHWAY_FASTER
    first_days = [luck.build(1, seed) for seed in range(20)]
    assert {"**back road**" in scene.sentence for scene in first_days} == {True, False}
    assert luck.build(1000, 1).results[0] == pytest.approx(HIGHWAY_FASTER, abs=0.04)
    assert first_days[0].answer == "1 day in 4"


@pytest.mark.parametrize(
    ("jam", "leader"), [(40, "**The highway** has"), (66, "are equal"), (120, "**The back road** has")]
)
def test_2_the_mean_changes_sides_and_the_probability_does_not(jam, leader):
    scene = means.build(jam)
    assert leader in scene.sentence
    assert scene.answer == "The highway"
    expected = 0.9 * stats.norm.cdf(4 / math.sqrt(18)) + 0.1 * stats.norm.cdf((30 - jam) / math.sqrt(18))
    assert scene.results[1] == pytest.approx(expected)
    assert ("the mean agrees" in scene.explanation) == (jam == 40)


def test_3_the_area_builds_up_to_the_probability():
    areas = [bold_numbers(area.build(a).sentence)[1] for a in (18.0, 30.0, 42.0)]
    halfway = stats.norm(30, 3).expect(stats.norm(27, 4).cdf, ub=30)
    assert areas == pytest.approx([0, halfway, HIGHWAY_FASTER], abs=5e-4)


@pytest.mark.parametrize("seed", range(5))
def test_4_the_merge_counts_what_the_grid_counts(seed):
    a, b = map(np.sort, story.drive(counting.DAYS, seed))
    last = list(counting.merge_steps(a, b))[-1]
    assert last.wins == 36 * definitions.empirical(a, b)
    assert last.comparisons < 12
    counted = [len(counting.build(taken, seed).figure.data[0].x) for taken in (0, 12)]
    assert counted == [0, last.wins]
    assert counting.build(0, seed).answer == "About 200"


@pytest.mark.parametrize("n", thinning.SIZES)
def test_5_thinning_costs_less_than_sampling(n):
    scene = thinning.build(n, 1)
    sampling, thinned = bold_numbers(scene.explanation)
    assert thinned < sampling
    assert scene.answer == "Having only N days"
    assert bold_numbers(scene.sentence)[1] == math.sqrt(n)


@pytest.mark.parametrize(
    ("correlation", "answer"), [(-1.0, "Too high"), (0.0, "About right"), (1.0, "Too low")]
)
def test_6_the_product_parts_from_the_joint_probability(correlation, answer):
    assert objectives.build(correlation, 0.7, 1).answer == answer
    assert "it **dominates**" in objectives.build(correlation, 0.5, 1).sentence
    assert "neither route dominates" in objectives.build(correlation, 0.95, 1).sentence


@pytest.mark.parametrize(("gamma", "circular"), [(0.5, True), (0.55, True), (0.56, False), (0.7, False)])
def test_6_the_dice_share_a_rank(gamma, circular):
    scene = cycle.build(gamma)
    assert ("**cycle**" in scene.sentence) == circular
    assert scene.results == (0, 0, 0, 1)


def test_7_one_sample_flatters_the_front():
    start, end = payoff.build_gain(0, 1), payoff.build_gain(400, 1)
    assert "2,500 evaluations, not 25" in start.sentence
    assert end.answer == "Too good"
    assert end.results[0] > 10 * abs(end.results[1])
    one, hundred = bold_numbers(end.explanation)[1:]
    assert one > 5 * hundred


def test_7_a_high_threshold_can_lose_to_the_mean():
    for gamma in (0.55, 0.8):
        scene = payoff.build_price(gamma, 1)
        assert (scene.answer == "mean") == (scene.results[1] < scene.results[0])
    assert scene.answer == "mean"
