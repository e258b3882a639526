"""How often identical alternatives are said to differ, at the threshold that makes that easiest."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.measuring import Row
from probdom.tables.interpret.dataset import Dataset
from probdom.tables.rank.ranking import Ranking
from probdom.tables.read.sheet import Sheet
from probdom.tables.roles import Roles

ALTERNATIVES, SIZES, TABLES = (2, 3, 5, 20), (5, 10, 20, 100), 1000
KINDS = ("continuous", "ties", "yes or no", "paired", "4 groups")
COLUMNS = ("values", "n", *(f"{k} alternatives" for k in ALTERNATIVES))


def rows() -> Iterator[Row]:
    rng = np.random.default_rng(1)
    for kind in KINDS:
        for size in SIZES:
            yield kind, str(size), *(f"{false_claims(k, size, kind, TABLES, rng):.1%}" for k in ALTERNATIVES)


def false_claims(alternatives: int, size: int, kind: str, tables: int, rng: np.random.Generator) -> float:
    """The share of tables in which some alternative is called better than another, or reliably ahead."""
    places, claims = np.arange(size), 0
    groups = {"paired": places, "4 groups": places % 4}.get(kind, 0 * places)
    # Reading would take most of the time, so each table is handed over as a dataset.
    usual = Dataset(
        pd.RangeIndex(alternatives), ["value"], [""], np.array([False]), [], [], Sheet({}), Roles(),
        [places] * alternatives, groups,
    )  # fmt: skip
    for _ in range(tables):
        values = rng.normal(size=(alternatives, size, 1))
        values = {"ties": values.round(), "yes or no": 1.0 * (values > 0.5)}.get(kind, values)
        dataset = usual._replace(rows=list(values + 3 * groups[:, None]))
        claims += bool(Ranking(dataset, "empirical", 0.5).leads.any())
    return claims / tables
