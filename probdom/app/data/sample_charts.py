"""Pictures of a user's measurements. A mark's ``customdata`` is its alternative, or its pair of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from probdom.arrays import Floats
from probdom.indicators.points import finite_points
from probdom.plot.style import (
    NEUTRAL,
    SIDE_COLORS,
    SIDE_DASHES,
    Chart,
    Trace,
    axis,
    chart,
    dots,
    line,
    nth_look,
)
from probdom.tables.rank.ranking import Ranking
from probdom.tables.read.units import CATEGORY
from probdom.text import chart_label

MOST_IN_HEAT_MAP = 60
MOST_ROWS = 30
MOST_POINTS = 4000
MOST_NAMED = 12
_MOST_LEVELS = 11
_MOST_STEPS = 1000
_LONGEST_NAME = 28
# Tints of the two sides' colors, light enough for dark numbers on them.
_HEAT = ("#45B3BD", "#F0899D")


def objective_title(ranking: Ranking, objective: int) -> str:
    """An objective's name with its unit and direction."""
    found = ranking.dataset
    unit = (
        f" in {chart_label(found.units[objective])}" if found.units[objective] not in ("", CATEGORY) else ""
    )
    better = "larger" if found.maximize[objective] else "smaller"
    return f"{short(found.objectives[objective])}{unit} ({better} is better)"


def clouds(ranking: Ranking, kept: list[int], first: int, second: int) -> Chart:
    """Each alternative's measurements of two objectives. Those that are not ``kept`` recede."""
    named = sorted(kept[:MOST_NAMED])
    points = {i: finite_points(_drawn(ranking, i, [first, second])) for i in range(len(ranking.names))}
    traces = []
    for i in named:
        # A look stays with its alternative while γ moves.
        look = nth_look("", i if len(points) <= MOST_NAMED else named.index(i))._replace(fill="")
        trace = look.trace("markers", 9, x=points[i][:, 0], y=points[i][:, 1])
        trace["marker"]["line"]["width"] = 0
        traces.append(trace | {"name": short(ranking.names[i])} | _asked(ranking, {i: points[i]}))
    if rest := {i: own for i, own in points.items() if i not in named}:
        x, y = np.concatenate(list(rest.values())).T
        name = f"The other {len(rest):,}"
        traces.append(dots(x, y, name, NEUTRAL, size=6, opacity=0.4, zorder=-1, **_asked(ranking, rest)))
    return chart(traces, 420, xaxis=_value_axis(ranking, first), yaxis=_value_axis(ranking, second))


def strips(ranking: Ranking, kept: list[int], order: list[int]) -> Chart:
    """Each alternative's measurements of the only objective, in a row, with their mean."""
    order, traces = order[:MOST_ROWS], []
    values = {i: _drawn(ranking, i, [0], len(order))[:, 0] for i in order}
    # Marks on a short scale would hide one another, so they are spread around their value.
    levels, counts = np.unique(np.concatenate(list(values.values())), return_counts=True)
    is_scale = (
        1 < len(levels) <= _MOST_LEVELS and counts.mean() > 3 * len(order) and np.isfinite(levels).all()
    )
    spread = np.diff(levels).min() / 8 if is_scale else 0
    for name, color, symbol, is_kept in (
        ("Worth keeping", SIDE_COLORS[0], "circle", True),
        ("Beaten" if kept else "Measurements", NEUTRAL, "circle-open", False),
    ):
        if shown := {i: own for i, own in values.items() if (i in kept) == is_kept}:
            x = np.concatenate(list(shown.values()))
            y = [
                order.index(i) + np.random.default_rng(i).uniform(-0.25, 0.25, len(v))
                for i, v in shown.items()
            ]
            more = _asked(ranking, shown) | {
                "text": x,
                "hovertemplate": "%{hovertext}: %{text:.4~g}<extra></extra>",
            }
            x = x + np.random.default_rng(0).uniform(-1, 1, len(x)) * spread
            traces.append(dots(x, np.concatenate(y), name, color, symbol, 9, **more))
    if not ranking.groups:
        means = np.array(ranking.means(0))[order]
        more = {"hoverinfo": "x+name", "customdata": order}
        traces.append(dots(means, list(range(len(order))), "Mean", SIDE_COLORS[1], "diamond", 13, **more))
    height = min(170 + 45 * len(order), 520)
    return chart(traces, height, xaxis=_value_axis(ranking, 0), yaxis=rows_axis(ranking.names, order))


def heat_map(ranking: Ranking, objective: int) -> Chart:
    """For the best alternatives, the probability that the row is better than the column."""
    order = ranking.order[:MOST_IN_HEAT_MAP]
    places, names = list(range(len(order))), [short(ranking.names[i]) for i in order]
    (better, worse), greater = _HEAT, ranking.probabilities(objective)[np.ix_(order, order)]
    cells = {"x": places, "y": places, "z": greater if ranking.dataset.maximize[objective] else 1 - greater}
    trace = cells | {
        "type": "heatmap",
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, worse], [0.5, "#F2F2F2"], [1, better]],
        "colorbar": {"thickness": 10, "len": 0.8, "outlinewidth": 0, "tickformat": ".0%"},
        "customdata": [[f"{a} {b}" for b in order] for a in order],
        "hovertext": [[f"{a} beats {b}" for b in names] for a in names],
        "hovertemplate": "%{hovertext} in %{z:.1%}<extra></extra>",
        "hoverongaps": False,
        "texttemplate": "%{z:.0%}" if len(order) <= 14 else "",
        "textfont": {"color": "#10171A"},
        "xgap": 1,
        "ygap": 1,
    }
    ticks = _ticks(ranking.names, order) | {"showgrid": False}
    height = min(160 + 40 * len(order), 520)
    return chart([trace], height, xaxis=axis("B", **ticks), yaxis=axis("A", autorange="reversed", **ticks))


def empirical_cdfs(ranking: Ranking, objective: int, pair: tuple[int, int]) -> Chart:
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
    return chart(traces, 300, xaxis=axis(objective_title(ranking, objective)), yaxis=yaxis)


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
    found = ranking.dataset
    kept = thinned(np.arange(len(found.rows[i])), MOST_POINTS // (among or len(found.rows)))
    rows = found.rows[i][kept][:, objectives]
    for place, k in enumerate(objectives if ranking.groups else ()):
        rows[:, place] -= ranking.groups[k].centers.take(
            found.group_codes[found.places[i][kept]], mode="clip"
        )
    return rows


def _value_axis(ranking: Ranking, objective: int) -> Trace:
    title = objective_title(ranking, objective)
    if ranking.groups:
        return axis(f"{title},<br>less its group's mean")
    order = ranking.dataset.roles.order if ranking.dataset.units[objective] == CATEGORY else ()
    ticks = {"tickvals": list(range(1, len(order) + 1)), "ticktext": list(map(short, order))}
    return axis(title, **ticks if order else {})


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
