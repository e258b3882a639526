"""A distribution's shape in words, to say why an operator that assumes another one is wrong."""

import numpy as np

from probdom.distributions.known import Distribution

BELL = "is bell-shaped"
FLAT = "is flat"
_LEVELS = np.linspace(0.01, 0.99, 99)


def shape_of(distribution: Distribution) -> str:
    """Its most striking feature, as a phrase that follows its name."""
    if not np.isfinite(distribution.deviation):
        return "has no finite variance"
    if distribution.discrete:
        return "takes only separate values"
    quantiles = distribution.quantile(_LEVELS)
    # Quantiles lie far apart where the density is low: a valley has closer ones on both sides.
    gaps = np.diff(quantiles)
    closest = np.maximum(np.minimum.accumulate(gaps), np.minimum.accumulate(gaps[::-1])[::-1])
    if (gaps > 1.2 * closest).any():
        return "has two peaks"
    least, low, median, high, most = quantiles[[0, 24, 49, 74, 98]]
    if abs(least + most - 2 * median) > 0.05 * (most - least):
        return "is skewed"
    # The range from 1% to 99% is 1.96 times the middle half for a uniform, and 3.45 times for a normal.
    if most - least > 3.7 * (high - low):
        return "has heavy tails"
    return BELL if most - least > 2.4 * (high - low) else FLAT


def misfit(a: Distribution, b: Distribution, assumed: str) -> str:
    """How A and B differ from the ``assumed`` shape: ``A is skewed``."""
    shapes = {"A": shape_of(a), "B": shape_of(b)}
    others = [f"{name} {shape}" for name, shape in shapes.items() if shape != assumed]
    if len(others) == 2 and shapes["A"] == shapes["B"]:
        return f"each distribution {shapes['A']}"
    return " and ".join(others) or "A and B have it only roughly"
