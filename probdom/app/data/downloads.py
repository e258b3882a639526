"""The data behind the tables and the heat map of Your data."""

import pandas as pd

from probdom.tables.rank.conclusion import beaten_by
from probdom.tables.rank.ranking import Ranking


def verdicts(ranking: Ranking) -> pd.DataFrame:
    """Each alternative, and for a dropped one a kept one that beats it."""
    names = ranking.names
    rows = [(names[i], j is None, "" if j is None else names[j]) for i, j in beaten_by(ranking).items()]
    return pd.DataFrame(rows, columns=["alternative", "keep", "beaten_by"])


def ranks(ranking: Ranking) -> pd.DataFrame:
    """Each alternative's rank, number of measurements and means."""
    table = ranking.table().set_axis(pd.Index(ranking.names, name="alternative"))
    return table.sort_values("rank", kind="stable").reset_index(allow_duplicates=True)


def probabilities(ranking: Ranking, objective: int) -> pd.DataFrame:
    """Pr(row > column) for all pairs."""
    table = pd.DataFrame(ranking.probabilities(objective), ranking.names, ranking.names)
    return table.rename_axis("Pr(row > column)").reset_index(allow_duplicates=True)
