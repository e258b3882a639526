import re

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from probdom import EvaluationError, Problem, Study, epsilon, get_problem, optimize, run_study, search
from probdom.app.study import charts as pictures
from probdom.app.study.report import html_report
from probdom.app.study.tables import summary_latex
from probdom.indicators.reference import Reference, union_front
from probdom.interval import holm
from probdom.studies.plan import run_once
from probdom.studies.spec import SWEEPS
from probdom.studies.statistics import against_baseline, quartiles
from probdom.studies.sweep import SweepResults
from probdom.workers import WORKER_DIED, LocalWorkers

SMALL = {"seeds": 3, "generations": 6, "population": 8, "n_samples": 9}
PROBLEMS, OPERATORS = ["UZDT1", "UDTLZ2"], ["reduced", "mean"]


@pytest.fixture(scope="module")
def study():
    return run_study(PROBLEMS, OPERATORS, n_jobs=1, **SMALL)


def curve_of(study, problem, operator, seed):
    rows = study.curves.set_index(["problem", "operator", "seed"]).sort_index().loc[problem, operator, seed]
    assert rows.evaluations.tolist() == [8 * 9 * (g + 1) for g in range(7)]
    return rows.drop(columns="evaluations").reset_index(drop=True)


def test_curves_are_those_of_single_runs_against_the_union(study):
    settings = {key: value for key, value in SMALL.items() if key != "seeds"}
    runs = {(o, s): optimize("UDTLZ2", operator=o, seed=s, **settings) for o in OPERATORS for s in (1, 2, 3)}
    points = np.concatenate([run.means for run in runs.values()])
    union = [p for p in points if not any((q <= p).all() and (q < p).any() for q in points)]
    for (operator, seed), run in runs.items():
        pd.testing.assert_frame_equal(curve_of(study, "UDTLZ2", operator, seed), run.indicators(union))
    true = run_study(["UDTLZ2"], ["mean"], reference="true", n_jobs=1, **SMALL)
    pd.testing.assert_frame_equal(curve_of(true, "UDTLZ2", "mean", 2), runs["mean", 2].indicators())


def test_the_summary_holds_the_quartiles_of_the_last_generation(study):
    assert study.summary[["problem", "operator", "runs"]].to_numpy().tolist() == [
        [p, o, 3] for p in PROBLEMS for o in OPERATORS
    ]
    last = study.curves.query("generation == 6 and problem == 'UZDT1' and operator == 'mean'")
    row = study.summary.iloc[1]
    assert [row.epsilon_q1, row.epsilon, row.epsilon_q3] == pytest.approx(
        np.percentile(last.epsilon, [25, 50, 75])
    )
    assert row.diagonal_mean == pytest.approx(last.diagonal.mean())
    interval = stats.ttest_1samp(last.diagonal, 0).confidence_interval()
    assert (row.diagonal_low, row.diagonal_high) == pytest.approx(interval)
    median_seed = last.seed[last.epsilon == row.epsilon].item()
    assert study.scoring.median_runs("UZDT1")["mean"] == ("UZDT1", "mean", median_seed)


def test_a_printed_study_gives_its_size_and_medians(study):
    head, _, columns, *rows, hint = repr(study).splitlines()
    assert all(fact in head for fact in ("12 of 12 runs", "2 problems", "2 operators", "3 seeds"))
    assert (columns.split(), [row.split()[0] for row in rows]) == (OPERATORS, PROBLEMS)
    medians = [float(cell) for row in rows for cell in row.split()[1:]]
    assert medians == pytest.approx(study.summary.epsilon.tolist(), rel=0.005)
    assert "indicator='epsilon'" in hint
    assert "0 of 12 runs" in repr(Study(study.plan, {}))


@pytest.mark.slow
def test_workers_do_not_change_the_numbers(study):
    pd.testing.assert_frame_equal(
        run_study(PROBLEMS, OPERATORS, n_jobs=2, **SMALL).curves, study.curves, check_exact=True
    )


