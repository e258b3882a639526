"""From samples, Pr(A > B) is a share of pairs. Merging the two sorted lists counts those pairs."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, boxes, key, one_panel, shade, side_by_side, xy
from probdom.app.learn.topic import Scene, Topic, nearest
from probdom.app.shared.glossary import operator_term, term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider, evenly
from probdom.arrays import Floats
from probdom.plot.style import NEUTRAL, SIDE_COLORS, Trace, axis, label, line
from probdom.probability import prob_greater
from probdom.text import counted

DAYS, MANY_DAYS = 6, 100
TAKEN = Slider(
    "taken", "Steps of the merge", "Each step takes the smallest time left.", 5, evenly(0, 2 * DAYS)
)
_OPTIONS = {"About 200": 200, "About 1,000": 1000, "About 5,000": 5000}


class Merge(NamedTuple):
    """How many values of each list are taken, the pairs known to have A > B, and the comparisons made."""

    of_a: int
    of_b: int
    wins: int
    comparisons: int


def merge_steps(a: Floats, b: Floats) -> Iterator[Merge]:
    """Take the smallest value left, again and again. A value taken from B is below all that is left of A."""
    i = j = count = comparisons = 0
    yield Merge(0, 0, 0, 0)
    while i < len(a) or j < len(b):
        comparisons += i < len(a) and j < len(b)
        if j == len(b) or (i < len(a) and a[i] < b[j]):
            i += 1
        else:
            j, count = j + 1, count + len(a) - i
        yield Merge(i, j, count, comparisons)


@lru_cache(maxsize=64)
def _long_merge(seed: int) -> list[Merge]:
    return list(merge_steps(*map(np.sort, story.drive(MANY_DAYS, seed))))


def build(revealed: bool, taken: int, seed: int) -> Scene:
    """The grid of all pairs, after ``taken`` values. The reveal adds the merge of many days."""
    a, b = map(np.sort, story.drive(DAYS, seed))
    steps = list(merge_steps(a, b))
    before, now, estimate = steps[max(taken - 1, 0)], steps[taken], prob_greater(a, b)
    digits = next((d for d in range(1, 9) if len(np.unique(np.round([a, b], d))) == 2 * DAYS), 9)
    of_a, of_b = ([f"{value:.{digits}f}" for value in side] for side in (a, b))
    tally = f"{now.wins} pairs with A &gt; B, {counted(now.comparisons, 'comparison')}"
    so_far = f"So far, ***{now.wins}*** pairs have A > B."
    if taken == 0:
        sentence = "Each step compares the two smallest times that are left. " + so_far
    elif before.comparisons == now.comparisons:
        tally = f"{now.wins} of {DAYS**2} pairs, or {estimate:.2f}: {now.comparisons} comparisons"
        sentence = (
            f"Only **{now.comparisons}** comparisons settled all {DAYS**2} pairs. **{now.wins}** pairs have "
            f"A > B, so Pr(A > B) ≈ ***{estimate:.2f}***."
        )
    elif now.of_a > before.of_a:
        settled = counted(DAYS - now.of_b, "framed pair")
        sentence = (
            f"A's **{of_a[before.of_a]}** is below every B that is left. This settles {settled}. {so_far}"
        )
    else:
        settled = counted(DAYS - now.of_a, "framed pair")
        sentence = (
            f"B's **{of_b[before.of_b]}** is below every A that is left. This settles {settled}. {so_far}"
        )

    def move(x: float, y: float) -> dict[str, float]:
        # Each step moves the corner of the unsettled pairs one box to the right or one box up.
        return {TAKEN.key: TAKEN.nearest(x + y + 1)}

    corner = now.of_a - 0.5, now.of_b - 0.5
    handles = [Handle("Move the merge", *corner, move, ACCENT, "xy", TAKEN.shown(taken), step=(1, 1))]
    grid, axes = _grid(a, b, steps[: taken + 1]), (_ticks(0, of_a, DAYS - 0.3), _ticks(1, of_b, DAYS + 0.3))
    notes, comparisons = key("top left", tally), _long_merge(seed)[-1].comparisons
    if revealed:
        days = [
            axis(f"Sorted days of {side}", range=[0, end], showgrid=False)
            for side, end in (("A", 100), ("B", 113))
        ]
        notes += key("top left", (f"{MANY_DAYS} days: {comparisons} comparisons", ACCENT), panel=2)
        chart = side_by_side((grid, _long_path(seed)), (axes, (days[0], days[1])), notes, handles, split=0.58)
    else:
        chart = one_panel(grid, axes, notes, handles)
    return Scene(
        chart,
        sentence,
        nearest(comparisons, _OPTIONS),
        f"The blue path needs only **{comparisons}** comparisons. Each comparison settles the rest of a row "
        f"or a column, and there are {2 * MANY_DAYS} rows and columns.",
        story.drive_code(DAYS, seed)
        + 'print(probdom.prob_greater(back_road, highway, operator="empirical"))',
        (estimate,),
        details="Sorting takes time too. But each route is sorted only once, however many rivals it meets.",
    )


def _ticks(side: int, texts: list[str], end: float) -> dict[str, Any]:
    places = {"tickvals": list(range(DAYS)), "ticktext": texts, "range": [-0.7, end]}
    return axis(f"{story.NAMES[side]} (minutes)", showgrid=False, **places)


def _grid(a: Floats, b: Floats, steps: Sequence[Merge]) -> list[Trace]:
    cells = np.indices((DAYS, DAYS)).reshape(2, -1).T
    i, j = cells.T
    settled, earlier = ((i < step.of_a) | (j < step.of_b) for step in (steps[-1], steps[-2:][0]))
    wins, newest = a[i] > b[j], cells[settled & ~earlier]
    traces = [
        boxes(cells[where] - 0.45, 0.9, name, color, opacity)
        for where, name, color, opacity in (
            (settled & wins, "A &gt; B", SIDE_COLORS[1], 0.4),
            (settled & ~wins, "A &lt; B", SIDE_COLORS[0], 0.3),
            (~settled, "Not known yet", NEUTRAL, 0.1),
        )
    ]
    signs = np.where(settled, np.where(wins, "A&gt;B", "A&lt;B"), "?")
    path = xy([(step.of_a - 0.5, step.of_b - 0.5) for step in steps])
    traces += [label(i, j, signs.tolist(), "middle center"), line(*path, "The merge", ACCENT, width=3)]
    if len(newest):
        (left, low), (right, high) = newest.min(axis=0) - 0.5, newest.max(axis=0) + 0.5
        frame = [left, right, right, left, left], [low, low, high, high, low]
        traces.append(line(*frame, "Settled by this comparison", ACCENT, "dot", 2))
    return traces


def _long_path(seed: int) -> list[Trace]:
    x, y = xy([(step.of_a, step.of_b) for step in _long_merge(seed)])
    return [
        shade([*x, MANY_DAYS], [*y, 0], "A &gt; B, of many days", SIDE_COLORS[1], 0.4),
        shade([*x, 0], [*y, MANY_DAYS], "A &lt; B, of many days", SIDE_COLORS[0], 0.3),
        line(x, y, "The merge of many days", ACCENT, width=3),
        label([75, 15], [35, 90], ["A&gt;B", "A&lt;B"], "middle center"),
    ]


TOPIC = Topic(
    key="counting",
    title="Counting pairs of samples",
    idea="From samples, Pr(A > B) is the share of pairs with A > B. One merge counts them.",
    story=f"Usually we have only {term('sample', 'samples')}: here {DAYS} sorted days of each route. "
    "Each box pairs a day of A with a day of B.",
    background="Each box has the color of the faster route. The share of boxes with A > B estimates Pr(A > "
    f"B). This estimate is called {operator_term('empirical')}. Statisticians know the count as the "
    f"{term('Mann–Whitney U')}, and machine learning knows the share as the {term('AUC')}.",
    formula=r"\Pr(A > B) \approx \frac{1}{N^2}\sum_{j=1}^{N} \#\{\,i : a_i > b_j\,\}",
    question=f"{MANY_DAYS} days of each route make {MANY_DAYS**2:,} pairs. How many comparisons settle them "
    "all?",
    options=tuple(_OPTIONS),
    build=build,
    sliders=(TAKEN,),
    random=True,
)
