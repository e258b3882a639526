"""What holds for every topic."""

import re

import numpy as np
import pytest

from probdom.app.learn.chapters import TOPICS
from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.live.settings import Slider
from probdom.app.shared.markup import plain
from tests.app.learn.reading import labels, scene_of, some_stops

every_topic = pytest.mark.parametrize("topic", TOPICS.values(), ids=list(TOPICS))

#: What the first release showed at these settings.
RELEASED = [
    ("luck", {"days": 1, "seed": 1}, [1.0]),
    ("means", {"jam": 90}, [32.4, 0.7443996362319779]),
    ("operator", {"jam": 90}, [0.15087035119941034, 0.47014719934495613, 0.788175]),
    ("thinning", {"n": 100}, [0.757, 0.75]),
    ("enough", {"n": 100}, [0.6912, 0.6062772090950007, 0.764908345886917]),
    ("objectives", {"correlation": 0.8}, [0.579048860544, 0.676856, 0, 1]),
    ("dci", {"spread": 30}, [0.4871794871794872]),
    ("gain", {"seed": 1}, [0.4974876970607501, 0.5751863365621039, 0.02704046872889286, 0.02955971551009363]),
    ("price", {"gamma": 0.7}, [0.44266823311066744, 0.1525942925522562]),
]


def sliders_of(topic):
    return [setting for setting in (*topic.sliders, *topic.extras) if isinstance(setting, Slider)]


def word_count(*texts):
    return len(re.findall("[A-Za-z]{2,}", " ".join(map(plain, texts))))


def axes_of(scene):
    return {name: axis for name, axis in scene.chart["layout"].items() if "axis" in name}


@every_topic
@pytest.mark.parametrize("revealed", [False, True])
def test_the_words_are_few_and_the_axes_stand_still_over_the_whole_range(topic, revealed):
    axes = axes_of(scene_of(topic, revealed))
    for slider in sliders_of(topic):
        for stop in some_stops(slider):
            scene = scene_of(topic, revealed, **{slider.key: stop})
            assert scene.correct in topic.options
            assert scene.sentence.count("***") == 2
            assert not re.search(r"\b(nan|inf)\b", scene.sentence + scene.explanation + scene.details)
            # The navigation, the title and the controls take about 25 of the first screen's 110 words.
            assert word_count(topic.story, scene.sentence, topic.question, scene.explanation) <= 85
            # A drag repaints the data alone.
            assert axes_of(scene) == axes
            for trace in labels(scene):
                for letter in "xy":
                    axis = axes[f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}"]
                    places = np.log10(trace[letter]) if axis.get("type") == "log" else trace[letter]
                    assert min(axis["range"]) <= min(places) <= max(places) <= max(axis["range"]), trace[
                        "text"
                    ]


@every_topic
def test_the_chart_follows_each_control_and_the_reveal(topic):
    for slider in sliders_of(topic):
        ends = [scene_of(topic, **{slider.key: slider.stops[end]}) for end in (0, -1)]
        assert chart_json(ends[0].chart) != chart_json(ends[1].chart)
        assert slider.default in slider.stops
    before, after = scene_of(topic, False), scene_of(topic, True, **topic.reveal_at)
    shapes = [
        [trace for trace in scene.chart["data"] if trace["mode"] != "text"] for scene in (before, after)
    ]
    assert chart_json({"data": shapes[0]}) != chart_json({"data": shapes[1]})


@every_topic
def test_a_handle_holds_its_setting_follows_an_arrow_key_and_stops_at_its_limits(topic):
    settings = {setting.key: setting for setting in (*topic.sliders, *topic.extras)}
    for handle in scene_of(topic).chart["handles"]:
        (key, value), *others = handle.move(handle.x, handle.y).items()
        assert not others
        assert key == "moved" or value == topic.defaults[key]
        if any(handle.step):
            across, up = handle.step
            pressed = [(0, up), (0, -up)] if handle.direction == "y" else [(across, 0), (-across, 0)]
            assert any(handle.move(handle.x + x, handle.y + y)[key] != value for x, y in pressed)
        far = [handle.move(x, x)[key] for x in (-1e299, -1e6, 0, 1e6, 1e299)]
        assert far[1] != far[3]
        assert all(settings[key].parse(settings[key].text(value)) == value for value in far)


@every_topic
def test_the_code_shown_prints_the_numbers_shown(topic, capsys):
    optimizes = any(link.page == "Run" for link in scene_of(topic).links)
    for place in (1,) if optimizes else (0, -1):
        scene = scene_of(topic, **{slider.key: slider.stops[place] for slider in topic.sliders})
        exec(scene.code, {})
        assert [float(word) for word in capsys.readouterr().out.split()] == pytest.approx(scene.results)


@pytest.mark.parametrize(("key", "settings", "results"), RELEASED, ids=[row[0] for row in RELEASED])
def test_an_address_keeps_its_numbers(key, settings, results):
    assert scene_of(TOPICS[key], **settings).results == pytest.approx(results, rel=1e-9)
