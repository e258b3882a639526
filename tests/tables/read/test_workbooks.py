import datetime
import io
import zipfile

import pytest

from probdom import rank_table
from tests.tables.making import read, workbook

ROWS = [
    ["line", "grams"],
    *([name, base + i] for name, base in (("left", 500), ("right", 520)) for i in (2, 0, 1)),
]
PLAIN = {"left": (0, 3), "right": (1, 3)}


def rewritten(book, *replacements):
    with zipfile.ZipFile(io.BytesIO(book)) as source, zipfile.ZipFile(result := io.BytesIO(), "w") as target:
        for name in source.namelist():
            content = source.read(name).decode()
            for old, new in replacements:
                content = content.replace(old, new)
            target.writestr(name, content)
    return result.getvalue()


def test_a_merged_label_covers_its_rows_but_a_merged_measurement_stays_one():
    def merge(page):
        for cells in ("A1:D1", "A3:A5", "A6:A8", "B3:B4", "D3:D5"):
            page.merge_cells(cells)

    rows = [
        ["Title"],
        ["line", "speed", "grams", "mean"],
        *([name, 8, grams, 501.5] for name, grams in ROWS[1:]),
    ]
    table = read(workbook(("Data", rows), change=merge))
    assert table.line.tolist() == [name for name, _ in ROWS[1:]]
    assert (table.speed.count(), table["mean"].count()) == (6, 4)


@pytest.mark.parametrize(
    ("format", "hours"), [("[h]:mm:ss", 23), ("mm:ss.0", 0), ("h:mm:ss", 23), ("[mm]:ss", 1)]
)
def test_durations_are_seconds(format, hours):
    def style(page):
        for (cell,) in page["B2:B3"]:
            cell.number_format = format

    seconds = [hours * 3600 + 500.5, hours * 3900 + 520]
    rows = [["line", "time"], *([name, own / 86400] for name, own in zip("ab", seconds, strict=True))]
    assert rank_table(read(workbook(("Data", rows), change=style)), by="line").time.tolist() == seconds


@pytest.mark.filterwarnings("ignore:.*stays text")
@pytest.mark.parametrize("stored", ["", "0"])
def test_a_formula_without_a_value_is_no_empty_cell(stored, refused, ranked):
    rows = [[*row, 7.5 + i] if i else [*row, "other"] for i, row in enumerate(ROWS)]
    rows[1][1], rows[2][1] = "=B4+1", "=B4+2"
    book = rewritten(workbook(("Data", rows)), ("<v />", f"<v>{stored}</v>"), ("<v></v>", f"<v>{stored}</v>"))
    message = "column 'grams' has 2 formulas without a stored value, the first in row 2. Open the workbook"
    assert message in refused(book, "--by line")
    with pytest.raises(ValueError, match=message):
        rank_table(read(book), by="line")
    assert ranked(book, "--by line --minimize other")[0] == PLAIN


def test_a_formula_counts_by_its_stored_value():
    book = workbook(("Data", [*ROWS, ["right", "=B2+1"], ["right", '=""']]))
    book = rewritten(
        book, ("<v></v>", "<v />"), ("B2+1</f><v />", "B2+1</f><v>503</v>"), ('r="B9"', 'r="B9" t="str"')
    )
    assert read(book).grams.tolist()[-2:] == pytest.approx([503, float("nan")], nan_ok=True)


def test_hidden_rows_count_aloud(ranked):
    book = workbook(("Data", ROWS), change=lambda page: page.row_dimensions.group(3, 4, hidden=True))
    ranks, _, notes = ranked(book, "--by line")
    assert ranks == PLAIN
    assert "Counted 2 hidden rows too, from row 3 on" in notes


@pytest.mark.parametrize("format", ["00", "00;@"])
def test_a_label_keeps_its_zeros(format, ranked):
    def style(page):
        for row in (2, 3, 5, 6, 7):
            page.cell(row, 1).number_format = format

    book = workbook(
        ("Data", [ROWS[0], *([7 if name == "left" else 12, g] for name, g in ROWS[1:])]), change=style
    )
    assert ranked(book, "--by line")[0] == {"07": (0, 3), "12": (1, 3)}
    assert read(book).line[0] == "07"


def test_an_escaped_line_end_is_none_of_the_text(ranked):
    rows = [["line_x000D_", "net_x000D_\ngrams"], ["left_x000D_\n", "502_x000D_"], *ROWS[2:]]
    assert ranked(workbook(("Data", rows)), "--by line")[0] == PLAIN
    assert list(read(workbook(("Data", rows)))) == ["line", "net grams"]


def test_strict_workbooks(ranked):
    book = rewritten(
        workbook(("Data", ROWS)),
        ("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"),
        ("schemas.openxmlformats.org/officeDocument/2006/", "purl.oclc.org/ooxml/officeDocument/"),
        ("<workbook ", '<workbook conformance="strict" '),
        ("<workbookPr ", '<workbookPr dateCompatibility="0" '),
    )
    assert ranked(book, "--by line")[0] == PLAIN


@pytest.mark.parametrize(
    "cover",
    [
        [["Filling trial"], ["See the next sheet"]],
        [["Trial", 4], ["Date", datetime.date(2024, 1, 5)], ["Runs", 6], ["Room", 21.5]],
        [["line", "the filling line"], ["grams", "the net weight"]],
    ],
    ids=range(3),
)
def test_a_cover_sheet_is_passed_over(cover, ranked):
    book = workbook(("Cover", cover), ("Data", ROWS))
    assert ranked(book, "--by line")[0] == PLAIN
    assert read(book).attrs["notes"][0].startswith("Read the sheet 'Data' of Cover and Data.")


def test_the_named_columns_choose_the_sheet(ranked, refused):
    book = workbook(("Prices", [["a", "b"], [1, 2], [3, 4]]), ("Data", ROWS))
    assert ranked(book, "--by line")[0] == PLAIN
    message = refused(book, "--by size")
    assert all(said in message for said in ("'Prices' (of Prices and Data)", "use --sheet NAME"))
