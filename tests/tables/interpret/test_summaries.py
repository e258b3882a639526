"""A row is a summary because of its values, and a table of summaries alone is refused."""

import numpy as np
import pandas as pd
import pytest

from probdom.tables.interpret.summaries import summary_rows
from probdom.tables.read.column import Column
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles
from tests.tables.making import csv

SLOW, FAST = [5.2, 5.1, 5.4, 5.3], [3.2, 3.4, 3.1, 3.3]
RUNS = {"fast": [10.31, 13.72, 12.18, 11.05], "slow": [20.44, 23.91, 22.37, 29.62]}


def sd(values):
    return np.std(values, ddof=1)


@pytest.mark.parametrize(
    "summaries",
    [
        [("{}_mean", "", np.mean), ("{}_stddev", "", sd), ("{}_cv", "", lambda x: sd(x) / np.mean(x))],
        [("{} (MEDIAN)", "", np.median), ("{} (MAX)", "", max)],
        [("Average of {}", "", np.mean)],
        [("{}", "min", min), ("{}", "mean", np.mean), ("{}", "Std. dev.", sd)],
        [("Subtotal", "", sum)],
        [("{}", "Keskiarvo", np.mean)],
    ],
    ids=range(6),
)
@pytest.mark.parametrize("at_the_end", [False, True])
def test_summaries_of_each_alternative_are_left_out(summaries, at_the_end, ranked):
    runs = [[(name, i, x) for i, x in enumerate(own, 1)] for name, own in RUNS.items()]
    more = [
        [(label.format(name), run, round(f(own), 2)) for label, run, f in summaries]
        for name, own in RUNS.items()
    ]
    is_apart = at_the_end and "{}" in summaries[0][0]
    rows = [*runs[0], *runs[1], *more[0], *more[1]] if is_apart else [*runs[0], *more[0], *runs[1], *more[1]]
    ranks, _, notes = ranked(csv("id,run,x", rows), "--by id")
    assert ranks == {"fast": (0, 4), "slow": (1, 4)}
    assert f"Left out {2 * len(summaries)} rows whose values summarize" in notes


@pytest.mark.parametrize("label", ["median", "Total", "mean filter"])
def test_a_name_alone_drops_nothing(label, ranked):
    rows = [*((name, x) for name, own in RUNS.items() for x in own), (label, 1.5)]
    ranks, _, notes = ranked(csv("id,x", rows), "--by id")
    assert ranks[label] == (0, 1)
    assert f"{label!r}, counts as a measurement" in notes


def test_an_unlabeled_last_row_is_a_summary_by_its_digits(ranked):
    rows = list(zip(*RUNS.values(), strict=True)) * 2 + [(10.5, 20.9)]
    assert ranked(csv("a,b", [*rows, np.mean(rows, axis=0)]))[0] == {"a": (0, 9), "b": (1, 9)}


def test_measurements_are_seldom_taken_for_summaries(rng):
    for draw in [
        rng.normal(50, 2, (30, 7)).round(1),
        rng.poisson(3, (30, 7)),
        rng.standard_cauchy((30, 7)).round(),
    ]:
        for values in draw:
            assert not summary_rows(Sheet({"x": Column("x", pd.Series(values))}), Roles())[0].any()


@pytest.mark.parametrize(("average", "size"), [(2.5, 2), (7.5, 3)])
def test_an_average_over_the_groups_is_no_group(average, size, ranked):
    rows = [
        (name, group, value + (name == "b"))
        for name in "ab"
        for group, value in (("P1", 1.5), ("P3", 3.5), ("Average", average))
    ]
    assert ranked(csv("id,set,x", rows), "--by id --within set")[0] == {"a": (0, size), "b": (1, size)}


@pytest.mark.parametrize(
    "footer",
    [
        "Avg (ms),5.25,3.25\nBest,5.1,3.1\nSpeedup,1,1.6",
        "AVERAGE,5.25,3.25\nSTDEV.S,0.1,0.1\nT.TEST,0.001,",
        "Mean,5.25,3.25\nTotal,26.25,16.25",
        "SD,old,new\n,0.1,0.1",
    ],
)
def test_a_footer_below_numbers_is_left_out_whole(footer, ranked):
    content = csv("run,old,new", zip(range(1, 5), SLOW, FAST, strict=True)) + footer
    assert ranked(content)[:2] == ({"old": (1, 4), "new": (0, 4)}, 1)


def test_max_among_other_names_is_a_name(ranked):
    content = csv("who,old,new", zip(["Ann", "Bo", "Max", "Eve"], SLOW, FAST, strict=True))
    assert ranked(content, "--within who")[0] == {"old": (1, 4), "new": (0, 4)}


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
