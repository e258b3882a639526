import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from probdom.studies.rank_test import rank_test
from probdom.studies.statistics import against_baseline


def test_three_tied_runs_each_are_no_finding():
    finals = pd.DataFrame({"problem": "P", "operator": [*"aaabbb"], "dci": [1, 1, 1, 0, 0, 0]})
    row = against_baseline(finals, "b", "dci").iloc[0]
    assert (row.p_value, row.finding) == (pytest.approx(0.1), "no clear difference")


@pytest.mark.parametrize("levels", [[0], [0, 1], [0, 0, 0, 1, 2, np.inf], range(1000)])
def test_agrees_with_trying_every_way(levels, rng):
    for n, m in itertools.product([1, 2, 4, 7], [1, 3, 6]):
        values = rng.choice(levels, n + m)
        ranks = stats.rankdata(values)
        sums = np.array([sum(way) for way in itertools.combinations(ranks, n)])
        tail = min((sums <= ranks[:n].sum()).mean(), (sums >= ranks[:n].sum()).mean())
        assert rank_test(values[:n], values[n:]) == pytest.approx(min(1, 2 * tail), rel=1e-12)


def test_agrees_with_scipy(rng):
    a, b = rng.integers(1, 5, 8), rng.integers(0, 3, 6)
    every_way = stats.PermutationMethod(n_resamples=np.inf)
    assert rank_test(a, b) == pytest.approx(stats.mannwhitneyu(a, b, method=every_way).pvalue)
    for n, method in ((50, "exact"), (200, "asymptotic")):
        a, b = rng.normal(0.5, 1, n), rng.normal(0, 1, n)
        assert rank_test(a, b) == pytest.approx(stats.mannwhitneyu(a, b, method=method).pvalue)


def test_a_few_values_among_many_ties():
    a = np.append(np.zeros(496), [1, 2, 3, 4])
    assert rank_test(a, np.zeros(500)) == pytest.approx(2 * math.comb(500, 4) / math.comb(1000, 4))
