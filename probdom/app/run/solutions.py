"""All that the player tells of the solutions of one front."""

from typing import Any

import numpy as np

from probdom.app.run.neighbors import duels
from probdom.arrays import Floats, spans
from probdom.optimizers.record import Generation, Run
from probdom.plot.fronts import decimals_for, short
from probdom.problems.problem import Problem
from probdom.problems.variables import label

_MOST_SAMPLES_EACH = 200
_MOST_NUMBERS = 40_000


def sheet(problem: Problem, step: int, front: Generation, run: Run | None) -> dict[str, Any]:
    """Lists with one entry for each solution. Samples and duels need the ``run`` that ends at this front."""
    n_obj = front.means.shape[1]
    known = problem.knows_front
    facts = {
        "step": step,
        "variables": list(
            zip(problem.variable_names, problem.lower.tolist(), problem.upper.tolist(), strict=True)
        ),
        "objectives": list(zip(problem.names(n_obj), problem.directions(n_obj).tolist(), strict=True)),
        "constraints": list(zip(problem.constraint_names, problem.reliability.tolist(), strict=True)),
        "x": _exact(front.x),
        **_shown_variables(problem, front.x),
        "observed": _exact(front.means),
        "truth": _exact(problem.nominal(front.x)) if known else None,
        "counts": front.counts.tolist(),
        "held": front.reliability.tolist(),
        "chances": _exact(problem.chance_to_hold(front.x)) if known else None,
        "feasible": front.feasible.tolist(),
    }
    return facts if run is None else facts | _from_samples(run)


def _shown_variables(problem: Problem, x: Floats) -> dict[str, Any]:
    """Each categorical variable's text, and how far along its own scale each variable's value lies."""
    space = problem.space
    widths = np.where(space.upper > space.lower, space.upper - space.lower, np.nan)
    return {
        "choices": [
            [label(value) for value in values] if categorical else None
            for values, categorical in zip(space.arrays(x).values(), space.categorical, strict=True)
        ],
        "whole": space.integer.tolist(),
        "shares": np.nan_to_num((space.encode(x) - space.lower) / widths, nan=0.5).round(3).tolist(),
    }


def _from_samples(run: Run) -> dict[str, Any]:
    samples, fights = run.samples, duels(run)
    count = int(np.clip(_MOST_NUMBERS // run.means.size, 20, _MOST_SAMPLES_EACH))
    spreads = spans(run.history[-1].low, run.history[-1].high)
    clouds = [short(samples[:, i, :count], decimals_for(spread, 3)) for i, spread in enumerate(spreads.T)]
    return {
        "samples": list(zip(*clouds, strict=True)),
        "operator": run.operator.name,
        "threshold": run.threshold if run.operator.gives_probability else None,
        "neighbors": fights.neighbors.tolist(),
        "better": fights.chances.round(4).tolist(),
        "verdicts": fights.verdicts.tolist(),
    }


def _exact(values: Floats) -> list[Any]:
    """Nested lists in which an infinity is text, because JSON has none."""
    words = np.where(values > 0, "Infinity", "-Infinity").astype(object)
    return list(np.where(np.isfinite(values), values.astype(object), words).tolist())
