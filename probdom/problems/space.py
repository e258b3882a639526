"""The one transform between a user's values, arrays of designs, and the box in which optimizers move."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.problems.variables import Categorical, Integer, Variable
from probdom.text import counted, listing


class Space:
    """A problem's variables together.

    An array ``x`` is ``[design, variable]`` in the user's own units. Its ``points`` lie in the box from
    ``lower`` to ``upper``, where log-scaled variables are logarithms and each whole number or choice owns
    an interval. For real variables on a linear scale, designs and points are the same.
    """

    def __init__(self, variables: Mapping[str, Variable]) -> None:
        self.variables = dict(variables)
        kinds = list(variables.values())
        self.lower, self.upper = np.array([variable._interval for variable in kinds]).T
        self.integer = np.array([isinstance(variable, Integer) for variable in kinds])
        self.categorical = np.array([isinstance(variable, Categorical) for variable in kinds])
        self.discrete = self.integer | self.categorical
        #: How many values each variable has; infinite for a real one.
        self.counts = np.array([variable._count for variable in kinds], float)

    def encode(self, x: Floats) -> Floats:
        """The point of each design."""
        return np.column_stack([variable._encode(column) for variable, column in self._columns(x)])

    def decode(self, points: Floats) -> Floats:
        """The design to which each point belongs."""
        inside = np.clip(points, self.lower, self.upper)
        return np.column_stack([variable._decode(column) for variable, column in self._columns(inside)])

    def snap(self, points: Floats) -> Floats:
        """Each point moved into the box and onto its design's own point, so that equal designs are equal."""
        snapped = np.clip(points, self.lower, self.upper)
        for i, variable in enumerate(self.variables.values()):
            if self.discrete[i]:
                snapped[:, i] = variable._encode(variable._decode(snapped[:, i]))
        return snapped

    def values(self, design: Floats) -> dict[str, Any]:
        """One design by name: an ``int``, a ``float`` or the choice itself."""
        pairs = zip(self.variables.items(), design.tolist(), strict=True)
        return {name: variable._value(number) for (name, variable), number in pairs}

    def arrays(self, x: Floats) -> dict[str, NDArray[Any]]:
        """Several designs by name, with an array of values for each variable."""
        pairs = zip(self.variables, self._columns(x), strict=True)
        return {name: variable._column(column) for name, (variable, column) in pairs}

    def frame(self, x: Floats) -> pd.DataFrame:
        """Several designs as a table of their values."""
        return pd.DataFrame({name: _series(values) for name, values in self.arrays(x).items()})

    def describe(self) -> list[dict[str, Any]]:
        """The definition of each variable, as plain values."""
        return [{"name": name, **variable._describe()} for name, variable in self.variables.items()]

    def read(self, designs: Any, name: str) -> Floats:
        """The array of the designs that a user gave as the argument ``name``.

        They may be a table, a dict or a row of values, a list of dicts or rows, or an array like ``Run.x``.
        """
        if isinstance(designs, np.ndarray) and designs.dtype.kind in "iuf":
            given = self._rows(designs.tolist(), name)
            x = np.array(given, float)
        else:
            given = self._rows(designs, name)
            x = np.array([[v._number(value) for v, value in self._pairs(row)] for row in given])
        for i, (variable, column) in enumerate(self._columns(x)):
            if not (allowed := variable._allows(column)).all():
                row = int(allowed.argmin())
                raise InputError(
                    f"{name} is no valid design: {list(self.variables)[i]} is {given[row][i]!r} "
                    f"in row {row}, not {variable._allowed()}"
                )
        return np.where(self.discrete, x + 0.0, x)

    def names_in(self, labels: Iterable[Any]) -> list[str]:
        """Each variable's label among a table's columns, if it has one, and otherwise its name."""
        known = set(labels)
        return [f"{name} (variable)" if f"{name} (variable)" in known else name for name in self.variables]

    def _rows(self, designs: Any, name: str) -> list[list[Any]]:
        """The values of each design, in the order of the variables."""
        if isinstance(designs, pd.DataFrame):
            designs = designs.to_dict("records")
        elif isinstance(designs, Mapping | pd.Series) or not _is_row(designs):
            designs = [designs]
        listed = list(designs)
        if not listed:
            raise InputError(f"{name} is empty")
        return [self._row(row, name) for row in (listed if all(map(_is_row, listed)) else [listed])]

    def _row(self, design: Any, name: str) -> list[Any]:
        if isinstance(design, Mapping | pd.Series):
            labels = self.names_in(design.keys())
            if missing := [label for label in labels if label not in design]:
                raise InputError(f"{name} has no value for {listing(missing)}")
            return [design[label] for label in labels]
        if len(row := list(design)) != len(self.variables):
            raise InputError(
                f"{name} has {counted(len(row), 'value')} in a row, "
                f"but the variables are {listing(list(self.variables))}"
            )
        return row

    def _columns(self, x: Floats) -> Iterable[tuple[Variable, Floats]]:
        return self._pairs(x.T)

    def _pairs(self, items: Iterable[Any]) -> Iterable[tuple[Variable, Any]]:
        return zip(self.variables.values(), items, strict=True)


def as_variables(variables: Any) -> dict[str, Variable]:
    """The argument ``variables``, checked."""
    example = 'as in {"agents": probdom.Integer(4, 12)}'
    if not isinstance(variables, Mapping) or not variables:
        raise InputError(f"variables must be a dict of names and kinds, {example}, not {variables!r}")
    for name, variable in variables.items():
        if not isinstance(name, str):
            raise InputError(f"the name of a variable must be text, not {name!r}")
        if not isinstance(variable, Variable):
            raise InputError(
                f"variable {name} must be a Real, an Integer or a Categorical, {example}, not {variable!r}"
            )
    return dict(variables)


def _is_row(item: Any) -> bool:
    return isinstance(item, Iterable) and not isinstance(item, str | bytes)


def _series(values: NDArray[Any]) -> pd.Series:
    # Left to itself, pandas would turn a choice of None among texts into NaN.
    mixed = values.dtype == object and not all(type(value) is str for value in values)
    return pd.Series(values, dtype=object if mixed else None)
