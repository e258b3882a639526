"""One operator's error over two parameters of a pair."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.accuracy.errors import ANY_THRESHOLD, claim_of, judge
from probdom.arrays import Floats, quantile_index
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.families import FAMILIES, Member, Parameter
from probdom.distributions.outline import window
from probdom.errors import InputError
from probdom.operators.base import Operator, verdict_of

# This many quantiles stand for unlimited samples. Their error is too small to show in the map's colors.
_LIMIT_QUANTILES = 1000
# A size or a shape runs from its value divided by this factor to its value times this factor.
_REACH = 10
_VERDICTS = np.array([-1, 0, 1])

Members = tuple[Member, Member]


class Axis(NamedTuple):
    """A parameter of A (side 0) or B (side 1), and the range that the map covers."""

    side: int
    place: int
    parameter: Parameter
    low: float
    high: float

    @property
    def key(self) -> str:
        """Its name in an address."""
        return f"{'ab'[self.side]}.{self.parameter.key}"

    @property
    def title(self) -> str:
        """Its name for people."""
        return f"{self.parameter.label} of {'AB'[self.side]}"

    @property
    def logarithmic(self) -> bool:
        """Sizes and shapes grow by equal factors. Positions and shares grow by equal steps."""
        return self.parameter.low > 0 and self.parameter.high > 1

    def values(self, count: int) -> list[float]:
        """Up to ``count`` round values. For counts of 2ᵏ + 1, each grid holds all coarser grids."""
        points = (np.geomspace if self.logarithmic else np.linspace)(self.low, self.high, count)
        if isinstance(self.parameter.default, int):
            return list(dict.fromkeys(round(point) for point in points))
        units = points * min(np.log(self.high / self.low), 1) if self.logarithmic else self.high - self.low
        digits = np.broadcast_to(2 - np.floor(np.log10(units)).astype(int), count)
        rounded = (round(point, n) for point, n in zip(points.tolist(), digits.tolist(), strict=True))
        return list(dict.fromkeys(min(max(v, self.parameter.low), self.parameter.high) for v in rounded))

    def value_in(self, pair: Members) -> float:
        """Where a pair lies on this axis."""
        return pair[self.side].values[self.place]

    def moved(self, pair: Members, value: float) -> Members:
        """The pair with this parameter at another value."""
        values = list(pair[self.side].values)
        values[self.place] = type(self.parameter.low)(value)
        changed = Member(pair[self.side].family, tuple(values))
        return (pair[0], changed) if self.side else (changed, pair[1])


def axes_of(pair: Members) -> list[Axis]:
    """An axis for each parameter of the pair, with a range around its present value."""
    start, stop, _ = window(pair[0].distribution, pair[1].distribution)
    reach = float(f"{(stop - start) / 2:.1g}")
    axes = []
    for side, member in enumerate(pair):
        for place, (parameter, value) in enumerate(
            zip(FAMILIES[member.family].parameters, member.values, strict=True)
        ):
            axis = Axis(side, place, parameter, parameter.low, parameter.high)
            if parameter.high > 1:
                ends = (
                    (value / _REACH, value * _REACH) if axis.logarithmic else (value - reach, value + reach)
                )
                low, high = (type(parameter.low)(float(f"{end:.12g}")) for end in ends)
                axis = axis._replace(low=max(low, parameter.low), high=min(high, parameter.high))
            axes.append(axis)
    return axes


class Cell(NamedTuple):
    """What an operator makes of one pair. If it makes nothing of it, ``note`` says why."""

    exact: float
    #: The estimate of each trial, or its verdict if the operator gives no estimates.
    outcomes: Floats
    note: str = ""


class MapExperiment(NamedTuple):
    """What is done with each pair: ``trials`` comparisons of ``n`` samples, or one of unlimited samples."""

    operator: Operator
    n: int | None
    trials: int
    quantile: float
    maximize: bool
    seed: int

    def cell(self, pair: Members) -> Cell:
        """Run the trials for one pair."""
        missing = np.full(self.trials, np.nan)
        try:
            exact = exact_prob_greater(pair[0].distribution, pair[1].distribution)
        except InputError as error:
            return Cell(np.nan, missing, f"No such pair: {error}")
        if self.n is None and self.operator.converges:
            return Cell(exact, np.full(self.trials, exact))
        summaries = []
        for side, member in enumerate(pair):
            try:
                summaries.append(_summary(self, side, member))
            except InputError as error:
                return Cell(exact, missing, f"Not defined for {'AB'[side]}: {error}")
        estimates, verdicts = judge(self.operator, summaries[0], summaries[1], ANY_THRESHOLD, self.maximize)
        return Cell(exact, estimates if self.operator.gives_probability else verdicts.astype(float))


class ErrorMap:
    """The cells at every ``x`` and ``y``, row by row. They can be judged at any threshold without new trials.

    Each array has one entry for each cell, which is NaN if the cell has no value.
    """

    def __init__(self, experiment: MapExperiment, x: list[float], y: list[float], cells: list[Cell]) -> None:
        self.experiment, self.x, self.y = experiment, np.array(x), np.array(y)
        self.exact, self.notes = np.array([cell.exact for cell in cells]), [cell.note for cell in cells]
        self._defined = np.array([not note for note in self.notes])
        outcomes = np.array([cell.outcomes for cell in cells], dtype=float)
        self._rank = quantile_index(experiment.quantile, experiment.trials)
        #: The median estimate.
        self.estimate = np.full(len(cells), np.nan)
        if experiment.operator.gives_probability:
            self._estimates, self.estimate = outcomes, np.median(outcomes, axis=1)
            self._errors = np.sort(np.abs(outcomes - self.exact[:, None]))[:, self._rank]
        else:
            self._counts = np.count_nonzero(outcomes[:, :, None] == _VERDICTS, axis=1)

    def place(self, index: int) -> tuple[float, float]:
        """The ``x`` and the ``y`` of a cell."""
        row, column = divmod(index, len(self.x))
        return self.x[column].item(), self.y[row].item()

    def error(self, threshold: float) -> Floats:
        """The quantile of the error over each cell's trials.

        The error of a bare verdict is the distance from the exact value to the nearest with that verdict.
        """
        if self.experiment.operator.gives_probability:
            errors = self._errors
        else:
            exact = self.exact[:, None]
            distances = np.abs(
                np.clip(exact, *claim_of(_VERDICTS, threshold, self.experiment.maximize)) - exact
            )
            # The quantile is the least of the three distances that enough trials stay within.
            within = ((distances[:, None, :] <= distances[:, :, None]) * self._counts[:, None, :]).sum(axis=2)
            errors = np.where(within > self._rank, distances, np.inf).min(axis=1)
        return np.where(self._defined, errors.round(8), np.nan)

    @cached_property
    def largest_error(self) -> float:
        """The largest error in any cell at any threshold. It lies at the lowest or at the highest."""
        return float(np.nanmax([0, *self.error(0.5), *self.error(0.99)]))

    def wrong_verdicts(self, threshold: float) -> Floats:
        """The share of each cell's trials whose verdict differs from the exact verdict."""
        rule = threshold, self.experiment.maximize
        exact = verdict_of(self.exact, *rule)[:, None]
        if self.experiment.operator.gives_probability:
            wrong = np.mean(verdict_of(self._estimates, *rule) != exact, axis=1)
        else:
            wrong = np.sum(self._counts * (exact != _VERDICTS), axis=1) / self.experiment.trials
        return np.where(self._defined, wrong, np.nan)

    def table(self, threshold: float) -> pd.DataFrame:
        """One row for each cell. A cell is ``wrong`` if most of its verdicts are."""
        x, y = np.meshgrid(self.x, self.y)
        shares = self.wrong_verdicts(threshold)
        places = {"x": x.ravel(), "y": y.ravel(), "exact": self.exact, "estimate": self.estimate}
        judged = {"error": self.error(threshold), "wrong_verdicts": shares}
        return pd.DataFrame(places | judged | {"note": self.notes, "wrong": shares > 0.5})


