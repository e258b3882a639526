"""Tables as people write them, on which a plain reading names the wrong winner."""

import pytest

from probdom import rank_table
from tests.tables.making import csv, read

SLOW, FAST = [5.2, 5.1, 5.4, 5.3], [3.2, 3.4, 3.1, 3.3]


def beside(name, cells):
    return csv(f"id,{name},x", zip("aaaabbbb", cells, SLOW + FAST, strict=True))


def notes_of(content, **options):
    return " ".join(rank_table(read(content), **options).attrs["notes"])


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


@pytest.mark.parametrize(
    ("name", "cells", "said"),
    [
        (
            "status",
            ["ok"] * 4 + ["Timed out"] * 4,
            "Counted 4 rows of runs that seem to have failed: see row 6",
        ),
        ("exit_code", [0] * 7 + [137], "Counted 1 row of runs that seem to have failed: see row 9"),
        ("unit", ["gal"] * 4 + ["pt"] * 4, "If 'gal' and 'pt' in 'unit' are units of measurement"),
        ("threads", [1, 1, 8, 8, 8, 8, 16, 16], "pooled over 'threads'"),
    ],
)
def test_an_unused_column_that_casts_doubt_is_named(name, cells, said, ranked):
    assert said in ranked(beside(name, cells), "--by id --minimize x")[2]


@pytest.mark.parametrize(
    ("name", "unit", "is_gain"),
    [("Test Accuracy", "", True), ("load", " req/s", True), ("ops/s", "", True), ("error score", "", False)],
)
def test_minimizing_a_gain_unasked_is_said(name, unit, is_gain):
    content = csv(f"id,{name}", zip("aaaabbbb", [f"{x}{unit}" for x in SLOW + FAST], strict=True))
    assert ("use --maximize" in notes_of(content, by="id")) == is_gain
    assert "use --maximize" not in notes_of(content, by="id", minimize=name)


def test_which_columns_are_alternatives(ranked):
    def names(header, *more):
        return list(ranked(csv(f"old,new,{header}", zip(SLOW, FAST, *more, strict=True)))[0])

    assert names("Difference", [-2.0, -1.7, -2.3, -2.0]) == names("epochs", [30] * 4) == ["old", "new"]
    assert names("exact", [3.1] * 4) == ["old", "new", "exact"]


@pytest.mark.parametrize(
    ("header", "p"),
    [
        ("old_s,new_ms", 1),
        ("old,new\ns,ms", 1),
        ("run,old,new\nUnit,[s],[ms]", 1),
        ("timeout_2_s,timeout_500_ms", 0),
        ("plan_kg,plan_mg", 0),
    ],
)
def test_units_in_the_header(header, p, ranked):
    content = csv(header, [(i, 2.5 + i, 800 + i)[-1 - header.split()[0].count(",") :] for i in (1, 2, 3)])
    assert ranked(content)[1] == p
    assert rank_table(read(content), by=None)["rank"].tolist() == [p, 1 - p]


@pytest.mark.parametrize(
    "footer",
    [
        "Avg (ms),5.25,3.25\nBest,5.1,3.1\nSpeedup,1,1.6",
        "AVERAGE,5.25,3.25\nSTDEV.S,0.1,0.1\nT.TEST,0.001,",
        "SD,old,new\n,0.1,0.1",
    ],
)
def test_a_footer_below_numbers_is_left_out_whole(footer, ranked):
    content = csv("run,old,new", zip(range(1, 5), SLOW, FAST, strict=True)) + footer
    assert ranked(content)[:2] == ({"old": (1, 4), "new": (0, 4)}, 1)


def test_max_among_other_names_is_a_name(ranked):
    content = csv("who,old,new", zip(["Ann", "Bo", "Max", "Eve"], SLOW, FAST, strict=True))
    assert ranked(content, "--within who")[0] == {"old": (1, 4), "new": (0, 4)}


def test_labels_that_were_read_as_quantities_come_back_as_typed():
    table = read("x,block\n1.5,512 B\n2.5,4k\n")
    assert table.block.tolist() == [512, 4000]
    assert rank_table(table, by="block")["rank"].to_dict() == {"512 B": 0, "4k": 1}
