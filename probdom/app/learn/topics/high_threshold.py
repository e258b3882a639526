"""What a high threshold costs in an optimization."""

from functools import lru_cache

import numpy as np

from probdom.app.learn.drawing import label, picture, withheld
from probdom.app.learn.topic import Link, Scene, Slider, Topic
from probdom.arrays import Floats
from probdom.optimizers.nsga2.driver import optimize
from probdom.plot.labels import spread
from probdom.plot.style import Trace, axis, line, log_axis, operator_looks, translucent
from probdom.problems.reference import noise_free_igd_plus
from probdom.problems.registry import get_problem
from probdom.text import listing

NOISE, GENERATIONS = 5, 200
GAMMAS = (0.55, 0.6, 0.7, 0.8)
_LOOKS = operator_looks(["reduced", "mean"])
_ROOM_FOR_NAMES = {"l": 8, "r": 100, "t": 8, "b": 8}
_CHECKPOINTS = np.arange(0, GENERATIONS + 1, 5)


@lru_cache(maxsize=40)
def _shortfalls(operator: str, gamma: float, seed: int) -> Floats:
    """The noise-free IGD+ at each checkpoint."""
    problem = get_problem("UDTLZ6", noise=NOISE)
    run = optimize(problem, operator=operator, threshold=gamma, generations=GENERATIONS, seed=seed)
    return np.array([noise_free_igd_plus(problem, run.history[at].x) for at in _CHECKPOINTS])


def build(gamma: float, seed: int) -> Scene:
    """`reduced` at one threshold against `mean`, under heavy noise."""
    curves = {value: _shortfalls("reduced", value, seed) for value in sorted({*GAMMAS, gamma})}
    # The threshold plays no part in comparing means.
    by_mean = _shortfalls("mean", GAMMAS[0], seed)
    ours, theirs = float(curves[gamma][-1]), float(by_mean[-1])
    pale = translucent(_LOOKS["reduced"].color, 0.25)
    traces = [
        *(
            line(
                _CHECKPOINTS,
                curve,
                f"reduced, γ = {value:g}",
                pale,
                width=1.5,
                customdata=[value] * len(curve),
            )
            for value, curve in curves.items()
        ),
        _highlight("reduced", curves[gamma]),
        *withheld(_highlight("mean", by_mean)),
    ]
    everything = np.concatenate([by_mean, *curves.values()])
    yaxis = log_axis("IGD+, noise off (smaller is better)", everything.min() / 1.5, everything.max() * 1.2)
    ends = np.log10([*(curve[-1] for curve in curves.values()), theirs])
    low, high = yaxis["range"]
    *levels, of_mean = 10 ** (low + spread(ends - low, high - low, (high - low) / 15))
    for value, level in zip(curves, levels, strict=True):
        name = f"<b>γ = {value:g}: {ours:.2f}</b>" if value == gamma else f"γ = {value:g}"
        traces.append(label(GENERATIONS, level, f" {name}", "middle right", _LOOKS["reduced"].color))
    name = f" <b>mean: {theirs:.2f}</b>"
    traces += withheld(label(GENERATIONS, of_mean, name, "middle right", _LOOKS["mean"].color))
    winning = [f"{value:g}" for value, curve in curves.items() if curve[-1] < theirs]
    moral = (
        "When noise swamps the differences, γ calls real gains a draw, and progress stalls."
        + f" At γ = {listing(winning)}, `reduced` wins." * bool(winning)
        if theirs < ours
        else "At this γ caution did no harm. A higher one calls more of the real gains a draw."
    )
    run = {"problem": "UDTLZ6", "noise": NOISE, "operators": tuple(_LOOKS), "generations": GENERATIONS}
    return Scene(
        picture(traces, (axis("Generation", range=[0, GENERATIONS]), yaxis), margin=_ROOM_FOR_NAMES),
        f"At γ = {gamma:g}, an advantage counts only if it shows more than {gamma:.0%} of the time. "
        f"`reduced` then ends **{ours:.2f}** short of the true front. The pale lines are `reduced` at "
        "other values of γ.",
        "mean" if theirs < ours else "reduced",
        f"`mean` ends **{theirs:.2f}** short. {moral} This is one *seed*, one stream of random numbers: draw "
        "again, or compare many seeds on Study.",
        f"""import probdom
from moocore import igd_plus

problem = probdom.get_problem("UDTLZ6", noise={NOISE})
best = problem.pareto_front()
span = best.max(axis=0) - best.min(axis=0)
settings = dict(threshold={gamma:g}, generations={GENERATIONS}, seed={seed})
for operator in ("reduced", "mean"):
    run = probdom.optimize(problem, operator=operator, **settings)
    print(igd_plus(problem.nominal(run.x) / span, ref=best / span))""",
        (ours, theirs),
        (Link("Run", "Open this on Run", run | {"gamma": gamma, "truth": True, "seed": seed}),),
    )


def _highlight(operator: str, curve: Floats) -> Trace:
    return line(_CHECKPOINTS, curve, operator, _LOOKS[operator].color, _LOOKS[operator].dash, 3)


TOPIC = Topic(
    "price",
    "The price",
    "Under heavy noise, a high γ calls real gains a draw, and plain means can win.",
    "Caution can cost progress too. Here the noise is heavy, and there are three objectives. Two runs "
    "differ in their operator alone: `reduced` needs a probability above γ, while `mean` takes any better "
    "mean as a win.",
    "Both get N = 100 samples a solution. At this γ, which ends nearer to the true front?",
    tuple(_LOOKS),
    (Slider("gamma", "Threshold γ", "How sure we want to be.", 0.7, GAMMAS),),
    build,
    r"1 - \gamma \;\le\; \Pr(A > B) \;\le\; \gamma \quad\Rightarrow\quad \text{a draw}",
    random=True,
)
