"""Compare: how likely is A to beat B, and what does each operator make of it?"""

from functools import partial

import streamlit as st

from probdom.app.compare import sentences
from probdom.app.compare.settings import live_settings
from probdom.app.compare.view import draw
from probdom.app.shared import controls
from probdom.app.shared.frame import page
from probdom.app.shared.live.view import LiveView
from probdom.app.shared.operator_settings import configured
from probdom.app.shared.pair import Pair
from probdom.app.shared.pair_controls import choose_pair, open_scenario
from probdom.app.shared.present import on_clicker, presenting
from probdom.distributions.scenarios import SCENARIOS
from probdom.operators.registry import OPERATORS
from probdom.plot.pair import QUANTILES

HINT = (
    "A curve's upper knob moves it, and its lower knob changes its spread. The dark area is the part of B "
    "below the gray knob. Averaged over the values of A, that area is "
    "Pr(A\N{NO-BREAK SPACE}>\N{NO-BREAK SPACE}B)."
)
TABLES = {
    "from-samples": "From the samples",
    "from-distributions": f"From the distributions, in {QUANTILES} steps where needed",
}


def choose_pen(pair: Pair) -> int | None:
    """The side that a stroke on the chart draws: 0 for A and 1 for B."""
    drawn = [side for side, member in enumerate((pair.a, pair.b)) if member.family == "drawn"]
    if len(drawn) == 2:
        meaning = "A stroke on the chart changes this curve."
        return "ab".index(controls.choice("Draw on", "pen", {"a": "A", "b": "B"}, meaning, buttons=True))
    return drawn[0] if drawn else None


def choose_source() -> str:
    """Whether the chosen operator is given samples, or the distributions themselves."""
    asks_for_steps = "steps" in st.query_params and "operator" not in st.query_params
    sources = {"samples": "Samples", "distributions": "Distributions"}
    meaning = "An operator usually has only samples. Given the distributions, it shows its best."
    default = "distributions" if asks_for_steps else "samples"
    return controls.choice("Its input", "source", sources, meaning, default, buttons=True)


def turn_scenario(step: int) -> None:
    number = st.query_params.get("scenario", "1")
    following = (int(number) if number in map(str, SCENARIOS) else 1) + step
    if following in SCENARIOS:
        open_scenario(following)


with page("Compare", "How likely is A to beat B?"):
    on_clicker(turn_scenario)
    with st.sidebar:
        pair = choose_pair()
        pen = choose_pen(pair)
        threshold = st.container()
        names = {name: name for name in OPERATORS}
        name = controls.choice("Operator to show", "operator", names, "Its summary is drawn thin.", "reduced")
        source = choose_source()
        with st.expander("Seed and settings"):
            operator, seed = configured(name), controls.seed()
    view = LiveView(
        draw,
        live_settings(pair),
        maximize=pair.maximize,
        operator=operator,
        from_samples=source == "samples",
        seed=seed,
        pen=pen,
    )
    comparison = view.parts["comparison"]
    with threshold:
        view.slider("gamma")

    view.answer()
    curves, operators = st.columns([5, 3], gap="medium")
    room_below = 5.5 if presenting() else 9
    with curves:
        alt = "The densities of A and B, with handles to move and to stretch them, above their CDFs."
        view.chart("curves", alt, fill=1, below=room_below)
        if not presenting():
            view.text("seen")
        if source == "distributions":
            view.slider("steps")
        elif presenting():
            view.slider("samples")
        elif pen is None:
            st.caption(HINT)
        else:
            st.caption(
                f"Draw on the upper chart to shape {'AB'[pen]}. Its area is scaled to 1 when you let go."
            )
    with operators:
        view.chart(
            "operators",
            "Each operator's estimate beside the exact value. The tables below hold the same numbers.",
            data=lambda: sentences.both_as_frame(comparison),
            on_click=lambda clicked: controls.write(operator=clicked, source=source),
            fill=1,
            below=room_below,
        )
        view.text("mistakes")
        if not presenting():
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                view.slider("samples")
                controls.draw_again(seed, type="tertiary")

    if not presenting():
        st.header("In numbers", anchor=False)
        columns, all_estimates = st.columns(2, gap="large"), (comparison.sampled, comparison.known)
        for column, (key, title), estimates in zip(columns, TABLES.items(), all_estimates, strict=True):
            with column:
                st.markdown(f"**{title}**")
                view.table(key, title, partial(sentences.as_frame, comparison, estimates))
                view.text(f"{key}-notes", small=True)
