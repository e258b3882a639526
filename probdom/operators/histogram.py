"""The operator that counts samples in bins of a fixed width."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from probdom.arrays import Floats, Ints
from probdom.checks import as_number
from probdom.distributions.known import NEGLIGIBLE, Distribution
from probdom.errors import InputError
from probdom.operators.base import Operator, Setting, Sketch, Summaries
from probdom.operators.counting import as_rows, merge_order, share_greater_all

_EDGE_ROUNDING = 2 * np.finfo(float).eps
# These two bound the memory for a very wide known distribution. See the notes of Histogram.
_MAX_KNOWN_BINS = 2**18
_COARSE_QUANTILES = 2**14
# Searching for a bin's edge costs as much as binning this many samples.
_SEARCH_COST = 32


@dataclass(frozen=True)
class Histogram(Operator):
    """Count the samples in bins of a fixed width. Two samples in the same bin count as tied.

    Parameters
    ----------
    width : float, default 0.01
        ω, the width of a bin, in the units of the values.

    Raises
    ------
    ValueError
        If `width` is not a positive, finite number.

    Notes
    -----
    Bin k is [kω, (k + 1)ω). With A[k] and B[k] the shares of the samples in bin k [1]_::

        Pr(A > B) = sum over k of A[k] · (sum of B[j] for j < k, plus ½ · B[k])

    Bins that are wide compared with the noise pull the estimate toward 0.5, and narrow bins make a
    comparison slow. A value on an edge up to rounding, such as 0.3 with ω = 0.1, belongs to the bin above.

    A known distribution is binned by its CDF. If it spans over 2¹⁸ bins, it is binned exactly near its
    median, and in groups of at most 2⁻¹⁴ of its mass elsewhere.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
    >>> from probdom import prob_greater
    >>> a, b = [0.3, 0.4], [0.1, 0.2]
    >>> prob_greater(a, b, operator=Histogram(width=0.1))
    1.0
    >>> prob_greater(a, b, operator=Histogram(width=1))  # All samples share one bin.
    0.5
    """

    # A summary alternates the number k and the mass of each occupied bin, in ascending order.
    # In a batch, shorter summaries are padded with empty bins at infinity.
    width: float = 0.01

    name = "histogram"
    description = "Counts the samples in bins of width ω. Two samples in the same bin count as tied."
    prepare_order = "O(N + bins)"
    compare_order = "O(bins)"
    gains_from_order = True
    settings = (Setting("width", "Bin width ω", 1e-6, 1e6, "In the units of the values."),)

    def __post_init__(self) -> None:
        object.__setattr__(self, "width", as_number(self.width, "width", 0, ends="()"))

    def prepare(self, samples: Floats) -> Floats:
        bins = self._bin_of(samples.reshape(-1, samples.shape[-1]))
        return _packed(*_count_rows(bins)).reshape(*samples.shape[:-1], -1)

    def prepare_sorted(self, ordered: Floats) -> Floats:
        n = ordered.shape[-1]
        rows = ordered.reshape(-1, n)
        low, high = self._bin_of(rows[:, :1]), self._bin_of(rows[:, -1:])
        span = float((high - low).max()) + 1
        if span * _SEARCH_COST > n or np.abs(high).max() > 2**52:
            return self.prepare(ordered)
        bins = low + np.arange(span)
        # One bisection for all bins at once: how many samples lie in each bin or below it.
        ends = np.zeros(bins.shape, dtype=np.intp)
        flat, before_row = rows.ravel(), n * np.arange(len(rows))[:, None] - 1
        for step in 2 ** np.arange(n.bit_length())[::-1]:
            further = np.minimum(ends + step, n)
            ends = np.where(self._bin_of(flat.take(before_row + further)) <= bins, further, ends)
        counts = np.diff(ends, prepend=0)
        occupied = counts.nonzero()
        return _packed(occupied[0], bins[occupied], counts[occupied]).reshape(*ordered.shape[:-1], -1)

    def from_distribution(self, distribution: Distribution, n_quantiles: int) -> Floats:
        if distribution.discrete:
            atoms = distribution.atoms()
            bins, which = np.unique(self._bin_of(atoms), return_inverse=True)
            masses = np.bincount(which, distribution.mass(atoms)).astype(float)
        else:
            edges = self._known_edges(distribution)
            masses = np.diff(distribution.cdf(edges[1:-1] * self.width), prepend=0.0, append=1.0)
            bins = np.floor((edges[:-1] + edges[1:]) / 2)
        return np.stack([bins, masses], axis=-1)[masses > 0].ravel()

    def compare(self, a: Floats, b: Floats) -> Floats:
        shape, a, b = as_rows(a, b)
        pairs = a[:, 1::2].sum(axis=-1) * b[:, 1::2].sum(axis=-1)
        lead = _mass_above(a, b) - _mass_above(b, a)
        return np.reshape(np.clip((pairs + lead) / (2 * pairs), 0, 1), shape)

    def compare_all(self, summaries: Summaries) -> Floats:
        if isinstance(summaries, np.ndarray):
            entries, sizes = summaries.ravel(), np.count_nonzero(summaries[:, 1::2], axis=1)
        else:
            entries = np.concatenate(summaries)
            sizes = np.array([np.count_nonzero(summary[1::2]) for summary in summaries])
        occupied = entries[1::2] > 0
        return share_greater_all(entries[::2][occupied], sizes, entries[1::2][occupied].astype(np.int64))

    def join(self, first: Floats, second: Floats) -> Floats:
        n_bins = max(first.shape[-1], second.shape[-1]) // 2
        joined = _empty_bins((len(first) + len(second), *first.shape[1:-1]), n_bins)
        joined[: len(first), ..., : first.shape[-1]] = first
        joined[len(first) :, ..., : second.shape[-1]] = second
        return joined

    def sketch(self, summary: Floats) -> Sketch:
        bins, masses = summary[::2, None], summary[1::2, None]
        heights = masses / (masses.sum() * self.width) * np.array([0, 1, 1, 0])
        return Sketch("density", ((bins + np.array([0, 0, 1, 1])) * self.width).ravel(), heights.ravel())

    def why_biased(self, a: Distribution, b: Distribution) -> str:
        first, second = (self.from_distribution(side, 1) for side in (a, b))
        _, i, j = np.intersect1d(first[::2], second[::2], return_indices=True)
        shared = 100 * first[1::2][i] @ second[1::2][j]
        return (
            f"counts values in one bin as tied; A and B share a bin {float(f'{shared:.2g}'):g}% of the time"
        )

    def _bin_of(self, values: Floats) -> Floats:
        try:
            with np.errstate(over="raise"):
                position = values / self.width
                # 0.3 / 0.1 is 2.9999999999999996, yet 0.3 belongs to bin 3.
                position += np.abs(position) * _EDGE_ROUNDING
        except FloatingPointError:
            raise InputError(f"width {self.width:g} is too small for values this large") from None
        return np.asarray(np.floor(position, out=position))

    def _known_edges(self, distribution: Distribution) -> Floats:
        """Every bin edge; or, for a very wide distribution, those near the median and some beyond."""
        low, middle, high = self._bin_of(distribution.quantile([NEGLIGIBLE, 0.5, 1 - NEGLIGIBLE]))
        if high - low <= _MAX_KNOWN_BINS:
            return np.asarray(low + np.arange(high - low + 2))
        tail = np.geomspace(NEGLIGIBLE, 0.01, 512)
        levels = np.concatenate([tail, np.linspace(0, 1, _COARSE_QUANTILES)[1:-1], 1 - tail])
        near = np.clip(middle + np.arange(-_MAX_KNOWN_BINS // 2, _MAX_KNOWN_BINS // 2), low, high)
        return np.unique(np.concatenate([self._bin_of(distribution.quantile(levels)), near, [high + 1]]))


def _empty_bins(shape: tuple[int, ...], n_bins: int) -> Floats:
    summary = np.zeros((*shape, 2 * n_bins))
    summary[..., ::2] = np.inf
    return summary


def _packed(row: Ints, occupied: Floats, counts: Ints) -> Floats:
    """The summaries, from the row, number and count of every occupied bin."""
    per_row = np.bincount(row)
    column = np.arange(len(row)) - (per_row.cumsum() - per_row)[row]
    summary = _empty_bins((len(per_row),), int(per_row.max()))
    summary[row, 2 * column], summary[row, 2 * column + 1] = occupied, counts
    return summary


def _count_rows(bins: Floats) -> tuple[Ints, Floats, Ints]:
    """The row, number and count of every occupied bin, in order."""
    n = bins.shape[1]
    low = bins.min(axis=1, keepdims=True)
    span = float((bins.max(axis=1, keepdims=True) - low).max()) + 1
    if span <= 4 * n:
        cells = (bins - low).astype(np.intp) + int(span) * np.arange(len(bins))[:, None]
        counts = np.bincount(cells.ravel())
        occupied = np.flatnonzero(counts)
        row, offset = np.divmod(occupied, int(span))
        return row, low[row, 0] + offset, counts[occupied]
    # With far more bins than samples, sorting is faster, because it spends no time on empty bins.
    bins.sort(axis=1)
    opens = np.ones(bins.shape, dtype=bool)
    opens[:, 1:] = bins[:, 1:] != bins[:, :-1]
    starts = np.flatnonzero(opens)
    return starts // n, bins.ravel()[starts], np.diff(starts, append=bins.size)


def _mass_above(a: Floats, b: Floats) -> Floats:
    """For each row, Σₖ (mass of A in bin k) · (mass of B below bin k)."""
    _, order = merge_order(a[:, ::2], b[:, ::2])
    masses = np.take_along_axis(np.concatenate([a[:, 1::2], b[:, 1::2]], axis=-1), order, axis=-1)
    of_a = masses * (order < a.shape[-1] // 2)
    return np.asarray(np.einsum("ij,ij->i", of_a, (masses - of_a).cumsum(axis=-1)))
