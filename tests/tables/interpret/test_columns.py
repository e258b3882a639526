"""Which columns are measurements, and which are bookkeeping or labels."""

import pytest

from probdom import rank_table
from probdom.tables.interpret.readings import likely_by
from probdom.tables.read.files import sheet_of_bytes
from tests.tables.making import csv, read

SLOW, FAST = [5.2, 5.1, 5.4, 5.3], [3.2, 3.4, 3.1, 3.3]


def beside(name, cells):
    return csv(f"id,{name},x", zip("aaaabbbb", cells, SLOW + FAST, strict=True))


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("started_at", [1.7e9 + 61.5 * i for i in range(8)]),
        ("Date", [20240101 + 3 * i for i in range(8)]),
        ("pid", [311, 305, 377, 390, 902, 955, 911, 960]),
        ("Experiment No.", range(7, 23, 2)),
        ("position", [3, 1, 4, 2, 7, 8, 5, 6]),
        ("lr", [0.1, 0.01] * 4),
    ],
)
def test_bookkeeping_does_not_spoil_a_win(name, cells, ranked):
    ranks, _, notes = ranked(beside(name, cells), "--by id")
    assert ranks == {"a": (1, 4), "b": (0, 4)}
    assert f"Left out {name!r}" in notes


def test_which_columns_are_alternatives(ranked):
    def names(header, *more):
        return list(ranked(csv(f"old,new,{header}", zip(SLOW, FAST, *more, strict=True)))[0])

    assert names("Difference", [-2.0, -1.7, -2.3, -2.0]) == names("epochs", [30] * 4) == ["old", "new"]
    assert names("exact", [3.1] * 4) == ["old", "new", "exact"]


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
    assert list(ranks)[2:] == ["run_time", "run", "price"]
    assert "'iterations' (an identifier)" in str(ranks.attrs["notes"])
    assert list(ranked("a,b\n1,5\n2,5\n3,5\n")[0]) == ["a", "b"]
    assert list(ranked("trial,a,b\n1,7,5\n2,6,4\n")[0]) == ["a", "b"]


def test_a_column_is_derived_by_its_values_and_not_by_its_name(ranked):
    def names(values):
        return list(ranked(csv("alpha,beta,delta", zip(SLOW, FAST, values, strict=True)))[0])

    assert names([1.6, 1.5, 1.7, 1.6]) == ["alpha", "beta"]
    assert names([4.3, 4.1, 4.4, 4.0]) == ["alpha", "beta", "delta"]


def test_rising_whole_numbers_are_an_identifier_unless_named_or_alone():
    table = read(beside("ticket", [5009, 5022, 5034, 5052, 5076, 5087, 5110, 5124]))
    assert list(rank_table(table, by="id"))[2:] == ["x"]
    assert list(rank_table(table, by="id", minimize=["ticket", "x"]))[2:] == ["ticket", "x"]
    assert list(rank_table(table.assign(x=3), by="id"))[2:] == ["ticket"]
    assert list(rank_table(table[::-1], by="id"))[2:] == ["ticket", "x"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a,b\n1,2\n3,4\n", None),
        ("run,id,x\n1,A,5\n2,A,6\n1,B,7\n2,B,8\n", "id"),
        ("day,a,b\nMon,1,2\nTue,3,4\n", None),
        (csv("threads,ms", [(2 + i % 2 * 2, 20.5 + i) for i in range(6)]), "threads"),
        ("id,x\nA,1\nB,2\n", "id"),
        ("engine,ms,rows\nA,1.5,900\nA,1.2,950\nB,2.5,800\nB,2.2,870\n", "engine"),
        ("size,old,new\nS,1.5,1.4\nS,1.2,1.3\nL,2.5,2.4\nL,2.2,2.3\n", None),
    ],
)
def test_guesses_the_shape(content, expected):
    assert likely_by(sheet_of_bytes(content.encode())) == [expected] * bool(expected)
