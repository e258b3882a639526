"""A seed gives the run that it gave in the first release."""

import numpy as np
import pytest

from probdom import Problem, optimize


def plain(x, rng):
    return [x[0] + rng.normal(0, 0.1), 1 - x[0] + x[1] + rng.normal(0, 0.1)]


def at_once(x, rng):
    return np.column_stack([x[:, 0], 1 - x[:, 0] + x[:, 1]]) + rng.normal(0, 0.1, (len(x), 2))


@pytest.mark.parametrize(
    ("problem", "operator", "released"),
    [
        ("UZDT1", "reduced", (11, 102.51948128173399, 385.5606903232667)),
        ("UZDT5", "empirical", (13, 303.0, 2358.85076874041)),
        ("UDTLZ2", "pairwise", (25, 85.5931249052365, 472.3357172396451)),
        ("UDTLZ6", "mean", (25, 36.85819434919197, 3894.5616871661405)),
        (Problem(plain, [0, 0], [1, 1]), "gaussian", (19, 7.499574345782075, 224.46959742385798)),
        (
            Problem(at_once, [0, 0], [1, 1], vectorized=True),
            "histogram",
            (20, 8.731162522992417, 236.41552529490696),
        ),
    ],
    ids=range(6),
)
def test_a_seed_keeps_its_run(problem, operator, released):
    run = optimize(problem, operator=operator, generations=8, n_samples=12, seed=3)
    assert (len(run.x), run.x.sum(), run.samples.sum()) == pytest.approx(released, rel=1e-9)
