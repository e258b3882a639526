"""Results as tables of plain text, and those as LaTeX."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from probdom.figures.style import INDICATOR_NAMES, operator_titles
from probdom.studies.statistics import NO_DIFFERENCE
from probdom.studies.study import Study
from probdom.text import latex, listing

_LATEX_SYMBOLS = {"ε": r"$\varepsilon$", "∞": r"$\infty$", "–": "--"}


def number(value: Any, spec: str = "#.3g") -> str:
    """A number, a dash for a missing one, or ∞."""
    return "–" if pd.isna(value) else format(value, spec).replace("inf", "∞").removesuffix(".")


def formatted(data: pd.DataFrame, columns: Mapping[str, tuple[str, str]]) -> pd.DataFrame:
    """Columns as text: ``columns`` maps each to its heading and format. Operators get their titles."""
    shown = {}
    for column, (heading, spec) in columns.items():
        values = data[column].map(operator_titles(data[column])) if column == "operator" else data[column]
        shown[heading] = [number(value, spec) if spec or pd.isna(value) else str(value) for value in values]
    return pd.DataFrame(shown)


def summary_table(study: Study) -> pd.DataFrame:
    """Each final indicator as its median, with the interquartile range in brackets."""
    summary = study.summary
    shown = formatted(
        summary, {"problem": ("Problem", ""), "operator": ("Operator", ""), "runs": ("Runs", "d")}
    )
    for column, name in INDICATOR_NAMES.items():
        spreads = summary[f"{column}_q3"] - summary[f"{column}_q1"]
        if summary[column].notna().any():
            pairs = zip(summary[column], spreads, strict=True)
            shown[name] = [
                number(median) + ("" if pd.isna(iqr) else f" ({number(iqr, '.2g')})") for median, iqr in pairs
            ]
    return shown.assign(Seconds=[number(seconds, ".2f") for seconds in summary.seconds])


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


def findings(comparisons: pd.DataFrame) -> list[str]:
    """One sentence for each operator: on which problems it is better, worse or neither."""
    sentences = []
    for label, rows in comparisons.groupby("operator", sort=False):
        baseline, indicator = rows.baseline.iloc[0], INDICATOR_NAMES[rows.indicator.iloc[0]]
        titles = operator_titles([label, baseline])
        where = {
            word: rows.problem[rows.finding == word].tolist() for word in ("better", "worse", NO_DIFFERENCE)
        }
        parts = "; ".join(f"{word} on {listing(names, 12)}" for word, names in where.items() if names)
        sentences.append(f"{titles[label]} against {titles[baseline]}, by {indicator}: {parts}.")
    return sentences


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


def summary_latex(study: Study) -> str:
    """The summary as a ``tabular`` that needs no package."""
    table = summary_table(study)

    def row(cells: Any) -> str:
        return " & ".join(latex(cell).translate(str.maketrans(_LATEX_SYMBOLS)) for cell in cells) + r" \\"

    lines = [
        "% Final indicators: median (interquartile range).",
        rf"\begin{{tabular}}{{ll{'r' * (table.shape[1] - 2)}}}",
        *(r"\hline", row(table.columns), r"\hline", *map(row, table.to_numpy()), r"\hline"),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
