"""What a study found, in a few sentences of Markdown. The first is the answer."""

from collections.abc import Callable
from itertools import count
from math import comb

import pandas as pd

from probdom.app.shared.tables import number
from probdom.indicators.registry import INDICATORS
from probdom.plot.style import operator_titles
from probdom.studies.statistics import NO_DIFFERENCE, SIGNIFICANCE, against_baseline
from probdom.studies.study import Study
from probdom.studies.sweep import SweepResults
from probdom.text import counted, listing, markdown

_VERBS = {"better": "beats", "worse": "loses to", NO_DIFFERENCE: "shows no clear difference from"}
_MAX_NAMED = 3


def leading_row(comparisons: pd.DataFrame) -> pd.Series:
    """What a finding is about: the rival with the best record, where it differs most from the baseline."""
    record = comparisons.finding.map({"better": 1, "worse": -1, NO_DIFFERENCE: 0})
    rivals = (
        comparisons.assign(record=record).groupby("operator", sort=False)[["record", "prob_better"]].sum()
    )
    leader = rivals.sort_values(["record", "prob_better"], ascending=False, kind="stable").index[0]
    rows = comparisons[comparisons.operator == leader]
    wins = rows[rows.finding == "better"]
    return (wins if len(wins) else rows).sort_values("p_value", kind="stable").iloc[0]


def finding(study: Study, baseline: str, indicator: str) -> list[str]:
    """Who beats the baseline where, and by how much."""

    def where(names: list[str]) -> str:
        many = len(names) > _MAX_NAMED
        return (
            f"on {len(names)} of {len(study.problems)} problems" if many else f"on {markdown(listing(names))}"
        )

    first, *rest = _sentences(
        study, study.finals, study.compare(baseline, indicator=indicator), indicator, where
    )
    return [first if study.complete else f"So far, {first}", *rest]


def sweep_finding(swept: SweepResults, problem: str, baseline: str) -> list[str]:
    """At which values of a sweep who beats the baseline, on one problem."""
    finals, study = swept.finals(problem), next(iter(swept.studies.values()))
    finals["problem"] = [f"{value:,.10g}" for value in finals.value]
    setting = swept.sweep.title[0].lower() + swept.sweep.title[1:]
    indicator = swept.indicator(problem)
    comparisons = against_baseline(finals, baseline, indicator)
    first, *rest = _sentences(study, finals, comparisons, indicator, lambda at: f"at {setting} {listing(at)}")
    whole = len(swept.studies) == len(swept.sweep.values) and all(
        each.complete for each in swept.studies.values()
    )
    return [f"On {markdown(problem)}{'' if whole else ' so far'}, {first}", *rest]


def caveats(study: Study, baseline: str, indicator: str) -> list[str]:
    """What a reader must know beside the `finding`."""
    comparisons, plan = study.compare(baseline, indicator=indicator), study.plan
    doubts = [markdown(doubt) for doubt in study.scoring.warnings()]
    if comparisons.empty:
        return doubts
    row, titles = leading_row(comparisons), _titles(study)
    spent = study.finals[study.finals.problem == row.problem].groupby("operator").evaluations.median()
    notes = []
    if not plan.same_generations:
        notes.append(
            f"A run of {titles[row.operator]} spends {spent[row.operator]:,.0f} evaluations, "
            f"and one of {titles[baseline]} {spent[baseline]:,.0f}."
        )
    if indicator == "diagonal" and plan.unequal_selection_bias:
        notes.append("A diagonal grows with the number of samples, which is not the same for all here.")
    if INDICATORS[indicator].uses_sample_means:
        truly = study.compare(baseline, indicator="noise_free_igd_plus")
        both = comparisons.merge(truly, on=["problem", "operator"], suffixes=("", "_truly"))
        both = both[(both.operator == row.operator) & (both.finding != both.finding_truly)]
        for word in ("better", "worse"):
            if names := both.problem[both.finding_truly == word].tolist():
                notes.append(
                    f"Judged by the true values instead, {titles[row.operator]} {_VERBS[word]} "
                    f"{titles[baseline]} on {markdown(listing(names))}. "
                    f"Trust that more: {INDICATORS[indicator].title} sees only the noisy sample means."
                )
        if plan.unequal_selection_bias and not plan.problems[row.problem].constraint_names:
            notes.append(
                f"{INDICATORS[indicator].title} flatters the operators, which report their lucky samples."
            )
    return notes + doubts


def _titles(study: Study) -> dict[str, str]:
    """The contenders' names as code, so that ``mean`` does not read as a word."""
    return {label: f"`{title}`" for label, title in operator_titles(study.plan.operators).items()}


def _sentences(
    study: Study,
    finals: pd.DataFrame,
    comparisons: pd.DataFrame,
    indicator: str,
    where: Callable[[list[str]], str],
) -> list[str]:
    """``finals`` names in its column ``problem`` what is compared apart, and ``where`` puts that in words."""
    titles = _titles(study)
    title = INDICATORS[indicator].word
    if comparisons.empty:
        medians = finals.groupby(["operator", "problem"], sort=False)[indicator].median().dropna()
        if medians.empty:
            return [f"{INDICATORS[indicator].title} needs a known true front."]
        (label, place), median = next(iter(medians.items()))
        hint = "Its rival has no run here yet." if len(titles) > 1 else "Add a rival to compare it with."
        return [f"{titles[label]} ends with a median {title} of {number(median)} {where([place])}.", hint]
    row = leading_row(comparisons)
    baseline = row.baseline
    rows, runs = comparisons[comparisons.operator == row.operator], finals[finals.problem == row.problem]
    places = {verb: rows.problem[rows.finding == word].tolist() for word, verb in _VERBS.items()}
    found = [(verb, where(names)) for verb, names in places.items() if names]
    clauses = [f"{verb} {'it' if i else titles[baseline]} {place}" for i, (verb, place) in enumerate(found)]
    best = f", the best of {len(titles) - 1} rivals," if len(titles) > 2 else ""
    clauses[-1] = f"and {clauses[-1]}" if len(clauses) > 1 else clauses[-1]
    answer = f"{titles[row.operator]}{best} {', '.join(clauses)}."
    ours, theirs = (runs[indicator][runs.operator == label] for label in (row.operator, baseline))
    place = where([row.problem])
    subject = f"{place[0].upper()}{place[1:]} its" if len(rows) > 1 else "Its"
    evidence = (
        f"{subject} median {title} is {number(ours.median())} against "
        f"{number(theirs.median())}, over {counted(len(ours), 'run')}; {INDICATORS[indicator].direction}."
    )
    if row.finding != NO_DIFFERENCE:
        return [answer, evidence]
    if ours.tolist() == theirs.tolist():
        return [answer, evidence, "With each seed, the two end alike."]
    # The least p is that of a clean sweep, and Holm's method multiplies it by the number of tests.
    needed = next(n for n in count(1) if 2 / comb(2 * n, n) * len(comparisons) < SIGNIFICANCE)
    if max(len(ours), len(theirs)) < needed:
        return [answer, evidence, f"It takes at least {needed} seeds to show any difference."]
    return [answer, evidence, "The runs vary too much to rule out chance."]
