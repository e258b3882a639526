"""Under heavy noise, a high threshold turns real gains into draws, and plain means can win."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from probdom.app.learn.drawing import key, one_panel, side_by_side
from probdom.app.learn.topic import Link, Scene, Topic
from probdom.app.shared.glossary import operator_term, term
from probdom.app.shared.live.handles import Handle
from probdom.app.shared.live.settings import THRESHOLD
from probdom.arrays import Floats
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.driver import optimize
from probdom.plot.labels import spread
from probdom.plot.style import Axes, Trace, axis, label, line, log_axis, operator_looks
from probdom.problems.reference import noise_free_igd_plus
from probdom.problems.registry import get_problem
from probdom.text import listing


class _Setup(NamedTuple):
    problem: str
    noise: float
    generations: int


HEAVY_NOISE = _Setup("UDTLZ6", 5, 200)
#: The race that the page Run opens on.
LIGHT_NOISE = _Setup("UZDT1", 1, Settings().generations)
#: Each stop needs a whole run, so the slider has only the values whose curves are drawn.
GAMMA = replace(THRESHOLD, stops=(0.55, 0.6, 0.7, 0.8))
_LOOKS = operator_looks(["reduced", "mean"])
_CHECKPOINTS = 41
#: The least distance between two names, as a share of the y axis. It is one line in a panel on a phone.
_NAME_GAP = 1 / 12
#: The x axis is this many times as long as a run, which leaves room for the names on a phone and in Present.
_ROOM_ALONE, _ROOM_BESIDE_A_PANEL = 1.5, 1.65
_CHOSEN_WIDTH = 5


class _Curve(NamedTuple):
    """The noise-free IGD+ of one run. ``gamma`` is None for `mean`, which has no threshold."""

    gamma: float | None
    gaps: Floats
    width: float
    opacity: float = 1


@lru_cache(maxsize=512)
def gaps_of(setup: _Setup, gamma: float | None, seed: int) -> Floats:
    """The noise-free IGD+ at each checkpoint: of `reduced` at ``gamma``, or of `mean` if that is None."""
    problem = get_problem(setup.problem, noise=setup.noise)
    method: dict[str, Any] = (
        {"operator": "mean"} if gamma is None else {"operator": "reduced", "threshold": gamma}
    )
    run = optimize(problem, generations=setup.generations, seed=seed, **method)
    return np.array([noise_free_igd_plus(problem, run.history[at].x) for at in _checkpoints(setup)])


def _checkpoints(setup: _Setup) -> list[int]:
    return np.linspace(0, setup.generations, _CHECKPOINTS, dtype=int).tolist()


def build(revealed: bool, gamma: float, seed: int) -> Scene:
    """`reduced` at several thresholds. The reveal adds `mean`, and the same race under light noise."""
    runs = {value: gaps_of(HEAVY_NOISE, value, seed) for value in sorted({*GAMMA.stops, gamma})}
    by_mean = gaps_of(HEAVY_NOISE, None, seed)
    ours, theirs = float(runs[gamma][-1]), float(by_mean[-1])
    winning = [value for value, gaps in runs.items() if gaps[-1] < theirs]
    curves = []
    for value, gaps in runs.items():
        # After the reveal, the runs that beat `mean` stand out, and the others recede.
        recedes = revealed and value != gamma and value not in winning
        width = 3.5 if revealed and not recedes else 2
        curves.append(_Curve(value, gaps, _CHOSEN_WIDTH if value == gamma else width, 0.45 if recedes else 1))
    room = _ROOM_BESIDE_A_PANEL if revealed else _ROOM_ALONE
    traces, axes, levels = _panel(HEAVY_NOISE, curves + [_Curve(None, by_mean, 3.5)] * revealed, room)
    handles = [_handle(dict(zip(runs, levels, strict=False)), gamma)]
    notes, details = (
        key("top right", "<b>Heavy noise</b>", ("reduced, at each γ", _LOOKS["reduced"].color)),
        "",
    )
    if revealed:
        light = [
            _Curve(value, gaps_of(LIGHT_NOISE, value, seed), 3.5) for value in (Settings().threshold, None)
        ]
        light_traces, light_axes, _ = _panel(LIGHT_NOISE, light, room)
        notes += key("top right", "<b>Light noise</b>", "as on the page Run", panel=2)
        chart = side_by_side((traces, light_traces), (axes, light_axes), notes, handles, split=0.55)
        details = _details(winning, *(curve.gaps[-1] for curve in light))
    else:
        chart = one_panel(traces, axes, notes, handles)
    reason = (
        "Heavy noise turns real gains into draws, so `reduced` stalls."
        if theirs < ours
        else "This γ is low enough to let real gains count."
    )
    run = {"problem": HEAVY_NOISE.problem, "noise": HEAVY_NOISE.noise, "generations": HEAVY_NOISE.generations}
    run |= {"operators": tuple(_LOOKS), "gamma": gamma, "truth": True, "seed": seed}
    return Scene(
        chart,
        f"At γ = {gamma:g}, {operator_term('reduced')} ends with a {term('Noise-free IGD+', 'gap')} of "
        f"***{ours:.2f}*** to the true front.",
        "`mean`" if theirs < ours else "`reduced`",
        f"{reason} `mean` ends at **{theirs:.2f}**. With light noise, real gains still win. Lucky "
        "differences are only draws, but they fool `mean`.",
        f"""import probdom
