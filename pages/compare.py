"""Compare: how likely is A to beat B, and what does each operator make of it?"""

import pandas as pd
import streamlit as st

from probdom.app.compare import views as compare
from probdom.app.shared import controls, display, live
from probdom.app.shared.frame import headline, page
from probdom.app.shared.operator_settings import configured
from probdom.app.shared.pair import Pair, choose_pair
from probdom.distributions.outline import window
from probdom.operators.registry import OPERATORS
from probdom.plot.pair import QUANTILES
from probdom.text import counted

_DECADE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
SAMPLE_SIZES = sorted({round(step * 10**power) for power in range(4) for step in _DECADE})


def show_densities(pair: Pair) -> None:
    st.header("One value of A at a time", anchor=False)
    span = window(pair.a.distribution, pair.b.distribution)
    at = controls.position("One value, a", "at", *span, help="A value that A might take.")
    parts = live.follow(compare.densities, a=pair.a, b=pair.b, at=at)
    alt = f"The distributions of A and B, with the part of B below {at:.8g} shaded."
    display.chart(parts["densities"], "densities", alt, caption=parts["densities-caption"])


def show_steps(pair: Pair) -> None:
    st.header("A few steps are enough", anchor=False)
    meaning = "Each curve is a CDF: the chance of being at most a value. K equal steps stand in for it."
    steps = controls.slider("Steps K of each staircase", "steps", 10, 1, 100, 1, meaning)
    parts = live.follow(compare.staircases, a=pair.a, b=pair.b, exact=pair.exact, steps=steps)
    alt = f"The CDFs of A and B, each with a staircase of {counted(steps, 'step')}."
    display.chart(parts["steps"], "steps", alt, caption=parts["steps-caption"])


def show_operators(pair: Pair) -> live.Parts:
    st.header("What the operators say", anchor=False)
    samples = controls.stops("Samples N of each", "samples", 100, SAMPLE_SIZES, "Drawn from A and from B.")
    verdicts = st.container()
    st.header("What one operator sees", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names = {name: name for name in OPERATORS}
        name = controls.choice("Operator", "operator", names, "How samples are summarized.", "reduced")
        with st.popover("Settings"):
            operator, seed = configured(name), controls.seed()
        controls.draw_again(seed)
    parts = live.follow(
        compare.operators,
        a=pair.a,
        b=pair.b,
        gamma=pair.threshold,
        maximize=pair.maximize,
        operator=operator,
        samples=samples,
        seed=seed,
    )
    with verdicts:
        sources = {
            "samples": parts["estimates-from-samples"][1],
            "distributions": parts["estimates-known"][1],
        }
        display.chart(
            parts["verdicts"],
            "verdicts",
            "Each operator's estimate, beside the exact value. The tables below hold the same numbers.",
            lambda: pd.concat(sources, names=["source"]).reset_index(0),
            "● from the N samples, ◇ from the distributions, ✗ a wrong verdict. Click one to see why.",
            on_click=lambda clicked: controls.write(operator=clicked),
        )
    display.chart(
        parts["operator"],
        "operator",
        f"What {name} keeps of {counted(samples, 'sample')} of A and of B, over the true distributions.",
        caption=f"{operator.description} The pale lines are the truth; the ticks are samples.",
    )
    return parts


def show_tables(parts: live.Parts) -> None:
    st.header("In numbers", anchor=False)
    titles = {
        "estimates-from-samples": "From the N samples",
        "estimates-known": f"From the distributions, in {QUANTILES} steps where needed",
    }
    for column, (name, title) in zip(st.columns(2, gap="medium"), titles.items(), strict=True):
        shown, data = parts[name]
        with column:
            st.markdown(f"**{title}**")
            display.table(shown, name, title, data, parts[f"{name}-caption"])


with page("Compare", "How likely is A to beat B?"):
    with st.sidebar:
        chosen = choose_pair()
    answer = st.container(key="three-lines")
    known, sampled = st.columns(2, gap="medium")
    with known:
        show_densities(chosen)
        show_steps(chosen)
    with sampled:
        shown_parts = show_operators(chosen)
    with answer:
        headline(shown_parts["headline"])
    show_tables(shown_parts)
