"""The verdict of a ranking, in plain sentences."""

from typing import NamedTuple

import numpy as np

from probdom.tables.interpret.dataset import Dataset
from probdom.tables.names import quoted
from probdom.tables.rank.conclusion import Standing, conclude
from probdom.tables.rank.ranking import SIGNIFICANCE, Ranking
from probdom.tables.read import units
from probdom.text import counted, listing

OF_COMPARISONS = " of comparisons."
_MOST_NAMES = 8


class Evidence(NamedTuple):
    """A sentence in three parts, so that the page can show its number large."""

    before: str
    number: str
    after: str

    def __str__(self) -> str:
        return "".join(self)


def describe_reading(dataset: Dataset) -> str:
    """One line on the alternatives, the objectives with their directions, and the groups."""
    roles, tool, count = dataset.roles, dataset.sheet.tool, len(dataset.alternatives)
    start = f"Read as the results of {tool}:" if tool else "Read as"
    if roles.by:
        sides = (roles.minimize, "smaller"), (roles.maximize, "larger")
        parts = [f"{counted(count, 'alternative')} in {quoted(roles.by)}"]
        parts += [f"{better} is better for {quoted(names)}" for names, better in sides if names]
    else:
        better = "larger" if dataset.maximize[0] else "smaller"
        parts = [f"a column for each alternative ({quoted(dataset.alternatives, 4)})", f"{better} is better"]
    parts.append(f"compared within each {quoted(roles.within)}" if roles.within else "no groups")
    parts += [f"only the rows with {name}={value}" for name, value in roles.where]
    return f"{start} {'; '.join(parts)}."


def verdict(ranking: Ranking) -> list[str]:
    """The outcome in a sentence, followed by its evidence."""
    standing, contenders, rival = conclude(ranking)
    names, best, gamma = ranking.names, contenders[0], f"γ = {ranking.threshold:g}"
    if standing is Standing.ALONE:
        return [f"There is only one alternative, {names[best]}."]
    listed, behind = listing([names[i] for i in contenders], _MOST_NAMES), len(names) - len(contenders)
    if standing is Standing.CONFLICT:
        return [
            f"At {gamma}, {len(contenders)} of {len(names)} alternatives are worth keeping: {listed}.",
            why_no_winner(ranking),
        ]
    if standing is Standing.UNCLEAR:
        subject = f"The {len(names)} alternatives" if len(names) > 2 and not behind else listed
        sentences = [f"{subject} cannot be told apart with these data."]
        if len(contenders) == 2 and (found := evidence(ranking, best, rival)) and found.number != "50%":
            sentences.append(f"{found} Chance could explain that.")
        rest = (
            "The other one is reliably behind."
            if behind == 1
            else f"The other {behind:,} are reliably behind."
        )
        return [*sentences, rest] if behind else sentences
    others = names[rival] if len(names) == 2 else f"each of the other {behind:,}"
    claim = (
        f"At {gamma}, {names[best]} wins{scope(ranking, best)}: it is better than {others}."
        if standing is Standing.BETTER
        else f"{names[best]} is reliably ahead{scope(ranking, best)}, but by less than {gamma}."
    )
    return [claim, str(evidence(ranking, best, rival))]


def short_verdict(ranking: Ranking) -> str:
    """The outcome in a few words."""
    standing, contenders, _ = conclude(ranking)
    listed = listing([ranking.names[i] for i in contenders], 4)
    first = [ranking.names[i] for i in np.flatnonzero(ranking.ranks == 0)]
    leader = f"{first[0]} ranks first, but " * (len(first) == 1)
    return {
        Standing.ALONE: f"only {listed} is left",
        Standing.BETTER: f"{listed} is better{scope(ranking, contenders[0])}",
        Standing.AHEAD: f"{listed} is reliably ahead, but by less than γ",
        Standing.UNCLEAR: f"{leader}{listed} cannot be told apart",
        Standing.CONFLICT: f"{listed} are worth keeping",
    }[standing]


