import io
import random
import unicodedata
import zipfile

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from probdom import read_table
from probdom.tables import limits
from tests.tables.making import read, workbook

ROWS = [
    ["Größe", "latency", "runs"],
    ["café, old", "1234.5", "7"],
    ["007", "-0.25", "1200"],
    ["NA", "3e2", "9"],
]
CLEAN = {"Größe": ["café, old", "007", "NA"], "latency": [1234.5, -0.25, 300], "runs": [7, 1200, 9]}


def typed(separator=",", end="\n", quote_all=False, pad="", change=None):
    def cell(text):
        text = (change or {}).get(text, text)
        return pad + (f'"{text}"' if quote_all or separator in text else text) + pad

    return "".join(separator.join(map(cell, row)) + end for row in ROWS)


GERMAN = {"1234.5": "1.234,5", "-0.25": "-0,25", "1200": "1.200"}
VARIANTS = {
    **{
        name: typed().encode(name)
        for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
    },
    **{f"separator {s!r}": typed(s) for s in ";\t| "},
    **{
        f"line end {end!r}": typed(end=end)
        for end in ["\r\n", "\r", "\r\r\n", "\n\n", ",,\n", "\n,,\n", "\n \n"]
    },
    **{f"decimal comma with {s!r}": typed(s, change=GERMAN) for s in ",;\t "},
    **{
        f"thousands {g!r}": typed(";", change={"1234.5": f"1{g}234.5", "1200": f"1{g}200"})
        for g in ", '\u202f"
    },
    **{
        f"title {title!r} with {s!r}": title + "\n" + typed(s)
        for title in [
            "Results",
            "# made 2024-01-05, by a script",
            "Results 2024\n",
            "Date: 5.1.2024\nTrial,3",
            "Run; final, really",
        ]
        for s in ",;\t"
    },
    "title padded by a spreadsheet": "Results,,\n,,\n" + typed(),
    "declared separator": "sep=;\n" + typed(";"),
    "quoted": typed(quote_all=True),
    "stray spaces": typed(pad=" "),
    "no last line end": typed().rstrip(),
    "empty first column": "".join(f",{line}\n" for line in typed().splitlines()),
    "true minus and full-width digits": typed(change={"-0.25": "−0.25", "1234.5": "１２３４．５"}),
    "joined end to end": typed().replace("\n007", "\nGröße,Latency,Runs\n007"),
    "joined with titles": "Trial\n" + typed().replace("\nNA", "\nTrial\n\ufeffGröße,latency,runs\nNA"),
    "comment and total": typed() + "# the end\nTotal,1534.25,1216\n",
    "header as a comment": "# " + typed(),
    "code fence": f"```csv\n{typed()}```\n",
    "workbook": workbook(("Data", [["Title"], [], ROWS[0], *zip(*CLEAN.values(), strict=True)])),
}


@pytest.mark.filterwarnings("ignore:.*thousands separator")
@pytest.mark.parametrize("name", VARIANTS)
def test_a_file_as_people_save_it_reads_as_the_clean_one(name):
    assert read(VARIANTS[name]).to_dict("list") == CLEAN


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1252", ["café", "Größe"]),
        ("cp1252", ["µs", "€ plan", "señal"]),
        ("cp1252", ["naïve"]),
        ("cp1250", ["Łódź", "Białystok", "żółty"]),
        ("cp1251", ["старый", "новый сервер"]),
        ("cp932", ["新しいサーバー", "古い設定"]),
        *(
            ("gb18030", labels.split())
            for labels in ("新 旧", "甲 乙", "北京 上海", "方案A 方案B", "A组 B组", "对照 实验")
        ),
        *(
            ("cp949", labels.split())
            for labels in ("기존 신규", "서울 부산", "가 나", "모델A 모델B", "전 후")
        ),
        ("cp950", ["舊版本", "新版本"]),
        ("cp1253", ["παλιό", "νέο"]),
    ],
)
def test_a_code_page_is_guessed_aloud(encoding, labels):
    content = "name,x\n" + "".join(f"{label},1\n" for label in labels)
    with pytest.warns(UserWarning, match=encoding):
        assert read(content.encode(encoding)).name.tolist() == labels
    assert read(content.encode(encoding), encoding=encoding).name.tolist() == labels


def test_a_doubtful_code_page_comes_with_the_other_candidates():
    with pytest.warns(UserWarning, match="cp1254 gives 'Yerleşik'"):
        read("name,x\nYerleşik,1\n".encode("cp1254"))


