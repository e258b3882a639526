"""All of Your data that moves with the threshold."""

from typing import Any

from probdom.app.data import interval_charts, sample_charts, sentences
from probdom.app.shared.live.source import Parts
from probdom.tables.rank.doubts import OtherResults
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import Report
from probdom.text import markdown


def draw(
    ranking: Ranking,
    others: OtherResults,
    gamma: float,
    axes: tuple[int, ...],
    objective: int,
    a: int,
    b: int,
) -> Parts:
    """The answer, the measurements on these ``axes``, the ranks, and A against B on one objective."""
    # The rows of a chart keep their order while the threshold is dragged.
    order, ranking = ranking.order, ranking.at(gamma)
    report = Report(ranking, others)
    kept = [] if report.doubts else report.conclusion.contenders
    parts: dict[str, Any] = {
        "report": report,
        "answer": sentences.answer(report),
        "measurements": (
            sample_charts.clouds(ranking, kept or order, *axes)
            if axes
            else sample_charts.strips(ranking, kept, order)
        ),
        "verdicts": sentences.beaten_table(ranking),
        "ranks": sentences.ranks_table(ranking, sentences.MOST_IN_TABLE),
    }
    if len(ranking.names) > 1:
        parts["against"] = interval_charts.against_each(ranking, objective, a, b, order)
        parts["pair-verdict"] = sentences.pair_verdict(report, objective, a, b)
        if ranking.groups and a != b and (pair := ranking.estimate(a, b, objective)).size:
            parts["groups"] = interval_charts.in_each_group(ranking, pair)
            parts["groups-tally"] = markdown(report.tally(pair))
    return parts
