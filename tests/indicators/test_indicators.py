import itertools

import numpy as np
import pytest
from pymoo.indicators.hv import HV
from pymoo.indicators.igd_plus import IGDPlus

from probdom import Problem, dci, diagonal_distance, epsilon, optimize, run_study
from probdom.indicators.hypervolume import hypervolume
from probdom.indicators.reference import Reference, union_front

STAIRS = [(i, 7 - i) for i in range(1, 7)]


def test_the_epsilon_example():
    front = [(3.5, 5.5), (3.6, 4.1), (4.1, 3.2), (5.5, 1.5)]
    assert epsilon(front, STAIRS, normalize=False) == pytest.approx(2.5)
    assert epsilon(front, STAIRS, normalize=False, kind="multiplicative") == pytest.approx(3.5)
    assert epsilon(front, STAIRS) == pytest.approx(0.5)


def test_the_dci_example():
    boxes = [
        [(0, 6), (1, 4), (2, 2), (4, 2), (5, 1), (7, 0)],
        [(0, 7), (0, 6), (4, 1), (6, 0), (7, 0)],
        [(1, 4), (1, 3), (3, 2), (4, 2)],
    ]
    fronts = [np.array([(i + 0.5 + 0.05 * (i - j), j + 0.5 - 0.05 * (i - j)) for i, j in f]) for f in boxes]
    scores = [dci(front, union_front(fronts), divisions=8, bounds=(0, 8)) for front in fronts]
    assert scores == pytest.approx([28 / 33, 20 / 33, 17 / 33])


@pytest.mark.parametrize("n_obj", [1, 2, 3, 5])
def test_agrees_with_plain_loops(n_obj, rng):
    front, reference = rng.uniform(0.5, 9, (12, n_obj)), rng.uniform(1, 8, (30, n_obj))
    low, extent = reference.min(axis=0), np.ptp(reference, axis=0)
    ours, theirs = (front - low) / extent + 1, (reference - low) / extent + 1
    assert epsilon(front, reference) == pytest.approx(max(min(max(a - r) for a in ours) for r in theirs))
    factor = max(min(max(a / r) for a in ours) for r in theirs)
    assert epsilon(front, reference, kind="multiplicative") == pytest.approx(factor)

    divisions = {1: 25, 2: 25, 3: 10, 5: 5}[n_obj]
    box = (extent + extent / (2 * divisions)) / divisions
    targets = {tuple((r - low) // box) for r in reference}
    squared = [min((((a - low) // box - target) ** 2).sum() for a in front) for target in targets]
    assert dci(front, reference) == pytest.approx(np.mean([max(0, 1 - d / (n_obj + 1)) for d in squared]))

    measured = Reference(reference).measure(front)
    assert measured["dci"] == pytest.approx(dci(front, reference))
    volume = HV(ref_point=np.full(n_obj, 2.1))(ours) if n_obj > 1 else 2.1 - ours.min()
    assert measured["hypervolume"] == pytest.approx(volume)
    shortfalls = [min(np.linalg.norm(np.maximum(a - r, 0)) for a in ours) for r in theirs]
    assert measured["igd_plus"] == pytest.approx(np.mean(shortfalls))
    if n_obj > 1:
        assert measured["igd_plus"] == pytest.approx(IGDPlus(theirs)(ours))


def test_units_and_directions_do_not_matter(rng):
    front, reference = rng.random((9, 2)), rng.random((20, 2))
    scale, shift = np.array([-1000.0, 0.5]), np.array([1e9, 3])
    moved = Reference(reference * scale + shift, [True, False]).measure(front * scale + shift)
    assert moved == pytest.approx(Reference(reference).measure(front))
    for indicator in (epsilon, dci):
        flipped = indicator(front * scale, reference * scale, maximize=[True, False])
        assert flipped == pytest.approx(indicator(front, reference))


def test_a_flat_objective_is_only_shifted():
    flat = [[0, 5], [1, 5]]
    assert epsilon([[0, 5.25]], flat) == 0.25
    assert dci(flat, flat) == dci([[3, 3]], [[3, 3]]) == 1


def test_penalized_points_are_left_out():
    assert epsilon([*STAIRS, (0, np.inf)], [*STAIRS, (np.inf, 0)]) == 0
    worst = {"epsilon": np.inf, "dci": 0, "hypervolume": 0, "igd_plus": np.inf}
    assert Reference(STAIRS).measure(np.array([[1, np.inf]])) == worst


def test_diagonal_distance():
    samples = [[[1, 4, 2], [0, 0, 4]], [[7, 7, 7], [np.inf] * 3], [[0, 1, np.inf], [0, 0, 0]]]
    assert diagonal_distance(samples).tolist() == [5, 0, np.inf]


@pytest.mark.parametrize("n_obj", [13, 32, 300])
def test_hypervolume_of_many_objectives_agrees_with_inclusion_and_exclusion(n_obj, rng):
    front = 1.5 + rng.normal(0, 1 / n_obj, (8, n_obj))
    subsets = (subset for size in range(1, 9) for subset in itertools.combinations(front, size))
    exact = sum(-((-1) ** len(subset)) * np.prod(2.1 - np.max(subset, axis=0)) for subset in subsets)
    assert hypervolume(np.vstack([front, np.full(n_obj, 3)]), 2.1) / exact == pytest.approx(1, abs=0.01)
    assert hypervolume(front[::-1], 2.1) == hypervolume(front, 2.1)


def test_hypervolume_of_many_points_agrees_with_pymoo(rng):
    front = 1 + rng.dirichlet(np.ones(6), 300) ** 0.5
    assert hypervolume(front, 2.1) == pytest.approx(HV(ref_point=np.full(6, 2.1))(front), rel=0.03)


@pytest.mark.parametrize("n_obj", [1, 3, 256])
def test_the_union_keeps_each_undominated_point_once(n_obj):
    best = np.eye(n_obj)[:3]
    assert union_front([best + 1, best, best]).tolist() == best.tolist()


@pytest.mark.parametrize("n_obj", [20, 32, 256])
def test_runs_and_studies_of_many_objectives_are_scored(n_obj):
    centers = np.linspace(0, 1, n_obj)
    problem = Problem(lambda x, rng: (x[0] - centers) ** 2 + rng.normal(0, 0.01, n_obj), [0], [1])
    small = {"generations": 1, "n_samples": 4}
    study = run_study([problem], ["reduced"], seeds=1, n_jobs=1, **small)
    for table in (optimize(problem, seed=1, **small).indicators(), study.finals):
        assert np.isfinite(table[["epsilon", "dci", "igd_plus"]]).all(axis=None)
        assert (table.hypervolume > 0).all()
