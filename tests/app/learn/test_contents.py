"""What holds for every topic."""

import re
import subprocess

import numpy as np
import pytest

from probdom.app.learn.chapters import TOPICS
from tests.app.learn.reading import bold, scene_of, written_in
from tests.processes import python

every_topic = pytest.mark.parametrize("topic", TOPICS.values(), ids=list(TOPICS))


def scenes(topic):
    """At every stop of each slider, and between two where an address can ask for that."""
    for slider in topic.sliders:
        low, high = slider.stops[-2:]
        between = type(low)((low + high) / 2)
        for value in {*slider.stops, between}:
            yield scene_of(topic, **{slider.key: value})


@every_topic
def test_the_words_quote_the_picture_over_the_whole_range(topic):
    for scene in scenes(topic):
        assert scene.answer in topic.options
        assert not re.search(r"\b(nan|inf)\b", scene.sentence + scene.explanation)
        assert set(bold(scene.explanation)) <= written_in(scene.figure, revealed=True)
        for trace in (trace for trace in scene.figure.data if trace.mode == "text"):
            for values, name in ((trace.x, trace.xaxis or "x"), (trace.y, trace.yaxis or "y")):
                axis = scene.figure.layout[f"{name[0]}axis{name[1:]}"]
                places = np.log10(values) if axis.type == "log" else np.asarray(values)
                assert axis.range[0] <= places.min() <= places.max() <= axis.range[1], trace.text
        assert set(bold(scene.sentence)) <= written_in(scene.figure, revealed=False)


@every_topic
def test_the_picture_follows_each_control(topic):
    for slider in topic.sliders:
        ends = [scene_of(topic, **{slider.key: slider.stops[end]}) for end in (0, -1)]
        assert ends[0].figure.to_json() != ends[1].figure.to_json()
        assert slider.default in slider.stops


@every_topic
def test_the_code_shown_prints_the_numbers_shown(topic, capsys):
    optimizes = any(link.page == "Run" for link in scene_of(topic).links)
    for place in (1,) if optimizes else (0, 1, -1):
        scene = scene_of(topic, **{slider.key: slider.stops[place] for slider in topic.sliders})
        exec(scene.code, {})
        assert [float(word) for word in capsys.readouterr().out.split()] == pytest.approx(scene.results)


def test_the_home_pages_picture_loads_no_topic():
    script = "import sys; from probdom.app.learn.story import opening; opening(27); print(*sys.modules)"
    with python("-c", script, stdout=subprocess.PIPE, text=True) as process:
        loaded = set(process.communicate(timeout=120)[0].split())
    assert "probdom.app.learn.story" in loaded
    assert not loaded & {
        "scipy.stats",
        "pandas",
        "probdom.app.learn.chapters",
        "probdom.app.learn.topics.single_sample",
    }
