"""The operators inside pymoo's NSGA-II. Needs the extra ``[pymoo]``."""

from __future__ import annotations

import traceback
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from probdom.arrays import Floats, sample_means, spans
from probdom.checks import as_array, as_threshold
from probdom.dominance import dominance_of, ranks_of
from probdom.errors import InputError
from probdom.operators.base import Operator
from probdom.operators.registry import get_operator
from probdom.optimizers.nsga2.selection import crowding_distances

try:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.survival import Survival
except ImportError:
    raise ImportError("probdom.pymoo needs pymoo: install probdom with the extra [pymoo]") from None

__all__ = ["ProbabilisticNSGA2"]

_SAMPLES = 'out["samples"]'
_ADVICE = f"ranks follow {_SAMPLES}, so apply any penalty or other change of F to the samples as well"
# With fewer samples than this in a population, their range says too little to call an F far from them.
_ENOUGH_SAMPLES = 20


class ProbabilisticNSGA2(NSGA2):  # type: ignore[misc]
    """pymoo's NSGA2, with survival and parent selection by probabilistic rank.

    The problem sets ``out["samples"]``, ``[solution, objective, sample]``, beside ``out["F"]``. An
    elementwise problem sets ``[objective, sample]``. All objectives are minimized. Constraints, variable
    types and termination are pymoo's.

    Parameters
    ----------
    operator : str or Operator, default "reduced"
        How to estimate the probability that one solution is better than another on an objective.
    threshold : float, default 0.7
        The probability γ, from 0.5 to below 1, above which a solution counts as better.
    **options
        The arguments of pymoo's NSGA2, except ``survival``. A ``selection`` or ``mating`` is used as it is.
        pymoo's ``MixedVariableMating`` picks parents at random unless you give it a selection.

    Raises
    ------
    ValueError
        If an argument is invalid. During a run, if the samples are missing or do not fit F.

    Notes
    -----
    Ranks follow the samples, so F may be their mean, their median or a noise-free value. If something changes
    F alone:

    - The samples follow ``ConstraintsAsPenalty``, ``ConstraintsAsObjective``, and your own penalty on top of
      their mean.
    - A wrapper that merges objectives is refused. So is an F that fits some solutions' samples and is far
      from those of others.
    - An F that is far from all samples, and in another order, gets a warning.
    - Any other change within three times the samples' range looks like noise. Apply it to the samples too.

    Samples may differ in length. Within one batch, pymoo carries such samples only in an array of dtype
    object.

    Examples
    --------
    >>> from pymoo.core.problem import ElementwiseProblem
    >>> from pymoo.optimize import minimize
    >>> rng = np.random.default_rng(1)
    >>> class Noisy(ElementwiseProblem):
    ...     def _evaluate(self, x, out):
    ...         out["samples"] = rng.normal([[x[0]], [1 - x[0]]], 0.1, (2, 30))
    ...         out["F"] = out["samples"].mean(axis=1)
    >>> problem = Noisy(n_var=1, n_obj=2, xl=0, xu=1)
    >>> minimize(problem, ProbabilisticNSGA2(pop_size=10), ("n_gen", 3), seed=1).F.shape[1]
    2
    """

    def __init__(self, operator: str | Operator = "reduced", threshold: float = 0.7, **options: Any) -> None:
        if "survival" in options:
            raise InputError("survival cannot be set: ProbabilisticNSGA2 replaces it")
        super().__init__(
            survival=_ProbabilisticSurvival(get_operator(operator), as_threshold(threshold)), **options
        )
        # pymoo's default tournament would compare F, and so bring back dominance by the means.
        self.tournament_type = "comp_by_rank_and_crowding"

    def next(self) -> None:
        """Make one generation, as pymoo does, with a clearer error for samples of unequal length."""
        try:
            super().next()
        except ValueError as error:
            *_, (frame, _) = traceback.walk_tb(error.__traceback__)
            if "inhomogeneous" in str(error) and frame.f_globals["__name__"].startswith("pymoo."):
                raise InputError(
                    'pymoo cannot stack outputs of unequal length: give out["samples"] the same length '
                    "throughout a batch, or make it a NumPy array of dtype object"
                ) from error
            raise


