"""So can the mean."""

from probdom.app.learn import story
from probdom.app.learn.drawing import boxes, guide, label, picture, withheld
from probdom.app.learn.topic import Scene, Slider, Topic, evenly
from probdom.plot.style import SIDE_COLORS, axis
from probdom.probability import preference

JAM = Slider(
    "jam", "A jam takes (minutes)", "The highway's time on its rare bad day.", 90, evenly(40, 120, 2)
)
_ROUTES = {1: "The back road", -1: "The highway"}
_SPAN = (12.0, 132.0)
_BAR_START, _BAR_LENGTH, _BAR_LEVEL = 48, 80, 0.075


def build(jam: int) -> Scene:
    """The highway with a rare bad day of ``jam`` minutes."""
    a, b = story.BACK_ROAD, story.roadworks(jam)
    highway_wins = a.slower_than(b)
    traces = [*story.bells(b, _SPAN), label(jam + 2, 0.016, "jams", color=SIDE_COLORS[1])]
    for route, name, color, top in zip((a, b), story.NAMES, SIDE_COLORS, (0.16, 0.145), strict=True):
        traces.append(guide([route.mean] * 2, [0, top], f"Mean of {name}", color))
        traces.append(label(route.mean, top, f" {name}, mean {route.mean:.1f}", "middle right", color))
    split = _BAR_START + _BAR_LENGTH * highway_wins
    traces += withheld(
        boxes([_BAR_START, _BAR_LEVEL], [split - _BAR_START, 0.02], "B faster", SIDE_COLORS[1], 0.35),
        boxes(
            [split, _BAR_LEVEL], [_BAR_LENGTH * (1 - highway_wins), 0.02], "A faster", SIDE_COLORS[0], 0.35
        ),
        label(
            [_BAR_START + _BAR_LENGTH / 2, (_BAR_START + split) / 2, (split + _BAR_START + _BAR_LENGTH) / 2],
            [_BAR_LEVEL + 0.029, _BAR_LEVEL + 0.01, _BAR_LEVEL + 0.01],
            ["Days on which each is faster", f"B {highway_wins:.0%}", f"A {1 - highway_wins:.0%}"],
            "middle center",
        ),
    )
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
        picture(traces, (axis(story.MINUTES, range=_SPAN), axis("Density", range=[0, 0.17]))),
        f"{lead}: A takes **{a.mean:.1f}** minutes on average, and B **{b.mean:.1f}**.",
        _ROUTES[by_days],
        f"The highway is faster on **{highway_wins:.0%}** of days. {moral}",
        story.roadworks_code(jam) + "print(highway.mean(), probdom.exact_prob_greater(back_road, highway))",
        (b.mean, highway_wins),
    )


TOPIC = Topic(
    "means",
    "So can the mean",
    "The better mean can belong to the side that usually loses.",
    "Now roadworks: the highway usually takes 26 minutes, but one day in ten it jams. Each curve is a "
    "*density*: the higher it is, the more common that time.",
    "Which route is faster on most days?",
    tuple(_ROUTES.values()),
    (JAM,),
    build,
    r"\text{mean}(A) < \text{mean}(B) \quad\text{does not imply}\quad \Pr(A < B) > \tfrac12",
)
