"""The sentences and tables of Your data, in Markdown."""

import numpy as np

from probdom.app.shared.glossary import term
from probdom.app.shared.markup import Table
from probdom.tables.notes import Options
from probdom.tables.rank import sentences
from probdom.tables.rank.conclusion import Standing, beaten_by
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import DOUBTFUL, Report
from probdom.text import listing, markdown

#: The page's field for each option.
FIELDS = {
    "by": "Alternatives are named in",
    "minimize": "Minimize",
    "maximize": "Maximize",
    "within": "Compare within each",
    "where": "Keep only the rows with",
    "ignore": "Ignore",
    "order": "Ordered categories, lowest first",
    "header": "Header row",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "sheet": "Sheet",
}
MOST_IN_TABLE = 15
_GAMMA = term("threshold γ", "γ")
_SETTINGS = {True: "Yes", False: "No", ".": "Point", ",": "Comma"}


def as_choices(options: Options) -> dict[str, list[str]]:
    """Options as the entries that their fields show."""
    return {
        name: ["=".join(map(str, own)) if name == "where" else str(own) for own in values]
        for name, values in options.items()
    }


def in_fields(options: Options) -> str:
    """The page's wording, as plain text."""
    steps = []
    for name, value in options.items():
        if value is None:
            steps.append(f"fill in “{FIELDS[name]}”")
        elif value != []:
            shown = listing(as_choices({name: value})[name]) if isinstance(value, list) else _SETTINGS[value]
            steps.append(f"set “{FIELDS[name]}” to {shown}")
    return listing(steps)


def answer(report: Report) -> str:
    """What to keep and why."""
    ranking, (standing, contenders, rival) = report.ranking, report.conclusion
    if report.doubts:
        return f"{DOUBTFUL} Which of these ***{len(report.doubts) + 1}*** readings do you mean?"
    names, best, count = [markdown(name) for name in ranking.names], contenders[0], len(ranking.names)
    if standing is Standing.ALONE:
        return f"There is only one alternative, **{names[best]}**."
    if standing is Standing.CONFLICT:
        why = markdown(sentences.why_no_winner(ranking))
        return f"Keep ***{len(contenders):,}*** of the {count:,} alternatives. {why}"
    if standing is Standing.UNCLEAR and len(contenders) > 2:
        subject = (
            "The ***{:,}*** alternatives" if len(contenders) == count else "The best ***{:,}*** alternatives"
        )
        return f"{subject.format(len(contenders))} {term('cannot be told apart')} with these data."
    where = sentences.scope(ranking, best)
    claim = {
        Standing.BETTER: f"**{names[best]}** is {term('better')}{' than all others' * (count > 2)}{where}.",
        Standing.AHEAD: f"**{names[best]}** is {term('reliably ahead')}{where}, but by less than {_GAMMA}.",
        Standing.UNCLEAR: f"{names[best]} and {names[rival]} {term('cannot be told apart')} with these data.",
    }[standing]
    return f"{claim} {_evidence(ranking, best, rival, None, '***')}"


def pair_verdict(report: Report, objective: int, a: int, b: int) -> str:
    """How often the better of two alternatives wins, and the outcome."""
    ranking = report.ranking
    if a == b or not (pair := ranking.estimate(a, b, objective)).size:
        return "A and B are the same." if a == b else "A and B share no group, so they cannot be compared."
    a, b = (a, b) if ranking.wins(objective)[a, b] >= 0.5 else (b, a)
    low, high = ranking.estimate(a, b, objective).interval
    low, high = (low, high) if ranking.dataset.maximize[objective] else (1 - high, 1 - low)
    name, where = markdown(ranking.names[a]), " in each group" * ranking.rests_on_groups(a, b, objective)
    outcome = f"The two {term('cannot be told apart')} with these data."
    if ranking.clear_leads[objective, a, b]:
        outcome = (
            f"So it is {term('better')}{where}{' on this objective' * (len(ranking.dataset.maximize) > 1)}."
        )
    elif ranking.leads[objective, a, b]:
        outcome = f"{name} is {term('reliably ahead')}{where}, but by less than {_GAMMA}."
    interval = term("confidence interval", "95% interval")
    span = f"The {interval} for its share of wins is {sentences.percent(low)} to {sentences.percent(high)}."
    return f"{_evidence(ranking, a, b, objective, '**')} {outcome}\n\n{span} {markdown(report.outlook(pair))}"


def beaten_table(ranking: Ranking) -> Table:
    """The best alternatives, and for each dropped one a kept one that beats it."""
    names, rows = [markdown(name) for name in ranking.names], []
    for i, winner in list(beaten_by(ranking).items())[:MOST_IN_TABLE]:
        rows.append(
            [f"**{names[i]}**", "**keep**"] if winner is None else [names[i], f"loses to {names[winner]}"]
        )
    if (rest := len(names) - MOST_IN_TABLE) > 0:
        rows.append([f"{rest:,} more", "in this table's download"])
    return Table(["Alternative", "Verdict"], rows, rich=True)


def ranks_table(ranking: Ranking, most: int | None = None) -> Table:
    """Each alternative's rank, number of measurements and means, from best to worst."""
    dataset, columns = ranking.dataset, [_column(ranking.means(k)) for k in range(len(ranking.samples))]
    titles = [
        f"Mean {name}" + f" ({unit})" * bool(unit)
        for name, unit in zip(dataset.objectives, dataset.units, strict=True)
    ]
    rows = [
        [ranking.names[i], str(ranking.ranks[i]), f"{len(dataset.rows[i]):,}", *(own[i] for own in columns)]
        for i in ranking.order[:most]
    ]
    return Table(["Alternative", term("rank", "Rank"), "Measurements", *map(markdown, titles)], rows)


def _column(values: list[float]) -> list[str]:
    """Numbers with the same decimals, which give the smallest about three digits."""
    sizes = [abs(value) for value in values if np.isfinite(value) and value] or [1]
    decimals = max(2 - int(np.floor(np.log10(min(sizes)))), 0)
    spec = f",.{decimals}f" if decimals <= 8 and max(sizes) < 1e12 else ".2e"
    return [format(value, spec).replace("inf", "∞") for value in values]


def _evidence(ranking: Ranking, a: int, b: int, objective: int | None, stress: str) -> str:
    if (found := sentences.evidence(ranking, a, b, objective)) is None:
        return ""
    after = (
        f" of {term('comparison', 'comparisons')}."
        if found.after == sentences.OF_COMPARISONS
        else f" {markdown(found.after)}"
    )
    return f"{markdown(found.before)} {stress}{found.number}{stress}{after}"
