import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from probdom import error_curves, exact_prob_greater, samples_needed
from probdom.accuracy import forecast
from probdom.accuracy.needed import SampleSizeSearch
from probdom.distributions.families import Member
from probdom.operators import Empirical, Gaussian, Histogram, Operator, Pairwise, Reduced, UniformBounds
from probdom.operators.registry import OPERATORS

LEVELS = (np.arange(200_000) + 0.5) / 200_000


def answers(a, b, operators, quantile=0.99):
    """`samples_needed` for any target, from one search."""
    search = SampleSizeSearch(a, b, operators, quantile, seed=2)
    list(search.measure())

    def answer(target):
        list(search.scan(target))
        return search.needed(target)[operators[0].label] if len(operators) == 1 else search.needed(target)

    return answer


def variance(a, b):
    """Var F_B(A) + Var F_A(B), a tie counting one half."""

    def below(side, x):
        return side.cdf(x) - (side.pmf(x) / 2 if hasattr(side.dist, "pmf") else 0)

    return below(b, a.ppf(LEVELS)).var() + below(a, b.ppf(LEVELS)).var()


@pytest.mark.slow
def test_every_operator_against_brute_force():
    a, b = stats.uniform(0.3, 0.5), stats.uniform(0.4, 0.2)
    needed = samples_needed(a, b, error=0.1, seed=1)
    assert needed.columns.tolist() == ["operator", "n", "floor", "seconds"]
    assert needed.operator.tolist() == [name for name, o in OPERATORS.items() if o.gives_probability]
    assert ((needed.seconds > 0) & (needed.seconds < 0.01)).all()
    for name, n in zip(needed.operator, needed.n, strict=True):
        sizes = [round(0.8 * n), round(1.25 * n)]
        errors = error_curves(a, b, sizes=sizes, operators=[name], repetitions=4000, seed=5).error
        assert errors[0] > 0.1 >= errors[1], name


@pytest.mark.slow
@pytest.mark.parametrize(
    ("a", "b", "targets"),
    [
        (stats.cauchy(1), stats.cauchy(), [0.1, 0.02, 0.0012]),
        (stats.geom(0.3), stats.geom(0.5), [0.05, 0.002]),
        (stats.expon(), stats.expon(), [0.1, 0.005]),
        (stats.norm(3.5), stats.norm(), [0.002, 0.0002]),
    ],
    ids=["heavy tails", "discrete", "identical", "nearly apart"],
)
def test_empirical_follows_the_closed_form(a, b, targets):
    answer = answers(a, b, [Empirical()])
    expected = (2.576 / np.array(targets)) ** 2 * variance(a, b)
    assert [answer(target).n for target in targets] == pytest.approx(expected, rel=0.2)
    hopeless = answer(targets[-1] / 10)
    assert (hopeless.n, hopeless.floor, hopeless.seconds()) == (np.inf, 0, np.inf)


@pytest.mark.parametrize("quantile", [0.9, 0.99])
def test_pairwise_reaches_the_target_at_the_first_tooth_of_its_binomial_law(quantile):
    a, b = stats.uniform(0.77), stats.uniform()
    answer, p, sizes = answers(a, b, [Pairwise()], quantile), exact_prob_greater(a, b), np.arange(1, 50_000)
    for target in (0.3, 0.05, 0.01, 0.002):
        wins = stats.binom(sizes, p)
        within = wins.cdf(np.floor(sizes * (p + target))) - wins.cdf(np.ceil(sizes * (p - target)) - 1)
        assert answer(target).n == pytest.approx(sizes[within >= quantile][0], rel=0.2)


