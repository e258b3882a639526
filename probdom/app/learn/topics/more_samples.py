"""What more samples gain in an optimization."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from probdom.app.learn.drawing import ACCENT, WARNING, label, panels, ties, withheld, xy
from probdom.app.learn.topic import Link, Scene, Slider, Topic, evenly
from probdom.arrays import Floats
from probdom.optimizers.nsga2.driver import optimize
from probdom.optimizers.record import Generation, Run
from probdom.plot.style import NEUTRAL, Trace, axis, dots, line
from probdom.problems.reference import yardstick
from probdom.problems.registry import get_problem
from probdom.text import counted

NOISE, GENERATIONS, SAMPLES = 10, 400, (1, 100)
_OPTIONS = ("Better than it is", "As it is", "Worse than it is")
_CLOSE = 0.02
_PROBLEM = get_problem("UZDT1", noise=NOISE)


class _Front(NamedTuple):
    """A front's observed and true points, and the IGD+ of each."""

    means: Floats
    truth: Floats
    seems: float
    really: float


@lru_cache(maxsize=8)
def _run(n_samples: int, seed: int) -> Run:
    return optimize(_PROBLEM, generations=GENERATIONS, n_samples=n_samples, seed=seed)


@lru_cache(maxsize=256)
def _judged(front: Generation) -> _Front:
    truth, reference = _PROBLEM.nominal(front.x), yardstick(_PROBLEM, _PROBLEM.pareto_front())
    return _Front(front.means, truth, reference.igd_plus(front.means), reference.igd_plus(truth))


def build(generation: int, seed: int) -> Scene:
    """Two runs that differ in N alone: what they observed, against where their solutions really are."""
    few, many = fronts = [_judged(_run(n, seed).history[generation]) for n in SAMPLES]
    # The upper part is kept for the labels.
    top = 1.35 * max(1.1, *(np.maximum(front.truth, front.means)[:, 1].max() for front in fronts))
    axes = [
        (axis(f"f1, with N = {counted(n, 'sample')}", range=[-0.25, 1.2]), axis("f2", range=[-0.25, top]))
        for n in SAMPLES
    ]
    flattery = few.really - few.seems
    miss = int(flattery < -_CLOSE) - int(flattery > _CLOSE)
    reason = (
        "Selection keeps the lucky, so one sample flatters them.",
        "At this generation, luck has hardly changed the score.",
        "Here the samples happened to be unlucky; over many generations, selection keeps the lucky.",
    )[miss + 1]
    run = {
        "problem": "UZDT1",
        "noise": NOISE,
        "operators": "reduced",
        "generations": generation,
        "seed": seed,
    }
    return Scene(
        panels(_panel(few, top), _panel(many, top), *axes),
        f"At generation {generation}, the front seems **{few.seems:.3f}** short of the true one (IGD+) with "
        f"1 sample a solution, and **{many.seems:.3f}** with 100 samples, which cost 100 times the "
        "evaluations.",
        _OPTIONS[miss + 1],
        f"With the noise off, it is **{few.really:.3f}** short; with 100 samples, **{many.really:.3f}**. "
        f"{reason} Each thin line joins a solution to where it really is.",
        f"""import probdom
from moocore import igd_plus

problem = probdom.get_problem("UZDT1", noise={NOISE})
for n_samples in {SAMPLES}:
    run = probdom.optimize(problem, n_samples=n_samples, generations={generation}, seed={seed})
    for points in (run.means, problem.nominal(run.x)):
        print(igd_plus(points, ref=problem.pareto_front()))""",
        (few.seems, few.really, many.seems, many.really),
        tuple(Link("Run", f"N = {n} on Run", run | {"samples": n, "truth": True}) for n in SAMPLES),
    )


def _panel(front: _Front, top: float) -> list[Trace]:
    best = _PROBLEM.pareto_front()
    return [
        line(*xy(best[:: len(best) // 40]), "True front", NEUTRAL),
        label(0.6, -0.15, "True front", "middle center"),
        dots(*xy(front.means), "Observed", ACCENT, "circle-open", 9),
        label(1.2, 0.95 * top, f"○ Seems {front.seems:.3f} short", "middle left", ACCENT),
        *withheld(
            line(*ties(front.means, front.truth), "Same solution", WARNING, width=0.7, hoverinfo="skip"),
            dots(*xy(front.truth), "Noise off", WARNING, "square", 6),
            label(1.2, 0.85 * top, f"■ Really {front.really:.3f} short", "middle left", WARNING),
        ),
    ]


TOPIC = Topic(
    "gain",
    "Why it matters",
    "Selection keeps the lucky, so with few samples a front looks better than it is.",
    "Two runs of NSGA-II that differ in one thing: the N samples of each solution. Smaller is better on both "
    "objectives, f1 and f2. *IGD+* is how far a front falls short of the true front, on average.",
    "The noise is as often up as down. How does the front found with N = 1 look?",
    _OPTIONS,
    (
        Slider(
            "generation", "Generation", "How long the optimizer has worked.", 400, evenly(0, GENERATIONS, 10)
        ),
    ),
    build,
    r"\mathrm{E}\,[\min_i (f_i + \text{noise}_i)] \;\le\; \min_i f_i",
    random=True,
)
