"""The results of a study: the finding, then one view at a time."""

from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from probdom.app.shared import controls, display
from probdom.app.shared.definitions import contender_terms
from probdom.app.shared.frame import headline
from probdom.app.study import charts as pictures
from probdom.app.study import run_charts as runs
from probdom.app.study import tables
from probdom.app.study.findings import caveats, finding, leading_row, sweep_finding
from probdom.app.study.report import html_report
from probdom.app.study.run_links import choose_run, opener
from probdom.indicators.registry import INDICATORS
from probdom.plot.style import operator_titles
from probdom.studies.spec import Sweep
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import csv_bytes, markdown

_VIEWS = ("runs", "curves", "fronts", "attainment", "diagonals", "table", "statistics")
_TO_MEDIAN = "A click on a contender's line or front opens its median run on Run."


def show_results(sweep: Sweep | None, studies: Mapping[float, Study]) -> None:
    """The finding, the view that the visitor picks with its own controls, then the downloads."""
    if not (finished := {value: study for value, study in studies.items() if study.outcomes}):
        return
    swept, study = sweep and SweepResults(sweep, finished), next(iter(finished.values()))
    top = st.container(key="study-answer", gap="xxsmall")
    with st.container(horizontal=True):
        views = {view: view.capitalize() for view in (("sweep", *_VIEWS) if swept else _VIEWS)}
        view = controls.choice(
            "View", "view", views, "Changing it never loses the study.", buttons=True, quiet=True
        )
        opening = ""
        if swept and view != "sweep":
            values = {controls.as_text(value): value for value in finished}
            value = _pick(swept.sweep.title, "value", {key: key for key in values})
            study, opening = finished[values[value]], f"{swept.sweep.title} = {value}: "
        if view in ("sweep", "curves", "fronts", "attainment"):
            problem = _pick("Problem", "problem", {name: name for name in study.problems})
        baseline, indicator = _choose_test(study, view)
    with top:
        if swept and view == "sweep":
            _say(sweep_finding(swept, problem, baseline), [])
        else:
            about = "diagonal" if view == "diagonals" else indicator
            first, *rest = finding(study, baseline, about)
            _say([opening + first, *rest], caveats(study, baseline, about))

    if swept and view == "sweep":
        _show_sweep(swept, problem)
    elif view == "runs":
        _show_runs(study, baseline, indicator)
    elif view in ("curves", "fronts", "attainment"):
        _show_problem(study, view, problem)
    elif view == "diagonals":
        table = study.summary[["problem", "operator", "diagonal_mean", "diagonal_low", "diagonal_high"]]
        caption = runs.DIAGONALS_CAPTION
        display.chart(runs.diagonals(study), "diagonals", caption, table, caption, opener(study.plan))
    elif view == "table":
        shown, note = tables.summary_table(study), tables.summary_note(study)
        display.table(shown, "final-indicators", "Final indicators", study.summary, note)
        st.caption(" ".join(indicator.meaning for indicator in INDICATORS.values()))
    else:
        _show_statistics(study.compare(baseline, indicator=indicator))
    terms = contender_terms(study.plan.operators)
    st.caption("  \n".join(f"**{term}** {markdown(meaning)}" for term, meaning in terms.items()))
    _offer_downloads(SweepResults(sweep, studies) if sweep else study, baseline, indicator)


def _say(sentences: list[str], notes: list[str]) -> None:
    headline(f"**{sentences[0]}** {' '.join(sentences[1:])}")
    if notes:
        st.markdown(" ".join(notes))


def _pick(label: str, key: str, options: Mapping[str, str], default: str | None = None) -> str:
    return controls.choice(
        label, key, options, "Changing it makes no new runs.", default, quiet=True, width=150
    )


