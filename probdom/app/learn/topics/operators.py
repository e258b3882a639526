"""An operator summarizes the samples of each side, and the threshold γ turns its estimate into a verdict."""

from collections.abc import Mapping

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, SECOND, boxes, guide, side_by_side
from probdom.app.learn.topic import Link, Scene, Topic, distinct_from
from probdom.app.shared.glossary import operator_term, term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import THRESHOLD
from probdom.arrays import Floats
from probdom.operators.base import Operator, verdict_of
from probdom.operators.registry import OPERATORS
from probdom.plot.style import INK, NEUTRAL, SIDE_COLORS, Trace, axis, dots, label, line, translucent

DAYS = 200
KEEPS = {
    "mean": "keeps the mean",
    "uniform-bounds": "keeps the extremes",
    "gaussian": "fits a bell curve",
    "empirical": "keeps every sample",
}
ESTIMATORS = tuple(name for name in KEEPS if OPERATORS[name].gives_probability)
_VERDICTS = {1: "A is better", -1: "B is better", 0: "a draw"}
_SPAN = (0.0, 132.0)
#: Each operator has a row of height 1, whose bottom is at 0, -1, -2 and so on.
_ROWS = -np.arange(len(KEEPS), dtype=float)
_BOTTOM, _TOP, _SKETCH_HEIGHT = _ROWS[-1] - 0.3, 1.0, 0.5


def build(revealed: bool, jam: float, gamma: float, seed: int) -> Scene:
    """What each operator keeps of the same days, beside its estimate and its verdict."""
    samples = [side[0] for side in story.drive_in_roadworks(DAYS, jam, seed)]
    truth = story.BACK_ROAD.slower_than(story.roadworks(jam))
    sketches, estimates, verdicts = [], {}, {}
    for row, name in zip(_ROWS, KEEPS, strict=True):
        operator = OPERATORS[name]
        summaries = [operator.prepare(side) for side in samples]
        verdicts[name] = _VERDICTS[int(operator.verdict(summaries[0], summaries[1], gamma, False))]
        if operator.gives_probability:
            estimates[name] = float(operator.compare(*summaries))
        sketches += _sketches(operator, summaries, row)
    sketches += [
        label(
            0 * _ROWS,
            _ROWS + 0.7,
            [f"<b>{name}</b> {keeps}" for name, keeps in KEEPS.items()],
            "middle right",
        ),
        label(0, _TOP + 0.3, story.NAMES[0], "middle right", SIDE_COLORS[0]),
        label(_SPAN[1] / 2, _TOP + 0.3, story.NAMES[1], "middle right", SIDE_COLORS[1]),
    ]
    scale = [*_zones(gamma), *_estimates(estimates, verdicts, gamma)]
    if revealed:
        scale += _exact(truth)
    rows = axis("", visible=False, range=[_BOTTOM, _TOP + 0.6])
    chart = side_by_side(
        (sketches, scale),
        (
            (axis(story.MINUTES, range=_SPAN, showgrid=False), rows),
            (axis("Estimate of Pr(A &gt; B)", range=[-0.01, 1.01], showgrid=False), rows),
        ),
        handles=[
            Handle.for_slider(story.JAM, jam, _ROWS[-1] - 0.13, SIDE_COLORS[1]),
            Handle.for_slider(THRESHOLD, gamma, _ROWS[0] + 0.25, ACCENT, axes=SECOND, line=True),
        ],
    )
    best = min(estimates, key=lambda name: abs(estimates[name] - truth))
    low, high = (pick(estimates, key=estimates.__getitem__) for pick in (min, max))
    reason = (
        "The other two operators assume a shape that the jams do not have."
        if OPERATORS[best].converges
        else f"`{best}` is nearest only by luck, because it assumes a wrong shape."
    )
    return Scene(
        chart,
        f"From the same {DAYS} days, {operator_term(high)} estimates Pr(A > B) = "
        f"***{_shown(estimates[high], gamma)}***, but {operator_term(low)} estimates "
        f"**{_shown(estimates[low], gamma)}**.",
        f"`{best}`",
        f"The exact value is **{truth:.2f}**. At this γ, the verdict is: "
        f"{_VERDICTS[int(verdict_of(truth, gamma, False))]}. {reason}",
        story.drive_in_roadworks_code(DAYS, jam, seed)
        + f"""for operator in {ESTIMATORS}:
    print(probdom.prob_greater(back_road, highway, operator=operator))""".replace("'", '"'),
        tuple(estimates.values()),
        details="`empirical` assumes no shape. Its price is that it must store and compare every sample.",
        links=(
            Link(
                "Compare",
                "Every operator, on Compare",
                story.roadworks_address(jam) | {"operator": "gaussian"},
            ),
        ),
    )


