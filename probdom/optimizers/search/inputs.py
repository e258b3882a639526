"""Points of the search box, in the forms that the models read."""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.stats import qmc

from probdom.arrays import Floats
from probdom.problems.space import Space

#: The highest degree of the polynomial that describes one variable's own effect.
DEGREE = 5


class Inputs:
    """Two encodings of points: `coordinates` for distances, and `effects` for sums over single variables.

    Variables with only one value are left out. Each choice of a categorical variable has its own column.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        self._low, high = space.snap(np.array([space.lower, space.upper]))
        self._spans = np.where(high > self._low, high - self._low, 1.0)
        self._free = np.flatnonzero((space.counts > 1) | (space.counts == 1).all())
        self.n_var = len(self._free)
        categorical, counts = space.categorical[self._free], space.counts[self._free]
        widths = np.where(categorical, counts, 1).astype(int)
        self._n_effects = np.where(categorical, counts, np.clip(counts - 1, 1, DEGREE)).astype(int)
        #: The variable to which each column of `coordinates` belongs, and each column of `effects`.
        self.coordinate_owners = np.repeat(np.arange(self.n_var), widths)
        self.effect_owners = np.repeat(np.arange(self.n_var), self._n_effects)
        #: The degree of each column of `effects`. A choice counts as degree 1.
        self.degrees = np.concatenate([np.arange(1, count + 1) for count in self._n_effects])
        self.degrees[categorical[self.effect_owners]] = 1
        self._choices = np.concatenate([np.arange(width) for width in widths])
        self._is_choice = categorical[self.coordinate_owners]
        self._is_choice_effect = categorical[self.effect_owners]
        self._choice_shares = 1 / widths[self.coordinate_owners[self._is_choice]]

    def coordinates(self, points: Floats) -> Floats:
        """Points in a space where a variable's two ends, or any two of its choices, are 1 apart."""
        columns = self._free[self.coordinate_owners]
        scaled = (points[:, columns] - self._low[columns]) / self._spans[columns]
        return np.where(self._is_choice, (points[:, columns] == self._choices) / np.sqrt(2), scaled)

    def effects(self, points: Floats) -> Floats:
        """Each variable's Legendre polynomials, with variance 1 over the box, or its centered choices."""
        scaled = 2 * (points - self._low) / self._spans - 1
        polynomials = legvander(scaled, DEGREE)[:, self._free[self.effect_owners], self.degrees]
        effects = polynomials * np.sqrt(2 * self.degrees + 1)
        if self._is_choice.any():
            chosen = self.coordinates(points)[:, self._is_choice] > 0
            effects[:, self._is_choice_effect] = chosen - self._choice_shares
        return effects


def random_points(space: Space, count: int, rng: np.random.Generator) -> Floats:
    """Points drawn uniformly from the box."""
    return space.snap(rng.uniform(space.lower, space.upper, (count, len(space.lower))))


def sobol_points(space: Space, count: int, rng: np.random.Generator) -> Floats:
    """Points that fill the box evenly."""
    if len(space.lower) > qmc.Sobol.MAXDIM:
        return random_points(space, count, rng)
    unit = qmc.Sobol(len(space.lower), rng=rng).random_base2(count.bit_length())[:count]
    return space.snap(space.lower + unit * (space.upper - space.lower))
