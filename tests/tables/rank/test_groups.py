"""Comparing within groups."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from probdom import preference, prob_greater, prob_interval, rank_table
from probdom.operators.registry import OPERATORS
from probdom.tables.interpret.dataset import gather
from probdom.tables.rank.estimates import PairEstimate
from probdom.tables.rank.groups import Averages
from probdom.tables.rank.ranking import Ranking
from probdom.tables.read.files import sheet_of_bytes
from probdom.tables.roles import Roles
from tests.tables.making import FACTORS, PAIRED, UNBALANCED, csv, read


def uneven_table(rng):
    rows = [
        (name, f"g{group}", value, rng.normal())
        for (shift, name), group in itertools.product(enumerate("pqr"), range(5))
        if (name, group) != ("r", 2)
        for value in rng.integers(0, 4, rng.integers(1, 6)) + shift + 10 * group
    ]
    return pd.DataFrame(rows, columns=["name", "set", "x", "y"]).sample(frac=1, random_state=1)


def shared_groups(table, a, b, objective):
    cells = [[own[objective][own.name == name] for name in (a, b)] for _, own in table.groupby("set")]
    return [(ours, theirs) for ours, theirs in cells if len(ours) and len(theirs)]


@pytest.mark.parametrize("operator", ["empirical", "gaussian", "reduced"])
def test_the_probability_is_the_mean_over_the_groups(operator, rng, compare):
    table = uneven_table(rng)
    flags = "--by", "name", "--within", "SET", "--operator", operator, "--json"
    _, result, notes = compare(table.to_csv(index=False), *flags)
    assert len(result["pairs"]) == 6
    for pair in result["pairs"]:
        groups = shared_groups(table, pair["a"], pair["b"], pair["objective"])
        expected = np.mean([prob_greater(a, b, operator=operator) for a, b in groups])
        assert (pair["prob_greater"], pair["groups"]) == (pytest.approx(expected), len(groups))
    for row in result["groups"]:
        ((a, b),) = shared_groups(table[table["set"] == row["group"]], row["a"], row["b"], row["objective"])
        assert row["prob_greater"] == pytest.approx(prob_greater(a, b))
    assert "Skipped 1 group of 'set' for the pairs that lack one side: g2 has no r." in notes


@pytest.mark.parametrize("operator", OPERATORS)
def test_every_operator_ranks_within_groups(operator):
    ranks = rank_table(read(PAIRED), by="tire", within="city", operator=operator)
    assert ranks["rank"].to_dict() == {"worn": 1, "new": 0}


@pytest.mark.parametrize("operator", ["mean", "histogram", "three-stage", "reduced"])
def test_many_groups_of_one_shape_are_compared_in_one_call(operator, rng, monkeypatch):
    cells = rng.normal(size=(40, 2, 3)).round(1) + np.array([[0.6], [0]])
    table = pd.DataFrame({"set": np.arange(40).repeat(3), "a": cells[:, 0].ravel(), "b": cells[:, 1].ravel()})
    chosen = OPERATORS[operator]
    shares = [
        prob_greater(a, b, operator=operator)
        if chosen.gives_probability
        else (preference(a, b, operator=operator, threshold=0.6, maximize=True) + 1) / 2
        for a, b in cells
    ]
    calls, summarize = [], type(chosen).summarize
    monkeypatch.setattr(type(chosen), "summarize", lambda *given: calls.append(1) or summarize(*given))
    dataset = gather(sheet_of_bytes(table.to_csv(index=False).encode()), Roles(within=["set"]))
    ranking = Ranking(dataset, operator, 0.6)
    assert len(calls) == 2
    assert ranking.ranks.tolist() == [int(np.mean(shares) > 0.6), 0]
    if chosen.gives_probability:
        assert ranking.probabilities(0)[0, 1] == pytest.approx(np.mean(shares))


def test_an_operator_without_a_probability_votes(rng):
    table = uneven_table(rng).query("name != 'r'")
    votes = [preference(a, b, operator="mean") for a, b in shared_groups(table, "p", "q", "y")]
    share = (np.mean(votes) + 1) / 2
    for threshold, ranks in ((max(share, 1 - share) - 0.01, {0, 1}), (min(max(share, 1 - share), 0.99), {0})):
        found = rank_table(table, by="name", minimize="y", within="set", operator="mean", threshold=threshold)
        assert set(found["rank"]) == ranks
        assert found["rank"]["p" if share > 0.5 else "q"] == 0


def test_one_measurement_a_group_is_the_paired_comparison(compare, ranked):
    out = compare(PAIRED, "--by", "tire", "--within", "city")[1]
    for said in (
        "new is better than worn in 12 of 12 groups",
        "c11 ",
        "for that mean over all groups of this kind",
    ):
        assert said in out
    assert "disagree" not in out
    rows = [(f"P{i}", 100 + 9 * i, 100 + 9 * i - change) for i, change in enumerate([2] * 7 + [0, -1, 3])]
    ranks, p, notes = ranked(csv("who,before,after", [*rows, ("P10", 90, "")]), "--within who")
    assert (ranks, p) == ({"before": (1, 11), "after": (0, 10)}, 0.85)
    assert "The groups disagree: after is better than before in 8 of 10 groups, with 1 draw" in notes
    assert "before is better in 1 (who P8)" in notes
    assert "P10 has no after" in notes


def test_groups_count_equally_in_the_means_too():
    ranks = rank_table(read(UNBALANCED), by="solver", within=["kind"])
    means = read(UNBALANCED).groupby(["solver", "kind"]).seconds.mean().groupby("solver").mean()
    assert ranks["rank"].to_dict() == {"old": 1, "new": 0}
    assert ranks.seconds.to_dict() == pytest.approx(means.to_dict())


def test_a_single_group_has_the_usual_interval(compare):
    flags = "--by", "solver", "--within", "kind", "--where", "kind=easy", "--json"
    (pair,) = compare(UNBALANCED, *flags)[1]["pairs"]
    old, new = (
        own.seconds for _, own in read(UNBALANCED).query("kind == 'easy'").groupby("solver", sort=False)
    )
    assert (pair["low"], pair["high"]) == pytest.approx(prob_interval(old, new))


def test_two_that_share_no_group_have_no_probability(compare):
    content = "id,g,x\na,p,1\nb,p,2\nb,q,3\nc,q,4\n"
    _, result, notes = compare(content, "--by", "id", "--within", "g", "--json")
    assert [pair["prob_greater"] for pair in result["pairs"]] == [0, None, 0]
    assert "cannot be compared, and draw: a with c" in notes
    assert "nan" not in compare(content, "--by", "id", "--within", "g")[1]


@pytest.mark.parametrize("groups", [2, 3, 5, 8, 12, 30, 100])
def test_the_interval_covers_paired_wins_at_any_probability(groups):
    wins, truth = np.arange(groups + 1), np.linspace(0.001, 0.999, 400)[:, None]
    p = wins / groups
    low, high = Averages(np.full(groups + 1, groups), p, p * (1 - p) / (groups - 1)).bounds(0.95)
    assert (stats.binom.pmf(wins, groups, truth) * ((low <= truth) & (truth <= high))).sum(
        axis=1
    ).min() >= 0.9


@pytest.mark.parametrize("groups", [2, 4, 10, 30])
@pytest.mark.parametrize("size", [1, 3, 20])
def test_the_interval_covers_groups_that_differ(groups, size, rng):
    # Each kind of group: its shift, and how often it comes.
    for shifts, weights in (
        ([0], [1]),
        ([2], [1]),
        ([2, -4], [0.9, 0.1]),
        ([0, 5], [0.7, 0.3]),
        ([-1, 1, 3], [0.3, 0.3, 0.4]),
    ):
        truth = np.dot(weights, stats.norm.cdf(np.array(shifts) / 2**0.5))
        a, b = rng.normal(size=(2, 1000, groups, size))
        a += rng.choice(shifts, (1000, groups, 1), p=weights)
        shares = (a[..., None] > b[..., None, :]).mean(axis=(-2, -1))
        averages = Averages(np.full(1000, groups), shares.mean(axis=1), shares.var(axis=1, ddof=1) / groups)
        low, high = averages.bounds(0.95)
        assert ((low <= truth) & (truth <= high)).mean() >= 0.9


def test_the_command_gives_that_interval(rng, compare):
    table = uneven_table(rng)
    pair = compare(table.to_csv(index=False), "--by", "name", "--within", "set", "--json")[1]["pairs"][1]
    shares = np.array([prob_greater(a, b) for a, b in shared_groups(table, pair["a"], pair["b"], "y")])
    averages = Averages(*np.array([[len(shares)], [shares.mean()], [stats.sem(shares) ** 2]]))
    assert [pair["low"], pair["high"]] == pytest.approx(np.ravel(averages.bounds(0.95)))


def test_an_alternative_or_a_group_can_be_a_combination(ranked):
    ranks, _, _ = ranked(FACTORS, "--by cache --by threads --within host")
    assert ranks == {"on 2": (0, 10), "on 8": (2, 10), "off 2": (3, 10), "off 8": (1, 10)}
    table = rank_table(read(FACTORS), by=["cache", "threads"], where={"host": "near"})
    assert (table.index.names, table.loc["off", 8].to_dict()) == (
        ["cache", "threads"],
        {"rank": 1, "n": 5, "ms": 22.5},
    )
    _, p, notes = ranked(FACTORS, "--by cache --within threads --within host")
    assert p == 0.5
    assert "in 2 of 4 groups, but off is better in 2 (threads host 8 near and 8 far)" in notes


@pytest.mark.parametrize(
    ("flags", "size"),
    [
        ("--where host=near", 10),
        ("--where HOST=Near --where threads=2.0", 5),
        ("--where threads=2 --where threads=8 --where host=far", 10),
    ],
)
def test_where_keeps_rows(flags, size, ranked):
    assert {n for _, n in ranked(FACTORS, f"--by cache {flags}")[0].values()} == {size}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--by cache --where host", "write COLUMN=VALUE"),
        ("--by cache --where host=mars", "has no 'mars'; it has 'near' and 'far'"),
        ("--by cache --where ms=10.5 --where host=far", "no row has the wanted values"),
        ("--by cache --within planet", "within: 'planet' is not a column"),
        ("--by cache --within cache", "both the alternatives and the groups"),
        ("--by cache --within threads --minimize threads", "names the groups"),
        ("--by cache --within ms --minimize threads", "no group of 'ms' holds two alternatives"),
    ],
)
def test_a_design_that_does_not_fit_is_refused(flags, message, refused):
    assert message in refused(FACTORS, flags)


@pytest.mark.parametrize("truth", [0.5, 0.8, 0.9])
def test_the_measurements_said_to_be_needed_settle_a_verdict(truth):
    def ideal(n):
        spread = stats.norm.ppf((np.arange(n) + 0.5) / n)
        return spread + 2**0.5 * stats.norm.ppf(truth), spread

    def settled(n):
        low, high = prob_interval(*ideal(n))
        return low > 0.7 or 0.3 <= low <= high <= 0.7

    notes = rank_table(pd.DataFrame(dict(zip("ab", ideal(12), strict=True))), by=None).attrs["notes"]
    said = 12 + int(notes[-1].split("about ")[1].split()[0])
    assert 0.7 < said / next(filter(settled, range(12, 500))) < 1.4


def test_a_sweep_needs_nine_and_a_settled_verdict_nothing():
    assert [PairEstimate(0, 1, 0, 1.0, 0.0, n).shortfall(0.7) for n in (1, 5, 8, 9)] == [8, 4, 1, 0]
    assert PairEstimate(0, 1, 0, 0.7, 0.01, 20).shortfall(0.7) == np.inf


def test_with_many_pairs_each_stands_against_the_best(rng, compare):
    samples = {f"n{i}": rng.normal(abs(i - 4), 1, 15) for i in range(7)}
    out = compare(pd.DataFrame(samples).to_csv(index=False))[1]
    rows = [line.split() for line in out.splitlines() if " value  " in line and " to " in line]
    assert {(a, b, p) for a, b, _, p, *_ in rows} == {
        (name, "n4", f"{prob_greater(own, samples['n4']):.3f}")
        for name, own in samples.items()
        if name != "n4"
    }
