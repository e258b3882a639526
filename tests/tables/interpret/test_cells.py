"""What cells and columns mean: units, bookkeeping and summaries."""

import pandas as pd
import pytest

from probdom import rank_table
from tests.tables.making import csv, read


def means(content, **options):
    return rank_table(read(content), by="id", **options).iloc[:, 2].tolist()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1.1 ms|1100µs|2 MS|0.5 s|900 μs|30 us|0", [1.1, 1.1, 2, 500, 0.9, 0.03, 0]),
        ("2 s|3s|1m23.5s|2 min|1 h 2 min|1,500.5 ms", [2, 3, 83.5, 120, 3720, 1.5005]),
        ("1,5 ms|2,25 ms|750 µs", [1.5, 2.25, 0.75]),
        ("2 KiB|3 KiB|1 MiB|512 B|1.024 kB", [2, 3, 1024, 0.5, 1]),
        ("5 MB/s|6 MB/s|1.5 GB/s|80 Mbps", [5, 6, 1500, 10]),
        ("7 ns/op|8 ns/op|0.25 us/op", [7, 8, 250]),
        ("8 Mb/s|9 Mb/s|2 MB/s|500 kb/s|1 MBps", [8, 9, 16, 0.5, 8]),
        ("1.5M|2M|900K|1G|1Mi", [1.5, 2, 0.9, 1000, 1.048576]),
        ("$950|$900|$1.2k|$1M", [950, 900, 1200, 1e6]),
        ("3 days|5 days|2 weeks", [3, 5, 14]),
        ("5 m|7 m|30 cm", [5, 7, 0.3]),
        ("99.5%|7 %|-0.25%", [99.5, 7, -0.25]),
        ("$1,400.50|-$5|$-6|($7)|USD 8|9 $", [1400.5, -5, -6, -7, 8, 9]),
        ("1.400,50 €|€ 3|4 EUR", [1400.5, 3, 4]),
        ("9:35|10:02.5|1:02:03|75:00|0:01,25|1 day, 0:00:01", [575, 602.5, 3723, 4500, 1.25, 86401]),
        ("True|FALSE|true|Yes|no|1", [1, 0, 1, 1, 0, 1]),
    ],
)
def test_quantities_are_numbers_in_their_commonest_unit(cells, values):
    assert means(csv("id,x", [(f"n{i}", cell) for i, cell in enumerate(cells.split("|"))])) == values


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("id,t\nold,1.9 ms\nold,2.1 ms\nnew,850 µs\nnew,950 µs\n", "--by id"),
        ("Timings\nID;T\nold;1,9 MS\nold;2,1 MS\nnew;850 US\nnew;950 US\n".encode("utf-16"), "--by id"),
        (
            "old\t1.9 ms\nold\t2.1 ms\nnew\t850 µs\nnew\t950 µs\n".replace("old", "id\tt\nold", 1).encode(
                "cp1252"
            ),
            "--by id",
        ),
        ("id,t,unit\nold,1.9,ms\nold,2.1,ms\nnew,850,us\nnew,950,us\n", "--by id"),
        ("id,Unit,t,run\nold,ms,1.9,1\nold,ms,2.1,2\nnew,us,850,1\nnew,us,950,2\n", "--by id"),
        ("id,t,in\nold,1.9,ms\nold,2.1,ms\nnew,850,µs\nnew,950,µs\n", "--by id --minimize t"),
        ("id,cpu_time,x,time_unit\nold,1.9,5,ms\nold,2.1,6,ms\nnew,850,2,us\nnew,950,3,us\n", "--by id"),
        ("id,time,x,unit\nold,1.9,5.5,ms\nold,2.1,6.5,ms\nnew,850,2.5,us\nnew,950,3.5,us\n", "--by id"),
        ("old,new\n1.9 ms,850 µs\n2.1 ms,950 µs\n", ""),
        ("old,new,unit\n1.9,0.85,ms\n2100,950,µs\n", ""),
        ("old (ms),new (µs)\n1.9,850\n2.1,950\n", ""),
    ],
    ids=range(11),
)
def test_units_count_wherever_they_stand(content, flags, ranked):
    ranks, p, notes = ranked(content, flags)
    assert (list(ranks.values()), p) == ([(1, 2), (0, 2)], 1)
    assert "Converted" in notes
    assert "ool" not in notes


def test_the_library_converts_too():
    table = read("old,new\n1.9 ms,850 µs\n2.1 ms,950 µs\n")
    assert (table.new.tolist(), table.attrs["units"]) == ([850, 950], {"old": "ms", "new": "µs"})
    assert rank_table(table, by=None).value.tolist() == pytest.approx([2, 0.9])
    frame = pd.DataFrame({"id": ["a", "b"], "t": pd.to_timedelta([90, 90_000.5], "s"), "ok": [True, False]})
    assert rank_table(frame, by="id", minimize="t", maximize="ok").to_numpy().tolist() == [
        [0, 1, 90, 1],
        [1, 1, 90_000.5, 0],
    ]


