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
from probdom.studies.statistics import NO_DIFFERENCE, SIGNIFICANCE
from probdom.text import counted, listing, markdown

_SENTENCES = {
    "better": "{rival} beats {baseline}",
    "worse": "{rival} loses to {baseline}",
    NO_DIFFERENCE: "{rival} shows no clear difference from {baseline}",
}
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
    average: str = "median",
) -> str:
    """Whether the leading rival beats the baseline. The column ``problem`` of both tables names the cases."""
    names, measure, cases = operator_names(plan), indicator_term(indicator), cases or Cases()
    averages = finals.groupby(["problem", "operator"], sort=False)[indicator].agg(average).dropna()

    def where(case: str) -> str:
        return f"{cases.preposition.capitalize()} {cases.prefix}{markdown(case)}"

    if averages.empty:
        return f"The {measure} needs a problem whose true front is known."
    if comparisons.empty:
        (case, label), value = next(iter(averages.items()))
        hint = "There is no run to compare it with yet." if len(names) > 1 else "Add an operator to compare."
        return (
            f"{where(case)}, {names[label]} ends with a {average} {measure} of ***{number(value)}***. {hint}"
        )
    row = leading_row(comparisons)
    rival, baseline = names[row.operator], names[row.baseline]
    findings = comparisons.finding[comparisons.operator == row.operator].tolist()
    if len(findings) == 1:
        ours, theirs = distinct_numbers(
            averages[row.problem, label] for label in (row.operator, row.baseline)
        )
        return (
            f"{where(row.problem)}, {finding_in_words(row.finding, rival, baseline)}. "
            f"Its {average} {measure} is ***{ours}***, against {theirs}."
        )
    wins, losses, draws = map(findings.count, _SENTENCES)
    share = f"{cases.preposition} ***{wins or losses} of {len(findings)}*** {cases.plural}"
    if not wins and not losses:
        return f"By {measure}, {rival} differs clearly from {baseline} {share}."
    sentences = [f"By {measure}, {finding_in_words('better' if wins else 'worse', rival, baseline)} {share}."]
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
    ours, theirs = (
        finals[(finals.problem == row.problem) & (finals.operator == label)]
        for label in (row.operator, row.baseline)
    )
    if len(names) > 2:
        notes.append(f"Of {len(names) - 1} operators, {rival} has the best record against {baseline}.")
    if row.finding == NO_DIFFERENCE:
        notes.append(_why_unclear(ours[row.indicator], theirs[row.indicator], len(comparisons)))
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


def _why_unclear(ours: pd.Series, theirs: pd.Series, n_tests: int) -> str:
    if ours.tolist() == theirs.tolist():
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


def progress_answer(plan: Plan, problem: str, medians: dict[str, pd.Series]) -> str:
    """When the operator that ends with the better median ε overtakes the other's final value for good.

    ``medians`` holds the two operators' curves, indexed by generation or by evaluations.
    """
    names, measure = operator_names(plan), indicator_term("epsilon")
    (first, better), (second, worse) = sorted(medians.items(), key=lambda item: item[1].iloc[-1])
    if better.iloc[-1] == worse.iloc[-1]:
        return (
            f"On {markdown(problem)}, {names[first]} and {names[second]} both end with a median {measure} "
            f"of ***{number(better.iloc[-1])}***."
        )
    stays_ahead = better[::-1].cummax()[::-1] <= worse.iloc[-1]
    moment, unit = int(stays_ahead.idxmax()), "generation" if plan.same_generations else "evaluation"
    return (
        f"On {markdown(problem)}, {names[first]} needs ***{counted(moment, unit)}*** to reach the median "
        f"{measure} that {names[second]} has after {int(worse.index[-1]):,}."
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
    (first, ahead), (second, behind) = sorted(shares.items(), key=lambda item: -item[1])
    return (
        f"On {markdown(problem)}, {names[first]} usually reaches more than {names[second]} along "
        f"***{ahead:.0%}*** of the {term('reference front')}, and less along {behind:.0%}."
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
