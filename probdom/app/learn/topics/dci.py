"""DCI measures how much of the true front has a solution nearby."""

import numpy as np
from scipy.spatial.distance import cdist

from probdom.app.learn.drawing import ACCENT, WARNING, boxes, key, one_panel, xy
from probdom.app.learn.topic import Scene, Topic, nearest
from probdom.app.learn.true_front import AXIS_TITLES, true_front
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider, evenly
from probdom.indicators.dci import Grid
from probdom.plot.style import INK, NEUTRAL, axis, dots, label, line

SPREAD = Slider(
    "spread", "Spread (%)", "How much of the front the solutions span.", 30.0, evenly(0.0, 100.0, 0.5)
)
DIVISIONS, SOLUTIONS, _END = 7, 7, 1.05
CELL = _END / DIVISIONS
BEST = true_front(np.linspace(0, 1, 201))
#: The free edge that sets a cell apart from its neighbors.
_MARGIN = 0.002
_BOUNDS = np.zeros(2), np.full(2, _END)
_SCORES = {"1": 1.0, "⅔": 2 / 3, "⅓": 1 / 3, "0": 0.0}
_OPTIONS = {"It stays": 1.0, "It rises a little": 1.2, "It doubles": 2.0}
#: The lower left corner of each cell that the true front crosses.
_CORNERS = np.unique(np.floor(BEST / CELL), axis=0) * CELL
_WHOLE_GRID = Grid(BEST, DIVISIONS, _BOUNDS)
#: A grid whose reference is a single cell gives that cell's score.
_CELL_GRIDS = [Grid(corner[None] + CELL / 2, DIVISIONS, _BOUNDS) for corner in _CORNERS]
#: A cell's score is written at its lower left or its upper right, whichever is farther from the front.
_CANDIDATES = _CORNERS[:, None] + CELL * np.array([[0.15, 0.27], [0.85, 0.73]])
_SCORE_PLACES = np.array([places[cdist(places, BEST).min(axis=1).argmax()] for places in _CANDIDATES])


def build(revealed: bool, spread: float) -> Scene:
    """Solutions on the true front, over ``spread`` percent of it. The reveal adds a copy of each."""
    found = true_front(0.5 + spread / 200 * np.linspace(-1, 1, SOLUTIONS))
    dci, doubled = _WHOLE_GRID.score(found), _WHOLE_GRID.score(found.repeat(2, axis=0))
    marks = np.array([nearest(cell.score(found), _SCORES) for cell in _CELL_GRIDS])
    held, missed = int((marks == "1").sum()), int((marks == "0").sum())
    traces = [
        boxes(
            _CORNERS[marks == mark] + _MARGIN,
            CELL - 2 * _MARGIN,
            f"Score {mark}",
            ACCENT if score else WARNING,
            0.12 + 0.33 * score,
        )
        for mark, score in _SCORES.items()
    ]
    traces += [
        line(*xy(BEST[::4]), "True front", NEUTRAL, width=1.5),
        dots(*xy(found), "Found", INK, "square", 10),
        label(*xy(_SCORE_PLACES), marks.tolist(), "middle center"),
    ]
    lines: list[str | tuple[str, str]] = [
        f"<b>■ {SOLUTIONS} solutions: DCI = {dci:.2f}</b>",
        f"Cells with a solution: {held}",
        f"Next to a solution: {len(marks) - held - missed}",
        f"Far from all: {missed}",
    ]
    if revealed:
        traces.append(dots(*xy(found), "Copies", WARNING, "circle-open", 26))
        lines.append((f"<b>○ With copies: DCI = {doubled:.2f}</b>", WARNING))

    def move(x: float, _: float) -> dict[str, float]:
        return {SPREAD.key: SPREAD.nearest(200 * (max(x, 0) ** 0.5 - 0.5))}

    handle = Handle("Spread the solutions", found[-1, 0], found[-1, 1], move, ACCENT, spoken=f"{spread:g}%")
    grid = {"range": [-0.04, _END], "tick0": 0, "dtick": CELL}
    axes = axis(AXIS_TITLES[0], **grid), axis(AXIS_TITLES[1], **grid)
    return Scene(
        one_panel(traces, axes, key("top right", *lines), [handle]),
        f"The true front crosses {len(marks)} cells, and **{held}** of them hold a solution. "
        f"The average score is DCI = ***{dci:.2f}***.",
        nearest(doubled / dci, _OPTIONS),
        f"DCI is still **{doubled:.2f}**. A cell counts once, however many solutions it holds. Only a wider "
        "or more even spread raises DCI.",
        f"""import numpy as np
import probdom

def front(along):
    return np.column_stack([along**2, (1 - along) ** 2])

best = front(np.linspace(0, 1, {len(BEST)}))
found = front(0.5 + {spread:g} / 200 * np.linspace(-1, 1, {SOLUTIONS}))
print(probdom.dci(found, best, divisions={DIVISIONS}, bounds=(0, {_END})))""",
        (dci,),
    )


TOPIC = Topic(
    key="dci",
    title="Judging a front: DCI",
    idea="DCI measures how much of the true front has a solution nearby.",
    story=f"A good front offers a wide choice. For {term('DCI')}, each cell on the {term('true front')} "
    "scores by its nearest solution. **Larger** is better.",
    background="A cell scores 1 if it holds a solution. It scores ⅔ if a solution is in the next cell, ⅓ if "
    "a solution is in a diagonal neighbor, and 0 otherwise. DCI, the diversity comparison indicator, is the "
    "average of these scores. A front that is far from the true front scores 0, however wide it is.",
    formula=r"\text{DCI} = \operatorname*{mean}_{\text{cells}}\; "
    r"\max\Big(0,\; 1 - \frac{D^2}{m + 1}\Big), \quad "
    r"D = \text{cells to the nearest solution},\; m = \text{objectives}",
    question="Add an exact copy of each solution. What happens to DCI?",
    options=tuple(_OPTIONS),
    build=build,
    sliders=(SPREAD,),
)
