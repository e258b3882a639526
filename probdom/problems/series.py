"""Sines and cosines as Maclaurin series of uncertain length."""

import numpy as np

from probdom.arrays import Floats


def series_sin_cos(angles: Floats, lengths: range, noise: float) -> tuple[Floats, Floats]:
    """Sine and cosine ``[length, ...]``, summed for j = 0 … u, for each u in ``lengths``.

    ``noise`` multiplies their departure from the true functions.
    """
    reduced = angles - 2 * np.pi * np.rint(angles / (2 * np.pi))
    powers = np.arange(2 * lengths.stop).reshape(-1, *[1] * angles.ndim)
    # Each term ±xᵖ/p! is the one before times x/p, and every second one changes the sign.
    factors = reduced * (np.where(powers % 2, 1, -1) / np.maximum(powers, 1))
    factors[0] = 1
    terms = factors.cumprod(axis=0)
    sin, cos = np.sin(angles), np.cos(angles)
    return (
        sin + noise * (terms[1::2].cumsum(axis=0)[lengths.start :] - sin),
        cos + noise * (terms[::2].cumsum(axis=0)[lengths.start :] - cos),
    )


def pick_lengths(by_length: Floats, n_samples: int, rng: np.random.Generator) -> Floats:
    """From ``[length, solution, objective]``, draw one length for each evaluation.

    There are few lengths, so computing each once is far cheaper than a series for every sample.
    """
    n_lengths, n_solutions, n_obj = by_length.shape
    picked = rng.integers(n_lengths, size=(n_solutions, 1, n_samples))
    cell = np.arange(n_solutions * n_obj).reshape(n_solutions, n_obj, 1)
    return by_length.ravel().take(picked * (n_solutions * n_obj) + cell)
