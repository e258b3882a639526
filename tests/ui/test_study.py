import numpy as np
import pytest

from probdom.optimizers.base import Optimizer
from probdom.studies.background import QUEUE
from probdom.studies.plan import RunKey
from probdom.ui.study.links import run_address
from probdom.workers import Cores
from tests.ui.visiting import charts, numbers, sound, visit, words

VIEWS = ["runs", "curves", "fronts", "attainment", "diagonals", "table", "statistics"]


@pytest.fixture
def finish(monkeypatch):
    """Start the study of an address without workers; give the page at its end, and the job."""
    monkeypatch.setattr(QUEUE, "_cores", Cores(1))

    def finish(**address):
        app = visit("study", **address)
        sound(next(button for button in app.button if button.label == "Start").click().run())
        return app, list(QUEUE._jobs.values())[-1]

    return finish


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_of_the_opening_study(view):
    app = visit("study", view=view)
    assert charts(app) or app.table
    assert ("median diagonal" if view == "diagonals" else "reduced beats mean on UZDT1") in words(
        app.markdown
    )


def test_a_sweep_and_a_study_of_one_run(finish):
    app, _ = finish(problems="UZDT5", operators="mean", seeds=1, generations=0, sweep="samples")
    assert "**4 runs**" in words(app.markdown)
    assert numbers(charts(app)[0][-1]["x"]).tolist() == [1, 4, 16, 100]
    for view in VIEWS:
        app.query_params["view"] = view
        assert not sound(app.run()).error


@pytest.mark.parametrize(
    "address",
    [
        {
            "problems": "UDTLZ2",
            "n": 6,
            "m": 2,
            "noise": 3,
            "operators": "histogram",
            "width": 0.2,
            "gamma": 0.6,
        },
    ],
)
def test_a_run_of_a_study_is_the_very_same_on_run(address, finish, monkeypatch):
    _, job = finish(**address, seed=41, seeds=2, generations=3, population=6, samples=20)
    study, steps, step = job.studies()[0], [], Optimizer.step
    key = RunKey(address["problems"], next(iter(study.plan.operators)), 42)
    monkeypatch.setattr(Optimizer, "step", lambda self: steps.append(self) or step(self))
    app = visit("run", **run_address(study.plan, key))
    assert not app.warning
    run = steps[0].run()
    np.testing.assert_array_equal(run.means[run.feasible], study.outcomes[key].front(-1))
    assert run.problem.n_var == address.get("n", 2)
