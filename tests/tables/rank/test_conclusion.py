"""The three outcomes, and the tests behind them."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from statsmodels.stats.multitest import multipletests

from benchmarks.claims import false_claims
from probdom import prob_interval, rank_table
from probdom.tables.rank.sentences import percent
from tests.tables.making import csv

SPREAD = stats.norm.ppf((np.arange(200) * 37 % 200 + 0.5) / 200)


def verdict(table, **options):
    return rank_table(pd.DataFrame(table), **{"by": None} | options).attrs["notes"][1]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (
            {"a": SPREAD, "b": SPREAD + 2},
            "a wins: it is better than b. a is lower than b in 92% of comparisons",
        ),
        (
            {"a_ms": SPREAD, "b_ms": SPREAD + 0.5, "c_ms": SPREAD + 3},
            "a_ms is reliably ahead, but by less than γ = 0.7. a_ms is faster than b_ms in 64%",
        ),
        ({"a": SPREAD, "b": SPREAD + 0.1}, "a and b cannot be told apart with these data"),
        ({"a": [1.5, 1.2, 1.4], "b": [2.5, 2.2, 2.4]}, "a and b cannot be told apart with these data"),
        (
            {"a": SPREAD, "b": SPREAD + 0.1, "c": SPREAD + 3},
            "Chance could explain that. The other one is reliably behind",
        ),
    ],
    ids=range(5),
)
def test_the_headline_tells_the_outcomes_apart(table, said):
    assert said in verdict(table)
    assert ("wins" in verdict(table)) == ("wins" in said)


def test_yes_or_no_gives_the_two_rates():
    table = {
        "page": ["blue"] * 300 + ["green"] * 300,
        "bought": (["yes"] + ["no"] * 9) * 30 + (["yes"] * 3 + ["no"] * 7) * 30,
    }
    said = verdict(table, by="page", maximize="bought")
    assert said.startswith("green is reliably ahead, but by less than γ")
    assert "30% for green and 10% for blue" in said


def test_objectives_that_conflict_keep_both_sides():
    table = {
        "id": np.repeat([*"abc"], 200),
        "x": np.r_[SPREAD, SPREAD + 2, SPREAD + 4],
        "y": np.r_[SPREAD + 2, SPREAD, SPREAD + 4],
    }
    assert "2 of 3 alternatives are worth keeping: a and b" in verdict(table, by="id")


def test_the_command_says_who_beats_each_dropped_alternative(compare):
    rows = [
        (name, x + shift, y + lift)
        for name, shift, lift in (("a", 0, 9), ("b", 9, 0), ("c", 18, 5))
        for x, y in SPREAD[:40].reshape(-1, 2)
    ]
    lines = compare(csv("id,x,y", rows), "--by", "id")[1].splitlines()
    header, *_, last = lines[4:8]
    assert (header.endswith("beaten by"), last[0], last[-1]) == (True, "c", "b")


def test_an_operator_that_contradicts_the_comparisons_names_no_winner():
    table = {"a": np.append(SPREAD[1:], 9000), "b": SPREAD + 2}
    assert "The operator mean prefers one that loses most" in verdict(table, operator="mean")


def test_few_unanimous_groups_decide_for_themselves_alone():
    table = {"set": np.repeat([*"pqr"], 4), "a": SPREAD[:12], "b": SPREAD[:12] + 9}
    assert "a wins in each of the 3 groups" in verdict(table, within="set")
    assert "cannot be told apart" in verdict(pd.DataFrame(table)[::4], within="set")
    table["b"][:4] -= 18
    assert "cannot be told apart" in verdict(table, within="set")


def test_p_holm_inverts_the_interval_and_corrects_over_pairs_and_objectives(rng, compare):
    values = {
        name: rng.normal(shift, 1, (n, 2)).round(1)
        for name, shift, n in (("a", 0, 25), ("b", 0.8, 12), ("c", 1.5, 18))
    }
    content = csv("id,x,y", [(name, *row) for name, own in values.items() for row in own])

    def least_level(a, b):
        def margin(level):
            low, high = prob_interval(a, b, confidence=1 - level)
            return max(low - 0.5, 0.5 - high)

        return optimize.brentq(margin, 1e-9, 0.999, xtol=1e-14)

    plain = [
        least_level(a[:, k], b[:, k]) for a, b in itertools.combinations(values.values(), 2) for k in (0, 1)
    ]
    found = [pair["p_holm"] for pair in compare(content, "--by", "id", "--json")[1]["pairs"]]
    assert found == pytest.approx(multipletests(plain, method="holm")[1], rel=1e-5)


def test_p_holm_counts_groups_and_not_rows(compare):
    rows = [(f"g{i % 6}", x, x + 9) for i, x in enumerate(SPREAD[:60])]
    (pair,) = compare(csv("set,a,b", rows), "--within", "set", "--json")[1]["pairs"]
    assert pair["p_holm"] == pytest.approx(2 * stats.norm.sf(6**0.5))


def test_a_huge_table_keeps_its_intervals_and_tests_cautiously(rng, compare, monkeypatch):
    content = csv("a,b,c", rng.normal([0, 0.5, 1], size=(40, 3)))
    exact = pd.DataFrame(compare(content, "--json")[1]["pairs"])
    monkeypatch.setattr("probdom.tables.rank.estimates._MOST_WORK", 0)
    huge = pd.DataFrame(compare(content, "--json")[1]["pairs"])
    pd.testing.assert_frame_equal(huge.drop(columns="p_holm"), exact.drop(columns="p_holm"))
    assert (huge.p_holm > exact.p_holm).all()
    assert f"{exact.low[0]:.3f} to {exact.high[0]:.3f}" in compare(content)[1]


@pytest.mark.parametrize(
    ("alternatives", "size", "kind"), [(2, 30, "ties"), (20, 15, "continuous"), (3, 20, "4 groups")]
)
def test_identical_alternatives_seldom_seem_to_differ(alternatives, size, kind, rng):
    # Of 100 tables with a share of 5%, more than 10 would give a claim once in 90 times.
    assert false_claims(alternatives, size, kind, 100, rng) <= 0.1


def test_a_percentage_shows_the_gap_and_never_rounds_to_certainty():
    shown = [percent(0.988), percent(0.504, 0.004), percent(0.9999), percent(0.0001), percent(1)]
    assert shown == ["99%", "50.4%", "over 99%", "under 1%", "100%"]
