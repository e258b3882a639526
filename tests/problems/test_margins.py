import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.stats import norm

import probdom
from probdom.problems.margins import margins, terrain


def test_the_margin_of_straight_constraints_is_the_normal_quantile():
    table = margins(probdom.get_problem("Deb2009", noise=2, reliability=0.97))
    assert 0.97 in table.reliability.tolist()
    assert table.margin.tolist() == pytest.approx(0.06 * norm.ppf(table.reliability), abs=5e-4)


def test_the_drawn_safe_region_reaches_the_exact_answer():
    problem = probdom.get_problem("YounChoi", reliability=0.99)
    land = terrain(problem)
    at_the_answer = RegularGridInterpolator((land.y, land.x), land.safety)(problem.best_designs()[0, ::-1])
    assert at_the_answer == pytest.approx(norm.ppf(0.99), abs=0.06)
