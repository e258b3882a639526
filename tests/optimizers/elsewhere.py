"""Carrying on from a journal where the engine proposes other designs."""

from unittest import mock

from probdom.optimizers.search.engine import Engine


class _OtherEngine(Engine):
    def __init__(self, problem, budget, size, seed, start, **keywords):
        super().__init__(problem, budget, size, seed + 1000, start, **keywords)
        self.seed = seed


def another_machine():
    """Within this context, a seed gives another search, as it may on another processor or release."""
    return mock.patch("probdom.optimizers.search.campaign.Engine", _OtherEngine)
