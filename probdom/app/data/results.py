"""The answer of Your data, and its evidence."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from probdom.app.data import interval_charts as intervals
from probdom.app.data import sample_charts as pictures
from probdom.app.data.choices import Choices
from probdom.app.data.upload import example
from probdom.app.shared import display, live
from probdom.app.shared.tables import number
from probdom.tables.interpret.dataset import gather
from probdom.tables.rank.doubts import Pooled
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import Report, pair_verdict
from probdom.tables.read.files import sheet_of_bytes
from probdom.tables.roles import Roles
from probdom.text import markdown, probability

Click = Callable[[Any], None]
_MOST_IN_TABLE, _MOST_BUTTONS = 15, 3


def draw(
    ranking: Ranking, gamma: float, axes: tuple[int, ...], objective: int, a: int, b: int, pooled: bool
) -> live.Parts:
    """All that moves with γ. ``pooled`` says that the answer rests on pooling what should be apart."""
    ranking = ranking.at(gamma)
    findings = Report(ranking)
    parts = {
        "headline": "With all rows pooled: " * pooled + answer(findings),
        "measurements": pictures.clouds(ranking, *axes) if axes else pictures.strips(ranking),
    }
    if len(ranking.names) <= _MOST_IN_TABLE:
        parts["ranks-table"] = display.cells(ranks_as_text(ranking))
    if len(ranking.names) > 1:
        parts["against"] = intervals.against_each(ranking, objective, a, b)
        parts["pair-verdict"] = _pair_sentence(findings, objective, a, b)
        if ranking.groups and a != b and (pair := ranking.pair(a, b, objective)).size:
            parts |= {
                "groups": intervals.in_each_group(ranking, pair),
                "groups-caption": markdown(findings.tally(pair)),
            }
    return parts


def warm() -> None:
    """Draw the example once, so that all it needs is loaded."""
    ranking = Ranking(gather(sheet_of_bytes(example()), Roles(["configuration"])), "empirical", 0.7)
    Report(ranking).cautions()
    draw(ranking, ranking.threshold, (0, 1), 0, 0, 1, pooled=False)
    pictures.heat_map(ranking, 0)


def answer(findings: Report) -> str:
    """What to keep and why, in Markdown."""
    ranking, names = findings.ranking, findings.names
    kept, conclusion = int((ranking.ranks == 0).sum()), markdown(findings.conclusion())
    if len(names) == 1:
        return conclusion
    if 1 < kept < len(names):
        return f"**Keep {kept}, and drop the other {len(names) - kept}.** {conclusion}"
    if kept == len(names) and ranking.verdicts.any():
        why = "" if ranking.dominates.any() else " Whichever is better on one objective is worse on another."
        return f"**Keep them all.** {conclusion}{why}"
    found = ranking.measurements
    wins = np.array([ranking.probabilities(k) for k in range(len(found.objectives))])
    wins = np.where(found.maximize[:, None, None], wins, 1 - wins)
    # The winner against the next; or, in a draw, the pair that comes nearest to a verdict.
    i, j = ranking.order[:2]
    if kept > 1 and np.nanmax(wins) > 0.5:
        i, j = (int(place) for place in np.unravel_index(np.nanargmax(wins), wins.shape)[1:])
    if np.isnan(wins[:, i, j]).all():
        return conclusion
    k = int(np.nanargmax(wins[:, i, j]))
    has = f"has the {'larger' if found.maximize[k] else 'smaller'} *{markdown(found.objectives[k])}*"
    chance, ours, theirs = probability(wins[k, i, j], 2), markdown(names[i]), markdown(names[j])
    against = f"against {theirs}" + (f" within each {markdown(findings.within)}" if ranking.groups else "")
    if kept == 1:
        return f"**{ours} wins:** {against}, it {has} with probability **{chance}**. {conclusion}"
    return f"**It is a draw:** {against}, {ours} {has} with probability only **{chance}**. {conclusion}"


def offer(pooled: Pooled, ranking: Ranking, choices: Choices) -> None:
    """What pooling over a column does, with a button for each way out."""
    design, name = ranking.measurements.design, str(pooled.column)
    by, within = ([str(column) for column in own or ()] for own in (design.by, design.within))
    where = [f"{column}={value}" for column, value in design.where if column != pooled.column]
    ways: dict[str, dict[str, list[str] | None]] = {}
    if pooled.within:
        ways[f"Compare within each {name}"] = {"within": [*within, name]}
    if pooled.repeated and len(pooled.labels) <= _MOST_BUTTONS:
        ways |= {f"Keep only {label}": {"where": [*where, f"{name}={label}"]} for label in pooled.labels}
    if pooled.repeated and pooled.divisible:
        ways[f"Rank each {name} apart"] = {"by": [*by, name], "a": None, "b": None}
    (st.warning if pooled.effect else st.info)(markdown(pooled.finding))
    with st.container(horizontal=True, gap="xsmall"):
        for place, (label, chosen) in enumerate(ways.items()):
            kind = "primary" if pooled.effect and not place else "secondary"
            st.button(markdown(label), f"data-{name}-{place}", on_click=choices.set, kwargs=chosen, type=kind)  # type: ignore[arg-type]


def show_ranks(ranking: Ranking) -> None:
    """The table of ranks and means."""
    table = ranking.table().set_axis(pd.Index(ranking.names, name="alternative"))
    table = table.sort_values("rank", kind="stable").reset_index(allow_duplicates=True)
    caption = "Rank 0 is the front, to keep. The values are means" + (
        ", in which groups count equally." if ranking.groups else "."
    )
    if len(ranking.names) <= _MOST_IN_TABLE:
        display.table(ranks_as_text(ranking), "ranks", "Ranks", table, caption)
    else:
        st.dataframe(ranks_as_text(ranking), hide_index=True, height=330, row_height=32, alt="Ranks")
        display.footer("ranks", table, caption)


def ranks_as_text(ranking: Ranking) -> pd.DataFrame:
    """The alternatives from best to worst."""
    table = ranking.table()
    shown = {"Alternative": ranking.names, "Rank": table["rank"].map(str), "n": table["n"].map("{:,}".format)}
    for name, unit in zip(table.columns[2:], ranking.measurements.units, strict=True):
        title = f"mean {name}" if name in shown else f"{name} ({unit})" if unit else name
        shown[title] = [number(mean, ".5g") for mean in table[name]]
    return pd.DataFrame({title: list(cells) for title, cells in shown.items()}).iloc[ranking.order]


def show_heat_map(ranking: Ranking, objective: int, choose: Click) -> None:
    """Every pair's probability."""
    caption = "Pr(A > B). Teal where A is the better one. Click a cell to see its pair above."
    if len(ranking.names) > pictures.MOST_IN_HEAT_MAP:
        caption += f" Only the best {pictures.MOST_IN_HEAT_MAP} are drawn."
    if not ranking.operator.gives_probability:
        caption += f" Empirical, since {ranking.operator.name} gives no probability."

    def matrix() -> pd.DataFrame:
        table = pd.DataFrame(ranking.probabilities(objective), ranking.names, ranking.names)
        return table.rename_axis("Pr(row > column)").reset_index(allow_duplicates=True)

    alt = "The probability that each alternative exceeds each other one."
    display.chart(pictures.heat_map(ranking, objective), "probabilities", alt, matrix, caption, choose)


def _pair_sentence(findings: Report, objective: int, a: int, b: int) -> str:
    ranking = findings.ranking
    if a == b or not (pair := ranking.pair(a, b, objective)).size:
        return "A and B are the same." if a == b else "A and B share no group, so they cannot be compared."
    (low, high), maximize = pair.interval, bool(ranking.measurements.maximize[objective])
    verdict = findings.outlook(pair) or pair_verdict(
        low, high, ranking.threshold, maximize, findings.names[a], findings.names[b]
    )
    turned = (
        "" if maximize else f" Smaller is better, so A is better with probability {1 - pair.estimate:.3f}."
    )
    estimate = f"Pr(A > B) = **{pair.estimate:.3f}**, 95% interval {low:.3f} to {high:.3f}."
    return f"{markdown(verdict)} {estimate}{turned}"
