"""Pictures of a user's measurements. A mark's ``customdata`` is its alternative, or its pair of them."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from probdom.arrays import Floats
from probdom.indicators.points import finite_points
from probdom.plot.style import NEUTRAL, SIDE_COLORS, SIDE_DASHES, Trace, axis, dots, figure, line, nth_look
from probdom.tables.rank.ranking import Ranking
from probdom.text import chart_label

MOST_IN_HEAT_MAP = 60
MOST_ROWS = 30
MOST_POINTS = 4000
MOST_NAMED = 12
_MOST_STEPS = 1000
_LONGEST_NAME = 28
# Tints of the two sides' colors, light enough for dark numbers on them.
_HEAT = ("#45B3BD", "#F0899D")


def objective_title(ranking: Ranking, objective: int) -> str:
    """An objective's name with its unit and direction."""
    found = ranking.measurements
    unit = f" in {chart_label(found.units[objective])}" if found.units[objective] else ""
    better = "larger" if found.maximize[objective] else "smaller"
    return f"{short(found.objectives[objective])}{unit} ({better} is better)"


def clouds(ranking: Ranking, first: int, second: int) -> go.Figure:
    """Each alternative's measurements of two objectives. The dominated are gray."""
    named = sorted([i for i in ranking.order if ranking.ranks[i] == 0][:MOST_NAMED])
    points = {i: finite_points(_drawn(ranking, i, [first, second])) for i in ranking.order}
    traces = []
    for i in named:
        # A look stays with its alternative while γ moves.
        look = nth_look("", i if len(points) <= MOST_NAMED else named.index(i))._replace(fill="")
        trace = look.trace("markers", 7, x=points[i][:, 0], y=points[i][:, 1], opacity=0.9)
        trace["marker"]["line"]["width"] = 0
        traces.append(trace | {"name": short(ranking.names[i])} | _asked(ranking, {i: points[i]}))
    if rest := {i: own for i, own in points.items() if i not in named}:
        x, y = np.concatenate(list(rest.values())).T
        name = f"The other {len(rest):,}{', dominated' * all(ranking.ranks[list(rest)])}"
        traces.append(dots(x, y, name, NEUTRAL, size=5, opacity=0.4, zorder=-1, **_asked(ranking, rest)))
    return figure(traces, 420, xaxis=_value_axis(ranking, first), yaxis=_value_axis(ranking, second))


def strips(ranking: Ranking) -> go.Figure:
    """Each alternative's measurements of the only objective, in a row, with their mean."""
    order, traces = ranking.order[:MOST_ROWS], []
    values = {i: _drawn(ranking, i, [0], len(order))[:, 0] for i in order}
    for name, color, symbol, best in (
        ("Best rank", SIDE_COLORS[0], "circle", True),
        ("Dominated", NEUTRAL, "circle-open", False),
    ):
        if shown := {i: own for i, own in values.items() if (ranking.ranks[i] == 0) == best}:
            x = np.concatenate(list(shown.values()))
            y = [
                order.index(i) + np.random.default_rng(i).uniform(-0.25, 0.25, len(v))
                for i, v in shown.items()
            ]
            more = _asked(ranking, shown) | {"hovertemplate": "%{hovertext}: %{x}<extra></extra>"}
            traces.append(dots(x, np.concatenate(y), name, color, symbol, 7, opacity=0.75, **more))
    if not ranking.groups:
        means = np.array(ranking.means(0))[order]
        more = {"hoverinfo": "x+name", "customdata": order}
        traces.append(dots(means, list(range(len(order))), "Mean", SIDE_COLORS[1], "diamond", 11, **more))
    height = min(170 + 45 * len(order), 520)
    return figure(traces, height, xaxis=_value_axis(ranking, 0), yaxis=rows_axis(ranking.names, order))


