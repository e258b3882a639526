"""The pages without a browser: at the ends of their controls, and at any address."""

import base64
import itertools
import json
import random
import re

import numpy as np
import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from probdom.distributions.families import FAMILIES
from probdom.figures.data import figure_data
from probdom.lesson import STEPS
from probdom.operators.registry import OPERATORS
from probdom.optimizers.base import Optimizer
from probdom.problems.files import FILES_VARIABLE
from probdom.problems.registry import PROBLEMS
from probdom.ui import components, controls, display
from probdom.ui.accuracy import measuring as accuracy
from probdom.ui.work import Work
from tests.processes import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:.*ScriptRunContext")


@pytest.fixture(autouse=True)
def replays(monkeypatch):
    """What the player is given. Also makes every download at once, and keeps Accuracy short."""
    given, download = [], display.download

    def made_at_once(label, file_name, content, **more):
        assert file_name == "report.html" or len(content()) > 0
        download(label, file_name, content, **more)

    monkeypatch.setattr(components, "player", lambda replay, *_: given.append(json.loads(replay)))
    monkeypatch.setattr(display, "download", made_at_once)
    for n in accuracy.REPETITIONS:
        monkeypatch.setitem(accuracy.REPETITIONS, n, 3)
    for n in [n for n in accuracy.REPETITIONS if n not in (1, 10, 1000)]:
        monkeypatch.delitem(accuracy.REPETITIONS, n)
    return given


def visit(page, **address):
    app = AppTest.from_file(str(ROOT / "dashboard.py"), default_timeout=120)
    if page != "home":
        app.switch_page(f"pages/{page}.py")
    app.query_params.update({key: controls.as_text(value) for key, value in address.items()})
    return sound(app.run())


def sound(app):
    """No traceback, no NaN in the text, and something drawn in every chart."""
    assert not app.exception
    assert "fault of probdom" not in words(app.error)
    assert not re.search(
        r"\bnan\b",
        " ".join([*(e.value for e in [*app.markdown, *app.caption]), *(t.value.to_csv() for t in app.table)]),
    )
    for traces in charts(app):
        assert all(trace.get("name") or trace["type"] == "heatmap" for trace in traces)
        assert any(np.isfinite(numbers(trace["y"])).any() for trace in traces)
    return app


def charts(app):
    mounted = [json.loads(element.proto.json) for element in app.get("bidi_component")]
    return [json.loads(data["figure"])["data"] for data in mounted]


def numbers(values):
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"])
    return np.array(values, dtype=float)


def words(elements):
    return " ".join(element.value for element in elements).replace("\\", "").replace("\u2060", "")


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
    if chance.random() < 0.35:
        app = visit("accuracy", **pair, widths=[1e-6, 1e6], show=chance.choice(["error", "verdicts"]))
        assert (len(charts(app)), words(app.error)) == (4, "")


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


KEYS = {
    "home": ["highway"],
    "learn": ["step", "part", "days", "guess", "seed"],
    "compare": [
        "scenario",
        "a",
        "b",
        "gamma",
        "better",
        "at",
        "steps",
        "operator",
        "points",
        "samples",
        "seed",
    ],
    "accuracy": ["scenario", "widths", "show", "largest", "samples", "rivals"],
    "run": [
        "problem",
        "operators",
        "noise",
        "samples",
        "population",
        "seed",
        "spread",
        "reference",
        "epsilon",
    ],
    "study": ["problems", "operators", "seeds", "sweep", "generations", "view", "baseline"],
    "data": ["operator", "gamma"],
}


@pytest.mark.parametrize("page", KEYS)
@pytest.mark.parametrize(
    "text", ["abc", "-1", "1e400", "9" * 5000, "nan", "", "![x](y),<b>"], ids=lambda text: text[:8]
)
def test_any_address_gives_a_result_or_a_message(page, text):
    app = visit(page, **{"generations": 2} | dict.fromkeys(KEYS[page], text), unknown=text)
    assert app.warning or app.error
    assert "![x]" not in " ".join(message.value for message in [*app.warning, *app.error])


