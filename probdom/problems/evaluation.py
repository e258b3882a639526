"""The one way to call a user's function: at home or in workers, with every result checked."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from probdom.arrays import Floats
from probdom.checks import as_array
from probdom.errors import InputError
from probdom.workers import Cores, K

if TYPE_CHECKING:
    from probdom.problems.problem import Problem


class EvaluationError(InputError):
    """A problem's function failed at ``x``.

    When it comes from `optimize` or `evolve`, ``run`` is the `Run` of the generations that were
    finished, or ``None`` if the first one failed.
    """

    def __init__(self, message: str, x: Floats | None = None) -> None:
        super().__init__(message)
        self.x = x
        self.run: Any = None


def evaluate(
    problem: "Problem", calls: Mapping[K, tuple[Floats, int]], n_jobs: int
) -> Iterator[tuple[K, Floats]]:
    """Yield each call's ``[row, objective]`` as it arrives. A call is rows of x and a seed."""
    for key, values in Cores(n_jobs).spread(_call, {key: (problem, *call) for key, call in calls.items()}):
        if isinstance(values, str):
            raise problem.failure(calls[key][0][0], f"failed: {values}")
        yield key, values


def _call(problem: "Problem", x: Floats, seed: int) -> Floats:
    rng = np.random.default_rng(seed)
    try:
        # Copies both ways: the function may write to x, or return one buffer again and again.
        if problem.vectorized:
            results: Any = np.array(problem.function(x.copy(), rng))
        else:
            results = [np.array(problem.function(row.copy(), rng)) for row in x]
    except (Exception, SystemExit) as error:
        raise problem.failure(x[0], f"raised {type(error).__name__}: {error}") from error
    if any(
        result.dtype == object and result.ndim == 0 and result.item() is None
        for result in ([results] if problem.vectorized else results)
    ):
        raise problem.failure(x[0], "returned None; does every path of the function end in a return?")
    if not problem.vectorized and len(shapes := {result.shape for result in results}) > 1:
        raise problem.failure(x[0], f"changed its shape: {' and '.join(map(str, sorted(shapes)))}")
    values = np.asarray(results)
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or len(values) != len(x):
        wanted = f"[{len(x)}, objectives]" if problem.vectorized else "[objectives]"
        raise problem.failure(x[0], f"returned shape {values.shape[not problem.vectorized :]}, not {wanted}")
    try:
        return as_array(values, "its result", ("sample", "objective"))
    except InputError as error:
        raise problem.failure(x[0], f"failed: {error}") from None
