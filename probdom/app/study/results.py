"""The results on the page: a question, its answer and its picture, and under them the controls."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from probdom.app.shared import controls, display
from probdom.app.shared.address import as_text
from probdom.app.shared.grants import Download
from probdom.app.shared.markup import plain
from probdom.app.study.report import html_report
from probdom.app.study.run_links import choose_run, opener
from probdom.app.study.tables import summary_latex
from probdom.app.study.views import VIEWS, Content, Selection, sweep_content, sweep_question
from probdom.indicators.registry import INDICATORS
from probdom.plot.style import operator_titles
from probdom.studies.spec import Sweep
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import csv_bytes, markdown

# A chart up to this height grows with the window. A taller chart needs its own height for its rows.
_MAX_FILLING_PIXELS = 480
# The room under a chart for its caption and the controls, in lines.
_LINES_BELOW = 8
_CLICK_HINTS = {
    "sweep": "Click a point to see its runs.",
    **dict.fromkeys(("runs", "diagonals"), "Click a dot to replay its run."),
    **dict.fromkeys(("curves", "attainment"), "Click a line to replay a typical run."),
    "fronts": "Click a front to replay its run.",
}


def show_results(sweep: Sweep | None, studies: Mapping[float, Study]) -> None:
    """Show the view that the visitor picks. ``studies`` has one entry for each value of the ``sweep``."""
    if not (started := {value: study for value, study in studies.items() if study.outcomes}):
        return
    swept = SweepResults(sweep, started) if sweep else None
    questions = {"sweep": sweep_question(swept)} if swept else {}
    questions |= {key: view.question for key, view in VIEWS.items()}
    key = controls.choice(
        "Question", "view", questions, "", buttons=True, quiet=True, wrap=False, label_visibility="collapsed"
    )
    above, row = st.container(gap="xsmall"), st.container(horizontal=True, vertical_alignment="bottom")
    study, opening = next(iter(started.values())), ""
    with row:
        if swept and key == "sweep":
            selection = _select(study, swept.problems, ("problem", "baseline"))
            content, complete = sweep_content(swept, selection.problem, selection.baseline), swept.complete
            on_click = _runs_at_value(swept.indicator(selection.problem))
        else:
            if swept:
                values = {as_text(value): value for value in started}
                value = _pick(swept.sweep.title, "value", {text: text for text in values})
                study, opening = started[values[value]], f"{swept.sweep.title} = {value}. "
            selection = _select(study, study.problems, VIEWS[key].settings)
            content, complete = VIEWS[key].build(selection), study.complete
            on_click = opener(study.plan)
        if key == "runs":
            choose_run(study, selection.indicator)
    with above:
        display.answer(("" if complete else "So far: ") + opening + content.answer)
        _show_pictures(content, on_click, _CLICK_HINTS.get(key, ""))
        if not content.pictures:
            _show_tables(content)
    if notes := [*content.notes, *map(markdown, study.scoring.warnings())]:
        display.text("\n".join(f"- {note}" for note in notes), "notes", small=True)
    if content.pictures:
        _show_tables(content)
    _offer_downloads(SweepResults(sweep, studies) if sweep else study, selection)


def _pick(label: str, key: str, options: Mapping[str, str], default: str | None = None) -> str:
    return controls.choice(label, key, options, "", default, quiet=True, width=170)


def _select(study: Study, problems: list[str], shown: tuple[str, ...]) -> Selection:
    """A menu for each setting in ``shown``. The other settings keep the values in the address."""

    def choose(key: str, options: Mapping[str, str], default: str) -> str:
        if key in shown and len(options) > 1:
            return _pick(key.capitalize(), key, options, default)
        return given if (given := st.query_params.get(key, "")) in options else default

    plan = study.plan
    measured = {name: each.title for name, each in INDICATORS.items() if study.finals[name].notna().any()}
    return Selection(
        study,
        problem=choose("problem", {name: name for name in problems}, problems[0]),
        indicator=choose("indicator", measured, plan.indicator),
        baseline=choose("baseline", operator_titles(plan.operators), plan.baseline()),
    )


def _runs_at_value(indicator: str) -> Callable[[Any], None]:
    return lambda value: controls.write(view="runs", value=value, indicator=indicator)


def _show_pictures(content: Content, on_click: Callable[[Any], None] | None, hint: str) -> None:
    columns = st.columns(len(content.pictures), gap="medium") if content.pictures else []
    for column, (name, chart, caption, data) in zip(columns, content.pictures, strict=True):
        # A 3-D scene loses its axis titles if it is taller than it is wide.
        fill = float(chart["layout"]["height"] <= _MAX_FILLING_PIXELS and "scene" not in chart["layout"])
        alt = f"{plain(content.answer)} {plain(caption)}"
        caption += f" {hint}" if column is columns[-1] else ""
        with column:
            display.chart(chart, name, alt, data, caption, on_click=on_click, fill=fill, below=_LINES_BELOW)


def _show_tables(content: Content) -> None:
    for sheet in content.tables:
        if content.pictures:
            st.subheader(sheet.title, anchor=False)
        display.table(sheet.table, sheet.name, sheet.title, sheet.data, sheet.note)


def _offer_downloads(results: Study | SweepResults, selection: Selection) -> None:
    def csv(table: Callable[[Study], pd.DataFrame]) -> bytes:
        return csv_bytes(table(results) if isinstance(results, Study) else results.stacked(table))

    def report() -> str:
        return html_report(results, selection.baseline, selection.indicator)

    files = {
        "Report as HTML": Download("report.html", report),
        "Summary as CSV": Download("summary.csv", lambda: csv(lambda study: study.summary)),
        "Curves as CSV": Download("curves.csv", lambda: csv(lambda study: study.curves)),
        "Summary as LaTeX": Download("summary.tex", lambda: summary_latex(results)),
    }
    display.menu("Download the study", "study-files", files)
