"""One generation of NSGA-II, stage by stage."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from probdom.app.learn.drawing import ACCENT, WARNING, key, one_panel, segments, xy
from probdom.app.learn.topic import Link, Scene, Topic
from probdom.app.shared.glossary import operator_term, term
from probdom.app.shared.live.settings import Slider, evenly
from probdom.arrays import Bools
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.breeding import Breeding, replay_generation
from probdom.plot.generation import STAGES
from probdom.plot.style import COLORS, INK, NEUTRAL, SIDE_COLORS, Trace, axis, dots, line, translucent
from probdom.problems.registry import get_problem
from probdom.text import counted

NOISE, GENERATION = 10, 4
SETTINGS = Settings(population=10, n_samples=10)
_NAMES = tuple(f"{place}. {title}" for place, title in enumerate(STAGES.values(), 1))
STAGE = Slider("stage", "Stage", "One generation in slow motion.", 1, evenly(1, len(STAGES)), _NAMES)
_OPTIONS = ("Yes", "No")
_PARENT, _CHILD = SIDE_COLORS
_RANK_COLORS = (ACCENT, COLORS[4], COLORS[8], NEUTRAL)
_GLYPHS = {"circle": "●", "diamond": "◆", "square": "■", "x": "✖", "circle-open": "○", "square-open": "□"}


class _Group(NamedTuple):
    """Solutions that share a marker and a line of the key."""

    who: Bools
    name: str
    color: str
    symbol: str
    size: float = 13


class _Stage(NamedTuple):
    sentence: str
    groups: list[_Group]
    #: What is drawn behind the solutions.
    backdrop: tuple[Trace, ...] = ()


@lru_cache(maxsize=32)
def breeding_for(seed: int) -> Breeding:
    """The generation that the topic shows."""
    return replay_generation(get_problem("UZDT1", noise=NOISE), "reduced", SETTINGS, seed, GENERATION)


def build(revealed: bool, stage: int, seed: int) -> Scene:
    """One of the stages, counted from 1. The reveal marks the mistakes of the selection."""
    breeding, name = breeding_for(seed), list(STAGES)[stage - 1]
    candidates, mistakes = breeding.selection.candidates, np.logical_or(*breeding.mistakes())
    sentence, groups, backdrop = _DRAW[name](breeding)
    better, worse = mistakes.sum(axis=1) > 0, mistakes.sum(axis=0) > 0
    if revealed and name == "survivors":
        groups += [
            _Group(better, "Truly better, but dropped", WARNING, "square-open", 24),
            _Group(worse, "Truly worse, but kept", COLORS[5], "circle-open", 28),
        ]
        marked = better | worse
        ends = segments(candidates.means[marked], breeding.truth[marked])
        backdrop += (line(*ends, "To the true value", NEUTRAL, "dot", 1.5),)
    traces, lines = list(backdrop), []
    for who, title, color, symbol, size in (group for group in groups if group.who.any()):
        traces.append(dots(*xy(candidates.means[who]), title, color, symbol, size))
        lines.append((f"{_GLYPHS[symbol]} {title}" + f" ({who.sum()})" * bool(who.sum() > 1), color))
    (left, bottom), (right, top) = np.quantile(candidates.samples, [0.005, 0.995], axis=(0, 2))
    # The top of the chart is kept free for the key.
    axes = (
        axis("f1 (smaller is better)", range=[left - 0.02, right + 0.02]),
        axis("f2 (smaller is better)", range=[bottom - 0.05, top + 0.35 * (top - bottom)]),
    )
    outcome = (
        f"It drops {counted(int(better.sum()), 'such solution')}. The marks show noisy measurements, "
        "which is all that the optimizer sees. Dotted lines lead to the true values."
        if better.any()
        else "This time the selection made no such mistake. Draw again: with noise, it often does."
    )
    run = {
        "problem": "UZDT1",
        "noise": NOISE,
        "operators": "reduced",
        "generations": GENERATION,
        "seed": seed,
    }
    run |= {"population": SETTINGS.population, "samples": SETTINGS.n_samples}
    view = {"view": "generation", "generation": GENERATION, "stage": name, "of": "reduced"}
    return Scene(
        one_panel(traces, axes, key("top right", *lines)),
        sentence,
        _OPTIONS[not better.any()],
        outcome,
        f"""import probdom

problem = probdom.get_problem("UZDT1", noise={NOISE})
settings = dict(population={SETTINGS.population}, n_samples={SETTINGS.n_samples}, seed={seed})
run = probdom.optimize(problem, generations={GENERATION}, **settings)
print(len(run.x))  # the survivors of rank 0""",
        (int((breeding.selection.ranks[breeding.survives] == 0).sum()),),
        details="In the last stage, a dotted line leads from each marked solution to its true value. A worse "
        "solution can survive through lucky samples, or because γ turned its loss into a draw.",
        links=(Link("Run", "This generation on Run", run | view),),
    )


