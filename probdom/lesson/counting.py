"""Step 4: from samples, by one merge."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.figures.style import NEUTRAL, SIDE_COLORS, axis, dots, line, side_by_side, translucent
from probdom.lesson import story
from probdom.lesson.topic import Scene, Slider, Topic, nearest
from probdom.probability import prob_greater
from probdom.text import counted

DAYS = 6
_OPTIONS = {"About 200": 200, "About 1,000": 1000, "About 5,000": 5000}


class Merge(NamedTuple):
    """How many of each list are taken, the pairs counted for A, and the comparisons made."""

    of_a: int
    of_b: int
    wins: int
    comparisons: int


def merge_steps(a: Floats, b: Floats) -> Iterator[Merge]:
    """Take the smaller front value, again and again. Each A exceeds all of B that went before it."""
    i = j = count = comparisons = 0
    yield Merge(0, 0, 0, 0)
    while i < len(a) or j < len(b):
        comparisons += i < len(a) and j < len(b)
        if j == len(b) or (i < len(a) and a[i] < b[j]):
            i, count = i + 1, count + j
        else:
            j += 1
        yield Merge(i, j, count, comparisons)


def build(taken: int, seed: int) -> Scene:
    """The grid of all pairs and the two lists, after ``taken`` values."""
    a, b = map(np.sort, story.drive(DAYS, seed))
    steps = list(merge_steps(a, b))
    now, estimate = steps[taken], prob_greater(a, b)
    large = list(merge_steps(*map(np.sort, story.drive(100, seed))))[-1].comparisons
    progress = f"The count is **{now.wins}**, after **{counted(now.comparisons, 'comparison')}**."
    if taken == 0:
        sentence = "Both lists are sorted. Move the slider to take the smaller front value, again and again."
    elif taken == len(steps) - 1:
        sentence = (
            f"Done. {progress} Checking all {DAYS**2} pairs gives the same: Pr(A > B) ≈ **{estimate:.2f}**."
        )
    elif now.of_a > steps[taken - 1].of_a:
        sentence = (
            f"A's {a[now.of_a - 1]:.1f} is next. It exceeds the {now.of_b} of B already taken. {progress}"
        )
    else:
        sentence = f"B's {b[now.of_b - 1]:.1f} is next. All of A that is left exceeds it. {progress}"
    return Scene(
        _picture(a, b, steps[: taken + 1]),
        sentence,
        "With 100 days of each there are 10,000 pairs. How many comparisons does the merge need?",
        tuple(_OPTIONS),
        nearest(large, _OPTIONS),
        f"It took **{large}** just now. Each comparison settles a whole row or column of the grid, so N + M "
        "are enough. The sorting is paid only once, however many rivals a route meets.",
        story.drive_code(DAYS, seed)
        + 'print(probdom.prob_greater(back_road, highway, operator="empirical"))',
        (estimate,),
    )


def _picture(a: Floats, b: Floats, steps: list[Merge]) -> go.Figure:
    now, places = steps[-1], np.arange(DAYS)
    i, j = (index.ravel() for index in np.meshgrid(places, places))
    settled, wins = (i < now.of_a) | (j < now.of_b), a[i] > b[j]
    kinds = (
        (wins & (i < now.of_a), "A &gt; B, counted", SIDE_COLORS[0], "square"),
        (wins & settled & (i >= now.of_a), "A &gt; B", SIDE_COLORS[0], "square-open"),
        (~wins & settled, "A &lt; B", SIDE_COLORS[1], "x-thin-open"),
        (~settled, "Not known yet", translucent(NEUTRAL, 0.35), "circle"),
    )
    grid = [
        dots(i[where], j[where], name, color, symbol, 20 if "square" in symbol else 11, hoverinfo="name")
        for where, name, color, symbol in kinds
    ]
    path = np.array([step[:2] for step in steps]) - 0.5
    grid.append(line(path[:, 0], path[:, 1], "The merge's path", NEUTRAL, showlegend=False, hoverinfo="skip"))
    lists = []
    for side, (values, n_taken) in enumerate(((a, now.of_a), (b, now.of_b))):
        texts = [
            f"{'<s>' * (k < n_taken)}{value:.1f}{'</s>' * (k < n_taken)}" for k, value in enumerate(values)
        ]
        colors = [translucent(SIDE_COLORS[side], 0.12 if k < n_taken else 0.5) for k in places]
        trace = dots([side] * DAYS, places, story.NAMES[side], "", "square", 40, text=texts, showlegend=False)
        trace["marker"] |= {"color": colors, "opacity": 1}
        lists.append(trace | {"mode": "markers+text", "hoverinfo": "skip", "textfont": {"size": 14}})

    def ticks(title: str, values: Floats) -> dict[str, object]:
        labels = [f"{value:.1f}" for value in values]
        return axis(title, tickvals=places, ticktext=labels, range=[-0.6, DAYS - 0.4], showgrid=False)

    list_axes = (
        axis("Sorted lists", tickvals=[0, 1], ticktext=["A", "B"], range=[-0.6, 1.6]),
        axis("", visible=False, range=[-0.6, DAYS - 0.4]),
    )
    grid_axes = ticks(f"{story.NAMES[0]} (minutes)", a), ticks(f"{story.NAMES[1]} (minutes)", b)
    return side_by_side(grid, lists, grid_axes, list_axes, story.HEIGHT, split=0.66, gap=0.04)


TOPIC = Topic(
    "counting",
    "From samples, by one merge",
    f"Usually we have only samples: here {DAYS} days of each route. Every day of A can meet every day of B.",
    (Slider("taken", "Values taken", "One step of the merge at a time.", 5, 0, 2 * DAYS),),
    build,
    r"\Pr(A > B) \approx \frac{1}{N M}\sum_{i=1}^{N} \#\{\,j : b_j < a_i\,\}",
    random=True,
)
