"""Dominance can run in a circle."""

import numpy as np
import plotly.graph_objects as go

from probdom.app.learn.drawing import ACCENT, label, picture, withheld, xy
from probdom.app.learn.topic import Scene, Slider, Topic, evenly
from probdom.arrays import Bools, Floats, Ints
from probdom.dominance import cycles_of, dominance_matrix, ranks_of
from probdom.plot.style import NEUTRAL, axis, dots, line, translucent
from probdom.probability import prob_matrix
from probdom.text import listing

DICE = {"P": [2, 2, 4, 4, 9, 9], "Q": [1, 1, 6, 6, 8, 8], "R": [3, 3, 5, 5, 7, 7], "S": [1, 1, 2, 2, 4, 4]}
_PLACES = np.array([[0, 1.0], [1.0, -0.8], [-1.0, -0.8], [0, -0.15]])


def build(gamma: float) -> Scene:
    """Four dice; the higher roll wins."""
    faces = np.array(list(DICE.values()))
    wins = prob_matrix(faces)
    dominates = dominance_matrix(faces[:, None], operator="empirical", threshold=gamma, maximize=True)
    ranks, names = ranks_of(dominates), np.array(list(DICE))
    if cycles_of(dominates):
        state = "that is enough, and the arrows form a **cycle**"
        reason = (
            "Each of the three is dominated, but by no die outside their cycle. "
            "So that the front is never empty, a cycle counts as one."
        )
    else:
        state = "that is **a draw** (dotted), and the cycle is gone"
        reason = "None of the three dominates another. A higher γ turns narrow wins into draws."
    return Scene(
        _picture(wins, dominates, ranks),
        f"P beats Q with probability **{wins[0, 1]:.3f}**, Q beats R with **{wins[1, 2]:.3f}**, and R beats "
        f"P with **{wins[2, 0]:.3f}**. At γ = {gamma:g} {state}.",
        listing(names[ranks == 0].tolist()),
        f"{reason} They have rank **{ranks[0]}**, the front. S loses to each, and has rank **{ranks[3]}**.",
        f"""import probdom

dice = {list(DICE.values())}
samples = [[faces] for faces in dice]  # one objective
print(*probdom.nondominated_ranks(samples, operator="empirical", threshold={gamma:g}, maximize=True))""",
        tuple(ranks.tolist()),
    )


def _picture(wins: Floats, dominates: Bools, ranks: Ints) -> go.Figure:
    traces, middles, pairs = [], [], np.argwhere(wins > 0.5)
    for i, j in pairs:
        way = _PLACES[j] - _PLACES[i]
        length = np.hypot(*way)
        ends = _PLACES[i] + np.outer([0.25, length - 0.25], way / length)
        kind = ("Dominates", ACCENT, "solid") if dominates[i, j] else ("A draw", NEUTRAL, "dot")
        head = {"symbol": "arrow", "angleref": "previous", "size": [0, 16 * dominates[i, j]], "opacity": 1}
        traces.append(line(*xy(ends), *kind, hoverinfo="skip") | {"mode": "lines+markers", "marker": head})
        middles.append(ends.mean(axis=0) + 0.15 * np.array([-way[1], way[0]]) / length)
    names = [f"<b>{name}</b><br>{', '.join(map(str, faces[::2]))}" for name, faces in DICE.items()]
    traces += [
        label(*xy(middles), [f"{wins[i, j]:.3f}" for i, j in pairs], "middle center"),
        dots(*xy(_PLACES), "Dice", translucent(NEUTRAL, 0.25), "square", 48, hoverinfo="skip"),
        label(*xy(_PLACES), names, "middle center"),
        *withheld(
            label(
                *xy(_PLACES + np.outer([1, -1, -1, -1], [0, 0.3])),
                [f"rank {rank}" for rank in ranks],
                "middle center",
                ACCENT,
            )
        ),
    ]
    hidden = axis("", visible=False, fixedrange=True)
    return picture(traces, (hidden | {"range": [-1.3, 1.3]}, hidden | {"range": [-1.25, 1.4]}))


TOPIC = Topic(
    "cycle",
    "A cycle",
    '"Usually better" can run in a circle; the members of a cycle share a rank.',
    'Can "usually better" run in a circle? Take four dice with three numbers each; here the higher roll '
    "wins, and a tie counts one half. An arrow points from a die to one that it dominates.",
    "Which dice get the best rank?",
    ("P", "R", "P, Q and R", "None"),
    (Slider("gamma", "Threshold γ", "How sure we want to be.", 0.5, evenly(0.5, 0.7, 0.01)),),
    build,
    r"\Pr(P > Q) = \Pr(Q > R) = \Pr(R > P) = \tfrac59",
)
