"""Your data: which of my alternatives are worth keeping?"""

import pandas as pd
import streamlit as st

from probdom import prob_greater, prob_interval
from probdom.figures import measurements as pictures
from probdom.operators.registry import OPERATORS
from probdom.tables import limits
from probdom.tables.ranking import Ranking, pair_verdict
from probdom.tables.sheet import Sheet
from probdom.text import counted, csv_bytes, markdown
from probdom.ui import controls, display
from probdom.ui.data import upload
from probdom.ui.frame import headline, page
from probdom.ui.operator_settings import configured
from probdom.ui.work import remembered

PREVIEW_ROWS = 200


def pick(label: str, names: list[str], index: int, meaning: str) -> int:
    options = range(len(names))
    return st.selectbox(
        label, options, index, names.__getitem__, help=meaning, **upload.private(f"{label}-{tag}")
    )


def show_sheet(sheet: Sheet) -> None:
    with st.expander(
        f"What was read: {counted(len(sheet.rows), 'row')}, {counted(len(sheet.names), 'column')}"
    ):
        cells = {name: column.cells.head(PREVIEW_ROWS).astype(str) for name, column in sheet.columns.items()}
        st.dataframe(pd.DataFrame(cells).rename_axis("row"), height=260, alt="The cells as typed")


def show_ranks(ranking: Ranking, objectives: list[str]) -> None:
    picture, listed = st.columns([6, 5], gap="small")
    with picture:
        if len(objectives) == 1:
            figure, caption = (
                pictures.strips(ranking),
                "Each dot is a measurement; the best ranks stand first.",
            )
        else:
            first, second = 0, 1
            if len(objectives) > 2:
                with st.container(horizontal=True):
                    first = pick("Across", objectives, 0, "The horizontal axis.")
                    second = pick("Up", objectives, 1, "The vertical axis.")
            figure, caption = (
                pictures.clouds(ranking, first, second),
                "Each mark is a measurement; solid ones have rank 0.",
            )
        if sum(map(len, ranking.measurements.rows)) > pictures.MOST_POINTS:
            caption += f" At most {pictures.MOST_POINTS:,} are drawn."
        display.chart(figure, "measurements", f"The measurements. {ranking.conclusion()}", caption=caption)
    with listed:
        table = ranking.table().sort_values("rank", kind="stable").rename_axis("alternative")
        table = table.reset_index(allow_duplicates=True)
        formats = {name: st.column_config.NumberColumn(format="%.5g") for name in table.columns[3:]}
        shown = (
            table if table.columns.is_unique else table.set_axis(["alternative ", *table.columns[1:]], axis=1)
        )
        st.dataframe(
            shown,
            hide_index=True,
            height=min(420, 32 * len(table) + 38),
            row_height=32,
            column_config=formats,
            alt="Ranks",
        )
        display.footer("ranks", table, "Rank 0 is best. The values are means.")


def show_heat_map(ranking: Ranking, objective: int) -> None:
    caption = "Pr(A > B). Teal where A is the more favorable."
    if len(ranking.names) > pictures.MOST_IN_HEAT_MAP:
        caption += f" Only the best {pictures.MOST_IN_HEAT_MAP} are drawn."
    if not ranking.operator.gives_probability:
        caption += f" Empirical, since {ranking.operator.name} gives no probability."

    def matrix() -> pd.DataFrame:
        table = pd.DataFrame(ranking.probabilities(objective), ranking.names, ranking.names)
        return table.rename_axis("Pr(row > column)").reset_index(allow_duplicates=True)

    alt = "The probability that each alternative exceeds each other one."
    display.chart(pictures.heat_map(ranking, objective), "probabilities", alt, matrix, caption)


def show_pair(ranking: Ranking, objective: int, i: int, j: int) -> None:
    a, b = ranking.samples[objective][i], ranking.samples[objective][j]
    low, high = prob_interval(a, b)
    names, maximize = (ranking.names[i], ranking.names[j]), bool(ranking.measurements.maximize[objective])
    verdict = (
        pair_verdict(low, high, ranking.threshold, maximize, *names) if i != j else "A and B are the same."
    )
    st.markdown(
        f"Pr(A > B) = **{prob_greater(a, b):.3f}**, 95% interval {low:.3f} to {high:.3f}. {markdown(verdict)}"
    )
    figure = pictures.empirical_cdfs(ranking, objective, (i, j))
    display.chart(
        figure,
        "pair",
        "The empirical CDFs of A and B.",
        caption="The empirical CDFs: further right is larger.",
    )


def show_results(ranking: Ranking) -> None:
    headline(markdown(ranking.conclusion()))
    if cautions := ranking.cautions():
        st.warning("  \n".join(map(markdown, cautions)))
    if notes := ranking.measurements.notes:
        st.caption(" ".join(map(markdown, notes)))
    objectives = [str(name) for name in ranking.measurements.objectives]
    show_ranks(ranking, objectives)
    st.header("Pair by pair", anchor=False)
    best = pictures.best_first(ranking)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        objective = pick("Objective", objectives, 0, "For the heat map and the pair.")
        show_heat_map(ranking, objective)
    with right:
        with st.container(horizontal=True):
            i = pick("A", ranking.names, best[0], "One alternative.")
            j = pick("B", ranking.names, best[min(1, len(best) - 1)], "The one to set against it.")
        show_pair(ranking, objective, i, j)
    display.download("All pairs with intervals as CSV", "pairs.csv", lambda: csv_bytes(ranking.pairs()))


with page("Your data", "Which of yours are worth keeping?"):
    with st.sidebar:
        source = upload.choose_source()
        reading, columns = st.container(), st.container()
        names = {name: name for name in OPERATORS}
        operator = configured(
            controls.choice("Operator", "operator", names, "How two are compared.", "empirical")
        )
        threshold = controls.threshold()
        st.caption(f"Limits: {limits.SUMMARY}.")
    if source is None:
        st.info(
            "Bring a table in the sidebar: a column of measurements for each alternative, or a row for each "
            "measurement with a column that names the alternative."
        )
    else:
        st.markdown(source.title)
        with reading:
            content, tag = upload.choose_reading(source)
        show_sheet(content)
        with columns:
            measurements, tag = upload.choose_columns(content, tag)
        show_results(
            remembered(
                "ranking", (tag, operator, threshold), lambda: Ranking(measurements, operator, threshold)
            )
        )
