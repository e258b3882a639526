"""Contenders and numbers as they stand in Run's sentences, which are Markdown."""

from collections.abc import Iterable

import numpy as np

from probdom.app.shared.glossary import explained
from probdom.optimizers.nsga2.loop import Nsga2With
from probdom.optimizers.registry import CONTENDERS, get_contender
from probdom.text import listing


def contender(label: str) -> str:
    """A contender's label, set as code and explained on hover."""
    if label.partition("(")[0] not in CONTENDERS:
        return f"`{label}`"
    found = get_contender(label)
    opening = "The optimizer NSGA-II, comparing solutions with this operator. "
    return explained(f"`{label}`", (opening if isinstance(found, Nsga2With) else "") + found.description)


def contenders(labels: Iterable[str]) -> str:
    """Several labels, joined by commas and "and"."""
    return listing([contender(label) for label in labels])


def rounded(value: float, digits: int = 2) -> str:
    """A number with this many significant digits. Only very large and very small numbers get an exponent."""
    short = float(f"{value:.{digits}g}")
    if short and not 1e-6 <= abs(short) < 1e12:
        return f"{short:g}".replace("-", "−")
    decimals = max(digits - 1 - int(np.floor(np.log10(abs(short)))), 0) if short else 0
    return f"{short:,.{decimals}f}".replace("-", "−")
