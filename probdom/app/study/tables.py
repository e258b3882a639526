"""A study's results as tables of text, and as LaTeX."""

from typing import Any, NamedTuple

import pandas as pd

from probdom.app.shared.glossary import explained, term
from probdom.app.shared.markup import Table, plain
from probdom.app.shared.tables import formatted, number
from probdom.indicators.registry import INDICATORS
from probdom.studies.statistics import NO_DIFFERENCE
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import counted, latex, markdown

_LATEX_SYMBOLS = {"ε": r"$\varepsilon$", "∞": r"$\infty$", "–": "--", "γ": r"$\gamma$"}
_REFERENCES = {"union": "the best of all runs together", "true": "the true front"}
_MEANINGS = {indicator.title: indicator.meaning for indicator in INDICATORS.values()}


class Sheet(NamedTuple):
    """A table to show, with the numbers behind it and a note in Markdown on how to read it."""

    name: str
    title: str
    table: Table
    data: pd.DataFrame
    note: str


def p_value_text(p: float) -> str:
    """A p-value with three decimals."""
    return "< 0.001" if p < 0.001 else f"{p:.3f}"


def reference_notes(study: Study, indicator: str) -> list[str]:
    """What an indicator measures against, if it uses the study's reference front."""
    if not INDICATORS[indicator].uses_sample_means:
        return []
    return [
        f"Sample means are compared with the {term('reference front')}: {_REFERENCES[study.plan.reference]}."
    ]


def summary_sheet(results: Study | SweepResults) -> Sheet:
    """Each final indicator as its median, with the interquartile range in brackets."""
    shown = _summary_text(results)
    header = [explained(markdown(name), _MEANINGS[name]) if name in _MEANINGS else name for name in shown]
    data = results.summary if isinstance(results, Study) else results.stacked(lambda study: study.summary)
    table = Table.from_frame(shown)._replace(header=header)
    return Sheet("final-indicators", "Final indicators", table, data, _summary_note(results))


def _summary_text(results: Study | SweepResults) -> pd.DataFrame:
    if isinstance(results, SweepResults):
        title = results.sweep.title
        stacked = results.stacked(_summary_text, title).fillna("–")
        stacked.insert(0, title, stacked.pop(title).map("{:.10g}".format))
        return stacked
    summary = results.summary
    counts = {"problem": ("Problem", ""), "operator": ("Operator", ""), "runs": ("Runs", "d")}
    if any(problem.constraint_names for problem in results.plan.problems.values()):
        counts["feasible_runs"] = "Feasible", "d"
    shown = formatted(summary, counts)
    for column, indicator in INDICATORS.items():
        spreads = summary[f"{column}_q3"] - summary[f"{column}_q1"]
        if summary[column].notna().any():
            shown[indicator.title] = [
                number(median) + ("" if pd.isna(iqr) else f" ({number(iqr, '.2g')})")
                for median, iqr in zip(summary[column], spreads, strict=True)
            ]
    costs = {"evaluations": ("Evaluations", ",.0f"), "seconds": ("Seconds", ".2f")}
    return shown.join(formatted(summary, costs))


def _summary_note(results: Study | SweepResults) -> str:
    plan = results.plan
    sentences = [
        "Each cell is the median of the runs' final fronts, with the interquartile range in brackets.",
        "Smaller is better, except for DCI and hypervolume.",
        f"The first four indicators compare sample means with {_REFERENCES[plan.reference]}.",
    ]
    if isinstance(results, SweepResults) and plan.reference == "union":
        sentences.append(
            "That reference differs for each value, so compare those four only within one value."
        )
    if any(problem.knows_front for problem in plan.problems.values()):
        sentences.append("The noise-free IGD+ compares true values with the true front.")
    return " ".join(sentences)


def comparison_sheet(comparisons: pd.DataFrame) -> Sheet:
    """The result of `Study.compare`."""
    columns = {
        "problem": ("Problem", ""),
        "operator": ("Operator", ""),
        "prob_better": ("Chance to beat the baseline", ".0%"),
        "interval": ("95% interval", ""),
        "p": ("Corrected p-value", ""),
        "finding": ("Finding", ""),
    }
    intervals = [f"{row.low:.0%} to {row.high:.0%}" for row in comparisons.itertuples()]
    shown = formatted(comparisons.assign(interval=intervals, p=comparisons.p_holm.map(p_value_text)), columns)
    note = (
        f"The p-values are from Mann–Whitney tests, with Holm's correction for {counted(len(shown), 'row')}. "
        "The intervals are not corrected. With few seeds, even a real difference may not be clear."
    )
    title = f"The tests by {INDICATORS[comparisons.indicator.iloc[0]].word}"
    return Sheet("comparisons", title, Table.from_frame(shown), comparisons, note)


def agreement_sheet(study: Study, baseline: str) -> Sheet:
    """On how many problems each operator wins and loses, by each indicator."""
    tests = {name: study.compare(baseline, indicator=name) for name in INDICATORS}
    data = pd.concat([test for test in tests.values() if len(test)], ignore_index=True)
    counts = data.assign(**{word: data.finding == word for word in ("better", "worse", NO_DIFFERENCE)})
    counts = counts.groupby(["operator", "indicator"], sort=False)[["better", "worse", NO_DIFFERENCE]].sum()
    counts = counts.reset_index().sort_values("operator", kind="stable")
    counts["indicator"] = [INDICATORS[name].title for name in counts.indicator]
    shown = formatted(counts, {name: (name.capitalize(), "") for name in counts})
    note = (
        "The numbers count problems. Indicators measure different things, so they can disagree. "
        f"Only the {term('Noise-free IGD+', 'noise-free IGD+')} uses true values in place of sample means."
    )
    return Sheet("agreement", "Do the indicators agree?", Table.from_frame(shown), data, note)


def failure_table(study: Study) -> pd.DataFrame:
    """`Study.failures`, with a dash for what is not known."""
    failures = study.failures.astype(object).rename(columns={"x": "solution"})
    return failures.map(lambda cell: "–" if cell is None or cell is pd.NA else cell).rename(columns=str.title)


def failure_lines(study: Study) -> list[str]:
    """Where and why runs failed. Those that failed for the very same reason share a line."""
    alike: dict[str, list[str]] = {}
    for key, failure in study.errors.items():
        when = "" if failure.generation is None else f", generation {failure.generation}"
        alike.setdefault(failure.error, []).append(f"{key}{when}")
    return [
        f"{first}{f', and {len(rest):,} more' if rest else ''}: {error}"
        for error, (first, *rest) in alike.items()
    ]


def summary_latex(results: Study | SweepResults) -> str:
    """The summary as a ``tabular`` that needs no package."""
    table = _summary_text(results)
    labels = table.columns.get_loc("Runs")

    def row(cells: Any) -> str:
        return " & ".join(latex(cell).translate(str.maketrans(_LATEX_SYMBOLS)) for cell in cells) + r" \\"

    lines = [
        f"% {plain(_summary_note(results))}",
        rf"\begin{{tabular}}{{{'l' * labels}{'r' * (table.shape[1] - labels)}}}",
        *(r"\hline", row(table.columns), r"\hline", *map(row, table.to_numpy()), r"\hline"),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
