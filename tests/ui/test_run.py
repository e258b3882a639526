import random
import re

import pytest
import streamlit as st

from probdom.operators.registry import OPERATORS
from probdom.optimizers.base import Optimizer
from probdom.problems.files import FILES_VARIABLE
from probdom.problems.registry import PROBLEMS
from probdom.ui import controls
from tests.ui.visiting import sound, visit, words


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize(
    "operators", [list(OPERATORS)[i : i + 3] for i in range(0, len(OPERATORS), 3)], ids=",".join
)
def test_every_problem_with_every_operator_at_the_ends_of_the_controls(problem, operators, replays):
    chance = random.Random(problem + operators[0])
    m, (population, samples) = chance.choice([2, 3, 8]), chance.choice([(2, 1), (2, 2000), (200, 1)])
    ends = {
        **{
            "gamma": [0.5, 0.99],
            "noise": [0, 100],
            "generations": [0, 3],
            "n": [m, 100],
            "seed": [0, controls.MOST_SEED],
        },
        **{"width": [1e-6, 1e6], "points": [1, 1000], "mean_threshold": [0, 1], "spread_threshold": [0, 1]},
        **{"spread": [True, False], "truth": [True, False], "zoom": [True, False]},
        **{"reference": ["true", "union"], "epsilon": ["additive", "multiplicative"]},
    }
    address = {key: chance.choice(values) for key, values in ends.items()}
    app = visit(
        "run", problem=problem, operators=operators, m=m, population=population, samples=samples, **address
    )
    assert words([*app.error, *app.warning]) == ""
    assert len(app.table[0].value) == len(operators)
    frames = replays[-1]["frames"]
    assert [frame["generation"] for frame in frames] == list(range(address["generations"] + 1))
    for frame in frames:
        assert all(low < high for low, high in frame["layout"].values())
        assert all(any(value is not None for value in values) for values in frame["data"]["y"])


def test_a_race_is_computed_once_whatever_is_shown_and_whoever_looks(monkeypatch, replays):
    steps, step = [], Optimizer.step
    monkeypatch.setattr(Optimizer, "step", lambda self: steps.append(1) or step(self))
    app = visit("run", seed=77, generations=5)
    app.toggle(key="Run-spread").set_value(True).run()
    assert "error_x.array" in replays[-1]["frames"][0]["data"]
    visit("run", seed=77, generations=3, reference="union", truth=True, epsilon="multiplicative")
    assert len(steps) == 2 * 6
    assert "DCI stays 0 for mean and reduced" in words(app.info)


def test_other_visitors_cannot_push_a_race_out_of_the_cache(monkeypatch):
    app = visit("run", seed=78, generations=3)
    st.cache_resource.clear()
    st.cache_data.clear()
    monkeypatch.setattr(Optimizer, "step", lambda self: pytest.fail("the race was run again"))
    assert len(sound(app.run()).table[0].value) == 2


def test_the_axes_close_in_on_the_converged_front(replays):
    visit("run", problem="UDTLZ1", operators="reduced")
    first, last = (replays[-1]["frames"][i]["layout"]["scene.zaxis.range"][1] for i in (0, -1))
    assert last < 2 < 50 < first


def test_a_users_problem_that_fails_keeps_its_generations(tmp_path, monkeypatch, replays):
    (tmp_path / "p.py").write_text(
        "import itertools, probdom\ncalls = itertools.count()\n"
        "def f(x, rng):\n    return [x[0], float('inf') if x[0] < 0.3 else 1 / (next(calls) < 60) - x[0]]\n"
        "mine = probdom.Problem(f, [0], [1], objective_names=['<i>', 'y'])\n"
    )
    monkeypatch.setenv(FILES_VARIABLE, str(tmp_path / "p.py"))
    app = visit("run", operators="reduced,mean", population=8, samples=2, spread=True)
    assert re.search(
        r"Generation \d+ failed under \w+: problem mine at x = .*ZeroDivisionError", words(app.error)
    )
    assert "Generation 0 failed under mean" in words(app.error)
    assert len(replays[-1]["frames"]) > 1
    assert replays[-1]["front"]["layout"]["xaxis"]["title"]["text"] == "&lt;i&gt; (smaller is better)"
