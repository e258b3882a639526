"""With several objectives, each gets its own verdict, and dominance combines the verdicts."""

from functools import lru_cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, SECOND, boxes, key, side_by_side, xy
from probdom.app.learn.topic import Scene, Topic, distinct_from
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import THRESHOLD, Slider, evenly
from probdom.arrays import Floats
from probdom.dominance import dominance_matrix, dominance_probability
from probdom.plot.style import INK, NEUTRAL, SIDE_COLORS, axis, dots, label, line
from probdom.probability import prob_greater

CORRELATION = Slider(
    "correlation",
    "Time–cost correlation",
    "At 1, the slowest day costs the most.",
    0.8,
    evenly(-1.0, 1.0, 0.02),
)
_DAYS, _DAYS_DRAWN = 500, 120
_OPTIONS = ("Too low", "About right", "Too high")
_BARS = {"Faster": SIDE_COLORS[1], "Cheaper": SIDE_COLORS[1], "Product": NEUTRAL, "Both": ACCENT}
#: Two probabilities from 500 days count as equal if they differ by less than this.
_CLOSE = 0.02
_HIGHWAY_COST = 4.4


@lru_cache(maxsize=128)
def _drive(correlation: float, seed: int) -> tuple[Floats, Floats, list[float]]:
    """Both routes as ``[(time, cost), day]``, and the height of each bar."""
    time, other = np.random.default_rng(seed).normal(size=(2, 2, _DAYS))
    cost = correlation * time + (1 - correlation**2) ** 0.5 * other
    a = np.array([30 + 3 * time[0], 5.0 + 0.5 * cost[0]])
    b = np.array([27 + 4 * time[1], _HIGHWAY_COST + 0.5 * cost[1]])
    both = [dominance_probability(b, a, rule=rule) for rule in ("product", "joint")]
    return a, b, [*map(prob_greater, a, b), *both]


def build(revealed: bool, gamma: float, correlation: float, seed: int) -> Scene:
    """The time and the cost of both routes, and the highway's chance to win on each."""
    a, b, chances = _drive(correlation, seed)
    product, joint = chances[2:]
    shown = [*(distinct_from(chance, gamma) for chance in chances[:2]), f"{product:.2f}", f"{joint:.2f}"]
    # Three standard deviations from the highway's center, its expected cost differs by this much.
    tilt = 1.5 * correlation
    clouds = [
        dots(*xy(a.T[:_DAYS_DRAWN]), story.NAMES[0], SIDE_COLORS[0]),
        dots(*xy(b.T[:_DAYS_DRAWN]), story.NAMES[1], SIDE_COLORS[1], "diamond-open"),
        line([15, 39], [_HIGHWAY_COST - tilt, _HIGHWAY_COST + tilt], "Trend of B", SIDE_COLORS[1], width=1),
    ]
    bars = []
    for i, (name, color) in enumerate(_BARS.items()):
        known = revealed or name != "Both"
        bars += [boxes([i - 0.4, 0], [0.8, chances[i] * known], name, color, 0.45)]
        bars += [label(i, 0.03, f"<b>{shown[i]}</b>" if known else "?")]
    bars += [
        line([-0.5, 1.5], [gamma, gamma], "Threshold γ", INK, "dash", 2),
        label(1.8, gamma, f"γ = {gamma:g}", "middle right"),
    ]

    def tilt_to(_: float, cost: float) -> dict[str, float]:
        return {CORRELATION.key: CORRELATION.nearest((cost - _HIGHWAY_COST) / 1.5)}

    ticks = {"tickvals": [0, 1, 2, 3], "ticktext": list(_BARS), "range": [-0.5, 3.5], "showgrid": False}
    chart = side_by_side(
        (clouds, bars),
        (
            (axis(story.MINUTES, range=story.SPAN), axis(story.FUEL, range=[2.4, 7.2])),
            (axis("The highway's chances", **ticks), axis("Probability", range=[0, 1.05])),
        ),
        key("top left", (f"● {story.NAMES[0]}", SIDE_COLORS[0]), (f"◇ {story.NAMES[1]}", SIDE_COLORS[1])),
        [
            Handle.for_slider(THRESHOLD, 1.5, gamma, NEUTRAL, direction="y", axes=SECOND, line=True),
            Handle(
                "Tilt the clouds", 39, _HIGHWAY_COST + tilt, tilt_to, SIDE_COLORS[1], "y", f"{correlation:g}"
            ),
        ],
    )
    dominates = dominance_matrix([b, a], operator="empirical", threshold=gamma)
    outcome = "it **dominates**" if dominates[0, 1] else "neither route dominates"
    miss = int(product > joint + _CLOSE) - int(product < joint - _CLOSE)
    reason = (
        "Slow days are also costly, so wins come together.",
        "The product is right if time and cost are independent.",
        "Fast days cost more, so wins rarely come together.",
    )[miss + 1]
    return Scene(
        chart,
        f"The highway is faster with probability ***{shown[0]}***, and cheaper with **{shown[1]}**. "
        f"At γ = {gamma:g}, {outcome}.",
        _OPTIONS[miss + 1],
        f"Counting gives **{shown[3]}**, and the product gives **{shown[2]}**. {reason} Dominance uses only "
        "the first two bars.",
        f"""import numpy as np
import probdom

time, other = np.random.default_rng({seed}).normal(size=(2, 2, {_DAYS}))
r = {correlation:g}
cost = r * time + (1 - r**2) ** 0.5 * other
back_road = [30 + 3 * time[0], 5.0 + 0.5 * cost[0]]
highway = [27 + 4 * time[1], {_HIGHWAY_COST} + 0.5 * cost[1]]
for rule in ("product", "joint"):
    print(probdom.dominance_probability(highway, back_road, rule=rule))
print(*probdom.nondominated_ranks([highway, back_road], operator="empirical", threshold={gamma:g}))""",
        (product, joint, float(dominates[1, 0]), float(dominates[0, 1])),
    )


TOPIC = Topic(
    key="objectives",
    title="Time and cost",
    idea="A solution dominates another if it wins on some objective and loses on none.",
    story=f"Now there are two {term('objective', 'objectives')}. A probability above "
    f"{term('threshold γ', 'γ')} is a win. A route {term('dominates')} if it wins one objective and loses "
    "none.",
    background="Two routes lead to work, and each dot is one day. Smaller is better for both time and fuel. "
    "The first two bars are each compared with γ. A bar below γ is a draw, which is neither a win nor a "
    "loss. The third bar multiplies the first two.",
    formula=r"B \text{ dominates } A \iff \exists k: \Pr(B_k < A_k) > \gamma \;\text{ and }\; "
    r"\nexists k: \Pr(A_k < B_k) > \gamma",
    question="How well does the product estimate the chance to be both faster and cheaper?",
    options=_OPTIONS,
    build=build,
    sliders=(THRESHOLD, CORRELATION),
    random=True,
)
