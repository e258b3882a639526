import io

import numpy as np
import pandas as pd
import pytest

from probdom import nondominated_ranks, prob_greater, prob_interval, rank_table, read_table
from probdom.cli import main
from probdom.operators.registry import OPERATORS


@pytest.mark.parametrize("operator", OPERATORS)
def test_ranks_equal_those_of_the_arrays(operator, rng):
    samples = rng.normal(size=(6, 2, 1)) + rng.normal(size=(6, 2, 12))
    table = pd.DataFrame(
        {"Name": list("fedcba") * 12, "Cost": samples[:, 0].T.ravel(), "gain": samples[:, 1].T.ravel()}
    )
    before = table.copy()
    ranks = rank_table(table, by="name", minimize="COST", maximize=["gain"], operator=operator)
    assert (ranks.index.name, ranks.index.tolist()) == ("name", list("fedcba"))
    assert list(ranks) == ["rank", "n", "Cost", "gain"]
    assert (
        ranks["rank"].tolist()
        == nondominated_ranks(samples, operator=operator, maximize=[False, True]).tolist()
    )
    np.testing.assert_allclose(ranks[["Cost", "gain"]], samples.mean(axis=-1))
    pd.testing.assert_frame_equal(table, before)


def test_a_missing_cell_costs_only_itself():
    table = pd.DataFrame({"id": [7, 7, 7, 8], "n": [1, None, 3, 9], "y": [2, 6, 4, 9]})
    ranks = rank_table(table, by="id")
    assert ranks.loc[7].to_dict() == {"rank": 0, "n": 3, "mean n": 2, "y": 4}
    assert "Skipped 1 empty or n/a cell: 1 in 'n'." in ranks.attrs["notes"]


def test_json_for_rows_of_unequal_number(compare, rng):
    values = {
        name: rng.normal(i, 2, (n, 2)).round()
        for i, (name, n) in enumerate({"007": 9, "NA": 30, "1e3": 1, "1000": 14}.items())
    }
    content = "id,x,y\n" + "".join(f"{name},{x},{y}\n" for name, rows in values.items() for x, y in rows)
    status, result, _ = compare(content, "--by", "ID", "--minimize", "x", "--maximize", "y", "--json")
    assert status == 0
    assert [(item["name"], item["n"]) for item in result["alternatives"]] == [
        (k, len(v)) for k, v in values.items()
    ]
    assert (
        len({(pair["a"], pair["b"], pair["objective"]) for pair in result["pairs"]})
        == len(result["pairs"])
        == 12
    )
    for pair in result["pairs"]:
        a, b = (values[pair[side]][:, "xy".index(pair["objective"])] for side in "ab")
        assert pair["prob_greater"] == prob_greater(a, b)
        assert (pair["low"], pair["high"]) == pytest.approx(prob_interval(a, b))


def test_without_by_each_numeric_column_is_an_alternative(compare):
    content = ",note,a,b\n0,x,1,2\n1,y,2,3\n2,z,2,n/a\n"
    _, result, err = compare(content, "--json", "--threshold", "0.8", "--verbose")
    assert result["alternatives"] == [{"name": "a", "n": 3, "rank": 0}, {"name": "b", "n": 2, "rank": 1}]
    assert result["pairs"][0]["prob_greater"] == 1 / 6
    for said in ("only numbers the rows", "column 'note'", "Skipped 1 empty or n/a cell", "Too few"):
        assert said in err
    assert [
        item["rank"] for item in compare(content, "--json", "--maximize", "a", "b")[1]["alternatives"]
    ] == [1, 0]


def test_says_when_there_is_a_cycle(compare):
    dice = "P,Q,R\n" + "2,1,3\n4,6,5\n9,8,7\n" * 4
    _, out, _ = compare(dice, "--threshold", "0.5")
    assert "There is a cycle: P, Q and R" in out
    assert "Too few" not in out
    assert "in a circle" in compare(dice + dice[6:] * 90, "--threshold", "0.5")[1].splitlines()[2]
    assert "cannot be told apart" in compare(dice)[1].splitlines()[2]


def test_an_unused_column_does_not_overrule_the_decimal_point(ranked):
    content = 'id,s,cores\na,1.234,"0,1"\nb,2,"2,3"\n'
    assert ranked(content, "--by id --minimize s")[1] == 0


