import pytest

from probdom.app.learn.topics import single_sample
from probdom.app.shared.chart_data import chart_data
from probdom.app.shared.work import Work
from probdom.operators.registry import OPERATORS
from probdom.optimizers.base import Optimizer
from probdom.problems.registry import PROBLEMS
from tests.app.visiting import visit, words

KEYS = {
    "home": ["highway"],
    "learn": ["topic", "step", "part", "days", "guess", "guesses", "seed"],
    "compare": [
        "scenario",
        "a",
        "b",
        "gamma",
        "better",
        "at",
        "origin_a",
        "source",
        "present",
        "steps",
        "operator",
        "points",
        "samples",
        "seed",
    ],
    "accuracy": ["scenario", "widths", "show", "largest", "samples", "rivals", "error", "operator"],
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
            "the limit on this page",
        ),
    ],
)
def test_contradictions_and_too_much_work_are_refused_before_any_is_done(page, address, message, monkeypatch):
    monkeypatch.setattr(Optimizer, "step", lambda self: pytest.fail("work was started"))
    assert message in words(visit(page, **address).error)


def test_a_charts_csv_holds_what_it_draws():
    scene = single_sample.build(revealed=True, days=3, seed=1)
    data = chart_data(scene.chart)
    assert data.series.value_counts().to_dict() == {
        "A: back road": 3,
        "B: highway": 3,
        "Same day": 6,
        "Share so far": 3,
        "Pr(A > B)": 2,
    }
    assert data.y[data.series == "Share so far"].iloc[-1] == scene.results[0]


def test_work_keeps_its_results_when_a_step_fails():
    work = Work([1 / n] for n in (2, 1, 0))
    for _ in range(4):
        work.step(patience=1)
    assert (work.results, work.done, type(work.error)) == ([0.5, 1], True, ZeroDivisionError)
