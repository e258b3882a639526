"""One generation in slow motion: a figure and a sentence for each of its stages."""

from collections.abc import Callable
from typing import Any

import numpy as np

from probdom.arrays import Bools, Floats
from probdom.indicators.points import finite_points
from probdom.optimizers.nsga2.breeding import Breeding
from probdom.plot.fronts import FrontView
from probdom.plot.style import COLORS, NEUTRAL, SIDE_COLORS, Chart, Trace, translucent
from probdom.plot.views import view_of
from probdom.problems.reference import reference_front
from probdom.text import counted

STAGES = {
    "parents": "Parents",
    "children": "Children",
    "samples": "Samples",
    "ranks": "Ranks",
    "crowding": "Crowding",
    "survivors": "Survivors",
}
_PARENT, _CHILD = SIDE_COLORS
_LUCKY, _DRAWN, _BETTER = COLORS[8], COLORS[5], COLORS[6]
_RANK_COLORS = (COLORS[6], COLORS[4], COLORS[8], NEUTRAL)
_FADED = translucent(NEUTRAL, 0.55)
_MOST_SAMPLES_DRAWN = 3000


class _Candidates:
    """Draws any of the candidates on axes that are the same at every stage."""

    def __init__(self, breeding: Breeding) -> None:
        self.breeding, self.candidates = breeding, breeding.selection.candidates
        problem, means = breeding.problem, self.candidates.means
        self.view: FrontView = view_of(problem, reference_front(problem, [means]), "True front")
        count = max(2, (_MOST_SAMPLES_DRAWN if self.view.axes else 300) // len(means))
        self.samples = self.candidates.samples[..., :count]
        fates = zip(breeding.is_child, breeding.selection.ranks, breeding.survives, strict=True)
        self.hover_texts = np.array(
            [
                f"A {'child' if child else 'parent'} of rank {rank}, {'kept' if kept else 'dropped'}"
                for child, rank, kept in fates
            ]
        )

    def place(self, who: Bools, values: Floats | None = None) -> Floats:
        return self.view.place(
            self.candidates.x[who], (self.candidates.means if values is None else values)[who]
        )

    def marks(self, who: Bools, name: str, color: str, symbol: str, size: Any = 9) -> list[Trace]:
        if not who.any():
            return []
        # On parallel axes, a candidate is a point on each axis and a gap.
        each = 1 if self.view.axes else len(self.view.names) + 1
        told = {"hovertext": np.repeat(self.hover_texts[who], each).tolist()}
        return [self.view.marks(self.place(who), name, color, symbol, size) | told]

    def cloud(self, who: Bools) -> Floats:
        return np.concatenate([self.place(who, sample) for sample in np.moveaxis(self.samples, -1, 0)])

    def figure(self, traces: list[Trace], height: int) -> Chart:
        everyone = np.ones(len(self.samples), bool)
        means, cloud = finite_points(self.place(everyone)), finite_points(self.cloud(everyone))
        reach = np.quantile(cloud, [0.01, 0.99], axis=0) if len(cloud) else means
        box = self.view.around(np.concatenate([means, reach]))
        drawn, reference = self.view.figure(traces, box, height), self.view.reference
        out_of_sight = self.view.shows_objectives and self.view.beyond(reference, box) == len(reference)
        if out_of_sight or not self.breeding.problem.knows_front:
            drawn["data"] = [trace for trace in drawn["data"] if trace["name"] != self.view.reference_name]
        drawn["layout"]["showlegend"] = True
        return drawn


def generation_scene(breeding: Breeding, stage: str, height: int = 420) -> tuple[Chart, str]:
    """The figure of one of the `STAGES`, and what happens in it, in Markdown."""
    shown = _Candidates(breeding)
    traces, sentence = _DRAW[stage](breeding, shown)
    if penalized := int((~np.isfinite(shown.candidates.means).all(axis=1)).sum()):
        sentence += f" The chart leaves out {counted(penalized, 'solution')} with an infinite value."
    return shown.figure(traces, height), sentence


def _parents(breeding: Breeding, shown: _Candidates) -> tuple[list[Trace], str]:
    return shown.marks(~breeding.is_child, "Parents", _PARENT, "circle"), (
        f"Generation {breeding.number} starts from ***{len(breeding.selection.kept)}*** parents. "
        "Each parent is drawn at the mean of its samples."
    )


def _children(breeding: Breeding, shown: _Candidates) -> tuple[list[Trace], str]:
    traces = _parents(breeding, shown)[0] + shown.marks(breeding.is_child, "Children", _CHILD, "diamond")
    return traces, (
        f"Pairs of parents mix their variables to make ***{breeding.is_child.sum()}*** children. "
        f"Only {len(breeding.selection.kept)} of these {len(breeding.truth)} solutions can survive."
    )


def _samples(breeding: Breeding, shown: _Candidates) -> tuple[list[Trace], str]:
    clouds = [
        shown.view.marks(shown.cloud(who), name, translucent(color, 0.3), "circle", 3.5)
        | {"hoverinfo": "skip"}
        for who, name, color in (
            (~breeding.is_child, "Parents' samples", _PARENT),
            (breeding.is_child, "Children's samples", _CHILD),
        )
    ]
    n_samples, drawn = shown.candidates.samples.shape[-1], shown.samples.shape[-1]
    sentence = (
        f"Each child gets ***{n_samples:,}*** noisy {'sample' if n_samples == 1 else 'samples'}. "
        "The optimizer knows only the samples, and never the true values."
    )
    if drawn < n_samples:
        sentence += f" The chart shows {drawn} of each."
    return clouds + _children(breeding, shown)[0], sentence


def _ranks(breeding: Breeding, shown: _Candidates) -> tuple[list[Trace], str]:
    ranks, traces = breeding.selection.ranks, []
    for rank, (color, symbol) in enumerate(
        zip(_RANK_COLORS, ("circle", "square", "diamond", "cross"), strict=True)
    ):
        rest = rank == len(_RANK_COLORS) - 1
        who = ranks >= rank if rest else ranks == rank
        traces += shown.marks(who, f"Rank {rank}{' and worse' * rest}", color, symbol)
    return traces, (
        f"`{breeding.operator.name}` compares every pair of solutions. "
        f"It puts ***{(ranks == 0).sum()}*** of the {len(ranks)} in rank 0, the best rank."
    )


def _crowding(breeding: Breeding, shown: _Candidates) -> tuple[list[Trace], str]:
    ranks, crowding, survives = breeding.selection.ranks, breeding.selection.crowding, breeding.survives
    last = ranks[survives].max()
    kept, cut = (ranks == last) & survives, (ranks == last) & ~survives
    room = crowding[kept]
    sizes = 7 + 11 * np.sqrt(np.minimum(room / (room[np.isfinite(room)].max(initial=0) or 1), 1))
    traces = (
        shown.marks(ranks > last, "Dropped by rank", _FADED, "x", 7)
        + shown.marks(ranks < last, "Kept by rank", _FADED, "circle", 7)
        + shown.marks(kept, f"Rank {last}, kept", _PARENT, "circle-open", sizes)
        + shown.marks(cut, f"Rank {last}, too crowded", _CHILD, "x")
    )
    if not cut.any():
        return traces, (
            f"The best ranks survive first. Rank {last} fits exactly, so crowding drops ***0*** solutions."
        )
    return traces, (
        f"The best ranks survive first. Rank {last} has {(ranks == last).sum()} solutions for "
        f"{counted(int(kept.sum()), 'place')}, so the ***{cut.sum()}*** most crowded "
        f"{'is' if cut.sum() == 1 else 'are'} dropped."
    )


def _survivors(breeding: Breeding, shown: _Candidates) -> tuple[list[Trace], str]:
    survives, (hidden, unproven) = breeding.survives, breeding.mistakes()
    lucky, better = np.count_nonzero(hidden, axis=0) > 0, np.count_nonzero(hidden | unproven, axis=1) > 0
    drawn = (np.count_nonzero(unproven, axis=0) > 0) & ~lucky
    known = breeding.problem.knows_front
    traces = (
        shown.marks(~survives & ~better, "Dropped", _FADED, "x", 7)
        + shown.marks(survives, "Survivors", _PARENT, "circle")
        + shown.marks(lucky, "Only lucky", _LUCKY, "circle-open", 19)
        + shown.marks(drawn, "Saved by a draw", _DRAWN, "square-open", 17)
        + shown.marks(better, "Better, but dropped", _BETTER, "diamond-open", 13)
    )
    marked = lucky | drawn | better
    if marked.any() and shown.view.axes:
        name = "To its true value" if known else "To its mean on fresh samples"
        traces.append(shown.view.ties(shown.place(marked), shown.place(marked, breeding.truth), name))
    judged, total = "With the noise off" if known else "On fresh samples", survives.sum()
    if not marked.any():
        return traces, (
            f"***{total}*** solutions survive. {judged}, no dropped solution dominates a survivor."
        )
    if not lucky.any():
        saved = f"***{drawn.sum()}*** of the {total} survivors stayed by a draw."
    elif drawn.any():
        saved = (
            f"***{lucky.sum()}*** of the {total} survivors stayed only by luck, and {drawn.sum()} by a draw."
        )
    else:
        saved = f"***{lucky.sum()}*** of the {total} survivors stayed only by luck."
    each = "it" if (lucky | drawn).sum() == 1 else "each of them"
    return traces, f"{saved} {judged}, a dropped solution would dominate {each}."


_DRAW: dict[str, Callable[[Breeding, _Candidates], tuple[list[Trace], str]]] = dict(
    zip(STAGES, (_parents, _children, _samples, _ranks, _crowding, _survivors), strict=True)
)
