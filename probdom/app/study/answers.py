"""What a study found, as short answers in Markdown. Each answer uses the measure that its chart shows."""

from collections.abc import Callable, Iterable
from itertools import count
from math import comb
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.app.shared.glossary import explained, term
from probdom.app.shared.tables import number
from probdom.indicators.registry import INDICATORS
from probdom.plot.style import operator_titles
from probdom.studies.plan import Plan
from probdom.studies.statistics import NO_DIFFERENCE, SIGNIFICANCE, Overtaking
from probdom.text import counted, listing, markdown

_SENTENCES = {
    "better": "{rival} beats {baseline}",
    "worse": "{rival} loses to {baseline}",
    NO_DIFFERENCE: "{rival} shows no clear difference from {baseline}",
}
# The mean is called the average here, because "mean" is also the name of an operator.
_CENTERS = {"median": "median", "average": "mean"}
# A list of problems is cut short after this many, which is enough for the paper's study.
_MAX_LISTED = 12


class Cases(NamedTuple):
    """The words for the cases that are compared separately: problems, or the values of a sweep."""

    preposition: str = "on"
    plural: str = "problems"
    prefix: str = ""


def operator_names(plan: Plan) -> dict[str, str]:
    """Each operator's name as code, so that ``mean`` does not read as a word, with its description."""
    titles = operator_titles(plan.operators)
    return {
        label: explained(f"`{titles[label]}`", each.description) for label, each in plan.operators.items()
    }


def indicator_term(indicator: str) -> str:
    """An indicator's name inside a sentence, with its meaning."""
    return term(INDICATORS[indicator].title, INDICATORS[indicator].word)


def distinct_numbers(values: Iterable[float]) -> list[str]:
    """The values with three digits, or with up to six if fewer would make different values look equal."""
    given = list(values)
    for digits in range(3, 7):
        texts = [number(value, f"#.{digits}g") for value in given]
        if len(set(texts)) >= len(np.unique(given)):
            break
    return texts


def finding_in_words(finding: str, rival: str, baseline: str) -> str:
    """A finding of `Study.compare`, as a clause."""
    return _SENTENCES[finding].format(rival=rival, baseline=baseline)


def leading_row(comparisons: pd.DataFrame) -> pd.Series:
    """The rival with the best record against the baseline, in the case where it differs most clearly."""
    record = comparisons.finding.map({"better": 1, "worse": -1, NO_DIFFERENCE: 0})
    totals = (
        comparisons.assign(record=record).groupby("operator", sort=False)[["record", "prob_better"]].sum()
    )
    leader = totals.sort_values(["record", "prob_better"], ascending=False, kind="stable").index[0]
    rows = comparisons[comparisons.operator == leader]
    wins = rows[rows.finding == "better"]
    return (wins if len(wins) else rows).sort_values("p_value", kind="stable").iloc[0]


def verdict(
    plan: Plan,
    finals: pd.DataFrame,
    comparisons: pd.DataFrame,
    indicator: str,
    cases: Cases | None = None,
    center: str = "median",
) -> str:
    """Whether the leading rival beats the baseline. The column ``problem`` of both tables names the cases."""
    names, measure, cases = operator_names(plan), indicator_term(indicator), cases or Cases()
    centers = finals.groupby(["problem", "operator"], sort=False)[indicator].agg(_CENTERS[center]).dropna()

    def where(case: str) -> str:
        return f"{cases.preposition.capitalize()} {cases.prefix}{markdown(case)}"

    if centers.empty:
        return f"The {measure} needs a problem whose true front is known."
    if comparisons.empty:
        (case, label), value = next(iter(centers.items()))
        hint = "There is no run to compare it with yet." if len(names) > 1 else "Add an operator to compare."
        return (
            f"{where(case)}, {names[label]} ends with a {center} {measure} of ***{number(value)}***. {hint}"
        )
    row = leading_row(comparisons)
    rival, baseline = names[row.operator], names[row.baseline]
    findings = comparisons.finding[comparisons.operator == row.operator].tolist()
    if len(findings) == 1:
        ours, theirs = distinct_numbers(centers[row.problem, label] for label in (row.operator, row.baseline))
        return (
            f"{where(row.problem)}, {finding_in_words(row.finding, rival, baseline)}. "
            f"Its {center} {measure} is ***{ours}***, against {theirs}."
        )
    wins, losses, draws = map(findings.count, _SENTENCES)
    share = f"{cases.preposition} ***{wins or losses} of {len(findings)}*** {cases.plural}"
    if not wins and not losses:
        reason = _why_unclear(finals, row, len(comparisons))
        return f"{rival} differs clearly from {baseline} {share}, judged by {measure}. {reason}"
    claim = finding_in_words("better" if wins else "worse", rival, baseline)
    sentences = [f"{claim} {share}, judged by {measure}."]
    if wins and losses:
        sentences.append(f"It loses {cases.preposition} {losses}.")
    if draws:
        sentences.append("Elsewhere, the difference could be chance.")
    return " ".join(sentences)