@pytest.mark.slow
def test_search_takes_part_at_an_equal_budget(tmp_path):
    options = {"seeds": 3, "budget": 200, "equal_budget": True, "population": 8, "n_samples": 9, "n_jobs": 1}
    study = run_study(["UZDT1"], ["search", "mean"], out=tmp_path, **options)
    run, kept = search("UZDT1", 200, size=8, seed=2), study.outcomes["UZDT1", "search", 2]
    np.testing.assert_array_equal(kept.front(-1), run.means)
    assert kept.evaluations.tolist() == [front.evaluations for front in run.history]
    assert study.finals.query("operator == 'mean'").evaluations.tolist() == [200 // 72 * 72] * 3
    assert "indicator='noise_free_igd_plus'" in repr(study)
    assert set(study.compare().indicator) == {"epsilon"}
    again = run_study(["UZDT1"], ["search", "mean"], out=tmp_path, **options)
    pd.testing.assert_frame_equal(again.finals, study.finals, check_exact=True)

    table = pictures.progress_tables(study, "UZDT1")["epsilon"]
    figure = go.Figure(pictures.progress_chart(study, "UZDT1", "epsilon", table, ()))
    assert figure.layout.xaxis.title.text == "Evaluations spent"
    line = next(trace for trace in figure.data if trace.name == "search")
    curves = study.curves.query("operator == 'search'")
    for spent, median in zip(line.x, line.y, strict=True):
        newest = curves[curves.evaluations <= spent].groupby("seed").epsilon.last()
        assert (len(newest), newest.median()) == (3, median)
    assert line.x[-1] == curves.evaluations.max() <= 200


def test_a_baseline_may_be_spelled_as_the_operator_was():
    study = run_study(["UZDT1"], ["histogram(width=1)", "mean"], n_jobs=1, **SMALL)
    assert study.compare("histogram(width=1)").operator.tolist() == ["mean"]


def fragile(x, rng):
    if rng.random() < 0.004:
        raise RuntimeError("no convergence")
    return [x[0], 1 - x[0]]


def test_a_failed_run_is_named_and_the_rest_are_kept():
    with pytest.warns(UserWarning, match=r"problem fragile, operator mean, seed \d+: .*no convergence"):
        study = run_study(
            [Problem(fragile, [0], [1])],
            ["mean"],
            seeds=8,
            generations=4,
            population=4,
            n_samples=9,
            n_jobs=1,
        )
    assert 0 < len(study.failures) < 8
    assert sorted([*study.failures.seed, *study.finals.seed]) == list(range(1, 9))
    for failure in study.failures.itertuples():
        with pytest.raises(EvaluationError) as alone:
            optimize(
                Problem(fragile, [0], [1]), operator="mean", seed=failure.seed, population=4, n_samples=9
            )
        made = len(alone.value.run.history) if alone.value.run else 0
        assert (failure.generation, failure.x) == (made, alone.value.x.tolist())
    assert "no convergence" in html_report(study)


def test_a_lost_worker_costs_only_its_run(monkeypatch):
    def lose_the_first(self, function, calls):
        for i, (key, arguments) in enumerate(calls.items()):
            yield key, WORKER_DIED if function is run_once and i == 0 else function(*arguments)

    monkeypatch.setattr(LocalWorkers, "map_unordered", lose_the_first)
    with pytest.warns(UserWarning, match="problem UZDT2.*worker process died"):
        study = run_study(["UZDT2", "UZDT1"], ["mean"], seeds=1, generations=1, n_jobs=2)
    assert study.summary.problem.tolist() == ["UZDT1"]


def test_statistics_agree_with_scipy_and_statsmodels(rng):
    shifts = {"good": -3, "same": 0, "bad": 3, "base": 0}
    finals = pd.DataFrame(
        [(p, o, rng.normal(s)) for p in "PQ" for o, s in shifts.items() for _ in range(10)],
        columns=["problem", "operator", "epsilon"],
    )
    table = against_baseline(finals, "base", "epsilon")
    assert table.finding.tolist() == ["better", "no clear difference", "worse"] * 2
    groups = finals.groupby(["problem", "operator"]).epsilon
    for row in table.itertuples():
        test = stats.mannwhitneyu(
            groups.get_group((row.problem, "base")),
            groups.get_group((row.problem, row.operator)),
            method="exact",
        )
        assert (row.prob_better, row.p_value) == pytest.approx((test.statistic / 100, test.pvalue))
    np.testing.assert_allclose(table.p_holm, multipletests(table.p_value, method="holm")[1])
    assert against_baseline(finals.rename(columns={"epsilon": "dci"}), "base", "dci").finding[0] == "worse"
    assert against_baseline(finals.assign(epsilon=np.inf), "base", "epsilon").p_holm.tolist() == [1] * 6
    p_values = rng.random(30) ** 4
    np.testing.assert_allclose(holm(p_values), multipletests(p_values, method="holm")[1])


def test_quartiles_of_infinite_values():
    table = pd.DataFrame({"group": 0, "x": [1, 2, 3, np.inf, np.inf]})
    assert quartiles(table, ["group"], "x").iloc[0].tolist() == [2, 3, np.inf]


def test_the_median_attainment_line_is_reached_by_half_of_the_runs(study):
    figure = go.Figure(pictures.attainment_chart(study, "UZDT1", ())[0])
    median = next(trace for trace in figure.data if trace.name == "mean")
    fronts = [study.outcomes["UZDT1", "mean", seed].front(-1) for seed in (1, 2, 3)]
    for corner in np.column_stack([median.x, median.y])[1::2]:
        assert sum((front <= corner).all(axis=1).any() for front in fronts) >= 2
        assert sum((front < corner).all(axis=1).any() for front in fronts) < 2


def test_a_sweep_uses_one_yardstick_and_its_files_cover_all_values():
    own = Problem(lambda x, rng: x + rng.normal(size=x.shape), [0, 0], [1, 1], vectorized=True, name="own")
    studies = {n: run_study(["UZDT1", own], ["mean"], n_jobs=1, **SMALL | {"n_samples": n}) for n in (9, 1)}
    swept = SweepResults(SWEEPS["samples"]._replace(values=(1, 9)), studies)
    table = swept.table("UZDT1")
    assert table.value.tolist() == [1, 9]
    assert table["median"].tolist() == [studies[n].summary.noise_free_igd_plus[0] for n in (1, 9)]
    fronts = [run.front(-1) for n in (1, 9) for run in studies[n].scoring.runs_of("own").values()]
    union = Reference(union_front(fronts))
    assert swept.finals("own").igd_plus.tolist() == [union.igd_plus(front) for front in fronts]
    latex, report = summary_latex(swept), html_report(swept)
    for n, study in studies.items():
        assert f"\n{n} & UZDT1 & mean & 3 & {study.summary.epsilon[0]:#.3g} (" in latex
        assert f"Samples N = {n}</summary>" in report
    assert (report.count("<h2>UZDT1</h2>"), report.count("<h2>own</h2>")) == (2, 2)


def test_only_designs_that_pass_the_fresh_check_score():
    def loaded(x, rng):
        return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1], 0.75 - x[:, 1] + rng.normal(0, 0.1, len(x))])

    problem = Problem(loaded, [0, 0], [1, 1], vectorized=True, constraints=1, reliability=0.9)
    settings = {"generations": 1, "population": 4, "n_samples": 30}
    with pytest.warns(UserWarning, match="On loaded, no solution passed"):
        study = run_study([problem], ["mean"], seeds=10, n_jobs=1, **settings)
    with pytest.warns(UserWarning, match="g1"):
        runs = [optimize(problem, operator="mean", seed=seed, **settings) for seed in range(1, 11)]
    passed = np.array([run.feasible.any() for run in runs])
    assert study.finals.feasible.tolist() == passed.tolist()
    assert 0 < study.summary.feasible_runs[0] == passed.sum() < 10
    union = union_front([run.means[run.feasible] for run in runs])
    np.testing.assert_array_equal(study.scoring.reference("loaded"), union)
    scores = study.finals[["epsilon", "dci", "hypervolume"]].to_numpy()
    assert (scores[~passed] == [np.inf, 0, 0]).all()
    assert scores[passed, 0].tolist() == [epsilon(run.means, union) for run in runs if run.feasible.any()]
    assert "no solution passed" in html_report(study)


