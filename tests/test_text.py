import csv
import html
import io

import pandas as pd
import pytest

from probdom import text


def test_no_text_in_a_csv_is_a_formula():
    labels = ["=1+1", "+cmd", "-2+3", "@SUM(A1)", "\t=1", " =1", "plain, ü"]
    content = text.csv_bytes(pd.DataFrame({"=head": labels, "x": -1.5}))
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    assert content.startswith(b"\xef\xbb\xbf")
    assert [row[0] for row in rows] == ["'=head", *("'" + label for label in labels[:-1]), "plain, ü"]
    assert {row[1] for row in rows[1:]} == {"-1.5"}


def test_a_chart_label_has_no_markup():
    label = '<a href="x">$1$ & %{x}</a>'
    escaped = text.chart_label(label)
    assert html.unescape(escaped) == label
    assert not any(part in escaped for part in ("<", "$", "%{"))


def test_latex_has_no_commands():
    assert text.latex(r"\input{a_b} 5% & [$]") == r"\textbackslash{}input\{a\_b\} 5\% \& {[}\${]}"


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (text.probability(0.999999), "over 0.9999"),
        (text.probability(1e-9), "under 0.0001"),
        (text.probability(1), "1.0000"),
        (text.duration(1e-7), "100 ns"),
        (text.duration(152), "2.5 min"),
        (text.listing(list("abcde"), 3), "a, b and 3 more"),
    ],
)
def test_numbers_in_sentences(found, expected):
    assert found == expected