def verdict_notes(plan: Plan, finals: pd.DataFrame, comparisons: pd.DataFrame) -> list[str]:
    """What a reader should know beside the `verdict`. No note gives a verdict of its own."""
    if comparisons.empty:
        return []
    row, names, notes = leading_row(comparisons), operator_names(plan), []
    rival, baseline, indicator = names[row.operator], names[row.baseline], INDICATORS[row.indicator]
    ours, theirs = _compared_runs(finals, row)
    if len(names) > 2:
        notes.append(f"Of {len(names) - 1} operators, {rival} has the best record against {baseline}.")
    # With several cases, the verdict quotes no scores, and so has room for the reason itself.
    if row.finding == NO_DIFFERENCE and (comparisons.operator == row.operator).sum() == 1:
        notes.append(_why_unclear(finals, row, len(comparisons)))
    if not plan.same_generations:
        notes.append(
            f"A run of {rival} spends {ours.evaluations.median():,.0f} evaluations, "
            f"and a run of {baseline} spends {theirs.evaluations.median():,.0f}."
        )
    if plan.unequal_selection_bias and row.indicator == "diagonal":
        notes.append("A diagonal grows with the number of samples, and that number differs here.")
    # With constraints, NSGA-II also reports fresh samples.
    constrained = all(problem.constraint_names for problem in plan.problems.values())
    if plan.unequal_selection_bias and indicator.uses_sample_means and not constrained:
        notes.append(
            f"{term('NSGA-II')} reports the lucky samples that selected its solutions, "
            f"so its {indicator_term(row.indicator)} looks better than it is."
        )
    return notes


def _compared_runs(finals: pd.DataFrame, row: pd.Series) -> list[pd.DataFrame]:
    """The runs of the rival and of the baseline in one row of the comparisons."""
    runs = finals[finals.problem == row.problem]
    return [runs[runs.operator == label] for label in (row.operator, row.baseline)]


def _why_unclear(finals: pd.DataFrame, row: pd.Series, n_tests: int) -> str:
    ours, theirs = (runs[row.indicator] for runs in _compared_runs(finals, row))
    own = finals[finals.operator.isin([row.operator, row.baseline])]
    if (own.groupby(["problem", "seed"])[row.indicator].nunique() == 1).all():
        return "With each seed, both end with the same score."
    # The smallest p-value comes from winning every pair, and Holm's method multiplies it by the tests.
    needed = next(n for n in count(1) if 2 / comb(2 * n, n) * n_tests < SIGNIFICANCE)
    if max(len(ours), len(theirs)) < needed:
        return f"It takes at least {needed} seeds to show any difference."
    return "The runs vary too much to rule out chance."


def chance_answer(plan: Plan, comparisons: pd.DataFrame) -> str:
    """How many of the differences from the baseline pass the test."""
    row, clear = comparisons.iloc[0], int((comparisons.finding != NO_DIFFERENCE).sum())
    noun = "difference" if len(comparisons) == 1 else "differences"
    return (
        f"By {indicator_term(row.indicator)}, a test rules out chance for "
        f"***{clear} of {len(comparisons)}*** {noun} from {operator_names(plan)[row.baseline]}."
    )


def progress_answer(plan: Plan, problem: str, lead: Overtaking) -> str:
    """When the operator that ends with the better median ε reaches the other's final value."""
    names, measure = operator_names(plan), indicator_term("epsilon")
    if lead.tied:
        return (
            f"On {markdown(problem)}, {names[lead.first]} and {names[lead.second]} both end with a median "
            f"{measure} of ***{number(lead.level)}***."
        )
    needed = counted(lead.moment, "generation" if plan.same_generations else "evaluation")
    return (
        f"On {markdown(problem)}, {names[lead.first]} needs ***{needed}*** to reach the median {measure} "
        f"that {names[lead.second]} has after {lead.end:,}."
    )


def fronts_answer(plan: Plan, problem: str, epsilons: dict[str, float]) -> str:
    """How far the typical fronts of two operators end from the reference front."""
    names = operator_names(plan)
    (first, second), (ours, theirs) = epsilons, distinct_numbers(epsilons.values())
    return (
        f"On {markdown(problem)}, a typical {term('front')} of {names[first]} misses the "
        f"{term('reference front')} by {indicator_term('epsilon')} = ***{ours}***. "
        f"For {names[second]}, it is {theirs}."
    )


def attainment_answer(plan: Plan, problem: str, shares: dict[str, float]) -> str:
    """Along what share of the reference front each of two attainment lines is the better one."""
    names = operator_names(plan)
    (first, share), (second, _) = sorted(shares.items(), key=lambda item: -item[1])
    return (
        f"On {markdown(problem)}, the line of {names[first]} comes closer than the line of {names[second]} "
        f"to ***{share:.0%}*** of the {term('reference front')}."
    )


def record_lines(comparisons: pd.DataFrame, escape: Callable[[str], str] = str) -> list[str]:
    """For each operator, the problems on which it wins, loses or draws. ``escape`` treats their names."""
    lines = []
    for label, rows in comparisons.groupby("operator", sort=False):
        baseline, measure = rows.baseline.iloc[0], INDICATORS[rows.indicator.iloc[0]].word
        titles = operator_titles([label, baseline])
        for finding in _SENTENCES:
            if problems := rows.problem[rows.finding == finding].tolist():
                clause = finding_in_words(finding, f"`{titles[label]}`", f"`{titles[baseline]}`")
                lines.append(f"By {measure}, {clause} on {escape(listing(problems, _MAX_LISTED))}.")
    return lines
