"""Handling duplicate designs, which are common with integer or categorical variables."""

from collections.abc import Callable

import numpy as np

from probdom.arrays import Floats

#: How often to breed in order to replace duplicates. A limit is needed because a small space runs out
#: of designs. If half of all children are duplicates, eight rounds give four times what is needed.
_MOST_ROUNDS = 8
#: How many numbers `SharedSamples` keeps: 80 MB, which is five times what
#: the paper's setting draws for two objectives.
_MOST_NUMBERS = 10_000_000


def distinct_designs(make: Callable[[], Floats], count: int, taken: Floats) -> Floats:
    """Up to ``count`` designs from calls of ``make`` that differ from each other and from ``taken``."""
    designs = taken
    for _ in range(_MOST_ROUNDS):
        designs = without_duplicates(np.concatenate([designs, make()]))
        if len(designs) >= len(taken) + count:
            break
    return designs[len(taken) :][:count]


def without_duplicates(x: Floats) -> Floats:
    """The first of each set of equal rows, in their order."""
    return x[np.sort(np.unique(x, axis=0, return_index=True)[1])]


class SharedSamples:
    """The samples of the designs evaluated so far. A design that is bred again gets the same samples.

    That saves evaluations, and a poor design cannot keep trying until it is lucky.
    """

    def __init__(self) -> None:
        self._samples: dict[bytes, Floats] = {}

    def of(self, x: Floats, draw: Callable[[Floats], Floats]) -> Floats:
        """``[design, column, sample]`` for different designs. ``draw`` evaluates those that are new."""
        keys = [design.tobytes() for design in x]
        if new := [row for row, key in enumerate(keys) if key not in self._samples]:
            self._samples.update(zip((keys[row] for row in new), draw(x[new]), strict=True))
        samples = np.stack([self._samples[key] for key in keys])
        while len(self._samples) * samples[0].size > _MOST_NUMBERS:
            del self._samples[next(iter(self._samples))]
        return samples
