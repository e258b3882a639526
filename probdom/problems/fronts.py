"""Spreading points evenly over a Pareto front."""

from collections.abc import Callable

import numpy as np
from scipy.stats import qmc

from probdom.arrays import Floats

#: The points of a front that is a curve, and of one that is a surface.
CURVE_POINTS = 500
SURFACE_POINTS = 800
#: The denser sets from which those points are picked.
_DENSE_CURVE = 2**17
_CANDIDATES = 2**13


def along_curve(curve: Callable[[Floats], Floats], pieces: list[tuple[float, float]]) -> Floats:
    """Points at equal steps of arc length on ``curve(t)``, for t in each piece, with the pieces' ends."""
    grids = [np.linspace(start, stop, _DENSE_CURVE // len(pieces)) for start, stop in pieces]
    lengths = [np.append(0, np.linalg.norm(np.diff(curve(t), axis=0), axis=1).cumsum()) for t in grids]
    total = sum(length[-1] for length in lengths)
    chosen = [
        np.interp(np.linspace(0, length[-1], round(CURVE_POINTS * length[-1] / total)), length, t)
        for t, length in zip(grids, lengths, strict=True)
    ]
    return curve(np.concatenate(chosen))


def record_pieces(function: Callable[[Floats], Floats]) -> list[tuple[float, float]]:
    """The stretches of [0, 1] on which ``function`` is lower than anywhere before."""
    t = np.linspace(0, 1, 2 * _DENSE_CURVE + 1)
    values = function(t)
    record = np.append(True, values[1:] < np.minimum.accumulate(values)[:-1])
    changes = np.flatnonzero(np.diff(record, prepend=False, append=False))
    return list(zip(t[changes[::2]].tolist(), t[changes[1::2] - 1].tolist(), strict=True))


def cube_points(dimensions: int) -> Floats:
    """A fixed, dense set in the unit cube; some of it on the faces, where a front has its edges."""
    inside = qmc.Halton(dimensions, rng=0).random(_CANDIDATES)
    margin = 0.15 / dimensions
    return np.asarray(np.clip(inside * (1 + 2 * margin) - margin, 0, 1))


def simplex_points(n_obj: int) -> Floats:
    """A dense set of points that sum to 1, with the corners first."""
    cuts = np.sort(cube_points(n_obj)[:, 1:], axis=1)
    inside = np.diff(cuts, axis=1, prepend=0.0, append=1.0)
    inside[inside < 0.02 / n_obj] = 0
    return np.concatenate([np.eye(n_obj), inside / inside.sum(axis=1, keepdims=True)])


def thin_evenly(candidates: Floats, keep_first: int) -> Floats:
    """Keep the first few candidates, and then repeatedly the candidate farthest from all those kept."""
    columns = np.ascontiguousarray(candidates.T)
    nearest = np.full(len(candidates), np.inf)
    chosen = []
    for step in range(max(SURFACE_POINTS, keep_first)):
        index = step if step < keep_first else int(nearest.argmax())
        chosen.append(index)
        offsets = columns - columns[:, index, None]
        np.minimum(nearest, np.einsum("ij,ij->j", offsets, offsets), out=nearest)
    return candidates[chosen]
