import probdom
from probdom.optimizers.convergence import clock_of


def test_generations_are_the_clock_only_where_they_cost_the_same():
    few, many = (probdom.optimize("UZDT1", generations=3, n_samples=n, seed=1).history for n in (2, 3))
    assert clock_of({"a": few, "b": few[:2]}) == "generation"
    assert clock_of({"a": few, "b": many}) == "evaluations"
