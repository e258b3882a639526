"""A problem whose noise has no mean. None of the paper's problems in three dimensions has heavy tails."""

from numpy.random import Generator

from probdom.arrays import Floats
from probdom.problems.dtlz import UDTLZ2


class HeavyTails(UDTLZ2):
    description = "The sphere of DTLZ2. Cauchy noise is added: mostly small, and now and then huge."
    from_paper = False

    def _draw(self, x: Floats, n_samples: int, rng: Generator) -> Floats:
        deviations = 0.005 * rng.standard_cauchy((len(x), self.n_obj, n_samples))
        return self._nominal(x)[..., None] + self.noise * deviations
