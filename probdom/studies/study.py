"""A study's results."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats

from probdom.checks import as_choice
from probdom.indicators.registry import INDICATORS
from probdom.operators.base import Operator
from probdom.studies.plan import Failure, Outcome, Plan, RunKey
from probdom.studies.scoring import Scoring
from probdom.studies.statistics import against_baseline, quartiles
from probdom.text import counted, one_line

# Enough for all problems of the paper's study.
_MAX_PRINTED_PROBLEMS = 12


class Study:
    """The results of `run_study`, as pandas tables.

    Start with `summary` and `compare`. The tables `finals`, `curves` and `failures` have the details.

    Parameters
    ----------
    plan : Plan
        The problems, operators, seeds and settings. `run_study` makes it, and calls this constructor.
    results : mapping
        The outcome or the failure of each run that has ended.

    Notes
    -----
    The tables hold these indicators. Only feasible solutions count.

    =====================  =======  ===================================================================
    column                 better   what it measures
    =====================  =======  ===================================================================
    epsilon                smaller  the worst gap from the reference front; see `epsilon`
    dci                    larger   the share of the reference front with a solution nearby; see `dci`
    hypervolume            larger   the size of the region that the front dominates
    igd_plus               smaller  the average gap from the reference front to the nearest solution
    noise_free_igd_plus    smaller  the same for true values and the true front; NaN if that is unknown
    diagonal               smaller  the scatter of a solution's samples; see `diagonal_distance`
    =====================  =======  ===================================================================

    The first four are computed from sample means, which lucky samples make look better than they are.

    Examples
    --------
    >>> from probdom import run_study
    >>> study = run_study(["UZDT1"], ["reduced", "mean"], seeds=2, generations=3, n_jobs=1)
    >>> len(study.finals), len(study.curves)
    (4, 16)
    >>> print(study)  # doctest: +ELLIPSIS
    Study: 4 of 4 runs finished (1 problem, 2 operators, 2 seeds)
    Median ε of the final fronts (smaller is better):
           reduced  mean
    UZDT1  ...
    To test the differences, call .compare(indicator='epsilon').
    """

    def __init__(self, plan: Plan, results: Mapping[RunKey, Outcome | Failure]) -> None:
        self.plan = plan
        ordered = [(key, results[key]) for key in plan.runs() if key in results]
        self.outcomes = {key: result for key, result in ordered if isinstance(result, Outcome)}
        self.errors = {key: result for key, result in ordered if isinstance(result, Failure)}
        self._comparisons: dict[tuple[str, str], pd.DataFrame] = {}

    @cached_property
    def curves(self) -> pd.DataFrame:
        """A table with one row for each run and generation.

        Its columns are ``problem``, ``operator``, ``seed``, ``generation``, each indicator except
        ``noise_free_igd_plus``, and the ``evaluations`` spent so far.
        """
        return self.scoring.all_curves()

    @cached_property
    def finals(self) -> pd.DataFrame:
        """A table with one row for each finished run.

        Its columns are ``problem``, ``operator``, ``seed``, each indicator of the final front, ``seconds``
        and ``evaluations``. ``feasible`` says whether any solution passed the check of the constraints.
        """
        rows = [row for name in self.problems for row in self.scoring.final_rows(name)]
        types = dict.fromkeys([*INDICATORS, "seconds"], float) | {"evaluations": int, "feasible": bool}
        return pd.DataFrame(rows, columns=[*RunKey._fields, *types]).astype(types)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A table with one row for each problem and operator.

        Each indicator has its median over the runs, such as ``epsilon``, and its quartiles, such as
        ``epsilon_q1`` and ``epsilon_q3``. ``runs`` and ``feasible_runs`` are counts, and ``seconds`` and
        ``evaluations`` are medians. ``diagonal_mean`` is the mean that the paper reports, and
        ``diagonal_low`` and ``diagonal_high`` are its 95% Student interval, cut off at 0.
        """
        by = ["problem", "operator"]
        groups = self.finals.groupby(by, sort=False)
        parts = [
            quartiles(self.finals, by, name)[["median", "q1", "q3"]].set_axis(
                [name, f"{name}_q1", f"{name}_q3"], axis=1
            )
            for name in INDICATORS
        ]
        ends = groups.diagonal.agg(
            diagonal_low=lambda own: _mean_interval(own)[0], diagonal_high=lambda own: _mean_interval(own)[1]
        )
        extras = groups.agg(
            diagonal_mean=("diagonal", "mean"),
            seconds=("seconds", "median"),
            evaluations=("evaluations", "median"),
            feasible_runs=("feasible", "sum"),
        )
        return pd.concat([groups.size().rename("runs"), *parts, extras, ends], axis=1).reset_index()

    @property
    def failures(self) -> pd.DataFrame:
        """A table with one row for each run that failed.

        Its columns are ``problem``, ``operator``, ``seed`` and ``error``. Where they are known, it also has
        the ``generation`` and the solution ``x`` at which the run failed.
        """
        rows = [(*key, *failure) for key, failure in self.errors.items()]
        return pd.DataFrame(rows, columns=[*RunKey._fields, *Failure._fields]).astype({"generation": "Int64"})

    def compare(self, baseline: str | Operator | None = None, *, indicator: str = "epsilon") -> pd.DataFrame:
        """Test each operator against a baseline, on each problem.

        Parameters
        ----------
        baseline : str or Operator, optional
            One of the study's operators. The default is ``"mean"`` if it took part, or else the last one.
        indicator : str, default "epsilon"
            The column of `finals` to judge by. `Study` lists the indicators.

        Returns
        -------
        DataFrame
            One row for each problem and each operator but the baseline. ``indicator`` names what was
            judged. ``prob_better`` is the probability that a run of the operator ends better than a run of
            the baseline (the Vargha–Delaney A), with the 95% interval ``low`` to ``high``. ``p_value`` is
            that of a two-sided Mann–Whitney test, and ``p_holm`` is corrected for the number of rows.
            ``finding`` is "better" or "worse" if ``p_holm`` is below 0.05, or else "no clear difference".

        Raises
        ------
        ValueError
            If the baseline is not in the study, or if the indicator is unknown.

        Notes
        -----
        The default is always ε, but the page and the report may use another indicator. If `search` takes
        part beside NSGA-II and all true fronts are known, they use ``"noise_free_igd_plus"``, because ε
        favors NSGA-II's lucky samples. ``print(study)`` names the indicator that they use.

        The test is exact, also with ties, up to about 60 runs on each side. The correction is Holm's. The
        intervals are not corrected.

        Examples
        --------
        Two seeds are too few to show any difference:

        >>> from probdom import run_study
        >>> study = run_study(["UZDT1"], ["reduced", "mean"], seeds=2, generations=3, n_jobs=1)
        >>> study.compare()[["operator", "baseline", "indicator", "finding"]]
          operator baseline indicator              finding
        0  reduced     mean   epsilon  no clear difference
        """
        test = self.plan.baseline(baseline), as_choice(indicator, "indicator", INDICATORS)
        if test not in self._comparisons:
            self._comparisons[test] = against_baseline(self.finals, *test)
        return self._comparisons[test].copy()

    def __repr__(self) -> str:
        plan, indicator = self.plan, INDICATORS[self.plan.indicator]
        counts = {"problem": len(plan.problems), "operator": len(plan.operators), "seed": len(plan.seeds)}
        sizes = ", ".join(counted(number, noun) for noun, number in counts.items())
        lines = [f"Study: {len(self.outcomes):,} of {counted(len(plan.runs()), 'run')} finished ({sizes})"]
        if self.errors:
            lines.append(f"{counted(len(self.errors), 'run')} failed; see .failures.")
        if self.outcomes:
            medians = self.summary.pivot(index="problem", columns="operator", values=plan.indicator)
            medians = medians.reindex(index=self.problems, columns=list(plan.operators))
            table = medians.rename_axis(index=None, columns=None).rename(index=one_line, columns=one_line)
            lines += [
                f"Median {indicator.word} of the final fronts ({indicator.direction}):",
                table.to_string(float_format="{:#.3g}".format, na_rep="-", max_rows=_MAX_PRINTED_PROBLEMS),
            ]
        if self.outcomes and len(plan.operators) > 1:
            lines.append(f"To test the differences, call .compare(indicator={plan.indicator!r}).")
        return "\n".join(lines)

    @property
    def problems(self) -> list[str]:
        """The names of the problems that have a finished run."""
        return list(dict.fromkeys(key.problem for key in self.outcomes))

    @property
    def complete(self) -> bool:
        """Whether every run has ended."""
        return len(self.outcomes) + len(self.errors) == len(self.plan.runs())

    @cached_property
    def scoring(self) -> Scoring:
        """The reference fronts and scores behind the tables. This is internal, and may change."""
        return Scoring(self.plan, self.outcomes)


def _mean_interval(diagonals: pd.Series) -> tuple[float, float]:
    """Student's 95% interval for their mean, which cannot be negative."""
    if len(diagonals) < 2 or np.isinf(diagonals).any():
        return np.nan, np.nan
    reach = stats.t.ppf(0.975, len(diagonals) - 1) * diagonals.sem()
    return max(diagonals.mean() - reach, 0), diagonals.mean() + reach
