"""The lesson's story: two routes to work. A is the back road, B is the highway, and times are in minutes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from probdom.app.shared.live.settings import Slider, evenly
from probdom.arrays import Floats
from probdom.plot.style import SIDE_COLORS, SIDE_DASHES, Trace, line, translucent

NAMES = ("A: back road", "B: highway")
MINUTES = "Travel time (minutes)"
FUEL = "Fuel cost (euros)"
SPAN = (14.0, 42.0)
JAM_SHARE = 0.1
JAM = Slider("jam", "Minutes in a jam", "The highway's time on a bad day.", 90.0, evenly(40.0, 120.0, 0.25))

DISTRIBUTIONS_CODE = """import probdom
from scipy import stats

back_road, highway = stats.norm(30, 3), stats.norm(27, 4)
"""


class Route(NamedTuple):
    """A normal travel time around ``usual``. With a ``jam``, one day in ten is around that time instead.

    Its closed forms are many times quicker than SciPy's distributions, which a drag needs.
    """

    usual: float
    spread: float
    jam: float | None = None

    @property
    def kinds_of_day(self) -> list[tuple[float, float]]:
        """The share and the mean time of each kind of day."""
        return (
            [(1.0, self.usual)] if self.jam is None else [(1 - JAM_SHARE, self.usual), (JAM_SHARE, self.jam)]
        )

    @property
    def mean(self) -> float:
        """The mean time."""
        return sum(share * mean for share, mean in self.kinds_of_day)

    def density(self, x: ArrayLike) -> Floats:
        """The density at each time."""
        bells = [share * np.exp(-(self._standardize(x, mean) ** 2) / 2) for share, mean in self.kinds_of_day]
        return np.sum(bells, axis=0) / (self.spread * math.sqrt(2 * math.pi))

    def cdf(self, x: ArrayLike) -> Floats:
        """The share of days at or below each time."""
        return np.sum([share * ndtr(self._standardize(x, mean)) for share, mean in self.kinds_of_day], axis=0)

    def slower_than(self, other: "Route") -> float:
        """The probability that this route takes longer than ``other``."""
        # The difference of two normal times is normal, with the sum of their variances.
        widened = other._replace(spread=math.hypot(self.spread, other.spread))
        return sum(share * float(widened.cdf(mean)) for share, mean in self.kinds_of_day)

    def _standardize(self, x: ArrayLike, mean: float) -> Floats:
        return (np.asarray(x) - mean) / self.spread


BACK_ROAD, HIGHWAY = Route(30, 3), Route(27, 4)
HIGHWAY_FASTER = BACK_ROAD.slower_than(HIGHWAY)


def roadworks(jam: float) -> Route:
    """The highway, when one day in ten takes ``jam`` minutes."""
    return Route(26, 3, jam)


def roadworks_code(jam: float) -> str:
    """`roadworks`, as a reader would write it."""
    return f"""import probdom
from scipy import stats

back_road = stats.norm(30, 3)
usual, jam = stats.Normal(mu=26, sigma=3), stats.Normal(mu={jam:g}, sigma=3)
highway = stats.Mixture([usual, jam], weights=[0.9, 0.1])
"""


def roadworks_address(jam: float) -> dict[str, str]:
    """The settings that open the back road and `roadworks` on Compare or Accuracy."""
    return {"a": "normal,30,3", "b": f"peaks,26,{jam:g},3,{JAM_SHARE}", "better": "smaller"}


def drive(days: int, seed: int) -> tuple[Floats, Floats]:
    """Both routes' times on some days. With more days, the first days stay the same."""
    back_road, highway = np.random.default_rng(seed).normal([30, 27], [3, 4], (days, 2)).T
    return back_road, highway


def drive_code(days: int, seed: int) -> str:
    """`drive`, as a reader would write it."""
    return f"""import numpy as np
import probdom

rng = np.random.default_rng({seed})
back_road, highway = rng.normal([30, 27], [3, 4], ({days}, 2)).T
"""


def drive_in_roadworks(days: int, jam: float, seed: int, trials: int = 1) -> tuple[Floats, Floats]:
    """Both routes' times as ``[trial, day]``, with a jam on one day in ten."""
    rng = np.random.default_rng(seed)
    back_road, highway = rng.normal(0, 3, (2, trials, days))
    return back_road + 30, highway + np.where(rng.random((trials, days)) < JAM_SHARE, jam, 26)


def drive_in_roadworks_code(days: int, jam: float, seed: int) -> str:
    """One trial of `drive_in_roadworks`, as a reader would write it."""
    return f"""import numpy as np
import probdom

rng = np.random.default_rng({seed})
back_road, highway = rng.normal(0, 3, (2, {days}))
back_road += 30
highway += np.where(rng.random({days}) < 0.1, {jam:g}, 26)
"""


def densities(highway: Route, span: tuple[float, float], opacity: float = 0.15) -> list[Trace]:
    """The density curves of the back road and of ``highway``."""
    x, traces = np.linspace(*span, 301), []
    for route, name, color, dash in zip((BACK_ROAD, highway), NAMES, SIDE_COLORS, SIDE_DASHES, strict=True):
        fill = {"fill": "tozeroy", "fillcolor": translucent(color, opacity)}
        traces.append(line(x, route.density(x), name, color, dash) | fill)
    return traces
