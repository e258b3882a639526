import numpy as np
import pytest
from scipy import stats

from probdom.accuracy.error_map import Cell, ErrorMap, MapExperiment, axes_of, sharpening_maps
from probdom.distributions.families import FAMILIES, Member
from probdom.operators import Empirical, Gaussian, Mean, Pairwise, UniformBounds

SKEWED = Member("lognormal", (1.0, 0.5)), Member("lognormal", (1.5, 0.2))


def maps(operator, pair=SKEWED, n=None, trials=1, finest=9, maximize=True, axes=(1, 2), gamma=0.7):
    x, y = (axes_of(pair)[place] for place in axes)
    steps = sharpening_maps(MapExperiment(operator, n, trials, 0.99, maximize, 1), pair, x, y, finest)
    return [cells.table(gamma) for step in steps for cells in step]


def closed_forms(cells):
    """Pr(A > B) of two lognormals, and their means and variances."""
    a, b = stats.lognorm(cells.x), stats.lognorm(0.2, scale=cells.y)
    return stats.norm.cdf(-np.log(cells.y) / np.hypot(cells.x, 0.2)), a.mean() - b.mean(), a.var() + b.var()


def test_gaussian_against_closed_forms_as_the_map_sharpens():
    *coarse, cells = maps(Gaussian())
    assert [len(table) for table in (*coarse, cells)] == [9, 25, 81]
    assert len(coarse[1].merge(cells)) == 25
    exact, gap, variance = closed_forms(cells)
    estimate = stats.norm.cdf(gap / np.sqrt(variance))
    assert cells.error.to_numpy() == pytest.approx(abs(estimate - exact), abs=1e-7)
    assert (
        cells.wrong.tolist() == (np.digitize(estimate, [0.3, 0.7]) != np.digitize(exact, [0.3, 0.7])).tolist()
    )
    assert 0 < cells.wrong.mean() < 0.5


@pytest.mark.parametrize(("maximize", "gamma"), [(True, 0.7), (False, 0.9)])
def test_a_verdict_is_as_far_off_as_the_exact_value_is_from_its_claim(maximize, gamma):
    cells = maps(Mean(), finest=5, maximize=maximize, gamma=gamma)[-1]
    exact, gap, _ = closed_forms(cells)
    assert cells.error.to_numpy() == pytest.approx(
        np.where(gap > 0, gamma - exact, exact - (1 - gamma)).clip(0), abs=1e-7
    )


def test_trials_of_a_bare_verdict_against_a_plain_loop():
    rng = np.random.default_rng(1)
    cells = [Cell(rng.random(), rng.choice([-1.0, 0, 1], 10, p=rng.dirichlet([0.5] * 3))) for _ in range(60)]
    judged = ErrorMap(MapExperiment(Mean(), 5, 10, 0.8, True, 1), list(range(60)), [0], cells)
    claims = {-1: (0, 0.2), 0: (0.2, 0.8), 1: (0.8, 1)}
    for (exact, verdicts, _), error, wrong in zip(
        cells, judged.error(0.8), judged.wrong_verdicts(0.8), strict=True
    ):
        misses = sorted(max(claims[v][0] - exact, exact - claims[v][1], 0) for v in verdicts)
        # The 80% quantile is the first value after the eight smallest.
        assert (error, wrong) == pytest.approx((misses[8], np.count_nonzero(misses) / 10), abs=1e-8)
    assert max(judged.error(gamma).max() for gamma in np.linspace(0.5, 0.99, 50)) == judged.largest_error


def test_a_chosen_n_follows_the_binomial_law():
    cells = maps(Pairwise(), n=20, trials=4000, finest=3)[-1]
    wins = stats.binom(20, cells.exact)
    right = np.select(
        [cells.exact > 0.7, cells.exact < 0.3], [wins.sf(14), wins.cdf(5)], wins.cdf(14) - wins.cdf(5)
    )
    assert cells.wrong_verdicts.to_numpy() == pytest.approx(1 - right, abs=0.025)
    assert maps(Empirical(), finest=3)[-1].error.tolist() == [0] * 9


def test_a_cell_without_a_value_says_why():
    assert set(maps(UniformBounds(), finest=3)[-1].note) == {"Not defined for A: its values are unbounded"}
    cells = maps(Gaussian(), (Member("uniform", (0.4, 0.6)), SKEWED[0]), finest=5, axes=(0, 1))[-1]
    assert cells.error.isna().tolist() == (cells.x >= cells.y).tolist()
    assert "must be greater than low" in cells.note.max()


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_axes_hold_their_pair_and_rise_within_the_limits(family):
    member = Member(family.key, family.defaults)
    for axis in axes_of((member, member)):
        values = axis.values(33)
        assert axis.parameter.low <= values[0] <= axis.value_in((member, member)) <= values[-1]
        assert values[-1] <= axis.parameter.high
        assert len(values) > 20
        assert values == sorted(values)
        assert set(axis.values(9)) <= set(values)
