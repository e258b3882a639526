import json
from types import SimpleNamespace

import pytest

from probdom.app.learn import address, clicker
from probdom.app.learn.chapters import TOPICS
from probdom.app.learn.tasks import TASKS
from probdom.app.shared import controls
from probdom.app.shared.markup import plain
from tests.app.learn.reading import points, scene_of
from tests.app.visiting import answer, charts, frame, page_text, parts, sound, tables, visit, words

RIGHT, WRONG = "✓ Right.", "✗ The answer:"
OLD_ADDRESSES = {
    "luck": {"step": 1},
    "means": {"step": 2},
    "area": {"step": 3},
    "counting": {"step": 4},
    "thinning": {"step": 5},
    "objectives": {"step": 6},
    "cycle": {"step": 6, "part": 2},
    "gain": {"step": 7, "part": 1},
    "price": {"step": 7, "part": 2},
}


def query(app):
    return {key: value if isinstance(value, str) else value[0] for key, value in app.query_params.items()}


@pytest.fixture
def url(monkeypatch):
    """The address as a plain dictionary, for what needs no page."""

    class Query(dict):
        def to_dict(self):
            return dict(self)

        def from_dict(self, entries):
            self.clear()
            self.update(entries)

    streamlit = SimpleNamespace(query_params=Query())
    for module in (address, controls):
        monkeypatch.setattr(module, "st", streamlit)
    return streamlit.query_params


@pytest.mark.parametrize("topic", TOPICS.values(), ids=list(TOPICS))
def test_a_topic_opens_at_its_address_and_reveals_its_answer_after_a_prediction(topic):
    app = visit("learn", **OLD_ADDRESSES.get(topic.key, {"topic": topic.key}))
    before, after = (
        scene_of(topic, False, **topic.opening),
        scene_of(topic, **topic.opening, **topic.reveal_at),
    )
    assert answer(app) == plain(before.sentence)
    assert "explanation" not in parts(app, "text")
    assert len(charts(app)[0]) == len(before.chart["data"])
    sound(app.pills[0].set_value(topic.options.index(before.correct) + 1).run())
    assert answer(app) == plain(after.sentence)
    assert f"{RIGHT} {plain(after.explanation)}" in page_text(app)
    assert len(charts(app)[0]) == len(after.chart["data"])


def test_the_lesson_opens_on_a_misleading_day_unless_the_address_names_a_setting():
    app = visit("learn")
    assert answer(app) == "On day 1, the back road was faster by 6.4 minutes."
    next(button for button in app.button if button.label == "One more day").click().run()
    assert query(app) == {"seed": "59", "days": "2"}
    assert "highway was faster by 0.8" in answer(visit("learn", seed=1))
    assert answer(visit("learn", days=3, guess=1)).startswith("On day 3,")
    assert answer(visit("learn", guess=1)).startswith("On day 1,000,")


def test_a_prediction_keeps_the_settings_at_which_it_was_made():
    app = visit("learn", step=6, correlation=0.9, guess=1)
    assert "At these new settings: Too high" in frame(app, {"correlation": "-1"})["parts"]["explanation"]
    app = visit("learn", **query(app) | {"correlation": -1})
    assert f"{RIGHT} At these new settings: Too high." in page_text(app)
    sound(app.pills[0].set_value(2).run())
    assert WRONG in page_text(app)
    assert query(app)["guesses"] == "objectives_2_0.7_-1_1"


def test_a_dragged_route_stays_where_it_was_dropped():
    moved = frame(visit("learn", topic="front"), handle="Move the newest route", path=[[0, 0]])
    assert moved["settings"]["moved"] == "12,19,2.8"
    assert json.loads(moved["parts"]["lesson"])["handles"][0]["x"] == 19
    assert "holds 1 of 13 routes" in answer(visit("learn", topic="front", routes=13, moved="12,19,2.8"))
    assert "Ignored in the address" in words(visit("learn", topic="front", moved="12,19").warning)


def test_the_contents_list_every_topic_and_carry_only_the_predictions():
    app = visit("learn", topic="means", jam=50, guesses="means_2_90")
    listed = " ".join(option for radio in app.sidebar.radio for option in radio.options)
    assert all(topic.title in listed for topic in TOPICS.values())
    sound(app.sidebar.radio[1].set_value("cycle").run())
    assert query(app) == {"topic": "cycle", "guesses": "means_2_90"}
    assert [radio.value for radio in app.sidebar.radio] == [None, "cycle", None, None]


def test_the_clicker_visits_every_question_and_every_answer_in_both_directions(url):
    def walk(direction):
        seen = []
        while True:
            place, revealed = address.read_place(), address.read_revealed(default=False)
            here = place, revealed, int(url.get("stage", 6 if revealed else 1)) * (place == "generation")
            if here in seen:
                return seen
            seen.append(here)
            clicker.step(place, revealed, direction)

    url["present"] = "1"
    forward = walk(1)
    assert [(place, revealed) for place, revealed, _ in forward if place != "generation"] == [
        (place, revealed) for place in address.PLACES if place != "generation" for revealed in (False, True)
    ]
    assert [stage for *_, stage in forward if stage] == [1, 2, 3, 4, 5, 6, 6]
    assert walk(-1) == forward[::-1]
    assert url == {"present": "1", "topic": "luck", "reveal": "off"}


def test_the_recap_grades_each_prediction_at_its_own_settings():
    text = page_text(visit("learn", topic="recap", guesses="objectives_3_0.7_-1_1~means_1_90~price_1_0.55_1"))
    assert "right in 2 of 3 predictions" in text
    assert f"You said “The back road”. {WRONG} The highway." in text
    assert all(plain(topic.idea) in text for topic in TOPICS.values())
    assert all(plain(task.question) in text for task in TASKS)


@pytest.mark.parametrize(
    "guesses", ["means_3_90", "means_1", "means_1_999", "luck_1_2.5_1", "nothing_1_1", "~"]
)
def test_a_broken_list_of_predictions_is_ignored_with_one_notice(guesses, url, monkeypatch):
    notices = []
    monkeypatch.setattr(controls, "notice", notices.append)
    url["guesses"] = guesses
    assert address.read_predictions() == {}
    assert len(notices) == 1


def test_the_links_to_run_open_the_runs_that_are_shown():
    scene = scene_of(TOPICS["gain"], generation=20)
    for link, results in zip(scene.links, (scene.results[:2], scene.results[2:]), strict=True):
        (row,) = tables(visit("run", **link.settings))["indicators"]
        assert [float(row["IGD+"]), float(row["Noise-free IGD+"])] == pytest.approx(results, rel=0.005)
    scene = scene_of(TOPICS["generation"], stage=6)
    lucky = len(points(scene, "Truly worse, but kept"))
    assert f"{lucky} of the 10 survivors" in page_text(visit("run", **scene.links[0].settings))
