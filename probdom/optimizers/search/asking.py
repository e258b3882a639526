"""`Search`: for evaluations that happen elsewhere."""

import time
from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from probdom.arrays import Floats
from probdom.checks import as_array, as_seed
from probdom.errors import InputError
from probdom.optimizers.record import Generation, Run
from probdom.optimizers.search.engine import Engine
from probdom.problems.problem import RELIABILITY, Problem
from probdom.text import counted


class Search:
    """`search`, with the evaluations left to you: `ask` for designs and `tell` their values until `done`.

    The keywords are those of `Problem` and `search`. A call that is refused changes nothing.

    >>> searcher, rng = Search([0], [1], 300, seed=1), np.random.default_rng(1)
    >>> while not searcher.done:
    ...     x = searcher.ask()
    ...     searcher.tell(np.hstack([x, 1 - x]) + rng.normal(0, 0.01, (len(x), 2)))
    >>> searcher.result().evaluations <= 300
    True
    """

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        budget: int,
        *,
        maximize: bool | Sequence[bool] = False,
        size: int = 25,
        seed: int | None = None,
        constraints: int | Sequence[str] = 0,
        reliability: float | Sequence[float] = RELIABILITY,
        start: ArrayLike | None = None,
    ) -> None:
        problem = Problem(
            _elsewhere,
            lower,
            upper,
            maximize=maximize,
            name="problem",
            constraints=constraints,
            reliability=reliability,
        )
        self._engine = Engine(problem, budget, size, as_seed(seed), problem.as_start(start))
        self._history: list[Generation] = []
        self._waiting, self._began = False, time.time()

    @property
    def done(self) -> bool:
        """Whether the `result` is there."""
        return self._engine.done

    def ask(self) -> Floats:
        """The designs to evaluate, ``[k, variable]``, each row once; the same until told of."""
        if self.done:
            raise InputError("the search is done, so there is nothing to ask for; call result()")
        self._waiting = True
        return self._engine.ask()

    def tell(self, values: ArrayLike) -> None:
        """One row for each design that was asked for: its objectives, and then its constraints."""
        if not self._waiting:
            advice = "the search is done; call result()" if self.done else "call ask() first"
            raise InputError(f"no designs are waiting for their values: {advice}")
        self._engine.tell(self._checked(values))
        self._waiting = False
        if self._engine.has_news:
            self._history.append(self._engine.front(len(self._history), time.time() - self._began))

    def result(self) -> Run:
        """The run. Before it is `done` this is an error, whose ``run`` holds the designs so far."""
        engine = self._engine
        if self.done:
            return engine.run(self._history).warn()
        error = InputError(
            f"the search is not done: {engine.spent:,} of {engine.budget:,} evaluations are told. "
            "Go on with ask() and tell(); this error's .run has the designs so far"
        )
        vars(error)["run"] = engine.run(self._history).unchecked() if self._history else None
        raise error

    def _checked(self, values: Any) -> Floats:
        engine = self._engine
        try:
            rows = as_array(values, "values", ("design",))[:, None]
        except InputError:
            rows = as_array(values, "values", ("design", "objective"))
        if len(rows) != (asked := len(engine.ask())):
            raise InputError(
                f"values has {counted(len(rows), 'row')}, but ask() gave {counted(asked, 'design')}"
            )
        n_constraints = len(engine.problem.constraint_names)
        if (n_obj := rows.shape[1] - n_constraints) < 1 or engine.n_obj not in (None, n_obj):
            wanted = counted(engine.n_obj, "objective") if engine.n_obj else "at least one objective"
            rest = f" and then {counted(n_constraints, 'constraint')}" if n_constraints else ""
            raise InputError(f"values has {counted(rows.shape[1], 'column')}, but needs {wanted}{rest}")
        return rows


def _elsewhere(x: Floats, rng: np.random.Generator) -> NoReturn:
    raise InputError("its evaluations were told to a Search, so it has no function")
