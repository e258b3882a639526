"""Step 7: what the method gains in an optimization, and what it costs."""

from functools import lru_cache

import numpy as np

from probdom.arrays import Floats
from probdom.figures.style import (
    NEUTRAL,
    Look,
    Trace,
    axis,
    figure,
    line,
    log_axis,
    operator_looks,
    side_by_side,
)
from probdom.indicators.reference import Reference
from probdom.lesson import story
from probdom.lesson.topic import ANSWER, Scene, Slider, Topic
from probdom.optimizers.nsga2.loop import optimize
from probdom.optimizers.record import Run
from probdom.problems.reference import noise_free_igd_plus
from probdom.problems.registry import get_problem

_GAIN_NOISE, _GAIN_GENERATIONS = 10, 400
_PRICE_NOISE, _PRICE_GENERATIONS = 5, 200
_GAMMAS = (0.55, 0.6, 0.7, 0.8)
_LOOKS = operator_looks(["reduced", "mean"])
_SEEMS = ("Too good", "Too bad")


@lru_cache(maxsize=12)
def _run(
    name: str, noise: float, generations: int, operator: str, gamma: float, n_samples: int, seed: int
) -> Run:
    problem = get_problem(name, noise=noise)
    return optimize(
        problem, operator=operator, threshold=gamma, generations=generations, n_samples=n_samples, seed=seed
    )


def build_gain(generation: int, seed: int) -> Scene:
    """What two runs observed, against where their solutions really are."""
    setting = "UZDT1", _GAIN_NOISE, _GAIN_GENERATIONS
    runs = _run(*setting, "mean", 0.7, 1, seed), _run(*setting, "reduced", 0.7, 100, seed)
    problem, fronts = runs[0].problem, [run.history[generation] for run in runs]
    truths = [problem.nominal(front.x) for front in fronts]
    reference = Reference(problem.pareto_front())
    seen = [reference.igd_plus(front.means) for front in fronts]
    real = [reference.igd_plus(truth) for truth in truths]
    flattery = [
        float((truth - front.means).sum(axis=1).mean()) for front, truth in zip(fronts, truths, strict=True)
    ]
    panels = [
        _observed_and_true(
            problem.pareto_front(), front.means, truth, _LOOKS[run.operator.label], legend=i == 0
        )
        for i, (run, front, truth) in enumerate(zip(runs, fronts, truths, strict=True))
    ]
    top = max(1.3, *(1.05 * truth[:, 1].max() for truth in truths))
    axes = [
        (axis(f"f1, with {title}", range=[-0.25, 1.2]), axis("f2", range=[-0.25, top]))
        for title in ("1 sample", "100 samples and reduced")
    ]
    return Scene(
        side_by_side(panels[0], panels[1], axes[0], axes[1], story.HEIGHT),
        f"The front seems **{seen[0]:.3f}** short of the best possible (IGD+) with 1 sample a solution, and "
        f"**{seen[1]:.3f}** with 100. Those took {fronts[1].evaluations:,} evaluations, not "
        f"{fronts[0].evaluations:,}.",
        "The noise is as often up as down. How do the survivors of 1 sample look?",
        (*_SEEMS, "Just right"),
        _SEEMS[int(flattery[0] < 0)],
        f"Their f1 + f2 looks **{abs(flattery[0]):.3f}** too "
        f"{'good' if flattery[0] > 0 else 'bad'}, against an "
        f"error of {abs(flattery[1]):.3f} with 100 samples: selection tends to keep the lucky. The true "
        f"shortfalls are **{real[0]:.3f}** and **{real[1]:.3f}**.",
        f"""import probdom

problem = probdom.get_problem("UZDT1", noise={_GAIN_NOISE})
for operator, n_samples in (("mean", 1), ("reduced", 100)):
    settings = dict(n_samples=n_samples, generations={generation}, seed={seed})
    run = probdom.optimize(problem, operator=operator, **settings)
    print((problem.nominal(run.x) - run.means).sum(axis=1).mean())""",
        tuple(flattery),
        {"problem": "UZDT1", "noise": _GAIN_NOISE, "truth": True, "seed": seed},
    )


