import json

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from probdom.app.shared.chart_json import chart_json
from probdom.app.shared.glossary import GLOSSARY, explained, term
from probdom.app.shared.markup import Table, as_html, plain
from probdom.text import markdown, one_line
from tests.app.visiting import as_seen, numbers

PIECES = [*"ab 1*_`[]()!<>&#\\\"'-.:\n", "<b>", "&lt;", "![x](y)", "1. ", "http://x"]


@given(st.lists(st.sampled_from(PIECES)).map("".join))
def test_a_users_text_stays_text(text):
    expected = " ".join(one_line(text).split())
    shown = as_html(markdown(text))
    assert (as_seen(shown), shown.count("<")) == (expected, 2 * bool(expected))
    assert as_seen(as_html(Table([""], [[text]]))) == " ".join(text.split())
    assert as_seen(as_html(explained("word", text))) == "word"


def test_a_term_carries_its_meaning_and_reads_as_its_words():
    sentence = f"Two {term('front', 'fronts')} differ by ***3%***."
    assert f'aria-description="{GLOSSARY["front"]}">fronts</span>' in as_html(sentence)
    assert plain(sentence) == "Two fronts differ by 3%."


def test_a_chart_keeps_every_digit_and_its_gaps():
    x = np.array([1e6 + 1e-9, np.nan])
    trace = json.loads(chart_json({"data": [{"x": x, "y": [np.int64(1), float("nan")]}]}))["data"][0]
    np.testing.assert_array_equal(numbers(trace["x"]), x)
    assert trace["y"] == [1, None]
