import numpy as np

from probdom import epsilon
from probdom.studies.attainment import share_ahead


def test_the_share_ahead_compares_epsilon_at_each_reference_point(rng):
    ours, theirs, reference = rng.random((3, 20, 2)) * [1, 50]
    unit = np.ptp(reference, axis=0)
    gaps = [[epsilon(f / unit, [r / unit], normalize=False) for r in reference] for f in (ours, theirs)]
    assert 0 < share_ahead(ours, theirs, reference) == np.less(*gaps).mean() < 1
    assert share_ahead(ours, ours, reference) == 0
