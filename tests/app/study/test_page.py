import re
from urllib.parse import parse_qsl

import numpy as np
import pytest

from probdom import get_problem
from probdom.app.shared.chart_data import chart_data
from probdom.app.study.run_links import run_address
from probdom.app.study.watching import warm
from probdom.optimizers.base import Optimizer
from probdom.plot.margins import margin_chart
from probdom.studies.background import QUEUE
from probdom.workers import LocalWorkers
from tests.app.visiting import answer, charts, downloads, numbers, sound, visit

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


def test_the_opening_study():
    list(warm())
    app = visit("study")
    assert re.search(r"reduced beats mean on [12] of 2 problems.*ε", answer(app))
    assert len(charts(app)) == 1
    assert {"report.html", "summary.csv", "curves.csv", "summary.tex"} <= set(downloads(app))


def test_shading_is_left_out_of_a_charts_data():
    data = chart_data(margin_chart(get_problem("Deb2009")))
    assert set(data.series) == {
        "Best at other reliabilities",
        "Best safe solutions",
        "Chosen margin",
        "Margin",
    }


def test_a_sweep_and_a_study_of_one_run(finish):
    app, _ = finish(
        problems="UZDT5",
        operators="mean",
        seeds=1,
        generations=0,
        sweep="samples",
        **{"samples-values": "1,4"},
    )
    assert numbers(charts(app)[0][-1]["x"]).tolist() == [1, 4]
    for view in VIEWS:
        app.query_params.update(view=view, value="4")
        assert not sound(app.run()).error
        assert answer(app).startswith("Samples N = 4.")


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
