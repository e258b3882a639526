"""The result of a race in words. The sentences are Markdown, and ``***…***`` is the answer's large number."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from probdom.app.run.remarks import LastBreeding, explain_loss, explain_lucky_solutions
from probdom.app.run.scores import TRUE_IGD, Scores
from probdom.app.run.words import contender, contenders, rounded
from probdom.app.shared.glossary import term
from probdom.arrays import spans
from probdom.indicators.points import finite_points
from probdom.optimizers.convergence import Histories
from probdom.optimizers.record import Generation
from probdom.problems.problem import Problem
from probdom.text import markdown

#: Deciding scores that differ by less than this share count as equal.
_EQUAL_WITHIN = {TRUE_IGD: 0.05, "hypervolume": 0.005, "best": 0.001}
# The next four are in units of the true front's extent. They were chosen by looking at the final fronts of
# all built-in problems, at noise 1, 5 and 20.
#: A marker within this distance touches the true front.
_TOUCHING = 0.01
#: Below this distance, a ratio of distances says little, because the true front is a set of points.
_EXACT = 0.001
#: From this distance on, the eye sees a separate front, and no longer asks how much it covers.
_FAR = 0.1
#: A smaller difference in coverage is hard to see.
_VISIBLE_COVERAGE = 0.12
#: A distance must be this many times another to be called farther.
_FARTHER = 1.25

_TRUE_FRONT = f"the {term('true front')}"
_DISTANCE = term("typical distance")
_COVERS = term("coverage", "covers")


class Summary(NamedTuple):
    """The page's ``answer``, and ``remarks`` that explain the result."""

    answer: str
    remarks: tuple[str, ...]


def summarize(problem: Problem, histories: Histories, scores: Scores, breeding: LastBreeding) -> Summary:
    """What a race shows. ``breeding`` gives a contender's last generation, and is asked only about losers."""
    deciding = scores.measures[0]
    larger_wins = deciding == "hypervolume" or (deciding == "best" and bool(problem.directions(1)[0]))
    everyone = scores.final.set_index("operator").sort_values(
        deciding, ascending=not larger_wins, kind="stable"
    )
    has_score = np.isfinite(everyone.epsilon) & np.isfinite(everyone[deciding])
    ranked, remarks = everyone[has_score], []
    if not has_score.all():
        lacking = f"{term('safe')} solution" if problem.constraint_names else "finite solution"
        remarks.append(f"{contenders(everyone.index[~has_score])} ended with no {lacking}.")
    if ranked.empty:
        return Summary(remarks[0], ())

    values = ranked[deciding]
    gaps = (values - values.iloc[0]).abs()
    differs = gaps > _EQUAL_WITHIN[deciding] * values.abs().min()
    luck = _luck(histories[values.index[0]][-1]) if deciding == "best" and not problem.knows_front else 0
    lost = differs & (gaps > luck)
    if (differs & ~lost).any():
        remarks.append(
            f"The lead is too small to count. Luck alone can improve the best mean by {rounded(luck)}."
        )
    for label in values.index[lost][::-1]:
        remarks += explain_loss(problem, label, histories, values, breeding)
    if deciding == TRUE_IGD:
        for label in values.index[::-1]:
            remarks += explain_lucky_solutions(problem, label, histories[label])
    return Summary(_answer(problem, ranked, deciding, list(values.index[~lost])), tuple(remarks))


def _answer(problem: Problem, ranked: pd.DataFrame, deciding: str, winners: list[str]) -> str:
    """Compare the best contender with the worst. ``ranked`` has the best first."""
    best, worst = ranked.iloc[0], ranked.iloc[-1]
    alone, tie = len(ranked) == 1, len(winners) == len(ranked)
    if deciding == "best":
        sentence = _by_value(problem, best, worst, alone, tie)
    elif deciding == "hypervolume":
        sentence = _by_hypervolume(best, worst, alone, tie)
    elif alone:
        sentence = _one_front(contender(best.name), best)
    elif tie:
        sentence = f"The fronts are about equally good. {_one_front(contender(best.name), best)}"
    else:
        sentence = _two_fronts(best, worst)
    if len(ranked) == 2 or tie:
        return sentence
    return f"{contenders(winners)} {'is' if len(winners) == 1 else 'are'} best. {sentence}"


