import contextlib
import random
import re

import pytest

from probdom import exact_prob_greater, preference
from probdom.accuracy.estimates import draw_pair
from probdom.app.compare import views as compare
from probdom.distributions.families import FAMILIES
from probdom.distributions.scenarios import SCENARIOS
from probdom.errors import InputError
from probdom.operators.registry import OPERATORS
from tests.app.visiting import charts, sound, visit, words


def member_at_an_end(key, chance):
    values = [chance.choice([p.low, p.high, p.default]) for p in FAMILIES[key].parameters]
    return [key, *(sorted(values) if key in ("uniform", "triangular") else values)]


def test_compare_opens_on_the_exact_answer_and_on_who_gets_it_wrong():
    # Φ(0.05 / √(0.1² + 0.15²)) = 0.6092 is a draw. By its mean, A wins.
    answer = words(visit("compare", scenario=3, samples=10_000).markdown)
    assert "**0.6092**. Larger is better here, so it is **a draw**" in answer
    assert "samples), *mean* would get it wrong even knowing both distributions" in answer
    answer = words(visit("compare", scenario=5, better="smaller").markdown)
    assert "Smaller is better here, so **B is better**" in answer
    assert "all get it right" in answer
    known = words(visit("compare", a="t,1,0,1").caption)
    assert "gaussian*: Not defined for A: it has no finite variance" in known


@pytest.mark.parametrize(
    ("scenario", "gamma", "maximize"), [(1, 0.7, True), (4, 0.6, False), (2, 0.55, True)]
)
def test_sentence_and_chart_blame_whom_the_library_finds_wrong(scenario, gamma, maximize):
    a, b = SCENARIOS[scenario].a, SCENARIOS[scenario].b
    parts = compare.operators(a, b, gamma, maximize, OPERATORS["reduced"], samples=12, seed=3)
    exact = exact_prob_greater(a.distribution, b.distribution)
    right = ((exact > gamma) - (1 - exact > gamma)) * (1 if maximize else -1)
    wrong = set()
    for pair in ((a.distribution, b.distribution), draw_pair(a.distribution, b.distribution, 12, 3)):
        for name in OPERATORS:
            with contextlib.suppress(InputError):
                if preference(*pair, operator=name, threshold=gamma, maximize=maximize) != right:
                    wrong.add(name)
    assert wrong
    assert set(re.findall(r"✗ ([\w-]+)", " ".join(parts["verdicts"].layout.yaxis.ticktext))) == wrong
    named = set(re.findall(r"(?<!\*)\*([\w-]+)\*(?!\*)", parts["headline"]))
    assert named <= wrong
    assert len(named) + sum(map(int, re.findall(r"(\d+) more", parts["headline"]))) == len(wrong)


def test_editing_a_scenario_makes_ones_own_pair():
    app = visit("compare", scenario=3)
    sound(app.number_input(key="Compare-a-normal-mean").set_value(0.45).run())
    assert app.selectbox(key="Compare-scenario").value == "own"
    assert "**0.5000**" in words(app.markdown)
    assert app.session_state["addresses"]["Accuracy"] == {"scenario": "3", "a": "normal,0.45,0.1"}
    assert "**0.6000**" in words(sound(app.selectbox(key="Compare-scenario").set_value("2").run()).markdown)


@pytest.mark.parametrize("first", FAMILIES)
def test_every_pair_of_families_at_the_ends_of_the_controls(first):
    chance = random.Random(first)
    for second in list(FAMILIES)[list(FAMILIES).index(first) :]:
        a, b = chance.sample([member_at_an_end(first, chance), member_at_an_end(second, chance)], 2)
        pair = {"a": a, "b": b, "gamma": chance.choice([0.5, 0.99])}
        ends = {"steps": [1, 100], "samples": [1, 10_000], "width": [1e-6, 1e6], "operator": list(OPERATORS)}
        app = visit("compare", **pair, **{key: chance.choice(values) for key, values in ends.items()})
        assert not app.warning
        if app.error:
            assert "must be greater than low" in words(app.error)
        else:
            assert len(charts(app)) == 4
