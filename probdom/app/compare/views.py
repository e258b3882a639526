"""The pictures and sentences of Compare, each a function of the controls."""

from functools import lru_cache

import pandas as pd

from probdom import prob_greater
from probdom.accuracy.estimates import draw_pair, estimates
from probdom.app.compare.verdicts import verdict_chart
from probdom.app.shared import display
from probdom.app.shared.live import Parts
from probdom.app.shared.pair import VERDICTS, Pair
from probdom.app.shared.tables import formatted
from probdom.distributions.families import Member
from probdom.distributions.outline import window
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators.base import Operator
from probdom.operators.registry import OPERATORS, get_operator
from probdom.plot import pair as pictures
from probdom.plot.pair import QUANTILES
from probdom.text import counted, listing, markdown, probability

_COLUMNS = {
    "operator": ("Operator", ""),
    "estimate": ("Estimate", ".4f"),
    "error": ("Error", ".4f"),
    "verdict": ("Verdict", ""),
}


def densities(a: Member, b: Member, at: float) -> Parts:
    """Both distributions, and the share of B below one value of A."""
    first, second = a.distribution, b.distribution
    ties = " A tie counts one half." if first.discrete and second.discrete else ""
    return {
        "densities": pictures.densities(first, second, at),
        "densities-caption": f"Pr(B < {at:.8g}) is **{probability(float(second.below(at)), 3)}**, the shaded "
        f"part. Averaged over all values of A, that is Pr(A > B).{ties}",
    }


def staircases(a: Member, b: Member, exact: float, steps: int) -> Parts:
    """The quantile CDFs of both, and how far their estimate is off."""
    estimate = prob_greater(a.distribution, b.distribution, n_quantiles=steps)
    return {
        "steps": pictures.quantile_steps(a.distribution, b.distribution, steps),
        "steps-caption": f"With {counted(steps, 'step')}, Pr(A > B) comes out as {estimate:.4f}. That is an "
        f"error of **{abs(estimate - exact):.4f}**, within the bound 1/K = {1 / steps:.4f}.",
    }


def operators(
    a: Member, b: Member, gamma: float, maximize: bool, operator: Operator, samples: int, seed: int
) -> Parts:
    """The answer, what every operator makes of the pair, and what the chosen one keeps of the samples."""
    pair = Pair(a, b, gamma, maximize)
    drawn = draw_pair(a.distribution, b.distribution, samples, seed)
    sampled, known = estimates(drawn[0], drawn[1], *_rule(pair, operator)), _known(pair, operator)
    exact = pd.DataFrame([{"operator": "exact", "estimate": pair.exact, "error": 0, "verdict": pair.verdict}])
    parts = {
        "headline": f"{_answer(pair)} {_mistakes(pair, sampled, known, samples)}",
        "verdicts": verdict_chart(sampled, known, pair.exact, gamma, maximize, samples),
        "operator": pictures.operator_view(a.distribution, b.distribution, operator, drawn),
    }
    for name, table in (("from-samples", sampled), ("known", known)):
        data = pd.concat([exact, table], ignore_index=True)
        data["verdict"] = data.verdict.map(VERDICTS)
        shown = formatted(data, _COLUMNS)
        parts |= {f"estimates-{name}": (shown, data), f"estimates-{name}-table": display.cells(shown)}
        parts[f"estimates-{name}-caption"] = _notes(table)
    return parts


def warm() -> None:
    """Draw the first scenario once."""
    a, b = SCENARIOS[1].a, SCENARIOS[1].b
    densities(a, b, window(a.distribution, b.distribution)[0])
    operators(a, b, 0.7, True, OPERATORS["reduced"], 100, 1)


def _rule(pair: Pair, chosen: Operator) -> tuple[list[Operator], float, float, bool, int]:
    everyone = [chosen if other.name == chosen.name else other for other in OPERATORS.values()]
    return everyone, pair.exact, pair.threshold, pair.maximize, QUANTILES


@lru_cache(maxsize=64)
def _known(pair: Pair, chosen: Operator) -> pd.DataFrame:
    return estimates(pair.a.distribution, pair.b.distribution, *_rule(pair, chosen))


def _answer(pair: Pair) -> str:
    discrete = pair.a.distribution.discrete and pair.b.distribution.discrete
    outcome = f"**{VERDICTS[pair.verdict]}**: it" if pair.verdict else "it is **a draw**: neither"
    return (
        f"A is larger than B with probability **{probability(pair.exact)}**"
        f"{', a tie counting one half' * discrete}. {'Larger' if pair.maximize else 'Smaller'} is better "
        f"here, so {outcome} wins more often than the threshold γ = {pair.threshold:g}."
    )


def _names(table: pd.DataFrame) -> pd.Series:
    return table.operator.str.partition("(")[0]


def _notes(table: pd.DataFrame) -> str:
    """Why cells of the table are empty."""
    groups = _names(table).groupby(table.note, sort=False)
    return " ".join(f"*{listing([*names])}*: {markdown(note)}" for note, names in groups if note)


def _mistakes(pair: Pair, sampled: pd.DataFrame, known: pd.DataFrame, samples: int) -> str:
    wrong = [table.verdict.notna() & (table.verdict != pair.verdict) for table in (sampled, known)]
    names = _names(known)
    # An operator that converges can only be wrong about the distributions by the coarseness of its steps.
    coarse = wrong[1] & known.operator.map(lambda label: get_operator(label).converges)
    causes = {
        "even knowing both distributions": names[wrong[1] & ~coarse],
        f"from {QUANTILES} steps of each": names[coarse],
        f"from N = {counted(samples, 'sample')}": names[wrong[0] & ~wrong[1]],
    }
    clauses = [
        (listing([f"*{name}*" for name in culprits], 5), cause)
        for cause, culprits in causes.items()
        if len(culprits)
    ]
    start = f"Of {len(names)} operators (ways to judge this from samples),"
    if not clauses:
        return f"{start} all get it right, even from N = {counted(samples, 'sample')}."
    return (
        f"{start} "
        + ", and ".join(
            f"{who} {'would get it wrong' if i == 0 else 'would'} {cause}"
            for i, (who, cause) in enumerate(clauses)
        )
        + "."
    )
