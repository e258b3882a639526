import numpy as np
import pytest
from scipy import stats

from probdom import get_problem


@pytest.mark.parametrize("name", ["YounChoi", "Deb2009"])
@pytest.mark.parametrize("noise", [0.3, 1, 3])
def test_the_exact_chances_are_those_of_sampling(name, noise, rng):
    problem = get_problem(name, noise=noise, reliability=0.5)
    x = np.concatenate([rng.uniform(problem.lower, problem.upper, (8, 2)), problem.best_designs()[:1]])
    held = problem.sample(x, 100_000, rng)[:, problem.n_obj :] <= 0
    assert problem.chance_to_hold(x) == pytest.approx(held.mean(axis=-1), abs=0.006)


def test_youn_and_choi_has_the_published_constraints_and_answer():
    problem = get_problem("YounChoi")
    assert problem.pareto_front() == pytest.approx(np.array([[7.275]]), abs=0.002)
    assert problem.best_designs() == pytest.approx(np.array([[3.661, 3.614]]), abs=0.002)
    assert problem.nominal_constraints([[2, 5]])[0] == pytest.approx([0, 1 - 4 / 30 - 225 / 120, 49 / 80 - 1])


@pytest.mark.parametrize("noise", [1, 2])
@pytest.mark.slow
def test_no_design_on_a_grid_beats_youn_and_chois_answer(noise):
    grid = np.mgrid[2:7:0.1, 1:7:0.1].reshape(2, -1).T
    chances = get_problem("YounChoi", noise=noise).chance_to_hold(grid)
    for reliability in (0.5, 0.9, 0.995, 0.9995, [0.99, 0.6, 0.9], [0.6, 0.99, 0.9]):
        problem = get_problem("YounChoi", noise=noise, reliability=reliability)
        safe = grid[(chances >= reliability).all(axis=1)]
        assert problem.knows_front == bool(len(safe))
        if problem.knows_front:
            assert (problem.chance_to_hold(problem.best_designs()) >= problem.reliability - 1e-7).all()
            assert 0 <= safe.sum(axis=1).min() - problem.pareto_front().item() < 0.2


@pytest.mark.parametrize("reliability", [0.5, 0.95, 0.9999])
def test_debs_front_is_the_closed_form(reliability):
    f1, f2 = get_problem("Deb2009", reliability=reliability).pareto_front().T
    margin = stats.norm.ppf(reliability) * 0.03 * np.sqrt(82)
    assert (f1[0], f1[-1]) == pytest.approx(((7 + 2 * margin) / 18, 1))
    assert f2 == pytest.approx(np.maximum(1, 7 + margin - 9 * f1) / f1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: get_problem("Deb2009", noise=50).pareto_front(), "no design of Deb2009 reaches"),
        (lambda: get_problem("YounChoi", n_var=3), "n_var must be 2"),
        (lambda: get_problem("YounChoi", n_obj=2), "n_obj must be 1"),
        (lambda: get_problem("UZDT1", reliability=0.9), "has no constraints"),
    ],
)
def test_what_cannot_be_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
