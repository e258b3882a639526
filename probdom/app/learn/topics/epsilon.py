"""Judging a front by ε."""

import numpy as np

from probdom.app.learn.drawing import ACCENT, WARNING, label, picture, ties, withheld, xy
from probdom.app.learn.topic import Scene, Slider, Topic, evenly, nearest
from probdom.app.learn.topics.front import dominated_region
from probdom.indicators.reference import Reference
from probdom.plot.style import NEUTRAL, axis, dots, line

SCALED = "Time, scaled (smaller is better)", "Cost, scaled"
FOUND = np.array([[0.07, 1.06], [0.12, 0.72], [0.2, 0.5], [0.52, 0.2], [0.8, 0.1], [1.06, 0.06]])
_ALONG = np.linspace(0, 1, 21)
BEST = np.column_stack([_ALONG**2, (1 - _ALONG) ** 2])
_OPTIONS = {"The fast end": 0.0, "The middle": 0.5, "The cheap end": 1.0}
_LOW, _HIGH = -0.28, 1.25
# A shift that reaches a point up to rounding covers it.
_ROUNDING = 1e-12


def build(shift: float) -> Scene:
    """A found front, moved ``shift`` toward the best possible one on both objectives."""
    reference, moved = Reference(BEST), FOUND - shift
    epsilon, igd_plus = reference.convergence(FOUND)[0], reference.igd_plus(FOUND)
    needed = (FOUND[:, None] - BEST).max(axis=2).min(axis=0)
    covered, last = needed <= shift + _ROUNDING, int(needed.argmax())
    count = int(covered.sum())
    traces = [
        dominated_region(moved, (_HIGH, _HIGH)),
        line(*ties(FOUND, moved), "The shift", NEUTRAL, "dot", 1.5),
        dots(*xy(FOUND), "Found", ACCENT, "square-open", 9),
        dots(*xy(moved), "Found, shifted", ACCENT, "square", 11),
        dots(*xy(BEST[covered]), "True front, covered", NEUTRAL, size=7),
        dots(*xy(BEST[~covered]), "True front, not covered", WARNING, "x", 9),
        label(_HIGH, 1.17, f"□ Found  ■ shifted by {shift:.2f} ", "middle left", ACCENT),
        label(_HIGH, 1.04, f"● True front: {count} covered ", "middle left", NEUTRAL),
        label(_HIGH, 0.91, f"✖ {len(BEST) - count} not covered ", "middle left", WARNING),
        *withheld(
            dots(*xy(BEST[[last]]), "Covered last", WARNING, "circle-open", 20),
            label(
                [_HIGH] * 2,
                [0.66, 0.52],
                [f"Shift needed: <b>ε = {epsilon:.2f}</b> ", f"IGD+ = {igd_plus:.2f} "],
                "middle left",
            ),
        ),
    ]
    states = (
        "Slide on until it covers them all.",
        "No smaller shift does, so this is ε.",
        "That is more than ε.",
    )
    state = states[int(covered.all()) + (shift > epsilon + _ROUNDING)]
    return Scene(
        picture(traces, (axis(SCALED[0], range=[_LOW, _HIGH]), axis(SCALED[1], range=[_LOW, _HIGH]))),
        f"Shifted by **{shift:.2f}** on both objectives, the found front covers **{count}** of the "
        f"{len(BEST)} points of the true front. {state}",
        nearest(_ALONG[last], _OPTIONS),
        f"The ringed point is last, in the widest hole of the found front. It takes ε = **{epsilon:.2f}**: "
        f"ε is the *worst* shortfall. *IGD+* is the *average* distance by which the points are missed, here "
        f"**{igd_plus:.2f}**. For both, smaller is better and 0 is perfect.",
        f"""import numpy as np
import probdom

along = np.linspace(0, 1, {len(BEST)})
best = np.column_stack([along**2, (1 - along) ** 2])
found = {FOUND.tolist()}
print(probdom.epsilon(found, best))""",
        (epsilon,),
    )


TOPIC = Topic(
    "epsilon",
    "Judging a front: ε",
    "ε is the least shift that lets a front cover the true front; smaller is better.",
    "How good is a front that someone found? Compare it with the *true front*, the best possible one, "
    "scaled to span 0 to 1. Shift the found one until it *covers* each true point: is at least as good on "
    "both objectives. The least such shift is *ε* (epsilon).",
    "Which part of the true front is covered last?",
    tuple(_OPTIONS),
    (
        Slider(
            "shift", "Shift", "Taken off both objectives of every found point.", 0.1, evenly(0.0, 0.3, 0.01)
        ),
    ),
    build,
    r"\varepsilon = \max_{r \,\in\, \text{best}}\; \min_{f \,\in\, \text{found}}\; \max_k\, (f_k - r_k)",
)
