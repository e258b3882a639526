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


class _Canvas:
    """Draws any of the candidates on axes that are the same at every stage."""

    def __init__(self, breeding: Breeding) -> None:
        self.breeding, self.candidates = breeding, breeding.selection.candidates
        problem, means = breeding.problem, self.candidates.means
        self.view: FrontView = view_of(problem, reference_front(problem, [means]), "True front")
        count = max(2, (_MOST_SAMPLES_DRAWN if self.view.axes else 300) // len(means))
        self.samples = self.candidates.samples[..., :count]
        fates = zip(breeding.is_child, breeding.selection.ranks, breeding.survives, strict=True)
        self.stories = np.array(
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
        told = {"hovertext": np.repeat(self.stories[who], each).tolist()}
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
            del drawn["data"][len(self.view.backdrop()) - 1]
        drawn["layout"]["showlegend"] = True
        return drawn


def generation_scene(breeding: Breeding, stage: str, height: int = 420) -> tuple[Chart, str]:
    """The figure of one of the `STAGES`, and what happens in it, in Markdown."""
    canvas = _Canvas(breeding)
    traces, sentence = _DRAW[stage](breeding, canvas)
    if penalized := int((~np.isfinite(canvas.candidates.means).all(axis=1)).sum()):
        sentence += f" Not drawn: {counted(penalized, 'candidate')} with an infinite value."
    return canvas.figure(traces, height), sentence


def luckiest_case(breeding: Breeding) -> str:
    """The numbers of the worst mistake that luck made, in plain text. Its two points may look like one."""
    dropped, kept = np.nonzero(breeding.mistakes()[0])
    truth, means = breeding.truth, breeding.selection.candidates.means
    if not len(kept) or not np.isfinite(truth).all():
        return ""
    worst = (np.abs(truth[dropped] - truth[kept]) / (np.ptp(truth, axis=0) + 1e-300)).sum(axis=1).argmax()
    told = [
        f"({', '.join(f'{value:.5g}' for value in values[who[worst]])})"
        for values in (means, truth)
        for who in (kept, dropped)
    ]
    return "One lucky survivor averaged {}, and a dropped solution {}. Their {} are {} and {}.".format(
        *told[:2], "true values" if breeding.problem.knows_front else "means on fresh samples", *told[2:]
    )


def _parents(breeding: Breeding, canvas: _Canvas) -> tuple[list[Trace], str]:
    return canvas.marks(~breeding.is_child, "Parents", _PARENT, "circle"), (
        f"Generation {breeding.number} starts from **{len(breeding.selection.kept)} parents**, the solutions "
        "that survived the one before. Each is drawn at the mean of its samples."
    )


def _children(breeding: Breeding, canvas: _Canvas) -> tuple[list[Trace], str]:
    traces = _parents(breeding, canvas)[0] + canvas.marks(breeding.is_child, "Children", _CHILD, "diamond")
    return traces, (
        f"Pairs of parents mix their variables, with small random changes, into **{breeding.is_child.sum()} "
        f"children**. Only {len(breeding.selection.kept)} of these {len(breeding.truth)} candidates can stay."
    )


def _samples(breeding: Breeding, canvas: _Canvas) -> tuple[list[Trace], str]:
    clouds = [
        canvas.view.marks(canvas.cloud(who), name, translucent(color, 0.3), "circle", 3.5)
        | {"hoverinfo": "skip"}
        for who, name, color in (
            (~breeding.is_child, "Parents' samples", _PARENT),
            (breeding.is_child, "Children's samples", _CHILD),
        )
    ]
    n_samples, drawn = canvas.candidates.samples.shape[-1], canvas.samples.shape[-1]
    return clouds + _children(breeding, canvas)[0], (
        f"Each child is evaluated **N = {counted(n_samples, 'time')}**"
        f"{f' ({drawn} are drawn)' if drawn < n_samples else ''}, and the parents keep their old samples. "
        "These clouds are all that the optimizer knows. Where two overlap, the better is hard to tell."
    )


def _ranks(breeding: Breeding, canvas: _Canvas) -> tuple[list[Trace], str]:
    ranks, traces = breeding.selection.ranks, []
    for rank, (color, symbol) in enumerate(
        zip(_RANK_COLORS, ("circle", "square", "diamond", "cross"), strict=True)
    ):
        rest = rank == len(_RANK_COLORS) - 1
        who = ranks >= rank if rest else ranks == rank
        traces += canvas.marks(who, f"Rank {rank}{' and worse' * rest}", color, symbol)
    draws = (breeding.verdicts() == 0).mean()
    at = f" at γ = {breeding.threshold:g}" if breeding.operator.gives_probability else ""
    unsafe = int((breeding.selection.shortfall > 0).sum())
    first = f"The samples of {unsafe} do not show the reliability; these go last, by how much they miss it. "
    return traces, first * bool(unsafe) + (
        f"`{breeding.operator.name}` compares every pair on every objective; {draws:.0%} of these "
        f"comparisons end in a draw{at}. A candidate that wins one and loses none *dominates* the other. "
        f"**{(ranks == 0).sum()} of {len(ranks)} get rank 0**, the best, as nothing outranks them; "
        + (f"the rest fall into {counted(int(ranks.max()), 'more rank')}." if ranks.any() else "that is all.")
    )


def _crowding(breeding: Breeding, canvas: _Canvas) -> tuple[list[Trace], str]:
    ranks, crowding, survives = breeding.selection.ranks, breeding.selection.crowding, breeding.survives
    last = ranks[survives].max()
    kept, cut = (ranks == last) & survives, (ranks == last) & ~survives
    room = crowding[kept]
    sizes = 7 + 11 * np.sqrt(np.minimum(room / (room[np.isfinite(room)].max(initial=0) or 1), 1))
    traces = (
        canvas.marks(ranks > last, "Dropped by rank", _FADED, "x", 7)
        + canvas.marks(ranks < last, "Kept by rank", _FADED, "circle", 7)
        + canvas.marks(kept, f"Rank {last}, kept (size shows its room)", _PARENT, "circle-open", sizes)
        + canvas.marks(cut, f"Rank {last}, cut as crowded", _CHILD, "x")
    )
    if not cut.any():
        return traces, f"The places are filled rank by rank. Rank {last} just fits, so **none is cut**."
    return traces, (
        f"The places are filled rank by rank. Rank {last} has {(ranks == last).sum()} candidates for "
        f"{counted(int(kept.sum()), 'place')}, so **crowding cuts {cut.sum()}**: those with the least room "
        "between their neighbors. It does not ask which is better."
    )


def _survivors(breeding: Breeding, canvas: _Canvas) -> tuple[list[Trace], str]:
    survives, (hidden, unproven) = breeding.survives, breeding.mistakes()
    lucky, better = np.count_nonzero(hidden, axis=0) > 0, np.count_nonzero(hidden | unproven, axis=1) > 0
    drawn = (np.count_nonzero(unproven, axis=0) > 0) & ~lucky
    known = breeding.problem.knows_front
    traces = (
        canvas.marks(~survives & ~better, "Dropped", _FADED, "x", 7)
        + canvas.marks(survives, "Survivors", _PARENT, "circle")
        + canvas.marks(lucky, "Only lucky", _LUCKY, "circle-open", 19)
        + canvas.marks(drawn, "Saved by a draw", _DRAWN, "square-open", 17)
        + canvas.marks(better, "Better, but dropped", _BETTER, "diamond-open", 13)
    )
    marked = lucky | drawn | better
    if marked.any() and canvas.view.axes:
        name = "To its true value" if known else "To its mean on fresh samples"
        traces.append(canvas.view.ties(canvas.place(marked), canvas.place(marked, breeding.truth), name))
    children = int((survives & breeding.is_child).sum())
    judged = "With the noise off" if known else "On fresh samples"
    sentence = f"{survives.sum()} survive, {children} of them new. {judged}, "
    if not marked.any():
        return (
            traces,
            sentence + "**no dropped solution dominates a survivor**. Try another generation, or more noise.",
        )
    causes = [
        f"**{lucky.sum()} stayed only by luck** in the samples" * bool(lucky.any()),
        f"**{drawn.sum()} stayed by a draw**, although the means showed the difference" * bool(drawn.any()),
    ]
    return traces, (
        f"{sentence}**{counted(int(better.sum()), 'dropped solution')}** would dominate a survivor. "
        f"Of the survivors, {' and '.join(filter(None, causes))}."
    )


_DRAW: dict[str, Callable[[Breeding, _Canvas], tuple[list[Trace], str]]] = dict(
    zip(STAGES, (_parents, _children, _samples, _ranks, _crowding, _survivors), strict=True)
)
