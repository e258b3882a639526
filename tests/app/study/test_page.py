from urllib.parse import parse_qsl

import numpy as np
import pytest

from probdom import get_problem
from probdom.app.shared.chart_data import chart_data
from probdom.app.study.run_charts import diagonals
from probdom.app.study.run_links import run_address
from probdom.app.study.watching import warm
from probdom.optimizers.base import Optimizer, Settings
from probdom.plot.margins import margin_scene
from probdom.studies.background import QUEUE
from probdom.studies.job import Job
from probdom.studies.spec import StudySpec
from probdom.workers import LocalWorkers
from tests.app.visiting import charts, numbers, sound, visit, words

VIEWS = ["runs", "curves", "fronts", "attainment", "diagonals", "table", "statistics"]


@pytest.fixture
def finish(monkeypatch):
    """Start the study of an address without workers; give the page at its end, and the job."""
    monkeypatch.setattr(QUEUE, "_workers", LocalWorkers(1))

    def finish(**address):
        app = visit("study", **address)
        sound(next(button for button in app.button if button.label == "Start").click().run())
        return app, list(QUEUE._jobs.values())[-1]

    return finish


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_of_the_opening_study(view):
    list(warm())
    app = visit("study", view=view)
    assert charts(app) or app.table
    assert ("median diagonal" if view == "diagonals" else "`reduced` beats `mean` on UZDT1") in words(
        app.markdown
    )


def test_the_chart_of_runs_has_its_whole_size_from_the_first_run():
    job = Job(StudySpec(("UZDT1", "UZDT2"), ("reduced", "mean"), 1, Settings(generations=0)).plans())
    axes = {str(diagonals(job.studies()[0]).layout.yaxis) for _ in job.run(LocalWorkers(1))}
    assert len(axes) == 1


def test_shading_is_left_out_of_a_charts_data():
    data = chart_data(margin_scene(get_problem("Deb2009"))[0])
    assert set(data.series) == {
        "Best at other reliabilities",
        f"Best at {get_problem('Deb2009').reliability[0]:g}",
        "Margin",
    }


def test_a_sweep_and_a_study_of_one_run(finish):
    app, _ = finish(problems="UZDT5", operators="mean", seeds=1, generations=0, sweep="samples")
    assert "**4 runs**" in words(app.markdown)
    assert numbers(charts(app)[0][-1]["x"]).tolist() == [1, 4, 16, 100]
    for view in VIEWS:
        app.query_params["view"] = view
        assert not sound(app.run()).error


@pytest.mark.parametrize(
    "race",
    [
        "problem=UDTLZ2&n=6&m=2&noise=3&operators=histogram&width=0.2&gamma=0.6&generations=3",
        "problem=YounChoi&reliability=0.8&operators=mean&equal=on&budget=2000",
        "problem=UZDT3&operators=search&budget=300",
    ],
)
def test_a_race_leads_to_a_study_whose_run_leads_back_to_the_very_same(race, finish, monkeypatch):
    def opened(address):
        app = visit("run", **address)
        assert not app.warning
        link = next(link for link in app.get("page_link") if link.proto.label == "Repeat it on Study")
        return dict(parse_qsl(link.proto.query_string))

    steps, step = [], Optimizer.step
    monkeypatch.setattr(Optimizer, "step", lambda self: steps.append(self) or step(self))
    address = opened(dict(parse_qsl(f"{race}&seed=41&population=6&samples=20")))
    run = steps[0].run()
    app, job = finish(**address, seeds=2, view="fronts")
    assert not app.warning
    study = job.studies()[0]
    key, outcome = next(iter(study.outcomes.items()))
    np.testing.assert_array_equal(run.means[run.feasible], outcome.front(-1))
    assert opened(run_address(study.plan, key)) == address