def _one_front(name: str, front: pd.Series) -> str:
    if front.distance >= _FAR:
        return f"{name} ends far from {_TRUE_FRONT}, at a {_DISTANCE} of ***{rounded(front.distance)}***."
    covers = f"{name} {_COVERS} ***{front.coverage:.0%}*** of {_TRUE_FRONT}"
    if front.distance < _EXACT:
        return f"{covers}, and most of its solutions lie on it."
    return f"{covers}, at a {_DISTANCE} of {rounded(front.distance)}."


def _two_fronts(won: pd.Series, lost: pd.Series) -> str:
    """Name the difference that the eye sees: how far the solutions are, or how much they cover."""
    winner, loser = contender(won.name), contender(lost.name)
    if lost.distance < _FAR and won.coverage - lost.coverage >= _VISIBLE_COVERAGE:
        little, much = f"{_COVERS} only ***{lost.coverage:.0%}***", f"{winner} covers {won.coverage:.0%}"
        if lost.distance < _TOUCHING:
            return f"{loser} reaches {_TRUE_FRONT}, but {little} of it. {much}."
        if _FARTHER * lost.distance < won.distance:
            return f"{loser} gets nearer to {_TRUE_FRONT}, but {little} of it. {much}, and so wins."
        return f"{loser} {little} of {_TRUE_FRONT}, while {much}."
    if lost.distance >= max(_TOUCHING, _FARTHER * won.distance):
        if won.distance < _EXACT:
            return (
                f"{winner} reaches {_TRUE_FRONT}, "
                f"while {loser} stays at a {_DISTANCE} of ***{rounded(lost.distance)}***."
            )
        return (
            f"{loser} ends ***{rounded(lost.distance / won.distance)} times*** as far from {_TRUE_FRONT} as "
            f"{winner}. Their {term('typical distance', 'typical distances')} are "
            f"{rounded(lost.distance)} and {rounded(won.distance)}."
        )
    gaps = (
        f"{winner} leaves smaller gaps: its {term('Noise-free IGD+', 'IGD+')} is "
        f"***{rounded(won[TRUE_IGD], 3)}***, against {rounded(lost[TRUE_IGD], 3)} for {loser}."
    )
    if min(won.distance, lost.distance) >= _FAR:
        return f"No front is near {_TRUE_FRONT}. {gaps}"
    return gaps


def _by_hypervolume(best: pd.Series, worst: pd.Series, alone: bool, tie: bool) -> str:
    volume = f"{term('Hypervolume', 'hypervolume')} of ***{best.hypervolume:.3f}***"
    if alone:
        return f"{contender(best.name)} found a front with a {volume}. The true front is not known."
    if tie:
        return f"The fronts are about equally good. {contender(best.name)} reaches a {volume}."
    return (
        f"{contender(best.name)} found a better front than {contender(worst.name)}. "
        f"It has a {volume}, against {worst.hypervolume:.3f}."
    )


def _by_value(problem: Problem, best: pd.Series, worst: pd.Series, alone: bool, tie: bool) -> str:
    solution = f"{term('safe')} solution" if problem.constraint_names else "solution"
    value = f"{markdown(problem.names(1)[0])} = ***{rounded(best.best, 4)}***"
    if alone:
        found = f"{contender(best.name)} found a {solution} with {value}."
    elif tie:
        found = f"The contenders found equally good solutions, with {value}."
    else:
        found = (
            f"{contender(best.name)} found a {solution} with {value}, "
            f"against {rounded(worst.best, 4)} for {contender(worst.name)}."
        )
    if problem.knows_front:
        return f"{found} The exact answer is {rounded(problem.pareto_front()[0, 0], 4)}."
    return f"{found} This is a mean of noisy samples."


def _luck(front: Generation) -> float:
    """How much luck can improve the best mean, among as many solutions as the run could pay for."""
    count, ranges = np.median(front.counts), finite_points(spans(front.low, front.high))
    if count <= 1 or not len(ranges):
        return 0
    # Blom's rule turns the range of normal samples into a standard deviation. The greatest of K normal
    # values is expected to be at most √(2 ln K) standard deviations.
    deviation = np.median(ranges) / (2 * ndtri((count - 0.375) / (count + 0.25)))
    return float(deviation * np.sqrt(2 * np.log(max(front.evaluations / count, 2)) / count))
