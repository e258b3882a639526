import numpy as np
import pytest
from scipy import stats

from probdom.distributions.known import as_distribution
from probdom.operators import Histogram
from probdom.plot.pair import operator_view


def test_narrow_bins_are_drawn_with_few_corners_and_their_true_heights():
    a, b = stats.expon(), stats.uniform(0.5, 1)
    chart = operator_view(as_distribution(a, "a"), as_distribution(b, "b"), Histogram(1e-4))
    seen = next(trace for trace in chart.data if trace.name == "A as seen")
    x, y = np.array(seen.x), np.array(seen.y)
    assert len(x) < 6100
    assert (np.diff(x) >= 0).all()
    for left in (0, 0.5, 2):
        assert y[(left <= x) & (x < left + 0.01)].max() == pytest.approx(a.pdf(left), rel=0.01)
