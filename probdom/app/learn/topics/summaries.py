"""What an operator is."""

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import label, picture, withheld
from probdom.app.learn.topic import Link, Scene, Topic, beside
from probdom.app.learn.topics import means
from probdom.arrays import Floats
from probdom.operators.base import Operator, verdict_of
from probdom.operators.registry import OPERATORS
from probdom.plot.style import SIDE_COLORS, Trace, axis, dots, line, translucent

DAYS, GAMMA = 200, 0.7
KEEPS = {
    "mean": "keeps the mean",
    "uniform-bounds": "keeps the extremes",
    "gaussian": "fits a bell",
    "empirical": "keeps every sample",
}
_ESTIMATORS = tuple(name for name in KEEPS if OPERATORS[name].gives_probability)
_VERDICTS = {1: "A is better", -1: "B is better", 0: "a draw"}
_SPAN = (0.0, 132.0)
_ROW_HEIGHT = 0.5


def build(jam: int, seed: int) -> Scene:
    """One diary of the roadworks, and below it a row for each operator's view of it."""
    drawn = [side[0] for side in story.drive_in_roadworks(DAYS, jam, seed)]
    truth = story.BACK_ROAD.slower_than(story.roadworks(jam))
    traces, estimates, verdicts, answers = [], {}, {}, []
    for row, name in enumerate(KEEPS):
        operator = OPERATORS[name]
        summaries = [operator.prepare(samples) for samples in drawn]
        verdicts[name] = _VERDICTS[int(operator.verdict(summaries[0], summaries[1], GAMMA, False))]
        if operator.gives_probability:
            estimates[name] = float(operator.compare(*summaries))
        number = f"{_shown(estimates[name])}: " if name in estimates else ""
        answers.append(f"<b>{number}{verdicts[name]}</b>")
        traces += _sketches(operator, summaries, -row)
    rows, true_verdict = -np.arange(len(KEEPS)), _VERDICTS[int(verdict_of(truth, GAMMA, False))]
    traces += [
        label(
            [0] * len(rows),
            rows + 0.7,
            [f"<b>{name}</b> {keeps}" for name, keeps in KEEPS.items()],
            "middle right",
        ),
        label([_SPAN[1]] * len(rows), rows + 0.4, answers, "middle left"),
        label(0, 1.45, story.NAMES[0], "middle right", SIDE_COLORS[0]),
        label(40, 1.45, story.NAMES[1], "middle right", SIDE_COLORS[1]),
        *withheld(label(_SPAN[1], 1.05, f"<b>Exact Pr(A &gt; B): {truth:.2f}</b>", "middle left")),
    ]
    best = min(estimates, key=lambda name: abs(estimates[name] - truth))
    low, high = (pick(estimates, key=estimates.__getitem__) for pick in (min, max))
    luck = "" if OPERATORS[best].converges else ", by the luck of these samples"
    rows_axis = axis("", visible=False, range=[rows[-1] - 0.15, 1.65])
    return Scene(
        picture(traces, (axis(story.MINUTES, range=_SPAN, showgrid=False), rows_axis)),
        f"The same {DAYS} days give Pr(A > B) = **{_shown(estimates[low])}** through `{low}`, and "
        f"**{_shown(estimates[high])}** through `{high}`. `mean` gives no probability, only a verdict: "
        f"{verdicts['mean']}.",
        best,
        f"The exact value is **{truth:.2f}**, so {true_verdict}. `{best}` is nearest{luck}. `gaussian` and "
        "`uniform-bounds` assume a shape that the jams do not have. `empirical` assumes none, but has more "
        "to store and to compare.",
        story.drive_in_roadworks_code(DAYS, jam, seed)
        + f"""for operator in {_ESTIMATORS}:
    print(probdom.prob_greater(back_road, highway, operator=operator))""".replace("'", '"'),
        tuple(estimates.values()),
        (
            Link(
                "Compare",
                "Every operator, on Compare",
                {
                    "a": "normal,30,3",
                    "b": f"peaks,26,{jam},3,0.1",
                    "better": "smaller",
                    "operator": "gaussian",
                },
            ),
        ),
    )


def _shown(estimate: float) -> str:
    return beside(estimate, GAMMA if estimate > 0.5 else 1 - GAMMA)


def _sketches(operator: Operator, summaries: list[Floats], floor: float) -> list[Trace]:
    sketches = [sketch for summary in summaries if (sketch := operator.sketch(summary))]
    tallest, traces = max(sketch.y.max() for sketch in sketches), []
    for side, (sketch, color) in enumerate(zip(sketches, SIDE_COLORS, strict=True)):
        name = f"{'AB'[side]} to {operator.name}"
        if sketch.kind == "density":
            x, y = [sketch.x[0], *sketch.x, sketch.x[-1]], floor + _ROW_HEIGHT / tallest * np.pad(sketch.y, 1)
            traces.append(
                line(x, y, name, color, width=1.5, fill="toself", fillcolor=translucent(color, 0.2))
            )
        else:
            # A staircase's corners are the samples themselves.
            kept = np.unique(sketch.x)
            symbol = "line-ns-open" if len(kept) > 1 else ("circle", "diamond")[side]
            traces.append(dots(kept, np.full(len(kept), floor + 0.33 - 0.24 * side), name, color, symbol, 11))
    return traces


TOPIC = Topic(
    "operator",
    "What an operator is",
    "An operator summarizes each side's samples and compares the summaries; above the threshold γ, a side "
    "wins.",
    "The roadworks again. An *operator* boils each route's samples down to a summary, and compares the two "
    f"summaries. Its *verdict* needs a probability above the *threshold γ*, here {GAMMA}: B is better if "
    f"Pr(A > B) is above {GAMMA}, and A if it is below {1 - GAMMA:g}. In between, it is a draw.",
    "Which operator comes nearest to the exact Pr(A > B)?",
    _ESTIMATORS,
    (means.JAM,),
    build,
    r"\Pr(A > B) \approx \text{compare}\big(\text{prepare}(a_1, \dots, a_N),\; "
    r"\text{prepare}(b_1, \dots, b_N)\big)",
    random=True,
)
