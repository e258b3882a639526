"""A Sobol sample and Optuna's samplers. Each returns the designs whose observed values are undominated."""

import moocore
import numpy as np
import optuna
from scipy.stats import qmc

import probdom
from probdom.arrays import Floats

SAMPLERS = {"TPE": optuna.samplers.TPESampler, "NSGA-II": optuna.samplers.NSGAIISampler}


def observed_fronts(
    problem: probdom.Problem, sampler: str, budgets: tuple[int, ...], seed: int
) -> list[Floats]:
    """The front after each budget. No sampler here depends on its budget, so one run serves all."""
    rng = np.random.default_rng(seed)
    if sampler == "Sobol":
        space = problem.space
        unit = qmc.Sobol(problem.n_var, rng=rng).random_base2(max(budgets).bit_length())
        x = space.decode(space.lower + unit * (space.upper - space.lower))
        values = problem.sample(x, 1, rng)[..., 0]
    else:
        x, values = _with_optuna(problem, SAMPLERS[sampler](seed=seed), max(budgets), rng)
    return [x[:budget][moocore.is_nondominated(values[:budget])] for budget in budgets]


def _with_optuna(
    problem: probdom.Problem, sampler: optuna.samplers.BaseSampler, budget: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=sampler, directions=["minimize"] * problem.pareto_front().shape[1])
    space, x, values = problem.space, [], []
    distributions = {name: _distribution(variable) for name, variable in space.variables.items()}
    for _ in range(budget):
        trial = study.ask(distributions)
        x.append(space.read(trial.params, "trial")[0])
        values.append(problem.sample(x[-1][None], 1, rng).ravel().tolist())
        study.tell(trial, values[-1])
    return np.array(x), np.array(values)


def _distribution(variable: object) -> optuna.distributions.BaseDistribution:
    kinds = optuna.distributions
    if isinstance(variable, probdom.Categorical):
        return kinds.CategoricalDistribution(variable.choices)
    kind = kinds.IntDistribution if isinstance(variable, probdom.Integer) else kinds.FloatDistribution
    return kind(variable.low, variable.high, log=variable.log)
