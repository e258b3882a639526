"""Pictures of a user's measurements."""

import numpy as np
import plotly.graph_objects as go

from probdom.arrays import Floats, sample_means
from probdom.figures.style import NEUTRAL, SIDE_COLORS, SIDE_DASHES, axis, dots, figure, line, nth_look
from probdom.indicators.points import finite_points
from probdom.tables.ranking import Ranking
from probdom.text import chart_label

MOST_IN_HEAT_MAP = 60
MOST_POINTS = 4000
MOST_NAMED = 12
_MOST_STEPS = 1000
_LONGEST_NAME = 28
# Tints of the two sides' colors, light enough for dark numbers on them.
_HEAT = ("#45B3BD", "#F0899D")


def objective_title(ranking: Ranking, objective: int) -> str:
    """An objective's name with its direction."""
    found = ranking.measurements
    return f"{_short(found.objectives[objective])} ({'max' if found.maximize[objective] else 'min'})"


def best_first(ranking: Ranking) -> list[int]:
    """The alternatives by rank, then in the table's order."""
    return list(np.argsort(ranking.ranks, kind="stable").tolist())


def clouds(ranking: Ranking, first: int, second: int) -> go.Figure:
    """Each alternative's measurements of two objectives. The dominated are faint."""
    order, traces, rest = best_first(ranking), [], []
    for place, i in enumerate(order):
        points = finite_points(
            _thinned(ranking.measurements.rows[i][:, [first, second]], MOST_POINTS // len(order))
        )
        if place >= MOST_NAMED:
            rest.append(points)
            continue
        best = ranking.ranks[i] == 0
        look = nth_look("", place)._replace(fill="" if best else "-open")
        trace = look.trace(
            "markers", 7 if best else 6, x=points[:, 0], y=points[:, 1], opacity=0.9 if best else 0.7
        )
        trace["marker"]["line"]["width"] = 0 if best else 1
        traces.append(trace | {"name": _short(ranking.names[i])})
    if rest:
        x, y = np.concatenate(rest).T
        traces.append(dots(x, y, f"{len(rest):,} others", NEUTRAL, size=4, opacity=0.3, zorder=-1))
    return figure(
        traces, 420, xaxis=axis(objective_title(ranking, first)), yaxis=axis(objective_title(ranking, second))
    )


def strips(ranking: Ranking) -> go.Figure:
    """Each alternative's measurements of the only objective, in a row, with their mean."""
    order = best_first(ranking)[: MOST_IN_HEAT_MAP // 2]
    rng, traces = np.random.default_rng(0), []
    for name, color, symbol, best in (
        ("Best rank", SIDE_COLORS[0], "circle", True),
        ("Dominated", NEUTRAL, "circle-open", False),
    ):
        rows = {row: ranking.samples[0][i] for row, i in enumerate(order) if (ranking.ranks[i] == 0) == best}
        if shown := {row: _thinned(values, MOST_POINTS // len(order)) for row, values in rows.items()}:
            y = np.concatenate([row + rng.uniform(-0.25, 0.25, len(values)) for row, values in shown.items()])
            traces.append(
                dots(
                    np.concatenate(list(shown.values())),
                    y,
                    name,
                    color,
                    symbol,
                    6,
                    opacity=0.7,
                    hoverinfo="x",
                )
            )
    means = [float(sample_means(ranking.samples[0][i])) for i in order]
    traces.append(dots(means, list(range(len(order))), "Mean", SIDE_COLORS[1], "diamond", 11, hoverinfo="x"))
    yaxis = axis("Alternative", range=[len(order) - 0.4, -0.6], **_ticks(ranking, order))
    return figure(
        traces, min(160 + 45 * len(order), 520), xaxis=axis(objective_title(ranking, 0)), yaxis=yaxis
    )


def heat_map(ranking: Ranking, objective: int) -> go.Figure:
    """Pr(row > column) for the best alternatives."""
    order = best_first(ranking)[:MOST_IN_HEAT_MAP]
    places, names = list(range(len(order))), [_short(ranking.names[i]) for i in order]
    better, worse = _HEAT if ranking.measurements.maximize[objective] else _HEAT[::-1]
    trace = {
        "type": "heatmap",
        **{
            "x": places,
            "y": places,
            "z": ranking.probabilities(objective)[np.ix_(order, order)],
            "zmin": 0,
            "zmax": 1,
        },
        "colorscale": [[0, worse], [0.5, "#F2F2F2"], [1, better]],
        "colorbar": {"thickness": 10, "outlinewidth": 0},
        "hovertext": [[f"Pr({a} &gt; {b})" for b in names] for a in names],
        "hovertemplate": "%{hovertext} = %{z:.3f}<extra></extra>",
        "texttemplate": "%{z:.2f}" if len(order) <= 14 else "",
        "textfont": {"color": "#10171A"},
        "xgap": 1,
        "ygap": 1,
    }
    ticks = _ticks(ranking, order) | {"showgrid": False}
    return figure([trace], 460, xaxis=axis("B", **ticks), yaxis=axis("A", autorange="reversed", **ticks))


def empirical_cdfs(ranking: Ranking, objective: int, pair: tuple[int, int]) -> go.Figure:
    """Two alternatives' measurements as staircases."""
    traces = []
    for side, i in enumerate(pair):
        values = np.sort(ranking.samples[objective][i])
        steps = _thinned(np.column_stack([values, np.arange(1, len(values) + 1) / len(values)]), _MOST_STEPS)
        steps = finite_points(np.concatenate([[[values[0], 0]], steps]))
        trace = line(
            steps[:, 0],
            steps[:, 1],
            f"{'AB'[side]}: {_short(ranking.names[i])}",
            SIDE_COLORS[side],
            SIDE_DASHES[side],
        )
        trace["line"]["shape"] = "hv"
        traces.append(trace)
    yaxis = axis("Share at or below", range=[-0.02, 1.02])
    return figure(traces, 380, xaxis=axis(objective_title(ranking, objective)), yaxis=yaxis)


def _thinned(rows: Floats, most: int) -> Floats:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).round().astype(int)]


def _ticks(ranking: Ranking, order: list[int]) -> dict[str, object]:
    # Places, not categories: Plotly would read a name such as 007 as a number.
    step = -(-len(order) // 30)
    return {
        "tickvals": list(range(0, len(order), step)),
        "ticktext": [_short(ranking.names[i]) for i in order[::step]],
    }


def _short(name: object) -> str:
    text, half = str(name), _LONGEST_NAME // 2
    return chart_label(text if len(text) <= _LONGEST_NAME else f"{text[: half - 1]}…{text[-half:]}")
