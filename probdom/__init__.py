"""Probabilistic dominance: compare and optimize things whose measurements are noisy.

Start with `prob_greater`, which estimates Pr(A > B). Other fields call that number the Vargha–Delaney A,
the common-language effect size, the probability of superiority, or the AUC.

The names in ``__all__``, `probdom.operators`, `probdom.plot` and `probdom.pymoo` are public. Everything else
is internal. Each name is loaded on first use, so that a program waits only for what it needs.
"""

import importlib.util
import typing

from probdom.version import __version__ as __version__

_MODULE_OF = {
    "Categorical": "problems.variables",
    "EvaluationError": "problems.evaluation",
    "Generation": "optimizers.record",
    "Integer": "problems.variables",
    "Problem": "problems.problem",
    "Real": "problems.variables",
    "Run": "optimizers.record",
    "Search": "optimizers.search.asking",
    "Study": "studies.study",
    "dci": "indicators.dci",
    "diagonal_distance": "indicators.diagonal",
    "dominance_matrix": "dominance",
    "dominance_probability": "dominance",
    "epsilon": "indicators.reference",
    "error_curves": "accuracy.errors",
    "evolve": "optimizers.nsga2.driver",
    "exact_prob_greater": "distributions.exact",
    "get_problem": "problems.registry",
    "nondominated_ranks": "dominance",
    "optimize": "optimizers.nsga2.driver",
    "preference": "probability",
    "prob_greater": "probability",
    "prob_interval": "interval",
    "prob_matrix": "probability",
    "rank_table": "tables.frames",
    "read_table": "tables.frames",
    "run_study": "studies.running",
    "samples_needed": "accuracy.needed",
    "search": "optimizers.search.driver",
    "timing_curves": "accuracy.timing",
}

if typing.TYPE_CHECKING:
    # The same names, for editors and type checkers.
    from probdom import operators as operators
    from probdom.accuracy.errors import error_curves as error_curves
    from probdom.accuracy.needed import samples_needed as samples_needed
    from probdom.accuracy.timing import timing_curves as timing_curves
    from probdom.distributions.exact import exact_prob_greater as exact_prob_greater
    from probdom.dominance import dominance_matrix as dominance_matrix
    from probdom.dominance import dominance_probability as dominance_probability
    from probdom.dominance import nondominated_ranks as nondominated_ranks
    from probdom.indicators.dci import dci as dci
    from probdom.indicators.diagonal import diagonal_distance as diagonal_distance
    from probdom.indicators.reference import epsilon as epsilon
    from probdom.interval import prob_interval as prob_interval
    from probdom.optimizers.nsga2.driver import evolve as evolve
    from probdom.optimizers.nsga2.driver import optimize as optimize
    from probdom.optimizers.record import Generation as Generation
    from probdom.optimizers.record import Run as Run
    from probdom.optimizers.search.asking import Search as Search
    from probdom.optimizers.search.driver import search as search
    from probdom.probability import preference as preference
    from probdom.probability import prob_greater as prob_greater
    from probdom.probability import prob_matrix as prob_matrix
    from probdom.problems.evaluation import EvaluationError as EvaluationError
    from probdom.problems.problem import Problem as Problem
    from probdom.problems.registry import get_problem as get_problem
    from probdom.problems.variables import Categorical as Categorical
    from probdom.problems.variables import Integer as Integer
    from probdom.problems.variables import Real as Real
    from probdom.studies.running import run_study as run_study
    from probdom.studies.study import Study as Study
    from probdom.tables.frames import rank_table as rank_table
    from probdom.tables.frames import read_table as read_table
else:
    __all__ = sorted([*_MODULE_OF, "operators"])

    def __getattr__(name: str) -> object:
        if name in _MODULE_OF:
            globals()[name] = getattr(importlib.import_module(f"probdom.{_MODULE_OF[name]}"), name)
            return globals()[name]
        if name.isidentifier() and not name.startswith("_") and importlib.util.find_spec(f"probdom.{name}"):
            return importlib.import_module(f"probdom.{name}")
        raise AttributeError(f"module 'probdom' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__} - {"importlib", "typing"})