def test_labels_that_look_like_quantities_stay_labels():
    rows = [(f"12:00:0{i}", ("4 KB", "8 KB")[i % 2], i < 2, 1.5 + i * 3 % 4) for i in range(4)]
    table = read(csv("at,block,cached,x", rows))
    assert table.iloc[0].tolist() == ["12:00:00", "4 KB", "True", 1.5]
    assert list(rank_table(table, by="block")) == ["rank", "n", "x"]
    assert list(rank_table(read("a,b,block\n1.5,2.5,4 KB\n3.5,4.5,8 KB\n"), by=None).index) == ["a", "b"]
    assert list(read("4KB,10%,True\n1.5,2.5,3.5\n")) == ["4KB", "10%", "True"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,x\na,1 ms\na,2 ms\nb,3 MB\n", "row 4, column 'x': '3 MB' cannot be converted to ms"),
        ("id,x\na,1 ms\na,2\nb,3 ms\n", "row 3, column 'x': '2' has no unit"),
        ("id,x\na,$1\na,2 €\nb,$3\n", "row 3, column 'x': '2 €' cannot be converted to"),
        ("id,x\na,0.5\na,0.6\nb,70%\n", "row 4, column 'x': '70%' is not a number like the others"),
        ("id,x\na,9:35\na,9:75\nb,9:10\n", "row 3, column 'x': '9:75' is not a number"),
        ("id,x\na,True\na,False\nb,2\n", "row 4, column 'x': '2'"),
        ("id,x,unit\na,1,ms\na,2,ms\nb,3,kB\n", "column 'x': '3' kB cannot be converted to ms"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*stays text")
def test_mixed_kinds_are_refused_by_row_and_column(content, message, refused):
    assert message in refused(content, "--by id")
    with pytest.raises(ValueError, match=message.removeprefix("row")):
        rank_table(read(content), by="id")


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Seed", [907, 11, 503, 42, 7, 3]),
        ("random_state", [9.0, 8.0, "", 1.0, 3.0, 2.0]),
        ("runId", [104, 105, 106, 101, 102, 103]),
        ("FOLD", [2, 0, 1, 1, 0, 2]),
        ("line", [1, 2, 3, 4, 5, 6]),
        ("k", [0, 1, 2, 0, 1, 2]),
        ("epochs", ["-", *[30] * 5]),
        ("rate", [0.01] * 6),
        ("batch", [64, 16, 32, 16, 32, 64]),
        ("unit_code", ["09", "07", "08", "01", "03", "02"]),
        ("loss_std", [0.9, 0.7, 0.8, 0.1, 0.3, 0.2]),
    ],
)
def test_bookkeeping_is_left_out_unless_named(name, cells):
    table = read(csv(f"id,{name},loss", zip("aaabbb", cells, [0.2, 0.1, 0.3, 0.6, 0.4, 0.5], strict=True)))
    ranks = rank_table(table, by="id")
    assert (list(ranks), ranks["rank"].tolist()) == (["rank", "n", "loss"], [0, 1])
    assert f"Left out {name!r}" in str(ranks.attrs["notes"])
    assert list(rank_table(table, by="id", minimize=[name, "loss"]))[2:] == [name, "loss"]


def test_measurements_are_not_taken_for_bookkeeping(ranked):
    rows = zip("aabb", [3, 5, 9, 7], [1.5, 2.5, 4.5, 3.5], [8, 9, 12, 14], [10, 10, 20, 20], strict=True)
    ranks = rank_table(read(csv("id,run_time,run,iterations,price", rows)), by="id")
    assert list(ranks)[2:] == ["run_time", "run", "iterations", "price"]
    assert "Ranked by 'price' too" in str(ranks.attrs["notes"])
    assert list(ranked("a,b\n1,5\n2,5\n3,5\n")[0]) == ["a", "b"]
    assert list(ranked("trial,a,b\n1,7,5\n2,6,4\n")[0]) == ["a", "b"]


RUNS = [(name, i + 1, base + i * 3 % 4) for name, base in (("fast", 10), ("slow", 20)) for i in range(4)]


@pytest.mark.parametrize(
    "summaries",
    [
        [("{}_mean", "", 11), ("{}_stddev", "", 1), ("{}_cv", "", 0.1)],
        [("{} (MEDIAN)", "", 11), ("{} (MAX)", "", 13)],
        [("Average of {}", "", 11)],
        [("{}", "mean", 11), ("{}", "Std. dev.", 1), ("{}", "min", 1)],
        [("Mean", "", 11)],
    ],
    ids=range(5),
)
def test_aggregate_rows_are_left_out(summaries, ranked):
    fast, slow = ([(label.format(name), *rest) for label, *rest in summaries] for name in ("fast", "slow"))
    ranks, p, notes = ranked(csv("id,run,x", [*RUNS[:4], *fast, *RUNS[4:], *slow]), "--by id")
    assert (ranks, p) == ({"fast": (0, 4), "slow": (1, 4)}, 0)
    assert f"Left out {2 * len(summaries)} rows as summaries" in notes


