"""Dominance can run in a cycle, and the members of a cycle share a rank."""

from dataclasses import replace

import numpy as np

from probdom.app.learn.drawing import ACCENT, SECOND, Annotation, arrow, boxes, side_by_side, xy
from probdom.app.learn.topic import Scene, Topic
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import THRESHOLD, evenly
from probdom.arrays import Bools
from probdom.dominance import cycles_of, dominance_matrix, ranks_of
from probdom.plot.style import INK, NEUTRAL, Trace, axis, dots, label, line, translucent
from probdom.probability import prob_matrix
from probdom.text import listing

DICE = {"P": [2, 2, 4, 4, 9, 9], "Q": [1, 1, 6, 6, 8, 8], "R": [3, 3, 5, 5, 7, 7], "S": [1, 1, 2, 2, 4, 4]}
GAMMA = replace(THRESHOLD, default=0.5, stops=evenly(0.5, 0.7, 0.002))
_NAMES, _FACES = np.array(list(DICE)), np.array(list(DICE.values()))
_WINS = prob_matrix(_FACES)
#: Each pair of dice as (usual winner, usual loser), with the closest pairs first.
_PAIRS = sorted(((i, j) for i, j in np.argwhere(_WINS > 0.5).tolist()), key=lambda pair: _WINS[pair])
_PLACES = np.array([[0, 1.0], [1.0, -0.9], [-1.0, -0.9], [0, -0.2]])
#: An arrow stops this far from the center of a die, so that it stays outside the die's square.
_CLEARANCE = 0.38


def build(revealed: bool, gamma: float) -> Scene:
    """Four dice with an arrow for each dominance, beside the chance of each win."""
    dominates = dominance_matrix(_FACES[:, None], operator="empirical", threshold=gamma, maximize=True)
    ranks, has_cycle = ranks_of(dominates), bool(cycles_of(dominates))
    draws, arrows = _links(dominates)
    colors = [translucent(ACCENT if revealed and rank == 0 else NEUTRAL, 0.3) for rank in ranks]
    names = [f"<b>{name}</b><br>{', '.join(map(str, faces[::2]))}" for name, faces in DICE.items()]
    dice = dots(*xy(_PLACES), "Dice", NEUTRAL, "square", 54, hoverinfo="skip")
    dice["marker"]["color"] = colors
    graph = [*draws, dice, label(*xy(_PLACES), names, "middle center")]
    if revealed:
        beside = _PLACES + np.outer([1, -1, -1, -1], [0, 0.55])
        graph.append(label(*xy(beside), [f"<b>Rank {rank}</b>" for rank in ranks], "middle center", ACCENT))
    hidden = axis("", visible=False)
    chart = side_by_side(
        (graph, _bars(dominates, gamma)),
        (
            (hidden | {"range": [-1.3, 1.3]}, hidden | {"range": [-1.65, 1.7]}),
            (
                axis("Probability", range=[0, 1]),
                hidden | {"range": [len(_PAIRS) - 0.4, -1.6]},
            ),
        ),
        arrows,
        [Handle.for_slider(GAMMA, gamma, -0.9, NEUTRAL, axes=SECOND, line=True, step=(0.01, 0))],
        split=0.54,
    )
    state = "the arrows form a **cycle**" if has_cycle else "these are **draws**"
    reason = (
        "Dice in a cycle share a rank. Otherwise none of them would be best."
        if has_cycle
        else "This γ turns their narrow wins into draws, so none of them is dominated."
    )
    return Scene(
        chart,
        f"P beats Q, Q beats R, and R beats P, each with probability ***{_WINS[0, 1]:.3f}***. "
        f"At γ = {gamma:g}, {state}.",
        listing(_NAMES[ranks == 0].tolist()),
        f"{reason} These three have rank **{ranks[0]}**. S loses to each, and has rank **{ranks[3]}**.",
        f"""import probdom

dice = {list(DICE.values())}
samples = [[faces] for faces in dice]  # one objective
print(*probdom.nondominated_ranks(samples, operator="empirical", threshold={gamma:g}, maximize=True))""",
        tuple(ranks.tolist()),
    )


def _links(dominates: Bools) -> tuple[list[Trace], list[Annotation]]:
    """A dotted line for each draw, and an arrow for each dominance."""
    draws, arrows = [], []
    for i, j in _PAIRS:
        way = _PLACES[j] - _PLACES[i]
        margin = _CLEARANCE * way / np.hypot(*way)
        ends = _PLACES[i] + margin, _PLACES[j] - margin
        if dominates[i, j]:
            arrows.append(arrow(*ends, ACCENT, arrowwidth=2.5))
        else:
            draws.append(line(*xy(ends), "A draw", NEUTRAL, "dot", hoverinfo="skip"))
    return draws, arrows


def _bars(dominates: Bools, gamma: float) -> list[Trace]:
    traces = []
    for row, pair in enumerate(_PAIRS):
        name, color = ("Dominates", ACCENT) if dominates[pair] else ("Draws", NEUTRAL)
        traces.append(boxes([0, row - 0.38], [_WINS[pair], 0.76], name, color, 0.4))
        winner, loser = _NAMES[list(pair)]
        traces.append(label(0.02, row, f"{winner} beats {loser}: {_WINS[pair]:.3f}", "middle right"))
    return [
        *traces,
        line([gamma, gamma], [-0.9, len(_PAIRS)], "Threshold γ", INK, "dash", 2),
        label(gamma - 0.06, -0.9, f"γ = {gamma:g}", "middle left"),
    ]


TOPIC = Topic(
    key="cycle",
    title="A cycle",
    idea="“Usually better” can run in a cycle. The members of a cycle share a rank.",
    story="Each of four dice has three numbers. Here the **higher** roll wins. An arrow points from a die "
    f"to a die that it {term('dominates')}.",
    background="A die dominates another if it wins with a probability above the "
    f"{term('threshold γ')}. A tie counts one half. A dotted line marks a draw.",
    formula=r"\Pr(P > Q) = \Pr(Q > R) = \Pr(R > P) = \tfrac59",
    question=f"Which dice get the best {term('rank')}?",
    options=("P", "R", "P, Q and R", "None"),
    build=build,
    sliders=(GAMMA,),
)