@pytest.mark.parametrize(
    ("page", "address", "message"),
    [
        ("compare", {"a": "uniform,2,1"}, "A: high (1) must be greater than low (2)"),
        ("run", {"problem": "UDTLZ2", "n": 2, "m": 5}, "5 objectives need at least as many variables"),
        ("run", {"generations": 5000, "population": 200, "samples": 2000}, "the limit here is"),
        ("run", {"generations": 5000, "population": 200, "samples": 1}, "too much memory"),
        (
            "study",
            {"problems": list(PROBLEMS), "operators": list(OPERATORS), "seeds": 100},
            "more than this page",
        ),
    ],
)
def test_contradictions_and_too_much_work_are_refused_before_any_is_done(page, address, message, monkeypatch):
    monkeypatch.setattr(Optimizer, "step", lambda self: pytest.fail("work was started"))
    assert message in words(visit(page, **address).error)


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
    assert replays[-1]["front"]["layout"]["xaxis"]["title"]["text"] == "&lt;i&gt; (min)"


@pytest.mark.parametrize("view", ["curves", "fronts", "attainment", "diagonals", "table", "statistics"])
def test_every_view_of_the_opening_study(view):
    app = visit("study", view=view)
    assert charts(app) or app.table
    assert "reduced against mean, by ε: better on UZDT1" in words(app.markdown)


def test_a_sweep_and_a_study_of_one_run():
    app = visit("study", problems="UZDT5", operators="mean", seeds=1, generations=0, sweep="samples")
    assert "**4 runs**" in words(app.markdown)
    sound(next(button for button in app.button if button.label == "Start").click().run())
    assert numbers(charts(app)[0][-1]["x"]).tolist() == [
        1,
        4,
        16,
        100,
    ]
    for view in ("curves", "fronts", "attainment", "diagonals", "table", "statistics"):
        app.query_params["view"] = view
        assert not sound(app.run()).error


@pytest.mark.parametrize(
    ("step", "part"), [(s, p + 1) for s, topics in STEPS.items() for p in range(len(topics))]
)
def test_a_step_reveals_its_answer_only_after_a_prediction(step, part):
    assert not re.search("Right|The answer", words(visit("learn", step=step, part=part).markdown))
    assert re.search("Right|The answer", words(visit("learn", step=step, part=part, guess=1).markdown))


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("a\tb\n1\t5\n2\t6\n\t7\n", "a is the only one of 2"),
        ("id,x,y,z\nA,1,1,inf\nA,2,1,3\nB,5,1,3\nB,6,1,3\n", "Too few measurements"),
        ("alternative,rank,alternative \nA,1,2\nA,1,2\nB,2,3\nB,2,4\n", "A is the only one"),
        ("id,x\nA,1\nA,1\n", "only one alternative"),
        ("id,x\n" + "".join(f"n{i % 80},{i}.5\n" for i in range(8000)), "Only the best 60"),
        ("a,b\n1,2\n3,x\n5,6\n", "Row 3, column 'b': 'x' is not a number"),
    ],
    ids=range(6),
)
def test_pasted_data_stays_out_of_the_address(cells, said):
    app = visit("data")
    assert "synthetic" in words(app.markdown)
    app.session_state["data-source"] = "Paste"
    sound(app.run().text_area(key="data-Paste").set_value(cells).run())
    assert said in words([*app.markdown, *app.warning, *app.error, *app.caption])
    assert not app.query_params


def test_a_charts_csv_holds_what_it_draws():
    scene = STEPS[1][0].build(days=3, seed=1)
    data = figure_data(scene.figure)
    assert data.series.value_counts().to_dict() == {
        "A: back road": 3,
        "B: highway": 3,
        "Tally": 3,
        "Today": 1,
    }
    assert data.y.iloc[-1] == scene.results[0]


def test_work_keeps_its_results_when_a_step_fails():
    work = Work([1 / n] for n in (2, 1, 0))
    for _ in range(4):
        work.step(patience=1)
    assert (work.results, work.done, type(work.error)) == ([0.5, 1], True, ZeroDivisionError)
