"""An operator that assumes a wrong shape keeps an error, however many samples it gets."""

from probdom.app.learn import story, trials
from probdom.app.learn.drawing import ACCENT, SECOND, guide, key, side_by_side
from probdom.app.learn.topic import Link, Scene, Topic
from probdom.app.shared.glossary import operator_term, term
from probdom.app.shared.live.handles import Handle
from probdom.plot.style import label

_OPTIONS = ("Yes", "No")
#: An error counts as near zero below this.
_NEAR_ZERO = 0.01


def build(revealed: bool, n: int) -> Scene:
    """Trials of `gaussian` beside those of `empirical`. Before the reveal, its curve ends at ``n`` days."""
    floor, color = abs(trials.gaussian_limit() - trials.TRUTH), trials.COLORS["gaussian"]
    errors = {name: trials.error(name, n) for name in trials.COLORS}
    scatter = [
        trials.scatter("empirical", n, 0.48, 0.78),
        trials.scatter("gaussian", n, 0.03, 0.33),
        *trials.exact_line(),
        label(0.21, 0.84, "<b>empirical</b>", "middle right", trials.COLORS["empirical"]),
        label(0.21, 0.39, "<b>gaussian</b>", "middle right", color),
    ]
    last = trials.SIZES[-1]
    curves = [trials.error_curve("empirical", n), trials.error_curve("gaussian", n, last if revealed else n)]
    if revealed:
        curves.append(guide([trials.SIZES[0], last], [floor, floor], "Floor", color))
        curves.append(label(last / 2, floor / 1.05, f"<b>Floor: {floor:.2f}</b>", "bottom left", color))
    names = [(f"{name}: {errors[name]:.3f}", trials.COLORS[name]) for name in ("gaussian", "empirical")]
    chart = side_by_side(
        (scatter, curves),
        (trials.SCATTER_AXES, trials.CURVE_AXES),
        key("bottom left", *names, panel=2),
        [Handle.for_slider(trials.SIZE, n, errors["gaussian"], ACCENT, axes=SECOND)],
    )
    return Scene(
        chart,
        f"With {n:,} days, the error of {operator_term('gaussian')} is ***{errors['gaussian']:.3f}***. "
        f"The error of {operator_term('empirical')} is **{errors['empirical']:.3f}**.",
        _OPTIONS[floor > _NEAR_ZERO],
        "The estimates gather around a wrong value, because jams do not fit a bell curve. An error of "
        f"**{floor:.2f}** always remains. We call it the {term('floor')}.",
        story.roadworks_code(trials.JAM)
        + """print(probdom.exact_prob_greater(back_road, highway))
print(probdom.prob_greater(back_road, highway, operator="gaussian"))  # with unlimited samples""",
        (trials.TRUTH, trials.gaussian_limit()),
        links=(Link("Accuracy", "Every operator's floor, on Accuracy", story.roadworks_address(trials.JAM)),),
    )


TOPIC = Topic(
    key="floor",
    title="A wrong shape",
    idea="If an operator assumes a wrong shape, some error remains at any N.",
    story=f"Two operators judge the same {term('trial', 'trials')}. `gaussian` fits a bell curve to each "
    "route, although the highway has jams.",
    background=f"Each dot is the estimate from one trial of N days, with jams of {trials.JAM} minutes. The "
    f"curves show the {term('99th percentile')} of the error in {trials.TRIALS} trials.",
    formula=r"\text{error} \approx \text{floor} + \frac{c}{\sqrt N}",
    question="With enough days, does the error of `gaussian` fall to zero?",
    options=_OPTIONS,
    build=build,
    sliders=(trials.SIZE,),
    reveal_at={"n": trials.SIZES[-1]},
)
