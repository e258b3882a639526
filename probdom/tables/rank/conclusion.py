"""What a ranking allows one to claim: a clear win, a small but reliable lead, or nothing."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from probdom.arrays import Bools
from probdom.dominance import ranks_of
from probdom.tables.rank.ranking import Ranking


class Standing(Enum):
    """How the best alternatives stand to the others."""

    #: There is nothing to compare with.
    ALONE = auto()
    #: One is reliably ahead of each other one, by more than the threshold.
    BETTER = auto()
    #: One is reliably ahead of each other one, but not always by more than the threshold.
    AHEAD = auto()
    #: Chance could explain the differences between the best.
    UNCLEAR = auto()
    #: The best differ reliably, but the objectives or the comparisons disagree.
    CONFLICT = auto()


class Conclusion(NamedTuple):
    """The outcome; the alternatives that may be best, the likeliest first; and that one's closest rival."""

    standing: Standing
    contenders: list[int]
    rival: int


def _beats(ranking: Ranking) -> Bools:
    """``[i, j]``: whether i is reliably ahead of j on some objective, and nothing as strong speaks for j."""
    leads, is_worse = ranking.leads.any(axis=0), (ranking.verdicts < 0).any(axis=0)
    return np.asarray(leads & ~is_worse & (ranking.clear_leads.any(axis=0) | ~leads.T))


def conclude(ranking: Ranking) -> Conclusion:
    """Keep the alternatives that none of the best beats, and say how they stand."""
    if len(ranking.names) == 1:
        return Conclusion(Standing.ALONE, [0], 0)
    wins = _beats(ranking)
    front = ranks_of(wins) == 0
    kept = front | ~wins[front].any(axis=0)
    best, *rest = contenders = [i for i in ranking.order if kept[i]]
    if rest:
        differ = ranking.leads[:, front][:, :, front].any()
        return Conclusion(Standing.CONFLICT if differ else Standing.UNCLEAR, contenders, rest[0])
    is_clear = np.asarray(ranking.clear_leads[:, best].any(axis=0))
    margins = np.fmax.reduce([ranking.wins(k)[best] for k in range(len(ranking.samples))])
    rival = min((i for i in ranking.order if i != best), key=lambda i: (is_clear[i], margins[i]))
    return Conclusion(Standing.BETTER if is_clear[rival] else Standing.AHEAD, contenders, rival)


def beaten_by(ranking: Ranking) -> dict[int, int | None]:
    """None for each contender, and for each other alternative a contender that beats it. Best first."""
    kept, wins = conclude(ranking).contenders, _beats(ranking)
    # Of several, the one that is strongest on its weakest objective is the easiest to believe.
    weakest = np.fmin.reduce([ranking.wins(k) for k in range(len(ranking.samples))])
    winners = np.where(wins, weakest, -1)[kept].argmax(axis=0)
    return dict.fromkeys(kept) | {i: kept[winners[i]] for i in ranking.order if i not in kept}
