"""How sure a verdict on measurements is: probabilities with their intervals, against the threshold."""

import numpy as np

from probdom.app.data.sample_charts import MOST_POINTS, MOST_ROWS, rows_axis, short, thinned
from probdom.plot.style import NEUTRAL, SIDE_COLORS, Chart, Trace, axis, chart, dots, translucent
from probdom.tables.rank.estimates import PairEstimate
from probdom.tables.rank.ranking import Ranking

#: By who is ahead, doubled where the lead is beyond the threshold.
_LOOKS = {
    2: ("A is better", SIDE_COLORS[0], "circle"),
    1: ("A is ahead, by less than γ", SIDE_COLORS[0], "circle-open"),
    0: ("Cannot be told apart", NEUTRAL, "square"),
    -1: ("B is ahead, by less than γ", SIDE_COLORS[1], "diamond-open"),
    -2: ("B is better", SIDE_COLORS[1], "diamond"),
}
_GROUP_LOOKS = {1: _LOOKS[2], 0: ("Draw", NEUTRAL, "square"), -1: _LOOKS[-2]}


def against_each(ranking: Ranking, objective: int, a: int, b: int, order: list[int]) -> Chart:
    """How often one alternative beats each other one, and the outcome. ``b`` is drawn larger."""
    others = [i for i in order if i != a][:MOST_ROWS]
    pairs = [ranking.estimate(a, i, objective) for i in others]
    leads = ranking.leads[objective].astype(int) + ranking.clear_leads[objective]
    looks = [_LOOKS[leads[a, i] - leads[i, a]] for i in others]
    names = [ranking.names[i] for i in others]
    return _forest(ranking, pairs, names, looks, others, [13 if i == b else 8 for i in others])


def in_each_group(ranking: Ranking, pair: PairEstimate) -> Chart:
    """How likely A is to be better than B in each group. Many groups are sorted, and have no intervals."""
    groups = ranking.by_group(pair)
    if few := len(groups) <= MOST_ROWS:
        pairs = [ranking.estimate(*pair[:3], group) for group in groups.index]
    else:
        groups = groups.sort_values("prob_greater", kind="stable")
        groups = groups.iloc[thinned(np.arange(len(groups), dtype=float), MOST_POINTS // 4)]
        pairs = [pair._replace(estimate=p, size=1) for p in groups.prob_greater]
    return _forest(
        ranking,
        pairs,
        groups.group.tolist(),
        [_GROUP_LOOKS[v] for v in groups.verdict],
        None,
        [8 if few else 5] * len(pairs),
    )


def _forest(
    ranking: Ranking,
    pairs: list[PairEstimate],
    names: list[str],
    looks: list[tuple[str, str, str]],
    choices: list[int] | None,
    sizes: list[int],
) -> Chart:
    """A row for each pair, over the band in which it would draw."""
    threshold, traces = ranking.threshold, []
    # A single comparison would have nearly the whole axis as its interval.
    spans = [(own.estimate, *(own.interval if own.size > 1 else [own.estimate] * 2)) for own in pairs]
    p, low, high = np.array(spans).T
    if not ranking.dataset.maximize[pairs[0].objective]:
        p, low, high = 1 - p, 1 - high, 1 - low
    for look in dict.fromkeys([*_LOOKS.values(), *_GROUP_LOOKS.values()]):
        if rows := [row for row, own in enumerate(looks) if own == look]:
            name, color, symbol = look
            bars = {"array": (high - p)[rows], "arrayminus": (p - low)[rows], "width": 0, "color": color}
            more: Trace = {
                "error_x": bars,
                "hovertemplate": "%{hovertext}<extra></extra>",
                "cliponaxis": False,
            }
            more["hovertext"] = [
                f"{short(names[i])}: {p[i]:.1%}"
                + f" ({low[i]:.1%} to {high[i]:.1%})" * bool(low[i] < high[i])
                for i in rows
            ]
            more |= {"customdata": [choices[i] for i in rows]} if choices else {}
            trace = dots(p[rows], rows, name, color, symbol, showlegend=True, **more)
            trace["marker"] |= {"size": [sizes[i] for i in rows], "opacity": 1}
            traces.append(trace)
    band = {"type": "rect", "x0": 1 - threshold, "x1": threshold, "y0": 0, "y1": 1, "yref": "paper"}
    band |= {"fillcolor": translucent(NEUTRAL, 0.16), "line": {"width": 0}, "layer": "below"}
    return chart(
        traces,
        120 + 24 * min(max(len(pairs), 2), MOST_ROWS),
        xaxis=axis("Comparisons that A wins", range=[-0.03, 1.03], tickformat=".0%", showgrid=False),
        yaxis=rows_axis(names, list(range(len(names)))),
        shapes=[band],
    )
