import os

import numpy as np
import pytest
from hypothesis import settings

# For the workers and servers that start from here: the tests already keep every core busy.
os.environ.setdefault("OMP_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(20240229)


@pytest.fixture
def quick_search(monkeypatch):
    """`search` with its cheap strategy at every budget, for tests of what happens around the strategy."""
    monkeypatch.setattr("probdom.optimizers.search.schedule._MOST_BAYESIAN_BUDGET", 0)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Every test of the dashboard counts as slow, so that `-m "not slow"` is the library."""
    for item in items:
        if item.nodeid.startswith("tests/app/"):
            item.add_marker("slow")
        if "browser" in item.fixturenames:
            item.add_marker("browser")
