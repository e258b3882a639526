"""The Pareto front, and the ranks behind it."""

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import (
    ACCENT,
    WARNING,
    dominated_region,
    key,
    one_panel,
    segments,
    staircase,
    xy,
)
from probdom.app.learn.topic import Scene, Topic
from probdom.app.shared.address import parse_number
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Field, Slider, evenly
from probdom.arrays import Bools, Floats, Ints
from probdom.dominance import dominance_matrix, ranks_of
from probdom.errors import InputError
from probdom.plot.labels import GAP, spread
from probdom.plot.style import COLORS, NEUTRAL, Trace, axis, dots, label, line
from probdom.text import counted, listing

MOST_ROUTES = 40
ROUTES = Slider("routes", "Routes", "Start from two, and add one at a time.", 12, evenly(2, MOST_ROUTES))
#: The color and the marker of each rank that gets a line. Later ranks are gray.
_RANKS = ((ACCENT, "circle"), (COLORS[4], "square"), (COLORS[8], "diamond"), (COLORS[5], "triangle-up"))
_OPTIONS = ("Yes", "No")
_BOTTOM, _CORNER = 2.2, (45.0, 8.4)
_SLOWEST_AND_CHEAPEST = (43.5, 2.6)
#: A dragged route stays within these limits, so that the star remains the slowest and the cheapest.
_TIMES, _COSTS = (19.0, 42.0), (2.8, 7.8)

#: For each route that was dragged: its number from 1, its time and its cost.
Moves = tuple[tuple[int, float, float], ...]


def _parse_moves(text: str) -> Moves:
    numbers = text.split(",") if text else []
    if len(numbers) % 3:
        raise InputError("moved takes three numbers for each route: its number, its time and its cost")
    return tuple(
        (
            parse_number(numbers[i], "a moved route", 1, MOST_ROUTES),
            parse_number(numbers[i + 1], "a moved route's time", *_TIMES),
            parse_number(numbers[i + 2], "a moved route's cost", *_COSTS),
        )
        for i in range(0, len(numbers), 3)
    )


MOVED = Field("moved", (), _parse_moves)


def build(revealed: bool, routes: int, moved: Moves, seed: int) -> Scene:
    """The first ``routes`` of a random list, by rank. The newest route can be dragged."""
    pace, waste = np.random.default_rng(seed).random((routes, 2)).T
    points = np.column_stack([20 + 20 * pace, 3 + 2.5 * (1 - pace) ** 2 + 2.2 * waste])
    places = {route: place for route, *place in moved if route <= routes}
    for route, place in places.items():
        points[route - 1] = place
    # The star comes last. It is slower than every route, so it changes no other rank.
    dominates = dominance_matrix(np.vstack([points, _SLOWEST_AND_CHEAPEST])[..., None])
    joins, dominates = not dominates[:, -1].any(), dominates[:-1, :-1]
    ranks = ranks_of(dominates)
    size, newest = int((ranks == 0).sum()), points[-1]
    traces = _ranks(points, ranks, dominates, _SLOWEST_AND_CHEAPEST if revealed and joins else None)
    if ranks[-1] > 0:
        rival = points[np.flatnonzero(dominates[:, -1] & (ranks == 0))[0]]
        traces.append(line(*segments(newest, rival), "Dominated by", WARNING, "dot", 2))
        news = "The dotted line leads to a route that dominates it."
    else:
        pushed = int(((ranks[:-1] > 0) & (ranks_of(dominates[:-1, :-1]) == 0)).sum())
        news = f"It pushes {counted(pushed, 'route')} off the front." if pushed else "It is on the front."
    if revealed:
        traces.append(dots(*xy(_SLOWEST_AND_CHEAPEST), "Slowest and cheapest", ACCENT, "star", 20))
        traces.append(
            label(42.5, _SLOWEST_AND_CHEAPEST[1], "A new route joins the front", "bottom left", ACCENT)
        )

    def move(time: float, cost: float) -> dict[str, Moves]:
        place = routes, round(float(np.clip(time, *_TIMES)), 2), round(float(np.clip(cost, *_COSTS)), 3)
        return {MOVED.key: (*(other for other in moved if other[0] != routes), place)}

    spoken = f"{newest[0]:.1f} minutes, {newest[1]:.2f} euros"
    chart = one_panel(
        traces,
        (axis(story.MINUTES, range=[18, 51]), axis(story.FUEL, range=[_BOTTOM, _CORNER[1] + 0.7])),
        key("top left", ("Shaded: dominated by the front", ACCENT)),
        [
            Handle(
                "Move the newest route", newest[0], newest[1], move, WARNING, "xy", spoken, f"Route {routes}"
            )
        ],
    )
    changes = "".join(f"points[{route - 1}] = {place}\n" for route, place in places.items())
    return Scene(
        chart,
        f"The front holds ***{size}*** of {routes} routes. Route {routes} has {term('rank')} "
        f"**{ranks[-1]}**. {news}",
        _OPTIONS[not joins],
        "No route is cheaper than the star, so no route dominates it. The front lists all sensible "
        "trade-offs, and you choose among them.",
        f"""import numpy as np
import probdom

pace, waste = np.random.default_rng({seed}).random(({routes}, 2)).T
points = np.column_stack([20 + 20 * pace, 3 + 2.5 * (1 - pace) ** 2 + 2.2 * waste])
{changes}samples = points[..., None]  # one sample of each time and cost
print((probdom.nondominated_ranks(samples) == 0).sum())""",
        (size,),
    )