@pytest.mark.slow
def test_an_error_that_jumps_at_every_size_is_within_the_target_at_the_answer():
    # On values of 0 and 1, the K points of reduced give multiples of 1/2K only.
    a, b = stats.bernoulli(0.5), stats.bernoulli(0.3)
    n = int(answers(a, b, [Reduced()])(0.04).n)
    rng = np.random.default_rng(1)
    kept = Reduced().prepare(np.arange(n))
    ones = [(kept >= rng.binomial(n, 1 - p, (50_000, 1))).mean(axis=1) for p in (0.5, 0.3)]
    assert np.mean(np.abs((ones[0] - ones[1]) / 2 - 0.1) > 0.04 + 1e-9) < 0.012
    # Summing the binomial laws finds the first such N at 442.
    assert n == pytest.approx(442, rel=0.2)


def test_a_floor_just_below_the_target_costs_samples_and_one_above_it_cannot_be_passed():
    a, b = stats.norm(0.3, 0.1), stats.uniform()
    answer = answers(a, b, [Gaussian(), Reduced(points=2)])
    floor = abs(special.ndtr(-0.2 / np.hypot(0.1, 12**-0.5)) - 0.3)
    assert [need.floor for need in answer(0.02).values()] == pytest.approx([floor, 0.3 - 1 / 4], abs=1e-4)
    assert [need.n for need in answer(0.02).values()] == [np.inf, np.inf]
    # The delta method; a normal's variance has the variance 2σ⁴, and a uniform's 0.8σ⁴.
    total = 0.01 + 1 / 12
    z = 0.2 / total**0.5
    spread = stats.norm.pdf(z) * np.sqrt(1 + z**2 * (2 * 0.01**2 + 0.8 / 144) / (4 * total**2))
    assert answer(floor + 0.002)["gaussian"].n == pytest.approx((2.326 * spread / 0.002) ** 2, rel=0.2)


def test_bounds_close_in_as_one_over_n():
    answer = answers(stats.uniform(0.3, 0.5), stats.uniform(0.4, 0.2), [UniformBounds()])
    gaps = np.random.default_rng(1).exponential(size=(4, 100_000))
    # To first order each bound is off by its range times an exponential over N.
    constant = np.quantile(np.abs([0.4, -0.6, -0.2, 0.2] @ gaps), 0.99)
    for target in (1e-3, 1e-5):
        assert answer(target).n == pytest.approx(constant / target, rel=0.2)


def test_an_error_that_rises_again_is_met_where_it_first_dips():
    a, b = stats.norm(3), stats.norm()
    row = answers(a, b, [UniformBounds()])(0.14)
    sizes = [round(0.7 * row.n), round(1.4 * row.n), 3000]
    errors = error_curves(a, b, sizes=sizes, operators=["uniform-bounds"], repetitions=2000, seed=3).error
    assert errors[0] > 0.14 >= errors[1]
    assert min(errors[2], row.floor) > 0.14
    assert row.lost < 3000


def test_values_that_never_overlap_need_one_sample(monkeypatch):
    monkeypatch.setattr("probdom.accuracy.needed.POOL", 2**14)
    needed = samples_needed(stats.uniform(2), stats.uniform(), error=1e-9, operators=["mean", "gaussian"])
    assert needed[["operator", "n"]].to_numpy().tolist() == [["gaussian", 1]]


class Capped(Operator):
    """Looks at all pairs of the first 50 samples, and leans toward A."""

    def prepare(self, samples):
        return samples[..., :50]

    def compare(self, a, b):
        wins = (a[..., :, None] > b[..., None, :]).view(np.uint8).sum(axis=-2, dtype=np.uint16)
        return 0.01 + wins.mean(axis=-1) / a.shape[-1]


class AllPairs(Capped):
    """Would need 70 GB at the largest size."""

    def prepare(self, samples):
        assert samples.shape[-1] < 50_000
        return samples


@pytest.mark.slow
def test_operators_of_ones_own_have_their_floors_measured(monkeypatch):
    monkeypatch.setattr("probdom.accuracy.error_curve._SAMPLE_SECONDS", 1e-7)
    a, b = stats.expon(), stats.expon(scale=2)
    needed = answers(a, b, [Capped(), AllPairs()])(0.03)
    assert needed["capped"].n == np.inf
    assert needed["capped"].floor > 0.1
    assert needed["allpairs"].floor == pytest.approx(0.01, abs=0.003)
    assert needed["allpairs"].n == pytest.approx((2.326 / 0.02) ** 2 * variance(a, b), rel=0.25)


