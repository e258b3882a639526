import math
import random
from itertools import zip_longest

import pandas as pd
import pytest

from probdom.accuracy import timing
from probdom.app.accuracy import error_map, findings, measuring
from probdom.app.shared.pair import Pair
from probdom.distributions.families import FAMILIES, Member
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators.registry import OPERATORS
from tests.app.visiting import charts, sound, visit, words

LABELS = ("pairwise", "uniform-bounds", "gaussian", "empirical", "reduced")
SETUP = measuring.Setup(Pair(*SCENARIOS[1][1:], 0.7, True), LABELS, 1)
NEVER = math.inf


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    monkeypatch.setattr(timing, "_BATCH_ENTRIES", 16)
    monkeypatch.setattr(measuring, "_REDRAW_SECONDS", NEVER)
    for n in error_map.EFFORT:
        monkeypatch.setitem(error_map.EFFORT, n, (5, 3))


def answer(target, **rows):
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["n", "floor", "seconds", "lost"])
    return findings.error_answer(SETUP, table, target).replace("**", "")


def test_the_answer_names_the_fewest_the_quickest_and_the_hopeless():
    rows = {
        "pairwise": (30_000, 0, 4e-5, NEVER),
        "gaussian": (NEVER, 0.0064, NEVER, NEVER),
        "empirical": (21_400, 0, 9e-4, NEVER),
        "reduced": (21_900, 0, 3e-4, NEVER),
    }
    assert answer(0.006, **rows) == (
        "To estimate Pr(A > B) within 0.006 in 99 of 100 tries, empirical needs the fewest samples: "
        "about 21,000 each of A and B, in a tie with reduced. The quickest is pairwise, at 40\xa0µs, "
        "with 30,000 samples. "
        "But gaussian never gets there: it assumes a normal shape; A is skewed."
    )
    assert "no operator will do" in answer(1e-4, empirical=(NEVER, 0, NEVER, NEVER))
    assert "1 each of A and B, though it misses again from about 3." in answer(0.01, pairwise=(1, 0, 1e-9, 3))


@pytest.mark.parametrize(
    ("label", "slope", "last", "floor", "said"),
    [
        ("reduced", -0.48, 0.01, 0, "Falls as 1/√N."),
        ("gaussian", -0.45, 0.02, 0.0064, "only down to its floor of 0.0064: it assumes a normal shape"),
        ("gaussian", -0.1, 0.008, 0.0064, "Far from −½. Levels off"),
        ("uniform-bounds", 0.2, 0.2, 0.3, "Far from −½. More samples make it worse"),
        ("uniform-bounds", -1.0, 1e-4, 0, "Far from −½. Falls faster"),
    ],
)
def test_a_slope_far_from_a_half_is_explained(label, slope, last, floor, said):
    assert said in findings._remark(SETUP, label, slope, last, floor)


def test_a_verdict_is_right_only_from_where_it_stays_right():
    shares = {"lucky": [0, 0.5, 0.01], "lost": [0, 0, 0.02], "sure": [0, 0, 0]}
    rows = [(label, 10**i, share) for label, own in shares.items() for i, share in enumerate(own)]
    errors = pd.DataFrame(rows, columns=["operator", "n", "wrong_verdicts"])
    assert findings.right_from(errors).to_dict() == {"lucky": 100, "lost": NEVER, "sure": 1}


def test_the_page_draws_the_target_the_floor_and_the_tries_but_no_missing_step():
    app = visit("accuracy", error=0.012, operator="uniform-moments", samples=10)
    assert "within **0.012**" in words(app.markdown)
    _, errors, tries, prepare, compare, _ = ({trace["name"]: trace for trace in c} for c in charts(app))
    assert errors["Target 0.012"]["y"] == [0.012, 0.012]
    assert errors["floor 0.028"]["y"] == pytest.approx([0.02776] * 2, abs=1e-5)
    assert errors["Chosen point"]["x"] == [10]
    assert tries["Exact value"]["x"] == pytest.approx([0.79778786] * 2)
    assert set(compare) - set(prepare) == {"pairwise"}


def test_the_warmed_page_has_nothing_left_to_measure(monkeypatch):
    list(measuring.warm())
    monkeypatch.setattr(measuring, "advance", lambda *_: pytest.fail("the page had to measure"))
    assert "Complete" in words(visit("accuracy").caption)


def test_the_worst_case_becomes_the_pair_and_the_map_stays():
    app = visit("accuracy", show="map", a="lognormal,1,0.3", b="normal,1,0.1")
    said, heat = words(app.markdown), charts(app)[0][0]
    assert "assumes a normal shape; A is skewed" in said
    sound(next(button for button in app.button if button.label == "Worst case").click().run())
    assert (words(app.markdown), charts(app)[0][0]) == (said, heat)
    loaded = app.session_state["addresses"]["Compare"]
    assert f"Log σ of A = {loaded['a'].split(',')[2]} and Mean of B = {loaded['b'].split(',')[1]}. " in said


@pytest.mark.parametrize(
    ("address", "said"),
    [
        ({"operator": "three-stage"}, "no value on this map: this operator needs samples"),
        ({"operator": "empirical"}, "right everywhere"),
        ({"samples": 10**6}, "Its largest N is 10,000"),
        ({"x": "b.alpha", "xrange": "3,2"}, "must be two numbers, the smaller first"),
        ({"x": "![x](y)", "y": "b.beta", "yrange": "nan,<b>"}, "Shape β of B must be a finite number"),
    ],
)
def test_the_map_says_what_it_cannot_show(address, said):
    app = visit("accuracy", show="map", **address)
    assert said in words([*app.markdown, *app.warning])


@pytest.mark.parametrize("families", list(zip_longest(*[iter(FAMILIES)] * 2, fillvalue="t")), ids="-".join)
def test_every_family_at_the_ends_of_the_controls(families):
    chance, members = random.Random(families[0]), []
    for key in families:
        values = [chance.choice([p.low, p.high, p.default]) for p in FAMILIES[key].parameters]
        ordered = key in ("uniform", "triangular")
        members.append(Member(key, (-1e6, *[0.4] * (len(values) - 2), 1e6) if ordered else tuple(values)))
    a, b = ([member.family, *member.values] for member in chance.sample(members, 2))
    address = {
        "a": a,
        "b": b,
        "gamma": chance.choice([0.5, 0.99]),
        "operator": chance.choice(list(OPERATORS)),
    }
    app = visit("accuracy", **address, widths=[1e-6, 1e6], show=chance.choice(["error", "verdicts"]))
    assert (len(charts(app)), words(app.error)) == (6, "")
    app = visit("accuracy", **address, show="map", samples=chance.choice([1, 100, "unlimited"]))
    assert (len(charts(app)), words(app.error)) == (2, "")
