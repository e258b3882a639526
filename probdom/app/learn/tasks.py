"""Three tasks for the other pages, each with its answer computed."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from probdom.accuracy.needed import samples_needed
from probdom.app.learn.topic import Link
from probdom.app.shared.glossary import term
from probdom.distributions.exact import exact_prob_greater
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators.base import verdict_of
from probdom.optimizers.nsga2.driver import optimize
from probdom.probability import prob_greater

SCENARIO, GAMMA, TARGET = 4, 0.65, 0.05
PROBLEM, RIVALS = "UZDT2", ("reduced", "mean")
_PAIR = SCENARIOS[SCENARIO].a.distribution, SCENARIOS[SCENARIO].b.distribution


class Task(NamedTuple):
    """``link`` opens the page on which the ``question`` can be answered."""

    question: str
    link: Link
    solve: Callable[[], str]


def _verdict(probability: float) -> str:
    return ("a draw", "A is better", "B is better")[verdict_of(probability, GAMMA, maximize=True)]


@cache
def _wrong_shape() -> str:
    exact, fitted = exact_prob_greater(*_PAIR), prob_greater(*_PAIR, operator="gaussian")
    return (
        f"The exact Pr(A > B) is **{exact:.3f}**: {_verdict(exact)}. With unlimited samples, `gaussian` "
        f"gives **{fitted:.3f}**: {_verdict(fitted)}. It fits a bell curve to A, but A has the shape of a U."
    )


@cache
def _samples() -> str:
    needed = samples_needed(*_PAIR, error=TARGET, operators=["empirical", "gaussian"], seed=1)
    reach = "no N is enough" if needed.floor[1] > TARGET else "it can reach the target"
    rounded = float(f"{needed.n[0]:.2g}")
    return (
        f"`empirical` needs about **{rounded:,.0f}** samples. The page may differ by 20%. "
        f"`gaussian` has a {term('floor')} of **{needed.floor[1]:.2f}**, so {reach}."
    )


@cache
def _race() -> str:
    finals = {name: optimize(PROBLEM, operator=name, seed=1).indicators().iloc[-1] for name in RIVALS}
    scores = [
        f"`{name}` ends at ε = **{row.epsilon:.3f}** and DCI = **{row.dci:.2f}**."
        for name, row in finals.items()
    ]
    nearer, wider = (
        min(RIVALS, key=lambda name: finals[name].epsilon),
        max(RIVALS, key=lambda name: finals[name].dci),
    )
    return f"{' '.join(scores)} `{nearer}` has the better ε, and `{wider}` has the better DCI."


TASKS = (
    Task(
        "A is U-shaped, and B is normal. Here larger is better. What is the exact verdict at γ = "
        f"{GAMMA}? What does `gaussian` say, and why?",
        Link(
            "Compare",
            "Solve it on Compare",
            {"scenario": SCENARIO, "gamma": GAMMA, "operator": "gaussian", "samples": 10_000},
        ),
        _wrong_shape,
    ),
    Task(
        f"For the same pair, you want an error of {TARGET} at most. Which N does `empirical` need? Can "
        "`gaussian` reach that target?",
        Link("Accuracy", "Solve it on Accuracy", {"scenario": SCENARIO, "error": TARGET}),
        _samples,
    ),
    Task(
        f"Race `{RIVALS[0]}` against `{RIVALS[1]}` on the test problem {PROBLEM}. Which front ends with the "
        "better ε, and which with the better DCI?",
        Link("Run", "Solve it on Run", {"problem": PROBLEM, "operators": RIVALS, "seed": 1}),
        _race,
    ),
)
