"""Compare: how likely is A to beat B, and what does each operator make of it?"""

import pandas as pd
import streamlit as st

from probdom import prob_greater
from probdom.distributions.outline import window
from probdom.experiments.estimates import draw_pair, estimates
from probdom.figures import pair as pictures
from probdom.operators.registry import OPERATORS
from probdom.report.tables import formatted
from probdom.text import counted, probability
from probdom.ui import controls, display, live
from probdom.ui.frame import fragment, headline, page
from probdom.ui.operator_settings import configured
from probdom.ui.pair import VERDICTS, Pair, choose_pair

QUANTILES = 100
SAMPLE_SIZES = (1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 300, 500, 1000, 3000, 10_000)


def show_answer(pair: Pair) -> None:
    direction = "larger" if pair.maximize else "smaller"
    outcome = f"**{VERDICTS[pair.verdict]}**" if pair.verdict else "it is **a draw**"
    reason = "it is" if pair.verdict else "neither is"
    ties = (
        ", a tie counting one half" if pair.a.distribution.discrete and pair.b.distribution.discrete else ""
    )
    headline(
        f"A is larger than B with probability **{probability(pair.exact)}**{ties}. "
        f"At γ = {pair.threshold:g} {outcome}: {reason} the {direction} one "
        f"more than {pair.threshold:.0%} of the time."
    )


def densities(pair: Pair, at: float) -> live.Parts:
    a, b = pair.a.distribution, pair.b.distribution
    below = probability(float(b.below(at)), 3)
    ties = " A tie counts one half." if a.discrete and b.discrete else ""
    caption = f"Pr(B < {at:.8g}) = **{below}**. Averaged over all values of A, that is Pr(A > B).{ties}"
    return {"densities": pictures.densities(a, b, at), "densities-caption": caption}


def show_densities(pair: Pair) -> None:
    st.header("One value of A at a time", anchor=False)
    span = window(pair.a.distribution, pair.b.distribution)
    point = controls.position("Point a", "at", *span, help="A value that A might take.")
    parts = live.follow(densities, pair=pair, at=point)
    display.chart(
        parts["densities"], "densities", "The distributions of A and B.", caption=parts["densities-caption"]
    )


@fragment
def show_steps(pair: Pair) -> None:
    a, b = pair.a.distribution, pair.b.distribution
    st.header("N quantiles are enough", anchor=False)
    n = controls.slider("Quantiles N", "steps", 10, 1, 100, 1, "How many equal steps stand for each CDF.")
    estimate = prob_greater(a, b, n_quantiles=n)
    result = f"The steps give {estimate:.4f}: an error of **{abs(estimate - pair.exact):.4f}**"
    display.chart(
        pictures.quantile_steps(a, b, n),
        "steps",
        f"The CDFs of A and B, each with a staircase of {counted(n, 'step')}.",
        caption=f"{result}, within the bound 1/N = {1 / n:.4f}.",
    )


@fragment
def show_operators(pair: Pair) -> None:
    a, b = pair.a.distribution, pair.b.distribution
    st.header("What an operator sees", anchor=False)
    settings, picture = st.columns([1, 3], gap="medium")
    with settings:
        names = {name: name for name in OPERATORS}
        name = controls.choice("Operator", "operator", names, "How samples are summarized.", "reduced")
        operator = configured(name)
        n = controls.stops("Samples N", "samples", 100, SAMPLE_SIZES, "Drawn from each; 10,000 at most.")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            seed = controls.seed()
            controls.draw_again(seed)
    drawn = draw_pair(a, b, n, seed)
    with picture:
        display.chart(
            pictures.operator_view(a, b, operator, drawn),
            "operator",
            f"What {name} keeps of {counted(n, 'sample')} of A and of B, over the true distributions.",
            caption=f"{operator.description} The pale lines are the truth; the ticks are samples.",
        )

    st.header("Every operator", anchor=False)
    operators = [operator if other.name == name else other for other in OPERATORS.values()]
    rule = operators, pair.exact, pair.threshold, pair.maximize, QUANTILES
    exact = pd.DataFrame([{"operator": "exact", "estimate": pair.exact, "error": 0, "verdict": pair.verdict}])
    tables = {
        f"From {counted(n, 'sample')}": ("from-samples", estimates(drawn[0], drawn[1], *rule)),
        f"From the distributions, with {QUANTILES} quantiles": ("known", estimates(a, b, *rule)),
    }
    for column, (title, (key, table)) in zip(st.columns([2, 3], gap="medium"), tables.items(), strict=True):
        data = pd.concat([exact, table], ignore_index=True)
        data["verdict"] = data.verdict.map(VERDICTS)
        columns = {
            "operator": ("Operator", ""),
            "estimate": ("Estimate", ".4f"),
            "error": ("Error", ".4f"),
            "verdict": ("Verdict", ""),
            **({"note": ("Note", "")} if key == "known" else {}),
        }
        with column:
            st.markdown(f"**{title}**")
            display.table(formatted(data.fillna({"note": ""}), columns), f"estimates-{key}", title, data)


with page("Compare", "How likely is A to beat B?"):
    with st.sidebar:
        chosen = choose_pair()
    show_answer(chosen)
    left, right = st.columns(2, gap="medium")
    with left:
        show_densities(chosen)
    with right:
        show_steps(chosen)
    show_operators(chosen)