def _choose_test(study: Study, view: str) -> tuple[str, str]:
    """The baseline and the indicator. Views that do not show them keep those of the address."""

    def choose(key: str, options: Mapping[str, str], default: str, shown: bool) -> str:
        if shown:
            return _pick(key.capitalize(), key, options, default)
        return given if (given := st.query_params.get(key, "")) in options else default

    plan, titles = study.plan, operator_titles(study.plan.operators)
    measured = {name: INDICATORS[name].title for name in INDICATORS if study.finals[name].notna().any()}
    return (
        choose("baseline", titles, plan.baseline(), view == "statistics"),
        choose("indicator", measured, plan.indicator, view in ("runs", "statistics")),
    )


def _show_sweep(swept: SweepResults, problem: str) -> None:
    caption, figure = pictures.sweep_figure(swept, problem)
    table = swept.table(problem).rename(columns={"value": swept.sweep.field})
    indicator = swept.indicator(problem)
    more = f"{markdown(caption)} {INDICATORS[indicator].meaning} Click a point to see its runs."

    def to_runs(value: float) -> None:
        controls.write(view="runs", value=value, indicator=indicator)

    display.chart(figure, "sweep", caption, table, more, to_runs)


def _show_runs(study: Study, baseline: str, indicator: str) -> None:
    comparisons = study.compare(baseline, indicator=indicator)
    focus = leading_row(comparisons).problem if len(comparisons) else None
    title = f"{INDICATORS[indicator].title} of the last front ({INDICATORS[indicator].direction})"
    caption = (
        "**A dot is a run: click it to open it on Run.** The bar is the median. A front is a run's set "
        f"of best trade-offs. {INDICATORS[indicator].meaning}"
    )
    if "reference" in caption:
        caption += f" The reference is {tables.REFERENCES[study.plan.reference]}."
    figure = runs.final_runs(study, comparisons, indicator, title, focus)
    display.chart(figure, "runs", f"{title}, for each run.", study.finals, caption, opener(study.plan))
    choose_run(study, indicator)


def _show_problem(study: Study, view: str, problem: str) -> None:
    if not study.scoring.has_front(problem):
        st.info(
            "No run of this problem ended with a feasible and finite solution, so there is no front to draw."
        )
        return
    if view != "attainment":
        build = pictures.curve_figures if view == "curves" else pictures.front_figures
        figures = {f"{view}-{i + 1}": pair for i, pair in enumerate(build(study, problem))}
    elif study.scoring.reference(problem).shape[1] == 2:
        figures = {view: (pictures.ATTAINMENT_CAPTION, pictures.attainment(study, problem))}
    else:
        st.info("Attainment surfaces are drawn for two objectives. Choose another problem, or see Fronts.")
        return
    columns = st.columns(len(figures), gap="medium")
    for column, (name, (caption, figure)) in zip(columns, figures.items(), strict=True):
        with column:
            display.chart(figure, name, caption, None, caption, opener(study.plan))
    meanings = [INDICATORS[name].meaning for name in ("epsilon", "dci")] if view == "curves" else []
    if study.plan.problems[problem].constraint_names:
        meanings.append(
            "Only the last front has passed a fresh check; earlier ones hold what seemed feasible."
        )
    st.caption(" ".join([*meanings, _TO_MEDIAN]))


def _show_statistics(comparisons: pd.DataFrame) -> None:
    if comparisons.empty:
        st.info("Nothing to compare yet: this needs runs of the baseline and of another operator.")
        return
    st.markdown("  \n".join(map(markdown, tables.findings(comparisons))))
    shown, note = tables.comparison_table(comparisons), tables.comparison_note(comparisons)
    display.table(shown, "comparisons", "Against the baseline", comparisons, note)


def _offer_downloads(results: Study | SweepResults, baseline: str, indicator: str) -> None:
    def csv(table: Callable[[Study], pd.DataFrame]) -> bytes:
        return csv_bytes(table(results) if isinstance(results, Study) else results.stacked(table))

    with st.container(horizontal=True):
        display.download("Report as HTML", "report.html", lambda: html_report(results, baseline, indicator))
        display.download("Summary as CSV", "summary.csv", lambda: csv(lambda study: study.summary))
        display.download("Curves as CSV", "curves.csv", lambda: csv(lambda study: study.curves))
        display.download("Summary as LaTeX", "summary.tex", lambda: tables.summary_latex(results))
