"""The true front against which the topics on ε and on DCI judge a front."""

import numpy as np

from probdom.arrays import Floats

AXIS_TITLES = "Time (scaled)", "Cost (scaled)"


def true_front(along: Floats) -> Floats:
    """Points of the front, from its fast end (``along`` = 0) to its cheap end (1)."""
    return np.column_stack([along**2, (1 - along) ** 2])
