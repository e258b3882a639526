"""Step 6, second part: dominance can run in a circle."""

import numpy as np
import plotly.graph_objects as go

from probdom.arrays import Bools, Floats, Ints
from probdom.dominance import cycles_of, dominance_matrix, ranks_of
from probdom.figures.style import NEUTRAL, SIDE_COLORS, Trace, dots, figure, line, translucent
from probdom.lesson import story
from probdom.lesson.topic import Scene, Slider, Topic
from probdom.probability import prob_matrix
from probdom.text import listing

DICE = {"P": [2, 2, 4, 4, 9, 9], "Q": [1, 1, 6, 6, 8, 8], "R": [3, 3, 5, 5, 7, 7], "S": [1, 1, 2, 2, 4, 4]}
_PLACES = np.array([[0, 1.0], [1.0, -0.7], [-1.0, -0.7], [0, -0.08]])


def build(gamma: float) -> Scene:
    """Four dice; the higher roll wins."""
    faces = np.array(list(DICE.values()))
    wins = prob_matrix(faces)
    dominates = dominance_matrix(faces[:, None], operator="empirical", threshold=gamma, maximize=True)
    ranks, names = ranks_of(dominates), np.array(list(DICE))
    best = listing(names[ranks == 0].tolist())
    if cycles_of(dominates):
        state = "that is enough, and the arrows form a **cycle**"
        reason = "Each of the three is beaten by another, so none can come first. A cycle shares one rank."
    else:
        state = "that is **a draw**, and the cycle is gone"
        reason = "None of these dominates another. A higher γ turns narrow wins into draws."
    return Scene(
        _picture(wins, dominates, ranks),
        f"P beats Q with probability {wins[0, 1]:.3f}, Q beats R with {wins[1, 2]:.3f}, and R beats P with "
        f"{wins[2, 0]:.3f}. At γ = {gamma:g} {state}.",
        "Which dice get the best rank?",
        ("P", "R", "P, Q and R", "None"),
        best,
        f"{reason} They have rank {ranks[0]}, and S has rank {ranks[3]}.",
        f"""import probdom

dice = {list(DICE.values())}
samples = [[faces] for faces in dice]  # one objective
print(*probdom.nondominated_ranks(samples, operator="empirical", threshold={gamma:g}, maximize=True))""",
        tuple(ranks.tolist()),
    )


def _picture(wins: Floats, dominates: Bools, ranks: Ints) -> go.Figure:
    traces: list[Trace] = []
    labels = []
    for i, j in zip(*np.nonzero(wins > 0.5), strict=True):
        way = _PLACES[j] - _PLACES[i]
        ends = _PLACES[i] + np.outer([0.2, np.hypot(*way) - 0.2], way / np.hypot(*way))
        kind = ("Dominates", SIDE_COLORS[0], "solid") if dominates[i, j] else ("A draw", NEUTRAL, "dot")
        first = all(trace["name"] != kind[0] for trace in traces)
        arrow = line(ends[:, 0], ends[:, 1], *kind, legendgroup=kind[0], showlegend=first, hoverinfo="skip")
        head = {"symbol": "arrow", "angleref": "previous", "size": [0, 16 * dominates[i, j]], "opacity": 1}
        traces.append(arrow | {"mode": "lines+markers", "marker": head})
        x, y = ends.mean(axis=0) + 0.09 * np.array([-way[1], way[0]]) / np.hypot(*way)
        labels.append({"x": x, "y": y, "text": f"{wins[i, j]:.2f}", "showarrow": False})
    texts = [f"<b>{name}</b><br>{' '.join(map(str, faces[::2]))}" for name, faces in DICE.items()]
    nodes = dots(_PLACES[:, 0], _PLACES[:, 1], "Dice", translucent(NEUTRAL, 0.2), "square", 52, text=texts)
    traces.append(
        nodes
        | {
            "mode": "markers+text",
            "showlegend": False,
            "hovertext": [f"Rank {rank}" for rank in ranks],
            "hoverinfo": "text",
            "textfont": {"size": 14},
        }
    )
    hidden = {"visible": False, "fixedrange": True}
    axes = {"xaxis": hidden | {"range": [-1.3, 1.3]}, "yaxis": hidden | {"range": [-0.95, 1.2]}}
    return figure(traces, story.HEIGHT, annotations=labels, **axes)


TOPIC = Topic(
    "cycle",
    "A cycle",
    'Can "usually better" run in a circle? Take four dice with three numbers each. The higher roll wins.',
    (Slider("gamma", "Threshold γ", "How sure we want to be.", 0.5, 0.5, 0.7, 0.01),),
    build,
    r"\Pr(P > Q) = \Pr(Q > R) = \Pr(R > P) = \tfrac59",
)