def test_an_average_over_the_groups_is_no_group(ranked):
    rows = [
        (name, group, 1.5 + i + (name == "b"))
        for name in "ab"
        for i, group in enumerate(["P1", "Max", "P3", "Average"])
    ]
    rows = [row for row in rows if row[1] != "Max"]
    assert ranked(csv("id,set,x", rows), "--by id --within set")[0] == {"a": (0, 2), "b": (1, 2)}


@pytest.mark.parametrize(
    "labels", ["mean median knn", "pool pool_mean pool_max", "norm_mean norm_std", "std boost"]
)
def test_alternatives_may_be_named_after_statistics(labels, ranked):
    rows = [(label, 0.5 + place + i) for place, label in enumerate(labels.split()) for i in (2, 0, 1)]
    assert list(ranked(csv("id,x", rows), "--by id")[0]) == labels.split()


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("id,mean,stddev,min,max\na,4.1,0.2,3.8,4.6\nb,3.9,0.9,2.7,6.0\n", "--by id"),
        ("id,mean,stddev,min,max\na,4.1,0.2,3.8,4.6\nb,3.9,0.9,2.7,6.0\n", ""),
        ("ID;TIME_AVG;TIME_SD;N\na;4,1;0,2;30\nb;3,9;0,9;30\n", "--by id --minimize time_avg"),
        ("id,accuracy,std\na,0.8,0.02\nb,0.9,0.05\n", "--by id --maximize accuracy"),
        ("id,score,ci_low,ci_high\na,4.1,3.5,5.2\nb,3.9,3.1,7.9\n", "--by id"),
        ("id,median,p95\na,4.1,5.2\nb,3.9,7.9\n", "--by id"),
        ("id,set,mean,sd\na,p,1.5,0.1\na,q,2.5,0.2\nb,p,3.5,0.4\nb,q,4.5,0.3\n", "--by id"),
        ("id,score\na,71.2 ± 0.4\nb,72.0 ± 1.1\n", "--by id --maximize score"),
        ("id\tscore\na\t71,2+/-0,4\nb\t72,0+/-1,1\n", "--by id"),
        ("id,year,score\na,2019,71.2 (0.4)\nb,2021,72.0 (1.1)\n", "--by id"),
        ("id,t\na,12.3 ms ± 0.4 ms\nb,9.1 ms ± 0.2 ms\n", "--by id"),
        ("id,t\na_mean,5.5\na_stddev,0.5\nb_mean,4.5\nb_stddev,0.25\n", "--by id"),
        ("id,stat,t\na,mean,5.5\na,std,0.5\nb,mean,4.5\nb,std,0.25\n", "--by id"),
        (pd.DataFrame({"a": [1, 5, 2], "b": [3, 4, 8]}).describe().to_csv(), ""),
        (
            pd.DataFrame({"id": [*"aabb"], "x": [1, 2, 4, 7]}).groupby("id").agg(["mean", "std"]).to_csv(),
            "--by id",
        ),
        ("command,mean,stddev,user,system\na,4.1,0.2,3.8,0.3\nb,3.9,0.9,2.7,1.1\n", ""),
        ("id,Score,Score Error (99.9%)\na,4.1,0.2\nb,3.9,0.9\n", "--by id"),
        (csv("id,x", [("a", "5.1 [4.2, 6.0]"), ("b", "4.7 [4.0, 5.5]")]), "--by id --minimize x"),
    ],
    ids=range(18),
)
def test_a_table_of_summaries_is_refused(content, flags, refused):
    message = refused(content, flags)
    assert "These are summaries" in message
    assert "a row for each run" in message


def test_means_of_several_runs_are_measurements_once_named(ranked):
    content = "id,set,mean,sd\na,p,1.5,0.1\na,q,4.25,0.2\nb,p,3.5,0.4\nb,q,4.5,0.3\n"
    assert ranked(content, "--by id --minimize mean --within set")[1] == 0


@pytest.mark.parametrize(
    ("title", "flags", "p"),
    [
        ("fold{}", "", 0),
        ("Seed {}", "--minimize value", 0),
        ("run_{}", "--maximize run_1 run_2 run_3", 1 / 3),
    ],
)
def test_repetitions_side_by_side_are_measurements(title, flags, p, ranked):
    header = ",".join(["id", *map(title.format, (1, 2, 3)), "mean"])
    ranks, found, notes = ranked(
        csv(header, [("a", 1.5, 5.5, 3.5, 3.5), ("b", 2.5, 6.5, 4.5, 4.5)]), f"--by id {flags}"
    )
    assert ([n for _, n in ranks.values()], found) == ([3, 3], p)
    assert "read as repeated measurements" in notes
