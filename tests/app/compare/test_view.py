import contextlib
import random

import numpy as np
import pytest
from scipy import stats

from probdom import exact_prob_greater, preference, prob_greater
from probdom.app.compare.view import draw
from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.markup import as_html, plain
from probdom.distributions.families import FAMILIES, Member
from probdom.distributions.scenarios import SCENARIOS
from probdom.errors import InputError
from probdom.operators.registry import OPERATORS

SAMPLE_TRACES = ("Samples of A", "Samples of B")


def handle(parts, label):
    return next(
        one for chart in ("curves", "operators") for one in parts[chart]["handles"] if one.label == label
    )


def trace(chart, name):
    return next(one for one in chart["data"] if one["name"] == name)


def member_at_an_end(key, chance):
    while True:
        member = Member(
            key, tuple(chance.choice([p.low, p.high, p.default]) for p in FAMILIES[key].parameters)
        )
        with contextlib.suppress(InputError):
            return member.distribution and member


@pytest.mark.parametrize(
    ("scenario", "gamma", "maximize"), [(1, 0.7, True), (4, 0.6, False), (2, 0.55, True)]
)
def test_sentence_chart_and_tables_blame_whom_the_library_finds_wrong(scenario, gamma, maximize):
    a, b = SCENARIOS[scenario].a, SCENARIOS[scenario].b
    parts = draw(a, b, gamma, maximize, samples=12, seed=3)
    exact = exact_prob_greater(a.distribution, b.distribution)
    right = ((exact > gamma) - (1 - exact > gamma)) * (1 if maximize else -1)
    rng = np.random.default_rng(3)
    samples = [member.distribution.source.rvs(12, random_state=rng) for member in (a, b)]
    all_wrong = set()
    for table, pair in (("from-distributions", (a.distribution, b.distribution)), ("from-samples", samples)):
        wrong = set()
        for name, estimate, _, verdict in parts[table].rows[1:]:
            with contextlib.suppress(InputError):
                if preference(*pair, operator=name, threshold=gamma, maximize=maximize) != right:
                    wrong.add(name)
                assert estimate == f"{prob_greater(*pair, operator=name):.4f}"
            assert verdict.endswith("✗") == (name in wrong)
        all_wrong |= wrong
    assert all_wrong
    assert plain(parts["mistakes"]).startswith(f"{len(wrong)} of 9" if wrong else "All 9")
    names = next(
        one["text"] for one in parts["operators"]["data"] if len(one.get("text", "")) == len(OPERATORS)
    )
    assert {name for name, text in zip(OPERATORS, names, strict=True) if "✗" in text} == wrong


def test_samples_glide_with_their_curve_and_leave_the_other_curve_alone():
    a, b = SCENARIOS[1].a, SCENARIOS[1].b
    before = draw(a, b)
    changes = handle(before, "Move A").move(0.66, 0)
    after = draw(**{"b": b, **changes})
    moves = [trace(after["curves"], name)["x"] - trace(before["curves"], name)["x"] for name in SAMPLE_TRACES]
    assert (moves[0] > -0.012).all()
    assert (moves[0] < 0).all()
    assert not moves[1].any()
    # After the release, the address alone gives the same picture.
    released = draw(changes["a"], b, origin_a=changes["origin_a"])
    assert chart_json(released["curves"]) == chart_json(after["curves"])


def test_the_axes_hold_still_during_a_drag_and_fit_the_curves_after_it():
    a, b = SCENARIOS[3].a, SCENARIOS[3].b
    before = draw(a, b)
    changes = handle(before, "Move A").move(1.0, 0)
    assert draw(**{"b": b, **changes})["curves"]["layout"]["xaxis"] == before["curves"]["layout"]["xaxis"]
    assert draw(changes["a"], b, origin_a=a)["curves"]["layout"]["xaxis"]["range"][1] > 1.3


def test_the_value_a_and_the_staircases_give_their_closed_forms():
    parts = draw(SCENARIOS[2].a, SCENARIOS[2].b, at=0.46, from_samples=False, steps=10)
    shade = trace(parts["curves"], "Pr(B &lt; a)")
    assert np.trapezoid(shade["y"], shade["x"]) == pytest.approx(0.3, abs=1e-3)
    assert "0.300" in parts["curves"]["layout"]["annotations"][-1]["text"]
    steps = np.unique(trace(parts["curves"], "A as seen")["x"])[1:-1]
    assert steps == pytest.approx([0.325 + 0.05 * i for i in range(10)])
    assert "1/K = 0.1000" in parts["seen"]


def test_a_slow_summary_waits_for_the_release():
    heavy, b = Member("t", (3.0, 0.5, 0.1)), SCENARIOS[3].b
    changes = handle(draw(heavy, b), "Move A").move(0.6, 0)
    during = draw(**{"b": b, **changes})["comparison"]
    assert [name for name, found in during.known.items() if "let go" in found.note] == ["histogram"]
    assert during.sampled["histogram"].probability is not None
    expected = prob_greater(stats.t(3, 0.6, 0.1), b.distribution, operator="histogram")
    assert draw(changes["a"], b)["comparison"].known["histogram"].probability == pytest.approx(expected)


@pytest.mark.parametrize("first", FAMILIES)
def test_every_pair_of_families_at_the_ends_of_the_controls(first):
    chance = random.Random(first)
    for second in list(FAMILIES)[list(FAMILIES).index(first) :]:
        a, b = chance.sample([member_at_an_end(first, chance), member_at_an_end(second, chance)], 2)
        operator = chance.choice(list(OPERATORS.values()))
        ends = {
            "gamma": [0.5, 0.99],
            "steps": [1, 100],
            "samples": [1, 10_000],
            "from_samples": [True, False],
        }
        if operator.name == "histogram":
            operator = operator.with_settings(width=chance.choice([1e-6, 1e6]))
        arguments = {"a": a, "b": b, "operator": operator, **{key: chance.choice(ends[key]) for key in ends}}
        at_rest = draw(**arguments)
        dragged = chance.choice(at_rest["curves"]["handles"])
        end = chance.choice(at_rest["curves"]["layout"]["xaxis"]["range"])
        for parts in (at_rest, draw(**arguments | dragged.move(end, 0))):
            assert "nan" not in parts["answer"] + parts["seen"] + as_html(parts["from-distributions"])
            assert np.isfinite([(one.x, one.y) for one in parts["curves"]["handles"]]).all()
            assert np.isfinite(parts["curves"]["layout"]["yaxis"]["range"]).all()