from moocore import igd_plus

problem = probdom.get_problem("{HEAVY_NOISE.problem}", noise={HEAVY_NOISE.noise})
best = problem.pareto_front()
span = best.max(axis=0) - best.min(axis=0)
settings = dict(threshold={gamma:g}, generations={HEAVY_NOISE.generations}, seed={seed})
for operator in ("reduced", "mean"):
    run = probdom.optimize(problem, operator=operator, **settings)
    print(igd_plus(problem.nominal(run.x) / span, ref=best / span))""",
        (ours, theirs),
        details,
        (
            Link("Run", "Heavy noise on Run", run),
            Link("Run", "Light noise on Run", {"seed": seed, "truth": True}),
        ),
    )


def _handle(levels: Mapping[float, float], gamma: float) -> Handle:
    """A handle beside the name of the chosen curve. ``levels`` are the heights of the names."""
    start = levels[gamma]

    def move(_: float, height: float) -> dict[str, float]:
        # The names are unevenly spaced. Once the handle has clearly moved, it snaps to a name on that side.
        rise = np.log(max(height, 1e-9) / start)
        ahead = [value for value, level in levels.items() if abs(rise) > 0.1 and (level - start) * rise > 0]
        return {GAMMA.key: min(ahead or [gamma], key=lambda value: abs(np.log(levels[value] / start) - rise))}

    color, end = _LOOKS["reduced"].color, HEAVY_NOISE.generations
    return Handle("Choose a curve", end, start, move, color, "y", f"γ = {gamma:g}", step=(0, start / 5))


def _details(winning: Sequence[float], reduced: float, mean: float) -> str:
    winners = (
        f" At γ = {listing([f'{value:g}' for value in winning])}, `reduced` beats `mean`." if winning else ""
    )
    return (
        "Under heavy noise, the samples of a better and a worse solution overlap widely. The better solution "
        f"then wins less often than γ, and the optimizer cannot see its gain. `mean` still sees it."
        f"{winners}\n\n"
        "On Run's default problem the noise is light, so real gains pass γ. But `mean` also counts every "
        "tiny, lucky difference as a win, so it keeps poor solutions that only look best on one objective. "
        f"There `reduced` ends at {reduced:.3f}, and `mean` at {mean:.3f}. All this is from one "
        f"{term('seed')}. Draw again, or compare many seeds on Study."
    )


def _panel(setup: _Setup, curves: Sequence[_Curve], room: float) -> tuple[list[Trace], Axes, Floats]:
    """The curves, each with its name and its last value to its right, and the heights of these names."""
    everything, end = np.concatenate([curve.gaps for curve in curves]), setup.generations
    yaxis = log_axis("Gap to the true front", everything.min() / 1.5, everything.max() * 1.2)
    (low, high), ends = yaxis["range"], np.log10([curve.gaps[-1] for curve in curves])
    levels, traces = 10 ** (low + spread(ends - low, high - low, _NAME_GAP * (high - low))), []
    digits = 2 if setup is HEAVY_NOISE else 3
    for (gamma, gaps, width, opacity), level in zip(curves, levels, strict=True):
        look, name = (_LOOKS["mean"], "mean") if gamma is None else (_LOOKS["reduced"], f"γ = {gamma:g}")
        curve = line(_checkpoints(setup), gaps, name, look.color, look.dash, width, opacity=opacity)
        traces.append(curve | {"customdata": [gamma] * len(gaps)} if setup is HEAVY_NOISE else curve)
        text = f"{name}: {gaps[-1]:.{digits}f}"
        traces.append(
            label(end * 1.06, level, f"<b>{text}</b>" if width > 2 else text, "middle right", look.color)
        )
    return traces, (axis("Generation", range=[0, room * end], tickvals=[0, end / 2, end]), yaxis), levels


TOPIC = Topic(
    key="price",
    title="The price of a high γ",
    idea="Under heavy noise, a high γ turns real gains into draws, and `mean` can win.",
    story="Each curve is one noisy run. `reduced` needs a probability above "
    f"{term('threshold γ', 'γ')} for a win. {operator_term('mean')} accepts any better mean.",
    background=f"The test problem {HEAVY_NOISE.problem} has three objectives, and its noise is "
    f"{HEAVY_NOISE.noise} times the usual level. Each solution gets N = {Settings().n_samples} samples. The "
    f"gap is the {term('Noise-free IGD+', 'noise-free IGD+')}, and smaller is better.",
    formula=r"1 - \gamma \;\le\; \Pr(A > B) \;\le\; \gamma \quad\Rightarrow\quad \text{a draw}",
    question="At this γ, which operator ends nearer to the true front?",
    options=tuple(f"`{name}`" for name in _LOOKS),
    build=build,
    sliders=(GAMMA,),
    random=True,
)
