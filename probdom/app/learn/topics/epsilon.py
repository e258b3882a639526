"""ε is the smallest shift with which a front covers the true front."""

import numpy as np

from probdom.app.learn.drawing import ACCENT, WARNING, arrow, dominated_region, key, one_panel, segments, xy
from probdom.app.learn.topic import Scene, Topic, nearest
from probdom.app.learn.true_front import AXIS_TITLES, true_front
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider, evenly
from probdom.indicators.reference import Reference
from probdom.plot.style import INK, NEUTRAL, axis, dots, line

SHIFT = Slider("shift", "Shift", "It is subtracted from both objectives.", 0.1, evenly(0.0, 0.3, 0.002))
FOUND = np.array([[0.07, 1.06], [0.12, 0.72], [0.2, 0.5], [0.52, 0.2], [0.8, 0.1], [1.06, 0.06]])
_ALONG = np.linspace(0, 1, 21)
BEST = true_front(_ALONG)
EPSILON, IGD_PLUS = Reference(BEST).convergence(FOUND)[0], Reference(BEST).igd_plus(FOUND)
#: For each point of the true front, the shift that covers it.
_NEEDED = (FOUND[:, None] - BEST).max(axis=2).min(axis=0)
#: The solution that carries the handle.
_HELD = 3
_OPTIONS = {"The fast end": 0.0, "The middle": 0.5, "The cheap end": 1.0}
_LOW, _HIGH = -0.28, 1.25
#: A shift that reaches a point up to this rounding error covers it.
_ROUNDING = 1e-12


def build(revealed: bool, shift: float) -> Scene:
    """A found front, moved toward the true front by ``shift`` on both objectives."""
    moved, covered, last = FOUND - shift, shift + _ROUNDING >= _NEEDED, int(_NEEDED.argmax())
    count = int(covered.sum())
    traces = [
        dominated_region(moved, (_HIGH, _HIGH)),
        line(*segments(FOUND, moved), "The shift", NEUTRAL, "dot", 1.5),
        dots(*xy(FOUND), "Found", ACCENT, "square-open", 10),
        dots(*xy(moved), "Found, shifted", ACCENT, "square", 13),
        dots(*xy(BEST[covered]), "True front, covered", INK, size=8),
        dots(*xy(BEST[~covered]), "True front, not covered", WARNING, "x", 11),
    ]
    notes = key(
        "top right",
        (f"□ Found   ■ Shifted by {shift:g}", ACCENT),
        f"● True front: {count} covered",
        (f"✖ {len(BEST) - count} not covered", WARNING),
        *[f"<b>ε = {EPSILON:.2f}</b>, IGD+ = {IGD_PLUS:.2f}"] * revealed,
    )
    if revealed:
        traces.append(dots(*xy(BEST[last]), "Covered last", WARNING, "circle-open", 24))
        notes.append(arrow((0.6, 0.5), BEST[last], WARNING, "Covered last", standoff=14, xanchor="left"))

    def move(x: float, y: float) -> dict[str, float]:
        return {SHIFT.key: SHIFT.nearest(float(np.mean(FOUND[_HELD] - (x, y))))}

    x, y = moved[_HELD]
    handle = Handle("Shift the front", x, y, move, ACCENT, "xy", SHIFT.shown(shift), step=(0.02, 0.02))
    axes = axis(AXIS_TITLES[0], range=[_LOW, _HIGH]), axis(AXIS_TITLES[1], range=[_LOW, _HIGH])
    states = (
        "Drag it further.",
        "No smaller shift covers all, so this is ε.",
        "This shift is larger than ε.",
    )
    return Scene(
        one_panel(traces, axes, notes, [handle]),
        f"Shifted by **{shift:g}**, the found front covers ***{count}*** of {len(BEST)} true points. "
        + states[int(covered.all()) + (shift > EPSILON + _ROUNDING)],
        nearest(_ALONG[last], _OPTIONS),
        f"The found front has its widest hole there, and needs a shift of **{EPSILON:.2f}**. "
        f"This worst gap is ε. The average gap is {term('IGD+')}, here **{IGD_PLUS:.2f}**.",
        f"""import numpy as np
import probdom

along = np.linspace(0, 1, {len(BEST)})
best = np.column_stack([along**2, (1 - along) ** 2])
found = {FOUND.tolist()}
print(probdom.epsilon(found, best))""",
        (EPSILON,),
    )


TOPIC = Topic(
    key="epsilon",
    title="Judging a front: ε",
    idea="ε is the smallest shift with which a front covers the true front.",
    story=f"How good is a front that someone found? {term('ε')} is the smallest shift with which it "
    f"{term('covers')} the whole {term('true front')}.",
    background="Both objectives are scaled, so that the true front reaches from 0 to 1. The shifted front "
    "covers all points in the shaded region. A smaller ε (epsilon) is better, and 0 is perfect. The same "
    f"holds for IGD+. If the true front is not known, the {term('Hypervolume', 'hypervolume')} can judge a "
    "front.",
    formula=r"\varepsilon = \max_{r \,\in\, \text{true}}\; \min_{f \,\in\, \text{found}}\; "
    r"\max_k\, (f_k - r_k)",
    question="Which part of the true front is covered last?",
    options=tuple(_OPTIONS),
    build=build,
    sliders=(SHIFT,),
    reveal_at={"shift": SHIFT.nearest(EPSILON)},
)
