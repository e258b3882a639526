"""The results of a study, one view at a time."""

from collections.abc import Callable, Mapping

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from probdom.figures import study as pictures
from probdom.figures.style import INDICATOR_NAMES, operator_titles
from probdom.problems.registry import PROBLEMS
from probdom.report import tables
from probdom.report.html import html_report
from probdom.studies.design import Sweep
from probdom.studies.study import Study
from probdom.studies.sweep import sweep_table
from probdom.text import csv_bytes, markdown
from probdom.ui import controls, display

_VIEWS = {
    "curves": "Curves",
    "fronts": "Fronts",
    "attainment": "Attainment",
    "diagonals": "Diagonals",
    "table": "Table",
    "statistics": "Statistics",
}


def show_results(sweep: Sweep | None, studies: Mapping[float, Study]) -> None:
    """The view that the visitor picks, with its own controls, then the downloads."""
    studies = {value: study for value, study in studies.items() if study.outcomes}
    if not studies:
        return
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        views = ({"sweep": "Sweep"} if sweep else {}) | _VIEWS
        view = controls.choice(
            "View", "view", views, "Changing it never loses the study.", buttons=True, quiet=True
        )
        study = next(iter(studies.values()))
        if sweep and view != "sweep":
            values = {f"{value:g}": value for value in studies}
            study = studies[values[_pick(sweep.title, "value", {key: key for key in values})]]
        if view in ("sweep", "curves", "fronts", "attainment"):
            problem = _pick("Problem", "problem", {name: name for name in study.problems})
        baseline, indicator = _choose_test(study) if view == "statistics" else _chosen_test(study)

    if sweep and view == "sweep":
        caption, figure, table = _sweep(sweep, studies, problem)
        display.chart(figure, "sweep", caption, table, markdown(caption))
    elif view in ("curves", "fronts"):
        build = pictures.curve_figures if view == "curves" else pictures.front_figures
        for i, (column, (caption, figure)) in enumerate(
            zip(st.columns(2, gap="medium"), build(study, problem), strict=True)
        ):
            with column:
                display.chart(figure, f"{view}-{i + 1}", caption, caption=caption)
    elif view == "attainment":
        _show_attainment(study, problem)
    elif view == "diagonals":
        caption = "How far a final solution's samples scatter, averaged over the front and the runs."
        table = study.summary[["problem", "operator", "diagonal_mean"]]
        display.chart(pictures.diagonals(study), "diagonals", caption, table, caption)
    elif view == "table":
        caption = "The last generation: the median, with the interquartile range in brackets."
        display.table(
            tables.summary_table(study), "final-indicators", "Final indicators", study.summary, caption
        )
    if view != "sweep":
        _show_findings(study.compare(baseline, indicator=indicator), in_full=view == "statistics")

    def report() -> str:
        sweeps = [_sweep(sweep, studies, name)[:2] for name in study.problems] if sweep else []
        return html_report(study, baseline, indicator, sweeps)

    def stacked(table: Callable[[Study], pd.DataFrame]) -> bytes:
        parts = [
            table(each).assign(**({sweep.field: value} if sweep else {})) for value, each in studies.items()
        ]
        return csv_bytes(pd.concat(parts))

    with st.container(horizontal=True):
        display.download("Report as HTML", "report.html", report)
        display.download("Summary as CSV", "summary.csv", lambda: stacked(lambda each: each.summary))
        display.download("Curves as CSV", "curves.csv", lambda: stacked(lambda each: each.curves))
        display.download("Summary as LaTeX", "summary.tex", lambda: tables.summary_latex(study))


def _pick(label: str, key: str, options: Mapping[str, str], default: str | None = None) -> str:
    return controls.choice(label, key, options, "For this view only.", default, quiet=True, width=170)


def _choose_test(study: Study) -> tuple[str, str]:
    baseline = _pick("Baseline", "baseline", operator_titles(study.plan.operators), study.plan.baseline())
    return baseline, _pick("Indicator", "indicator", INDICATOR_NAMES)


def _chosen_test(study: Study) -> tuple[str, str]:
    baseline, indicator = st.query_params.get("baseline", ""), st.query_params.get("indicator", "")
    return (
        baseline if baseline in study.plan.operators else study.plan.baseline(),
        indicator if indicator in INDICATOR_NAMES else "epsilon",
    )


def _sweep(sweep: Sweep, studies: Mapping[float, Study], problem: str) -> tuple[str, go.Figure, pd.DataFrame]:
    table, setting = sweep_table(studies, problem), sweep.title
    quality = "Noise-free IGD+" if problem in PROBLEMS else "IGD+ against all runs"
    caption = f"{problem}: the median of the final fronts; the band holds the middle half of the runs."
    figure = pictures.sweep_curves(next(iter(studies.values())), table, setting, quality)
    return caption, figure, table.rename(columns={"value": sweep.field})


def _show_attainment(study: Study, problem: str) -> None:
    if study.reference(problem).shape[1] != 2:
        st.info("Attainment surfaces are drawn for two objectives. Choose another problem, or see Fronts.")
        return
    caption = pictures.ATTAINMENT_CAPTION
    display.chart(pictures.attainment(study, problem), "attainment", caption, caption=caption)


def _show_findings(comparisons: pd.DataFrame, in_full: bool) -> None:
    if comparisons.empty:
        if in_full:
            st.info(
                "Nothing to compare yet: this needs runs of the baseline and of another "
                "operator, with this indicator."
            )
        return
    st.markdown("  \n".join(map(markdown, tables.findings(comparisons))))
    if in_full:
        caption = (
            "A finding needs p below 0.05 in a Mann–Whitney test, after Holm's correction for all "
            f"{len(comparisons)} rows. The intervals are not corrected. Few seeds can show few differences."
        )
        display.table(
            tables.comparison_table(comparisons), "comparisons", "Against the baseline", comparisons, caption
        )
