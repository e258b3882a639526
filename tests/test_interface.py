"""What programs are written against. Later releases may add to this, and never take from it."""

import inspect
import re
import subprocess
from operator import attrgetter

import pytest

import probdom
import probdom.pymoo
from probdom.cli import build_parser
from probdom.operators.registry import OPERATORS
from probdom.problems.registry import PROBLEMS
from tests.processes import ROOT, python

SIGNATURES = """
Categorical(choices)
Integer(low, high, *, log=False)
Real(low, high, *, log=False)
Problem(function, lower=None, upper=None, *, variables=None, vectorized=False, maximize=False, name=None,
    objective_names=None, variable_names=None, constraints=0, reliability=0.95)
dci(front, reference, *, divisions=None, bounds=None, maximize=False)
diagonal_distance(samples)
dominance_matrix(samples, *, operator="reduced", threshold=0.7, maximize=False)
dominance_probability(a, b, *, rule="joint", maximize=False)
epsilon(front, reference, *, kind="additive", normalize=True, maximize=False)
error_curves(a, b, *, sizes, operators=None, repetitions=1000, quantile=0.99, threshold=0.7, maximize=False,
    seed=None)
evolve(problem, *, operator="reduced", threshold=0.7, population=25, generations=400, n_samples=100,
    seed=None, n_jobs=1, start=None)
exact_prob_greater(a, b)
get_problem(name, *, n_var=None, n_obj=None, noise=1.0, reliability=None)
nondominated_ranks(samples, *, operator="reduced", threshold=0.7, maximize=False)
optimize(problem, *, operator="reduced", threshold=0.7, population=25, generations=400, n_samples=100,
    seed=None, n_jobs=1, start=None, progress=False)
preference(a, b, *, operator="empirical", threshold=0.7, maximize=False, n_quantiles=100)
prob_greater(a, b, *, operator="empirical", n_quantiles=100)
prob_interval(a, b, *, confidence=0.95)
prob_matrix(samples, *, operator="empirical")
rank_table(table, *, by, minimize=(), maximize=(), operator="empirical", threshold=0.7, within=None,
    where=None, ignore=())
read_table(source, *, text=(), header=None, decimal=None, encoding=None, sheet=None)
run_study(problems, operators, *, seeds=10, n_jobs=-1, reference="union", out=None, scheduler=None,
    progress=False, **optimize_options)
samples_needed(a, b, *, error=0.02, quantile=0.99, operators=None, seed=None)
search(problem, budget, *, size=25, statistic="robust", seed=None, n_jobs=1, batch_size=None, start=None,
    on_error="raise", checkpoint=None, progress=False)
Search(lower=None, upper=None, budget=None, *, variables=None, maximize=False, name=None,
    objective_names=None, variable_names=None, constraints=0, reliability=0.95, size=25, statistic="robust",
    seed=None, batch_size=None, start=None, checkpoint=None)
Search.ask_frame(n)
Search.tell_frame(results)
Search.ask()
Search.tell(values)
Search.result()
timing_curves(a, b, *, sizes, operators=None, seed=None)
Problem.sample(x, n_samples, rng, *, n_jobs=1)
Problem.nominal(x)
Problem.pareto_front()
Run.indicators(reference=None, *, kind="additive")
Run.to_frame()
Study.compare(baseline=None, *, indicator="epsilon")
operators.Histogram(width=0.01)
operators.Reduced(points=None)
operators.ThreeStage(mean_threshold=0.1, spread_threshold=0.3)
operators.Operator.prepare(samples)
operators.Operator.compare(a, b)
operators.VerdictOperator.verdict(a, b, threshold, maximize)
plot.cdfs(a, b, *, n_quantiles=None)
plot.distributions(a, b)
plot.error_curves(table)
plot.front(*runs)
plot.indicators(*runs)
pymoo.ProbabilisticNSGA2(operator="reduced", threshold=0.7, **options)
"""
SIGNATURE_OF = dict(re.findall(r"(?m)^([\w.]+)(\(.*\))$", SIGNATURES.replace("\n    ", " ")))
FLAGS = {
    (): "--version --port --host --no-browser --problem",
    ("compare",): "--by --minimize --maximize --operator --threshold --json --header --no-header --decimal "
    "--encoding --sheet --within --where --ignore --order --strict --verbose",
    ("search",): "--budget --out --seed --jobs --on-error --batch-size --statistic",
    ("study",): "--out --problems --operators --seeds --generations --population --samples --threshold "
    "--noise --reference --baseline --jobs --scheduler --budget --equal-budget --reliability",
}


def test_names():
    types = {"EvaluationError", "Generation", "Run", "Study", "operators"}
    assert set(probdom.__all__) == types | {name for name in SIGNATURE_OF if "." not in name}
    classes = (
        "Empirical Gaussian Histogram Mean Operator Pairwise Reduced ThreeStage UniformBounds UniformMoments"
    )
    assert set(probdom.operators.__all__) >= {*classes.split(), "VerdictOperator"}
    names = "pairwise uniform-bounds uniform-moments gaussian histogram empirical reduced mean three-stage"
    assert list(OPERATORS)[:9] == names.split()
    assert set(PROBLEMS) >= {f"{family}{i}" for family in ("UZDT", "UDTLZ") for i in range(1, 7)}


@pytest.mark.parametrize("name", SIGNATURE_OF)
def test_signatures(name):
    parameters = inspect.signature(attrgetter(name)(probdom)).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters if p.name != "self"])
    assert str(bare).replace("'", '"') == SIGNATURE_OF[name]


def test_attributes_and_columns():
    run = probdom.optimize("UZDT1", generations=1)
    study = probdom.run_study(["UZDT1"], ["reduced", "mean"], seeds=1, generations=1, n_jobs=1)
    indicators = "epsilon dci hypervolume igd_plus diagonal"
    promised = [
        (
            run,
            "x means samples history objective_names maximize evaluations seconds "
            "seed problem operator threshold reliability feasible failures statistic estimates intervals",
        ),
        (run.history[0], "generation x means low high diagonal evaluations seconds"),
        (run.problem, "lower upper n_var n_obj name variable_names constraint_names reliability"),
        (study.curves, f"problem operator seed generation {indicators}"),
        (study.finals, f"problem operator seed noise_free_igd_plus seconds {indicators}"),
        (study.summary, f"problem operator runs epsilon_q1 epsilon_q3 diagonal_mean seconds {indicators}"),
        (study.compare(), "problem operator baseline indicator prob_better low high p_value p_holm finding"),
        (study.failures, "problem operator seed error"),
    ]
    assert [name for holder, names in promised for name in names.split() if not hasattr(holder, name)] == []


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args([*command, "--help"])
    assert set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) == {"--help", *FLAGS[command].split()}


def test_routes():
    assert {path.stem for path in (ROOT / "pages").glob("*.py")} == {
        "learn",
        "compare",
        "accuracy",
        "run",
        "study",
        "data",
    }


@pytest.mark.slow
def test_the_library_loads_no_user_interface():
    script = (
        "from probdom import *; import sys; print(*{'streamlit', 'plotly', 'pymoo', 'dask'} & {*sys.modules})"
    )
    with python("-c", script, stdout=subprocess.PIPE, text=True) as process:
        assert process.communicate(timeout=120)[0] == "\n"
