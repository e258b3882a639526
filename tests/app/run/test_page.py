import json
import random
import re
from functools import partial
from urllib.parse import parse_qsl

import numpy as np
import pytest
import streamlit as st

import probdom
from probdom.app.run import race, results
from probdom.app.run.demos import DEMOS
from probdom.app.shared import controls
from probdom.optimizers.base import Optimizer
from probdom.optimizers.registry import CONTENDERS
from probdom.problems.files import FILES_VARIABLE
from probdom.problems.registry import PROBLEMS
from tests.app.visiting import answer, charts, downloads, frame, page_text, sound, tables, visit, words


@pytest.fixture(autouse=True)
def in_one_go(monkeypatch):
    """The frames on the way are the browser's to test, and a busy machine would draw many."""
    monkeypatch.setattr(race, "advance", partial(race.advance, seconds=600))


def player(app):
    """What the player is given."""
    (data,) = (data for one in app.get("bidi_component") if "frames" in (data := json.loads(one.proto.json)))
    details = [list(map(json.loads, own)) for own in data["details"]]
    return data | json.loads(data["frames"]) | {"front": json.loads(data["front"]), "details": details}


def variables(details):
    return np.transpose([variable["values"] for variable in details["variables"]]).tolist()


def own_problem(tmp_path, monkeypatch, text):
    (tmp_path / "p.py").write_text(f"import itertools, random, probdom\n{text}\n")
    monkeypatch.setenv(FILES_VARIABLE, str(tmp_path / "p.py"))


@pytest.mark.parametrize(("place", "problem"), list(enumerate(PROBLEMS)))
def test_every_problem_and_every_contender_at_the_ends_of_the_controls(place, problem):
    operators = [list(CONTENDERS)[(4 * place + i) % len(CONTENDERS)] for i in range(4)]
    chance = random.Random(problem)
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
        **{"spread": [True, False], "truth": [True, False], "zoom": [True, False], "close": [True, False]},
        **{"budget": [6000 if PROBLEMS[problem].constraints else 200], "solution": [1]},
        **{"reference": ["true", "union"], "epsilon": ["additive", "multiplicative"]},
    }
    address = {key: chance.choice(values) for key, values in ends.items()}
    app = visit(
        "run", problem=problem, operators=operators, m=m, population=population, samples=samples, **address
    )
    assert words([*app.error, *app.warning]) == ""
    assert len(tables(app)["indicators"]) == len(operators)
    given = player(app)
    assert (np.diff(given["boxes"]) > 0).all()
    for entry, (details,) in zip(given["contenders"], given["details"], strict=True):
        assert entry["shown"][-1] == len(entry["steps"]) - 1
        assert len(details["samples"]) == len(variables(details)) == len(entry["fronts"][-1]) > 0
        if details["chances"]:
            assert len(details["chances"][0]) == len(PROBLEMS[problem].constraints)


def test_a_race_is_computed_once_whatever_is_shown_and_whoever_looks(monkeypatch):
    steps, step = [], Optimizer.step
    monkeypatch.setattr(Optimizer, "step", lambda self: steps.append(1) or step(self))
    app = visit("run", seed=77, generations=5)
    assert "low" in player(app)["contenders"][0]["columns"]
    app.toggle(key="Run-spread").set_value(False).run()
    assert "low" not in player(app)["contenders"][0]["columns"]
    visit("run", seed=77, generations=3, reference="union", truth=True, epsilon="multiplicative")
    assert len(steps) == 2 * 6
    assert "DCI stays 0 for mean and reduced" in page_text(app)


def test_other_visitors_cannot_push_a_race_out_of_the_cache(monkeypatch):
    app = visit("run", seed=78, generations=3)
    st.cache_resource.clear()
    st.cache_data.clear()
    monkeypatch.setattr(Optimizer, "step", lambda self: pytest.fail("the race was run again"))
    assert len(tables(sound(app.run()))["indicators"]) == 2


