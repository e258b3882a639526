"""From samples, by one merge."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, boxes, label, picture
from probdom.app.learn.topic import Scene, Slider, Topic, evenly, nearest
from probdom.arrays import Floats
from probdom.plot.style import NEUTRAL, SIDE_COLORS, axis, line
from probdom.probability import prob_greater
from probdom.text import counted

DAYS = 6
_OPTIONS = {"About 200": 200, "About 1,000": 1000, "About 5,000": 5000}


class Merge(NamedTuple):
    """How many of each list are taken, the pairs known to have A > B, and the comparisons made."""

    of_a: int
    of_b: int
    wins: int
    comparisons: int


def merge_steps(a: Floats, b: Floats) -> Iterator[Merge]:
    """Take the smaller front value, again and again. All of A that is left exceeds a B that is taken."""
    i = j = count = comparisons = 0
    yield Merge(0, 0, 0, 0)
    while i < len(a) or j < len(b):
        comparisons += i < len(a) and j < len(b)
        if j == len(b) or (i < len(a) and a[i] < b[j]):
            i += 1
        else:
            j, count = j + 1, count + len(a) - i
        yield Merge(i, j, count, comparisons)


@lru_cache(maxsize=8)
def _comparisons_for_100(seed: int) -> int:
    return list(merge_steps(*map(np.sort, story.drive(100, seed))))[-1].comparisons


def build(taken: int, seed: int) -> Scene:
    """The grid of all pairs, after ``taken`` values."""
    a, b = map(np.sort, story.drive(DAYS, seed))
    steps = list(merge_steps(a, b))
    before, now, estimate = steps[max(taken - 1, 0)], steps[taken], prob_greater(a, b)
    digits = next((d for d in range(1, 9) if len(np.unique(np.round([a, b], d))) == 2 * DAYS), 9)
    of_a, of_b = ([f"{value:.{digits}f}" for value in side] for side in (a, b))
    tally = f"{now.wins} pairs with A &gt; B, from {counted(now.comparisons, 'comparison')}"
    so_far = f"So far **{now.wins}** pairs have A > B."
    if taken == 0:
        sentence = "Both lists are sorted. Move the slider: each step compares the two smallest values left."
    elif before.comparisons == now.comparisons:
        tally = f"{now.wins} of {DAYS**2} pairs, or {estimate:.2f}, from {now.comparisons} comparisons"
        sentence = (
            f"Every pair is settled, after just **{now.comparisons}** comparisons. **{now.wins}** of the "
            f"{DAYS**2} have A > B, so Pr(A > B) ≈ **{estimate:.2f}**."
        )
    elif now.of_a > before.of_a:
        sentence = (
            f"A's **{of_a[before.of_a]}** is below B's **{of_b[now.of_b]}**, and so below every B that is "
            f"left: that settles the {counted(DAYS - now.of_b, 'framed pair')} as A < B. {so_far}"
        )
    else:
        sentence = (
            f"B's **{of_b[before.of_b]}** is below A's **{of_a[now.of_a]}**, and so below every A that is "
            f"left: that settles the {counted(DAYS - now.of_a, 'framed pair')} as A > B. {so_far}"
        )
    large = _comparisons_for_100(seed)
    return Scene(
        _picture(a, b, (of_a, of_b), before, now, tally),
        sentence,
        nearest(large, _OPTIONS),
        f"Each comparison settles the rest of a row or a column. This grid has {2 * DAYS} of those, and one "
        f"of 100 days has 200: a trial with 100 days took {large} comparisons. The sorting is paid only "
        "once, however many rivals a route meets.",
        story.drive_code(DAYS, seed)
        + 'print(probdom.prob_greater(back_road, highway, operator="empirical"))',
        (estimate,),
    )


def _picture(
    a: Floats, b: Floats, texts: tuple[list[str], list[str]], before: Merge, now: Merge, tally: str
) -> go.Figure:
    cells = np.indices((DAYS, DAYS)).reshape(2, -1).T
    i, j = cells.T
    settled, earlier = ((i < step.of_a) | (j < step.of_b) for step in (now, before))
    wins, newest = a[i] > b[j], cells[settled & ~earlier]
    traces = [
        boxes(cells[where] - 0.45, 0.9, name, color, opacity)
        for where, name, color, opacity in (
            (settled & wins, "A &gt; B", SIDE_COLORS[1], 0.4),
            (settled & ~wins, "A &lt; B", SIDE_COLORS[0], 0.2),
            (~settled, "Not known yet", NEUTRAL, 0.1),
        )
    ]
    signs = np.where(settled, np.where(wins, "A&gt;B", "A&lt;B"), "?")
    traces += [label(i, j, signs.tolist(), "middle center"), label((DAYS - 1) / 2, DAYS - 0.35, tally)]
    if len(newest):
        (left, low), (right, high) = newest.min(axis=0) - 0.5, newest.max(axis=0) + 0.5
        frame = [left, right, right, left, left], [low, low, high, high, low]
        traces.append(line(*frame, "Settled by this comparison", ACCENT, width=3))

    def ticks(side: int, end: float) -> dict[str, object]:
        places = {"tickvals": list(range(DAYS)), "ticktext": texts[side], "range": [-0.6, end]}
        return axis(f"{story.NAMES[side]} (minutes)", showgrid=False, **places)

    return picture(traces, (ticks(0, DAYS - 0.4), ticks(1, DAYS + 0.2)))


TOPIC = Topic(
    "counting",
    "From samples, by one merge",
    "From samples, Pr(A > B) is the share of all pairs with A > B, and one merge counts them.",
    f"Usually we have only samples: here {DAYS} days of each route, sorted. Each box pairs a day of A with a "
    "day of B, in the color of the faster. The share of boxes with A > B estimates Pr(A > B).",
    "With 100 days of each there are 10,000 pairs. How many comparisons settle them all?",
    tuple(_OPTIONS),
    (
        Slider(
            "taken",
            "Steps of the merge",
            "Each takes the smallest value that is left.",
            5,
            evenly(0, 2 * DAYS),
        ),
    ),
    build,
    r"\Pr(A > B) \approx \frac{1}{N^2}\sum_{j=1}^{N} \#\{\,i : a_i > b_j\,\}",
    random=True,
)
