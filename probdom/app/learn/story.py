"""Two routes to work: A is the back road, B the highway. Times are in minutes.

Their distributions have closed forms, which are quick enough to follow a slider.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from probdom.app.learn.drawing import label, picture
from probdom.arrays import Floats
from probdom.plot.style import SIDE_COLORS, SIDE_DASHES, Trace, axis, line, translucent

NAMES = ("A: back road", "B: highway")
MINUTES = "Travel time (minutes)"
SPAN = (14.0, 42.0)
JAM_SHARE = 0.1

DISTRIBUTIONS_CODE = """import probdom
from scipy import stats

back_road, highway = stats.norm(30, 3), stats.norm(27, 4)
"""


class Route(NamedTuple):
    """A normal travel time. With a ``jam``, that is its mean on one day in ten."""

    usual: float
    spread: float
    jam: float | None = None

    @property
    def parts(self) -> list[tuple[float, NormalDist]]:
        """Each kind of day: its share and its times."""
        means = (
            [(1.0, self.usual)] if self.jam is None else [(1 - JAM_SHARE, self.usual), (JAM_SHARE, self.jam)]
        )
        return [(share, NormalDist(mean, self.spread)) for share, mean in means]

    @property
    def mean(self) -> float:
        """The mean time."""
        return sum(share * times.mean for share, times in self.parts)

    def density(self, x: Floats) -> Floats:
        """The density at each time."""
        return np.sum([share * np.vectorize(times.pdf)(x) for share, times in self.parts], axis=0)

    def cdf(self, x: Floats | float) -> Floats:
        """The share of days at or below each time."""
        return np.sum([share * np.vectorize(times.cdf)(x) for share, times in self.parts], axis=0)

    def slower_than(self, other: "Route") -> float:
        """The probability that this route takes longer."""
        return sum(p * q * (theirs - ours).cdf(0) for p, ours in self.parts for q, theirs in other.parts)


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
usual, jam = stats.Normal(mu=26, sigma=3), stats.Normal(mu={jam}, sigma=3)
highway = stats.Mixture([usual, jam], weights=[0.9, 0.1])
"""


def drive(days: int, seed: int) -> tuple[Floats, Floats]:
    """Both routes' times on some days. More days extend the same diary."""
    back_road, highway = np.random.default_rng(seed).normal([30, 27], [3, 4], (days, 2)).T
    return back_road, highway


def drive_code(days: int, seed: int) -> str:
    """`drive`, as a reader would write it."""
    return f"""import numpy as np
import probdom

rng = np.random.default_rng({seed})
back_road, highway = rng.normal([30, 27], [3, 4], ({days}, 2)).T
"""


def drive_in_roadworks(days: int, jam: float, seed: int, diaries: int = 1) -> tuple[Floats, Floats]:
    """Both routes' times as ``[diary, day]``, with a jam on one day in ten."""
    rng = np.random.default_rng(seed)
    back_road, highway = rng.normal(0, 3, (2, diaries, days))
    return back_road + 30, highway + np.where(rng.random((diaries, days)) < JAM_SHARE, jam, 26)


def drive_in_roadworks_code(days: int, jam: float, seed: int) -> str:
    """One diary of `drive_in_roadworks`, as a reader would write it."""
    return f"""import numpy as np
import probdom

rng = np.random.default_rng({seed})
back_road, highway = rng.normal(0, 3, (2, {days}))
back_road += 30
highway += np.where(rng.random({days}) < 0.1, {jam}, 26)
"""


def bells(highway: Route, span: tuple[float, float], opacity: float = 0.15) -> list[Trace]:
    """The densities of the back road and of ``highway``."""
    x, traces = np.linspace(*span, 161), []
    for route, name, color, dash in zip((BACK_ROAD, highway), NAMES, SIDE_COLORS, SIDE_DASHES, strict=True):
        fill = {"fill": "tozeroy", "fillcolor": translucent(color, opacity)}
        traces.append(line(x, route.density(x), name, color, dash) | fill)
    return traces


def opening(highway_mean: float) -> tuple[go.Figure, float]:
    """The home page's picture, and the probability that the highway is faster."""
    highway, span = Route(highway_mean, 4), (8.0, 50.0)
    aside = highway_mean + (-4 if highway_mean <= BACK_ROAD.usual else 4)
    names = [
        label(BACK_ROAD.usual, 0.135, NAMES[0], color=SIDE_COLORS[0]),
        label(aside, 0.065, NAMES[1], "top left" if aside < highway_mean else "top right", SIDE_COLORS[1]),
    ]
    axes = axis(MINUTES, range=span), axis("Density", range=[0, 0.15])
    return picture([*bells(highway, span), *names], axes), BACK_ROAD.slower_than(highway)
