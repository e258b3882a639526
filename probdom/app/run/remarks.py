"""Remarks that explain the result of a race. Each is made only when its condition holds."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd

from probdom.app.run.scores import TRUE_IGD, distances
from probdom.app.run.words import contender, rounded
from probdom.app.shared.glossary import term
from probdom.arrays import Bools
from probdom.optimizers.convergence import Histories, clock_of, counts_generations
from probdom.optimizers.nsga2.breeding import Breeding, dominates
from probdom.optimizers.record import Generation
from probdom.problems.problem import Problem
from probdom.problems.reference import yardstick
from probdom.text import counted, markdown

#: Gives the last generation of the contender with this label, if it has generations.
LastBreeding = Callable[[str], Breeding | None]

#: Draws are blamed for a loss only if at least this share of the comparisons are draws.
_MANY_DRAWS = 0.1
#: The paper's runs have 400 generations. With no more than this many, NSGA-II has hardly begun.
_FEW_GENERATIONS = 50
#: A loser is stuck if its IGD+ is this many times the winner's, and above the true front's extent.
_STUCK_FACTOR = 10
#: A mean is misleading if it is this much better than the true value, in units of the true front's extent.
_MISLEADING = 0.2
#: A solution is poor if it is this many times as far from the true front as its front's median solution.
#: That distance is kept between a tenth of the true front's extent and all of it.
_POOR_FACTOR = 5


def explain_loss(
    problem: Problem, label: str, histories: Histories, scores: pd.Series, breeding: LastBreeding
) -> Iterator[str]:
    """Why a contender lost, if a known reason applies. ``scores`` decided the race; the winner's is first."""
    history, name = histories[label], contender(label)
    last, winners = history[-1], histories[scores.index[0]][-1]
    spent_less, safe = 2 * last.evaluations < winners.evaluations, int(last.feasible.sum())
    met_a_budget = counts_generations(history) and clock_of(histories) == "evaluations"
    if met_a_budget and len(history) <= _FEW_GENERATIONS and last.counts.min() > 1 and not spent_less:
        yield (
            f"{name} samples every solution {last.counts.min():,} times, even a poor one. "
            f"So its evaluations paid for only {counted(len(history) - 1, 'generation')}."
        )
    elif problem.constraint_names and spent_less and 2 * safe < winners.feasible.sum():
        yield (
            f"{name} showed only {counted(safe, 'solution')} to be {term('safe')}. "
            f"That took up to {counted(int(last.counts.max()), 'sample')} for each solution."
        )
    elif scores.name != TRUE_IGD:
        return
    elif scores[label] > max(1, _STUCK_FACTOR * scores.iloc[0]):
        yield (
            f"{name} is stuck far out. Its values reach {rounded(last.means.max(), 3)}, "
            f"while the true front ends at {rounded(problem.pareto_front().max())}."
        )
    elif (last_generation := breeding(label)) and last_generation.operator.gives_probability:
        yield from _explain_draws(name, last_generation)


def _explain_draws(name: str, breeding: Breeding) -> Iterator[str]:
    draws = (breeding.verdicts() == 0).mean()
    truly, judged = dominates(breeding.truth, breeding.maximize), breeding.selection.dominates
    missed = int((truly & ~judged & ~judged.T).sum())
    # A trade-off needs a win for each side. If one of the wins becomes a draw, that side is dominated.
    false_defeats = int((judged & ~truly & ~truly.T).sum())
    if draws < _MANY_DRAWS or 2 * missed <= truly.sum():
        return
    advice = " Try a lower γ." if breeding.threshold > 0.5 else ""
    yield (
        f"At γ = {breeding.threshold:g}, {draws:.0%} of the comparisons in the last generation of {name} "
        f"were {term('draw', 'draws')}. It missed {missed:,} of {counted(int(truly.sum()), 'true win')}."
        f"{advice}"
    )
    if false_defeats > 1:
        yield (
            f"Draws also made {name} mistake {false_defeats:,} trade-offs for defeats. "
            "This removes solutions from the flat ends of a front."
        )


def lucky_solutions(problem: Problem, history: Sequence[Generation]) -> Bools:
    """``[solution, objective]`` of the last front: whether only a lucky mean keeps the solution there.

    Such a mean is better than the whole true front. In addition the solution is poor, or the mean misleading.
    """
    front = history[-1]
    if not counts_generations(history):
        # These means come from fresh samples, which selected nothing.
        return np.zeros(front.means.shape, bool)
    true_front, truth = yardstick(problem, problem.pareto_front()), problem.nominal(front.x)
    observed, true, behind = true_front.map(front.means), true_front.map(truth), distances(truth, true_front)
    poor = behind > np.clip(_POOR_FACTOR * np.median(behind), 0.1, 1)
    # On this scale, the true front starts at 1.
    return np.asarray((poor[:, None] | (true - observed > _MISLEADING)) & (observed < np.minimum(true, 1)))


def explain_lucky_solutions(problem: Problem, label: str, history: Sequence[Generation]) -> Iterator[str]:
    """A remark on the `lucky_solutions` of a contender, if it has any."""
    lucky = lucky_solutions(problem, history)
    count = int(lucky.any(axis=1).sum())
    if not count:
        return
    objectives = " or ".join(map(markdown, np.array(problem.names(lucky.shape[1]))[lucky.any(axis=0)]))
    yield (
        f"Under {contender(label)}, {counted(count, 'solution')} survived by luck. Lucky samples made "
        f"{'it' if count == 1 else 'them'} look better on {objectives} than the whole true front."
    )
