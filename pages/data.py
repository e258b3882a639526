"""Your data: which of my alternatives are worth keeping?"""

from functools import partial

import pandas as pd
import streamlit as st

from probdom.app.data import downloads, sample_charts, sentences, upload
from probdom.app.data.choices import Choices, by_name
from probdom.app.data.columns import RESET, choose_columns
from probdom.app.data.view import draw
from probdom.app.shared import controls, display
from probdom.app.shared.frame import complain, page
from probdom.app.shared.grants import Download
from probdom.app.shared.live.settings import THRESHOLD
from probdom.app.shared.live.view import LiveView
from probdom.app.shared.markup import plain
from probdom.app.shared.operator_settings import configured
from probdom.app.shared.work import remembered
from probdom.errors import InputError
from probdom.operators import Operator
from probdom.operators.registry import OPERATORS
from probdom.tables.interpret.readings import Interpretation
from probdom.tables.notes import Options, TableError
from probdom.tables.rank.doubts import OtherResults
from probdom.tables.rank.ranking import Ranking
from probdom.tables.rank.report import Report
from probdom.tables.rank.sentences import short_verdict
from probdom.tables.read.sheet import Sheet
from probdom.text import counted, csv_bytes, markdown

PREVIEW_ROWS = 200
INVITATION = (
    "Bring a table in the sidebar. It may have a column for each alternative, or a row for each measurement. "
    "The results of hyperfine, pytest-benchmark, pyperf, Google Benchmark, go test, JMH, criterion and "
    "scikit-learn are read as they are."
)


def show_results(reading: Interpretation, tag: int, operator: Operator, title: str, choices: Choices) -> None:
    base, others = remembered(
        "ranking",
        (tag, operator),
        lambda: (Ranking(reading.dataset, operator, THRESHOLD.default), OtherResults(reading, operator)),
    )
    top = st.container(gap="xsmall")
    picture, beside = st.columns([5, 3], gap="medium")
    remarks, pair_section = st.container(), st.container()
    with beside:
        threshold = st.container()
        axes = choose_axes(base, choices)
    with pair_section:
        objective, a, b = choose_pair(base, choices)
    view = LiveView(
        draw, [THRESHOLD], private=True, ranking=base, others=others, axes=axes, objective=objective, a=a, b=b
    )
    report: Report = view.parts["report"]
    choose = partial(choose_clicked, base, choices)

    with top:
        display.text(f"{title} {markdown(report.reading())}", "reading", small=True)
        view.answer()
        ask_for_reading(report, choices)
        show_warnings(report)
    with picture:
        caption = "Each mark is a measurement."
        is_thinned = sum(map(len, base.dataset.rows)) > sample_charts.MOST_POINTS
        if is_thinned or len(base.names) > sample_charts.MOST_ROWS:
            caption = "Each mark is a measurement. Only some are drawn."
        alt = f"The measurements. {plain(view.parts['answer'])}"
        view.chart("measurements", alt, caption=caption, on_click=choose, fill=1, below=3)
    with threshold:
        view.slider("gamma")
    with beside:
        if report.doubts:
            st.caption("Until you choose a reading, this page shows the table as it was read.")
        else:
            view.table("verdicts", "Which alternatives to keep", partial(downloads.verdicts, report.ranking))
    with remarks:
        if routine := [note.worded(sentences.in_fields) for note in report.notes() if note.gist]:
            with st.expander(f"{counted(len(routine), 'note')} on reading the table"):
                st.markdown("  \n".join(map(markdown, routine)))
    if len(base.names) > 1:
        with pair_section:
            show_pair(view, objective, a, b, choices)
    show_numbers(view, objective, choices)


def ask_for_reading(report: Report, choices: Choices) -> None:
    """A button for each reading that gives a result of its own."""

    def choose(options: Options) -> None:
        choices.set(**(RESET if "by" in options else {}) | sentences.as_choices(options))

    readings = [(doubt.meaning, doubt.ranking, doubt.options) for doubt in report.doubts]
    if readings:
        with st.container(horizontal=True, gap="xsmall"):
            present = "As it was read", report.ranking, report.confirmation
            for place, (meaning, ranking, options) in enumerate([*readings, present]):
                label = f"**{markdown(meaning)}:** {markdown(short_verdict(ranking))}"
                st.button(label, f"data-reading-{place}", on_click=choose, args=(options,), wrap=True)


def show_warnings(report: Report) -> None:
    notes = [note.worded(sentences.in_fields) for note in report.notes() if not note.gist]
    if warnings := notes + ([] if report.doubts else report.cautions() + report.disagreement()):
        st.warning("  \n".join(map(markdown, warnings)))


def choose_axes(ranking: Ranking, choices: Choices) -> tuple[int, ...]:
    objectives = [str(name) for name in ranking.dataset.objectives]
    if len(objectives) <= 2:
        return (0, 1) if len(objectives) == 2 else ()
    with st.container(horizontal=True):
        across = choices.one("X axis", "across", objectives, 0, "The horizontal axis.")
        return across, choices.one("Y axis", "up", objectives, 1, "The vertical axis.")


