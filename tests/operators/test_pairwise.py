import numpy as np
import pytest

from probdom.operators.pairwise import Pairwise


@pytest.mark.parametrize("shape", [(1, 1), (7, 9), (50, 100), (60, 2000)])
def test_all_pairs_at_once_are_each_pair_to_the_last_bit(shape):
    samples = np.random.default_rng(1).choice([-np.inf, -1.0, -0.0, 0.0, 0.3, 2.0, np.inf], shape)
    each = [[Pairwise().compare(a, b) for b in samples] for a in samples]
    assert np.array_equal(Pairwise().compare_all(samples), each)
    assert np.array_equal(Pairwise().compare_all(list(samples)), each)
