"""The views of a study. Each asks one question, and the page and the report show the same answers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.app.shared.glossary import term
from probdom.app.study import answers, charts, run_charts, tables
from probdom.app.study.tables import Sheet
from probdom.plot.style import Chart
from probdom.studies.statistics import NO_DIFFERENCE, against_baseline, overtaking
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import markdown

_MARKS = "▲ is clearly better than the {}, and ▼ is clearly worse."
_BAND = "A line is the median of the runs, and its band holds the middle half of them."


class Selection(NamedTuple):
    """What a view is asked about. A view uses only the fields that it lists as its ``settings``."""

    study: Study
    baseline: str
    indicator: str
    problem: str

    def comparisons(self) -> pd.DataFrame:
        """The tests against the baseline on all problems."""
        return self.study.compare(self.baseline, indicator=self.indicator)


class Picture(NamedTuple):
    """A chart with its caption in Markdown. Its download holds ``data``, or else the points drawn."""

    name: str
    chart: Chart
    caption: str
    data: pd.DataFrame | None = None


class Content(NamedTuple):
    """All that a view shows. The answer and the notes are Markdown."""

    answer: str
    pictures: Sequence[Picture] = ()
    notes: Sequence[str] = ()
    tables: Sequence[Sheet] = ()


class View(NamedTuple):
    """A question, the function that answers it, and the fields of `Selection` that the answer depends on."""

    question: str
    build: Callable[[Selection], Content]
    settings: tuple[str, ...]


def sweep_content(swept: SweepResults, problem: str, baseline: str) -> Content:
    """At which values of a sweep an operator beats the baseline, on one problem."""
    finals, indicator, sweep = swept.finals(problem), swept.indicator(problem), swept.sweep
    values = {f"{value:,.10g}": value for value in finals.value}
    finals["problem"] = [f"{value:,.10g}" for value in finals.value]
    comparisons, caption, findings = against_baseline(finals, baseline, indicator), _BAND, {}
    if pair := _pair(comparisons):
        rows = comparisons[comparisons.operator == pair[0]]
        findings = dict(zip(map(values.__getitem__, rows.problem), rows.finding, strict=True))
    if set(findings.values()) - {NO_DIFFERENCE}:
        caption += f" A word under a value says how {answers.operator_names(swept.plan)[pair[0]]} does there."
    cases = answers.Cases("at", sweep.plural, f"{sweep.title[0].lower()}{sweep.title[1:]} = ")
    data = swept.table(problem).rename(columns={"value": sweep.field})
    chart = charts.sweep_chart(swept, problem, findings, pair)
    return Content(
        f"{markdown(problem)}: " + answers.verdict(swept.plan, finals, comparisons, indicator, cases),
        [Picture("sweep", chart, caption, data)],
        answers.verdict_notes(swept.plan, finals, comparisons),
    )


def _runs(selection: Selection, center: str = "median") -> Content:
    study, indicator, comparisons = selection.study, selection.indicator, selection.comparisons()
    bar = "the median" if center == "median" else "the average with its 95% interval"
    caption = f"A dot is one {term('run')}, and the bar is {bar}."
    if (comparisons.finding != NO_DIFFERENCE).any():
        caption += " " + _MARKS.format(term("baseline"))
    chart = run_charts.runs_chart(study, comparisons, indicator, center)
    name, data = ("runs", study.finals) if center == "median" else ("diagonals", study.summary)
    return Content(
        answers.verdict(study.plan, study.finals, comparisons, indicator, center=center),
        [Picture(name, chart, caption, data)],
        [
            *answers.verdict_notes(study.plan, study.finals, comparisons),
            *tables.reference_notes(study, indicator),
        ],
    )


def _diagonals(selection: Selection) -> Content:
    return _runs(selection._replace(indicator="diagonal"), "average")


def _table(selection: Selection) -> Content:
    study, comparisons = selection.study, selection.comparisons()
    if len(comparisons):
        comparisons = comparisons[comparisons.problem == answers.leading_row(comparisons).problem]
    answer = answers.verdict(study.plan, study.finals, comparisons, selection.indicator)
    return Content(answer, tables=[tables.summary_sheet(study)])


def _statistics(selection: Selection) -> Content:
    study, comparisons = selection.study, selection.comparisons()
    if comparisons.empty:
        return Content(
            f"There is nothing to test yet. A test needs the {term('baseline')} and another operator."
        )
    caption = (
        f"How often a {term('run')} ends better than a run of the {term('baseline')}, with the 95% interval. "
        f"A difference is clear if its {term('p-value')} is below 0.05."
    )
    return Content(
        answers.chance_answer(study.plan, comparisons),
        [Picture("chances", run_charts.chance_chart(study, comparisons), caption, comparisons)],
        answers.record_lines(comparisons, markdown),
        [tables.comparison_sheet(comparisons), tables.agreement_sheet(study, selection.baseline)],
    )


def _curves(study: Study, problem: str, pair: list[str]) -> Content:
    found = charts.progress_tables(study, problem)
    captions = {
        "epsilon": f"{term('ε')} is the worst gap to the {term('reference front')}. {_BAND}",
        "dci": f"{term('DCI')} is the share of the reference front that has a solution nearby.",
    }
    pictures = [
        Picture(f"curves-{name}", charts.progress_chart(study, problem, name, table, pair), captions[name])
        for name, table in found.items()
    ]
    if not pair:
        return Content("", pictures)
    medians = found["epsilon"].set_index(["operator", "x"])["median"]
    lead = overtaking({label: medians[label] for label in pair})
    if np.isfinite(lead.level):
        pictures[0].chart["data"].append(charts.overtaking_guide(lead))
    return Content(answers.progress_answer(study.plan, problem, lead), pictures)


def _fronts(study: Study, problem: str, pair: list[str]) -> Content:
    runs, finals = study.scoring.median_runs(problem), study.finals.set_index(["problem", "operator", "seed"])
    epsilons = {label: finals.epsilon[tuple(runs[label])] for label in pair}
    pictures = [
        Picture(f"fronts-{i}", chart, f"{moment}.")
        for i, (moment, chart) in enumerate(charts.front_charts(study, problem, pair).items(), 1)
    ]
    note = f"Each operator's typical run is the run with the median {term('ε')}."
    return Content(answers.fronts_answer(study.plan, problem, epsilons) if pair else "", pictures, [note])


def _attainment(study: Study, problem: str, pair: list[str]) -> Content:
    if (n_obj := study.scoring.reference(problem).shape[1]) != 2:
        return Content(f"This view needs 2 objectives, but {markdown(problem)} has {n_obj}.")
    chart, shares = charts.attainment_chart(study, problem, pair)
    caption = (
        f"Half of an operator's runs reach its {term('attainment line')}. "
        "A quarter of them reach the better edge of its band, and three quarters reach the worse edge."
    )
    answer = answers.attainment_answer(study.plan, problem, shares) if pair else ""
    return Content(answer, [Picture("attainment", chart, caption)])


def _on_one_problem(build: Callable[[Study, str, list[str]], Content]) -> Callable[[Selection], Content]:
    """A view of one problem. ``build`` gets the leading rival and the baseline, if both have runs."""

    def content(selection: Selection) -> Content:
        study, problem = selection.study, selection.problem
        if not study.scoring.has_front(problem):
            return Content(f"No run on {markdown(problem)} ended with a feasible, finite solution to draw.")
        comparisons = study.compare(selection.baseline).pipe(lambda rows: rows[rows.problem == problem])
        built, notes = build(study, problem, _pair(comparisons)), tables.reference_notes(study, "epsilon")
        if len(comparisons) and answers.leading_row(comparisons).finding == NO_DIFFERENCE:
            notes.insert(0, f"On this problem, the difference in the final {term('ε')} could be chance.")
        if study.plan.problems[problem].constraint_names:
            notes.append(
                "Only the last front was checked on fresh samples. Earlier fronts only seemed feasible."
            )
        finals = study.finals[study.finals.problem == problem]
        answer = built.answer or answers.verdict(study.plan, finals, comparisons, "epsilon")
        return built._replace(answer=answer, notes=[*built.notes, *notes] if built.pictures else [])

    return content


def _pair(comparisons: pd.DataFrame) -> list[str]:
    """The leading rival and the baseline, or nothing if there is no comparison."""
    return answers.leading_row(comparisons)[["operator", "baseline"]].tolist() if len(comparisons) else []


#: The keys are the values of ``view`` in the page's address.
VIEWS = {
    "runs": View("Who wins?", _runs, ("indicator", "baseline")),
    "table": View("By how much?", _table, ("indicator", "baseline")),
    "statistics": View("Is it chance?", _statistics, ("indicator", "baseline")),
    "curves": View("Who improves sooner?", _on_one_problem(_curves), ("problem", "baseline")),
    "fronts": View("Where do fronts end?", _on_one_problem(_fronts), ("problem", "baseline")),
    "attainment": View("What do most runs reach?", _on_one_problem(_attainment), ("problem", "baseline")),
    "diagonals": View("Who is robust?", _diagonals, ("baseline",)),
}


def sweep_question(swept: SweepResults) -> str:
    """The name of the view of a sweep."""
    return f"At which {swept.sweep.plural}?"
