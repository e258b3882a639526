"""What each operator makes of one pair of distributions, or of samples from them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from probdom.arrays import Floats
from probdom.distributions.known import Distribution
from probdom.errors import InputError
from probdom.operators.base import Operator, verdict_of


class Estimate(NamedTuple):
    """An operator's estimate of Pr(A > B) and its verdict. The ``note`` says why one of them is missing."""

    probability: float | None
    verdict: int | None
    note: str = ""


@lru_cache(maxsize=16)
def draw_pair(a: Distribution, b: Distribution, n: int, seed: int) -> tuple[Floats, Floats]:
    """``n`` samples of each."""
    rng = np.random.default_rng(seed)
    return a.sample(n, rng), b.sample(n, rng)


def carry_samples(samples: Floats, origin: Distribution, target: Distribution) -> Floats:
    """Samples of ``origin`` as samples of ``target``. Each sample keeps its quantile."""
    if target is origin:
        return samples
    # A value of a discrete distribution covers a range of quantiles, and a sample takes a fixed place in it.
    within = np.random.default_rng(0).random(len(samples))
    levels = origin.below(samples) + within * origin.mass(samples)
    return target.quantile(np.clip(levels, 1e-15, 1 - 1e-15))


@lru_cache(maxsize=64)
def known_summary(operator: Operator, distribution: Distribution, n_quantiles: int) -> Floats | str:
    """What an operator keeps of a known distribution, or the reason why it can keep nothing."""
    try:
        return operator.from_distribution(distribution, n_quantiles)
    except ValueError as reason:
        return str(reason)


def sample_summary(operator: Operator, samples: Floats) -> Floats | str:
    """What an operator keeps of samples, or the reason why it can keep nothing."""
    try:
        return operator.summarize(samples, "it")
    except InputError as reason:
        return str(reason)


def estimate(
    operator: Operator, a: Floats | str, b: Floats | str, threshold: float, maximize: bool
) -> Estimate:
    """Compare two results of `known_summary` or of `sample_summary`."""
    if isinstance(a, str):
        return Estimate(None, None, f"Not defined for A: {a}.")
    if isinstance(b, str):
        return Estimate(None, None, f"Not defined for B: {b}.")
    if not operator.gives_probability:
        return Estimate(None, int(operator.verdict(a, b, threshold, maximize)), "Gives a verdict only.")
    probability = float(operator.compare(a, b))
    return Estimate(probability, int(verdict_of(probability, threshold, maximize)))
