"""Several objectives, and a verdict on each."""

from functools import lru_cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, boxes, guide, label, panels, withheld
from probdom.app.learn.topic import Scene, Slider, Topic, beside, evenly
from probdom.arrays import Floats
from probdom.dominance import dominance_matrix, dominance_probability
from probdom.plot.style import NEUTRAL, SIDE_COLORS, axis, dots
from probdom.probability import preference, prob_greater

FUEL = "Fuel (euros)"
_DAYS, _DRAWN = 500, 120
_OPTIONS = ("Too low", "About right", "Too high")
_BARS = ("Faster", "Cheaper", "Product", "Both")
_CLOSE = 0.02


@lru_cache(maxsize=64)
def _diary(correlation: float, seed: int) -> tuple[Floats, Floats, list[float]]:
    """Both routes as ``[(time, cost), day]``, and the height of each bar."""
    time, other = np.random.default_rng(seed).normal(size=(2, 2, _DAYS))
    cost = correlation * time + (1 - correlation**2) ** 0.5 * other
    a, b = (
        np.array([30 + 3 * time[0], 5.0 + 0.5 * cost[0]]),
        np.array([27 + 4 * time[1], 4.4 + 0.5 * cost[1]]),
    )
    both = [dominance_probability(b, a, rule=rule) for rule in ("product", "joint")]
    return a, b, [*map(prob_greater, a, b), *both]


def build(correlation: float, gamma: float, seed: int) -> Scene:
    """Time and cost of both routes, correlated within each."""
    a, b, chances = _diary(correlation, seed)
    product, joint = chances[2:]
    shown = [*(beside(chance, gamma) for chance in chances[:2]), f"{product:.2f}", f"{joint:.2f}"]
    clouds = [
        dots(a[0, :_DRAWN], a[1, :_DRAWN], story.NAMES[0], SIDE_COLORS[0], size=5),
        dots(b[0, :_DRAWN], b[1, :_DRAWN], story.NAMES[1], SIDE_COLORS[1], "diamond-open", 5),
        label(story.SPAN[1], 6.75, story.NAMES[0], "middle left", SIDE_COLORS[0]),
        label(story.SPAN[0], 2.65, f" {story.NAMES[1]}", "middle right", SIDE_COLORS[1]),
    ]
    bars = [
        [boxes([i - 0.4, 0], [0.8, chances[i]], _BARS[i], color, 0.5), label(i, 0.03, shown[i])]
        for i, color in enumerate((SIDE_COLORS[1], SIDE_COLORS[1], NEUTRAL, ACCENT))
    ]
    threshold = [
        guide([-0.5, 1.6], [gamma, gamma], "Threshold γ"),
        label(1.6, gamma, f" γ = {gamma:g}", "middle right"),
    ]
    figure = panels(
        clouds,
        [*bars[0], *bars[1], *bars[2], *withheld(*bars[3]), *threshold],
        (axis(story.MINUTES, range=story.SPAN), axis(FUEL, range=[2.4, 7])),
        (
            axis(
                "The highway's chances",
                tickvals=[0, 1, 2, 3],
                ticktext=_BARS,
                range=[-0.5, 3.5],
                showgrid=False,
            ),
            axis("Probability", range=[0, 1]),
        ),
    )
    verdicts = [
        ("a draw", "a win", "a loss")[preference(ours, theirs, threshold=gamma)]
        for ours, theirs in zip(b, a, strict=True)
    ]
    dominates = dominance_matrix([b, a], operator="empirical", threshold=gamma)
    outcome = ("**neither route dominates**", "it **dominates**", "it is **dominated**")[
        int(dominates[0, 1]) - int(dominates[1, 0])
    ]
    miss = int(product > joint + _CLOSE) - int(product < joint - _CLOSE)
    reason = (
        "When slow days are also costly, wins come together.",
        "The product is right when time and cost are independent, and near enough here.",
        "When fast days cost more, a win on one tends to be a loss on the other.",
    )[miss + 1]
    return Scene(
        figure,
        f"The highway is faster with probability **{shown[0]}** ({verdicts[0]}) and cheaper with "
        f"**{shown[1]}** ({verdicts[1]}). So at γ = {gamma:g} {outcome}.",
        _OPTIONS[miss + 1],
        f"The product is **{shown[2]}**; counting wins on both gives **{shown[3]}**. {reason} Dominance uses "
        "neither number: only the first two bars are held against γ, each on its own.",
        f"""import numpy as np
import probdom

time, other = np.random.default_rng({seed}).normal(size=(2, 2, {_DAYS}))
r = {correlation:g}
cost = r * time + (1 - r**2) ** 0.5 * other
back_road = [30 + 3 * time[0], 5.0 + 0.5 * cost[0]]
highway = [27 + 4 * time[1], 4.4 + 0.5 * cost[1]]
for rule in ("product", "joint"):
    print(probdom.dominance_probability(highway, back_road, rule=rule))
print(*probdom.nondominated_ranks([highway, back_road], operator="empirical", threshold={gamma:g}))""",
        (product, joint, float(dominates[1, 0]), float(dominates[0, 1])),
    )


TOPIC = Topic(
    "objectives",
    "Time and cost",
    "To dominate is to win on at least one objective and lose on none.",
    "Two routes to work, and two *objectives*: time and fuel, where smaller is better. Each dot is a day. "
    "A route wins an objective if it is better with a probability above the *threshold γ*. It *dominates* "
    "if it wins one and loses none.",
    "Multiply the two probabilities. As the chance to be faster and cheaper at once, is that product…",
    _OPTIONS,
    (
        Slider("gamma", "Threshold γ", "How sure we want to be.", 0.7, evenly(0.5, 0.95, 0.01)),
        Slider(
            "correlation",
            "Time–cost correlation",
            "At 1, the slowest day costs the most.",
            0.8,
            evenly(-1.0, 1.0, 0.1),
        ),
    ),
    build,
    r"B \text{ dominates } A \iff \exists k: \Pr(B_k < A_k) > \gamma \;\text{ and }\; "
    r"\nexists k: \Pr(A_k < B_k) > \gamma",
    random=True,
)
