"""The one way to call a user's function: in this process or in workers, with every result checked."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from probdom.arrays import Floats
from probdom.checks import as_floats
from probdom.errors import InputError
from probdom.workers import K, LocalWorkers

NAN = "returned NaN"


class EvaluationError(InputError):
    """A problem's function raised, crashed its worker, or returned NaN, ``None`` or the wrong shape.

    It is a ``ValueError``. If the function raised, that exception is its ``__cause__``.

    Parameters
    ----------
    message : str
        The problem, the design and the cause.
    x : ndarray, optional
        The design at which the function failed.

    Attributes
    ----------
    x : ndarray or None
        The design, in the form of a row of ``Run.x``.
    run : Run or None
        If an optimizer was running, its work up to its last front; ``None`` before the first front.

    Examples
    --------
    >>> from probdom import Problem, search
    >>> try:
    ...     search(Problem(lambda x, rng: 1 / 0, [0], [1]), 100, start=[0.5])
    ... except EvaluationError as error:
    ...     print(error.x, error.run)
    [0.5] None
    """

    def __init__(self, message: str, x: Floats | None = None) -> None:
        super().__init__(message)
        self.x = x
        self.run: Any = None


class Evaluable(Protocol):
    """The part of a `Problem` that calling its function needs."""

    function: Callable[..., Any]
    vectorized: bool

    def arguments(self, x: Floats) -> list[Any]:
        """The first argument of each call that evaluates these designs."""

    def failure(self, x: Floats, cause: str) -> EvaluationError:
        """The error for an evaluation that went wrong."""


class Result(NamedTuple):
    """The values of one call, ``[row, value]``. A row with NaN has failed, and ``cause`` says why."""

    values: Floats
    cause: str
    seconds: float = 0.0


def evaluate(
    problem: Evaluable, calls: Mapping[K, tuple[Floats, int]], n_jobs: int, skip: bool = False
) -> Iterator[tuple[K, Result]]:
    """Yield each call's result as it arrives. A call is rows of x, and a seed for their noise.

    A failed evaluation raises, unless ``skip`` is set. A result of the wrong shape or type always raises.
    """
    arguments = {key: (problem, *call, skip) for key, call in calls.items()}
    for key, result in LocalWorkers(n_jobs).map_unordered(_call, arguments):
        yield (
            key,
            _failed(problem, calls[key][0], f"failed: {result}", skip) if isinstance(result, str) else result,
        )


def _call(problem: Evaluable, x: Floats, seed: int, skip: bool) -> Result:
    rng, started = np.random.default_rng(seed), time.perf_counter()
    results = []
    for given in problem.arguments(x):
        try:
            result = problem.function(given, rng)
        except (Exception, SystemExit) as error:
            return _failed(problem, x, f"raised {type(error).__name__}: {error}", skip)
        if result is None:
            return _failed(
                problem, x, "returned None; does every path of the function end in a return?", skip
            )
        try:
            # This copies, because the function may return one buffer again and again.
            results.append(np.array(result))
        except Exception as error:
            raise problem.failure(
                x[0], f"returned a shape that is not one flat row of numbers: {error}"
            ) from None
    values = _as_rows(problem, x, results)
    if not skip and (missing := np.isnan(values).any(axis=1)).any():
        raise problem.failure(x[missing.argmax()], f"{NAN}: {values[missing.argmax()].tolist()}")
    return Result(values, NAN, time.perf_counter() - started)


def _as_rows(problem: Evaluable, x: Floats, results: list[Floats]) -> Floats:
    if len(shapes := {result.shape for result in results}) > 1:
        raise problem.failure(x[0], f"changed its shape: {' and '.join(map(str, sorted(shapes)))}")
    values = results[0] if problem.vectorized else np.array(results)
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or len(values) != len(x) or not values.size:
        wanted = f"[{len(x)}, objectives]" if problem.vectorized else "[objectives]"
        raise problem.failure(x[0], f"returned shape {results[0].shape}, not {wanted}")
    try:
        return as_floats(values, "its result")
    except InputError as error:
        raise problem.failure(x[0], f"failed: {error}") from None


def _failed(problem: Evaluable, x: Floats, cause: str, skip: bool) -> Result:
    if skip:
        return Result(np.full((len(x), 1), np.nan), cause)
    others = "" if (x == x[0]).all() else f"or at one of {len(x) - 1} other rows of the same call "
    raise problem.failure(x[0], others + cause) from sys.exception()
