import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from probdom.plot.labels import label_ends, spread
from probdom.plot.style import figure, line, log_axis


@given(st.lists(st.floats(0, 300), min_size=1, max_size=20))
def test_labels_keep_their_order_their_distance_and_the_plot(wanted):
    places = spread(np.array(wanted), 300)
    assert (np.diff(places[np.argsort(wanted, kind="stable")]) > 14 - 1e-9).all()
    assert -1e-9 <= places.min() <= places.max() <= 300 + 1e-9


def test_only_labels_that_collide_are_moved():
    lines = [
        line([1, 100], [1, 0.01], "first", "#111111"),
        line([1, 100, 1000], [1, 0.01, np.nan], "second", "#222222"),
        line([1, 10], [1, 0.5], "apart", "#333333"),
        line([1, 10], [1, 0.2], "unnamed", "#444444", showlegend=False),
    ]
    drawn = figure(lines, xaxis=log_axis("N", 1, 1000), yaxis=log_axis("Error", 0.001, 1))
    labels = label_ends(drawn, bold=["apart"]).layout.annotations
    assert [label.text for label in labels] == ["first", "second", "<b>apart</b>"]
    places = np.array([(label.x, label.y, -label.ay) for label in labels])
    assert places == pytest.approx(np.array([(2, -2, -7), (2, -2, 7), (1, np.log10(0.5), 0)]))