def heat_map(ranking: Ranking, objective: int) -> go.Figure:
    """Pr(row > column) for the best alternatives."""
    order = ranking.order[:MOST_IN_HEAT_MAP]
    places, names = list(range(len(order))), [short(ranking.names[i]) for i in order]
    better, worse = _HEAT if ranking.measurements.maximize[objective] else _HEAT[::-1]
    cells = {"x": places, "y": places, "z": ranking.probabilities(objective)[np.ix_(order, order)]}
    trace = cells | {
        "type": "heatmap",
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, worse], [0.5, "#F2F2F2"], [1, better]],
        "colorbar": {"thickness": 10, "outlinewidth": 0},
        "customdata": [[f"{a} {b}" for b in order] for a in order],
        "hovertext": [[f"Pr({a} &gt; {b})" for b in names] for a in names],
        "hovertemplate": "%{hovertext} = %{z:.3f}<extra></extra>",
        "hoverongaps": False,
        "texttemplate": "%{z:.2f}" if len(order) <= 14 else "",
        "textfont": {"color": "#10171A"},
        "xgap": 1,
        "ygap": 1,
    }
    ticks = _ticks(ranking.names, order) | {"showgrid": False}
    height = min(160 + 40 * len(order), 520)
    return figure([trace], height, xaxis=axis("B", **ticks), yaxis=axis("A", autorange="reversed", **ticks))


def empirical_cdfs(ranking: Ranking, objective: int, pair: tuple[int, int]) -> go.Figure:
    """Two alternatives' measurements as staircases."""
    traces = []
    for side, i in enumerate(pair):
        values = np.sort(ranking.samples[objective][i])
        steps = thinned(np.column_stack([values, np.arange(1, len(values) + 1) / len(values)]), _MOST_STEPS)
        x, y = finite_points(np.concatenate([[[values[0], 0]], steps])).T
        trace = line(x, y, f"{'AB'[side]}: {short(ranking.names[i])}", SIDE_COLORS[side], SIDE_DASHES[side])
        trace["line"]["shape"] = "hv"
        traces.append(trace)
    yaxis = axis("Share at or below", range=[-0.02, 1.02])
    return figure(traces, 300, xaxis=axis(objective_title(ranking, objective)), yaxis=yaxis)


def rows_axis(names: list[str], order: list[int]) -> Trace:
    """An axis with a row for each name, the first at the top."""
    return axis("", range=[len(order) - 0.4, -0.6], **_ticks(names, order))


def thinned(rows: NDArray[Any], most: int) -> NDArray[Any]:
    """At most so many of the rows, evenly spaced."""
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).round().astype(int)]


def short(name: object) -> str:
    """A name as a label, without its middle if it is long."""
    text, half = str(name), _LONGEST_NAME // 2
    return chart_label(text if len(text) <= _LONGEST_NAME else f"{text[: half - 1]}…{text[-half:]}")


def _drawn(ranking: Ranking, i: int, objectives: list[int], among: int = 0) -> Floats:
    """Some of an alternative's rows. With groups, what differs between the groups is taken out."""
    found = ranking.measurements
    kept = thinned(np.arange(len(found.rows[i])), MOST_POINTS // (among or len(found.rows)))
    rows = found.rows[i][kept][:, objectives]
    for place, k in enumerate(objectives if ranking.groups else ()):
        rows[:, place] -= ranking.groups[k].centers.take(
            ranking.group_codes[found.places[i][kept]], mode="clip"
        )
    return rows


def _value_axis(ranking: Ranking, objective: int) -> Trace:
    title = objective_title(ranking, objective)
    return axis(f"{title},<br>less its group's mean" if ranking.groups else title)


def _asked(ranking: Ranking, points: dict[int, Floats]) -> Trace:
    owners = np.repeat(list(points), [len(own) for own in points.values()]).tolist()
    names = {i: short(ranking.names[i]) for i in points}
    hover = "%{hovertext}: %{x}, %{y}<extra></extra>"
    return {"customdata": owners, "hovertext": [names[i] for i in owners], "hovertemplate": hover}


def _ticks(names: list[str], order: list[int]) -> Trace:
    # Places, not categories: Plotly would read a name such as 007 as a number.
    step = -(-len(order) // MOST_ROWS)
    return {
        "tickvals": list(range(0, len(order), step)),
        "ticktext": [short(names[i]) for i in order[::step]],
    }
