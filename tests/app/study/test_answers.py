import re

import numpy as np
import pandas as pd
import pytest

from probdom import get_problem
from probdom.app.shared.markup import plain
from probdom.app.study.answers import progress_answer
from probdom.app.study.views import VIEWS, Selection, sweep_content
from probdom.indicators.registry import INDICATORS
from probdom.optimizers.base import Settings
from probdom.studies.plan import Outcome, make_plan
from probdom.studies.spec import SWEEPS
from probdom.studies.statistics import overtaking
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults


def staged(shifts, seeds=6, lucky=()):
    """A study whose runs lie behind the true front by ``shifts[problem][operator]``, and a little by seed.

    The ``lucky`` operators' designs are truly worse than they look.
    """
    plan = make_plan(list(shifts), next(iter(shifts.values())), seeds, "true", Settings(generations=0))
    results = {}
    for key in plan.runs():
        means = get_problem(key.problem).pareto_front() + shifts[key.problem][key.operator] + key.seed / 100
        x = np.full((1, plan.problems[key.problem].n_var), 0.9 if key.operator in lucky else 0.1)
        results[key] = Outcome(np.array([len(means)]), means, np.ones(1), x, 1.0, np.array([2500]))
    return Study(plan, results)


def view(key, study, indicator="epsilon"):
    return VIEWS[key].build(Selection(study, "mean", indicator, study.problems[0]))


def large_number(content):
    (found,) = re.findall(r"\*\*\*(.*?)\*\*\*", content.answer)
    return found


@pytest.mark.parametrize(
    ("shifts", "seeds", "number", "in_answer", "in_notes"),
    [
        (
            {"UZDT1": {"reduced": 0.1, "mean": 0.3}, "UZDT2": {"reduced": 0.5, "mean": 0.3}},
            6,
            "1 of 2",
            ["reduced beats mean", "loses on 1"],
            "",
        ),
        (
            {"UZDT1": {"reduced": 0.3, "mean": 0.3}, "UZDT2": {"reduced": 0.5, "mean": 0.3}},
            6,
            "1 of 2",
            ["reduced loses to mean", "chance"],
            "",
        ),
        ({p: {"reduced": 0.1, "mean": 0.3} for p in ("UZDT1", "UZDT2")}, 4, "0 of 2", ["least 5 seeds"], ""),
        (
            {"UZDT1": {"gaussian": 0.4, "reduced": 0.1, "mean": 0.3}},
            6,
            "0.135",
            ["reduced beats mean", "0.335"],
            "Of 2 operators",
        ),
        ({"UZDT1": {"reduced": 0.1, "mean": 0.3}}, 4, "0.125", ["beats"], ""),
        ({"UZDT1": {"reduced": 0.1, "mean": 0.3}}, 3, "0.120", ["no clear"], "least 4 seeds"),
        ({"UZDT1": {"reduced": 0.1, "mean": 0.1002}}, 6, "0.1350", ["no clear", "0.1352"], "vary too much"),
        ({"UZDT1": {"reduced": 0.1, "mean": 0.1}}, 6, "0.135", ["no clear"], "same score"),
        ({"UZDT1": {"mean": 0.1}}, 1, "0.110", ["Add an operator"], ""),
    ],
)
def test_the_verdict_says_who_won_by_how_much_and_why_not(shifts, seeds, number, in_answer, in_notes):
    content = view("runs", staged(shifts, seeds))
    assert large_number(content) == number
    assert [fact for fact in ["ε", *in_answer] if fact not in plain(content.answer)] == []
    assert in_notes in plain(" ".join(content.notes))
    assert len(plain(content.answer).split()) <= 24


def test_there_is_one_verdict_by_the_indicator_that_the_chart_shows():
    study = staged({"UZDT1": {"reduced": 0.1, "mean": 0.3}}, lucky=["reduced"])
    for indicator, verb in (("epsilon", "beats"), ("noise_free_igd_plus", "loses")):
        content = view("runs", study, indicator)
        layout = content.pictures[0].chart["layout"]
        assert re.findall("beats|loses", " ".join([content.answer, *content.notes])) == [verb]
        assert INDICATORS[indicator].word in plain(content.answer)
        assert layout["xaxis"]["title"]["text"] == INDICATORS[indicator].axis_title
        assert large_number(content) in [note["text"] for note in layout["annotations"]]
    agreement = {row[1]: row[2:] for row in view("statistics", study).tables[-1].table.rows}
    assert (agreement["ε"], agreement["Noise-free IGD+"]) == (["1", "0", "0"], ["0", "1", "0"])


def test_the_other_views_give_their_own_number_and_let_other_operators_recede():
    study = staged({"UZDT1": {"gaussian": 0.32, "reduced": 0.1, "mean": 0.3}})
    numbers = {"statistics": "1 of 2", "fronts": "0.130", "attainment": "100%", "diagonals": "1.00"}
    assert {key: large_number(view(key, study)) for key in numbers} == numbers
    for key in ("runs", "statistics", "curves", "fronts", "attainment"):
        traces = view(key, study).pictures[0].chart["data"]
        assert {trace["legendgroup"] for trace in traces if trace.get("opacity", 1) < 1} == {"gaussian"}


def test_an_operator_overtakes_only_once_it_stays_ahead():
    plan = staged({"UZDT1": {"reduced": 0, "mean": 0}}, 1).plan
    medians = {"mean": pd.Series([9, 8, 7, 6, 5]), "reduced": pd.Series([9, 4, 6, 5, 2])}
    assert "reduced needs 3 generations" in plain(progress_answer(plan, "UZDT1", overtaking(medians)))


def test_a_sweep_is_judged_at_each_value():
    shifts = {"UZDT1": {"reduced": 0.1, "mean": 0.3}}
    studies = {1: staged(shifts, lucky=["mean"]), 4: staged(shifts), 9: staged(shifts, lucky=["reduced"])}
    content = sweep_content(SweepResults(SWEEPS["samples"], studies), "UZDT1", "mean")
    assert all(fact in plain(content.answer) for fact in ("beats mean at 1 of 3", "IGD+", "loses at 1"))
    assert content.pictures[0].chart["layout"]["xaxis"]["ticktext"] == ["1<br>better", "4", "9<br>worse"]


def test_every_view_works_from_the_first_run_on_and_the_rows_stay():
    whole = staged({name: {"reduced": 0.1, "mean": 0.3} for name in ("UZDT1", "UDTLZ2")}, 1)
    heights = set()
    for n_done in (1, 3):
        study = Study(whole.plan, dict(list(whole.outcomes.items())[:n_done]))
        assert all(view(key, study).answer for key in VIEWS)
        heights.add(len(view("runs", study).pictures[0].chart["layout"]["yaxis"]["tickvals"]))
    assert heights == {6}
