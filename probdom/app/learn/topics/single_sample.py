"""A single measurement can point the wrong way, but the share of wins over many days settles."""

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, SECOND, guide, key, segments, share_axis, side_by_side
from probdom.app.learn.topic import Scene, Topic, nearest
from probdom.app.shared.glossary import term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import Slider, evenly
from probdom.arrays import Floats
from probdom.plot.style import NEUTRAL, SIDE_COLORS, Trace, axis, dots, label, line, log_axis
from probdom.probability import prob_greater
from probdom.text import counted

MOST_DAYS = 1000
_STOPS = (*evenly(1, 100), *evenly(105, 300, 5), *evenly(310, MOST_DAYS, 10))
DAYS = Slider("days", "Days driven", "Each day gives one sample of each route.", 1, _STOPS)
_DAYS_DRAWN = 12
_OPTIONS = {"Almost never": 0.02, "1 day in 4": 0.25, "Every other day": 0.5}


def build(revealed: bool, days: int, seed: int) -> Scene:
    """The latest days, and the share of all days so far that the highway has won."""
    a, b = story.drive(days, seed)
    day, wins = np.arange(1, days + 1), np.cumsum(a > b)
    share, truth = prob_greater(a, b, operator="pairwise"), story.HIGHWAY_FASTER
    tally = [line(day, wins / day, "Share so far", ACCENT, customdata=day)]
    lines = [(f"So far: {wins[-1]} of {counted(days, 'day')}, or {share:.0%}", ACCENT)]
    if revealed:
        tally.append(guide([0.5, 2 * MOST_DAYS], [truth, truth], "Pr(A &gt; B)"))
        lines.append((f"Dashed: {truth:.0%} in the long run", NEUTRAL))
    chart = side_by_side(
        (_latest_days(a, b), tally),
        (
            (
                axis(
                    f"The last {_DAYS_DRAWN} days",
                    range=[0, _DAYS_DRAWN + 4],
                    showticklabels=False,
                    showgrid=False,
                ),
                axis(story.MINUTES, range=[11, 48]),
            ),
            (log_axis(DAYS.label, 1, MOST_DAYS), share_axis("Days won by the highway")),
        ),
        key("top left", (f"● {story.NAMES[0]}", SIDE_COLORS[0]), (f"◆ {story.NAMES[1]}", SIDE_COLORS[1]))
        + key("top left", *lines, panel=2),
        [Handle.for_slider(DAYS, days, share, ACCENT, axes=SECOND, caption="Drag me" * (days == 1))],
    )
    winner, lead = "highway" if a[-1] > b[-1] else "back road", f"{abs(a[-1] - b[-1]):.1f}"
    sentence = f"On day {days:,}, the **{winner}** was faster by ***{lead}*** minutes."
    if days > 1:
        sentence = (
            f"On day {days:,}, the **{winner}** was faster. "
            f"So far, the highway has won on ***{share:.0%}*** of days."
        )
    return Scene(
        chart,
        sentence,
        nearest(1 - truth, _OPTIONS),
        f"In the long run, the highway wins on **{truth:.0%}** of days. The other days mislead you. "
        f"We write {term('Pr(A > B)')} = {truth:.2f}: A usually takes longer than B.",
        story.drive_code(days, seed) + 'print(probdom.prob_greater(back_road, highway, operator="pairwise"))',
        (share,),
    )


def _latest_days(a: Floats, b: Floats) -> list[Trace]:
    """Both times of each day, joined by a line. The last day has its numbers beside it."""
    days, a, b = len(a), a[-_DAYS_DRAWN:], b[-_DAYS_DRAWN:]
    slot = np.arange(1.0, len(a) + 1)
    traces = [
        line(*segments(np.c_[slot, a], np.c_[slot, b]), "Same day", NEUTRAL, width=1, hoverinfo="skip"),
        label(slot[-1] - 0.5, 12.5, f"Day {days:,}", "middle right"),
    ]
    for side, times in enumerate((a, b)):
        color, place = SIDE_COLORS[side], "top right" if times[-1] == max(a[-1], b[-1]) else "bottom right"
        traces.append(dots(slot, times, story.NAMES[side], color, ("circle", "diamond")[side], 13))
        traces.append(label(slot[-1] + 0.5, times[-1], f"{'AB'[side]}: {times[-1]:.1f}", place, color))
    return traces


TOPIC = Topic(
    key="luck",
    title="One measurement can lie",
    idea="A single measurement can mislead. Pr(A > B) says how often A is larger than B.",
    story=f"Two routes lead to work. Each day we time both, which gives one {term('sample')} of each. "
    "Smaller is better.",
    background="Each day you take one route, and a neighbor takes the other. Traffic changes from day to "
    "day, so neither route always wins. In this lesson, smaller is better unless a topic says otherwise.",
    formula=r"\Pr(A > B) \approx \frac{\text{days with } a_i > b_i}{\text{days}}",
    question="The highway is 3 minutes faster on average. How often does the back road win anyway?",
    options=tuple(_OPTIONS),
    build=build,
    sliders=(DAYS,),
    random=True,
    # With this seed, the slower route wins the first day by more than 6 minutes.
    opening={"seed": 59},
    reveal_at={"days": MOST_DAYS},
    additions=(("One more day", 1), ("100 more", 100)),
)