@pytest.mark.parametrize("separator", ",;\t ")
def test_without_a_header_no_row_is_lost(separator):
    table = read("old,1.5\nnew,2.5\n".replace(",", separator))
    assert table.to_dict("list") == {"column 1": ["old", "new"], "column 2": [1.5, 2.5]}
    assert "no header" in table.attrs["notes"][0]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("time\n1,5\n2,25\n", {"time": [1.5, 2.25]}),
        ("a b\n1,5 2,5\n3,5 4,5\n", {"a": [1.5, 3.5], "b": [2.5, 4.5]}),
        ("name\tx\nserver 1\t5\nserver 2\t6\n", {"name": ["server 1", "server 2"], "x": [5, 6]}),
        ("my name,my x\nserver 1,5\nserver 2,6\n", {"my name": ["server 1", "server 2"], "my x": [5, 6]}),
        ("a,b\n1,2\n3\n", {"a": [1, 3], "b": [2, None]}),
        ("a,b\n,2\n3,4\n", {"a": [None, 3], "b": [2, 4]}),
        ("aa   bb\n1.5  2.5\n     3.5\n", {"aa": [1.5, None], "bb": [2.5, 3.5]}),
        ("name,x\nA,n/a\nA,2\nB,3\n", {"name": ["A", "A", "B"], "x": [None, 2, 3]}),
        ("name,x\n#1,1\n#2,2\n", {"name": ["#1", "#2"], "x": [1, 2]}),
        ("007,NA,1e3\n1.5,2.5,3.5\n", {"007": [1.5], "NA": [2.5], "1e3": [3.5]}),
        ("base,2,4\n1.5,2.5,3.5\n", {"base": [1.5], "2": [2.5], "4": [3.5]}),
        ("id,x\nNA,1\n1e3,2\nNA,3\n1e3,4\n", {"id": ["NA", "1e3", "NA", "1e3"], "x": [1, 2, 3, 4]}),
        ("old,new\nms,ms\n1,2\n", {"old": [1], "new": [2]}),
        ("old,new\n-,ms\n1,2\n", {"old": [1], "new": [2]}),
        ("| a | b |\n|---|--:|\n| 1 | 2 |\n", {"a": [1], "b": [2]}),
        ("a    b\n---  ---\n1.5  2.5\n", {"a": [1.5], "b": [2.5]}),
        ("Times of two servers\n1.5 2.5\n3.5 4.5\n", {"column 1": [1.5, 3.5], "column 2": [2.5, 4.5]}),
        ("run,a\n1,10\n2,12\nMean,11\nStd dev,1\n", {"run": [1, 2], "a": [10, 12]}),
        ("id,x\na,1\n# a,100\n#warm\nb,2\n", {"id": ["a", "b"], "x": [1, 2]}),
        ("id,x\nmax,1\nmean,2\nmax,3\nmean,4\n", {"id": ["max", "mean"] * 2, "x": [1, 2, 3, 4]}),
        ("a,a\n1,2\n", {"a": [1], "a (2)": [2]}),
        ("a;b\n1,234;0,5\n", {"a": [1.234], "b": [0.5]}),
        ('name,x\n"two\nlines ""q""",inf\n', {"name": ['two\nlines "q"'], "x": [np.inf]}),
    ],
)
def test_shapes_that_invite_a_misreading(content, expected):
    table = read(content)
    assert table.astype(object).where(table.notna(), None).to_dict("list") == expected


@given(st.lists(st.floats(allow_nan=False), min_size=1, max_size=8))
def test_every_float_comes_back_to_the_last_digit(values):
    content = "name,x\n" + "".join(f"a,{value!r}\n" for value in values)
    assert read(content).x.tolist() == values


@pytest.mark.parametrize("seed", range(20))
def test_any_mix_of_habits_gives_the_same_numbers(seed):
    chance = random.Random(seed)
    for _ in range(15):
        separator, comma, grouped = chance.choice(",;\t "), chance.random() < 0.5, chance.random() < 0.5
        labeled, header = chance.random() < 0.5, chance.random() < 0.7
        values = [
            [chance.randrange(-999, 300_000) / 100 for _ in range(2)]
            for _ in range(chance.choice([2, 3, 12]))
        ]
        marks = str.maketrans(".,", ",.") if comma else {}
        rows = [
            [format(value, ",.2f" if grouped else ".2f").translate(marks) for value in row] for row in values
        ]
        rows = [[chance.choice(["old one", "007", "B", "v2"])] * labeled + row for row in rows]
        rows = [["name"] * labeled + ["time (ms)", "cost"]] * header + rows
        quote_all = chance.random() < 0.3
        lines = [separator.join(f'"{c}"' if quote_all or separator in c else c for c in row) for row in rows]
        title = chance.choice([[], ["Results"], ["# exported, 2024"], ["Benchmark of the new servers", ""]])
        content = chance.choice(["\n", "\r\n", "\n\n"]).join(title + lines)
        table = read(content.encode(chance.choice(["utf-8", "utf-16"])))
        assert table.iloc[:, -2:].to_numpy().tolist() == values, content
        assert (table.columns[-1] == "cost") == header, content


