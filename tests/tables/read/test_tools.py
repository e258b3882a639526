"""Other tools' results. Those in results/ are the tools' own output, less what describes the machine."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from probdom import rank_table
from tests.tables.making import read

RESULTS = Path(__file__).parent / "results"


def result(name):
    return (RESULTS / name).read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "best", "sizes", "said"),
    [
        ("hyperfine.json", "sleep 0.01", [10, 10, 8], "all of 'false' and 2 of 10 of 'sh flaky.sh'"),
        ("pytest-benchmark.json", "test_sum[100]", [10] * 4, "--by function --within arguments"),
        ("google-benchmark.json", "BM_vector/8", [4] * 4, "all of 'BM_broken'"),
        ("go.txt", "BenchmarkBuilder/n=10-2", [4, 4, 4, 4, 3, 4], "1 of 4 of 'BenchmarkFlaky-2'"),
    ],
)
def test_a_tools_results_need_no_flags(name, best, sizes, said, ranked):
    content = result(name).replace("\n", "\r\n").encode("utf-16")
    ranks, _, notes = ranked(content)
    assert [name for name, (rank, _) in ranks.items() if not rank] == [best]
    assert [n for _, n in ranks.values()] == sizes
    assert notes.startswith("Read as the results of")
    assert "smaller is better" in notes
    assert said in notes
    assert "ool" not in notes
    assert rank_table(read(content), by=None)["rank"].to_dict() == {
        name: rank for name, (rank, _) in ranks.items()
    }


def test_the_means_are_the_tools_own():
    def means(name):
        return rank_table(read(result(name)), by=None).iloc[:, 2].tolist()

    hyperfine = json.loads(result("hyperfine.json"))["results"]
    assert means("hyperfine.json")[:2] == pytest.approx([own["mean"] for own in hyperfine[:2]])
    rounds = json.loads(result("pytest-benchmark.json"))["benchmarks"]
    assert means("pytest-benchmark.json") == pytest.approx([own["stats"]["mean"] for own in rounds])
    google = [
        own
        for own in json.loads(result("google-benchmark.json"))["benchmarks"]
        if own["name"].endswith("mean")
    ]
    nanoseconds = [own["real_time"] * {"ns": 1, "us": 1000}[own["time_unit"]] for own in google]
    assert means("google-benchmark.json") == pytest.approx(nanoseconds)


def test_flags_override_what_was_chosen(ranked):
    ranks, p, notes = ranked(result("go.txt"), "--by function --within arguments --minimize allocs/op")
    assert (ranks, p) == ({"BenchmarkConcat": (1, 8), "BenchmarkBuilder": (0, 8)}, 1)
    assert "smaller is better for 'allocs/op'" in notes


def test_go_as_events_and_in_several_packages(ranked):
    lines = [
        f"pkg: {name}\nBenchmarkRead-8 \t 100\t {time} ns/op\n--- SKIP: BenchmarkLater\n"
        for name, time in (("a", 9.5), ("b", 7))
    ]
    events = "\n".join(json.dumps({"Action": "output", "Output": line}) for line in lines)
    for content in ("".join(lines), events):
        ranks, _, notes = ranked(content)
        assert ranks == {"a.BenchmarkRead-8": (1, 1), "b.BenchmarkRead-8": (0, 1)}
        assert "all of 'BenchmarkLater'" in notes
        assert "Use -count 10" in notes


def test_go_notes_a_late_skip_a_panic_and_a_setting_that_differs(ranked):
    runs = "".join(
        f"commit: {commit}\n" + "BenchmarkA \t 9\t 5 ns/op\t NaN hits/op\nBenchmarkB \t 9\t 7 ns/op\n" * 2
        for commit in ("old", "new")
    )
    ranks, _, notes = ranked(f"{runs}BenchmarkLate \t 0\t NaN ns/op\nBenchmarkWild \tpanic: no\n")
    assert ranks == {"BenchmarkA": (0, 4), "BenchmarkB": (1, 4)}
    assert "all of 'BenchmarkLate' and all of 'BenchmarkWild'" in notes
    assert "pooled over 'commit'" in notes


@pytest.mark.parametrize("suffix", ["", "-8"])
def test_go_tells_sizes_from_processors_and_has_no_summaries(suffix, ranked):
    times = {"Mean/size-10": 5, "Mean/size-100": 50, "Total/size-10": 6, "Total/size-100": 60}
    content = "".join(f"Benchmark{name}{suffix} \t 9\t {time} ns/op\n" for name, time in times.items())
    assert ranked(content, "--by function --within arguments")[:2] == (
        {"BenchmarkMean": (0, 2), "BenchmarkTotal": (1, 2)},
        0,
    )
    content = "".join(
        f"BenchmarkQ/{name}{suffix} \t 9\t {t} ns/op\n" for name, t in (("a", 4), ("b", 6), ("mean", 5))
    )
    assert len(ranked(content)[0]) == 3


def test_hyperfine_counts_runs_that_all_share_a_status(compare):
    results = [
        {"command": name, "times": [t, t + 1], "exit_codes": [1, 1]} for name, t in (("diff", 5), ("cmp", 2))
    ]
    _, found, notes = compare("".join(json.dumps({"results": [own]}) for own in results), "--json")
    assert [(own["n"], own["rank"]) for own in found["alternatives"]] == [(2, 1), (2, 0)]
    assert "Every run exited with status 1" in notes


def test_pyperf_ranks_values_and_neither_loops_nor_warm_ups(ranked):
    def runs(time):
        return [{"warmups": [[1, 9.0]]}, *[{"values": [time, time * 1.1], "warmups": [[8, 9.0]]}] * 2]

    cases = [({"name": "quick", "loops": 128}, runs(0.001)), ({"name": "slow", "loops": 16}, runs(0.008))]
    suite = {"benchmarks": [{"metadata": m, "runs": r} for m, r in cases], "metadata": {"unit": "second"}}
    joined = "\n".join(json.dumps({"benchmarks": [{"runs": r}], "metadata": m}) for m, r in cases)
    for content in (json.dumps(suite), joined):
        assert ranked(content)[0] == {"quick": (0, 4), "slow": (1, 4)}
    assert ranked(joined, "--by metadata.name")[0] == {"quick": (0, 4), "slow": (1, 4)}
    assert rank_table(read(joined), by=None).time.tolist() == pytest.approx([0.00105, 0.0084])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "group,function,value,throughput_num,throughput_type,sample_measured_value,unit,iteration_count",
            "g,{},,,,{},ns,{}",
        ),
        ("group,function,value,sample_time_nanos,iteration_count", "g,{},,{},{}"),
    ],
    ids=["0.3", "0.2"],
)
def test_criterion_is_ranked_per_iteration(header, row, ranked):
    cases = ("quick", 100, 50), ("slow", 300, 5)
    files = [
        "\n".join([header, *(row.format(f, (t + i) * n * i, n * i) for i in (1, 2, 3)), ""])
        for f, t, n in cases
    ]
    assert ranked("".join(files))[0] == {"g/quick": (0, 3), "g/slow": (1, 3)}
    frame = pd.concat([pd.read_csv(io.StringIO(own)) for own in files])
    for table in (read("".join(files)), frame):
        assert rank_table(table, by="function").iloc[:, 2].to_dict() == {"quick": 102, "slow": 302}


def test_hyperfine_2_and_commands_of_one_name(ranked):
    def command(threads, times, status):
        runs = [{"time_wall_clock": {"value": t, "unit": "second"}, "exit_code": status} for t in times]
        return {"command": "make", "parameters": {"j": str(threads)}, "measurements": runs}

    results = [command(1, [2.5, 2.25], 0), command(4, [1.5, 1.25], 0), command(64, [0.01, 0.02], None)]
    assert ranked(json.dumps({"schema_version": 2, "results": results}))[0] == {
        "make j=1": (1, 2),
        "make j=4": (0, 2),
    }


def jmh(name, mode, unit, size="10", **data):
    metric = {"score": 1.0, "scoreError": "NaN", "scoreUnit": unit, **data}
    return {"benchmark": name, "mode": mode, "threads": 1, "params": {"size": size}, "primaryMetric": metric}


def test_jmh_follows_the_mode_and_the_unit(ranked):
    rates = [
        jmh("a.B.x", "thrpt", "ops/s", rawData=[[900, 950], [920]]),
        jmh("a.B.y", "thrpt", "ops/ms", rawData=[[2, 3, "NaN"]]),
    ]
    times = [
        jmh("a.B.x", "avgt", "us/op", rawData=[[900, 950]]),
        jmh("a.B.y", "avgt", "ms/op", rawData=[[2, 3]]),
    ]
    x, y = "a.B.x size=10", "a.B.y size=10"
    ranks, _, notes = ranked(json.dumps(rates + times))
    assert ranks == {x: (1, 3), y: (0, 2)}
    assert "larger is better for 'throughput'; no groups; only the rows with mode=thrpt" in notes
    assert "--where mode=avgt" in notes
    assert "_unit" not in notes + ranked(json.dumps(rates + times), "--where mode=avgt")[2]
    assert (
        ranked(json.dumps(rates + times), "--where mode=avgt")[0]
        == ranked(json.dumps(times))[0]
        == {x: (0, 2), y: (1, 2)}
    )
    sampled = [
        jmh("a.B.x", "sample", "ns/op", size, rawDataHistogram=[[[[t, 3], [t + 4, 1]]] * 2])
        for size, t in (("1", 5), ("9", 7))
    ]
    assert rank_table(read(json.dumps(sampled)), by=None).time.to_dict() == {
        "a.B.x size=1": 6,
        "a.B.x size=9": 8,
    }


def test_scikit_learn_folds_are_paired_and_larger_is_better(compare):
    _, found, notes = compare(result("scikit-learn.csv"), "--json")
    table = pd.read_csv(RESULTS / "scikit-learn.csv", index_col="params")
    scores = table.filter(regex=r"split\d_test").dropna()
    assert [item["name"] for item in found["alternatives"]] == scores.index.tolist()
    for pair in found["pairs"]:
        assert pair["prob_greater"] == pytest.approx(
            (1 + np.sign(scores.loc[pair["a"]] - scores.loc[pair["b"]]).mean()) / 2
        )
    assert "larger is better for 'test_score'" in notes
    assert "failed or were skipped: all of \"{'C': -1" in notes


@pytest.mark.parametrize(
    "options", [{"by": None}, {"by": "params"}, {"by": "param_C", "maximize": "mean_test_f1"}]
)
def test_scikit_learn_as_a_dataframe(options):
    scores = {f"Split{i} Test F1": [0.6 + i / 20, 0.61 + i / 20] for i in range(5)}
    results = {"params": [{"C": 1}, {"C": 10}], "param_C": [1, 10], **scores, "mean_test_f1": [0.7, 0.71]}
    ranks = rank_table(pd.DataFrame(results), **options)
    assert ranks.to_numpy().tolist() == [[1, 5, pytest.approx(0.7)], [0, 5, pytest.approx(0.71)]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (result("hyperfine.json")[:700], "line 3 is not valid JSON, or the file is cut short"),
        ('{"id": "a", "x": 1}\n{"id": "b", "x": }\n', "line 2 is not valid JSON"),
        (
            '[{"a": 1, "b": 2}, {"a": "?", "b": 3}, {"a": 2, "b": 3}]',
            "row 2, column 'a': '?' is not a number",
        ),
        ("[[1, 2], [3, 4]]", "holds no table"),
        ("[]", "holds no table"),
        ("{}", "empty"),
        ("[" * 100_000, "not laid out as expected"),
        ('{"results": [{"command": "a", "times": [1]}, {"times": [2]}]}', "an entry has no 'command'"),
        (
            '{"results": [{"command": "a", "times": [1], "exit_codes": [null]}]}',
            "every run in these results of hyperfine failed",
        ),
        ('{"benchmarks": [{"name": "a", "stats": {"mean": 1}}]}', "--benchmark-save-data"),
        (
            '{"benchmarks": [{"name": "a_mean", "run_type": "aggregate"}]}',
            "without --benchmark_report_aggregates_only",
        ),
        (json.dumps([jmh("a", "avgt", "s/op", rawData=[])]), "These are summaries"),
    ],
    ids=range(12),
)
def test_results_that_cannot_be_ranked(content, message, refused):
    assert message in refused(content)