def test_a_warm_page_computes_nothing_and_each_demo_is_one_click(monkeypatch):
    list(results.warm())
    for name in ("score", "make_replay", "front_details", "summarize"):
        monkeypatch.setattr(results, name, lambda *_: pytest.fail("it was not warm"))
    app = visit("run")
    assert answer(app).startswith("mean ends")
    assert player(app)["autoplay"] is None
    for demo, winner in zip(DEMOS, ["reduced", "reduced", "mean", "search"], strict=True):
        next(button for button in app.button if button.label == demo.title).click().run()
        assert not app.error
        assert demo.watch.replace("`", "") in page_text(app)
        assert min(tables(app)["indicators"], key=lambda row: row["Noise-free IGD+"])["Contender"] == winner
        assert player(app)["autoplay"].startswith(demo.title)
    assert downloads(app).keys() == {"fronts.csv", "convergence.csv", "replay.html", "indicators.csv"}


def test_the_axes_hold_a_loser_far_out_or_close_in_on_the_leader():
    def share_inside(app):
        given = player(app)
        points, (low, high) = (
            np.array(given["details"][1][0]["observed"]),
            np.transpose(given["boxes"][0][-1]),
        )
        return ((low <= points) & (points <= high)).all(axis=1).mean()

    app = visit("run", problem="UDTLZ3")
    assert "mean is stuck far out" in page_text(app)
    assert share_inside(app) > 0.75
    assert share_inside(app.toggle(key="Run-close").set_value(True).run()) == 0
    (boxes,) = player(app)["boxes"]
    assert boxes[-1][2][1] < 2 < 50 < boxes[0][2][1]


def test_a_solution_of_an_earlier_generation_gets_its_own_samples():
    app = visit("run", generations=9, generation=4, of="mean", solution=1, samples=7)
    run = probdom.optimize("UZDT1", operator="mean", generations=4, n_samples=7, seed=1)
    final, earlier = player(app)["details"][1]
    assert (final["step"], earlier["step"], variables(earlier)) == (9, 4, run.x.tolist())
    assert earlier["samples"] == pytest.approx(run.samples, abs=1e-5)
    assert "solution must be" in words(visit("run", generations=9, samples=7, solution=26).warning)


def test_the_link_to_study_holds_the_whole_race():
    address = {
        "operators": "histogram,mean",
        "width": 0.02,
        "m": 2,
        "n": 9,
        "noise": 3,
        "gamma": 0.6,
        "seed": 4,
    }
    address |= {"samples": 5, "population": 6, "budget": 300, "equal": "on", "reference": "true"}
    app = visit("run", problem="UDTLZ2", **address)
    (link,) = (one.proto for one in app.get("page_link") if "Repeat" in one.proto.label)
    assert dict(parse_qsl(link.query_string)) == {
        "problems": "UDTLZ2",
        "indicator": "noise_free_igd_plus",
    } | {k: str(v) for k, v in address.items()}
    assert player(app)["times"][-1] == 9


def test_a_search_races_against_evaluations_and_its_points_grow_with_their_samples():
    address = {"operators": "search,reduced", "budget": 6000, "equal": True, "samples": 20, "noise": 20}
    run = probdom.search(probdom.get_problem("UZDT1", noise=20), 6000, seed=1)
    step = len(run.history) // 2
    app = visit("run", **address, evaluations=run.history[step].evaluations, solution=1)
    given = player(app)
    assert (given["clock"], given["times"][-1]) == ("evaluations", 6000)
    search, nsga2 = given["contenders"]
    counts = [[search["columns"]["count"][row] for row in rows] for rows in search["fronts"][:-1]]
    assert counts == [front.counts.tolist() for front in run.history[:-1]]
    assert "count" not in nsga2["columns"]
    final, earlier = given["details"][0]
    assert (variables(final), variables(earlier)) == (run.x.tolist(), run.history[step].x.tolist())
    assert len(earlier["neighbors"]) == len(variables(earlier))
    assert not {"Generations", "Samples N"} & {
        field.label for field in visit("run", operators="search", budget=6000, noise=20).number_input
    }


