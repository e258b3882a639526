"""All that Compare computes for one setting of its controls."""

from dataclasses import dataclass
from functools import cached_property

from probdom.accuracy.estimates import (
    Estimate,
    carry_samples,
    draw_pair,
    estimate,
    known_summary,
    sample_summary,
)
from probdom.app.shared.pair import Pair
from probdom.arrays import Floats
from probdom.distributions.families import Member
from probdom.operators.base import Operator
from probdom.operators.registry import OPERATORS
from probdom.plot.pair import QUANTILES

#: A larger summary takes longer than a frame. `histogram` makes one of a heavy tail, with 260,000 bins.
_LARGEST_QUICK_SUMMARY = 20_000


@dataclass(frozen=True)
class Comparison:
    """A pair with its samples, and what every operator makes of both.

    The samples are drawn from the ``origins``, the distributions as they were before the first drag, and are
    then carried along. So they glide with a curve, and the address still fixes them.
    """

    pair: Pair
    origins: tuple[Member, Member]
    n: int
    seed: int
    #: The operator that the picture shows, with the visitor's settings.
    chosen: Operator
    #: These operators are too slow with the known distributions to follow a drag, and wait for its release.
    waiting: frozenset[str] = frozenset()

    @property
    def members(self) -> tuple[Member, Member]:
        """A and B."""
        return self.pair.a, self.pair.b

    @cached_property
    def operators(self) -> dict[str, Operator]:
        """Every operator by its name."""
        return OPERATORS | {self.chosen.name: self.chosen}

    @cached_property
    def samples(self) -> list[Floats]:
        """The N samples of A and of B."""
        origins = [origin.distribution for origin in self.origins]
        drawn = draw_pair(origins[0], origins[1], self.n, self.seed)
        return [
            samples if member == origin else carry_samples(samples, origin.distribution, member.distribution)
            for samples, origin, member in zip(drawn, self.origins, self.members, strict=True)
        ]

    def of_samples(self, operator: Operator) -> list[Floats | str]:
        """An operator's summaries of the samples."""
        return [sample_summary(operator, samples) for samples in self.samples]

    def of_distributions(self, operator: Operator, steps: int = QUANTILES) -> list[Floats | str]:
        """An operator's summaries of the distributions themselves."""
        return [known_summary(operator, member.distribution, steps) for member in self.members]

    def estimate(self, operator: Operator, summaries: list[Floats | str]) -> Estimate:
        """What an operator concludes from its two summaries."""
        return estimate(operator, summaries[0], summaries[1], self.pair.threshold, self.pair.maximize)

    @cached_property
    def sampled(self) -> dict[str, Estimate]:
        """Each operator's estimate from the samples."""
        return {name: self.estimate(one, self.of_samples(one)) for name, one in self.operators.items()}

    @cached_property
    def known(self) -> dict[str, Estimate]:
        """Each operator's estimate from the distributions themselves."""
        later = Estimate(None, None, "Follows when you let go.")
        return {
            name: later if name in self.waiting else self.estimate(one, self.of_distributions(one))
            for name, one in self.operators.items()
        }

    def is_wrong(self, found: Estimate) -> bool:
        """Whether an estimate leads to another verdict than the exact probability does."""
        return found.verdict not in (None, self.pair.verdict)

    def slow_operators(self) -> frozenset[str]:
        """The operators that should be ``waiting`` while one of these distributions is dragged."""
        return frozenset(
            name
            for name, operator in self.operators.items()
            if max(map(len, self.of_distributions(operator))) > _LARGEST_QUICK_SUMMARY
        )
