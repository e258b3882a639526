"""The one glossary. A term is explained where it stands, on hover, focus or tap."""

from probdom.indicators.registry import INDICATORS
from probdom.operators.registry import OPERATORS
from probdom.text import markdown

_COMPARING = {
    "Pr(A > B)": "The chance that a random value of A is larger than a random value of B. A tie counts one "
    "half. Other fields call it the probability of superiority, or the common-language effect size.",
    "Mann–Whitney U": "The number of pairs that A wins. Divided by the number of pairs, it is the empirical "
    "estimate of Pr(A > B).",
    "AUC": "The area under a ROC curve. It is Pr(A > B) for the scores of positive and negative cases.",
    "N": "The number of samples that are drawn from each distribution.",
    "operator": "A method that compares A and B from their samples.",
    "threshold γ": "How sure we want to be. One side is better only if it wins more often than γ.",
    "verdict": "One of three outcomes: A is better, B is better, or a draw. The threshold γ decides.",
    "density": "A curve that is high where values are common. An area under it is a probability.",
    "CDF": "Cumulative distribution function: the share of values at or below each point.",
    "quantile CDF": "A staircase of K equal steps that stands in for a CDF.",
    "floor": "The part of an operator's error that more samples cannot remove. It is also called bias.",
    "error": "The distance from an estimate to the exact Pr(A > B). It changes from trial to trial, so we "
    "report the 99th percentile: 99 of 100 estimates are at least this close.",
    "seed": "The number that fixes all random draws, so that they can be repeated.",
}
_OPTIMIZING = {
    "dominates": "A solution dominates another if it is better on some objective, and worse on none.",
    "front": "The solutions that no other solution dominates. The true front is the best possible front.",
    "rank": "The front has rank 0. The front of the remaining solutions has rank 1, and so on.",
    "NSGA-II": "The non-dominated sorting genetic algorithm. It breeds solutions and keeps the best ranks.",
    "generation": "One round of breeding and selection.",
    "reliability": "The chance with which a solution must keep each constraint, such as a limit on stress.",
}
_RACING = {
    "typical distance": "The median distance of a contender's solutions from the true front, with the noise "
    "off. Each objective is scaled so that the true front spans 1.",
    "coverage": "The share of the true front that has a solution beside it. It does not depend on how far "
    "behind the true front the solutions lie.",
    "spread": "The range from a solution's least sample to its greatest. The marker is the samples' mean.",
    "evaluation": "One call of the noisy function. It gives one sample of each objective.",
    "draw": "A comparison that neither side wins, because neither is better with a probability above γ.",
    "safe": "A solution is safe if it keeps every constraint with the chosen reliability.",
    "safety margin": "The distance from the best safe solutions to the nearest constraint, in the units of "
    "the variables.",
}
_LEARNING = {
    "sample": "One noisy measurement, such as the travel time on one day.",
    "trial": "One repetition of an experiment: draw fresh samples, and make one estimate from them.",
    "quantile": "The value below which a given share of all values lies. The median is the 50% quantile.",
    "99th percentile": "The value that 99 of 100 trials do not exceed.",
    "confidence interval": "A range around an estimate. A 95% interval holds the exact value in about 95 of "
    "100 trials.",
    "objective": "A quantity that we want to improve, such as time or cost.",
    "solution": "One option that an optimizer can choose.",
    "variables": "The numbers that describe a solution, such as the sizes of a part. The optimizer chooses "
    "them, and the objectives depend on them.",
    "crowding distance": "The gap between a solution's two neighbors in its rank, added over the objectives. "
    "A solution with a small gap is crowded, and adds little variety.",
    "true front": "The best front that is possible. It is known only for test problems.",
    "covers": "A solution covers a point if it is at least as good on every objective.",
}
_STUDYING = {
    "run": "One optimization of one problem, with one operator and one seed.",
    "baseline": "The operator that all the others are tested against.",
    "reference front": "The front that results are measured against: the true front, or the best points "
    "of all runs together.",
    "p-value": "How often chance alone would give a difference this clear. It is corrected for the number "
    "of comparisons.",
    "attainment line": "The border of all results that are matched or beaten in at least half of the runs.",
}
_MEASURING = {
    "comparison": "One measurement of one alternative against one of the other. Every such pair counts, and "
    "a tie counts one half. With groups, only measurements of the same group are compared.",
    "better": "Reliably ahead, and winning more than the share γ of the comparisons.",
    "reliably ahead": "Chance could hardly explain the lead: p is below 0.05, after Holm's correction for "
    "the number of pairs and objectives.",
    "cannot be told apart": "Chance could explain the difference. More measurements may still show one.",
}
_INDICATORS = {indicator.title: indicator.meaning for indicator in INDICATORS.values()}
GLOSSARY = _COMPARING | _OPTIMIZING | _RACING | _LEARNING | _STUDYING | _MEASURING | _INDICATORS


def term(name: str, words: str | None = None) -> str:
    """Markdown for an entry of the glossary, shown as ``words`` if the sentence needs another form."""
    return explained(markdown(words or name), GLOSSARY[name])


def operator_term(label: str) -> str:
    """Markdown for an operator's name, set as code and explained by its description."""
    operator = OPERATORS.get(label.partition("(")[0])
    return explained(f"`{label}`", operator.description) if operator else f"`{label}`"


def explained(words: str, meaning: str) -> str:
    """Markdown ``words`` with a ``meaning`` in plain text, for a meaning that depends on the page."""
    return f'[{words}](# "{markdown(meaning)}")'
