"""Judging a front by DCI."""

import numpy as np
from scipy.spatial.distance import cdist

from probdom.app.learn.drawing import ACCENT, WARNING, boxes, label, picture, withheld, xy
from probdom.app.learn.topic import Scene, Slider, Topic, evenly, nearest
from probdom.app.learn.topics import epsilon
from probdom.arrays import Floats
from probdom.indicators.dci import Grid
from probdom.plot.style import NEUTRAL, axis, dots, line

DIVISIONS, SOLUTIONS = 7, 7
_BOUNDS = np.zeros(2), np.full(2, 1.05)
_CELL = 1.05 / DIVISIONS
_SCORES = {"1": 1.0, "⅔": 2 / 3, "⅓": 1 / 3, "0": 0.0}
_OPTIONS = {"It stays": 1.0, "It rises a little": 1.2, "It doubles": 2.0}


def _on_the_front(along: Floats) -> Floats:
    return np.column_stack([along**2, (1 - along) ** 2])


BEST = _on_the_front(np.linspace(0, 1, 201))
CORNERS = np.unique(np.floor(BEST / _CELL), axis=0) * _CELL
_WHOLE = Grid(BEST, DIVISIONS, _BOUNDS)
# For each cell's score, the corner that is farther from the line.
_SPOTS = CORNERS[:, None] + _CELL * np.array([[0.17, 0.27], [0.83, 0.73]])
_CLEAR = np.array([spots[cdist(spots, BEST).min(axis=1).argmax()] for spots in _SPOTS])
# A grid whose reference is one cell gives that cell's score.
_EACH = [Grid(corner[None] + _CELL / 2, DIVISIONS, _BOUNDS) for corner in CORNERS]


def build(spread: int) -> Scene:
    """Solutions on the best possible front, over ``spread`` percent of it."""
    found = _on_the_front(0.5 + spread / 200 * np.linspace(-1, 1, SOLUTIONS))
    dci, doubled = _WHOLE.score(found), _WHOLE.score(found.repeat(2, axis=0))
    marks = np.array([nearest(cell.score(found), _SCORES) for cell in _EACH])
    held, missed = int((marks == "1").sum()), int((marks == "0").sum())
    near, end = len(marks) - held - missed, _BOUNDS[1][0]
    tally = [f"Cells with a solution: {held} ", f"Next to one: {near} ", f"Far from all: {missed} "]
    traces = [
        *(
            boxes(
                CORNERS[marks == mark],
                _CELL,
                f"Score {mark}",
                ACCENT if score else WARNING,
                0.12 + 0.4 * score,
            )
            for mark, score in _SCORES.items()
        ),
        line(*xy(BEST[::4]), "True front", NEUTRAL, width=1.5),
        dots(*xy(found), "Found", ACCENT, "square", 10),
        label(*xy(_CLEAR), marks.tolist(), "middle center"),
        label([end] * 4, [0.975, 0.875, 0.775, 0.675], [f"<b>DCI = {dci:.2f}</b> ", *tally], "middle left"),
        *withheld(label(end, 0.525, f"With copies: {doubled:.2f} ", "middle left")),
    ]
    grid = {"range": [-0.03, end], "tick0": 0, "dtick": _CELL}
    return Scene(
        picture(traces, (axis(epsilon.SCALED[0], **grid), axis(epsilon.SCALED[1], **grid))),
        f"The true front crosses {len(marks)} cells: **{held}** with a solution, **{near}** next to one "
        f"and **{missed}** far from all. Their average score is DCI = **{dci:.2f}**.",
        nearest(doubled / dci, _OPTIONS),
        f"It is still **{doubled:.2f}**: a cell counts once, however many solutions it holds. DCI rewards "
        "an even spread, from 0 to 1, and *larger* is better. A front that is nowhere near the true one "
        "scores 0.",
        f"""import numpy as np
import probdom

def front(along):
    return np.column_stack([along**2, (1 - along) ** 2])

best = front(np.linspace(0, 1, {len(BEST)}))
found = front(0.5 + {spread} / 200 * np.linspace(-1, 1, {SOLUTIONS}))
print(probdom.dci(found, best, divisions={DIVISIONS}, bounds=(0, {end})))""",
        (dci,),
    )


TOPIC = Topic(
    "dci",
    "Judging a front: DCI",
    "DCI is how much of the true front has a solution nearby, from 0 to 1; larger is better.",
    "A good front also offers a wide choice. Lay a grid over the true front (the line). Each cell on it "
    "scores 1 if it holds a found solution (■), ⅔ beside one, ⅓ diagonally, and else 0. Their average is "
    "*DCI*, the diversity comparison indicator.",
    f"Add {SOLUTIONS} more solutions, each a copy of one of these. What happens to DCI?",
    tuple(_OPTIONS),
    (
        Slider(
            "spread", "Spread of the solutions (%)", "How much of the front they span.", 30, evenly(0, 100, 2)
        ),
    ),
    build,
    r"\text{DCI} = \operatorname*{mean}_{\text{cells}}\; \max\Big(0,\; 1 - \frac{D^2}{m + 1}\Big), \quad "
    r"D = \text{cells to the nearest solution},\; m = \text{objectives}",
)