def test_one_generation_opens_where_noise_changes_who_survives():
    app = visit("run", view="generation", generations=60)
    assert "noise changes who survives" in page_text(app)
    app.button_group(key="Run-stage").set_value("survivors").run()
    assert re.match(r"[1-9]\d* of the 25 survivors stayed only by luck", answer(sound(app)))


def test_next_runs_on_into_the_following_generation():
    app = visit("run", view="generation", generation=2, stage="survivors", of="mean", generations=3)
    assert "Survivors" in [trace["name"] for trace in charts(app)[0]]
    next(button for button in app.button if button.label == "Next").click().run()
    assert answer(sound(app)).startswith("Generation 3 starts from")


def test_the_margin_follows_the_reliability_live():
    app = visit("run", problem="Deb2009", view="margin", noise=2, reliability=0.9)
    # The constraints are straight, so the margin is a normal quantile times the scatter of 0.06.
    assert "safety margin of 0.077 " in answer(app)
    assert ">0.14<" in frame(app, {"reliability": "0.99"})["parts"]["answer"]
    assert not app.select_slider


def test_a_users_problem_with_penalties_opens_on_a_working_race(tmp_path, monkeypatch):
    function = "lambda x, rng: [x[0], float('inf') if x[0] < 0.3 else rng.normal(-x[0], 0.1)]"
    own_problem(tmp_path, monkeypatch, f"mine = probdom.Problem({function}, [0], [1])")
    app = visit("run", generations=3, samples=4, budget=300)
    assert not app.error
    assert "hypervolume of" in answer(app)
    (alone,) = tables(visit("run", operators="reduced", generations=3, samples=4))["indicators"]
    assert list(alone)[1] == "Hypervolume"
    assert not {"ε", "DCI"} & set(alone)


def test_a_function_that_ignores_the_seed_shows_no_samples_of_another_run(tmp_path, monkeypatch):
    own_problem(
        tmp_path,
        monkeypatch,
        "mine = probdom.Problem(lambda x, rng: [x[0], random.random()], [0], [1], name='loose')",
    )
    given = player(visit("run", operators="mean", generations=3, samples=2, generation=1, solution=1))
    assert "does not repeat from its seed" in given["trouble"]
    assert "samples" not in given["details"][0][1]


def test_a_users_problem_that_fails_keeps_its_generations(tmp_path, monkeypatch):
    own_problem(
        tmp_path,
        monkeypatch,
        "calls = itertools.count()\n"
        "def f(x, rng):\n    return [x[0], float('inf') if x[0] < 0.3 else 1 / (next(calls) < 60) - x[0]]\n"
        "failing = probdom.Problem(f, [0], [1], objective_names=['<i>', 'y'])",
    )
    app = visit("run", operators="reduced,mean", population=8, samples=2, spread=True)
    assert re.search(
        r"reduced failed after \d+ evaluations: problem failing at x = .*ZeroDivisionError", words(app.error)
    )
    assert "mean failed after 0 evaluations" in words(app.error)
    assert len(player(app)["times"]) > 1
    assert player(app)["front"]["layout"]["xaxis"]["title"]["text"] == "&lt;i&gt; (smaller is better)"


def test_one_generation_of_a_users_problem_is_judged_on_fresh_samples(tmp_path, monkeypatch):
    function = "lambda x, rng: rng.normal(x, 0.3)"
    own_problem(tmp_path, monkeypatch, f"mine = probdom.Problem({function}, [0, 0], [1, 1], vectorized=True)")
    app = visit("run", view="generation", stage="survivors", samples=2)
    assert re.search("stayed only by luck.* On fresh samples", answer(app))
