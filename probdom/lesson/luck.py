"""Step 1: one measurement can lie."""

import numpy as np

from probdom.figures.style import NEUTRAL, SIDE_COLORS, axis, dots, line, side_by_side
from probdom.lesson import story
from probdom.lesson.topic import Scene, Slider, Topic, nearest
from probdom.probability import prob_greater
from probdom.text import counted

_DAYS_DRAWN = 150
_OPTIONS = {"Almost never": 0.02, "1 day in 4": 0.25, "Every other day": 0.5}


def build(days: int, seed: int) -> Scene:
    """The diary so far, and its tally."""
    a, b = story.drive(days, seed)
    day, highway_wins, size = np.arange(1, days + 1), np.cumsum(a > b), 12 if days < 30 else 5
    recent = slice(-_DAYS_DRAWN, None)
    diary = [
        dots(day[recent], a[recent], story.NAMES[0], SIDE_COLORS[0], "circle", size),
        dots(day[recent], b[recent], story.NAMES[1], SIDE_COLORS[1], "diamond-open", size),
    ]
    tally = [
        line(day, highway_wins / day, "Tally", NEUTRAL, showlegend=False),
        dots([days], [highway_wins[-1] / days], "Today", NEUTRAL, size=11, showlegend=False),
    ]
    days_axis = axis("Day", range=[0, max(days, 9) * 1.05])
    diary_axis = days_axis if days <= _DAYS_DRAWN else axis(f"Day (the last {_DAYS_DRAWN})")
    share_axis = axis("Days on which the highway was faster", range=[-0.04, 1.04], tickformat=".0%")
    figure = side_by_side(
        diary, tally, (diary_axis, axis(story.MINUTES)), (days_axis, share_axis), story.HEIGHT
    )
    share, upset = prob_greater(a, b, operator="pairwise"), 1 - story.HIGHWAY_FASTER
    return Scene(
        figure,
        f"Today the **{'highway' if a[-1] > b[-1] else 'back road'}** was faster. So far the highway has won "
        f"**{highway_wins[-1]} of {counted(days, 'day')}**, or {share:.0%}.",
        "The highway saves 3 minutes on average. How often does one day point to the back road?",
        tuple(_OPTIONS),
        nearest(upset, _OPTIONS),
        f"One day misleads you {upset:.0%} of the time. Keep driving, and the tally settles at "
        f"{story.HIGHWAY_FASTER:.0%}. That number is **Pr(A > B)**: the chance that A takes longer than B.",
        story.drive_code(days, seed) + 'print(probdom.prob_greater(back_road, highway, operator="pairwise"))',
        (share,),
    )


TOPIC = Topic(
    "luck",
    "One measurement can lie",
    "Two routes lead to work. Each day you take one, and a neighbor takes the other.",
    (Slider("days", "Days driven", "Each day is one draw from each route.", 1, 1, 1000),),
    build,
    r"\Pr(A > B) \approx \frac{\text{days with } a_i > b_i}{\text{days}}",
    random=True,
    additions=(("One more day", 1), ("100 more", 100)),
)
