"""Step 2: so can the mean."""

from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.families import Member
from probdom.figures.pair import densities
from probdom.figures.style import SIDE_COLORS, dots
from probdom.lesson import story
from probdom.lesson.topic import Scene, Slider, Topic
from probdom.probability import preference

_ROUTES = {1: "The back road", -1: "The highway"}


def build(jam: int) -> Scene:
    """The highway with a rare bad day of ``jam`` minutes."""
    a, b = story.BACK_ROAD, Member("peaks", (26, jam, 3, 0.1)).distribution
    figure = densities(a, b, names=story.NAMES, unit=story.MINUTES, span=(12.0, 132.0), height=story.HEIGHT)
    top = figure.layout.yaxis.range[1]
    for side, (route, symbol) in enumerate(((a, "triangle-up"), (b, "triangle-up-open"))):
        figure.add_trace(
            dots([route.mean], [-top / 40], f"Mean of {'AB'[side]}", SIDE_COLORS[side], symbol, 14)
        )
    figure.update_yaxes(range=[-top / 16, top])
    highway_wins = exact_prob_greater(a, b)
    # As shown, so that the sentence never calls 30.0 better than 30.0.
    by_mean = preference([round(a.mean, 1)], [round(b.mean, 1)], operator="mean")
    by_days = -1 if highway_wins > 0.5 else 1
    lead = f"**{_ROUTES[by_mean]}** has the better mean" if by_mean else "**The means are equal**"
    moral = (
        "Here the mean agrees. Make the jam longer: the mean changes sides, and this number barely moves."
        if by_mean == by_days
        else "The mean hides that, because it weighs how *bad* the rare day is. Pr(A > B) asks how *often*."
    )
    return Scene(
        figure,
        f"{lead}: A takes {a.mean:.1f} minutes on average, and B {b.mean:.1f}.",
        "Which route is faster on most days?",
        tuple(_ROUTES.values()),
        _ROUTES[by_days],
        f"The highway is faster on **{highway_wins:.0%}** of days. {moral}",
        f"""import probdom
from scipy import stats

back_road = stats.norm(30, 3)
usual, jam = stats.Normal(mu=26, sigma=3), stats.Normal(mu={jam}, sigma=3)
highway = stats.Mixture([usual, jam], weights=[0.9, 0.1])
print(highway.mean(), probdom.exact_prob_greater(back_road, highway))""",
        (b.mean, highway_wins),
    )


TOPIC = Topic(
    "means",
    "So can the mean",
    "Now roadworks: the highway usually takes 26 minutes, but one day in ten it jams.",
    (Slider("jam", "A jam takes (minutes)", "The highway's time on its rare bad day.", 90, 40, 120),),
    build,
    r"\text{mean}(A) < \text{mean}(B) \quad\text{does not imply}\quad \Pr(A < B) > \tfrac12",
)
