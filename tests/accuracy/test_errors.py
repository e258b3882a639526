import time

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from probdom import error_curves, timing_curves
from probdom.accuracy import timing
from probdom.accuracy.errors import ANY_THRESHOLD, limit_bias
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators import Histogram, Operator
from probdom.operators.registry import OPERATORS

A, B = stats.beta(4, 2), stats.beta(20, 20)


@pytest.mark.slow
def test_the_reference_errors_of_scenario_one():
    names = ["pairwise", "empirical", "reduced"]
    curves = error_curves(A, B, sizes=[100, 1000], operators=names, repetitions=4000, seed=1)
    assert curves.operator.tolist() == [name for name in names for _ in range(2)]
    assert curves.error.tolist() == pytest.approx([0.102, 0.033, 0.089, 0.028, 0.088, 0.027], rel=0.08)


def test_pairwise_follows_the_binomial_law():
    a, b = stats.uniform(0.3, 0.5), stats.uniform(0.4, 0.2)
    row = error_curves(
        a, b, sizes=[20], operators=["pairwise"], repetitions=20_000, quantile=0.9, seed=1
    ).iloc[0]
    wins = stats.binom(20, 0.6)
    assert row.wrong_verdicts == pytest.approx(wins.sf(14) + wins.cdf(5), abs=0.01)
    assert row.error == pytest.approx(0.2)


def test_verdict_operators_have_a_rate_but_no_error():
    curves = error_curves(stats.norm(0.1), stats.norm(), sizes=[1, 50], repetitions=50, seed=1)
    curves = curves.set_index("operator")
    assert curves.index.unique().tolist() == list(OPERATORS)
    assert curves.error.isna().tolist() == [not OPERATORS[name].gives_probability for name in curves.index]
    assert curves.loc["mean", "wrong_verdicts"].tolist() == [1, 1]


def test_a_point_depends_on_the_seed_alone():
    whole = error_curves(A, B, sizes=np.logspace(1, 2, 2), repetitions=30, seed=4)
    alone = error_curves(A, B, sizes=[100], operators=["reduced"], repetitions=30, seed=4)
    pd.testing.assert_frame_equal(
        whole.query("operator == 'reduced' and n == 100").reset_index(drop=True), alone
    )


def test_a_biased_operator_levels_off_at_its_floor():
    a, b = SCENARIOS[5].a.distribution, SCENARIOS[5].b.distribution
    floor = -limit_bias(Histogram(0.1), a, b, 0.97268033)
    assert floor == pytest.approx(0.17268033)
    curves = error_curves(a, b, sizes=[20_000], operators=[Histogram(0.1)], repetitions=10, seed=1)
    assert curves.operator[0] == "histogram(width=0.1)"
    assert curves.error[0] == pytest.approx(floor, abs=0.005)


def test_timing_reports_one_value_and_one_pair(monkeypatch):
    clock = [0.0]

    class Metered(Operator):
        def prepare(self, samples):
            clock[0] += samples.size
            return samples[..., :3]

        def compare(self, a, b):
            clock[0] += a.size
            return a[..., 0]

    monkeypatch.setattr(timing, "_clock", lambda: lambda: clock[0])
    curves = timing_curves(A, B, sizes=[10, 1000], operators=[Metered()])
    assert curves.prepare_seconds.tolist() == [10, 1000]
    assert curves.compare_seconds.tolist() == [3, 3]


def test_one_busy_round_does_not_bend_a_curve(monkeypatch):
    clock, calls = [0.0], []

    class Disturbed(Operator):
        def prepare(self, samples):
            return samples[..., :1]

        def compare(self, a, b):
            calls.append(1)
            # The machine is ten times slower for half of all calls, in one stretch.
            clock[0] += len(a) * (10 if 3 < len(calls) <= 12 else 1)
            return a[..., 0]

    monkeypatch.setattr(timing, "_clock", lambda: lambda: clock[0])
    assert timing_curves(A, B, sizes=[1, 2, 3], operators=[Disturbed()]).compare_seconds.tolist() == [1, 1, 1]
    assert len(calls) == 18


@pytest.mark.skipif(timing._clock() is not time.thread_time, reason="the thread's clock is too coarse here")
def test_time_spent_waiting_is_not_counted():
    class Interrupted(Operator):
        def prepare(self, samples):
            return samples

        def compare(self, a, b):
            time.sleep(0.02)
            return a[..., 0]

    assert timing_curves(A, B, sizes=[2**16], operators=[Interrupted()]).compare_seconds[0] < 0.01


def test_a_coarse_thread_clock_gives_way_to_the_wall_clock(monkeypatch):
    readings = iter(range(1000))
    monkeypatch.setattr(time, "thread_time", lambda: next(readings) // 10 / 64)
    assert timing._clock.__wrapped__() is time.perf_counter


@pytest.mark.parametrize("name", [name for name, o in OPERATORS.items() if not o.gives_probability])
def test_a_bare_verdict_ignores_the_threshold(name):
    a, b = OPERATORS[name].prepare(np.random.default_rng(1).normal(size=(2, 200, 10)))
    verdicts = [OPERATORS[name].verdict(a, b, gamma, True).tolist() for gamma in (0.5, ANY_THRESHOLD, 0.99)]
    assert verdicts[0] == verdicts[1] == verdicts[2]


def test_timing_covers_every_operator():
    curves = timing_curves(A, B, sizes=[1, 30], seed=1)
    assert curves.operator.unique().tolist() == list(OPERATORS)
    assert (curves.compare_seconds > 0).all()


def test_the_slope_ignores_fixed_costs_at_small_sizes():
    sizes = 10.0 ** np.arange(7)
    assert timing.fitted_slope(sizes, np.maximum(np.sqrt(sizes), 50)) == pytest.approx(0.5)
