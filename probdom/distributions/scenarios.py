"""The paper's five pairs of distributions."""

import math
from typing import NamedTuple

from probdom.distributions.families import Member


class Scenario(NamedTuple):
    """A pair, and what it shows."""

    title: str
    a: Member
    b: Member


SCENARIOS = {
    1: Scenario("Skewed and symmetric", Member("beta", (4.0, 2.0)), Member("beta", (20.0, 20.0))),
    2: Scenario("Two uniforms", Member("uniform", (0.3, 0.8)), Member("uniform", (0.4, 0.6))),
    3: Scenario("Two normals", Member("normal", (0.5, 0.1)), Member("normal", (0.45, 0.15))),
    4: Scenario("U-shaped and normal", Member("beta", (0.3, 0.3)), Member("normal", (0.3, 0.05))),
    5: Scenario(
        "A narrow overlap", Member("uniform", (1 / math.pi, 1 / math.e)), Member("uniform", (1 / 4, 1 / 3))
    ),
}
