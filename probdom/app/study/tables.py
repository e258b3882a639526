"""A study's results as tables of plain text, and those as LaTeX."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from probdom.app.shared.tables import formatted, number
from probdom.indicators.registry import INDICATORS
from probdom.plot.style import operator_titles
from probdom.studies.statistics import NO_DIFFERENCE
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import counted, latex, listing

_LATEX_SYMBOLS = {"ε": r"$\varepsilon$", "∞": r"$\infty$", "–": "--", "γ": r"$\gamma$"}
REFERENCES = {"union": "the best of all runs together, not the true front", "true": "the true front"}


def summary_table(study: Study) -> pd.DataFrame:
    """Each final indicator as its median, with the interquartile range in brackets."""
    summary, plan = study.summary, study.plan
    counts = {"problem": ("Problem", ""), "operator": ("Operator", ""), "runs": ("Runs", "d")}
    if any(problem.constraint_names for problem in plan.problems.values()):
        counts["feasible_runs"] = "Feasible", "d"
    shown = formatted(summary, counts)
    # The two are easily taken for one, so each says what it measures against what.
    headings = {name: indicator.title for name, indicator in INDICATORS.items()} | {
        "igd_plus": f"IGD+ of means to {'union' if plan.reference == 'union' else 'true front'}",
        "noise_free_igd_plus": "Noise-free IGD+ to true front",
    }
    for column in INDICATORS:
        spreads = summary[f"{column}_q3"] - summary[f"{column}_q1"]
        if summary[column].notna().any():
            shown[headings[column]] = [
                number(median) + ("" if pd.isna(iqr) else f" ({number(iqr, '.2g')})")
                for median, iqr in zip(summary[column], spreads, strict=True)
            ]
    costs = {"evaluations": ("Evaluations", ",.0f"), "seconds": ("Seconds", ".2f")}
    return shown.join(formatted(summary, costs))


def summary_note(results: Study | SweepResults) -> str:
    """How to read `summary_table`."""
    study = results if isinstance(results, Study) else next(iter(results.studies.values()))
    note = (
        "Each run's last front: the median, with the interquartile range in brackets. Smaller is better, "
        "except for DCI and hypervolume. The first four rate sample means against "
        f"{REFERENCES[study.plan.reference]}."
    )
    if isinstance(results, SweepResults) and study.plan.reference == "union":
        note += " Each value of the sweep has its own such reference, so compare those four within one value."
    if study.summary.noise_free_igd_plus.isna().all():
        return note
    return f"{note} The noise-free IGD+ rates true values against the true front, so the two IGD+ differ."


def swept_table(swept: SweepResults, table: Callable[[Study], pd.DataFrame]) -> pd.DataFrame:
    """One table of text for all values of a sweep, which stand in its first column."""
    stacked = swept.stacked(table, swept.sweep.title).fillna("–")
    stacked.insert(0, swept.sweep.title, stacked.pop(swept.sweep.title).map("{:.10g}".format))
    return stacked


def comparison_table(comparisons: pd.DataFrame) -> pd.DataFrame:
    """The result of `Study.compare`."""
    intervals = [
        f"{low:.2f} to {high:.2f}" for low, high in zip(comparisons.low, comparisons.high, strict=True)
    ]
    columns = {
        "problem": ("Problem", ""),
        "operator": ("Operator", ""),
        "prob_better": ("Pr(its run is better)", ".2f"),
        "interval": ("95% interval", ""),
        "p_holm": ("p, corrected", ".2g"),
        "finding": ("Finding", ""),
    }
    return formatted(comparisons.assign(interval=intervals), columns)


def comparison_note(comparisons: pd.DataFrame) -> str:
    """How to read `comparison_table`."""
    return (
        "A finding needs p below 0.05 in a Mann–Whitney test, after Holm's correction for "
        f"{counted(len(comparisons), 'row')}. The intervals are not corrected. "
        "Few seeds can show few differences."
    )


def findings(comparisons: pd.DataFrame) -> list[str]:
    """One sentence for each operator: on which problems it is better, worse or neither."""
    sentences = []
    for label, rows in comparisons.groupby("operator", sort=False):
        baseline, indicator = rows.baseline.iloc[0], INDICATORS[rows.indicator.iloc[0]].title
        titles = operator_titles([label, baseline])
        where = {
            word: rows.problem[rows.finding == word].tolist() for word in ("better", "worse", NO_DIFFERENCE)
        }
        parts = "; ".join(f"{word} on {listing(names, 12)}" for word, names in where.items() if names)
        sentences.append(f"{titles[label]} against {titles[baseline]}, by {indicator}: {parts}.")
    return sentences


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
    table = summary_table(results) if isinstance(results, Study) else swept_table(results, summary_table)
    labels = table.columns.get_loc("Runs")

    def row(cells: Any) -> str:
        return " & ".join(latex(cell).translate(str.maketrans(_LATEX_SYMBOLS)) for cell in cells) + r" \\"

    lines = [
        f"% {summary_note(results)}",
        rf"\begin{{tabular}}{{{'l' * labels}{'r' * (table.shape[1] - labels)}}}",
        *(r"\hline", row(table.columns), r"\hline", *map(row, table.to_numpy()), r"\hline"),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
