"""The route with the better mean can be the slower route on most days."""

from probdom.app.learn import story
from probdom.app.learn.drawing import boxes, guide, one_panel
from probdom.app.learn.topic import Scene, Topic
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.plot.style import NEUTRAL, SIDE_COLORS, Trace, axis, label
from probdom.probability import preference

_BACK_ROAD, _HIGHWAY = "The back road", "The highway"
_SPAN = (12.0, 132.0)
#: The names of the means stand at this time, to the right of the largest mean.
_NAMES_AT = 39


def build(revealed: bool, jam: float) -> Scene:
    """The highway with a rare bad day of ``jam`` minutes. A bar above it shows how often each route wins."""
    a, b = story.BACK_ROAD, story.roadworks(jam)
    highway_wins = a.slower_than(b)
    traces = story.densities(b, _SPAN)
    for route, name, color, top in zip((a, b), story.NAMES, SIDE_COLORS, (0.16, 0.143), strict=True):
        traces.append(guide([route.mean, route.mean, _NAMES_AT], [0, top, top], f"Mean of {name}", color))
        traces.append(label(_NAMES_AT + 1, top, f"{name}, mean {route.mean:.1f}", "middle right", color))
    traces += [trace | {"xaxis": "x2", "yaxis": "y2"} for trace in _bar(highway_wins, revealed)]
    chart = one_panel(
        traces,
        (axis(story.MINUTES, range=_SPAN), axis("Density", range=[0, 0.172], domain=[0, 0.76])),
        handles=[
            Handle.for_slider(story.JAM, jam, float(b.density(jam)), SIDE_COLORS[1], caption="Drag the jam")
        ],
        xaxis2={"range": [0, 1], "anchor": "y2", "visible": False},
        yaxis2={"range": [0, 2.2], "anchor": "x2", "visible": False, "domain": [0.82, 1]},
    )
    # The means are compared as they are shown, so that the sentence never calls 30.0 better than 30.0.
    by_mean = preference([round(a.mean, 1)], [round(b.mean, 1)], operator="mean")
    lead = {1: "The **back road** has the better mean.", -1: "The **highway** has the better mean."}
    moral = (
        "Here the mean agrees. Drag the jam to the right: the mean changes sides, but this share hardly "
        "moves."
        if by_mean < 0
        else "A rare long jam pulls the mean up. The probability ignores how long a jam is."
    )
    return Scene(
        chart,
        f"{lead.get(by_mean, '**The means are equal.**')} The highway averages ***{b.mean:.1f}*** minutes, "
        f"and the back road **{a.mean:.1f}**.",
        _HIGHWAY if highway_wins > 0.5 else _BACK_ROAD,
        f"The highway is faster on **{highway_wins:.0%}** of days. {moral}",
        story.roadworks_code(jam) + "print(highway.mean(), probdom.exact_prob_greater(back_road, highway))",
        (b.mean, highway_wins),
    )


def _bar(highway_wins: float, revealed: bool) -> list[Trace]:
    heading = label(0, 1.6, "Share of days on which each route is faster", "middle right")
    if not revealed:
        return [
            heading,
            boxes([0, 0], [1, 1], "All days", NEUTRAL, 0.15),
            label(0.5, 0.5, "?", "middle center"),
        ]
    shares = [f"<b>B: {highway_wins:.0%}</b>", f"<b>A: {1 - highway_wins:.0%}</b>"]
    return [
        heading,
        boxes([0, 0], [highway_wins, 1], "B faster", SIDE_COLORS[1], 0.4),
        boxes([highway_wins, 0], [1 - highway_wins, 1], "A faster", SIDE_COLORS[0], 0.4),
        label([highway_wins / 2, (1 + highway_wins) / 2], [0.5, 0.5], shares, "middle center"),
    ]


TOPIC = Topic(
    key="means",
    title="The mean can lie too",
    idea="The side with the better mean can be the side that usually loses.",
    story="Roadworks begin. The highway usually takes 26 minutes, but it jams on one day in ten. "
    f"Each curve is a {term('density')}.",
    background="A density is high where a travel time is common. The highway's curve has a large bump for "
    "ordinary days, and a small bump for jams. The dashed lines mark the two means.",
    formula=r"\text{mean}(A) < \text{mean}(B) \quad\text{does not imply}\quad \Pr(A < B) > \tfrac12",
    question="Which route is faster on most days?",
    options=(_BACK_ROAD, _HIGHWAY),
    build=build,
    sliders=(story.JAM,),
)
