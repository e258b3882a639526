"""The details of one front's solutions, for the player's card and table."""

from typing import Any

import numpy as np

from probdom.app.run.neighbors import compare_with_neighbors
from probdom.arrays import Floats, spans
from probdom.optimizers.record import Generation, Run
from probdom.plot.fronts import decimals_for, short
from probdom.problems.problem import Problem
from probdom.problems.variables import Categorical, Integer, Real, label

#: The card draws at most this many samples of a solution, and at least the fewest, if there are so many.
_MOST_SAMPLES, _FEWEST_SAMPLES = 200, 20
#: Within those limits, the samples of a whole front are cut to about this many numbers.
_MOST_NUMBERS = 40_000


def front_details(problem: Problem, step: int, front: Generation, run: Run | None) -> dict[str, Any]:
    """Lists with one entry for each solution. The samples need the ``run`` that ends at this front."""
    n_obj, known = front.means.shape[1], problem.knows_front
    details = {
        "step": step,
        "variables": _variables(problem, front.x),
        "objectives": problem.names(n_obj),
        "constraints": list(zip(problem.constraint_names, problem.reliability.tolist(), strict=True)),
        "observed": _with_infinities(front.means),
        "truth": _with_infinities(problem.nominal(front.x)) if known else None,
        "counts": front.counts.tolist(),
        "held": front.reliability.tolist(),
        "chances": _with_infinities(problem.chance_to_hold(front.x)) if known else None,
        "feasible": front.feasible.tolist(),
    }
    return details if run is None else details | _from_samples(run)


def _variables(problem: Problem, x: Floats) -> list[dict[str, Any]]:
    """Each variable's real ``values``. A number also has bounds, and its ``shares`` of the way between."""
    space = problem.space
    described: list[dict[str, Any]] = []
    columns = zip(space.variables.items(), space.arrays(x).values(), strict=True)
    for (name, variable), values in columns:
        if isinstance(variable, Categorical):
            described.append({"name": name, "values": list(map(label, values.tolist()))})
            continue
        assert isinstance(variable, Real | Integer)
        scale = np.log if variable.log else np.asarray
        low, high = scale([variable.low, variable.high])
        shares = (scale(values) - low) / (high - low) if high > low else np.full(len(x), 0.5)
        bounds = {"low": variable.low, "high": variable.high, "log": variable.log}
        described.append({"name": name, "values": values.tolist(), "shares": short(shares, 3), **bounds})
    return described


def _from_samples(run: Run) -> dict[str, Any]:
    comparisons = compare_with_neighbors(run)
    count = int(np.clip(_MOST_NUMBERS // run.means.size, _FEWEST_SAMPLES, _MOST_SAMPLES))
    spreads = spans(run.history[-1].low, run.history[-1].high).T
    samples = [short(run.samples[:, i, :count], decimals_for(spread, 3)) for i, spread in enumerate(spreads)]
    return {
        "samples": list(zip(*samples, strict=True)),
        "operator": run.operator.name,
        "threshold": run.threshold if run.operator.gives_probability else None,
        "neighbors": comparisons.neighbors.tolist(),
        "better": comparisons.chances.round(4).tolist(),
        "verdicts": comparisons.verdicts.tolist(),
    }


def _with_infinities(values: Floats) -> list[Any]:
    """Nested lists in which an infinity is text, because JSON has no infinity."""
    words = np.where(values > 0, "Infinity", "-Infinity").astype(object)
    return list(np.where(np.isfinite(values), values.astype(object), words).tolist())
