"""Your data: which of my alternatives are worth keeping?"""

import pandas as pd
import streamlit as st

from probdom.app.data import results, upload
from probdom.app.data import sample_charts as pictures
from probdom.app.data.choices import Choices, by_name
from probdom.app.data.columns import choose_columns, in_page_words
from probdom.app.shared import controls, display, live
from probdom.app.shared.frame import complain, headline, page
from probdom.app.shared.operator_settings import configured
from probdom.app.shared.work import remembered
from probdom.errors import InputError
from probdom.operators.registry import OPERATORS
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import Report
from probdom.tables.read.sheet import Sheet
from probdom.text import counted, csv_bytes, markdown

PREVIEW_ROWS = 200
WORDS = (
    "One is *better* on an objective if it wins there with a probability above γ. "
    "It *dominates* another if it is better on some objective and worse on none."
)


def show_sheet(sheet: Sheet) -> None:
    with st.expander(
        f"What was read: {counted(len(sheet.rows), 'row')}, {counted(len(sheet.names), 'column')}"
    ):
        cells = {
            name: column.cells.head(PREVIEW_ROWS).astype(str).array for name, column in sheet.columns.items()
        }
        table = pd.DataFrame(cells, sheet.rows[:PREVIEW_ROWS]).rename_axis("row")
        st.dataframe(table, height=260, alt="The cells as typed")


def show_results(estimates: Ranking, choices: Choices) -> None:
    names, objectives = estimates.names, [str(name) for name in estimates.measurements.objectives]
    grave, answer, doubts = st.container(), st.container(), st.container()
    picture, beside = st.columns([6, 5], gap="medium")
    remarks, pairs = st.container(), st.container()
    with beside:
        gamma = controls.threshold()
        st.caption(WORDS)
    findings = remembered("findings", (estimates, gamma), lambda: Report(estimates.at(gamma)))
    ranking, axes = findings.ranking, (0, 1)[: 2 * (len(objectives) > 1)]
    if len(objectives) > 2:
        with picture.container(horizontal=True):
            across = choices.one("Across", "across", objectives, 0, "The horizontal axis.")
            axes = across, choices.one("Up", "up", objectives, 1, "The vertical axis.")
    objective = a = b = 0
    if len(names) > 1:
        pairs.header("How sure is it?", anchor=False)
        with pairs.container(horizontal=True):
            a = choices.one("A", "a", names, ranking.order[0], "At first, the best alternative.")
            b = choices.one(
                "B", "b", names, next(i for i in ranking.order if i != a), "The one to set against it."
            )
            if len(objectives) > 1:
                objective = choices.one("Objective", "objective", objectives, 0, "For all that follows.")
    state = {
        "axes": axes,
        "objective": objective,
        "a": a,
        "b": b,
        "pooled": any(p.effect for p in findings.pooled),
    }
    parts = live.follow(results.draw, private=True, ranking=estimates, gamma=gamma, **state)
    options = list(by_name(names, names))

    def choose(clicked: int | str) -> None:
        *first, second = (options[int(place)] for place in str(clicked).split())
        choices.set(b=[second], **({"a": first} if first else {}))

    for pooled in findings.pooled:
        with grave if pooled.effect else remarks:
            results.offer(pooled, ranking, choices)
    with answer:
        headline(parts["headline"])
    if cautions := findings.cautions() + findings.disagreement():
        doubts.warning("  \n".join(map(markdown, cautions)))
    if notes := [*ranking.measurements.notes, *findings.skipped_groups()]:
        doubts.caption(" ".join(markdown(in_page_words(note)) for note in notes))
    with picture:
        caption = "Each mark is a measurement. Click one to choose its alternative as B below."
        if sum(map(len, ranking.measurements.rows)) > pictures.MOST_POINTS or len(names) > pictures.MOST_ROWS:
            caption += " Only a part of them is drawn."
        alt = f"The measurements. {findings.conclusion()}"
        display.chart(parts["measurements"], "measurements", alt, caption=caption, on_click=choose)
    with beside:
        results.show_ranks(ranking)
    if len(names) > 1:
        with pairs:
            show_pair(findings, parts, objective, (a, b), choose)


def show_pair(
    findings: Report, parts: live.Parts, objective: int, pair: tuple[int, int], choose: results.Click
) -> None:
    ranking = findings.ranking
    st.container(key="pair-verdict").markdown(parts["pair-verdict"])
    left, right = st.columns(2, gap="medium")
    with left:
        caption = "A against each other one, with 95% intervals. Gray is a draw. Click a mark to make it B."
        caption += f" {markdown(findings.scope())}" if ranking.groups else ""
        alt = "The probability that A is better than each other alternative."
        display.chart(parts["against"], "against", alt, caption=caption, on_click=choose)
    with right:
        if "groups" in parts:
            alt = "The probability that A is better than B in each group."
            table = ranking.by_group(ranking.pair(*pair, objective))
            display.chart(parts["groups"], "groups", alt, table, parts["groups-caption"])
        else:
            caption = "The measurements of A and of B, in order: further right is larger."
            figure = pictures.empirical_cdfs(ranking, objective, pair)
            display.chart(figure, "pair", "The empirical CDFs of A and B.", caption=caption)
    if len(ranking.names) > 2:
        st.header("Pair by pair", anchor=False)
        results.show_heat_map(ranking, objective, choose)
    display.download("All pairs with intervals as CSV", "pairs.csv", lambda: csv_bytes(ranking.pairs()))


with page("Your data", "Which of yours are worth keeping?"):
    with st.sidebar:
        source = upload.choose_source()
        columns, reading = st.container(), st.container()
        with st.expander("How two are compared"):
            meaning = "How measurements are summarized. empirical keeps them all."
            operator = configured(
                controls.choice(
                    "Operator", "operator", by_name(list(OPERATORS), list(OPERATORS)), meaning, "empirical"
                )
            )
    if source is None:
        st.info(
            "Bring a table in the sidebar: a column of measurements for each alternative, or a row for each "
            "measurement with a column that names the alternative. The results of hyperfine, "
            "pytest-benchmark, Google Benchmark, go test, JMH and scikit-learn are read as they are."
        )
    else:
        st.markdown(source.title)
        main, preview = st.container(), st.container()
        with reading:
            content, tag = upload.choose_reading(source)
        with preview:
            show_sheet(content)
        choices = Choices(tag, public=source.version == 0)
        try:
            with columns:
                measurements, tag = choose_columns(content, tag, choices)
        except InputError as error:
            with main:
                complain(InputError(in_page_words(str(error))))
        else:
            with main:
                show_results(
                    remembered("ranking", (tag, operator), lambda: Ranking(measurements, operator, 0.7)),
                    choices,
                )