def choose_pair(ranking: Ranking, choices: Choices) -> tuple[int, int, int]:
    """The objective, and the two alternatives to look at closely."""
    names, objectives = ranking.names, [str(name) for name in ranking.dataset.objectives]
    if len(names) == 1:
        return 0, 0, 0
    st.header("How sure is it?", anchor=False)
    with st.container(horizontal=True):
        a = choices.one("A", "a", names, ranking.order[0], "At first, the best alternative.")
        rival = next(i for i in ranking.order if i != a)
        b = choices.one("B", "b", names, rival, "A click on a mark in any chart chooses B too.")
        if len(objectives) == 1:
            return 0, a, b
        return choices.one("Objective", "objective", objectives, 0, "For all that follows."), a, b


def choose_clicked(ranking: Ranking, choices: Choices, clicked: int | str) -> None:
    """A mark stands for B, and a cell of the heat map for A and B."""
    options = list(by_name(ranking.names, ranking.names))
    *first, second = (options[int(place)] for place in str(clicked).split())
    choices.set(b=[second], **({"a": first} if first else {}))


def show_pair(view: LiveView, objective: int, a: int, b: int, choices: Choices) -> None:
    report: Report = view.parts["report"]
    ranking = report.ranking
    view.text("pair-verdict")
    left, right = st.columns(2, gap="medium")
    with left:
        caption = (
            "Each row shows how often A beats one alternative, with a 95% interval. In the gray band, "
            "neither wins more often than γ."
        )
        caption += f" {markdown(report.interval_scope())}" if ranking.groups else ""
        alt = "The share of comparisons that A wins against each other alternative."
        view.chart("against", alt, caption=caption, on_click=partial(choose_clicked, ranking, choices))
    with right:
        if "groups" in view.parts:
            table = partial(ranking.by_group, ranking.estimate(a, b, objective))
            view.chart("groups", "The share of comparisons that A wins against B in each group.", data=table)
            view.text("groups-tally", small=True)
        else:
            chart = sample_charts.empirical_cdfs(ranking, objective, (a, b))
            caption = "The measurements of A and of B, sorted. A curve further right has larger values."
            display.chart(chart, "pair", "The empirical CDFs of A and B.", caption=caption)


def show_numbers(view: LiveView, objective: int, choices: Choices) -> None:
    ranking: Ranking = view.parts["report"].ranking
    st.header("In numbers", anchor=False)
    ranks = partial(downloads.ranks, ranking)
    view.table("ranks", "Ranks and means", ranks)
    if len(ranking.names) > sentences.MOST_IN_TABLE:
        with st.expander(f"All {len(ranking.names):,} alternatives"):
            st.dataframe(ranks(), hide_index=True, alt="Ranks and means of all alternatives")
    st.caption(
        "Close ranks could change with new measurements." + " Groups count equally." * bool(ranking.groups)
    )
    pairs = {"All pairs as CSV": Download("pairs.csv", lambda: csv_bytes(ranking.pairs()))}
    if len(ranking.names) == 2:
        display.menu("Download the pair", "pairs", pairs)
    elif len(ranking.names) > 2:
        caption = "How often A beats B. Click a cell to see that pair above."
        if len(ranking.names) > sample_charts.MOST_IN_HEAT_MAP:
            caption += f" Only the best {sample_charts.MOST_IN_HEAT_MAP} are drawn."
        display.chart(
            sample_charts.heat_map(ranking, objective),
            "probabilities",
            "The share of comparisons that each alternative wins against each other one.",
            partial(downloads.probabilities, ranking, objective),
            caption,
            on_click=partial(choose_clicked, ranking, choices),
            downloads=pairs,
        )


def show_sheet(sheet: Sheet) -> None:
    size = f"{counted(len(sheet.rows), 'row')}, {counted(len(sheet.names), 'column')}"
    if (folded := st.expander(f"What was read: {size}", key="sheet", on_change="rerun")).open:
        cells = {name: own.cells.head(PREVIEW_ROWS).astype(str).array for name, own in sheet.columns.items()}
        table = pd.DataFrame(cells, sheet.rows[:PREVIEW_ROWS]).rename_axis("row")
        folded.dataframe(table, height=260, alt="The cells as typed")


with page("Your data", "Which options are worth keeping?"):
    with st.sidebar:
        source = upload.choose_source()
        column_fields, file_fields = st.container(), st.container()
        with st.expander("How two are compared"):
            meaning = "How the measurements are summarized. The operator `empirical` keeps them all."
            names = {name: name for name in OPERATORS}
            operator = configured(controls.choice("Operator", "operator", names, meaning, "empirical"))
    main, preview = st.container(), st.container()
    if source is None:
        main.info(INVITATION)
    else:
        try:
            with file_fields:
                sheet, tag = upload.choose_reading(source)
            with preview:
                show_sheet(sheet)
            choices = Choices(tag, is_example=source.version == 0)
            with column_fields:
                reading, tag = choose_columns(sheet, tag, choices)
            with main:
                show_results(reading, tag, operator, source.title, choices)
        except InputError as error:
            with main:
                complain(
                    InputError(error.worded(sentences.in_fields)) if isinstance(error, TableError) else error
                )
