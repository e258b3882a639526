"""How one generation of NSGA-II was selected, and which of those choices were mistakes."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from probdom.arrays import Bools, Floats, Ints, sample_means
from probdom.checks import as_count
from probdom.indicators.points import signs_of
from probdom.operators.base import Operator
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.loop import Nsga2, Selection
from probdom.optimizers.record import Run
from probdom.problems.problem import Problem

#: With this many fresh samples, the error of a mean is a tenth of the noise.
_LEAST_FRESH_SAMPLES = 100


class Breeding(NamedTuple):
    """How generation ``number`` was chosen. ``truth`` is ``[candidate, objective]``.

    The truth is the noise-free value if the problem knows it, and otherwise the mean of fresh samples.
    """

    problem: Problem
    operator: Operator
    threshold: float
    number: int
    selection: Selection
    truth: Floats

    @property
    def maximize(self) -> Bools:
        """For each objective, whether it is maximized."""
        return self.problem.directions(self.truth.shape[1])

    @property
    def is_child(self) -> Bools:
        """For each candidate, whether it was bred in this generation."""
        return np.arange(len(self.truth)) >= self.selection.n_parents

    @property
    def survives(self) -> Bools:
        """For each candidate, whether it was kept."""
        return np.isin(np.arange(len(self.truth)), self.selection.kept)

    def mistakes(self) -> tuple[Bools, Bools]:
        """Two arrays ``[dropped, survivor]`` of the pairs in which the dropped candidate truly dominates.

        In the first array, the sample means hid the dominance, so the survivor was lucky. In the second,
        the means showed it, but the operator did not take it as proven.
        """
        wrong = dominates(self.truth, self.maximize) & ~self.survives[:, None] & self.survives
        # A design that was dropped as less safe is no better, whatever its objectives.
        wrong &= (self.selection.shortfall == 0)[:, None] & (self.selection.shortfall == 0)
        shown = dominates(self.selection.candidates.means, self.maximize)
        return wrong & ~shown, wrong & shown

    def table(self) -> pd.DataFrame:
        """One row for each candidate: its values, and what became of it."""
        chosen, names = self.selection, self.problem.names(self.truth.shape[1])
        observed = pd.DataFrame(chosen.candidates.means, columns=[f"{name} mean" for name in names])
        kind = "noise-free" if self.problem.knows_front else "fresh mean"
        truth = pd.DataFrame(self.truth, columns=[f"{name} {kind}" for name in names])
        return observed.join(truth).assign(
            child=self.is_child, rank=chosen.ranks, crowding=chosen.crowding, survives=self.survives
        )

    def verdicts(self) -> Ints:
        """``[objective, pair]``: the operator's verdict on each pair of candidates; 0 is a draw."""
        by_objective = self.selection.candidates.summaries.swapaxes(0, 1)
        pairs = np.triu_indices(len(self.truth), 1)
        return np.array(
            [
                self.operator.verdict_all(summaries, self.threshold, larger)[pairs]
                for summaries, larger in zip(by_objective, self.maximize.tolist(), strict=True)
            ]
        )


def dominates(points: Floats, maximize: Bools) -> Bools:
    """``[i, j]``: point i is better than j on some objective and worse on none."""
    oriented = points * signs_of(maximize)
    better = (oriented[:, None] < oriented).any(axis=-1)
    return np.asarray(better & ~better.T)


def breeding_of(run: Run, selection: Selection) -> Breeding:
    """The last generation of a run, given how it was chosen."""
    problem, number = run.problem, len(run.history) - 1
    x, (_, n_obj, n_samples) = selection.candidates.x, selection.candidates.samples.shape
    if problem.knows_front:
        truth = problem.nominal(x)
    else:
        rng = np.random.default_rng([run.seed, number, 2])
        fresh = problem.sample(x, max(n_samples, _LEAST_FRESH_SAMPLES), rng)
        truth = sample_means(fresh[:, :n_obj], run.maximize)
    return Breeding(problem, run.operator, run.threshold, number, selection, truth)


def replay_generation(
    problem: Problem | str, operator: str | Operator, settings: Settings, seed: int, generation: int
) -> Breeding:
    """A generation from 1 on, by running the optimizer again from its seed."""
    until = settings._replace(generations=as_count(generation, "generation"))
    optimizer = Nsga2(problem, operator, until, seed)
    return breeding_of(optimizer.finish(), optimizer.selection)