def _observed_and_true(best: Floats, means: Floats, truth: Floats, look: Look, legend: bool) -> list[Trace]:
    links = np.stack([means, truth, np.full(means.shape, np.nan)], axis=1).reshape(-1, 2)
    observed = look._replace(title="Observed", symbol="circle").trace(
        "markers", 9, x=means[:, 0], y=means[:, 1]
    )
    real = look._replace(title="Really", symbol="square", fill="").trace(
        "markers", 6, x=truth[:, 0], y=truth[:, 1], meta=ANSWER
    )
    real["marker"]["line"]["width"] = 0
    traces = [line(best[::5, 0], best[::5, 1], "Best possible", NEUTRAL), observed, real]
    link = line(
        links[:, 0], links[:, 1], "Same solution", look.color, width=0.7, showlegend=False, hoverinfo="skip"
    )
    return [link | {"meta": ANSWER}, *(trace | {"showlegend": legend} for trace in traces)]


@lru_cache(maxsize=40)
def _true_progress(operator: str, gamma: float, seed: int) -> Floats:
    """``[(generation, noise-free IGD+), checkpoint]``."""
    run = _run("UDTLZ6", _PRICE_NOISE, _PRICE_GENERATIONS, operator, gamma, 100, seed)
    return np.array(
        [(front.generation, noise_free_igd_plus(run.problem, front.x)) for front in run.history[::5]]
    ).T


def build_price(gamma: float, seed: int) -> Scene:
    """`reduced` at one threshold against `mean`, under heavy noise."""
    curves = {value: _true_progress("reduced", value, seed) for value in _GAMMAS}
    by_mean = _true_progress("mean", 0.7, seed)
    ours, theirs = float(curves[gamma][1, -1]), float(by_mean[1, -1])
    traces = [
        _LOOKS["reduced"]
        ._replace(title=f"reduced, γ = {gamma:g}")
        .trace("lines", x=curves[gamma][0], y=curves[gamma][1]),
        _LOOKS["mean"].trace("lines", x=by_mean[0], y=by_mean[1], meta=ANSWER),
    ]
    everything = np.concatenate([by_mean[1], *(curve[1] for curve in curves.values())])
    yaxis = log_axis("True shortfall (IGD+, lower is better)", everything.min(), everything.max())
    finals = ", ".join(f"{curve[1, -1]:.2f} at γ = {value:g}" for value, curve in curves.items())
    options = (f"reduced at γ = {gamma:g}", "mean")
    return Scene(
        figure(traces, story.HEIGHT, xaxis=axis("Generation"), yaxis=yaxis),
        f"At γ = {gamma:g}, an advantage counts only if it shows more than **{gamma:.0%}** of the time.",
        "Both get 100 samples a solution. Which ends nearer to the best possible front?",
        options,
        options[int(theirs < ours)],
        f"`mean` ends at **{theirs:.2f}**; `reduced` at {finals}. When noise "
        "swamps the differences, a high γ "
        "calls real gains a draw. This is one seed: draw again, or sweep γ on Study.",
        f"""import probdom
from moocore import igd_plus

problem = probdom.get_problem("UDTLZ6", noise={_PRICE_NOISE})
best = problem.pareto_front()
span = best.max(axis=0) - best.min(axis=0)
settings = dict(threshold={gamma:g}, generations={_PRICE_GENERATIONS}, seed={seed})
for operator in ("reduced", "mean"):
    run = probdom.optimize(problem, operator=operator, **settings)
    print(igd_plus(problem.nominal(run.x) / span, ref=best / span))""",
        (ours, theirs),
        {
            "problem": "UDTLZ6",
            "noise": _PRICE_NOISE,
            "gamma": gamma,
            "generations": _PRICE_GENERATIONS,
            "truth": True,
            "seed": seed,
        },
    )


GAIN = Topic(
    "gain",
    "Why it matters",
    "With millions of routes, let an optimizer breed them. It minimizes two noisy "
    "objectives, f1 and f2 (UZDT1).",
    (
        Slider(
            "generation",
            "Generation",
            "How long the optimizer has worked.",
            _GAIN_GENERATIONS,
            0,
            _GAIN_GENERATIONS,
            10,
        ),
    ),
    build_gain,
    r"\mathrm{E}\,[\min_i (f_i + \text{noise}_i)] \;\le\; \min_i f_i",
    random=True,
)
PRICE = Topic(
    "price",
    "The price",
    "Caution can cost progress too. Here the noise is heavy, and there are three objectives (UDTLZ6).",
    (Slider("gamma", "Threshold γ", "How sure we want to be.", 0.7, _GAMMAS[0], _GAMMAS[-1], stops=_GAMMAS),),
    build_price,
    r"1 - \gamma \;\le\; \Pr(A > B) \;\le\; \gamma \quad\Rightarrow\quad \text{a draw}",
    random=True,
)
