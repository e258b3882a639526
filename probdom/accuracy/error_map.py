"""One operator's error over two parameters of a pair."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.accuracy.errors import Row, claim_of, judge
from probdom.arrays import Floats, quantile_index
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.families import FAMILIES, Member, Parameter
from probdom.distributions.outline import window
from probdom.errors import InputError
from probdom.operators.base import Operator, verdict_of

MAP_COLUMNS = ["x", "y", "exact", "estimate", "error", "wrong_verdicts", "note"]
_LIMIT_QUANTILES = 1000
_REACH = 10

Members = tuple[Member, Member]


class Axis(NamedTuple):
    """A parameter of A (side 0) or B (side 1), and the range to walk."""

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
        """Sizes and shapes are walked in equal factors; positions and shares in equal steps."""
        return self.parameter.low > 0 and self.parameter.high > 1

    def values(self, count: int) -> list[float]:
        """Up to ``count`` values, rounded as far as keeps them apart. With 2ᵏ + 1, fewer are among more."""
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


class Trial(NamedTuple):
    """What is done with each pair: ``draws`` comparisons of ``n`` samples, or one of unlimited samples."""

    operator: Operator
    n: int | None
    draws: int
    quantile: float
    threshold: float
    maximize: bool
    seed: int

    def cell(self, pair: Members) -> Row:
        """The exact value, the median estimate, the quantile of the error, and the share of wrong verdicts.

        An operator without estimates is as far off as the exact value is from all that its verdict allows.
        """
        try:
            exact = exact_prob_greater(pair[0].distribution, pair[1].distribution)
        except InputError as error:
            return {"note": f"No such pair: {error}"}
        if self.n is None and self.operator.converges:
            return {"exact": exact, "estimate": exact, "error": 0.0, "wrong_verdicts": 0.0, "note": ""}
        summaries = []
        for side, member in enumerate(pair):
            try:
                summaries.append(_summary(self, side, member))
            except InputError as error:
                return {"exact": exact, "note": f"Not defined for {'AB'[side]}: {error}"}
        estimates, verdicts = judge(self.operator, summaries[0], summaries[1], self.threshold, self.maximize)
        claimed = estimates
        if not self.operator.gives_probability:
            claimed = np.clip(exact, *claim_of(verdicts, self.threshold, self.maximize))
        errors = np.sort(np.abs(claimed - exact))
        return {
            "exact": exact,
            "estimate": float(np.median(estimates)),
            "error": round(float(errors[quantile_index(self.quantile, len(errors))]), 8),
            "wrong_verdicts": float(np.mean(verdicts != verdict_of(exact, self.threshold, self.maximize))),
            "note": "",
        }


def sharpening_maps(
    trial: Trial, pair: Members, x: Axis, y: Axis, finest: int
) -> Iterator[list[pd.DataFrame]]:
    """Yield an empty list after each cell, and a table for each finished grid: 3 × 3, 5 × 5, 9 × 9, ...

    Beside ``MAP_COLUMNS`` it says where the verdict is ``wrong`` more often than not.
    """
    cells: dict[tuple[float, float], Row] = {}
    count = 3
    while count <= finest:
        places = [(across, up) for up in y.values(count) for across in x.values(count)]
        for across, up in places:
            if (across, up) not in cells:
                cells[across, up] = {"x": across, "y": up, **trial.cell(y.moved(x.moved(pair, across), up))}
                yield []
        table = pd.DataFrame([cells[place] for place in places], columns=MAP_COLUMNS)
        yield [table.assign(wrong=table.wrong_verdicts > 0.5)]
        count = 2 * count - 1


@lru_cache(maxsize=4)
def _summary(trial: Trial, side: int, member: Member) -> Floats:
    """``[draw, entry]``. All cells share their random numbers, so neighbors differ by the pair alone."""
    operator = trial.operator
    if trial.n is not None:
        rng = np.random.default_rng([trial.seed, side])
        return operator.summarize(member.distribution.sample((trial.draws, trial.n), rng), "the draw")
    return operator.from_distribution(member.distribution, _LIMIT_QUANTILES)[None]
