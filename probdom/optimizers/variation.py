"""New solutions: the random start, crossover and mutation."""

import numpy as np
from numpy.random import Generator

from probdom.arrays import Floats
from probdom.problems.problem import Problem

#: The share of pairs that cross. The others pass on copies of themselves.
CROSSOVER_RATE = 0.95
#: The distribution indices η, at pymoo's defaults. A larger index keeps children nearer to their parents.
CROSSOVER_INDEX = 15
MUTATION_INDEX = 20


def random_solutions(problem: Problem, count: int, rng: Generator) -> Floats:
    """Solutions drawn uniformly, on each variable's own scale."""
    shape = (count, problem.n_var)
    if problem.binary:
        return rng.integers(2, size=shape).astype(float)
    if problem.variables:
        space = problem.space
        return space.decode(rng.uniform(space.lower, space.upper, shape))
    return rng.uniform(problem.lower, problem.upper, shape)


def offspring(problem: Problem, parents: Floats, rng: Generator) -> Floats:
    """Two children for each pair of parents: the first half is paired with the second."""
    half = len(parents) // 2
    mothers, fathers = parents[:half], parents[half:]
    if problem.binary:
        children = uniform_crossover(mothers, fathers, rng)
        return np.where(rng.random(children.shape) < 1 / problem.n_var, 1 - children, children)
    if problem.variables:
        return _mixed_offspring(problem, mothers, fathers, rng)
    children = simulated_binary_crossover(mothers, fathers, problem.lower, problem.upper, rng)
    return polynomial_mutation(children, problem.lower, problem.upper, rng)


def _mixed_offspring(problem: Problem, mothers: Floats, fathers: Floats, rng: Generator) -> Floats:
    """Children for variables of any kind, bred in the box of the problem's space."""
    space = problem.space
    mothers, fathers = space.encode(mothers), space.encode(fathers)
    blended = simulated_binary_crossover(mothers, fathers, space.lower, space.upper, rng)
    # Nothing lies between two categories, so a child gets one parent's, and a mutation picks any other.
    crossed = space.snap(np.where(space.categorical, uniform_crossover(mothers, fathers, rng), blended))
    mutated = polynomial_mutation(crossed, space.lower, space.upper, rng)
    direction = np.sign(mutated - crossed)
    counts, choices = space.counts[space.categorical], crossed[:, space.categorical]
    others = (choices + rng.integers(1, np.maximum(counts, 2), choices.shape)) % counts
    mutated[:, space.categorical] = np.where(direction[:, space.categorical], others, choices)
    # Most mutations are too small to change a whole number. Those move it by one.
    children = space.decode(mutated)
    unchanged = space.integer & (children == space.decode(crossed))
    return np.clip(children + direction * unchanged, problem.lower, problem.upper)


def _crossing(shape: tuple[int, ...], rng: Generator) -> Floats:
    """A uniform number for each variable of each pair; 1 throughout for a pair that does not cross."""
    draws = rng.random(shape)
    draws[rng.random(shape[0]) >= CROSSOVER_RATE] = 1
    return draws


def uniform_crossover(mothers: Floats, fathers: Floats, rng: Generator) -> Floats:
    """The two children swap each bit with probability ½."""
    swap = _crossing(mothers.shape, rng) < 0.5
    return np.concatenate([np.where(swap, fathers, mothers), np.where(swap, mothers, fathers)])


def simulated_binary_crossover(
    mothers: Floats, fathers: Floats, lower: Floats, upper: Floats, rng: Generator
) -> Floats:
    """Deb and Agrawal's SBX, in the form whose children stay within the bounds."""
    children = np.concatenate([mothers, fathers])
    draws = _crossing(mothers.shape, rng)
    pair, variable = ((draws < 0.5) & (np.abs(mothers - fathers) > 1e-14 * (upper - lower))).nonzero()
    a, b = mothers[pair, variable], fathers[pair, variable]
    low, high = lower[variable], upper[variable]
    middle, half_gap = (a + b) / 2, np.abs(a - b) / 2
    # The spread factor β has density ∝ β^η below 1 and β^−(η+2) above, cut off at the bound.
    most_spread = np.array([middle - low, high - middle]) / half_gap
    u = rng.random(len(pair)) * (2 - most_spread ** -(CROSSOVER_INDEX + 1.0))
    reach = half_gap * np.where(u <= 1, u, 1 / (2 - u)) ** (1 / (CROSSOVER_INDEX + 1))
    swap = draws[pair, variable] < 0.25
    children[pair + len(mothers) * swap, variable] = np.maximum(middle - reach[0], low)
    children[pair + len(mothers) * ~swap, variable] = np.minimum(middle + reach[1], high)
    return children


def polynomial_mutation(x: Floats, lower: Floats, upper: Floats, rng: Generator) -> Floats:
    """Deb's polynomial mutation of one variable in n, on average, in the form that stays within bounds."""
    row, variable = ((rng.random(x.shape) < 1 / x.shape[1]) & (upper > lower)).nonzero()
    value, low, high = x[row, variable], lower[variable], upper[variable]
    u = rng.uniform(-1, 1, len(row))
    room = np.where(u < 0, value - low, high - value) / (high - low)
    power = MUTATION_INDEX + 1
    step = 1 - (1 - np.abs(u) * (1 - (1 - room) ** power)) ** (1 / power)
    mutated = x.copy()
    mutated[row, variable] = np.minimum(np.maximum(value + np.copysign(step, u) * (high - low), low), high)
    return mutated