class _ProbabilisticSurvival(Survival):  # type: ignore[misc]
    """Selects the survivors by probabilistic rank. pymoo passes only the feasible solutions."""

    def __init__(self, operator: Operator, threshold: float) -> None:
        super().__init__(filter_infeasible=True)
        self.operator, self.threshold = operator, threshold
        # The objectives on which a penalty was seen. A later population may have no solution without it.
        self._penalized: set[int] = set()

    def _do(
        self, problem: Any, pop: Any, *args: Any, n_survive: int, random_state: Any = None, **more: Any
    ) -> Any:
        given = zip(*map(_samples_of, pop), strict=True)
        f = pop.get("F").reshape(len(pop), -1)
        samples = [self._with_penalty(k, list(own), f[:, k]) for k, own in enumerate(given)]
        summaries = (_each(lambda own: self.operator.summarize(own, _SAMPLES), column) for column in samples)
        ranks = ranks_of(dominance_of(self.operator, summaries, self.threshold, np.zeros(len(samples), bool)))
        crowding = crowding_distances(
            np.transpose([_each(sample_means, column) for column in samples]), ranks
        )
        pop.set("rank", ranks, "crowding", crowding)
        chance = np.random.default_rng(random_state).random(len(pop))
        return pop[np.lexsort((chance, -crowding, ranks))[:n_survive]]

    @np.errstate(invalid="ignore")
    def _with_penalty(self, objective: int, samples: list[Floats], f: Floats) -> list[Floats]:
        """One objective's samples, with any penalty that the problem's own code has added to F alone.

        F may also be a median or a noise-free value. So it counts as penalized only if it is exactly the
        mean for some solutions, above all samples for others, and never below the mean.
        """
        low, high = (np.array(_each(partial(end, axis=-1), samples)) for end in (np.min, np.max))
        means = np.array(_each(sample_means, samples))
        excess = np.where(np.abs(f - means) > 1e-12 * np.maximum(-low, high), f - means, 0)
        noisy = high > low
        is_the_mean = (excess == 0) & (noisy | ~noisy.any())
        if is_the_mean.any() and (excess >= 0).all() and ((excess > 0) & (f > high)).any():
            self._penalized.add(objective)
        if objective in self._penalized:
            return [own + shift for own, shift in zip(samples, excess, strict=True)]
        outside = np.where(excess == 0, 0, np.maximum(f - high, low - f))
        far = (outside > 3 * (high - low).max()).any()
        reordered = (np.diff(f[np.lexsort((f, means))]) < 0).any()
        if far and reordered and sum(len(own) - 1 for own in samples) >= _ENOUGH_SAMPLES:
            if (noisy & (outside <= 0)).any():
                raise InputError(
                    f"F[{objective}] fits the samples of some solutions, but not of all: {_ADVICE}"
                )
            warnings.warn(f"F[{objective}] is far from the samples: {_ADVICE}", stacklevel=1)
        return samples


def _each(function: Callable[[Floats], Floats], samples: list[Floats]) -> Floats | list[Floats]:
    """The function of each solution's samples, in one call if they are equally many."""
    if len({len(own) for own in samples}) == 1:
        return function(np.array(samples))
    return [function(own) for own in samples]


def _samples_of(individual: Any) -> list[Floats]:
    """A solution's samples of each objective, after what pymoo's own wrappers have done to F."""
    given, f, unwrapped = individual.get("samples"), np.ravel(individual.F), individual.get("__F__")
    if given is None:
        raise InputError(
            'the problem must set out["samples"], [solution, objective, sample], beside out["F"]'
        )
    if not np.iterable(given) or not all(np.iterable(own) for own in given):
        raise InputError('out["samples"] must be 3-D, [solution, objective, sample]')
    samples = [as_array(own, _SAMPLES, ("sample",)) for own in given]
    if unwrapped is not None and len(samples) == len(unwrapped):
        if len(f) == len(samples):
            shifts = spans(unwrapped, f)
            return [own + shift for own, shift in zip(samples, shifts, strict=True)]
        if np.array_equal(f[1:], unwrapped):
            # The constraint violation has become the first objective.
            return [np.full(len(samples[0]), f[0]), *samples]
    if len(samples) != len(f):
        raise InputError(
            f'out["samples"] has {len(samples)} objectives on its second axis, but n_obj is {len(f)}'
            + ("" if unwrapped is None else f"; {_ADVICE}")
        )
    return samples