def why_no_winner(ranking: Ranking) -> str:
    """Why alternatives that differ reliably still have no best one."""
    if len(ranking.samples) > 1:
        return "None of them is best on every objective."
    if (ranking.leads & (ranking.verdicts < 0)).any():
        return f"The operator {ranking.operator.name} prefers one that loses most of the comparisons."
    return "They beat one another in a circle."


def scope(ranking: Ranking, best: int) -> str:
    """Words that limit a lead to the table's own groups, if it rests on their being unanimous."""
    is_significant = (ranking.p_holm[:, best] < SIGNIFICANCE).any(axis=0)
    rests_on_unanimity = ranking.leads[:, best].any(axis=0) & ~is_significant
    count = max((int(own.size[best, best]) for own in ranking.averages), default=0)
    return f" in each of the {count:,} groups" if rests_on_unanimity.any() else ""


def pair_outcome(ranking: Ranking, a: int, b: int, objective: int) -> str:
    """One of the three outcomes, for two alternatives on one objective."""
    for i, j in ((a, b), (b, a)):
        if ranking.leads[objective, i, j]:
            where = " in each group" * ranking.rests_on_groups(i, j, objective)
            if ranking.clear_leads[objective, i, j]:
                return f"{ranking.names[i]} is better{where}"
            return f"{ranking.names[i]} is reliably ahead{where}, but by less than γ"
    return "cannot be told apart"


def evidence(ranking: Ranking, a: int, b: int, objective: int | None = None) -> Evidence | None:
    """How often a beats b, by default on its strongest objective. None if they share no group."""
    shares = np.array([ranking.wins(k)[a, b] for k in range(len(ranking.samples))])
    k = int(np.nan_to_num(shares + ranking.leads[:, a, b]).argmax()) if objective is None else objective
    if np.isnan(shares[k]):
        return None
    ours, theirs, dataset = ranking.names[a], ranking.names[b], ranking.dataset
    if all(((own == 0) | (own == 1)).all() for own in ranking.samples[k]):
        rates, what = ranking.means(k), f" of {dataset.objectives[k]}" * bool(dataset.roles.by)
        first, second = (percent(rates[i], min(abs(rates[a] - rates[b]), max(rates) / 5)) for i in (a, b))
        return Evidence(f"The rate{what} is ", first, f" for {ours} and {second} for {theirs}.")
    number = percent(shares[k], abs(shares[k] - 0.5))
    return Evidence(f"{ours} {_advantage(dataset, k)} than {theirs} in ", number, OF_COMPARISONS)


def percent(share: float, gap: float = 1.0) -> str:
    """A share with enough digits to show a ``gap``. It reads 0% or 100% only if it is."""
    digits = int(np.clip(np.ceil(-np.log10(gap * 100) - 1e-9), 0, 4)) if gap > 1e-12 else 0
    text, step = f"{share:.{digits}%}", 10.0 ** -(digits + 2)
    if float(text[:-1]) in (0, 100) and share not in (0, 1):
        return f"over {1 - step:.{digits}%}" if share > 0.5 else f"under {step:.{digits}%}"
    return text


def _advantage(dataset: Dataset, k: int) -> str:
    maximize, unit = bool(dataset.maximize[k]), dataset.units[k]
    columns = [dataset.objectives[k]] if dataset.roles.by else dataset.alternatives.tolist()
    times = sum(map(units.is_time, dataset.objectives, dataset.units))
    is_pace = all(
        units.is_speed(unit or str(own)) if maximize else units.is_time(own, unit) for own in columns
    )
    # Beside another time, "faster" would not say which objective is meant.
    if is_pace and times <= (0 if maximize else 1):
        return "is faster"
    size = "higher" if maximize else "lower"
    return f"has {size} {columns[0]}" if dataset.roles.by else f"is {size}"
