import itertools
import random

import pytest

from probdom.distributions.families import FAMILIES
from probdom.operators.registry import OPERATORS
from tests.ui.visiting import charts, sound, visit, words


def member_at_an_end(key, chance):
    values = [chance.choice([p.low, p.high, p.default]) for p in FAMILIES[key].parameters]
    return [key, *(sorted(values) if key in ("uniform", "triangular") else values)]


def test_compare_opens_on_the_exact_answer():
    assert "**0.6092**" in words(visit("compare", scenario=3).markdown)
    assert "**B is better**" in words(visit("compare", better="smaller").markdown)
    known = visit("compare", a="t,1,0,1").table[1].value.to_csv().replace("\\", "").replace("\u2060", "")
    assert "Not defined for A: it has no finite variance" in known


def test_editing_a_scenario_makes_ones_own_pair():
    app = visit("compare", scenario=3)
    sound(app.number_input(key="Compare-a-normal-mean").set_value(0.45).run())
    assert app.selectbox(key="Compare-scenario").value == "own"
    assert "**0.5000**" in words(app.markdown)
    assert app.session_state["addresses"]["Accuracy"] == {"scenario": "3", "a": "normal,0.45,0.1"}
    assert "**0.6000**" in words(sound(app.selectbox(key="Compare-scenario").set_value("2").run()).markdown)


@pytest.mark.parametrize(("first", "second"), list(itertools.combinations_with_replacement(FAMILIES, 2)))
def test_every_pair_of_families_at_the_ends_of_the_controls(first, second):
    chance = random.Random(first + second)
    a, b = chance.sample([member_at_an_end(first, chance), member_at_an_end(second, chance)], 2)
    pair = {"a": a, "b": b, "gamma": chance.choice([0.5, 0.99])}
    ends = {"steps": [1, 100], "samples": [1, 10_000], "width": [1e-6, 1e6], "operator": list(OPERATORS)}
    app = visit("compare", **pair, **{key: chance.choice(values) for key, values in ends.items()})
    assert not app.warning
    if app.error:
        assert "must be greater than low" in words(app.error)
        return
    assert len(charts(app)) == 3
