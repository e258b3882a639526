"""Step 6, first part: several objectives."""

import numpy as np

from probdom.dominance import dominance_matrix, dominance_probability
from probdom.figures.style import NEUTRAL, SIDE_COLORS, Trace, axis, dots, line, side_by_side
from probdom.lesson import story
from probdom.lesson.topic import ANSWER, Scene, Slider, Topic
from probdom.probability import preference, prob_greater

_DAYS, _DRAWN = 500, 200
_OPTIONS = ("Too low", "About right", "Too high")
_BARS = ("Faster", "Cheaper", "Product", "Both")
_CLOSE = 0.02


def _bar(place: int, share: float, color: str, **more: str) -> Trace:
    text = {"texttemplate": "%{y:.2f}", "insidetextanchor": "start", "textposition": "auto", "textangle": 0}
    series = {"x": [place], "y": [share], "name": _BARS[place], "showlegend": False}
    return {"type": "bar", "marker": {"color": color}, **series, **text, **more}


def build(correlation: float, gamma: float, seed: int) -> Scene:
    """Time and cost of both routes, correlated within each."""
    rng = np.random.default_rng(seed)
    time, other = rng.normal(size=(2, 2, _DAYS))
    cost = correlation * time + (1 - correlation**2) ** 0.5 * other
    a, b = (
        np.array([30 + 3 * time[0], 5.0 + 0.5 * cost[0]]),
        np.array([27 + 4 * time[1], 4.4 + 0.5 * cost[1]]),
    )
    faster, cheaper = map(prob_greater, a, b)
    product, joint = (dominance_probability(b, a, rule=rule) for rule in ("product", "joint"))
    clouds = [
        dots(a[0, :_DRAWN], a[1, :_DRAWN], story.NAMES[0], SIDE_COLORS[0], size=6),
        dots(b[0, :_DRAWN], b[1, :_DRAWN], story.NAMES[1], SIDE_COLORS[1], symbol="diamond-open", size=6),
    ]
    bars = [
        _bar(0, faster, SIDE_COLORS[1]),
        _bar(1, cheaper, SIDE_COLORS[1]),
        _bar(2, product, NEUTRAL),
        _bar(3, joint, SIDE_COLORS[1], meta=ANSWER),
    ]
    figure = side_by_side(
        clouds,
        [*bars, line([-0.5, 1.5], [gamma, gamma], "Threshold γ", NEUTRAL, "dot")],
        (axis(story.MINUTES, range=story.SPAN), axis("Fuel (euros)", range=[2.6, 6.8])),
        (
            axis("The highway's chances", tickvals=[0, 1, 2, 3], ticktext=_BARS, range=[-0.5, 3.5]),
            axis("Probability", range=[0, 1]),
        ),
        story.HEIGHT,
    ).update_layout(barmode="overlay")
    verdicts = [
        ("a draw", "a win", "a loss")[preference(ours, theirs, threshold=gamma)]
        for ours, theirs in zip(b, a, strict=True)
    ]
    dominates = dominance_matrix([b, a], operator="empirical", threshold=gamma)
    outcome = (
        "it **dominates**"
        if dominates[0, 1]
        else "it is **dominated**"
        if dominates[1, 0]
        else "**neither route dominates**"
    )
    miss = int(product > joint + _CLOSE) - int(product < joint - _CLOSE)
    reason = (
        "When slow days are also costly, wins come together.",
        "The product is right when time and cost are independent, and near enough here.",
        "When fast days cost more, a win on one tends to be a loss on the other.",
    )[miss + 1]
    return Scene(
        figure,
        f"The highway is faster with probability {faster:.2f} ({verdicts[0]}) and cheaper with {cheaper:.2f} "
        f"({verdicts[1]}). "
        f"So at γ = {gamma:g} {outcome}.",
        "Is the product of the two the chance to win on both at once?",
        _OPTIONS,
        _OPTIONS[miss + 1],
        f"It gives **{product:.2f}**; counting gives **{joint:.2f}**. {reason} That is why each objective "
        "gets its own verdict.",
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
    "Fuel counts too. A route *dominates* if it is better on one objective and worse on none, "
    "each time with a probability above γ.",
    (
        Slider(
            "correlation",
            "Correlation of time and cost",
            "At 1, the slowest day is the dearest.",
            0.8,
            -1.0,
            1.0,
            0.1,
        ),
        Slider("gamma", "Threshold γ", "How sure we want to be.", 0.7, 0.5, 0.95, 0.01),
    ),
    build,
    r"B \text{ dominates } A \iff \exists k: \Pr(B_k < A_k) > \gamma \;\text{ and }\; "
    r"\nexists k: \Pr(A_k < B_k) > \gamma",
    random=True,
)