def sharpening_maps(
    experiment: MapExperiment, pair: Members, x: Axis, y: Axis, finest: int
) -> Iterator[list[ErrorMap]]:
    """Yield an empty list after each cell, and a map for each finished grid: 3 × 3, 5 × 5, 9 × 9, ..."""
    cells: dict[tuple[float, float], Cell] = {}
    count = 3
    while count <= finest:
        columns, rows = x.values(count), y.values(count)
        places = [(across, up) for up in rows for across in columns]
        for across, up in places:
            if (across, up) not in cells:
                cells[across, up] = experiment.cell(y.moved(x.moved(pair, across), up))
                yield []
        yield [ErrorMap(experiment, columns, rows, [cells[place] for place in places])]
        count = 2 * count - 1


@lru_cache(maxsize=4)
def _summary(experiment: MapExperiment, side: int, member: Member) -> Floats:
    """``[trial, entry]``. All cells share their random numbers, so neighbors differ by the pair alone."""
    operator = experiment.operator
    if experiment.n is not None:
        rng = np.random.default_rng([experiment.seed, side])
        samples = member.distribution.sample((experiment.trials, experiment.n), rng)
        return operator.summarize(samples, "the draw")
    return operator.from_distribution(member.distribution, _LIMIT_QUANTILES)[None]
