"""The Pareto front."""

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, WARNING, label, picture, shade, ties, withheld, xy
from probdom.app.learn.topic import Scene, Slider, Topic, evenly
from probdom.app.learn.topics import objectives
from probdom.arrays import Floats
from probdom.dominance import dominance_matrix, ranks_of
from probdom.plot.style import NEUTRAL, Trace, axis, dots, line
from probdom.text import listing

MOST_ROUTES = 40
_OPTIONS = ("Yes", "No")
_CORNER = (46.0, 8.4)
_SLOWEST_AND_CHEAPEST = (44.0, 2.6)


def dominated_region(front: Floats, corner: tuple[float, float]) -> Trace:
    """All that lies above and to the right of a point of ``front``, up to ``corner``."""
    x, y = front[front[:, 0].argsort()].T
    outline = [*x.repeat(2), corner[0], corner[0]], [corner[1], *y.repeat(2), corner[1]]
    return shade(*outline, "Dominated by the front", ACCENT, 0.13)


def build(routes: int, seed: int) -> Scene:
    """The first ``routes`` of a random list, and what the newest does to the front."""
    pace, waste = np.random.default_rng(seed).random((routes, 2)).T
    points = np.column_stack([20 + 20 * pace, 3 + 2.5 * (1 - pace) ** 2 + 2.2 * waste])
    dominates = dominance_matrix(points[..., None])
    on_front = ranks_of(dominates) == 0
    pushed = on_front[:-1] != (ranks_of(dominates[:-1, :-1]) == 0)
    size, newest = int(on_front.sum()), points[-1]
    if not on_front[-1]:
        named = np.flatnonzero(dominates[:, -1] & on_front)[:1]
        news = f"is dominated by route **{named[0] + 1}**, which is both faster and cheaper"
    else:
        named = np.flatnonzero(pushed)
        news = "joins it" + (f", and pushes {len(named)} off" if len(named) else "")
    joins = not dominance_matrix(np.vstack([points, _SLOWEST_AND_CHEAPEST])[..., None])[:, -1].any()
    notes = np.array(
        [
            f"Route {i + 1}, dominated by {listing([str(j + 1) for j in np.flatnonzero(above)]) or 'none'}"
            for i, above in enumerate(dominates.T)
        ]
    )
    traces = [
        dominated_region(points[on_front], _CORNER),
        line(*ties(newest, points[named]), "Dominates", WARNING, "dot", 2),
        dots(
            *xy(points[~on_front]),
            "Dominated",
            NEUTRAL,
            "circle-open",
            8,
            hovertext=notes[~on_front].tolist(),
        ),
        dots(*xy(points[on_front]), "On the front", ACCENT, size=12, hovertext=notes[on_front].tolist()),
        dots(*xy(newest), "The newest", WARNING, "circle-open", 20, hoverinfo="skip"),
        label(
            *xy(points[[-1, *named]] + [0, 0.2]), [f"{i + 1}" for i in (routes - 1, *named)], color=WARNING
        ),
        label(18, 2.4, f" ● The front: {size} of {routes}", "middle right", ACCENT),
        label(_CORNER[0], 8.05, "Shaded: dominated ", "middle left"),
        *withheld(
            dots(*xy(_SLOWEST_AND_CHEAPEST), "Slowest and cheapest", ACCENT, "star", 16),
            label(43, _SLOWEST_AND_CHEAPEST[1], "Would join the front", "middle left"),
        ),
    ]
    axes = axis(story.MINUTES, range=[18, _CORNER[0]]), axis(objectives.FUEL, range=[2.1, _CORNER[1]])
    return Scene(
        picture(traces, axes),
        f"The front holds **{size}** of the {routes} routes. The newest, route **{routes}**, {news}.",
        _OPTIONS[not joins],
        "No route is cheaper than the star, so none can dominate it. The front is the list of sensible "
        "trade-offs; which one to take is your choice. The front has *rank* 0. Set it aside, and the front "
        "of the rest has rank 1, and so on.",
        f"""import numpy as np
import probdom

pace, waste = np.random.default_rng({seed}).random(({routes}, 2)).T
time, cost = 20 + 20 * pace, 3 + 2.5 * (1 - pace) ** 2 + 2.2 * waste
samples = np.column_stack([time, cost])[..., None]  # one sample of each
print((probdom.nondominated_ranks(samples) == 0).sum())""",
        (size,),
    )


TOPIC = Topic(
    "front",
    "The Pareto front",
    "The front is the solutions that no other one dominates: the sensible trade-offs.",
    "Now many routes, or *solutions*; each dot is one, with the noise left out. A route dominates all that "
    "lie above it and to its right. Those that no other route dominates form the *Pareto front*.",
    "One more route turns up: the slowest of all, but also the cheapest. Is it on the front?",
    _OPTIONS,
    (Slider("routes", "Routes", "Start from two, and add one at a time.", 12, evenly(2, MOST_ROUTES)),),
    build,
    r"\text{front} = \{\, x : \text{no } y \text{ dominates } x \,\}",
    random=True,
)