def test_a_study_in_which_nothing_is_feasible_still_has_its_report():
    problems = [get_problem("YounChoi", noise=5), get_problem("Deb2009", noise=6)]
    with pytest.warns(UserWarning, match="no solution passed"):
        study = run_study(problems, OPERATORS, seeds=1, generations=0, population=2, n_jobs=1)
    assert np.isinf(study.finals.epsilon).all()
    assert not re.search(
        r"\bnan\b", re.sub(r"(?s)<script.*?</script>|data-figure='.*?'", "", html_report(study))
    )


def test_a_users_names_stay_text_and_penalties_can_be_drawn():
    name = "</script><b>50%_$"
    problem = Problem(
        lambda x, rng: [x[0], np.inf if x[0] < 0.9 else rng.normal()],
        [0],
        [1],
        name=name,
        objective_names=[name, "y"],
        maximize=[True, False],
    )
    study = run_study(
        [problem], ["reduced", "empirical"], seeds=3, generations=2, population=4, n_samples=3, n_jobs=1
    )
    assert np.isinf(study.curves.epsilon).any()
    report = html_report(study)
    assert name not in report
    assert "&lt;/script&gt;&lt;b&gt;50%_$" in report
    assert r"50\%\_\$" in summary_latex(study)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"problems": []}, "problems is empty"),
        ({"problems": ["UZDT1", "uzdt1"]}, "two named UZDT1"),
        ({"seeds": 0}, "seeds must be at least 1"),
        ({"out": 3}, "out cannot be used"),
        ({"seed": 1}, "unknown option 'seed'"),
        ({"operators": ["mean", "Mean"]}, "two named mean"),
        ({"equal_budget": "yes"}, "equal_budget must be True or False"),
        ({"equal_budget": True, "budget": 300}, "does not pay for one generation"),
        ({"operators": ["search"], "budget": 5}, "budget"),
        ({"threshold": 2}, "threshold must be in"),
        ({"problems": [Problem(fragile, [0], [1])], "reference": "true"}, "needs a known front"),
    ],
)
def test_bad_arguments_are_refused_before_any_run(change, message):
    with pytest.raises(ValueError, match=message):
        run_study(**{"problems": ["UZDT1"], "operators": ["mean"]} | change)
