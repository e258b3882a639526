"""For the view "One generation": which generation to open on, and a note for each stage."""

import time
from collections.abc import Iterator

import numpy as np

from probdom.app.run.words import rounded
from probdom.app.shared.glossary import term
from probdom.optimizers.nsga2.breeding import Breeding, breeding_of
from probdom.optimizers.nsga2.loop import Nsga2
from probdom.text import markdown

#: The search for a generation ends early once luck has saved this share of the survivors.
_MANY_LUCKY = 0.25
#: If the true values are not known, each look at a generation costs fresh samples. So only this many
#: generations are searched, and the first lucky survivor is enough.
_COSTLY_GENERATIONS = 20


def count_lucky(breeding: Breeding) -> int:
    """How many survivors stayed only by luck."""
    return int(breeding.mistakes()[0].any(axis=0).sum())


def luckier_generations(optimizer: Nsga2, batch_seconds: float) -> Iterator[list[int]]:
    """Run the optimizer, and yield each generation that has more lucky survivors than any before it."""
    known = optimizer.problem.knows_front
    enough = _MANY_LUCKY * optimizer.population if known else 1
    last = optimizer.generations if known else min(optimizer.generations, _COSTLY_GENERATIONS)
    optimizer.step()
    most, deadline = 0, 0.0
    for generation in range(1, last + 1):
        optimizer.step()
        lucky = count_lucky(breeding_of(optimizer._unchecked(), optimizer.selection))
        if lucky > most or time.perf_counter() > deadline:
            yield [generation] if lucky > most else []
            most, deadline = max(most, lucky), time.perf_counter() + batch_seconds
        if most >= enough:
            return


def stage_note(breeding: Breeding, stage: str) -> str:
    """One or two sentences in Markdown that add to the stage's answer."""
    if stage == "parents":
        opening = f"This is one {term('generation')} of {term('NSGA-II')}."
        if count_lucky(breeding):
            return f"{opening} Here noise changes who survives. Press Next to see how."
        return f"{opening} The parents are the survivors of the previous generation."
    if stage == "ranks":
        return _ranks_note(breeding)
    if stage == "survivors":
        return _survivors_note(breeding)
    return {
        "children": f"Each child also gets small random changes to its {term('variables')}.",
        "samples": "The parents keep their old samples. Where two clouds overlap, it is hard to tell which "
        "solution is better.",
        "crowding": f"A larger circle has a larger {term('crowding distance')}. Crowding keeps the "
        "front spread out, and does not ask which solution is better.",
    }[stage]


def _ranks_note(breeding: Breeding) -> str:
    at = f"At γ = {breeding.threshold:g}, " if breeding.operator.gives_probability else "Here "
    note = (
        f"Nothing {term('dominates')} a solution of {term('rank')} 0. "
        f"{at}{(breeding.verdicts() == 0).mean():.0%} of the comparisons are {term('draw', 'draws')}."
    )
    if unsafe := int((breeding.selection.shortfall > 0).sum()):
        return f"{note} Solutions that are not {term('safe')} rank last; here there are {unsafe}."
    return note


def _survivors_note(breeding: Breeding) -> str:
    """The numbers of luck's worst mistake, because its two points may look like one in the chart."""
    by_luck, by_draw = breeding.mistakes()
    dropped, kept = np.nonzero(by_luck)
    truth, means = breeding.truth, breeding.selection.candidates.means
    if not len(kept) or not np.isfinite(truth).all():
        if by_draw.any():
            return f"The means showed the difference, but the operator called it a {term('draw')}."
        return "The survivors are the parents of the next generation."
    extent = np.where(np.ptp(truth, axis=0) > 0, np.ptp(truth, axis=0), 1)
    worst = (np.abs(truth[dropped] - truth[kept]) / extent).sum(axis=1).argmax()
    pair, signs = [kept[worst], dropped[worst]], np.where(breeding.maximize, -1, 1)
    names = [markdown(name) for name in breeding.problem.names(truth.shape[1])]
    # These are the objectives on which the survivor truly loses most, and on which it seemed to win most.
    worse = int((np.diff(truth[pair], axis=0)[0] * signs / extent).argmin())
    flattered = int((np.diff(means[pair], axis=0)[0] * signs / extent).argmax())
    seen, true = _told_apart(*means[pair, flattered]), _told_apart(*truth[pair, worse])
    judged = "In truth" if breeding.problem.knows_front else "On fresh samples"
    return (
        f"One survivor looked better on {names[flattered]} than a dropped solution: {seen}. "
        f"{judged} it is better on nothing, and worse on {names[worse]}: {true}."
    )


def _told_apart(first: float, second: float) -> str:
    """Two numbers with three digits, or with as many as they need to differ."""
    digits = next((n for n in range(3, 9) if rounded(first, n) != rounded(second, n)), 3)
    return f"{rounded(first, digits)} against {rounded(second, digits)}"