def _ranks(points: Floats, ranks: Ints, dominates: Bools, star: tuple[float, float] | None) -> list[Trace]:
    """The routes of each rank on their staircase, which has the rank's name at its right end."""
    hover = np.array(
        [
            f"Route {i + 1}, rank {ranks[i]}. Dominated by "
            f"{listing([str(j + 1) for j in np.flatnonzero(above)]) or 'none'}."
            for i, above in enumerate(dominates.T)
        ]
    )
    fronts = [points[ranks == rank] for rank in range(min(ranks.max() + 1, len(_RANKS)))]
    if star:
        fronts[0] = np.vstack([fronts[0], star])
    ends, room = np.array([front[:, 1].min() for front in fronts]), _CORNER[1] - _BOTTOM
    levels, later = _BOTTOM + spread(ends - _BOTTOM, room, GAP * room), ranks >= len(_RANKS)
    traces = [
        dominated_region(fronts[0], _CORNER),
        dots(*xy(points[later]), "Later ranks", NEUTRAL, "circle-open", 9, hovertext=hover[later].tolist()),
    ]
    for rank, (front, level, (color, symbol)) in enumerate(zip(fronts, levels, _RANKS, strict=False)):
        who = ranks == rank
        traces += [
            line(
                *staircase(front, _CORNER),
                f"Edge of rank {rank}",
                color,
                width=1.2 if rank else 3,
                hoverinfo="skip",
            ),
            dots(
                *xy(points[who]),
                f"Rank {rank}",
                color,
                symbol,
                10 if rank else 13,
                hovertext=hover[who].tolist(),
            ),
            label(_CORNER[0] + 0.3, level, f"Rank {rank}", "middle right", color),
        ]
    return traces


TOPIC = Topic(
    key="front",
    title="The Pareto front",
    idea="The front holds the solutions that no other solution dominates.",
    story=f"Each dot is now a route, without noise. The routes that no other route {term('dominates')} form "
    f"the Pareto {term('front')}.",
    background="A route dominates all routes above it and to its right, because it is both faster and "
    "cheaper. The front has rank 0. Set the front aside, and the front of the remaining routes has rank 1, "
    f"and so on. Routes of rank {len(_RANKS)} or more are gray. Outside this story, each option is called a "
    f"{term('solution')}.",
    formula=r"\text{front} = \{\, x : \text{no } y \text{ dominates } x \,\}",
    question="A new route is the slowest, but also the cheapest. Is it on the front?",
    options=_OPTIONS,
    build=build,
    sliders=(ROUTES,),
    extras=(MOVED,),
    random=True,
)
