"""Other readings of a table, and how the command and the library ask about them."""

import json
import shlex
import warnings

import numpy as np
import pandas as pd
import pytest

from probdom import rank_table
from tests.tables.making import FACTORS, PAIRED, UNBALANCED, csv, read

NOISE = [0.3, 0.9, 0.1, 0.6, 0.4, 0.8, 0.2, 0.7, 0.5]


def runs(name, good, bad):
    """A server that answers quickly because it fails."""
    rows = [("steady", 90 + x, good) for x in NOISE] + [("broken", 5 + x, bad) for x in NOISE]
    return csv(f"server,ms,{name}", rows), "--by server --minimize ms"


def two(header, first, second):
    return csv(header, [(name, base + x) for name, base in (first, second) for x in NOISE])


ENGINES = csv(
    "engine,load,rows", [(e, base + x, 900 + 70 * x) for e, base in (("old", 40), ("new", 20)) for x in NOISE]
)
REPLICATES = csv(
    "Replicate,arm,mm",
    [
        (r, arm, base + more + x)
        for arm, more in (("a", 0), ("b", 1.2))
        for r, base in enumerate([10, 20, 14], 1)
        for x in NOISE[:6]
    ],
)
SIZES = csv("n,quick,merge", [(4**i, 30.5 * 4**i, 41.5 * 4**i) for i in range(1, 7)])
#: A table, the flags, the flags of its first doubt, and the winner of that reading.
DOUBTFUL = {
    "alternatives": (ENGINES, "", "--by engine", "new"),
    "knockouts": (ENGINES.replace("old", "wt").replace("new", "ko"), "", "--by engine", "ko"),
    "true or false": (*runs("build_ok", "true", "false"), "--where build_ok=true", "steady"),
    "failure as 1": (*runs("timed_out", 0, 1), "--where timed_out=0", "steady"),
    "exit code": (*runs("exit_code", 0, 137), "--where exit_code=0", "steady"),
    "response code": (*runs("responseCode", 200, 503), "--where responseCode=200", "steady"),
    "word": (*runs("Ergebnis", "OK", "KO"), "--where Ergebnis=OK", "steady"),
    "message": (*runs("error", "", "refused"), "--where error=", "steady"),
    "reversed by pooling": (UNBALANCED, "--by solver", "--within kind", "new"),
    "numeric setting": (
        UNBALANCED.replace("easy", "10").replace("hard", "500"),
        "--by solver --minimize seconds",
        "--within kind",
        "new",
    ),
    "paired": (PAIRED, "--by tire", "--within city", "new"),
    "replicates": (REPLICATES, "--by arm", "--within Replicate", "a"),
    "further groups": (FACTORS, "--by cache --by threads --minimize ms", "--within host", "on 2"),
    "sizes in front": (SIZES, "", "--within n", "quick"),
    "gain": (two("id,Test Accuracy", ("a", 90), ("b", 80)), "--by id", "--maximize 'Test Accuracy'", "a"),
    "rate": (two("id,req/s", ("a", 90), ("b", 80)), "--by id", "--maximize req/s", "a"),
    "gains side by side": (
        csv("acc_a,acc_b", [(90 + x, 80 + x) for x in NOISE]),
        "",
        "--maximize acc_a --maximize acc_b",
        "acc_a",
    ),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_a_doubt_has_flags_to_choose_and_to_confirm(case, compare):
    content, flags, chosen, winner = DOUBTFUL[case]
    flags = [*flags.split(), "--json"]
    (doubt,) = compare(content, *flags)[1]["doubts"]
    assert doubt["flags"] == shlex.split(chosen)
    assert chosen in doubt["message"]
    result = compare(content, *flags, *doubt["flags"], "--strict")[1]
    assert [own["name"] for own in result["alternatives"] if not own["rank"]] == [winner]
    confirming = shlex.split(doubt["message"].partition("confirm that reading, use ")[2].partition(". ")[0])
    assert compare(content, *flags, *confirming, "--strict")[1]["doubts"] == []


def test_the_headline_names_no_winner_and_only_strict_fails(compare):
    status, out, _ = compare(ENGINES)
    reading, _, headline, present, other, *_ = out.splitlines()
    assert (status, "wins" in out, headline) == (0, False, "The result depends on how the table is read.")
    assert all(
        said in reading for said in ("a column for each alternative", "smaller is better", "no groups")
    )
    assert "load is better" in present
    assert "new is better" in other
    assert compare(ENGINES, "--strict")[:2] == (2, out)


def test_the_library_warns_in_its_own_keywords():
    table = read(runs("success", "true", "false")[0])
    with pytest.warns(
        UserWarning, match=r"pass ignore='success'.*pass where=\{'success': 'true'\}"
    ) as caught:
        ranks = rank_table(table, by="server", minimize="ms")
    (doubt,) = json.loads(json.dumps(ranks.attrs))["doubts"]
    assert (caught[0].filename, ranks["rank"].tolist(), "--" in str(ranks.attrs)) == (__file__, [1, 0], False)
    with warnings.catch_warnings(action="error"):
        assert rank_table(table, by="server", minimize="ms", **doubt["keywords"]).index.tolist() == ["steady"]
        assert rank_table(table, by="server", minimize="ms", ignore="success").attrs["doubts"] == []
        assert rank_table(read(PAIRED), by="tire", within=[]).attrs["doubts"] == []


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (two("id,error score", ("a", 90), ("b", 80)), "--by id"),
        runs("gpu", "false", "true"),
        runs("structure", "btree", "skiplist"),
        runs("success", "false", "true"),
        (csv("dataset,old,new", [("pq"[i % 2], 9 + x, 5 + x) for i, x in enumerate(NOISE)]), ""),
        (ENGINES, "--minimize load rows"),
    ],
    ids=range(6),
)
def test_a_reading_that_is_implausible_or_changes_nothing_is_no_doubt(content, flags, compare):
    assert compare(content, *flags.split(), "--json")[1]["doubts"] == []


@pytest.mark.filterwarnings("ignore:The result depends")
def test_labels_without_bearing_seldom_raise_a_doubt(rng):
    labels = {"id": [*"a" * 12, *"b" * 12], "run": [*range(1, 13)] * 2, "host": [*"pqr"] * 8}
    tables = (pd.DataFrame(labels | {"x": rng.normal(np.repeat([0, 1], 12))}) for _ in range(25))
    assert sum(bool(rank_table(table, by="id").attrs["doubts"]) for table in tables) <= 1


def test_routine_notes_share_one_line(compare):
    rows = [
        (name, f"k{i}{name}", 7, f"{base + x} ms")
        for name, base in (("a", 1), ("b", 5))
        for i, x in enumerate(NOISE)
    ]
    content = "Load test\n" + csv("id,key,seed,t", [*rows, ("a", "z", 7, "1500 us"), ("a", "y", 7, "")])
    short, full = (compare(content, "--by", "id", *more)[2].splitlines() for more in ([], ["--verbose"]))
    assert (len(short), len(full)) == (1, 5)
    assert all(said in short[0] for said in ("'seed'", "Converted", "1 empty", "--verbose"))
