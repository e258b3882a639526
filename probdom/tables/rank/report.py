"""What a ranking says, and how far to trust it, in sentences."""

import itertools
import math
from functools import cached_property

import numpy as np
from scipy import special

from probdom.dominance import cycles_of
from probdom.tables.names import quoted
from probdom.tables.rank.doubts import Pooled, pooled_columns
from probdom.tables.rank.drift import drifting
from probdom.tables.rank.estimates import CONFIDENCE, Comparison
from probdom.tables.rank.ranking import Ranking
from probdom.text import counted, listing, probability

_MOST_SENTENCES, _MOST_TALLIES = 3, 200


class Report:
    """The same sentences serve the library, the command and the page."""

    def __init__(self, ranking: Ranking) -> None:
        self.ranking, self.measurements, self.names = ranking, ranking.measurements, ranking.names
        self.within = quoted(self.measurements.design.within or ())
        #: What an interval narrows with.
        self.noun = "group" if ranking.groups else "measurement"

    @cached_property
    def pooled(self) -> list[Pooled]:
        """The columns that are pooled over."""
        return pooled_columns(self.ranking) if len(self.names) > 1 else []

    def conclusion(self) -> str:
        """The non-dominated alternatives, in a sentence."""
        ranking, count = self.ranking, len(self.names)
        best = [self.names[i] for i in np.flatnonzero(ranking.ranks == 0)]
        at = f"At γ = {ranking.threshold:g}"
        if count == 1:
            return f"There is only one alternative, {best[0]}."
        if not ranking.dominates.any():
            return f"{at}, none of the {len(best)} alternatives dominates another."
        if any(ranking.ranks[cycle[0]] == 0 for cycle in cycles_of(ranking.dominates)):
            return f"{at}, {listing(best, 12)} share the best rank, some of them in a cycle."
        if len(best) == 1:
            return f"{at}, {best[0]} is the only one of {count} alternatives that no other dominates."
        return f"{at}, {len(best)} of {count} alternatives are non-dominated: {listing(best, 12)}."

    def notes(self) -> list[str]:
        """What was chosen, skipped and pooled. Pooling that changes the verdict comes first."""
        grave = [own.note for own in self.pooled if own.effect]
        others = [own.note for own in self.pooled if not own.effect]
        return [*grave, *self.measurements.notes, *others, *self.skipped_groups()]

    def cautions(self) -> list[str]:
        """Why not to trust the ranks too much: too few measurements, drift, or a cycle."""
        cycles = [listing([self.names[i] for i in cycle]) for cycle in cycles_of(self.ranking.dominates)]
        circle = "There is a cycle: {} dominate one another in a circle, so they share a rank."
        return [*self._too_few(), *self.drift, *map(circle.format, cycles[:_MOST_SENTENCES])]

    def details(self) -> list[str]:
        """How the groups vote, what the interval is for, and what would settle the open verdicts."""
        sentences = []
        if self.ranking.groups:
            first = [self.tally(pair) for pair in self._pairs[:_MOST_SENTENCES] if pair.size]
            sentences = [*dict.fromkeys([*first, *self.disagreement()]), self.scope()]
        return sentences + list(
            itertools.islice(filter(None, map(self.outlook, self._pairs)), _MOST_SENTENCES)
        )

    def disagreement(self) -> list[str]:
        """The tally of the first pair on which the groups give opposite verdicts, if there is one."""
        pairs = self._pairs[:_MOST_TALLIES] if self.ranking.groups else []
        split = (pair for pair in pairs if {-1, 1} <= set(self.ranking.by_group(pair).verdict.unique()))
        return [self.tally(pair) for pair in itertools.islice(split, 1)]

    def scope(self) -> str:
        """What an interval is for, if there are groups."""
        return (
            f"Pr(A > B) is the mean over the groups of {self.within}, which count equally. Its interval "
            "is for that mean over all groups of this kind, of which these are a sample."
        )

    def tally(self, pair: Comparison) -> str:
        """In how many groups each of a pair is the better one."""
        groups = self.ranking.by_group(pair)
        sides = [(self.names[i], groups.group[groups.verdict == v]) for i, v in ((pair.a, 1), (pair.b, -1))]
        (winner, won), (loser, lost) = sorted(sides, key=lambda side: -len(side[1]))
        share = f"{len(won):,} of {counted(len(groups), 'group')}"
        text = f"{winner} is better than {loser}{self._on(pair)} in {share}"
        if draws := len(groups) - len(won) - len(lost):
            text += f", with {counted(draws, 'draw')}"
        if len(lost):
            which = f"{' '.join(map(str, self.measurements.design.within or ()))} {listing(lost.tolist(), 4)}"
            text = f"The groups disagree: {text}, but {loser} is better in {len(lost):,} ({which})"
        return f"{text}; Pr({self.names[pair.a]} > {self.names[pair.b]}) = {probability(pair.estimate, 3)}."

    def outlook(self, pair: Comparison) -> str:
        """How much more evidence would settle a verdict, if it is open."""
        if not (more := pair.shortfall(self.ranking.threshold)):
            return ""
        subject = f"{self.names[pair.a]} against {self.names[pair.b]}{self._on(pair)}"
        if math.isinf(more):
            return (
                f"The verdict of {subject} is open, and so near γ that more {self.noun}s may never settle it."
            )
        amount = counted(roughly(more), f"more {self.noun}") + ("" if self.ranking.groups else " of each")
        return f"The verdict of {subject} is open: about {amount} would settle it, if the estimate holds."

    def skipped_groups(self) -> list[str]:
        """The groups that lack an alternative, and the pairs that share none."""
        notes = []
        for k, groups in enumerate(self.ranking.groups):
            present = np.bincount(groups.group)
            if len(short := np.flatnonzero((present > 0) & (present < len(self.names)))):
                shown = [self._lacking(k, group) for group in short[:_MOST_SENTENCES]]
                which = "; ".join(shown) + ("; …" if len(short) > len(shown) else ".")
                count = counted(len(short), "group")
                notes.append(f"Skipped {count} of {self.within} for the pairs that lack one side: {which}")
            if len(apart := np.argwhere(np.triu(np.isnan(self.ranking.empirical(k))))):
                pairs = [f"{self.names[a]} with {self.names[b]}" for a, b in apart[:1000]]
                notes.append(
                    f"Two alternatives that share no group cannot be compared, and draw: {listing(pairs, 4)}."
                )
        return list(dict.fromkeys(notes))[:_MOST_SENTENCES]

    @cached_property
    def drift(self) -> list[str]:
        """Where measurements change with their order."""
        found, samples = self.measurements, self.ranking.samples
        # A step from one problem to the next is no drift.
        strata = [*(found.design.within or ()), *(own.column for own in self.pooled if own.repeated)]
        codes = found.sheet.combinations(strata)
        series = [
            own for k in range(len(samples)) for own in zip(samples[k], found.beside(k, codes), strict=True)
        ]
        kinds: dict[str, list[str]] = {}
        for place, kind in drifting(series).items():
            k, i = divmod(place, len(self.names))
            kinds.setdefault(kind, []).append(
                self.names[i] + f" ({found.objectives[k]})" * (len(samples) > 1)
            )
        in_order = kinds.pop("sorted", [])
        ways = "; ".join(f"those of {listing(names, 4)} {kind}" for kind, names in kinds.items())
        drift = (
            f"The measurements drift with their order, as in a warm-up or under throttling: {ways}. "
            "They are not independent, so the interval claims too much."
        )
        steady = (
            f"The measurements of {listing(in_order, 4)} are in sorted order. If they were taken in that "
            "order, they drift, and the interval claims too much."
        )
        return [drift] * bool(kinds) + [steady] * bool(in_order)

    @cached_property
    def _pairs(self) -> list[Comparison]:
        best = self.ranking.order[0]
        return sorted(self.ranking.main_pairs(), key=lambda pair: best not in (pair.a, pair.b))

    def _too_few(self) -> list[str]:
        ranking = self.ranking
        # With n ≥ 5 measurements, even a clean sweep has the lower bound n / (n + z²).
        z, threshold = special.ndtri(0.5 + CONFIDENCE / 2), ranking.threshold
        enough = max(math.floor(z**2 * threshold / (1 - threshold)) + 1, 5)
        counts = [np.bincount(own.alternative).tolist() for own in ranking.groups]
        sizes = np.min(counts or [[len(own) for own in samples] for samples in ranking.samples], axis=0)
        if not (few := [name for name, size in zip(self.names, sizes, strict=True) if size < enough]):
            return []
        what = (
            "to conclude anything about further ones" if ranking.groups else f"to decide for {listing(few)}"
        )
        return [
            f"Too few {self.noun}s {what}: at γ = {ranking.threshold:g}, even winning every "
            f"time is convincing only from {counted(enough, self.noun)} on."
        ]

    def _lacking(self, objective: int, group: int) -> str:
        cells = self.ranking.groups[objective]
        absent = np.setdiff1d(range(len(self.names)), cells.alternative[cells.group == group])
        return f"{self.ranking.group_names[group]} has no {listing([self.names[i] for i in absent], 3)}"

    def _on(self, pair: Comparison) -> str:
        objectives = self.measurements.objectives
        return f" on {objectives[pair.objective]}" if len(objectives) > 1 else ""


def roughly(count: float) -> int:
    """A count rounded up to two digits."""
    step = 10 ** max(len(str(int(count))) - 2, 0)
    return int(math.ceil(count / step) * step)


def pair_verdict(low: float, high: float, threshold: float, maximize: bool, a: str, b: str) -> str:
    """What an interval for Pr(A > B) lets one say at a threshold."""
    if low > threshold or high < 1 - threshold:
        return f"{a if (low > threshold) == maximize else b} is better."
    if 1 - threshold <= low and high <= threshold:
        return "It is a draw."
    return "The measurements are too few to decide: the interval leaves the verdict open."
