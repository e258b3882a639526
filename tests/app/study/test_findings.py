import numpy as np
import pytest

from probdom import get_problem
from probdom.app.study.findings import caveats, finding
from probdom.optimizers.base import Settings
from probdom.studies.plan import Outcome, make_plan
from probdom.studies.study import Study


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


@pytest.mark.parametrize(
    ("shifts", "seeds", "sentences"),
    [
        (
            {"UZDT1": {"reduced": 0.1, "mean": 0.3}, "UZDT2": {"reduced": 0.5, "mean": 0.3}},
            6,
            [
                "`reduced` beats `mean` on UZDT1, and loses to it on UZDT2.",
                "is 0.135 against 0.335, over 6 runs",
            ],
        ),
        (
            {"UZDT1": {"gaussian": 0.4, "reduced": 0.1, "mean": 0.3}},
            6,
            ["`reduced`, the best of 2 rivals, beats `mean` on UZDT1.", "0.135"],
        ),
        ({"UZDT1": {"reduced": 0.1, "mean": 0.3}}, 3, ["no clear difference", "0.120", "at least 4 seeds"]),
        ({"UZDT1": {"reduced": 0.1, "mean": 0.105}}, 6, ["no clear difference", "0.140", "vary too much"]),
        ({"UZDT1": {"reduced": 0.1, "mean": 0.1}}, 6, ["no clear difference", "0.135", "end alike"]),
        ({"UZDT1": {"mean": 0.1}}, 1, ["`mean` ends with a median ε", "Add a rival"]),
    ],
)
def test_the_finding_says_who_won_by_how_much_and_why_not(shifts, seeds, sentences):
    for found, expected in zip(finding(staged(shifts, seeds), "mean", "epsilon"), sentences, strict=True):
        assert expected in found


def test_four_seeds_do_show_a_clean_sweep():
    assert "beats" in finding(staged({"UZDT1": {"reduced": 0.1, "mean": 0.3}}, 4), "mean", "epsilon")[0]


def test_a_win_by_luck_is_pointed_out_and_an_unfinished_study_too():
    study = staged({"UZDT1": {"reduced": 0.1, "mean": 0.3}}, lucky=["reduced"])
    assert "true values instead, `reduced` loses to `mean` on UZDT1" in caveats(study, "mean", "epsilon")[0]
    part = Study(study.plan, dict(list(study.outcomes.items())[:3]))
    assert finding(part, "mean", "epsilon")[0].startswith("So far, ")
