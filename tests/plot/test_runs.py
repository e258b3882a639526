import subprocess
import sys

import numpy as np
import plotly.graph_objects as go
import pytest

import probdom
from probdom.plot.margins import limit_traces

SHORT = {"generations": 4, "n_samples": 5, "population": 8}


def trace(figure, name):
    (found,) = (one for one in figure.data if one.name == name)
    return found


def points(one):
    return np.array([one[axis] for axis in "xyz" if axis in one], dtype=float).T


@pytest.mark.parametrize("n_obj", [2, 3])
def test_a_front_has_its_means_and_a_bar_from_the_least_sample_to_the_greatest(n_obj):
    run = probdom.optimize(probdom.get_problem("UDTLZ2", n_obj=n_obj), seed=1, **SHORT)
    figure = probdom.plot.front(run)
    assert isinstance(figure, go.Figure)
    assert points(trace(figure, "reduced")) == pytest.approx(run.means, abs=1e-4)
    bars = points(trace(figure, "reduced, spread")).reshape(len(run.x), n_obj, 3, n_obj)
    assert np.isnan(bars[:, :, 2]).all()
    for i, k in np.ndindex(len(run.x), n_obj):
        for end, value in enumerate([run.samples[i, k].min(), run.samples[i, k].max()]):
            assert bars[i, k, end] == pytest.approx(
                [*run.means[i, :k], value, *run.means[i, k + 1 :]], abs=1e-4
            )
    axes = figure.layout.scene if n_obj == 3 else figure.layout
    for letter, values in zip("xyz", run.means.T, strict=False):
        low, high = axes[f"{letter}axis"].range
        assert low < min(values.min(), 0) < values.max() < high


def test_many_objectives_are_parallel_axes():
    run = probdom.optimize(probdom.get_problem("UDTLZ2", n_obj=5), seed=1, **SHORT)
    figure, truth = probdom.plot.front(run), run.problem.pareto_front()
    lines = points(trace(figure, "reduced")).reshape(-1, 6, 2)[:, :5, 1]
    assert truth.min(axis=0) + lines * np.ptp(truth, axis=0) == pytest.approx(run.means, abs=1e-3)
    tops = points(trace(figure, "reduced, spread")).reshape(-1, 5, 3, 2)[:, :, 1, 1]
    assert truth.min(axis=0) + tops * np.ptp(truth, axis=0) == pytest.approx(
        run.samples.max(axis=2), abs=1e-3
    )


def test_one_objective_is_drawn_against_the_real_values_of_its_first_variable():
    variables = {"policy": probdom.Categorical(["<a>", "b", "c"]), "size": probdom.Real(0, 1)}
    problem = probdom.Problem(lambda x, rng: rng.normal(x["policy"] != "b", 0.01), variables=variables)
    figure = probdom.plot.front(probdom.search(problem, 200, seed=1))
    assert figure.layout.xaxis.ticktext == ("&lt;a&gt;", "b", "c")
    assert {figure.layout.xaxis.ticktext[int(x)] for x in trace(figure, "search").x} == {"b"}


def test_the_curves_are_each_runs_own_indicators(tmp_path):
    runs = [probdom.optimize("UZDT1", operator=name, seed=1, **SHORT) for name in ("reduced", "mean")]
    figure = probdom.plot.indicators(*runs)
    expected = [run.indicators()[name] for name in ("epsilon", "dci") for run in runs]
    assert [one.name for one in figure.data] == ["reduced", "mean"] * 2
    assert np.array([one.y for one in figure.data]) == pytest.approx(np.array(expected))
    figure.write_html(tmp_path / "curves.html", include_plotlyjs=False)
    assert "Generation" in (tmp_path / "curves.html").read_text("utf-8")


def test_runs_of_unequal_cost_and_with_penalties_share_the_union_and_count_evaluations():
    def function(x, rng):
        return [x[0], -np.inf if x[0] < 0.3 else rng.normal(x[0], 0.1)]

    problem = probdom.Problem(function, [0], [1], maximize=[False, True])
    runs = [probdom.optimize(problem, generations=1, n_samples=n, population=6, seed=n) for n in (2, 3)]
    names = [one.name for one in probdom.plot.front(*runs).data if one.mode == "markers"]
    assert names == ["reduced, seed 2", "reduced, seed 3"]
    figure = probdom.plot.indicators(*runs)
    assert figure.layout.xaxis.title.text == "Evaluations"
    assert [one.x[-1] for one in figure.data[:2]] == [run.evaluations for run in runs]
    union = np.concatenate([run.means for run in runs])
    assert np.isinf(union).any()
    union = union[[not ((union[:, 0] < a) & (union[:, 1] > b)).any() for a, b in union]]
    assert figure.data[0].y[-1] == pytest.approx(
        probdom.epsilon(runs[0].means, union, maximize=[False, True])
    )
    assert probdom.plot.front(runs[0], runs[0]).data[-1].name == "reduced, run 2"


@pytest.mark.parametrize("plot", ["front", "indicators"])
def test_bad_arguments_are_named(plot):
    two, three = (probdom.optimize(name, generations=0, n_samples=1) for name in ("UZDT1", "UDTLZ2"))
    for runs, message in [
        ((), "at least one run"),
        (([two],), "star before"),
        ((two, three), "run 2 differs"),
    ]:
        with pytest.raises(ValueError, match=message):
            getattr(probdom.plot, plot)(*runs)


def test_the_shading_has_the_area_that_breaks_a_constraint():
    problem = probdom.get_problem("Deb2009")
    x, y = (limit_traces(problem)[-1][axis] for axis in "xy")
    area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    anywhere = np.random.default_rng(1).uniform(problem.lower, problem.upper, (40_000, 2))
    broken = (problem.nominal_constraints(anywhere) > 0).any(axis=1).mean()
    assert area / np.prod(problem.upper - problem.lower) == pytest.approx(broken, abs=0.01)


@pytest.mark.slow
def test_the_plots_import_no_streamlit():
    code = (
        "import sys, probdom; run = probdom.optimize('UZDT1', generations=1);"
        "probdom.plot.front(run); probdom.plot.indicators(run); assert 'streamlit' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
