"""The picture that suits a problem: its objectives, or its variables where it has a single objective."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from probdom.arrays import Floats
from probdom.plot.fronts import FrontView
from probdom.plot.margins import limit_traces
from probdom.plot.style import NEUTRAL, SIDE_COLORS, Chart, Trace, dots, line, log_axis
from probdom.problems.chance import ChanceBenchmark
from probdom.problems.problem import Problem
from probdom.problems.variables import Categorical, label
from probdom.text import chart_label

#: The view of two variables shows this share of their ranges on each side of the exact answer.
_AROUND_THE_ANSWER = 0.18


class _OneObjective(FrontView):
    """The objective against the first variable, with a line at the best value.

    Categories are evenly spaced, and a log-scaled variable is placed by its logarithm.
    """

    shows_objectives = False

    def __init__(self, problem: Problem, best: Floats, reference_name: str) -> None:
        self._space = problem.space
        across = np.linspace(self._space.lower[0], self._space.upper[0], 100)
        names = [problem.variable_names[0], *problem.names(1)]
        level = np.column_stack([across, best[:1, 0].repeat(len(across))])
        super().__init__(level, reference_name, names, problem.directions(1).repeat(2))
        self.titles[0] = self.names[0]
        self._ticks = self._first_variable_ticks()

    def place(self, x: Floats, values: Floats) -> Floats:
        return np.column_stack([self._space.encode(x)[:, 0], values])

    def value_labels(self, x: Floats) -> list[str] | None:
        if not self._ticks:
            return None
        values = next(iter(self._space.arrays(x).values())).tolist()
        return [chart_label(f"{value:.4g}" if isinstance(value, float) else label(value)) for value in values]

    def figure(self, traces: Sequence[Trace], box: Floats, height: int = 400) -> Chart:
        drawn = super().figure(traces, box, height)
        drawn["layout"]["xaxis"] |= self._ticks
        return drawn

    def _first_variable_ticks(self) -> dict[str, Any]:
        """Ticks that show the variable's real values. None are needed on a linear scale."""
        variable = next(iter(self._space.variables.values()))
        if isinstance(variable, Categorical):
            names = [chart_label(label(choice)) for choice in variable.choices]
            return {"tickvals": list(range(len(names))), "ticktext": names}
        if not getattr(variable, "log", False):
            return {}
        scale = log_axis("", *np.exp([self._space.lower[0], self._space.upper[0]]))
        return {"tickvals": np.log(scale["tickvals"]).tolist(), "ticktext": scale["ticktext"]}


class _TwoVariables(FrontView):
    """The plane of the two variables, with the constraints and the exact answer."""

    shows_objectives = shows_spread = False

    def __init__(self, problem: ChanceBenchmark) -> None:
        self._problem, window = problem, np.array([problem.lower, problem.upper])
        if problem.knows_front:
            reach = _AROUND_THE_ANSWER * (problem.upper - problem.lower)
            window = (problem.best_designs() + np.array([-reach, reach])).clip(*window)
        super().__init__(window, "Exact answer", problem.variable_names, np.zeros(2, bool))
        self.titles = self.names

    def place(self, x: Floats, values: Floats) -> Floats:
        return x

    def backdrop(self) -> list[Trace]:
        best = self._problem.best_designs() if self._problem.knows_front else np.empty((0, 2))
        star = dots(best[:, 0], best[:, 1], self.reference_name, SIDE_COLORS[0], "star", 13, hoverinfo="skip")
        return [*limit_traces(self._problem), star]


class _ChanceFront(FrontView):
    """A front under chance constraints, beside the front that ignores the noise."""

    def __init__(self, problem: ChanceBenchmark, reference: Floats, reference_name: str) -> None:
        super().__init__(reference, reference_name, problem.names(2), problem.directions(2))
        self._unsafe = type(problem)(noise=0).pareto_front()

    def backdrop(self) -> list[Trace]:
        unsafe = line(None, None, "With no safety margin", NEUTRAL, "dot", 1.2, hoverinfo="skip")
        return [unsafe | self.coordinates(self._unsafe), *super().backdrop()]


def view_of(problem: Problem, reference: Floats, reference_name: str) -> FrontView:
    """The view for a problem, given the front to draw its solutions against."""
    n_obj = reference.shape[1]
    if isinstance(problem, ChanceBenchmark):
        return _TwoVariables(problem) if n_obj == 1 else _ChanceFront(problem, reference, reference_name)
    if n_obj == 1:
        return _OneObjective(problem, reference, reference_name)
    return FrontView(reference, reference_name, problem.names(n_obj), problem.directions(n_obj))
