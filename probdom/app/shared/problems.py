"""The problems that the pages offer: the built-in ones, and those of the files given at the start."""

import os
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from probdom.problems.files import FILES_VARIABLE, load_problems
from probdom.problems.problem import Problem
from probdom.problems.registry import PROBLEMS, get_problem


class ProblemChoice(NamedTuple):
    """A problem as plain values, to serve as the key of a cache."""

    name: str
    n_var: int | None = None
    n_obj: int | None = None
    noise: float = 1.0
    reliability: float | None = None

    def build(self) -> Problem:
        """The problem itself."""
        if self.name in PROBLEMS:
            return get_problem(
                self.name, n_var=self.n_var, n_obj=self.n_obj, noise=self.noise, reliability=self.reliability
            )
        return own_problems()[self.name]


def problem_names() -> list[str]:
    """The names of all problems, with the user's own first."""
    return [*own_problems(), *PROBLEMS]


def own_problems() -> dict[str, Problem]:
    """The problems of ``probdom --problem FILE.py``. A visitor cannot add to them."""
    return _load(os.environ.get(FILES_VARIABLE, ""))


@st.cache_resource(max_entries=1, show_spinner=False)
def _load(paths: str) -> dict[str, Problem]:
    return load_problems(Path(path) for path in paths.split(os.pathsep) if path)
