import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from probdom.plot.labels import label_ends
from probdom.plot.style import axis, chart, line, log_axis


@given(st.lists(st.floats(-1, 11), min_size=1, max_size=30), st.sampled_from([(0, 10), (10, 0)]))
def test_labels_keep_their_order_their_distance_and_the_plot(ends, span):
    lines = [line([0, 1], [0, end], f"line {i}", "#111111") for i, end in enumerate(ends)]
    labels = label_ends(chart(lines, yaxis=axis("y", range=span)), gap=0.05)["layout"]["annotations"]
    places, levels = (np.array([label[key] for label in labels]) for key in ("ay", "y"))
    assert (np.diff(np.sort(places)) > 10 * min(0.05, 1 / len(ends)) - 1e-9).all()
    assert (np.diff(levels[places.argsort()]) > -1e-9).all()
    assert 0 < places.min() <= places.max() < 10


def test_only_labels_that_collide_are_moved():
    lines = [
        line([1, 100], [1, 0.01], "first", "#111111"),
        line([1, 100, 1000], [1, 0.01, np.nan], "second", "#222222"),
        line([1, 10], [1, 0.5], "apart", "#333333"),
        line([1, 10], [1, 0.2], "unnamed", "#444444", showlegend=False),
    ]
    drawn = chart(lines, xaxis=log_axis("N", 1, 1000), yaxis=axis("Error", type="log", range=[-4, 0]))
    labels = label_ends(drawn, bold=["apart"], gap=0.1)["layout"]["annotations"]
    assert [label["text"] for label in labels] == ["first", "second", "<b>apart</b>"]
    places = np.array([(label["x"], label["y"], label["ay"]) for label in labels])
    assert places == pytest.approx(np.array([(2, -2, -2.2), (2, -2, -1.8), (1, *[np.log10(0.5)] * 2)]))
    assert "annotations" not in drawn["layout"]
