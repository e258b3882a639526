"""The exact Pr(A > B) of two known distributions."""

from __future__ import annotations

import numpy as np

from probdom.arrays import Floats, SciPyDistribution
from probdom.distributions.known import Distribution, as_distribution
from probdom.errors import InputError

_TAIL = 10.0 ** np.arange(-11, -1)
_LEVELS = np.concatenate([_TAIL, np.linspace(0, 1, 17)[1:-1], 1 - _TAIL[::-1]])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_PIECE_TOLERANCE = 1e-13
_MOST_HALVINGS = 30
_MOST_PIECES = 4096
_WHOLE_TOLERANCE = 1e-10


def exact_prob_greater(a: SciPyDistribution, b: SciPyDistribution) -> float:
    """Compute Pr(A > B) for two independent known distributions.

    Parameters
    ----------
    a, b : SciPy distribution
        A frozen distribution such as ``stats.beta(4, 2)``, or an object such as ``stats.Normal()`` or
        ``stats.Mixture``. Each may be continuous or discrete.

    Returns
    -------
    float
        Pr(A > B) to within 1e-8, where a tie counts one half.

    Raises
    ------
    ValueError
        If an argument is not a valid univariate distribution, or if SciPy's CDF for it is unusable.

    Notes
    -----
    With the density f and the CDF F::

        Pr(A > B) = ∫ f_A(x) · F_B(x) dx

    The substitution u = F_A(x) leaves a bounded, rising function on [0, 1], which is integrated
    adaptively. Discrete distributions are summed, and mixtures are split into their components. The
    result is only as accurate as SciPy's CDF and quantile function.

    This is the population value of the Vargha–Delaney A, the common-language effect size, the probability
    of superiority and the AUC.

    Examples
    --------
    >>> from scipy import stats
    >>> round(exact_prob_greater(stats.beta(4, 2), stats.beta(20, 20)), 8)
    0.79778786
    >>> exact_prob_greater(stats.poisson(3), stats.poisson(3))
    0.5
    """
    first, second = as_distribution(a, "a"), as_distribution(b, "b")
    total = sum(wa * wb * _exact(x, y) for wa, x in first.components() for wb, y in second.components())
    if not np.isfinite(total):
        raise InputError(
            f"{first.family} and {second.family} cannot be integrated: SciPy gives NaN for one of them"
        )
    # Digits past the accuracy are noise, and would turn an exact 0.6 into 0.6000000000000003.
    return round(min(max(total, 0.0), 1.0), 11)


def _exact(a: Distribution, b: Distribution) -> float:
    if a.discrete:
        atoms = a.atoms(b)
        beaten = _discrete_below(b, b.atoms(a), atoms) + b.mass(atoms) / 2 if b.discrete else b.cdf(atoms)
        return float(a.mass(atoms) @ beaten + a.above(atoms[-1]))
    if b.discrete or (a.searches_for_quantiles and not b.searches_for_quantiles):
        return 1 - _exact(b, a)
    at_a, at_b = a.location(), b.location()
    if at_a and at_b is not None:
        # Near 1e9 a quantile has few digits left for the shape.
        a, b = a.moved(0.0), b.moved(at_b - at_a)
    start, lower_part = _shared_end(a, b, upper=False)
    stop, upper_part = _shared_end(a, b, upper=True)
    landmarks = np.concatenate([b.quantile(_LEVELS), b.corners(), a.corners()[1:-1]])
    cuts = np.concatenate([[start, stop], _LEVELS, a.cdf(landmarks)])
    return lower_part + _integrate(a, b, np.unique(np.clip(cuts, start, stop))) + upper_part


def _discrete_below(b: Distribution, own: Floats, x: Floats) -> Floats:
    """Pr(B < x) by one running sum over B's ``own`` values. SciPy may sum anew for every x."""
    return np.append(b.below(own[0]), b.mass(own)).cumsum()[own.searchsorted(x)]


def _shared_end(a: Distribution, b: Distribution, *, upper: bool) -> tuple[float, float]:
    """Where to stop integrating short of an end that A and B share, and the integral beyond.

    Beta(0.1, 0.1) has 1% of its mass closer to 1 than any float. That near an end both masses
    follow a power of the distance, and the integral has a closed form.
    """
    end = a.support()[upper]
    if np.isfinite(end) and end == b.support()[upper]:
        step = max(abs(end) * 2.0**-30, 1e-290)
        x = end + (-step if upper else step) * np.array([1.0, 2.0])
        tail_a, tail_b = (a.above(x), b.above(x)) if upper else (a.cdf(x), b.cdf(x))
        if tail_a[0] * tail_b[0] > _PIECE_TOLERANCE and max(tail_a[1], tail_b[1]) < 1:
            power_a, power_b = np.log(tail_a[1] / tail_a[0]), np.log(tail_b[1] / tail_b[0])
            b_nearer = tail_a[0] * tail_b[0] * power_a / (power_a + power_b)
            return (1 - tail_a[0], tail_a[0] - b_nearer) if upper else (tail_a[0], b_nearer)
    return float(upper), 0.0


def _integrate(a: Distribution, b: Distribution, cuts: Floats) -> float:
    """∫ cdf_B(quantile_A(u)) du, halving all unsettled pieces at once.

    SciPy's ``quad`` asks for one point at a time, which is a hundred times slower here.
    """

    def gauss(left: Floats, right: Floats) -> Floats:
        half = (right - left) / 2
        u = (left + half)[:, None] + half[:, None] * _NODES
        return np.asarray(half * (b.cdf(a.quantile(np.clip(u, 1e-13, 1 - 1e-13))) @ _WEIGHTS))

    left, right = cuts[:-1], cuts[1:]
    whole, total = gauss(left, right), 0.0
    for _ in range(_MOST_HALVINGS):
        middle = (left + right) / 2
        left, right = np.stack([left, middle]), np.stack([middle, right])
        halves = gauss(left.ravel(), right.ravel()).reshape(2, -1)
        errors = np.abs(halves.sum(axis=0) - whole)
        # A CDF that SciPy itself integrates is too rough for each piece to settle.
        unsettled = (errors > _PIECE_TOLERANCE) & (errors.sum() > _WHOLE_TOLERANCE)
        total += halves[:, ~unsettled].sum()
        left, right, whole = (array[:, unsettled].ravel() for array in (left, right, halves))
        if not 0 < len(whole) <= _MOST_PIECES:
            break
    return float(total + whole.sum())