def _parents(breeding: Breeding) -> _Stage:
    x, is_first = breeding.selection.candidates.x, np.arange(len(breeding.truth)) == 0
    example = f"Variables: {', '.join(f'{value:.2f}' for value in x[0, :3])}, …"
    return _Stage(
        f"We start with ***{len(breeding.selection.kept)}*** parents. Each is a list of {x.shape[1]} "
        f"numbers, its {term('variables')}, which determine f1 and f2.",
        [
            _Group(~breeding.is_child, "Parents", _PARENT, "circle"),
            _Group(is_first, example, INK, "circle-open", 26),
        ],
    )


def _children(breeding: Breeding) -> _Stage:
    return _Stage(
        f"Pairs of parents mix their {term('variables')} into ***{breeding.is_child.sum()}*** children, with "
        "small random changes.",
        [_parents(breeding).groups[0], _Group(breeding.is_child, "Children", _CHILD, "diamond")],
    )


def _samples(breeding: Breeding) -> _Stage:
    samples, groups = breeding.selection.candidates.samples, _children(breeding).groups
    clouds = tuple(
        dots(
            *xy(samples[who].swapaxes(1, 2)),
            f"Samples of the {name.lower()}",
            translucent(color, 0.35),
            size=5,
        )
        for who, name, color, *_ in groups
    )
    return _Stage(
        f"Each solution has ***{samples.shape[-1]}*** noisy {term('sample', 'samples')}. Where two clouds "
        "overlap, the better solution is hard to tell.",
        groups,
        clouds,
    )


def _ranks(breeding: Breeding) -> _Stage:
    last = len(_RANK_COLORS) - 1
    ranks, symbols = np.minimum(breeding.selection.ranks, last), ("circle", "square", "diamond", "x")
    return _Stage(
        f"{operator_term('reduced')} compares every pair. ***{(ranks == 0).sum()}*** of the {len(ranks)} "
        f"solutions get the best {term('rank')}, and survive first.",
        [
            _Group(ranks == rank, f"Rank {rank}{' or more' * (rank == last)}", color, symbol)
            for rank, (color, symbol) in enumerate(zip(_RANK_COLORS, symbols, strict=True))
        ],
    )


def _crowding(breeding: Breeding) -> _Stage:
    ranks, survives, means = breeding.selection.ranks, breeding.survives, breeding.selection.candidates.means
    last = ranks[survives].max()
    kept, cut = (ranks == last) & survives, (ranks == last) & ~survives
    sentence = f"The places are filled rank by rank. Rank {last} just fits, so ***0*** solutions are cut."
    if cut.any():
        sentence = (
            f"Rank {last} has too many solutions. We cut the ***{cut.sum()}*** most "
            f"{term('crowding distance', 'crowded')}, because close neighbors add little variety."
        )
    neighbors = means[ranks == last]
    return _Stage(
        sentence,
        [
            _Group(ranks != last, "Other ranks", NEUTRAL, "circle-open", 7),
            _Group(kept, f"Rank {last} with room, kept", _PARENT, "circle", 16),
            _Group(cut, f"Rank {last} crowded, cut", _CHILD, "x"),
        ],
        (line(*xy(neighbors[neighbors[:, 0].argsort()]), "Neighbors", NEUTRAL, width=1),),
    )


def _survivors(breeding: Breeding) -> _Stage:
    survives = breeding.survives
    children = int((survives & breeding.is_child).sum())
    return _Stage(
        f"In the end, ***{survives.sum()}*** solutions survive, including "
        f"{counted(children, 'new solution')}. They are the parents of the next generation.",
        [_Group(survives, "Survivors", _PARENT, "circle"), _Group(~survives, "Dropped", NEUTRAL, "x", 9)],
    )


_DRAW: dict[str, Callable[[Breeding], _Stage]] = dict(
    zip(STAGES, (_parents, _children, _samples, _ranks, _crowding, _survivors), strict=True)
)

TOPIC = Topic(
    key="generation",
    title="One generation of NSGA-II",
    idea="NSGA-II breeds children from parents, and keeps the best ranks.",
    story=f"The optimizer {term('NSGA-II')} breeds {term('solution', 'solutions')} to improve two "
    f"objectives, f1 and f2. Slide through one {term('generation')}.",
    background="**Variables** are the numbers that describe a solution, such as the sizes of a part. The "
    "optimizer cannot set f1 and f2 directly. It changes the variables, and measures what happens. Each "
    "solution is drawn at the mean of its samples.\n\n**Crowding** decides within the last rank that gets "
    "places. A solution with close neighbors adds little variety, so it is cut first. The solutions at the "
    "ends of the rank are kept first. Over hundreds of generations, the survivors approach the "
    f"{term('true front')}.",
    formula=r"\text{keep the better rank; within a rank, the larger crowding distance } "
    r"\sum_k \frac{f_k^{\text{next}} - f_k^{\text{previous}}}{f_k^{\max} - f_k^{\min}}",
    question="Will this generation drop a solution that is truly better than a survivor?",
    options=_OPTIONS,
    build=build,
    sliders=(STAGE,),
    random=True,
    reveal_at={"stage": len(STAGES)},
    staged=True,
)
