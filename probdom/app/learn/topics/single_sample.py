"""One measurement can lie."""

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, guide, label, panels, withheld
from probdom.app.learn.topic import Scene, Slider, Topic, evenly, nearest
from probdom.plot.style import SIDE_COLORS, axis, dots, line
from probdom.probability import prob_greater
from probdom.text import counted

_DAYS = (*evenly(1, 10), *evenly(12, 20, 2), *evenly(25, 50, 5), *evenly(60, 100, 10), *evenly(150, 1000, 50))
_DAYS_DRAWN = 60
_OPTIONS = {"Almost never": 0.02, "About 1 day in 4": 0.25, "Every other day": 0.5}


def build(days: int, seed: int) -> Scene:
    """The diary so far, and its tally."""
    a, b = story.drive(days, seed)
    day, highway_wins, size = np.arange(1, days + 1), np.cumsum(a > b), 11 if days < 20 else 6
    share, truth = prob_greater(a, b, operator="pairwise"), story.HIGHWAY_FASTER
    recent, end = slice(-_DAYS_DRAWN, None), max(days, 9) * 1.05
    start = day[recent][0] - 1
    diary = [
        dots(day[recent], a[recent], story.NAMES[0], SIDE_COLORS[0], "circle", size),
        dots(day[recent], b[recent], story.NAMES[1], SIDE_COLORS[1], "diamond-open", size),
        label(start, 46, f" ● {story.NAMES[0]}", "middle right", SIDE_COLORS[0]),
        label(start, 43, f" ◇ {story.NAMES[1]}", "middle right", SIDE_COLORS[1]),
    ]
    tally = [
        line(day, highway_wins / day, "Tally", ACCENT, customdata=day.tolist()),
        dots([days], [share], "Today", ACCENT, size=11),
        label(end, 1.1, f"So far {highway_wins[-1]} of {days:,}, or {share:.0%}", "middle left", ACCENT),
        *withheld(
            guide([0, end], [truth, truth], "Pr(A &gt; B)"),
            label(end, truth - 0.01, f"In the long run {truth:.0%}", "bottom left"),
        ),
    ]
    figure = panels(
        diary,
        tally,
        (
            axis("Day" if start == 0 else f"Day (the last {_DAYS_DRAWN})", range=[start, max(days, 9) + 1]),
            axis(story.MINUTES, range=[12, 48]),
        ),
        (axis("Day", range=[0, end]), axis("Days won by the highway", range=[-0.04, 1.16], tickformat=".0%")),
    )
    return Scene(
        figure,
        f"On day {days:,} the **{'highway' if a[-1] > b[-1] else 'back road'}** was faster. So far the "
        f"highway has won **{highway_wins[-1]}** of {counted(days, 'day')}, or **{share:.0%}**.",
        nearest(1 - truth, _OPTIONS),
        f"Keep driving, and the tally settles at **{truth:.0%}**; each of the other days misleads you. That "
        "number is *Pr(A > B)*: the probability that A takes longer than B.",
        story.drive_code(days, seed) + 'print(probdom.prob_greater(back_road, highway, operator="pairwise"))',
        (share,),
    )


TOPIC = Topic(
    "luck",
    "One measurement can lie",
    "Pr(A > B) says how often a value of A exceeds a value of B; a single measurement does not.",
    "Two routes lead to work. Each day you take one, and a neighbor takes the other. A measured time is a "
    "*sample*, and smaller is better.",
    "The highway saves 3 minutes on average. How often is the back road faster all the same?",
    tuple(_OPTIONS),
    (Slider("days", "Days driven", "Each day is one sample of each route.", 1, _DAYS),),
    build,
    r"\Pr(A > B) \approx \frac{\text{days with } a_i > b_i}{\text{days}}",
    random=True,
    additions=(("One more day", 1), ("100 more", 100)),
)
