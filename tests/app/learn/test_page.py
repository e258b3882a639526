import pytest

from probdom.app.learn.chapters import TOPICS
from probdom.app.learn.tasks import TASKS
from tests.app.learn.reading import scene_of
from tests.app.visiting import charts, sound, visit, words

RIGHT, WRONG = "**Right.**", "**The answer:"
OLD_ADDRESSES = {
    "One measurement can lie": {"step": 1},
    "So can the mean": {"step": 2},
    "The probability is an area": {"step": 3},
    "From samples, by one merge": {"step": 4},
    "√N points are enough": {"step": 5},
    "Time and cost": {"step": 6},
    "A cycle": {"step": 6, "part": 2},
    "Why it matters": {"step": 7, "part": 1},
    "The price": {"step": 7, "part": 2},
}


def said(app):
    return words(app.markdown).replace("\N{NO-BREAK SPACE}", " ")


def words_in(cell):
    return cell.replace("\\", "").replace("\N{WORD JOINER}", "")


def entry(app, key):
    value = app.query_params[key]
    return value if isinstance(value, str) else value[0]


@pytest.mark.parametrize("topic", TOPICS.values(), ids=list(TOPICS))
def test_a_topic_opens_at_its_address_and_reveals_its_answer_after_a_prediction(topic):
    assert set(OLD_ADDRESSES) < {other.title for other in TOPICS.values()}
    app, scene = visit("learn", **OLD_ADDRESSES.get(topic.title, {"topic": topic.key})), scene_of(topic)
    assert scene.sentence in said(app)
    assert scene.explanation not in said(app)
    assert not any(trace.get("meta") for trace in charts(app)[0])
    sound(app.pills[0].set_value(topic.options.index(scene.answer) + 1).run())
    assert f"{RIGHT}] {scene.explanation}" in said(app)
    assert len(charts(app)[0]) == len(scene.figure.data)


def test_a_prediction_keeps_the_settings_that_it_was_made_at():
    app = visit("learn", step=6, correlation=0.9, guess=1)
    app.slider[1].set_value(-1.0).run()
    for reader in (app, visit("learn", **{key: entry(app, key) for key in app.query_params})):
        assert RIGHT in said(reader)
        assert "“Time–cost correlation” at 0.9. Here the answer is: Too high." in said(reader)
    sound(app.pills[0].set_value(2).run())
    assert WRONG in said(app)
    assert entry(app, "guesses") == "objectives_2_0.7_-1_1"


def test_the_contents_list_every_topic_and_carry_only_the_predictions():
    app = visit("learn", topic="means", jam=50, guesses="means_2_90")
    listed = " ".join(option for radio in app.sidebar.radio for option in radio.options)
    assert all(topic.title in listed for topic in TOPICS.values())
    sound(app.sidebar.radio[1].set_value("cycle").run())
    assert {key: entry(app, key) for key in app.query_params} == {"topic": "cycle", "guesses": "means_2_90"}
    assert [radio.value for radio in app.sidebar.radio] == [None, "cycle", None, None]


def test_the_recap_grades_each_prediction_at_its_own_settings():
    text = said(visit("learn", topic="recap", guesses="objectives_3_0.7_-1_1~means_1_90~price_1_0.55_1"))
    assert "right in **2 of 3 predictions**" in text
    assert "You said “The back road”. :orange[**The answer: The highway.**]" in text
    assert all(topic.idea in text for topic in TOPICS.values())
    assert all(task.question in text for task in TASKS)


@pytest.mark.parametrize(
    "guesses", ["means_3_90", "means_1", "means_1_999", "means_1_90.5", "nothing_1_1", "~"]
)
def test_a_broken_list_of_predictions_is_ignored_with_one_notice(guesses):
    app = visit("learn", topic="means", guesses=guesses)
    assert words(app.warning).count("Ignored in the address") == 1
    assert RIGHT not in said(app)


def test_the_links_to_run_open_the_runs_that_are_shown():
    scene = scene_of(TOPICS["gain"], generation=20)
    rows = [visit("run", **link.settings).table[0].value.iloc[0] for link in scene.links]
    table = [{words_in(name): words_in(cell) for name, cell in row.items()} for row in rows]
    scores = [float(row[name]) for row in table for name in ("IGD+", "Noise-free IGD+")]
    assert scores == pytest.approx(scene.results, rel=0.005)
    scene = scene_of(TOPICS["generation"], stage=6)
    assert scene.sentence.replace("\\", "") in said(visit("run", **scene.links[0].settings))
