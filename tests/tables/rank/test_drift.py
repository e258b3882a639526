"""Measurements that change with their order."""

import numpy as np
import pandas as pd
import pytest

from probdom import rank_table
from probdom.tables.rank.drift import drifting

pytestmark = pytest.mark.filterwarnings("ignore:The result depends")


def in_order(*series):
    return drifting([(values, np.zeros(len(values), int)) for values in series])


@pytest.mark.parametrize(("count", "size"), [(2, 10), (2, 30), (3, 200), (6, 20)])
def test_independent_measurements_seldom_seem_to_drift(count, size, rng):
    draws = (rng.normal, rng.standard_cauchy, lambda size: rng.poisson(0.2, size))
    assert sum(bool(in_order(*draws[i % 3](size=(count, size)))) for i in range(600)) <= 6


def test_finds_warm_up_throttling_and_trends(rng):
    steps, noise = np.arange(100), rng.normal(size=(5, 100))
    shifts = [5 * np.exp(-steps / 8), 2.0 * (steps > 70), steps / 40, 3 * np.sin(steps / 3), 0 * steps]
    assert in_order(*(noise + shifts), np.sort(noise[0])) == {
        0: "fall",
        1: "rise",
        2: "rise",
        3: "wander",
        5: "sorted",
    }


def test_drift_is_noted_but_a_step_between_groups_is_none(rng):
    table = pd.DataFrame(
        {"id": ["cold", "warm"] * 60, "set": ["p"] * 60 + ["q"] * 60, "x": rng.normal(size=120)}
    )
    table.x += 9 * (table["set"] == "q")
    for within in (None, "set"):
        assert "drift" not in str(rank_table(table, by="id", within=within).attrs["notes"])
    table.loc[::2, "x"] -= np.arange(60) / 4
    assert "those of cold fall" in str(rank_table(table, by="id", within="set").attrs["notes"])
