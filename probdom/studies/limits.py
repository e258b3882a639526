"""How large a run may be on a page that others share. The library and the commands have no limits."""

from collections.abc import Sequence

from probdom.errors import InputError
from probdom.optimizers.base import Contender, Settings
from probdom.problems.problem import Problem

MAX_SAMPLES = 2000
MAX_POPULATION = 200
MAX_GENERATIONS = 5000
MAX_BUDGET = 2_000_000
# These two bound the time of the runs that one visitor starts, and the size of their largest array.
_MAX_EVALUATIONS = 250_000_000
_MAX_NUMBERS = 4_000_000


def check_size(problem: Problem, contenders: Sequence[Contender], settings: Settings) -> None:
    """Refuse runs that would together take too much of the server."""
    evaluations = sum(contender.start(problem, settings, 0).budget for contender in contenders)
    if evaluations > _MAX_EVALUATIONS:
        raise InputError(
            f"these runs need {evaluations:,} evaluations, and the limit here is {_MAX_EVALUATIONS:,}. "
            "Lower the generations, the population or the samples, or call probdom.optimize from Python"
        )
    for contender in contenders:
        if "n_samples" not in contender.reads(settings):
            continue
        each = settings.population * settings.n_samples
        kept = settings.population * (problem.n_var + 3 * (problem.n_obj or 3))
        for numbers, product in (
            (each * problem.n_var, "variables × samples"),
            (
                kept * (contender.evaluations(settings) // each - 1),
                "(variables + 3 × objectives) × generations",
            ),
        ):
            if numbers > _MAX_NUMBERS:
                raise InputError(
                    f"this run needs too much memory for a shared page: population × {product} is "
                    f"{numbers:,}, and the limit is {_MAX_NUMBERS:,}"
                )
