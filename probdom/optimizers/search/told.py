"""Checking the results that a user tells a `Search`."""

from collections import Counter
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from probdom.arrays import Floats
from probdom.checks import as_array, as_floats
from probdom.errors import InputError
from probdom.problems.problem import Problem
from probdom.text import counted, listing

#: The name of the index of `Search.ask_frame`.
NUMBER = "evaluation"


def read_rows(values: Any, count: int, problem: Problem, n_obj: int | None) -> Floats:
    """``[design, objective and then constraint]`` from the argument of `Search.tell`."""
    try:
        rows = as_array(values, "values", ("design",))[:, None]
    except InputError:
        rows = as_array(values, "values", ("design", "objective"))
    if len(rows) != count:
        raise InputError(f"values has {counted(len(rows), 'row')}, but ask() gave {counted(count, 'design')}")
    _check_width(rows.shape[1], "values", problem, n_obj)
    return rows.copy()


def looks_reordered(values: Any) -> bool:
    """Whether the values have a pandas index of different whole numbers that do not ascend."""
    if not isinstance(values, pd.DataFrame | pd.Series):
        return False
    index = values.index
    return bool(
        pd.api.types.is_integer_dtype(index) and index.is_unique and not index.is_monotonic_increasing
    )


def read_frame(results: Any, problem: Problem, n_obj: int | None) -> tuple[list[int], Floats]:
    """The evaluation numbers, and their rows of values, from the argument of `Search.tell_frame`."""
    if isinstance(results, pd.Series):
        results = _as_table(results)
    if not isinstance(results, pd.DataFrame):
        raise InputError(
            f"results must be a DataFrame with the index that ask_frame gave, not a {type(results).__name__}"
        )
    if not len(results):
        return [], np.empty((0, 0))
    if not results.columns.is_unique:
        raise InputError(f"results has two columns named {results.columns[results.columns.duplicated()][0]}")
    names = (*problem.variable_names, *(problem.objective_names or ()), *problem.constraint_names)
    if NUMBER in results and NUMBER not in names:
        results = results.set_index(NUMBER)
    numbers = _as_numbers(results.index)
    told = results.drop(columns=list(problem.variable_names), errors="ignore")
    if told.size and told.isna().all(axis=None):
        # Nothing but failures, whose rows need not have the full width.
        return numbers, np.full((len(numbers), 1), np.nan)
    columns = _value_columns(list(results.columns), problem)
    _check_width(len(columns), "results", problem, n_obj)
    return numbers, np.column_stack([_as_column(results[name]) for name in columns])


def _as_table(results: pd.Series) -> pd.DataFrame:
    """A Series is one row that is named by its number, or else a value, list or dict for each number."""
    if isinstance(results.name, Real) and not pd.api.types.is_numeric_dtype(results.index):
        return results.to_frame().T
    rows = [cell if pd.api.types.is_list_like(cell) else [cell] for cell in results]
    return pd.DataFrame(
        [row if isinstance(row, dict) else dict(enumerate(row)) for row in rows], results.index
    )


def _as_numbers(index: pd.Index) -> list[int]:
    for label in index:
        if isinstance(label, bool) or not isinstance(label, Real) or float(label) % 1 != 0:
            raise InputError(f"the index of results must hold the numbers that ask_frame gave, not {label!r}")
    numbers = [int(label) for label in index]
    if repeated := [number for number, count in Counter(numbers).items() if count > 1]:
        raise InputError(f"results holds evaluation {repeated[0]} more than once")
    return numbers


def _value_columns(columns: list[Any], problem: Problem) -> list[Any]:
    """The columns of the objectives and then of the constraints: by name if possible, or else in order."""
    objectives, constraints = list(problem.objective_names or ()), list(problem.constraint_names)
    others = [column for column in columns if column not in problem.variable_names]
    if objectives and not (others and all(isinstance(column, int) for column in others)):
        if missing := [name for name in objectives + constraints if name not in columns]:
            raise InputError(f"results has no column named {listing(missing)}")
        return objectives + constraints
    named = [name for name in constraints if name in others]
    if named and named != constraints:
        raise InputError(f"results has no column named {listing([n for n in constraints if n not in named])}")
    unnamed = [column for column in others if column not in named]
    default_names = list(problem.names(len(unnamed)))
    return (default_names if set(unnamed) == set(default_names) else unnamed) + named


def _as_column(column: pd.Series) -> Floats:
    cells = column.astype(object).where(column.notna(), np.nan)
    return as_floats(cells.tolist(), f"column {column.name} of results")


def _check_width(width: int, name: str, problem: Problem, n_obj: int | None) -> None:
    n_constraints = len(problem.constraint_names)
    if width <= n_constraints or n_obj not in (None, width - n_constraints):
        wanted = counted(n_obj, "objective") if n_obj else "at least one objective"
        rest = f" and then {counted(n_constraints, 'constraint')}" if n_constraints else ""
        raise InputError(f"{name} has {counted(width, 'column')}, but needs {wanted}{rest}")
