import numpy as np
import pytest
from scipy import stats

import probdom
from probdom.distributions.known import as_distribution
from probdom.operators import Histogram
from probdom.plot.pair import operator_view


def by_name(figure):
    return {trace.name: trace for trace in figure.data}


def test_narrow_bins_are_drawn_with_few_corners_and_their_true_heights():
    a, b = stats.expon(), stats.uniform(0.5, 1)
    chart = operator_view(as_distribution(a, "a"), as_distribution(b, "b"), Histogram(1e-4))
    seen = next(trace for trace in chart["data"] if trace["name"] == "A as seen")
    x, y = seen["x"], seen["y"]
    assert len(x) < 6100
    assert (np.diff(x) >= 0).all()
    for left in (0, 0.5, 2):
        assert y[(left <= x) & (x < left + 0.01)].max() == pytest.approx(a.pdf(left), rel=0.01)


def test_distributions_draws_densities_and_states_the_probability(rng):
    samples = rng.normal(0, 1, 500)
    figure = probdom.plot.distributions(stats.norm(1, 2), samples)
    a, b = by_name(figure)["A"], by_name(figure)["B"]
    assert a.y == pytest.approx(stats.norm(1, 2).pdf(a.x))
    assert np.trapezoid(b.y, b.x) == pytest.approx(1)
    assert figure.layout.title.text == f"Pr(A > B) = {stats.norm(1, 2).sf(samples).mean():.3f}"
    known = probdom.plot.distributions(stats.norm(1, 3), stats.norm(0, 4))
    assert known.layout.title.text == f"Pr(A > B) = {stats.norm.cdf(1 / 5):.3f}"


def test_cdfs_draws_the_empirical_cdf_and_its_quantiles():
    traces = by_name(probdom.plot.cdfs(np.arange(9), stats.uniform(0, 8), n_quantiles=2))
    assert np.interp([-0.1, 3.5, 8.1], traces["CDF of A"].x, traces["CDF of A"].y) == pytest.approx(
        [0, 4 / 9, 1]
    )
    assert np.unique(traces["B in 2 steps"].x)[1:-1].tolist() == [2, 6]


@pytest.mark.parametrize("draw", [probdom.plot.distributions, probdom.plot.cdfs])
def test_odd_samples_are_drawn_or_refused_by_name(draw):
    for a in ([5], [1, np.inf], stats.poisson(3), [*range(50), 1e12]):
        assert np.isfinite(draw(a, [5, 5]).layout.xaxis.range).all()
    for bad in ([], [np.nan], [np.inf], "text"):
        with pytest.raises(ValueError, match=r"^b\b"):
            draw([1], bad)
