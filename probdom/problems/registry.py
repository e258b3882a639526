"""The built-in problems by name. Each appears on every page, in every command and in the tests."""

from __future__ import annotations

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
    """Get a built-in problem, whose noise-free values and Pareto front are known.

    Parameters
    ----------
    name : str
        In any letter case: "UZDT1" to "UZDT6" and "UDTLZ1" to "UDTLZ6" of the paper [1]_; "HeavyTails", with
        Cauchy noise; or "YounChoi" and "Deb2009", with chance constraints.
    n_var : int, optional
        The number of variables, for the problems in which it can vary.
    n_obj : int, optional
        The number of objectives, for the UDTLZ problems and HeavyTails.
    noise : float, default 1
        From 0 to 100. It multiplies every deviation from the noise-free form.
    reliability : float or sequence of float, optional
        For a problem with constraints, it replaces the published reliability.

    Returns
    -------
    Problem
        A problem with `Problem.nominal` and `Problem.pareto_front`.

    Raises
    ------
    ValueError
        If the name is unknown, or the problem does not allow a setting.

    References
    ----------
    .. [1] F. Khosravi, A. Raß and J. Teich, "Efficient Computation of Probabilistic Dominance in Robust
       Multi-Objective Optimization", arXiv:1910.08413.

    Examples
    --------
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
