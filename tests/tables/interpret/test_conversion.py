"""Units, wherever they stand, and ordered categories."""

import numpy as np
import pandas as pd
import pytest

from probdom import prob_greater, rank_table
from tests.tables.making import csv, read

pytestmark = pytest.mark.filterwarnings("ignore:.*is ambiguous")


def means(content):
    return rank_table(read(content), by="id", minimize="x").iloc[:, 2].tolist()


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
        ("907M|1.3B|855M|2bn", [907, 1300, 855, 2000]),
        ("350M|7B|125M", [350, 7000, 125]),
        ("512B|4K|12K|2M", [0.512, 4, 12, 2000]),
        ("900 MB|512 B|2 MB", [900, 0.000512, 2]),
        ("59.40|1:00.84|58.9|61", [59.4, 60.84, 58.9, 61]),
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
    ("header", "p"),
    [
        ("old_s,new_ms", 1),
        ("old,new\ns,ms", 1),
        ("run,old,new\nUnit,[s],[ms]", 1),
        ("timeout_2_s,timeout_500_ms", 0),
        ("old_kg,new_g", 1),
        ("旧（s）,新（ms）", 1),
        ("kiln (h),press (s)", 1),
        ("kiln_h,press_s", 1),
        ("old,new\nday,min", 1),
        ("old,new\nkm,m", 1),
        ("size (M),size (S)", 0),
        ("model_l,model_s", 0),
        ("plan (d),plan (e)", 0),
    ],
)
def test_units_in_the_header(header, p, ranked):
    content = csv(
        header, [(i, 2.5 + i, 800 + i)[-1 - header.splitlines()[0].count(",") :] for i in (1, 2, 3)]
    )
    assert ranked(content)[1] == p
    assert rank_table(read(content), by=None)["rank"].tolist() == [p, 1 - p]


def test_labels_that_were_read_as_quantities_come_back_as_typed():
    table = read("x,block\n1.5,512 B\n2.5,4k\n")
    assert table.block.tolist() == [512, 4000]
    assert rank_table(table, by="block")["rank"].to_dict() == {"512 B": 0, "4k": 1}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("a,b\n900M,1.2B\n800M,1.1B\n", "'B' is ambiguous. It was read as billion"),
        ("a,b\n5 m,30 s\n6 m,40 s\n", "'m' is ambiguous. It was read as minutes"),
        ("a,b\n500 kb/s,2 MB/s\n600 kb/s,3 MB/s\n", "'kb/s' is ambiguous. It was read as bytes"),
        (
            "old (ms),new\n5.5,3.5\n6.5,2.5\n",
            "'old (ms)'. The values of 'new' were taken to be in ms",
        ),
        ("a_ms,b_kb,c\n5.5,3.5,1.5\n6.5,2.5,1.2\n", "The values of 'c' were compared as they stand"),
        ("a,b,unit\n5.5,3.5,gal\n6.5,2.5,pt\n", "'gal' and 'pt' in 'unit' are no known units"),
    ],
    ids=range(6),
)
def test_an_unsure_unit_is_said_even_without_verbose(content, said, compare):
    assert said in compare(content)[2]


def test_times_under_a_minute_do_not_hide_the_first_rows(ranked):
    content = "a,b,c\n1:00.5,1:01.2,58.1\n59.4,1:01.8,58.3\n59.1,1:02.0,58.2\n59.3,1:01.1,58.0\n"
    assert ranked(content)[0] == {"a": (1, 4), "b": (2, 4), "c": (0, 4)}


SCALE = ["None", "Mild", "Severe"]
OLD, NEW = [2, 2, 1, 2, 0], [0, 1, 0, 0, 1]
ANSWERS = [(drug, SCALE[level]) for drug, levels in (("old", OLD), ("new", NEW)) for level in levels]


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (csv("drug,pain", ANSWERS), "--by drug"),
        (csv("drug,pain", ANSWERS).replace("Mild", "MILD", 1) + "new,n/a\n", "--by drug --minimize pain"),
        (csv("old,new", [(SCALE[a], SCALE[b]) for a, b in zip(OLD, NEW, strict=True)]), ""),
    ],
    ids=range(3),
)
def test_ordered_categories_need_their_order(content, flags, ranked, refused):
    assert "use --order LOW … HIGH" in refused(content, flags)
    ranks, p, _ = ranked(content, f"{flags} --order None Mild Severe")
    assert (ranks, p) == ({"old": (1, 5), "new": (0, 5)}, prob_greater(OLD, NEW))


def test_an_incomplete_order_is_refused(refused):
    content = csv("drug,pain", ANSWERS)
    assert "'Mild' is not in the order" in refused(content, "--by drug --order None Severe")
    assert "no objective holds 'Low' and 'High'" in refused(content, "--by drug --order Low High")
    assert "stands twice" in refused(content, "--by drug --order None Mild mild Severe")


def test_an_ordered_categorical_is_its_own_order():
    table = pd.DataFrame(ANSWERS, columns=["drug", "pain"])
    with pytest.raises(ValueError, match="ordered pandas Categorical"):
        rank_table(table.astype("category"), by="drug", minimize="pain")
    table["pain"] = pd.Categorical(table.pain, SCALE, ordered=True)
    assert rank_table(table, by="drug").to_numpy().tolist() == [[1, 5, 2.4], [0, 5, 1.4]]
    assert rank_table(table.assign(x=np.arange(10) % 4 + 0.5), by="drug").columns[2:].tolist() == ["x"]
