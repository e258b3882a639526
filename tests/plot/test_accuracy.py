import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import probdom
from probdom.plot.accuracy import Curve, error_title


@pytest.fixture(scope="module")
def table():
    options = {"sizes": [400, 20, 50], "repetitions": 20, "quantile": 0.9, "seed": 1}
    return probdom.error_curves(stats.expon(0.3), stats.expon(), **options)


def test_each_estimating_operator_is_a_named_line_through_its_errors(table):
    figure, estimating = probdom.plot.error_curves(table), table.dropna().sort_values("n")
    assert (
        {trace.name for trace in figure.data}
        == set(estimating.operator)
        == {note.text for note in figure.layout.annotations}
    )
    for trace in figure.data:
        own = estimating[estimating.operator == trace.name]
        assert (list(trace.x), list(trace.y)) == ([20, 50, 400], own.error.tolist())
    assert figure.layout.yaxis.title.text == "Error (90th percentile)"
    assert figure.layout.xaxis.range[0] < np.log10(20) < np.log10(400) < figure.layout.xaxis.range[1]
    assert "reduced" in figure.to_html(include_plotlyjs=False)


def test_one_point_without_error_and_with_markup_in_its_name_is_drawn():
    (trace,) = probdom.plot.error_curves(pd.DataFrame({"operator": ["<b>x"], "n": [5], "error": [0.0]})).data
    assert (trace.name, list(trace.y)) == ("&lt;b&gt;x", [0.001])


def test_a_table_without_errors_is_refused(table):
    with pytest.raises(ValueError, match="only a verdict"):
        probdom.plot.error_curves(table[table.operator == "mean"])
    for other in (table.drop(columns="error"), [1, 2]):
        with pytest.raises(ValueError, match="columns operator, n and error"):
            probdom.plot.error_curves(other)


def test_a_curve_is_read_along_its_power_law():
    assert Curve(np.array([1.0, 100]), np.array([1, 0.1])).at(25) == pytest.approx(0.2)


@pytest.mark.parametrize("name", ["1st", "12th", "50th", "92nd", "99.9th"])
def test_the_axis_names_its_percentile(name):
    assert error_title(float(name[:-2]) / 100) == f"Error ({name} percentile)"


def test_the_chart_needs_no_streamlit():
    code = "import sys, probdom; probdom.plot.error_curves; sys.exit('streamlit' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