class Fifth(Capped):
    def prepare(self, samples):
        return samples[..., [4]]


def test_an_operator_may_need_some_samples_to_work_at_all_but_its_faults_are_raised(monkeypatch):
    monkeypatch.setattr("probdom.accuracy.needed.POOL", 2**14)
    needed = samples_needed(stats.uniform(), stats.uniform(2), operators=[Fifth(), "empirical"])
    assert needed.n.tolist() == [5, 1]
    monkeypatch.setattr(Fifth, "compare", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        samples_needed(stats.norm(), stats.norm(), operators=[Fifth()])


def test_a_seed_gives_the_same_answer(monkeypatch):
    monkeypatch.setattr("probdom.accuracy.needed.POOL", 2**13)
    first, second = (samples_needed(stats.t(2), stats.poisson(1), error=0.2, seed=3) for _ in range(2))
    pd.testing.assert_frame_equal(first.drop(columns="seconds"), second.drop(columns="seconds"))


def test_chance_seldom_overturns_the_square_root_law():
    rng, sizes = np.random.default_rng(1), [256, 2**10, 2**12, 2**15, 2**18]
    for _ in range(40):
        points = [forecast.ErrorPoint.of(n, rng.normal(0, n**-0.5, min(2**22 // n, 2**13))) for n in sizes]
        assert forecast.forecast(points, 0.0, 0.99)[1][-1] == pytest.approx(2.576e-3, rel=0.05)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"error": 0}, "error must be in"),
        ({"error": "small"}, "error must be a finite number"),
        ({"quantile": 1}, "quantile must be in"),
        ({"operators": ["mean"]}, "none that gives a probability"),
        ({"b": [1, 2]}, "b must be a SciPy distribution"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        samples_needed(**{"a": stats.norm(), "b": stats.norm(), **options})


@pytest.mark.parametrize(
    ("operator", "a", "reason"),
    [
        ("gaussian", ("beta", 4, 2), "assumes a normal shape; A is skewed"),
        ("gaussian", ("beta", 0.3, 0.3), "assumes a normal shape; A has two peaks"),
        ("gaussian", ("peaks", 0.3, 0.8, 0.06, 0.3), "assumes a normal shape; A has two peaks"),
        ("gaussian", ("t", 4, 0, 1), "assumes a normal shape; A has heavy tails"),
        ("gaussian", ("t", 2, 0, 1), "assumes a normal shape; A has no finite variance"),
        ("gaussian", ("uniform", 0, 1), "assumes a normal shape; A is flat"),
        ("gaussian", ("poisson", 2), "assumes a normal shape; A takes only separate values"),
        ("uniform-moments", ("uniform", 0, 1), "assumes a flat shape; B is bell-shaped"),
        ("uniform-moments", ("normal", 0, 1), "assumes a flat shape; each distribution is bell-shaped"),
        ("uniform-bounds", ("uniform", 0, 1), "assumes fixed bounds; the samples of B spread ever wider"),
    ],
)
def test_a_floor_has_its_reason(operator, a, reason):
    pair = Member(a[0], a[1:]).distribution, Member("normal", (0.5, 0.1)).distribution
    assert OPERATORS[operator].why_biased(*pair) == reason


@pytest.mark.parametrize("width", [1e-4, 0.1, 0.3, 50.0])
def test_binning_sorted_samples_gives_the_same_histogram(width):
    samples = np.random.default_rng(1).normal(size=(2, 3, 4097)).round(1)
    operator = Histogram(width)
    np.testing.assert_array_equal(operator.prepare_sorted(np.sort(samples)), operator.prepare(samples))
