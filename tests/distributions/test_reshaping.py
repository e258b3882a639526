import numpy as np
import pytest
from scipy import stats

from probdom import exact_prob_greater
from probdom.accuracy.estimates import carry_samples
from probdom.distributions.families import BINS, FAMILIES, Member
from probdom.distributions.reshaping import locate, moved, sketched, stretched, traced

TYPICAL = [Member(key, family.defaults) for key, family in FAMILIES.items()]
ONE_PARAMETER = ("exponential", "poisson")


def ends(member):
    center, spread = locate(member)
    return center, center + spread


@pytest.mark.parametrize("member", TYPICAL, ids=FAMILIES)
def test_a_handle_lands_where_it_is_dragged(member):
    center, spread = locate(member)
    shifted = moved(member, 1.2 * center)
    assert locate(shifted)[0] == pytest.approx(1.2 * center, abs=spread / 100)
    assert shifted.distribution.mean > member.distribution.mean
    wider = stretched(member, 1.1 * spread)
    assert ends(wider)[1] == pytest.approx(center + 1.1 * spread, abs=spread / 50)
    assert wider.distribution.deviation > member.distribution.deviation
    if member.family not in ONE_PARAMETER:
        assert locate(wider)[0] == pytest.approx(center, abs=spread / 100)


def test_beta_moves_by_its_mean_and_spreads_by_its_concentration():
    beta = Member("beta", (4.0, 2.0))
    assert moved(beta, 0.25).values == (1.5, 4.5)
    alpha, other = stretched(beta, 0.1).values
    assert (stats.beta(alpha, other).mean(), stats.beta(alpha, other).std()) == pytest.approx(
        (2 / 3, 0.1), 1e-3
    )
    # The shape β cannot go below 0.1.
    assert moved(beta, 1.5).values == (5.9, 0.1)


@pytest.mark.parametrize("member", TYPICAL, ids=FAMILIES)
def test_any_run_of_drags_stops_at_the_limits(member, rng):
    for _ in range(25):
        goal = rng.choice([-1, 1]) * rng.choice([0, 1e-9, 1e-3, 0.4, 3, 1e3, 1e7, 1e299])
        member = (moved, stretched)[rng.integers(2)](member, float(goal))
        assert np.isfinite(member.distribution.quantile(0.5))


def test_a_drawn_distribution_has_the_exact_probability_of_its_boxes(rng):
    heights = [np.round(rng.random(BINS) * (rng.random(BINS) < 0.6), 2) for _ in "ab"]
    ranges = (0.0, 1.0), (0.13, 0.9)
    a, b = (Member("drawn", (*span, *own.tolist())) for span, own in zip(ranges, heights, strict=True))
    # Pr(U > V) for two uniform boxes is a second difference of max(x, 0)² / 2.
    x, y = (np.linspace(*span, BINS + 1) for span in ranges)
    ramp = np.maximum(x[:, None] - y, 0) ** 2 / 2
    wins = -np.diff(np.diff(ramp, axis=0), axis=1) / (x[1] - x[0]) / (y[1] - y[0])
    expected = heights[0] @ wins @ heights[1] / heights[0].sum() / heights[1].sum()
    assert exact_prob_greater(a.distribution, b.distribution) == pytest.approx(expected, abs=1e-10)


def test_a_stroke_sets_the_bins_that_it_crosses():
    flat = Member("drawn", (0.0, 24.0, *[1.0] * BINS))
    member, area = sketched(flat, [(4.5, 0), (0.5, 4 / 24)])
    assert member.values[2:9] == (1, 0.75, 0.5, 0.25, 0, 0.25, 0.25)
    assert area == pytest.approx((10 + 19) / 24)
    assert sketched(flat, [(-1e200, -1), (1e200, -1)]) == (flat, 1)
    assert sketched(flat, [(30, 5), (40, 5)])[0] == flat


def test_a_sketch_starts_from_the_curve_that_was_there():
    assert traced(Member("uniform", (6.0, 12.0)), 0, 24).distribution.support() == pytest.approx((6, 12))


def test_the_quantiles_of_two_peaks_are_scipys():
    peaks, levels = (
        Member("peaks", (0.3, 0.8, 0.06, 0.3)).distribution,
        np.array([1e-12, 0.2, 0.7, 0.99]),
    )
    assert peaks.quantile(levels) == pytest.approx(peaks.source.icdf(levels), abs=1e-10)
    assert peaks.quantile([0, 1]).tolist() == [-np.inf, np.inf]
    assert peaks.quantile(1 - 1e-12) == pytest.approx(peaks.source.iccdf(1 - (1 - 1e-12)), abs=1e-10)


@pytest.mark.parametrize("member", TYPICAL, ids=FAMILIES)
def test_carried_samples_follow_the_new_distribution_and_keep_their_order(member, rng):
    origin, target = member.distribution, moved(member, 1.5 * locate(member)[0]).distribution
    samples = origin.sample(2000, rng)
    carried = carry_samples(samples, origin, target)
    assert stats.ks_2samp(carried, target.sample(2000, rng)).pvalue > 0.001
    assert (np.diff(carried[np.lexsort((carried, samples))]) >= 0).all()