def test_a_shuffled_index_is_no_alternative(compare):
    result = compare(",old,new\n2,12.1,10.3\n0,12.4,10.1\n", "--json")[1]
    assert [item["name"] for item in result["alternatives"]] == ["old", "new"]


def test_the_library_knows_what_the_command_knows():
    with pytest.warns(UserWarning, match="row 4, column 'x'"):
        table = read_table(io.BytesIO(b"Title\nid,x\na,1\na,err\nb,2\n"))
    with pytest.raises(ValueError, match="row 4, column 'x': 'err'"):
        rank_table(table, by="id")
    assert "Title" in str(rank_table(table.drop(index=1), by="id").attrs["notes"])
    with pytest.raises(ValueError, match="read the table with text='v'"):
        rank_table(read_table(io.BytesIO(b"v,t\n1.1,1\n1.10,2\n1.10,3\n1.2,5\n")), by="v")


def test_labels_that_look_the_same_are_one(compare):
    _, result, notes = compare(
        "id,x\nold café,1\nold\u00a0cafe\u0301,2\nOld café,3\n", "--by", "id", "--json"
    )
    assert [(item["name"], item["n"]) for item in result["alternatives"]] == [
        ("old café", 2),
        ("Old café", 1),
    ]
    assert "'old café' and 'Old café' count as different" in notes


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("Title\n\na,b\n1,2\n3,4x\n5,6\n", [], "row 5, column 'b': '4x' is not a number"),
        ("a,b\n1x,2\n3,4\n5,6\n", [], "row 2, column 'a': '1x' is not a number"),
        ("#DIV/0!,2.25\n3.25,4.25\n5.25,6.25\n", [], "row 1, column 'column 1'"),
        ("a,b\n1.5,2.5\n#DIV/0!,4.5\n5.5,6.5\n", [], "Mend its formula, or empty the cell"),
        ("a,b\n1.5,2.5\n20.18*,4.5\n5.5,6.5\n", [], "Remove the '*' to count the value"),
        ("id,x\nA,1\n", ["--by", "id", "--ignore", "id"], "both used and ignored"),
        ("id,x\nA,oops\nA,2\nB,3\n", ["--by", "id"], "row 2, column 'x': 'oops'"),
        ("a,b\ntimeout,timeout\n1,2\n3,4\n5,6\n", [], "row 2, column 'a': 'timeout'"),
        ("id,x\nc,failed\na,1\na,2\nb,3\n", ["--by", "id"], "row 2, column 'x': 'failed'"),
        ("base,0.01\n1.5,6.1\n1.7,6.2\n1.1,6.0\n", [], "If that row is the header"),
        ("id;x;version\na;1.234;1.2\nb;987;2.1\n", ["--by", "id", "--minimize", "x"], "ambiguous"),
        ("a,b\nn/a,1\n2,3\n5,n/a\n", ["--operator", "pairwise"], "without gaps"),
        ("id,x\nA,1\n,2\n", ["--by", "id"], "row 3, column 'id'"),
        ("id,x\nA,1\nB,\n", ["--by", "id"], "'B' has no measurement of 'x'"),
        ("id,x\nA,1\nB,2\n", [], "use --by id"),
        ("id,x\nA,1\n", ["--by", "name"], "'name' is not a column; there are 'id' and 'x'"),
        ("id,xy,XY\nA,1,2\n", ["--by", "id", "--minimize", "Xy"], "fits several columns"),
        ("id,x\nA,1\n", ["--by", "id", "--minimize", "x", "--maximize", "X"], "both minimized and maximized"),
        ("a,b\n1,2\n3,\n", ["--operator", "pairwise"], "same number"),
        ("a,b\n1,inf\n", ["--operator", "gaussian"], "of 'b' contains an infinite value"),
        ("a,b\n1,2\n", ["--threshold", "1"], "threshold must be in"),
        ("a,b\n1,2\n", ["--threshold", "high"], "invalid float value"),
        ("id,x\n" + "".join(f"n{i},1\n" for i in range(1001)), ["--by", "id"], "the limit is 1,000"),
        ("id," + ",".join(f"x{i}" for i in range(21)) + "\nA" + ",1" * 21, ["--by", "id"], "the limit is 20"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_input_is_one_line_and_status_two(compare, content, flags, message):
    status, out, err = compare(content, *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_reads_standard_input(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a,\x1b[2Jb\n1,2\n")))
    assert main(["compare", "-"]) == 0
    assert "\x1b" not in capsys.readouterr().out
