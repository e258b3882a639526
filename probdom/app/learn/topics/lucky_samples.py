"""With few samples, lucky solutions survive, and a front looks better than it is."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from probdom.app.learn.drawing import ACCENT, WARNING, key, segments, side_by_side, xy
from probdom.app.learn.topic import Link, Scene, Topic
from probdom.app.shared.glossary import term
from probdom.app.shared.live.settings import Slider, evenly
from probdom.arrays import Floats
from probdom.indicators.reference import Reference
from probdom.optimizers.nsga2.driver import optimize
from probdom.optimizers.record import Run
from probdom.plot.style import NEUTRAL, Trace, axis, dots, label, line
from probdom.problems.reference import yardstick
from probdom.problems.registry import get_problem
from probdom.text import counted

NOISE, GENERATIONS, SAMPLES = 10, 400, (1, 100)
GENERATION = Slider(
    "generation", "Generation", "How long the optimizer has worked.", 400, evenly(0, GENERATIONS)
)
_OPTIONS = ("Better than it is", "As it is", "Worse than it is")
#: Two values of IGD+ count as equal if they differ by less than this, which the chart could hardly show.
_CLOSE = 0.02
_PROBLEM = get_problem("UZDT1", noise=NOISE)
#: The first generation reaches up to about f2 = 5. Above that stands the key.
_TOP = 5.5


class _Front(NamedTuple):
    """A front's measured and true points, and the IGD+ of each."""

    means: Floats
    truth: Floats
    measured_gap: float
    true_gap: float


@cache
def _true_front() -> tuple[Floats, Reference]:
    points = _PROBLEM.pareto_front()
    return points, yardstick(_PROBLEM, points)


@lru_cache(maxsize=16)
def _run(n_samples: int, seed: int) -> Run:
    return optimize(_PROBLEM, generations=GENERATIONS, n_samples=n_samples, seed=seed)


def _front(n_samples: int, generation: int, seed: int) -> _Front:
    front, reference = _run(n_samples, seed).history[generation], _true_front()[1]
    truth = _PROBLEM.nominal(front.x)
    return _Front(front.means, truth, reference.igd_plus(front.means), reference.igd_plus(truth))


def build(revealed: bool, generation: int, seed: int) -> Scene:
    """Two runs that differ only in N. The reveal shows where their solutions truly are."""
    few, many = fronts = [_front(n, generation, seed) for n in SAMPLES]
    axes, notes = [], []
    for panel, (n, front) in enumerate(zip(SAMPLES, fronts, strict=True), 1):
        axes.append((axis("f1", range=[-0.3, 1.2]), axis("f2", range=[-0.45, _TOP])))
        notes += key(
            "top right",
            f"<b>N = {counted(n, 'sample')}</b>",
            (f"○ Measured gap: {front.measured_gap:.3f}", ACCENT),
            *[(f"■ True gap: {front.true_gap:.3f}", WARNING)] * revealed,
            panel=panel,
        )
    flattery = few.true_gap - few.measured_gap
    miss = int(flattery < -_CLOSE) - int(flattery > _CLOSE)
    reason = (
        "The survivors had lucky measurements, so they look better than they are.",
        "At this generation, luck has hardly changed the gap.",
        "These samples happened to be unlucky. Over many generations, lucky solutions survive.",
    )[miss + 1]
    run = {
        "problem": "UZDT1",
        "noise": NOISE,
        "operators": "reduced",
        "generations": generation,
        "seed": seed,
    }
    return Scene(
        side_by_side((_panel(few, revealed), _panel(many, revealed)), (axes[0], axes[1]), notes),
        f"With 1 sample, the measured {term('IGD+', 'gap')} to the true front is "
        f"***{few.measured_gap:.3f}***. With 100 samples, it is **{many.measured_gap:.3f}**.",
        _OPTIONS[miss + 1],
        f"Without noise, the gap is **{few.true_gap:.3f}** with 1 sample, and **{many.true_gap:.3f}** with "
        f"100. {reason}",
        f"""import probdom
from moocore import igd_plus

problem = probdom.get_problem("UZDT1", noise={NOISE})
for n_samples in {SAMPLES}:
    run = probdom.optimize(problem, n_samples=n_samples, generations={generation}, seed={seed})
    for points in (run.means, problem.nominal(run.x)):
        print(igd_plus(points, ref=problem.pareto_front()))""",
        (few.measured_gap, few.true_gap, many.measured_gap, many.true_gap),
        details="Each thin line joins a solution's measured value to its true value.",
        links=tuple(Link("Run", f"N = {n} on Run", run | {"samples": n, "truth": True}) for n in SAMPLES),
    )


def _panel(front: _Front, revealed: bool) -> list[Trace]:
    best = _true_front()[0]
    traces = [
        line(*xy(best[np.linspace(0, len(best) - 1, 60, dtype=int)]), "True front", NEUTRAL),
        label(0.3, -0.15, "True front", "middle center"),
        dots(*xy(front.means), "Measured", ACCENT, "circle-open", 11),
    ]
    if revealed:
        traces.append(
            line(*segments(front.means, front.truth), "Same solution", WARNING, width=1, hoverinfo="skip")
        )
        traces.append(dots(*xy(front.truth), "Without noise", WARNING, "square", 7))
    return traces


TOPIC = Topic(
    key="gain",
    title="Lucky samples",
    idea="Lucky solutions survive, so with few samples a front looks better than it is.",
    story=f"Two runs of {term('NSGA-II')} differ only in N, the number of {term('sample', 'samples')} of "
    "each solution. Smaller is better on both axes.",
    background=f"The gap is {term('IGD+')}: the average distance from the {term('true front')} to the "
    "nearest solution. The run with 100 samples needs 100 times as many evaluations. Drag the slider back "
    "to watch both fronts approach the true front.",
    formula=r"\mathrm{E}\,[\min_i (f_i + \text{noise}_i)] \;\le\; \min_i f_i",
    question="The noise goes up as often as down. How does the front with N = 1 look?",
    options=_OPTIONS,
    build=build,
    sliders=(GENERATION,),
    random=True,
)
