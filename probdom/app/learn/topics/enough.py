"""How many samples are enough."""

from functools import cache, lru_cache

import numpy as np

from probdom.app.learn import story
from probdom.app.learn.drawing import ACCENT, guide, label, panels, withheld
from probdom.app.learn.topic import Link, Scene, Slider, Topic, nearest
from probdom.arrays import Floats
from probdom.distributions.families import Member
from probdom.interval import prob_interval
from probdom.operators.registry import OPERATORS
from probdom.plot.style import Trace, axis, dots, line, log_axis, operator_looks, translucent
from probdom.probability import prob_greater

SIZES = (10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 1500, 2000, 3000, 5000)
JAM, TARGET = 45, 0.04
TRUTH = story.BACK_ROAD.slower_than(story.roadworks(JAM))
_LOOKS = operator_looks(["empirical", "gaussian"])
_TRIALS, _DRAWN = 300, 100
_OPTIONS = {"Twice as many": 2, "4 times as many": 4, "10 times as many": 10}


@lru_cache(maxsize=64)
def trials(n: int) -> Floats:
    """``[operator, trial]``: the estimates from fresh diaries of ``n`` days."""
    drawn = story.drive_in_roadworks(n, JAM, 0, _TRIALS)
    return np.array([OPERATORS[name].compare(*map(OPERATORS[name].prepare, drawn)) for name in _LOOKS])


@lru_cache(maxsize=64)
def errors(n: int) -> Floats:
    """For each operator, the error that 99 trials in 100 stay within."""
    return np.quantile(np.abs(trials(n) - TRUTH), 0.99, axis=1)


@cache
def days_needed(target: float) -> int:
    """Where a line through `empirical`'s errors meets ``target``, to two digits."""
    slope, start = np.polyfit(np.log(SIZES[4:]), np.log([errors(n)[0] for n in SIZES[4:]]), 1)
    return int(float(f"{np.exp((np.log(target) - start) / slope):.2g}"))


@cache
def floor() -> float:
    """The error of `gaussian` with unlimited samples."""
    known = Member("normal", (30, 3)), Member("peaks", (26, JAM, 3, story.JAM_SHARE))
    return abs(prob_greater(known[0].distribution, known[1].distribution, operator="gaussian") - TRUTH)


def build(n: int, seed: int) -> Scene:
    """Many trials of ``n`` days and one with its interval, and the errors for all sizes."""
    a, b = (side[0] for side in story.drive_in_roadworks(n, JAM, seed))
    estimate, (low, high), error = prob_greater(a, b), prob_interval(a, b), errors(n)[0]
    enough, finer = days_needed(TARGET), days_needed(TARGET / 2)
    return Scene(
        panels(
            _scatter(n, estimate, low, high),
            _curves(n),
            (axis("Estimate of Pr(A &gt; B)", range=[0.2, 1.02]), axis("", visible=False, range=[-0.4, 3.1])),
            (log_axis("Days N", SIZES[0], SIZES[-1]), log_axis("Error in 99 trials of 100", 0.01, 0.6)),
        ),
        f"With N = {n:,}, `empirical` is within **{error:.3f}** of the exact value in 99 trials of 100. A "
        f"target error of {TARGET} takes about **{enough:,}** days. `gaussian` never gets there: its wrong "
        f"shape leaves a *floor* of **{floor():.2f}**.",
        nearest(finer / enough, _OPTIONS),
        f"It takes about **{finer:,}** days: the error falls like 1/√N. To choose N, read off where the "
        "curve crosses your target. With one trial only, its *95% interval* shows the doubt, here "
        f"**{low:.2f}** to **{high:.2f}**; about 95 such intervals in 100 hold the exact value.",
        story.drive_in_roadworks_code(n, JAM, seed)
        + "print(probdom.prob_greater(back_road, highway), *probdom.prob_interval(back_road, highway))",
        (estimate, low, high),
        (
            Link(
                "Accuracy",
                "Every operator, on Accuracy",
                {"a": "normal,30,3", "b": f"peaks,26,{JAM},3,0.1", "better": "smaller", "error": TARGET},
            ),
        ),
    )


def _scatter(n: int, estimate: float, low: float, high: float) -> list[Trace]:
    traces = [guide([TRUTH, TRUTH], [-0.4, 2.8], "Exact"), label(TRUTH, 2.8, f"Exact: {TRUTH:.2f}")]
    for row, (name, look), estimates in zip((2, 1), _LOOKS.items(), trials(n), strict=True):
        heights = row + np.linspace(-0.2, 0.2, _DRAWN)
        traces.append(dots(estimates[:_DRAWN], heights, name, translucent(look.color, 0.7), size=5))
    names = [f" {name}, {_DRAWN} trials" for name in _LOOKS]
    return [
        *traces,
        line([low, high], [0, 0], "95% interval", ACCENT, width=4),
        dots([estimate], [0], "Your trial", ACCENT, size=12),
        label([0.2] * 3, [2.4, 1.4, 0.4], [*names, f" Your trial: {low:.2f} to {high:.2f}"], "middle right"),
    ]


def _curves(n: int) -> list[Trace]:
    sizes, traces, side = sorted({*SIZES, n}), [], "left" if n > 30 else "center"
    for i, (name, look) in enumerate(_LOOKS.items()):
        traces.append(line(sizes, [errors(size)[i] for size in sizes], name, look.color, customdata=sizes))
        traces.append(dots([n], [errors(n)[i]], f"{name} at this N", look.color, size=11))

    def target(error: float) -> list[Trace]:
        days = days_needed(error)
        return [
            guide([SIZES[0], days, days], [error, error, 0.001], f"Target {error}"),
            label(SIZES[0], error / 1.22, f"Target {error}: N ≈ {days:,}", "middle right"),
        ]

    return [
        *traces,
        guide([300, SIZES[-1]], [floor()] * 2, "Floor", _LOOKS["gaussian"].color),
        label(SIZES[-1], 0.27, "gaussian", "middle left", _LOOKS["gaussian"].color),
        label(SIZES[-1], floor() / 1.2, f"floor {floor():.2f}", "middle left", _LOOKS["gaussian"].color),
        label(SIZES[-1], 0.045, "empirical", "middle left", _LOOKS["empirical"].color),
        label(n, errors(n)[0] / 1.05, f"{errors(n)[0]:.3f}", f"bottom {side}", _LOOKS["empirical"].color),
        *target(TARGET),
        *withheld(*target(TARGET / 2)),
    ]


TOPIC = Topic(
    "enough",
    "How many samples?",
    "Half the error takes four times the samples, and no N removes the floor of a wrong shape.",
    "A *trial* drives N days and estimates Pr(A > B); each small dot is one. Its *error* is its distance "
    f"from the exact value. The roadworks are back, with jams of {JAM} minutes.",
    f"How many days does `empirical` need for half that target, {TARGET / 2}?",
    tuple(_OPTIONS),
    (Slider("n", "Days N", "The samples of each route in one trial.", 100, SIZES),),
    build,
    r"\text{error} \approx \text{floor} + \frac{c}{\sqrt N}",
    random=True,
)