def _shown(estimate: float, gamma: float) -> str:
    return distinct_from(estimate, gamma if estimate > 0.5 else 1 - gamma)


def _zones(gamma: float) -> list[Trace]:
    """The estimates that lead to each verdict."""
    size = [1 - gamma, _TOP - _BOTTOM]
    return [
        boxes([0, _BOTTOM], size, "A is better", SIDE_COLORS[0], 0.16),
        boxes([gamma, _BOTTOM], size, "B is better", SIDE_COLORS[1], 0.16),
        line([gamma, gamma], [_BOTTOM, _TOP], "Threshold γ", ACCENT, width=1.5),
        label(0, _TOP + 0.3, "A is better", "middle right", SIDE_COLORS[0]),
        label(0.5, _TOP + 0.3, "Draw", "middle center", NEUTRAL),
        label(0.96, _TOP + 0.3, "B is better", "middle left", SIDE_COLORS[1]),
        label(gamma - 0.05, _ROWS[0] + 0.25, f"<b>γ = {gamma:g}</b>", "middle left", ACCENT),
    ]


def _estimates(estimates: Mapping[str, float], verdicts: Mapping[str, str], gamma: float) -> list[Trace]:
    numbers = {name: f" {_shown(value, gamma)}" for name, value in estimates.items()}
    texts = [f"<b>{name}</b>{numbers.get(name, '')}: {verdict}" for name, verdict in verdicts.items()]
    levels = _ROWS[[name in estimates for name in KEEPS]] + 0.25
    return [
        label(0.01 + 0 * _ROWS, _ROWS + 0.7, texts, "middle right"),
        dots(list(estimates.values()), levels, "Estimates", INK, size=13),
    ]


def _exact(truth: float) -> list[Trace]:
    return [
        guide([truth, truth], [_BOTTOM, _ROWS[0]], "Exact", INK),
        label(truth + 0.01, _BOTTOM + 0.17, f"<b>Exact: {truth:.2f}</b>", "middle right"),
    ]


def _sketches(operator: Operator, summaries: list[Floats], bottom: float) -> list[Trace]:
    sketches = [sketch for summary in summaries if (sketch := operator.sketch(summary))]
    tallest, traces = max(sketch.y.max() for sketch in sketches), []
    for side, (sketch, color) in enumerate(zip(sketches, SIDE_COLORS, strict=True)):
        name = f"{'AB'[side]} as {operator.name} sees it"
        if sketch.kind == "density":
            x, y = np.pad(sketch.x, 1, "edge"), bottom + _SKETCH_HEIGHT / tallest * np.pad(sketch.y, 1)
            traces.append(
                line(x, y, name, color, width=1.5, fill="toself", fillcolor=translucent(color, 0.2))
            )
        else:
            # The corners of a staircase are the samples themselves.
            kept = np.unique(sketch.x)
            symbol = "line-ns-open" if len(kept) > 1 else ("circle", "diamond")[side]
            traces.append(
                dots(kept, np.full(len(kept), bottom + 0.38 - 0.22 * side), name, color, symbol, 11)
            )
    return traces


TOPIC = Topic(
    key="operator",
    title="What an operator is",
    idea="An operator estimates Pr(A > B) from summaries. The threshold γ makes it a verdict.",
    story=f"The jams are back. An {term('operator')} compares summaries of the samples. The "
    f"{term('threshold γ')} turns its estimate into a {term('verdict')}.",
    background="B is better if the estimate of Pr(A > B) is above γ. A is better if the estimate is below 1 "
    f"− γ. In between, the verdict is a draw. {operator_term('mean')} gives no probability, so it ignores γ "
    "and prefers the smaller mean.",
    formula=r"\Pr(A > B) \approx \text{compare}\big(\text{prepare}(a_1, \dots, a_N),\; "
    r"\text{prepare}(b_1, \dots, b_N)\big)",
    question="Which operator comes nearest to the exact Pr(A > B)?",
    options=tuple(f"`{name}`" for name in ESTIMATORS),
    build=build,
    sliders=(story.JAM,),
    extras=(THRESHOLD,),
    random=True,
)
