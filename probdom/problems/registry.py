"""The built-in problems by name. One listed here appears on every page, in every command and in the tests."""

from collections.abc import Sequence
from typing import Any

from probdom.checks import as_choice
from probdom.errors import InputError
from probdom.problems import chance, dtlz, heavy, zdt
from probdom.problems.benchmark import Benchmark
from probdom.problems.problem import Problem

_PAPERS: tuple[type[Benchmark], ...] = (
    *(zdt.UZDT1, zdt.UZDT2, zdt.UZDT3, zdt.UZDT4, zdt.UZDT5, zdt.UZDT6),
    *(dtlz.UDTLZ1, dtlz.UDTLZ2, dtlz.UDTLZ3, dtlz.UDTLZ4, dtlz.UDTLZ5, dtlz.UDTLZ6),
)
_OTHERS: tuple[type[Benchmark], ...] = (heavy.HeavyTails, chance.YounChoi, chance.Deb2009)
PROBLEMS = {kind.__name__: kind for kind in _PAPERS + _OTHERS}
#: The twelve of the paper's study.
PAPER_PROBLEMS = tuple(kind.__name__ for kind in _PAPERS)


def get_problem(
    name: str,
    *,
    n_var: int | None = None,
    n_obj: int | None = None,
    noise: float = 1.0,
    reliability: float | Sequence[float] | None = None,
) -> Problem:
    """One of UZDT1–6, UDTLZ1–6, HeavyTails, YounChoi and Deb2009.

    ``noise``, from 0 to 100, multiplies every deviation. The last two have chance constraints, and
    ``reliability`` replaces the published one.

    >>> get_problem("udtlz2", n_obj=4).pareto_front().shape[1]
    4
    """
    return PROBLEMS[as_choice(name, "problem name", PROBLEMS)](n_var, n_obj, noise, reliability)


def as_problem(problem: Any) -> Problem:
    """A problem from an instance or a built-in name."""
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str):
        return get_problem(problem)
    raise InputError(f"problem must be a Problem or the name of a built-in one, not {problem!r}")
