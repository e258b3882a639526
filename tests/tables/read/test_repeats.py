"""Repeated measurements that stand side by side."""

import pandas as pd
import pytest

from probdom import rank_table
from tests.tables.making import csv, read


@pytest.mark.parametrize(
    ("title", "flags", "p"),
    [
        ("fold{}", "", 0),
        ("Seed {}", "--minimize value", 0),
        ("run_{}", "--maximize run_1 run_2 run_3", 1 / 3),
    ],
)
def test_repetitions_side_by_side_are_measurements(title, flags, p, ranked):
    header = ",".join(["id", *map(title.format, (1, 2, 3)), "mean"])
    ranks, found, notes = ranked(
        csv(header, [("a", 1.5, 5.5, 3.5, 3.5), ("b", 2.5, 6.5, 4.5, 4.5)]), f"--by id {flags}"
    )
    assert ([n for _, n in ranks.values()], found) == ([3, 3], p)
    assert "read as repeated measurements" in notes


DOSES = [
    (dose, 20.1 + dose, 20.7 + dose, 20.4 + dose, 12.5 + dose, 12.2 + dose, 30.5 - dose / 9)
    for dose in (1, 3, 10)
]


def test_columns_of_one_name_are_one_alternative(ranked):
    header = "Dose,Vehicle,Vehicle,Vehicle,Drug,Drug,Control"
    ranks, p, _ = ranked(csv(header, DOSES), "--within dose")
    assert ([n for _, n in ranks.values()], ranks["Drug"][0], p) == ([9, 6, 3], 0, 1)
    for table in (read(csv(header, DOSES)), pd.DataFrame(DOSES, columns=header.split(","))):
        assert rank_table(table, by=None, within="Dose").n.to_dict() == {
            "Vehicle": 9,
            "Drug": 6,
            "Control": 3,
        }


def test_columns_of_one_name_are_one_objective_unless_named_apart(ranked):
    content = "id,t,t,t\na,1.5,1.7,1.2\nb,2.5,2.1,2.9\n"
    assert ranked(content, "--by id")[0] == {"a": (0, 3), "b": (1, 3)}
    assert list(rank_table(read(content), by="id", minimize=["t", "t (3)"])) == ["rank", "n", "t", "t (3)"]
