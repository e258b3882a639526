"""The picture that suits a problem: its objectives, or its variables where it has a single objective."""

import numpy as np

from probdom.arrays import Floats
from probdom.plot.fronts import FrontView
from probdom.plot.margins import limit_traces
from probdom.plot.style import NEUTRAL, SIDE_COLORS, Trace, dots, line
from probdom.problems.chance import ChanceBenchmark
from probdom.problems.problem import Problem


class _OneObjective(FrontView):
    """The objective against the first variable, with a line at the best value."""

    shows_objectives = False

    def __init__(self, problem: Problem, best: Floats, reference_name: str) -> None:
        across = np.linspace(problem.lower[0], problem.upper[0], 100)
        names = [problem.variable_names[0], *problem.names(1)]
        level = np.column_stack([across, best[:1, 0].repeat(len(across))])
        super().__init__(level, reference_name, names, problem.directions(1).repeat(2))
        self.titles[0] = self.names[0]

    def place(self, x: Floats, values: Floats) -> Floats:
        return np.column_stack([x[:, 0], values])


class _Designs(FrontView):
    """The plane of the two variables, with the constraints and the exact answer."""

    shows_objectives = False

    def __init__(self, problem: ChanceBenchmark) -> None:
        self._problem, window = problem, np.array([problem.lower, problem.upper])
        if problem.knows_front:
            around = problem.best_designs() + np.array([[-0.18], [0.18]]) * (problem.upper - problem.lower)
            window = around.clip(*window)
        super().__init__(window, "Exact answer", problem.variable_names, np.zeros(2, bool))
        self.titles = self.names

    def place(self, x: Floats, values: Floats) -> Floats:
        return x

    def backdrop(self) -> list[Trace]:
        best = self._problem.best_designs() if self._problem.knows_front else np.empty((0, 2))
        star = dots(best[:, 0], best[:, 1], self.reference_name, SIDE_COLORS[0], "star", 13, hoverinfo="skip")
        return [*limit_traces(self._problem), star]


class _WithoutMargin(FrontView):
    """A front under chance constraints, beside the one that ignores the scatter."""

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
        return _Designs(problem) if n_obj == 1 else _WithoutMargin(problem, reference, reference_name)
    if n_obj == 1:
        return _OneObjective(problem, reference, reference_name)
    return FrontView(reference, reference_name, problem.names(n_obj), problem.directions(n_obj))
