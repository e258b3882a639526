"""Two routes to work: A is the back road, B the highway. Times are in minutes."""

import numpy as np
import plotly.graph_objects as go

from probdom.arrays import Floats
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.families import Member
from probdom.figures.pair import densities

NAMES = ("A: back road", "B: highway")
MINUTES = "Travel time (minutes)"
SPAN = (14.0, 42.0)
HEIGHT = 400

BACK_ROAD = Member("normal", (30, 3)).distribution
HIGHWAY = Member("normal", (27, 4)).distribution
HIGHWAY_FASTER = exact_prob_greater(BACK_ROAD, HIGHWAY)

DISTRIBUTIONS_CODE = """import probdom
from scipy import stats

back_road, highway = stats.norm(30, 3), stats.norm(27, 4)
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


def opening(highway_mean: int) -> tuple[go.Figure, float]:
    """The home page's picture, and the probability that the highway is faster."""
    highway = Member("normal", (highway_mean, 4)).distribution
    figure = densities(BACK_ROAD, highway, names=NAMES, unit=MINUTES, span=(8.0, 50.0), height=330)
    return figure, exact_prob_greater(BACK_ROAD, highway)
