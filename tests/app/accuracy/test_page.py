import json
import random
from itertools import zip_longest

import pytest

from probdom.app.accuracy import map_view, measuring
from probdom.distributions.families import FAMILIES
from probdom.operators.registry import OPERATORS
from tests.app.visiting import answer, charts, frame, page_text, parts, sound, tables, visit, words


@pytest.fixture(autouse=True)
def small_maps(monkeypatch):
    monkeypatch.setattr(map_view, "EFFORT", {n: (5 if n else 1, 3) for n in map_view.EFFORT})


def test_the_address_sets_the_target_the_operator_and_the_cursor():
    app = visit("accuracy", error=0.012, operator="uniform-moments", samples=10)
    assert "error of 0.012" in answer(app)
    assert "3 trials of uniform-moments at N = 10." in page_text(app)
    row = {"Operator": "uniform-moments", "Samples": "never", "Time": "–", "Floor": "0.0278"}
    assert row in tables(app)["needed"]
    moved = frame(app, handle="Samples N on the time chart", path=[[470.0, 1e-6]])
    assert moved["settings"] == {"error": "0.012", "samples": "470"}
    assert "N = 470" in json.dumps(json.loads(moved["parts"]["errors"])["layout"]["annotations"])


def test_the_warmed_page_has_nothing_left_to_measure_and_present_shows_its_first_screen(monkeypatch):
    list(measuring.warm())
    monkeypatch.setattr(measuring, "advance", lambda *_: pytest.fail("the page had to measure"))
    app = visit("accuracy", present=1, gamma=0.9)
    assert "Complete" in words(app.caption)
    assert list(parts(app, "chart", "table")) == ["errors", "times", "pair"]


def test_a_size_from_another_view_is_no_fault():
    for show, samples in (("time", "unlimited"), ("time", 300_000), ("verdicts", "unlimited"), ("map", 2200)):
        app = visit("accuracy", show=show, samples=samples, present=1)
        assert not app.warning
    assert "With 3,000 samples" in answer(app)


def test_the_worst_case_becomes_the_pair_and_the_map_stays():
    app = visit("accuracy", show="map", a="lognormal,1,0.3", b="normal,1,0.1")
    said, heat = answer(app), charts(app)[0][0]
    assert "assumes a normal shape, but A is skewed" in page_text(app)
    sound(next(button for button in app.button if button.label == "Worst case").click().run())
    assert (answer(app), charts(app)[0][0]) == (said, heat)
    a, b = (app.session_state["addresses"]["Compare"][side].split(",") for side in "ab")
    assert f"Log σ of A = {a[2]} and Mean of B = {b[1]}. " in page_text(app)


@pytest.mark.parametrize(
    ("address", "facts"),
    [
        ({"operator": "three-stage"}, ["no value on this map", "this operator needs samples"]),
        ({"operator": "empirical", "samples": 10**6}, ["right everywhere", "Its largest N is 10,000"]),
        (
            {"x": "b.alpha", "xrange": "3,2", "y": "b.beta", "yrange": "inf,<b>"},
            ["must be two numbers, the smaller first", "Shape β of B must be a finite number"],
        ),
        (
            {"a": "uniform", "x": "a.low", "xrange": "1,2", "y": "![x](y)", "color": "verdicts"},
            ["No pair of distributions exists", "must be greater than low"],
        ),
    ],
)
def test_the_map_says_what_it_cannot_show(address, facts):
    app = visit("accuracy", show="map", **address)
    for fact in facts:
        assert fact in page_text(app) + words(app.warning)


def extreme_member(key, chance):
    values = [chance.choice([p.low, p.high, p.default]) for p in FAMILIES[key].parameters]
    if key in ("uniform", "triangular"):
        values = [-1e6, *[0.4] * (len(values) - 2), 1e6]
    return [key, -1e6, 1e6, *values[2:]] if key == "drawn" else [key, *values]


@pytest.mark.parametrize("families", list(zip_longest(*[iter(FAMILIES)] * 2, fillvalue="t")), ids="-".join)
def test_every_family_at_the_ends_of_the_controls(families):
    chance = random.Random(families[0])
    a, b = chance.sample([extreme_member(key, chance) for key in families], 2)
    address = {
        "a": a,
        "b": b,
        "gamma": chance.choice([0.5, 0.99]),
        "operator": chance.choice(list(OPERATORS)),
    }
    show, count = chance.choice([("error", 4), ("time", 3), ("verdicts", 5)])
    app = visit("accuracy", **address, widths=[1e-6, 1e6], show=show)
    assert (len(charts(app)), words(app.error)) == (count, "")
    address |= {
        "samples": chance.choice([1, 100, "unlimited"]),
        "color": chance.choice(["error", "verdicts"]),
    }
    app = visit("accuracy", **address, show="map")
    assert (len(charts(app)), words(app.error)) == (2, "")
