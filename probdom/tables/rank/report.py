"""All that is said of a ranking: how the table was read, the headline, and how far to trust it."""

import itertools
import math
from functools import cached_property

import numpy as np
from scipy import special

from probdom.dominance import cycles_of
from probdom.tables.names import quoted
from probdom.tables.notes import Note, Wording
from probdom.tables.rank import sentences
from probdom.tables.rank.conclusion import Standing, conclude
from probdom.tables.rank.doubts import Doubt, OtherResults
from probdom.tables.rank.drift import drifting
from probdom.tables.rank.estimates import PairEstimate
from probdom.tables.rank.ranking import SIGNIFICANCE, Ranking
from probdom.text import counted, listing, probability

DOUBTFUL = "The result depends on how the table is read."
# Of each kind. A reader who wants more has the table of pairs.
_MOST_SENTENCES = 3
# Each search for groups that disagree costs a pass over the table.
_MOST_TALLIES = 200


class Report:
    """The same sentences serve the library, the command and the page."""

    def __init__(self, ranking: Ranking, others: OtherResults) -> None:
        self.ranking, self.dataset, self.names = ranking, ranking.dataset, ranking.names
        self.conclusion, self._readings = conclude(ranking), others.readings
        #: The readings that give another result, and the options that confirm the present one.
        self.doubts, self.confirmation = others.doubts(ranking)
        self.within = quoted(self.dataset.roles.within or ())
        #: What an interval narrows with.
        self.noun = "group" if ranking.groups else "measurement"

    def reading(self) -> str:
        """One line on how the table was read."""
        return sentences.describe_reading(self.dataset)

    def headline(self, wording: Wording) -> list[str]:
        """The verdict; or, if there are doubts, a line for each reading and its result."""
        if not self.doubts:
            return [" ".join(sentences.verdict(self.ranking))]
        return [DOUBTFUL, self._present(wording), *(_other(doubt, wording) for doubt in self.doubts)]

    def describe_doubt(self, doubt: Doubt, wording: Wording) -> str:
        """One doubt, in sentences that can stand alone."""
        return f"{DOUBTFUL} {self._present(wording)} {_other(doubt, wording)}"

    def notes(self) -> list[Note]:
        """What was guessed, skipped, converted and pooled."""
        raised = [doubt.options for doubt in self.doubts]
        pooled = [own.note for own in self._readings if own.note and own.options not in raised]
        return [*self.dataset.notes, *pooled, *map(Note, self._skipped_groups())]

    def cautions(self) -> list[str]:
        """Why not to trust the ranks too much: too few measurements, drift, or a cycle."""
        cycles = [listing([self.names[i] for i in cycle]) for cycle in cycles_of(self.ranking.dominates)]
        circle = "There is a cycle: {} dominate one another in a circle, so they share a rank."
        return [*self._too_few(), *self._drift, *map(circle.format, cycles[:_MOST_SENTENCES])]

    def details(self) -> list[str]:
        """How the groups vote, what the interval is for, and what would settle the open verdicts."""
        found = []
        if self.ranking.groups:
            first = [self.tally(pair) for pair in self._pairs[:_MOST_SENTENCES] if pair.size]
            found = [*dict.fromkeys([*first, *self.disagreement()]), self.interval_scope()]
        outlooks = filter(None, map(self.outlook, self._pairs))
        return [*found, *itertools.islice(outlooks, _MOST_SENTENCES)]

    def disagreement(self) -> list[str]:
        """The tally of the first pair on which the groups give opposite verdicts, if there is one."""
        pairs = self._pairs[:_MOST_TALLIES] if self.ranking.groups else []
        split = (pair for pair in pairs if {-1, 1} <= set(self.ranking.by_group(pair).verdict.unique()))
        return [self.tally(pair) for pair in itertools.islice(split, 1)]

    def interval_scope(self) -> str:
        """What an interval is for, if there are groups."""
        return (
            f"Pr(A > B) is the mean over the groups of {self.within}, which count equally. Its interval "
            "is for that mean over all groups of this kind, of which these are a sample."
        )

    def tally(self, pair: PairEstimate) -> str:
        """In how many groups each of a pair is the better one."""
        groups = self.ranking.by_group(pair)
        sides = [(self.names[i], groups.group[groups.verdict == v]) for i, v in ((pair.a, 1), (pair.b, -1))]
        (winner, won), (loser, lost) = sorted(sides, key=lambda side: -len(side[1]))
        share = f"{len(won):,} of {counted(len(groups), 'group')}"
        text = f"{winner} is better than {loser}{self._on(pair)} in {share}"
        if draws := len(groups) - len(won) - len(lost):
            text += f", with {counted(draws, 'draw')}"
        if len(lost):
            which = f"{' '.join(map(str, self.dataset.roles.within or ()))} {listing(lost.tolist(), 4)}"
            text = f"The groups disagree: {text}, but {loser} is better in {len(lost):,} ({which})"
        return f"{text}; Pr({self.names[pair.a]} > {self.names[pair.b]}) = {probability(pair.estimate, 3)}."

    def outlook(self, pair: PairEstimate) -> str:
        """How much more evidence would show on which side of the threshold a pair lies, if that is open."""
        if not (more := pair.shortfall(self.ranking.threshold)):
            return ""
        a, b = self.names[pair.a], self.names[pair.b]
        question = f"It is open whether {a} or {b} leads by more than γ{self._on(pair)}."
        if math.isinf(more):
            return f"{question} The estimate is so near γ that more {self.noun}s may never settle it."
        amount = counted(roughly(more), f"more {self.noun}") + ("" if self.ranking.groups else " of each")
        return f"{question} If the estimate holds, about {amount} would settle it."

    def _present(self, wording: Wording) -> str:
        result = sentences.short_verdict(self.ranking)
        return f"As it was read, {result}. To confirm that reading, {wording(self.confirmation)}."

    def _skipped_groups(self) -> list[str]:
        """The groups that lack an alternative, and the pairs that share none."""
        notes = []
        for k, groups in enumerate(self.ranking.groups):
            present = np.bincount(groups.group)
            if len(short := np.flatnonzero((present > 0) & (present < len(self.names)))):
                shown = [self._lacking(k, group) for group in short[:_MOST_SENTENCES]]
                which = "; ".join(shown) + ("; …" if len(short) > len(shown) else ".")
                count = counted(len(short), "group")
                notes.append(f"Skipped {count} of {self.within} for the pairs that lack one side: {which}")
            if len(apart := np.argwhere(np.triu(groups.averages.size == 0))):
                pairs = listing([f"{self.names[a]} with {self.names[b]}" for a, b in apart[:1000]], 4)
                notes.append(f"Two alternatives that share no group cannot be compared, and draw: {pairs}.")
        return list(dict.fromkeys(notes))[:_MOST_SENTENCES]

    @cached_property
    def _drift(self) -> list[str]:
        """Where measurements change with their order."""
        found, samples = self.dataset, self.ranking.samples
        # A step from one problem to the next is no drift, even if the problems are pooled.
        pooled = [own.groups for own in self._readings if own.groups is not None]
        codes = next((own for own in pooled if 4 * own.max() < min(map(len, found.rows))), found.group_codes)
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
    def _pairs(self) -> list[PairEstimate]:
        best = self.ranking.order[0]
        return sorted(self.ranking.main_pairs(), key=lambda pair: best not in (pair.a, pair.b))

    def _too_few(self) -> list[str]:
        ranking, (standing, contenders, _) = self.ranking, self.conclusion
        if standing is not Standing.UNCLEAR and not sentences.scope(ranking, contenders[0]):
            return []
        # A clean sweep of n ≥ 5 has the z-score √n.
        enough = max(math.floor(special.ndtri(SIGNIFICANCE / 2 / ranking.n_tests) ** 2) + 1, 5)
        sizes = np.max([own.size.diagonal() for own in ranking.averages], axis=0)
        if not (few := [self.names[i] for i in contenders if sizes[i] < enough]):
            return []
        what = (
            "to conclude anything about further ones" if ranking.groups else f"to decide for {listing(few)}"
        )
        return [
            f"Too few {self.noun}s {what}. Even winning every time is convincing only from "
            f"{counted(enough, self.noun)} on."
        ]

    def _lacking(self, objective: int, group: int) -> str:
        cells = self.ranking.groups[objective]
        absent = np.setdiff1d(range(len(self.names)), cells.alternative[cells.group == group])
        return f"{self.ranking.group_names[group]} has no {listing([self.names[i] for i in absent], 3)}"

    def _on(self, pair: PairEstimate) -> str:
        objectives = self.dataset.objectives
        return f" on {objectives[pair.objective]}" if len(objectives) > 1 else ""


def roughly(count: float) -> int:
    """A count rounded up to two digits."""
    step = 10 ** max(len(str(int(count))) - 2, 0)
    return int(math.ceil(count / step) * step)


def _other(doubt: Doubt, wording: Wording) -> str:
    result = sentences.short_verdict(doubt.ranking)
    return f"{doubt.meaning}, {result}. To choose that reading, {wording(doubt.options)}."