@pytest.mark.parametrize(
    "odd_line",
    [
        '"a, ""b""",7',
        " c , 8 ",
        "d,",
        "",
        ",",
        "e",
        "# a comment,9",
        '"two\nlines",7',
        'f, "7"',
        'in"ch,7',
        "g,oops",
        "id,x",
    ],
)
@pytest.mark.filterwarnings("ignore:.*stays text")
def test_a_long_table_reads_as_a_short_one(odd_line, monkeypatch):
    lines = ["Title", "", "id,x", *(f"n{i % 3},{i}.5" for i in range(60)), "z,broken", "Total,5"]
    content = "\n".join([*lines[:30], odd_line, *lines[30:]])
    slow = read(content)
    monkeypatch.setattr("probdom.tables.read.text._END_LINES", 10)
    fast = read(content)
    pd.testing.assert_frame_equal(fast, slow)
    assert fast.attrs == slow.attrs


def test_options_settle_what_the_file_leaves_open():
    assert list(read("1,2\n3,4\n", header=True)) == ["1", "2"]
    assert read("a\tb\n1,234\t5\n", decimal=",").a.tolist() == [1.234]
    assert read("a\tb\n1,234\t5\n", decimal=".").a.tolist() == [1234]
    assert read("x,ID\n1,1.10\n2,1.1\n", text="id").ID.tolist() == ["1.10", "1.1"]
    book = workbook(("Empty", []), ("First", [["a"], [1]]), ("Second", [["b"], [2]]))
    assert "'First'" in read(book).attrs["notes"][0]
    assert read(book, sheet="second").b.tolist() == [2]


@pytest.mark.parametrize("decimal", [None, ","])
def test_a_workbooks_numbers_ignore_the_decimal_mark(decimal):
    book = workbook(("Data", [["a", "b"], [1.234, "1,5"], [1.301, 1.625]]))
    assert read(book, decimal=decimal).to_dict("list") == {"a": [1.234, 1.301], "b": [1.5, 1.625]}


def test_a_customary_reading_is_said_aloud():
    with pytest.warns(UserWarning, match="thousands separator"):
        assert read('a,b\n"1,234",5\n').a.tolist() == [1234]
    with pytest.warns(UserWarning, match="with decimals"):
        assert read("a;b\n1.2;1.234\n").b.tolist() == [1.234]
    with pytest.warns(UserWarning, match="with decimals"):
        assert read("a;b\n1,234;5\n").a.tolist() == [1.234]


def test_accents_stay_as_typed(tmp_path):
    label = unicodedata.normalize("NFD", "café")
    (tmp_path / "t.csv").write_text(f"name,x\n{label},1\n", "utf-8")
    pd.testing.assert_frame_equal(read_table(tmp_path / "t.csv"), read_table(str(tmp_path / "t.csv")))
    assert read_table(tmp_path / "t.csv").name[0] == label


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (" \n,,\n", "empty"),
        ("a,b\n", "no rows"),
        ("a\tb\n1,234\t5\n", r"row 2, column 'a': '1,234' is ambiguous"),
        ("a;b\n1.234;5\n", "ambiguous"),
        ("a;b\n1,234;5\n987;6\n", "ambiguous"),
        ("a;b\n1.5;1\n2,5;1\n3.5;1\n", r"row 3, column 'a': '2,5' is not a number with a decimal point"),
        ("a,b\n1,2\n3,4,5\n", "row 3 has 3 cells, but the header has 2"),
        ("first second third\n1 2 3\n4 5\n", "row 3 has 2 of 3 cells"),
        ('a,b\n1,2\n"3,4\n5,6\n', "row 3 has a quote that is never closed"),
        ("id,x\na,1\na,2\nx,id\n3,b\n4,b\n5,b\n", "rows 1 and 4 are headers with the columns in different"),
        ("a,b\n1e999,2\n", "too large"),
        ("näme,größe\né,1\nü,2\n".encode() + b"\xff,3\n", "row 4 has a byte that is not UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor XLSX"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old XLS"),
        (VARIANTS["workbook"][:900], "damaged"),
        (",".join("1" * 2000) + "\n", "2,000 columns"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else repr(value)[:30],
)
def test_refuses_with_the_cause(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_refuses_what_is_too_large():
    with pytest.raises(ValueError, match="the file is larger than the limit of 50 MB"):
        read(bytes(limits.MOST_BYTES + 1))
    packed = io.BytesIO(VARIANTS["workbook"])
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(limits.MOST_BYTES))
    with pytest.raises(ValueError, match="the unpacked workbook is larger"):
        read(packed.getvalue())


def test_refuses_other_sources(tmp_path):
    with pytest.raises(ValueError, match=r"cannot read .*absent\.csv"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="binary mode"):
        read_table(io.StringIO("a\n1\n"))
